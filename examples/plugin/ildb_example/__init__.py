"""A model and a reader for ildb, to copy from."""
