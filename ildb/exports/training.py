"""A training set: clean rows with structures and fixed folds, and every excluded row's reason."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa

from ildb.exports.data_card import DATA_CARD, data_card
from ildb.exports.package import Resource, write_package
from ildb.exports.selection import Selection, has_mixtures, require_measurements, selected, terms
from ildb.exports.tables import column_comments
from ildb.home import training_rows
from ildb.home.database import Connection
from ildb.home.folder import Home
from ildb.parameters import Parameters
from ildb.parameters.folds import N_FOLDS, fold_of, paper_folds


class _Kind(NamedTuple):
    prefix: str
    query: str
    subject: str
    """The column whose values weigh alike."""
    folds: Mapping[str, str]
    """Those that are a function of one id."""
    paper_folds: Mapping[str, str]
    tables: tuple[str, ...]
    """Those whose comments describe its columns."""


_PURE = _Kind(
    *("", training_rows.PURE, "liquid_id"),
    {"fold_liquid": "liquid_id", "fold_cation": "cation_id", "fold_anion": "anion_id"},
    {"fold_paper": "liquid_id"},
    ("liquids", "measurements"),
)
_MIXTURES = _Kind(
    *("mixture_", training_rows.MIXTURES, "system_id"),
    {
        "fold_liquid": "component_1",
        "fold_second_liquid": "second_liquid_id",
        "fold_other": "other_ids",
        "fold_reference": "paper_id",
    },
    {"fold_paper": "component_1", "fold_second_paper": "second_liquid_id"},
    ("mixture_datasets", "systems", "mixture_points", "mixture_measurements"),
)
_COMMENTS = {
    "cation_smiles": "Structure of the cation",
    "anion_smiles": "Structure of the anion",
    "reason": "Why it is not in the training set",
    "reason_code": f"The same as one of {', '.join(training_rows.REASON_CODES)}",
    "warnings": "The rules that warn of it, separated by spaces",
    "errors": "The rules that make it suspect or rejected, separated by spaces",
    "weight": "For each property, a liquid's or system's rows sum to 1, and its papers weigh alike",
    **{f"smiles_{n}": f"Structure of component {n}" for n in (1, 2, 3)},
    **{f"x_{n}": f"Mole fraction of component {n} in the liquid" for n in (1, 2, 3)},
    **{f"x_{n}_second": "Likewise in the liquid with less ionic liquid" for n in (1, 2, 3)},
    **{f"y_{n}": "Likewise in the gas" for n in (1, 2, 3)},
    "compared_property": "What the built-in models give for it, and `ildb score` scores: a gas's "
    "state is its gas_solubility, however it was reported",
    "compared_value": "The measured value of that, in SI",
    "other_ids": "The ids of the components after the first",
    "second_liquid_id": "A second ionic liquid's id. To hold a fold of liquids out, drop the rows "
    "that have it for either liquid",
}


# These follow the folds, whose places a program may count on.
_LAST = (
    *("reason_code", "year", "method", "purity_pct", "water_ppm", "warnings", "errors"),
    "fold_paper",
)
_PAPERS = "SELECT DISTINCT liquid_id, year, paper_id FROM measurements"


def export_training(
    home: Home, folder: Path, selection: Selection, file_format: str
) -> dict[str, int]:
    parameters = Parameters(home.parameters)
    with selected(home, selection) as connection:
        require_measurements(connection)
        training_rows.with_compared(connection)
        kinds = (_PURE, _MIXTURES) if has_mixtures(connection) else (_PURE,)
        resources = [item for kind in kinds for item in _sets(connection, kind, parameters)]
        notices = terms(connection)
        card = data_card(connection, parameters, selection, resources, notices)
        write_package(connection, folder, resources, file_format, notices, {DATA_CARD: card})
    return {item.name: item.rows.num_rows for item in resources}


def _sets(connection: Connection, kind: _Kind, parameters: Parameters) -> list[Resource]:
    """The rows of a query with their folds: those that have no `reason`, and the rest."""
    rows = connection.sql(kind.query).to_arrow_table()
    comments = {k: v for name in kind.tables for k, v in column_comments(connection, name).items()}
    comments |= _COMMENTS
    for name, column in {**kind.folds, **kind.paper_folds}.items():
        ids = rows[column].to_pylist()
        distinct = [item for item in set(ids) if item]
        if name in kind.paper_folds:
            folds = paper_folds(parameters, distinct, connection.sql(_PAPERS).df())
            meaning = f"that of the paper that first measured `{column}`"
        else:
            folds = list(map(fold_of, distinct))
            meaning = f"a fixed function of `{column}`, the same in every release"
        numbers = dict(zip(distinct, folds, strict=True))
        rows = rows.append_column(name, pa.array(list(map(numbers.get, ids)), pa.int32()))
        comments[name] = f"Fold 0 to {N_FOLDS - 1}: {meaning}"
    if kind is _PURE:
        rows = rows.select(sorted(rows.column_names, key=_LAST.__contains__))
    training = rows.filter(rows["reason"].is_null())
    training = training.drop_columns(["reason", "reason_code", "errors"])
    sets = {
        "training": ("Accepted first-hand values, in SI", _weighted(training, kind.subject)),
        "excluded": ("The rest of the selection", rows.filter(rows["reason"].is_valid())),
    }
    return [
        Resource(kind.prefix + name, *item, comments, ("measurement_id",))
        for name, item in sets.items()
    ]


def _weighted(rows: pa.Table, subject: str) -> pa.Table:
    keys = rows.select(["property", subject, "paper_id"]).to_pandas()
    n_papers = keys.groupby(["property", subject])["paper_id"].transform("nunique")
    n_rows = keys.groupby(list(keys.columns))["paper_id"].transform("size")
    return rows.append_column("weight", pa.array(1 / (n_papers * n_rows), pa.float64()))
