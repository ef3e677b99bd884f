"""The models' answers for states of pure liquids, the best first, with what a user must know."""

from typing import TypeAlias

import numpy as np
import pandas as pd

from ildb.analysis.heat_capacity_doubts import doubts_at
from ildb.consensus.transitions import measured_transitions
from ildb.pipeline.workers import one_thread
from ildb.prediction import runner
from ildb.prediction.base import Evidence, Model
from ildb.prediction.combined.answers import overruled
from ildb.prediction.combined.curves import EVALUATED
from ildb.prediction.decomposition.service import heat_notes
from ildb.prediction.registry import with_plugins
from ildb.prediction.solidity import solidity, why_not_liquid

ALL_VARIANTS = "all"
Notes: TypeAlias = pd.api.extensions.ExtensionArray

_COLUMNS = [
    *("model", "variant", "kind", "basis"),
    *("calculated", "lower", "upper", "in_domain", "note"),
]


def answer_states(
    states: pd.DataFrame,
    evidence: Evidence,
    model: str | None,
    variant: str | None,
    best_only: bool,
) -> pd.DataFrame:
    chosen = [with_plugins()[model]] if model else list(with_plugins().values())
    with one_thread():
        answers = runner.calculate(chosen, states, evidence).rename_axis("state")
    answers = with_doubted_inputs(answers, states, chosen, evidence)
    melting = _melting_answers(answers, states)
    if variant not in (None, ALL_VARIANTS):
        answers = answers[answers["variant"] == variant]
    valued = runner.best_first(answers, chosen, every_variant=variant == ALL_VARIANTS)
    is_evaluated = (valued["model"] == "combined") & (valued["variant"] == EVALUATED)
    valued["kind"] = np.where(
        is_evaluated | (valued["model"] == "consensus"), "evaluated", "estimated"
    )
    valued = _with_transitions(valued, states, evidence)
    if best_only:
        valued = valued[~valued.index.duplicated()]
    warm = states[states["temperature_k"].notna()]
    if len(warm):
        with one_thread():
            remarks = why_not_liquid(solidity(warm, evidence, melting), warm["temperature_k"])
        valued["note"] = _with_remarks(valued, remarks)
    valued["note"] = _with_remarks(valued, heat_notes(states, evidence))
    valued["note"] = _with_doubts(valued, states, evidence)

    left = states[~states.index.isin(valued.index)]
    reasons = runner.refusals(answers[answers.index.isin(left.index)].reset_index(), "state")
    nobody = f"{model} does not give " if model else "no model gives "
    notes = left.index.to_series().map(reasons).astype("str").fillna(nobody + left["property"])
    unanswered = pd.DataFrame({"model": model, "note": notes, "in_domain": False})
    return pd.concat([valued[_COLUMNS], unanswered.astype({"model": "str"})])


def _with_remarks(valued: pd.DataFrame, remarks: pd.Series) -> Notes:
    """The notes, each with its state's remark."""
    return joined(valued["note"].array, remarks.reindex(valued.index).array)


def _with_doubts(valued: pd.DataFrame, states: pd.DataFrame, evidence: Evidence) -> Notes:
    """Each model's heat capacity is judged by itself."""
    is_thermal = valued.index.isin(states.index[states["property"] == "heat_capacity"])
    remarks = pd.Series(index=valued.index, dtype="str").array
    if is_thermal.any():
        with one_thread():
            found = doubts_at(states, evidence, valued.loc[is_thermal, "calculated"])
        remarks[is_thermal] = found.array
    return joined(valued["note"].array, remarks)


def joined(notes: Notes, remarks: Notes) -> Notes:
    """Either may be null."""
    return (notes + "; " + remarks).fillna(notes).fillna(remarks)


def _melting_answers(answers: pd.DataFrame, states: pd.DataFrame) -> pd.DataFrame:
    """Those of `combined`, by `liquid_id`, so that the note on solids need not repeat the work."""
    asked = states.loc[states["property"] == "melting_temperature", "liquid_id"].drop_duplicates()
    found = answers.loc[answers["model"] == "combined", ["calculated", "lower", "upper"]]
    return found.join(asked, how="inner").set_index("liquid_id")


def with_doubted_inputs(
    answers: pd.DataFrame, states: pd.DataFrame, chosen: list[Model], evidence: Evidence
) -> pd.DataFrame:
    """What rests on measurements that `combined` does not believe is outside its domain."""
    takers = [model for model in chosen if model.inputs and (answers["model"] == model.name).any()]
    if not takers or (doubted := overruled(evidence, states["liquid_id"])).empty:
        return answers
    liquid_ids = states["liquid_id"].reindex(answers.index).to_numpy()
    for model in takers:
        for curve in doubted[doubted["property"].isin(model.inputs)].itertuples():
            rows = (liquid_ids == curve.liquid_id) & (answers["model"] == model.name).to_numpy()
            remark = f"its {curve.property.replace('_', ' ')} is not believed: {curve.conflict}"
            answers.loc[rows, "in_domain"] = False
            answers.loc[rows, "note"] = (
                (remark + "; " + answers.loc[rows, "note"]).fillna(remark).array
            )
    return answers


def _with_transitions(
    valued: pd.DataFrame, states: pd.DataFrame, evidence: Evidence
) -> pd.DataFrame:
    """A known glass former is called so, and not given a melting point. Polymorphs are named."""
    asked = states[states["property"] == "melting_temperature"]
    if asked.empty:
        return valued
    known = measured_transitions(asked["liquid_id"], evidence.recommended)
    glasses = known.loc[known["is_glass_former"], "glass_k"]
    remarks = [
        glasses.map("a glass former: it vitrifies at {:.0f} K, and no melting is on record".format),
        known["other_melting_k"].dropna().map("a metastable crystal melts at {:.0f} K".format),
    ]
    is_glass = valued.index.isin(glasses.index)
    is_withheld = is_glass & (valued["model"] == "combined")
    valued = valued.assign(in_domain=valued["in_domain"] & ~is_glass)
    valued.loc[is_withheld.to_numpy(), ["calculated", "lower", "upper", "note"]] = np.nan
    return valued.assign(note=_with_remarks(valued, pd.concat(remarks).astype("str")))
