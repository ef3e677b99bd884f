"""A checked, traceable property database for ionic liquids."""

__version__ = "1.0.0"
