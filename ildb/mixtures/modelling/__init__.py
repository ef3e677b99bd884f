"""Calculating mixtures: correlations of measured systems, and estimates for the others."""
