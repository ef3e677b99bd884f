"""A calculated value beside each measurement of a mixture, never from a fit that holds it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ildb.mixtures.modelling import pooling, recommend
from ildb.mixtures.modelling.calculation import calculate, is_in_ln
from ildb.mixtures.modelling.forms import OF_A_PHASE
from ildb.mixtures.modelling.knowledge import Knowledge
from ildb.mixtures.modelling.pooling import PAIR, Sample
from ildb.mixtures.modelling.stored import as_correlations
from ildb.schemas.tables.mixture_models import COMPARED_WITH

_LEAST_SYSTEMS = 12
_ROWS_AT_ONCE = 300_000


@dataclass(frozen=True)
class Records:
    rows: pd.DataFrame
    """Measurements of mixtures, as the `property` and `value` that are compared, or a `reason`."""
    limits: pd.DataFrame
    """Activity coefficients at infinite dilution, in the same columns."""
    known: Knowledge
    """With `pure_records`, and no correlations."""

    def samples(self) -> list[Sample]:
        rows = pd.concat([self.rows[self.rows["property"].notna()], self.limits], ignore_index=True)
        return list(pooling.samples(rows, replace(self.known, pure_records=None)))


def own_correlations(records: Records, samples: list[Sample]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Those of all a pair's papers, and those that each leave one out."""
    rows = records.rows
    is_clear = rows["is_usable"] & rows["property"].isin(OF_A_PHASE) & rows["component_3"].isna()
    clear = rows.loc[is_clear, [*pooling.STUDY, "x_1", "temperature_k"]]
    clear = recommend.one_per_step(clear, pooling.STUDY)
    known = replace(records.known, is_held_out=True, pure_records=None)
    with np.errstate(all="ignore"):
        found = [recommend.correlations(some, clear, known) for x in samples for some in _cut(x)]
    table = pd.concat([as_correlations().assign(without=""), *found], ignore_index=True)
    is_whole = table["without"] == ""
    return table[is_whole].drop(columns="without"), table[~is_whole]


def _cut(sample: Sample) -> Iterator[Sample]:
    """Some pairs at a time. A pair's rows are repeated for each paper that is left out."""
    by_pair = sample.rows.groupby(PAIR, sort=False)["paper_id"]
    parts = (by_pair.size() * by_pair.nunique()).cumsum().to_numpy() // _ROWS_AT_ONCE
    of_rows = parts[by_pair.ngroup().to_numpy()]
    return (sample.take(np.flatnonzero(of_rows == part)) for part in np.unique(parts))


def compare(records: Records, recommended: pd.DataFrame, without: pd.DataFrame) -> pd.DataFrame:
    """A row for each model that was tried on each record; `calculated` is null where it failed."""
    rows, known = records.rows[records.rows["reason"].isna()], records.known
    binaries, ternaries = rows[rows["component_3"].isna()], rows[rows["component_3"].notna()]
    has_others = _keys(binaries["property"].map(COMPARED_WITH), binaries, "paper_id").isin(
        _keys(without["property"], without, "without")
    )
    tries = (
        ("learned", "out_of_fold", binaries, replace(known, is_held_out=True)),
        (
            "combined",
            "other_papers",
            binaries[has_others],
            replace(known, recommended=without, is_held_out=True),
        ),
        ("combined", "out_of_fold", ternaries, replace(known, recommended=recommended)),
    )
    parts = []
    for model, basis, some, knowledge in tries:
        found = calculate(some, knowledge).assign(model=model, basis=basis)
        parts.append(
            found.join(some[["measurement_id", "system_id", "status", "property", "value"]])
        )
        parts[-1]["n_components"] = 2 + some["component_3"].notna()
    return pd.concat(parts)


def _keys(names: pd.Series, rows: pd.DataFrame, paper: str) -> pd.MultiIndex:
    return pd.MultiIndex.from_arrays([names.astype("str"), *(rows[x] for x in (*PAIR, paper))])


def unpredicted(records: Records, compared: pd.DataFrame) -> pd.DataFrame:
    rows = records.rows.drop(index=compared.index[compared["calculated"].notna()].unique())
    declined = compared.loc[~compared.index.duplicated(), "note"].reindex(rows.index)
    return rows[["measurement_id"]].assign(reason=rows["reason"].fillna(declined))


def errors(compared: pd.DataFrame, column: str = "calculated") -> pd.Series:
    """Absolute: in ln, or in the unit for a property that can be negative."""
    found, value = compared[column], compared["value"]
    with np.errstate(all="ignore"):
        return np.abs(np.log(found / value).where(is_in_ln(compared["property"]), found - value))


def interval_factors(compared: pd.DataFrame) -> dict[str, float]:
    """For each group, the multiple of the spread at which 95 % of accepted values are inside."""
    rows = compared[(compared["status"] == "accepted") & compared["calculated"].notna()]
    rows = rows[rows["spread"] > 1e-9 * rows["value"].abs().where(~is_in_ln(rows["property"]), 1)]
    beyond = np.sqrt((errors(rows) ** 2 - rows["doubt"] ** 2).clip(0))
    rows = rows[["group", "subgroup", "system_id"]].assign(needed=beyond / rows["spread"])
    factors = {}
    for column in ("group", "subgroup"):
        for name, some in rows.dropna().groupby(column):
            if some["system_id"].nunique() >= _LEAST_SYSTEMS:
                # One long series that is wrong must not set the interval of all the others.
                weights = some.groupby("system_id")["needed"].transform("size") ** -0.75
                factor = np.quantile(some["needed"], 0.95, weights=weights, method="inverted_cdf")
                factors[name] = round(max(float(factor), 1.0), 2)
    return factors
