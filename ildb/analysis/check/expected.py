"""What the consensus, each paper and each model lead one to expect at a file's states."""

import numpy as np
import pandas as pd

from ildb.analysis.check import uncertainty
from ildb.analysis.check.literature import subject_of
from ildb.consensus.correlations import evaluate_at
from ildb.consensus.recommend import fit_consensus
from ildb.prediction import runner
from ildb.prediction.base import STATE_COLUMNS, Evidence
from ildb.prediction.registry import models
from ildb.schemas.ranges import RANGES

EXPECTED = [
    *("against", "expected", "lower", "upper", "in_domain", "n_papers", "note"),
    # The interval of the expected value itself, which for a model is all that there is.
    *("expected_lower", "expected_upper"),
]
_NOT_FROM_STRUCTURE = ("consensus", "combined")
"""These rest on the liquid's own papers, and the file may be one of them."""

_STATE = ["liquid_id", "property", "phase", "solute_id", "temperature_k", "pressure_mpa"]
_SAME_STATE = {"temperature_k": 2, "pressure_mpa": 1}
"""Decimals to which two states are one."""


def from_consensus(rows: pd.DataFrame, recommended: pd.DataFrame) -> pd.DataFrame:
    """EXPECTED for every row, with the interval for a new laboratory's result."""
    found = evaluate_at(recommended, rows)
    names = {"value": "expected", "laboratory_lower": "lower", "laboratory_upper": "upper"}
    names |= {"lower": "expected_lower", "upper": "expected_upper"}
    return found.rename(columns=names).assign(against="consensus")[EXPECTED]


def from_models(rows: pd.DataFrame, evidence: Evidence) -> pd.DataFrame:
    """Each model's best variant that has a value, indexed like the rows, the best model first."""
    chosen = [model for model in models().values() if model.name not in _NOT_FROM_STRUCTURE]
    can_be_asked = runner.why_not_modelled(rows).isna()
    for bounds in RANGES:
        if bounds.property is None:
            state = rows[bounds.column]
            can_be_asked &= state.isna() | state.between(bounds.low, bounds.high)
    # These are not records of the home, so a model must not look for their paper.
    states = rows.loc[can_be_asked, [*_STATE, "smiles", "solute_smiles"]]
    blank = {name: pd.Series(dtype="str") for name in STATE_COLUMNS if name not in states}
    answers = runner.calculate(chosen, states.assign(**blank), evidence)
    answers = runner.best_first(answers, chosen)
    answers = answers.assign(expected_lower=answers["lower"], expected_upper=answers["upper"])
    return answers.rename(columns={"calculated": "expected", "model": "against"})


def best_of(consensus: pd.DataFrame, answers: pd.DataFrame) -> pd.DataFrame:
    """The consensus where it has a value, else the best model, preferring one with an interval."""
    usable = answers[answers.index.isin(consensus.index[consensus["expected"].isna()])]
    usable = usable.assign(is_bare=usable["lower"].isna())
    usable = usable.sort_values(["in_domain", "is_bare"], ascending=[False, True], kind="stable")
    best = usable[~usable.index.duplicated()]
    why = "no consensus here: " + consensus["note"].reindex(best.index)
    caveat = ("; outside the model's domain: " + best["note"]).where(~best["in_domain"])
    best = best.assign(n_papers=0, note=why + caveat.fillna(""))
    rest = consensus.drop(index=best.index)
    rest["against"] = rest["against"].where(rest["expected"].notna())
    return pd.concat([rest, best[EXPECTED]]).reindex(consensus.index)


def from_papers(own: pd.DataFrame, records: pd.DataFrame) -> pd.DataFrame:
    """Pairs of the file's `value` and a paper's `expected`, wherever their states overlap.

    Each paper gets a smooth curve of its own. Where no point of a series lies in the paper's range,
    the series' curve meets the paper's points instead, and `row` is null. `lower` and `upper` are
    what the two uncertainties allow.
    """
    theirs = records[subject_of(records).isin(subject_of(own)) & (records["status"] != "duplicate")]
    theirs = theirs.assign(subject=subject_of(theirs), is_sound=theirs["status"] == "accepted")
    # A paper that is suspect throughout is still compared: the file may be on its side.
    has_sound = theirs.groupby(["subject", "paper_id"])["is_sound"].transform("any")
    theirs = theirs[theirs["is_sound"] | (~has_sound & (theirs["status"] == "suspect"))]
    mine = own.assign(subject=subject_of(own), row=own.index)
    about = ["subject", "paper_id", "reference", "doi", "status"]
    papers = theirs[about].drop_duplicates(["subject", "paper_id"])

    pairs = mine[["subject", "series", "row", "value", *_STATE]].merge(papers, on="subject")
    pairs["expected"] = _own_curves(theirs, pairs, "paper_id")
    pairs = pairs.dropna(subset="expected")

    series = mine[["subject", "series"]].drop_duplicates()
    turned = theirs[[*about, "value", *_STATE]].merge(series, on="subject")
    met = pd.MultiIndex.from_frame(pairs[["series", "paper_id"]])
    turned = turned[~pd.MultiIndex.from_frame(turned[["series", "paper_id"]]).isin(met)]
    sound = mine[~mine["impossible"] & ~mine["is_stray"]].assign(origin="measured")
    turned = turned.assign(expected=turned["value"], value=_own_curves(sound, turned, "series"))
    pairs = pd.concat([pairs, turned.dropna(subset="value")], ignore_index=True)
    return with_both_uncertainties(pairs, own, theirs, ["subject", "paper_id"])


def with_both_uncertainties(
    pairs: pd.DataFrame, own: pd.DataFrame, theirs: pd.DataFrame, paper: list[str]
) -> pd.DataFrame:
    """`lower` and `upper`, from the median uncertainty of each series and each paper's values."""
    doubts = []
    for rows, keys in ((own, ["series"]), (theirs, paper)):
        each = rows[keys].assign(doubt=uncertainty.on_its_scale(rows)).groupby(keys)["doubt"]
        found = each.median().reindex(pairs.set_index(keys).index) if len(pairs) else pd.Series()
        doubts.append(pd.Series(found.to_numpy(float), pairs.index))
    return pairs.assign(**uncertainty.within(pairs, np.hypot(*doubts)))


def _own_curves(rows: pd.DataFrame, states: pd.DataFrame, owner: str) -> pd.Series:
    """At each state, the same owner's value there, or else their fit; NaN outside its range."""
    if rows.empty or states.empty:
        return pd.Series(np.nan, states.index)

    def apart(frame: pd.DataFrame) -> pd.DataFrame:
        return frame.assign(liquid_id=frame["liquid_id"] + frame[owner].astype("str"))

    rows, states = apart(rows).assign(status="accepted"), apart(states)
    # A series of a few far-apart points still meets the papers that lie between them.
    fits = fit_consensus(rows).assign(t_gap_min_k=np.nan, t_gap2_min_k=np.nan)
    found = evaluate_at(fits, states)
    measured = rows[_STATE].round(_SAME_STATE).assign(value=rows["value"])
    measured = measured.groupby(_STATE, dropna=False, as_index=False)["value"].mean()
    exact = states[_STATE].round(_SAME_STATE).merge(measured, how="left", on=_STATE)["value"]
    # A transition's other polymorphs are in no fit, so they must not be averaged in here either.
    exact = exact.set_axis(states.index).where(states["temperature_k"].notna())
    return exact.fillna(found["value"]).where(found["in_domain"])
