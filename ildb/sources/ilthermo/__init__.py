"""ILThermo's `ilset` replies: one data set each, with names and formulas but no structures."""

from ildb.sources.ilthermo.reader import read

__all__ = ["read"]
