"""The value at a glance of each liquid and property, with what `predict` warns of."""

from typing import Any

import pandas as pd

from ildb.analysis.answers import answer_states
from ildb.analysis.headline import headline_values
from ildb.chemistry.properties import AMBIENT_PRESSURE_MPA, PROPERTIES, STANDARD_TEMPERATURE_K
from ildb.explorer.writer import Row
from ildb.frames import among
from ildb.prediction.base import STATE_COLUMNS, Evidence
from ildb.prediction.combined import COMBINED
from ildb.prediction.combined.table import for_liquids
from ildb.prediction.learned.forms import DERIVED

_ESTIMATED = (
    *("density", "heat_capacity", "viscosity", "speed_of_sound", "surface_tension"),
    *("refractive_index", "electrical_conductivity", "thermal_conductivity"),
    *("melting_temperature", "glass_temperature"),
)
_DERIVED_NOTES = ("the slope of the density", "viscosity (")
_BADGES = {
    "papers conflict": "disputed",
    "cannot be right": "against its structure",
    "for the supercooled liquid": "supercooled",
    "probably solid": "probably solid",
    "a glass, not a liquid": "a glass",
    "too hot for long service": "too hot for long service",
    "evaporates when warm": "evaporates",
    "above its decomposition": "decomposes",
    "doubtful heat capacity": "doubtful",
}


def recommended_tiles(evidence: Evidence) -> dict[Any, list[Row]]:
    """By liquid and property, a row for each phase and solute; the liquid's comes first."""
    values = headline_values(evidence.recommended, evidence)
    # What `combined` does not cover still needs the remarks on solids and heat.
    rest = for_liquids(values[(values["model"] == "consensus") & values["solute_id"].isna()])
    if len(rest):
        states = rest.reindex(columns=STATE_COLUMNS).fillna({"pressure_mpa": AMBIENT_PRESSURE_MPA})
        notes = answer_states(states, evidence, "consensus", None, True)["note"]
        values.loc[notes.index, "note"] = notes
    values = values.assign(is_solid=~values["phase"].isin(["liquid", "transition"]))
    found: dict[Any, list[Row]] = {}
    for row in _with_badges(values.sort_values(["is_solid", "phase", "solute"], kind="stable")):
        is_derived = (row["note"] or "").startswith(_DERIVED_NOTES)
        row["follows_from"] = DERIVED[row["property"]] if is_derived else ()
        found.setdefault((row["liquid_id"], row["property"]), []).append(row)
    return found


def estimated_tiles(liquids: pd.DataFrame, evidence: Evidence) -> dict[str, list[Row]]:
    """By liquid, the estimates at 298.15 K for what has no recommended value."""
    states = liquids.merge(pd.DataFrame({"property": _ESTIMATED}, dtype="str"), how="cross")
    fits = for_liquids(evidence.recommended)
    states = states[~among(*(rows["liquid_id"] + rows["property"] for rows in (states, fits)))]
    has_state = states["property"].map(lambda name: PROPERTIES[name].has_temperature).astype(bool)
    states = states.assign(
        phase=has_state.map({True: "liquid", False: "transition"}),
        temperature_k=has_state.map({True: STANDARD_TEMPERATURE_K}).astype(float),
        pressure_mpa=AMBIENT_PRESSURE_MPA,
    ).reindex(columns=STATE_COLUMNS)
    answers = answer_states(states, evidence, COMBINED.name, None, True).sort_index()
    answers = answers.rename(columns={"calculated": "value"}).dropna(subset="value")
    found: dict[str, list[Row]] = {}
    for row in _with_badges(answers.join(states[STATE_COLUMNS[:6]])):
        found.setdefault(row["liquid_id"], []).append(row)
    return found


def _with_badges(frame: pd.DataFrame) -> list[Row]:
    rows: list[Row] = frame.astype(object).where(frame.notna(), None).to_dict("records")
    for row in rows:
        note = row["note"] or ""
        row["badges"] = [badge for words, badge in _BADGES.items() if words in note]
        row["badges"] += ["outside its domain"] * (not row["in_domain"])
    return rows
