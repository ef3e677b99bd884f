"""Fit the curves of evaluated measurements: on all their papers, or without each in turn."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ildb.arrays import Mask
from ildb.chemistry.properties import AMBIENT_RANGE_MPA
from ildb.consensus.others import pool_others
from ildb.consensus.points import Points, Runs, changes
from ildb.consensus.pooling import COVERAGE, Studies, laboratory_variance, shared_authors
from ildb.consensus.region import measured_region
from ildb.parameters import Parameters
from ildb.prediction.combined import curves
from ildb.prediction.combined.design import Departures
from ildb.prediction.combined.posterior import Posterior
from ildb.prediction.combined.shapes import SHAPES
from ildb.prediction.combined.table import as_curves
from ildb.prediction.learned.forms import DERIVED
from ildb.prediction.runner import why_not_modelled

_SUBJECT = ["liquid_id", "property", "solute_id"]


class Fitted(NamedTuple):
    curves: pd.DataFrame
    doubted: pd.DataFrame
    """The `measurement_id` and `message` of each record that conflicts with its structure."""


def fit_curves(measurements: pd.DataFrame, parameters: Parameters) -> Fitted:
    rows = _records(measurements)
    nothing = pd.DataFrame(columns=["measurement_id", "message"], dtype="str")
    if not (rows["status"] == "accepted").any():
        return Fitted(as_curves(), nothing)
    design, usable = _design(rows, parameters)
    if not usable.any():
        return Fitted(as_curves(), nothing)
    points = design.points
    studies = Studies(design, shared_authors(points), usable)
    fit = studies.pool_groups(np.ones(len(points.groups), bool))
    chosen, by_group = np.flatnonzero(fit.n_papers), Runs(changes(studies.group))
    ranges = {
        name: (by_group.min if "min" in name else by_group.max)(ends, studies.is_active)
        for name, ends in studies.ranges.items()
    }
    ranges |= measured_region(points, usable, ranges)
    ranges = {name: ends[chosen] for name, ends in ranges.items()}
    members = fit.independence[chosen]
    table = Posterior(design, studies, fit, chosen, chosen, ranges, members).columns()
    first = points.groups.starts[chosen]
    labels = {name: points.labels(name, first) for name in (*_SUBJECT, "liquid", "solute", "unit")}
    found = as_curves(table | labels | {"n_papers": fit.n_papers[chosen], "source": "home"})

    messages = np.full(len(points.groups), None, object)
    messages[chosen] = table["conflict"]
    marked = np.flatnonzero(usable & messages.astype(bool)[points.groups.of])
    doubted = {
        "measurement_id": points.labels("measurement_id", marked),
        "message": messages[points.groups.of[marked]],
    }
    return Fitted(_without_weaker(found), pd.DataFrame(doubted, dtype="str"))


def from_other_papers(measurements: pd.DataFrame, parameters: Parameters) -> pd.DataFrame:
    """By `measurement_id`, the curve of the papers that share no author with the record's.

    It has the columns of `curves.evaluate` and `n_papers`. Its interval is for a new result.
    """
    rows = _records(measurements)
    rows = rows[rows.groupby(_SUBJECT, dropna=False)["paper_id"].transform("nunique") > 1]
    if rows.empty:
        return pd.DataFrame()
    design, usable = _design(rows, parameters)
    points = design.points
    pooled = pool_others(design, shared_authors(points), usable)
    chosen = np.flatnonzero(pooled.n_papers > 0)
    if not len(chosen):
        return pd.DataFrame()
    group = pooled.studies.group[chosen]
    ranges = {name: ends[chosen] for name, ends in pooled.ranges.items()}
    members = pooled.members(chosen)
    table = Posterior(design, pooled.studies, pooled.fit, chosen, group, ranges, members).columns()
    table["n_papers"] = pooled.n_papers[chosen]
    laboratory = COVERAGE * np.sqrt(laboratory_variance(pooled.fit.variance[chosen]))
    for name in ("u_lower", "u_upper"):
        table[name] = np.hypot(table[name], laboratory * design.scatter[group])

    tested = np.flatnonzero(design.is_placed & (pooled.n_papers > 0)[points.studies.of])
    place = np.searchsorted(chosen, points.studies.of[tested])
    by_record = {name: column[place] for name, column in table.items()}
    found = curves.evaluate(by_record, design.temperature[tested], design.pressure[tested])
    ids = pd.Index(points.labels("measurement_id", tested), dtype="str")
    return pd.DataFrame(found | {"n_papers": by_record["n_papers"]}, ids)


def _records(measurements: pd.DataFrame) -> pd.DataFrame:
    rows = measurements[measurements["property"].isin(list(SHAPES))]
    is_whole = (rows["property"] != "activity_coefficient") | rows["solute_smiles"].notna()
    return rows[why_not_modelled(rows).isna() & is_whole]


def _design(rows: pd.DataFrame, parameters: Parameters) -> tuple[Departures, Mask]:
    points = Points(rows)
    design = Departures(points, parameters)
    usable = points.can_be_fitted & points.among("status", "accepted")
    return design, usable & design.is_placed & np.isfinite(design.target)


def _without_weaker(found: pd.DataFrame) -> pd.DataFrame:
    """A property that follows from another with as many papers is taken from that one instead."""
    is_weaker = np.zeros(len(found), bool)
    for name, (source, *_) in DERIVED.items():
        theirs = found[found["property"] == source]
        if name == "isothermal_compressibility":
            theirs = theirs[theirs["p_max_mpa"] > AMBIENT_RANGE_MPA[1]]
        n_papers = found["liquid_id"].map(theirs.set_index("liquid_id")["n_papers"]).astype(float)
        is_weaker |= (found["property"] == name) & (n_papers >= found["n_papers"])
    return found[~is_weaker].reset_index(drop=True)
