"""A checked, traceable property database for ionic liquids.

The names in `__all__` are the public API; docs/python.md describes them.
"""

from ildb.api.checking import check, score
from ildb.api.database import Database, open, refresh, resolve
from ildb.api.exporting import export
from ildb.api.predicting import predict
from ildb.api.reports import audit, diff, show, trace
from ildb.api.screening import screen
from ildb.errors import IldbError, InputError
from ildb.version import __version__ as __version__

__all__ = [
    "Database",
    "IldbError",
    "InputError",
    "audit",
    "check",
    "diff",
    "export",
    "open",
    "predict",
    "refresh",
    "resolve",
    "score",
    "screen",
    "show",
    "trace",
]
