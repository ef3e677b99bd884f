"""A steward's decisions, from curation.toml: accept, reject, correct or re-identify."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ildb.chemistry.abbreviations import abbreviate
from ildb.chemistry.compounds import Compound
from ildb.chemistry.liquids import Liquid
from ildb.chemistry.properties import find_property
from ildb.chemistry.resolver import Resolver
from ildb.consensus.recommend import REIDENTIFIED
from ildb.errors import InputError
from ildb.quality.curation_file import Entry, read_entries
from ildb.quality.findings import as_findings
from ildb.quality.rules.curated import CURATION_RULES
from ildb.schemas.dois import normal_doi
from ildb.schemas.tables.evaluation import CURATION

_STATE_TOLERANCE = 0.005
_MASS_FACTOR = re.compile(r"\* [\d.e+-]+ kg/mol")


def apply_curation(
    measurements: pd.DataFrame, path: Path, resolver: Resolver
) -> dict[str, pd.DataFrame]:
    """The curated `measurements`, the `findings` that record each decision, and `curation`.

    Entries select among the data as read, so none changes what another matches. The added columns
    `verdict` and `value_as_read` are for `evaluate`, which drops them.
    """
    read = measurements.reset_index(drop=True)
    curated = read.assign(
        verdict=pd.Series(index=read.index, dtype="str"), value_as_read=read["value"]
    )
    entries = read_entries(path)
    names = [name for e in entries for name in (e.selector.get("liquid"), e.change.get("to"))]
    wanted = [name for name in dict.fromkeys(names) if name]
    resolutions = resolver.liquids([Compound(name) for name in wanted]) if wanted else []
    resolved = dict(zip(wanted, resolutions, strict=True))
    liquids = {name: found.liquid for name, found in resolved.items() if found.liquid}

    remarks, table = [], []
    decided: dict[str, np.ndarray] = {}
    for number, entry in enumerate(entries):
        rows = _select(read, entry, liquids)
        _refuse_overlap(decided, entries, number, rows, read)
        if entry.action == "reidentify":
            if (name := entry.change["to"]) not in liquids:
                raise InputError(f"{entry.place}: to = {name!r}: {resolved[name].note}")
            details = _reidentify(curated, rows, liquids[name])
        elif entry.action == "correct":
            details = _correct(curated, rows, entry)
        else:
            curated.loc[rows, "verdict"] = entry.action
            details = [f"{entry.action}ed"] * len(rows)
        rule = CURATION_RULES[entry.action]
        messages = [f"{detail} by the steward: {entry.reason}" for detail in details]
        remarks.append(as_findings(read["measurement_id"][rows], rule.id, rule.severity, messages))
        selector, change = _in_words(entry.selector), _in_words(entry.change)
        table.append((entry.number, entry.action, selector, change, entry.reason, len(rows)))
    curated.index = measurements.index
    types = {c.name: "int64" if c.type == "INTEGER" else "str" for c in CURATION.columns}
    return {
        "measurements": curated,
        "findings": pd.concat([as_findings(), *remarks], ignore_index=True),
        "curation": pd.DataFrame(table, columns=CURATION.names).astype(types),
    }


def _in_words(fields: dict[str, object]) -> str | None:
    return ", ".join(f"{key} = {value}" for key, value in fields.items()) or None


def _select(read: pd.DataFrame, entry: Entry, liquids: dict[str, Liquid]) -> pd.Index:
    rows = read.index
    for key, wanted in entry.selector.items():
        column = read[key][rows]
        if key == "liquid":
            matches = (column == wanted) | (read["reported_compound"][rows] == wanted)
            if wanted in liquids:
                matches |= read["liquid_id"][rows] == liquids[wanted].liquid_id
        elif key == "doi":
            matches = column.str.lower() == normal_doi(wanted)
        elif key == "property":
            matches = column == find_property(wanted).name
        elif key == "solute":
            matches = column.str.lower() == wanted.lower()
        elif key in ("temperature_k", "pressure_mpa"):
            low, high = wanted if isinstance(wanted, list) else (wanted, wanted)
            matches = column.between(low - _STATE_TOLERANCE, high + _STATE_TOLERANCE)
        else:
            matches = column.isin(wanted if isinstance(wanted, list) else [wanted])
        rows = rows[matches.to_numpy(bool)]
    return rows


def _refuse_overlap(
    decided: dict[str, np.ndarray],
    entries: list[Entry],
    number: int,
    rows: pd.Index,
    read: pd.DataFrame,
) -> None:
    """Two entries may not settle the same thing differently, or apply one correction twice."""
    entry = entries[number]
    for subject in entry.subjects:
        earlier = decided.setdefault(subject, np.full(len(read), -1))
        for other in np.unique(earlier[rows]):
            if other >= 0 and (entry.change or entries[other].action != entry.action):
                shared = read["measurement_id"][rows[earlier[rows] == other][0]]
                raise InputError(
                    f"{entry.place}: {entries[other].label} already decides {shared}; "
                    "narrow one of them"
                )
        earlier[rows] = number


def _correct(curated: pd.DataFrame, rows: pd.Index, entry: Entry) -> list[str]:
    change, before = entry.change, curated.loc[rows]
    if "value" in change and len(before.drop_duplicates(["liquid_id", "property", "value"])) > 1:
        raise InputError(
            f"{entry.place}: it sets one value, but matches {len(rows)} different measurements"
        )
    factor, offset = change.get("factor", 1.0), change.get("offset", 0.0)
    # An assumed pressure was never reported, so it cannot be in the wrong unit.
    pressure_factor = np.where(before["pressure_assumed"], 1.0, change.get("pressure_factor", 1.0))
    after = {
        "value": change.get("value", before["value"] * factor + offset),
        "uncertainty": before["uncertainty"] * abs(factor),
        "temperature_k": before["temperature_k"] + change.get("temperature_offset_k", 0.0),
        "pressure_mpa": before["pressure_mpa"] * pressure_factor,
        "phase": change.get("set_phase", before["phase"]),
        "conversion": before["conversion"] + f"; corrected by curation ({_in_words(change)})",
    }
    for column, values in after.items():
        curated.loc[rows, column] = values
    if not np.isfinite(curated.loc[rows, "value"]).all():
        raise InputError(f"{entry.place}: the corrected value is not a finite number")
    return [
        f"corrected from {value:.8g} {unit} ({_in_words(change)})"
        for value, unit in zip(before["value"], before["unit"], strict=True)
    ]


def _reidentify(curated: pd.DataFrame, rows: pd.Index, liquid: Liquid) -> list[str]:
    before = curated.loc[rows]
    identity: dict[str, Any] = {
        "liquid": abbreviate(liquid) or liquid.smiles,
        "smiles": liquid.smiles,
        "molar_mass": round(liquid.molar_mass, 4),
    }
    known = curated.loc[curated["liquid_id"] == liquid.liquid_id, list(identity)]
    if len(known):
        identity = known.iloc[0].to_dict()
    mass = float(identity["molar_mass"])
    per_mass = before["conversion"].str.contains("kg/mol|molar volume", na=False)
    ratio = (mass / before["molar_mass"]).where(per_mass, 1.0)
    for column in ("value", "uncertainty", "value_as_read"):
        curated.loc[rows, column] = before[column] * ratio
    conversion = before["conversion"].str.replace(
        _MASS_FACTOR, f"* {mass / 1e3:.7g} kg/mol", regex=True
    )
    conversion = conversion.fillna("reported") + f"; {REIDENTIFIED}"
    changed = {**identity, "liquid_id": liquid.liquid_id, "conversion": conversion}
    for column, values in changed.items():
        curated.loc[rows, column] = values
    return [f"re-identified from {name} to {identity['liquid']}" for name in before["liquid"]]
