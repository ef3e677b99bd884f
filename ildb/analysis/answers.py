"""The models' answers for states of pure liquids, the best first, with what a user must know."""

from typing import Any

import numpy as np
import pandas as pd

from ildb.pipeline.workers import one_thread
from ildb.prediction import runner
from ildb.prediction.base import Evidence
from ildb.prediction.decomposition.service import with_heat_note
from ildb.prediction.registry import with_plugins

ALL_VARIANTS = "all"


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
    if variant not in (None, ALL_VARIANTS):
        answers = answers[answers["variant"] == variant]
    valued = runner.best_first(answers, chosen, every_variant=variant == ALL_VARIANTS)
    if best_only:
        valued = valued[~valued.index.duplicated()]
    valued["kind"] = np.where(valued["model"] == "consensus", "evaluated", "estimated")
    valued["note"] = _with_melting_note(valued, states, evidence)
    valued["note"] = with_heat_note(valued["note"], states, evidence)

    left = states[~states.index.isin(valued.index)]
    reasons = runner.refusals(answers[answers.index.isin(left.index)].reset_index(), "state")
    nobody = f"{model} does not give " if model else "no model gives "
    notes = left.index.to_series().map(reasons).astype("str").fillna(nobody + left["property"])
    unanswered = pd.DataFrame({"model": model, "note": notes, "in_domain": False})
    columns = [
        "model",
        "variant",
        "kind",
        "basis",
        "calculated",
        "lower",
        "upper",
        "in_domain",
        "note",
    ]
    return pd.concat([valued[columns], unanswered.astype({"model": "str"})])


def _with_melting_note(valued: pd.DataFrame, states: pd.DataFrame, evidence: Evidence) -> Any:
    """Every model describes the liquid, which a user must know may be frozen at their state."""
    melting = states["liquid_id"].map(melting_points(evidence.recommended)).astype(float)
    frozen = melting[states["temperature_k"] < melting]
    remarks = frozen.map("for the supercooled liquid: it melts at {:.0f} K".format).astype("str")
    remark, note = remarks.reindex(valued.index).array, valued["note"].array
    return (note + "; " + remark).fillna(note).fillna(remark)


def melting_points(recommended: pd.DataFrame) -> pd.Series:
    """The evaluated ones, by `liquid_id`."""
    known = recommended[recommended["property"] == "melting_temperature"]
    return known[known["phase"] == "transition"].set_index("liquid_id")["value"]
