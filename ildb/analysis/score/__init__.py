"""Anyone's predictions, scored beside the built-in models."""
