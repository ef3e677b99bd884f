"""Curves through several papers' data."""
