"""Enthalpies of solvation, and what is derived from activity coefficients."""
