"""Published and learned models, as vectorised functions of structure and state."""
