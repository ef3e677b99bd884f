"""Estimates from molar volume and surface tension, and along homologous series."""
