"""Choosing liquids by their properties."""
