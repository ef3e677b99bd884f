"""The recommended correlations, offered as a model and shipped with the package."""

from pathlib import Path

import numpy as np
import pandas as pd

from ildb.chemistry.properties import MEASURABLE
from ildb.consensus.correlations import SHIPPED_FILE, as_recommended, evaluate_at
from ildb.prediction.base import Evidence, Family, Model, Variant, answer
from ildb.schemas.tables.evaluation import RECOMMENDED

VARIANT = "recommended"


def count_papers(n_papers: pd.Series, kind: str = "") -> pd.Series:
    plural = np.where(n_papers == 1, "", "s")
    return n_papers.astype("str") + f" {kind}paper" + pd.Series(plural, n_papers.index, "str")


def _from_other_papers(records: pd.DataFrame, other_papers: pd.DataFrame) -> pd.DataFrame:
    """A record never meets a curve that it is part of. One with no other paper gets no answer."""
    found = records[["measurement_id"]].join(
        other_papers.set_index("measurement_id"), on="measurement_id", how="inner"
    )
    outside = ("; " + found["why_outside"]).where(~found["in_domain"], "")
    return answer(
        found,
        VARIANT,
        found["calculated"],
        "other_papers",
        in_domain=found["in_domain"],
        note="from " + count_papers(found["n_papers"], "other ") + outside,
        lower=found["lower"],
        upper=found["upper"],
    )


def _calculate(states: pd.DataFrame, evidence: Evidence) -> pd.DataFrame:
    if evidence.other_papers is not None:
        return _from_other_papers(states, evidence.other_papers)
    asked = states.reset_index(drop=True)
    found = _with_kinematic(evaluate_at(evidence.recommended, asked), asked, evidence)
    opening = found["in_domain"].map({True: "evaluated from ", False: "extrapolated from "})
    shipped = (found["source"] == "shipped").map({True: " in ThermoML", False: ""})
    note = opening + count_papers(found["n_papers"]) + shipped + ("; " + found["note"]).fillna("")
    return answer(
        states,
        VARIANT,
        found["value"],
        "in_sample",
        in_domain=found["in_domain"],
        note=note.where(found["value"].notna(), found["note"]),
        lower=found["lower"],
        upper=found["upper"],
    )


def _with_kinematic(found: pd.DataFrame, asked: pd.DataFrame, evidence: Evidence) -> pd.DataFrame:
    """An evaluated viscosity and density say more than a model, which could contradict them."""
    lacking = asked[(asked["property"] == "kinematic_viscosity") & ~found["in_domain"]]
    if lacking.empty:
        return found
    viscosity, density = (
        evaluate_at(evidence.recommended, lacking.assign(property=name))
        for name in ("viscosity", "density")
    )
    for name, opposite in (("value", "value"), ("lower", "upper"), ("upper", "lower")):
        viscosity[name] /= density[opposite]
    viscosity["note"] = "viscosity over density" + ("; " + viscosity["note"]).fillna("")
    ratio = viscosity[viscosity["in_domain"] & density["in_domain"]]
    return pd.concat([found.drop(index=ratio.index), ratio]).sort_index()


def _fit(evidence: Evidence, folder: Path) -> str:
    table = as_recommended(evidence.recommended).sort_values(list(RECOMMENDED.key))
    table.assign(source="shipped").to_parquet(
        folder / SHIPPED_FILE, index=False, compression="zstd", compression_level=12
    )
    return f"{len(table):,} recommended correlations for {table['liquid_id'].nunique():,} liquids"


CONSENSUS = Model(
    name="consensus",
    properties=MEASURABLE,
    calculate=_calculate,
    variants=(Variant(VARIANT, "Robust fit to the accepted measurements of the same liquid"),),
    equation="Polynomial and Tait, VFT, van 't Hoff or a constant: see the `recommended` table",
    units="SI",
    domain="The temperatures and pressures at which the liquid was measured",
    reference="The papers that each row of `recommended` names",
)

FAMILY = Family(models=(CONSENSUS,), fit=_fit, is_per_release=True)
