"""A checked, traceable property database for ionic liquids.

The names in `__all__` are the public API; docs/python.md describes them.
"""

from ildb.api import Database, check, open, predict, refresh, resolve, score
from ildb.errors import IldbError, InputError
from ildb.version import __version__ as __version__

__all__ = [
    "Database",
    "IldbError",
    "InputError",
    "check",
    "open",
    "predict",
    "refresh",
    "resolve",
    "score",
]
