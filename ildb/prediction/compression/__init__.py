"""Density under pressure from ambient data."""
