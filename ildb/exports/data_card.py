"""The page that says what a training set holds, how it was chosen, and what it is unfit for."""

import dataclasses
from collections.abc import Iterator, Mapping

import pandas as pd

from ildb.analysis.score.folds import built_in_fold
from ildb.exports.markdown import literal, table
from ildb.exports.package import Resource
from ildb.exports.selection import Selection
from ildb.home.database import Connection
from ildb.home.training_rows import REASON_CODES
from ildb.parameters import Parameters
from ildb.version import __version__

DATA_CARD = "DATA_CARD.md"

_HOLDS_OUT = {
    "fold_paper": "A liquid, with all that were first measured in the same paper",
    "fold_liquid": "A liquid; its siblings from the same paper stay in, which flatters a model",
    "fold_cation": "A cation",
    "fold_anion": "An anion; a few anions have most of the rows, so the folds are uneven",
    "fold_other": "The components after the first",
    "fold_reference": "The row's own paper",
}
_CAUTIONS = """
- A few liquids have most of the rows. Train and score with `weight`, or by liquid.
- Rows of one series share their errors, so a random split of rows says nothing of new liquids.
- The rules that excluded rows make mistakes both ways, and a liquid with one paper can hardly be
  checked. `warnings` names the rules that doubt a row that was kept.
- Uncertainties are at 95 %, and in NIST's archives mostly the compiler's, not the authors'.
- Purity and water are as the paper stated them, where it did. Water lowers viscosity strongly.
- `origin` marks values that the authors smoothed or that ildb derived.
"""


def data_card(
    connection: Connection,
    parameters: Parameters,
    selection: Selection,
    resources: list[Resource],
    terms: Mapping[str, str],
) -> str:
    """`resources` are each training set, followed by its excluded rows."""
    query = "SELECT release, created_utc FROM releases WHERE is_current"
    ((release, created),) = connection.execute(query).fetchall()
    chosen = {name: value for name, value in dataclasses.asdict(selection).items() if value}
    asked = (f"{k}: {x if isinstance(x, str) else ', '.join(x)}" for k, x in chosen.items())
    parts = [
        "# Data card",
        f"Measured properties of ionic liquids, in SI, from release {release} ({created:%Y-%m-%d}) "
        f"of a database built with ildb {__version__}. `datapackage.json` describes each column.",
        f"Selection: {literal('; '.join(asked) or 'everything')}.",
    ]
    for training, excluded in zip(resources[::2], resources[1::2], strict=True):
        is_mixed = training.name.startswith("mixture")
        if training.rows.num_rows or excluded.rows.num_rows:
            scored = built_in_fold(connection, parameters, of_mixtures=is_mixed)
            parts += _describe(training, excluded, scored)
    parts += ["## Cautions", _CAUTIONS.strip(), "## Terms"]
    parts += [f"**{name}.** {text}" for name, text in terms.items()]
    return "\n\n".join(parts) + "\n"


def _describe(training: Resource, excluded: Resource, scored: str | None) -> Iterator[str]:
    names = training.rows.column_names
    subject = "system" if "system_id" in names else "liquid"
    folds = [name for name in _HOLDS_OUT if name in names]
    used = ["property", "unit", "paper_id", "year", "temperature_k", "warnings", f"{subject}_id"]
    rows = training.rows.select([*used, *folds]).to_pandas()
    yield f"## {training.name}"
    yield table(
        ["Property", "Unit", "Rows", f"{subject.title()}s", "Papers", "Years", "T / K", "Warned"],
        (
            [
                *(name, own["unit"].iloc[0], f"{len(own):,}"),
                *(f"{own[column].nunique():,}" for column in (f"{subject}_id", "paper_id")),
                *(_span(own[column]) for column in ("year", "temperature_k")),
                f"{own['warnings'].count():,}",
            ]
            for name, own in rows.groupby("property")
        ),
    )
    yield "`ildb score FILE` sets your predictions beside the built-in models'."
    yield table(
        ["Fold", "Holds out", "Rows in a fold", "Built-in scores"],
        (
            [
                name,
                _HOLDS_OUT[name],
                _span(rows[name].value_counts()),
                "yes" if name == scored else "none",
            ]
            for name in folds
        ),
    )
    yield f"## {excluded.name}"
    counts = excluded.rows["reason_code"].to_pandas().value_counts()
    listed = [[code, REASON_CODES[code], f"{count:,}"] for code, count in counts.items()]
    yield table(["reason_code", "Means", "Rows"], listed) if listed else "No row is excluded."


def _span(values: pd.Series) -> str:
    if not values.count():
        return ""
    return " to ".join(dict.fromkeys(f"{end:.0f}" for end in (values.min(), values.max())))
