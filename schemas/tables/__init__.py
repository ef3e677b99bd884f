"""Declarations of the published tables, views and macros, a module per subject."""
