"""A liquid as a component for process simulators."""
