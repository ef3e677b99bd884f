"""Each calculated number that the papers print and that can be recomputed, beside ours."""

from importlib import import_module

import pandas as pd

from ildb.parameters import Parameters
from ildb.prediction.base import Family
from ildb.prediction.reproductions.record import Reproduction

_MODULES = (
    "gardas",
    "azadfar",
    "volume_based",
    "chromatography",
    "calorimetry",
    "solvation",
    "ft_eos",
)


def reproductions() -> list[Reproduction]:
    # Imported here, since `predict` has no use for them.
    return [row for name in _MODULES for row in import_module(f"{__name__}.{name}").rows()]


def _tabulate(_: Parameters) -> dict[str, pd.DataFrame]:
    rows = [
        {
            **vars(row),
            "difference": row.difference,
            "agrees": row.agrees,
            "erratum": row.erratum and row.erratum.text,
            "ours_with_slip": row.erratum and row.erratum.accounts_for,
        }
        for row in reproductions()
    ]
    return {"reproductions": pd.DataFrame(rows)}


FAMILY = Family(tabulate=_tabulate)
