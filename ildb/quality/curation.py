"""A steward's decisions, from curation.toml: accept, reject, correct or re-identify."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ildb.chemistry.abbreviations import abbreviate
from ildb.chemistry.compounds import Compound
from ildb.chemistry.liquids import Liquid
from ildb.chemistry.mixture_properties import find_any_property
from ildb.chemistry.properties import PROPERTIES, find_property
from ildb.chemistry.resolver import Resolver
from ildb.consensus.recommend import REIDENTIFIED
from ildb.errors import InputError
from ildb.quality.curation_file import RANGE_KEYS, STATE_KEYS, VALUE_KEY, Entry, read_entries
from ildb.quality.findings import as_findings
from ildb.quality.rules.curated import CURATION_RULES
from ildb.schemas.dois import normal_doi
from ildb.schemas.tables.evaluation import CURATION, CURATION_MATCHES
from ildb.text import has_label

_STATE_TOLERANCE = 0.005
_VALUE_TOLERANCE = 1e-9
_MASS_FACTOR = re.compile(r"\* [\d.e+-]+ kg/mol")


class Curation:
    """Entries, or those of a file, with their names resolved. `paper_aliases` is by former id."""

    def __init__(
        self,
        entries: Path | list[Entry],
        resolver: Resolver,
        paper_aliases: Mapping[str, str] | None = None,
    ) -> None:
        self.entries = read_entries(entries) if isinstance(entries, Path) else entries
        self._paper_aliases = paper_aliases or {}
        names = [n for e in self.entries for n in (e.selector.get("liquid"), e.change.get("to"))]
        wanted = [name for name in dict.fromkeys(names) if name]
        resolutions = resolver.liquids([Compound(name) for name in wanted]) if wanted else []
        resolved = dict(zip(wanted, resolutions, strict=True))
        self.liquids = {name: found.liquid for name, found in resolved.items() if found.liquid}
        for entry in self.entries:
            if (name := entry.change.get("to")) and name not in self.liquids:
                raise InputError(f"{entry.place}: to = {name!r}: {resolved[name].note}")

    @property
    def measurement_ids(self) -> set[str]:
        """Those that entries select by."""
        selectors = (entry.selector.get("measurement_id", []) for entry in self.entries)
        return {key for wanted in selectors for key in _listed(wanted)}

    def liquids_among(self, series: pd.DataFrame) -> set[str]:
        """The ids of the liquids that entries may touch, other than by `measurement_id`."""
        found = {self.liquids[e.change["to"]].liquid_id for e in self.entries if "to" in e.change}
        for entry in self.entries:
            if entry.reaches_pure_liquids and "measurement_id" not in entry.selector:
                selector = {k: v for k, v in entry.selector.items() if k not in RANGE_KEYS}
                found.update(series["liquid_id"][self.select(series, selector)].unique())
        return found

    def apply(
        self, measurements: pd.DataFrame, of_mixtures: pd.DataFrame | None = None
    ) -> dict[str, pd.DataFrame]:
        """The curated `measurements`, each decision's `findings`, and the tables of curation.

        Entries select among the data as read, so none changes what another matches. The added
        columns `verdict` and `value_as_read` are for `evaluate`, which drops them. `of_mixtures`
        has the `action`, `entry` and `measurement_id` of the further matches among mixtures.
        """
        read = measurements.reset_index(drop=True)
        curated = uncurated(read)
        remarks, table, matches = [], [], []
        decided: dict[str, np.ndarray] = {}
        mixed = (
            {}
            if of_mixtures is None
            else dict(list(of_mixtures.groupby(["action", "entry"])["measurement_id"]))
        )
        for number, entry in enumerate(self.entries):
            rows = (
                self.select(read, entry.selector) if entry.reaches_pure_liquids else read.index[:0]
            )
            refuse_overlap(decided, self.entries, number, rows, read)
            refuse_namesakes(entry, read.loc[rows])
            if entry.action == "reidentify":
                details = _reidentify(curated, rows, self.liquids[entry.change["to"]])
            elif entry.action == "correct":
                details = _correct(curated, rows, entry)
            else:
                curated.loc[rows, "verdict"] = entry.action
                details = [f"{entry.action}ed"] * len(rows)
            rule = CURATION_RULES[entry.action]
            messages = [f"{detail} by the steward: {entry.reason}" for detail in details]
            ids = read["measurement_id"][rows]
            remarks.append(as_findings(ids, rule.id, rule.severity, messages))
            matched = [*ids.tolist(), *mixed.get((entry.action, entry.number), ())]
            matches += [(entry.number, entry.action, key) for key in matched]
            selector, change = in_words(entry.selector), in_words(entry.change)
            about = entry.number, entry.action, selector, change, entry.reason
            table.append((*about, len(matched), entry.by, entry.on))
        curated.index = measurements.index
        return {
            "measurements": curated,
            "findings": pd.concat([as_findings(), *remarks], ignore_index=True),
            "curation": pd.DataFrame(table, columns=CURATION.names).astype(CURATION.pandas_types),
            "curation_matches": pd.DataFrame(matches, columns=CURATION_MATCHES.names),
        }

    def select(self, read: pd.DataFrame, selector: dict[str, Any]) -> pd.Index:
        rows = read.index
        for key, wanted in selector.items():
            column = read["value" if key == VALUE_KEY else key][rows]
            if key == "liquid":
                matches = (column == wanted) | (read["reported_compound"][rows] == wanted)
                if wanted in self.liquids:
                    matches |= read["liquid_id"][rows] == self.liquids[wanted].liquid_id
            elif key == "doi":
                matches = column.str.lower() == normal_doi(wanted)
            elif key == "reference":
                texts = column.dropna().unique()
                matches = column.isin([x for x in texts if x == wanted or has_label(x, wanted)])
            elif key == VALUE_KEY:
                low, high = wanted if isinstance(wanted, list) else (wanted, wanted)
                slack = _VALUE_TOLERANCE * column.abs()
                matches = (column + slack >= low) & (column - slack <= high)
            elif key == "paper_id":
                matches = column.isin([self._paper_aliases.get(x, x) for x in _listed(wanted)])
            elif key == "property":
                matches = column == find_any_property(wanted).name
            elif key == "solute":
                matches = column.str.lower() == wanted.lower()
            elif key in STATE_KEYS:
                low, high = wanted if isinstance(wanted, list) else (wanted, wanted)
                matches = column.between(low - _STATE_TOLERANCE, high + _STATE_TOLERANCE)
            else:
                matches = column.isin(_listed(wanted))
            rows = rows[matches.to_numpy(bool)]
        return rows


def uncurated(measurements: pd.DataFrame) -> pd.DataFrame:
    """With the columns that curation adds, and no decision in them."""
    verdicts = pd.Series(index=measurements.index, dtype="str")
    return measurements.assign(verdict=verdicts, value_as_read=measurements["value"])


def _listed(wanted: str | list[str]) -> list[str]:
    return wanted if isinstance(wanted, list) else [wanted]


def in_words(fields: dict[str, object]) -> str | None:
    return ", ".join(f"{key} = {value}" for key, value in fields.items()) or None


def refuse_overlap(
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


def refuse_namesakes(entry: Entry, rows: pd.DataFrame) -> None:
    """A short label such as 'Wang 2015' must not decide for two papers at once."""
    if "reference" not in entry.selector:
        return
    papers = rows[rows["reference"] != entry.selector["reference"]].drop_duplicates("paper_id")
    if len(papers) > 1:
        listed = "".join(
            f"\n  {row.doi if pd.notna(row.doi) else row.paper_id}  {row.reference}"
            for row in papers.sort_values("reference").itertuples()
        )
        raise InputError(
            f"{entry.place}: {entry.selector['reference']!r} fits {len(papers)} papers; "
            f"name one by its DOI or id{listed}"
        )


def _moved(before: pd.DataFrame, entry: Entry) -> dict[str, str]:
    """The property and unit of rows that were filed under the wrong property."""
    new = find_property(entry.change["set_property"])
    for old in map(PROPERTIES.__getitem__, before["property"].unique()):
        if (old.has_temperature, old.has_solute) != (new.has_temperature, new.has_solute):
            raise InputError(
                f"{entry.place}: {old.name} cannot become {new.name}, as only one of them has a "
                + ("solute" if old.has_solute != new.has_solute else "temperature")
            )
        if old.unit != new.unit and "value" not in entry.subjects:
            raise InputError(
                f"{entry.place}: {old.name} is in {old.unit} and {new.name} in {new.unit}; "
                "give the factor between the numbers too, even if it is 1"
            )
    return {"property": new.name, "unit": new.unit}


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
        "conversion": before["conversion"] + f"; corrected by curation ({in_words(change)})",
    }
    if "set_property" in change:
        after |= _moved(before, entry)
    for column, values in after.items():
        curated.loc[rows, column] = values
    if not np.isfinite(curated.loc[rows, "value"]).all():
        raise InputError(f"{entry.place}: the corrected value is not a finite number")
    return [
        f"corrected from {value:.8g} {unit} ({in_words(change)})"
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
