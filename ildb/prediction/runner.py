"""Running every applicable model over records or states."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from ildb.chemistry.properties import LIQUID_PHASES, PROPERTIES
from ildb.frames import among
from ildb.prediction.base import STATE_COLUMNS, Evidence, Model, answer

_TRANSITIONS = [name for name, item in PROPERTIES.items() if not item.has_temperature]


def calculate(models: Iterable[Model], states: pd.DataFrame, evidence: Evidence) -> pd.DataFrame:
    """Every model's answers, with a `model` column, indexed by the states that they are for."""
    answers = [answer(states[:0], None, np.nan, None).assign(model=pd.Series(dtype="str"))]
    models, done = list(models), dict[str, pd.DataFrame]()
    # A fallback that is asked for itself is worked out once.
    for model in sorted(models, key=lambda model: model.fallback is not None):
        own = states[states["property"].isin(model.properties)]
        if len(own):
            done[model.name] = model.calculate(own, evidence)
            if model.fallback and not evidence.comparing:
                done[model.name] = _with_fallback(model, own, evidence, done)
    answers += [done[item.name].assign(model=item.name) for item in models if item.name in done]
    found = pd.concat(answers)
    overflowed = np.isinf(found["calculated"])
    found["calculated"] = found["calculated"].mask(overflowed)
    found["note"] = found["note"].mask(overflowed, "the equation has no finite value here")
    return found


def _with_fallback(
    model: Model, states: pd.DataFrame, evidence: Evidence, done: dict[str, pd.DataFrame]
) -> pd.DataFrame:
    assert model.fallback
    own, theirs = done[model.name], done.get(model.fallback.name)
    left = states[~states.index.isin(own.index)]
    if left.empty:
        return own
    if theirs is None:
        theirs = model.fallback.calculate(left, evidence)
    theirs = theirs[theirs.index.isin(left.index)].assign(variant=model.variants[-1].name)
    return pd.concat([own, theirs])


def compare(models: Iterable[Model], evidence: Evidence) -> pd.DataFrame:
    """Every model's answer for every record that models apply to, by `measurement_id`."""
    records = evidence.measurements
    states = records.loc[why_not_modelled(records).isna(), STATE_COLUMNS]
    found = calculate(models, states, evidence)
    found["measurement_id"] = states["measurement_id"].loc[found.index].array
    return found.reset_index(drop=True)


def best_first(
    answers: pd.DataFrame, models: Iterable[Model], *, every_variant: bool = False
) -> pd.DataFrame:
    """The answers that have a value: `combined`'s, then those in domain, by model and variant.

    Each model keeps only its best variant for a state, unless `every_variant`.
    """
    order = pd.Index([f"{model.name}/{each.name}" for model in models for each in model.variants])
    valued = answers[answers["calculated"].notna()]
    ranks = order.get_indexer(valued["model"] + "/" + valued["variant"])
    valued = valued.take(np.argsort(ranks, kind="stable"))
    if not every_variant:
        valued = valued[~valued[["model"]].reset_index().duplicated().to_numpy()]
    is_behind = ~(valued["in_domain"] | (valued["model"] == "combined")).to_numpy()
    return valued.take(np.argsort(is_behind, kind="stable"))


def why_not_modelled(records: pd.DataFrame) -> pd.Series:
    """For each record, the reason that no model is even tried; else null."""
    is_transition = records["property"].isin(_TRANSITIONS)
    is_liquid = records["phase"].isin(LIQUID_PHASES)
    right_phase = (is_transition & (records["phase"] == "transition")) | (
        ~is_transition & is_liquid
    )
    reasons = pd.Series(index=records.index, dtype="str")
    reasons = reasons.mask(
        ~is_transition & ~(records["temperature_k"] > 0), "no usable temperature"
    )
    reasons = reasons.mask(
        ~right_phase, "models are for liquids, and the phase is " + records["phase"]
    )
    return reasons.mask(records["status"] == "duplicate", "duplicate; the kept copy is compared")


def unpredicted(records: pd.DataFrame, answers: pd.DataFrame) -> pd.DataFrame:
    """The records that no model gave a value for, with each model's reason."""
    compared = answers.loc[answers["calculated"].notna(), "measurement_id"]
    left = records[~among(records["measurement_id"], compared)]
    declined = answers[among(answers["measurement_id"], left["measurement_id"])]
    given = left["measurement_id"].map(refusals(declined, "measurement_id"))
    fallback = "no model gives this property, and no independent paper covers this state"
    reasons = why_not_modelled(left).fillna(given.astype("str")).fillna(fallback)
    return pd.DataFrame({"measurement_id": left["measurement_id"], "reason": reasons})


def refusals(answers: pd.DataFrame, key: str) -> dict[object, str]:
    """For each value of the column `key`, every model's reason for giving no value."""
    first = answers.drop_duplicates([key, "model"]).sort_values("model")
    texts = first["model"] + ": " + first["note"].fillna("no value")
    reasons: dict[object, list[str]] = {}
    for item, text in zip(first[key].tolist(), texts.tolist(), strict=True):
        reasons.setdefault(item, []).append(text)
    return {item: "; ".join(listed) for item, listed in reasons.items()}


def describe(models: Iterable[Model]) -> pd.DataFrame:
    """The `models` table."""
    return pd.DataFrame(
        {
            "model": model.name,
            "variant": variant.name,
            "rank": rank,
            "description": variant.description,
            "properties": ", ".join(model.properties),
            "equation": model.equation,
            "units": model.units,
            "domain": model.domain,
            "reference": model.reference,
        }
        for model in models
        for rank, variant in enumerate(model.variants, start=1)
    )
