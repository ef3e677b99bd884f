"""Answering requests for values: by whom, in what order, and why not."""

import tempfile
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ildb.analysis.answers import ALL_VARIANTS, answer_states
from ildb.chemistry.compounds import Compound
from ildb.chemistry.properties import (
    AMBIENT_PRESSURE_MPA,
    PROPERTIES,
    STANDARD_TEMPERATURE_K,
    find_property,
)
from ildb.errors import InputError
from ildb.frames import among
from ildb.hints import hint
from ildb.home.evidence import load_evidence
from ildb.home.folder import Home
from ildb.home.lookup import resolve_liquids, resolver_for
from ildb.parameters import Parameters
from ildb.prediction.base import STATE_COLUMNS, Evidence
from ildb.prediction.registry import models

REQUEST_COLUMNS = ["liquid", "property", "temperature_k", "pressure_mpa", "solute"]
ANSWER_COLUMNS = [
    *("row", "liquid", "property", "model", "variant", "kind", "basis"),
    *("value", "unit", "lower", "upper", "in_domain", "note"),
    *("temperature_k", "pressure_mpa", "solute", "liquid_id"),
]
STATES_PER_BATCH = 60_000

_MOST_TEMPERATURE_K = 2000
_MOST_PRESSURE_MPA = 10_000


def predict(
    home: Home,
    requests: pd.DataFrame,
    *,
    model: str | None = None,
    variant: str | None = None,
    best_only: bool = False,
    strict: bool = False,
    parameters: Parameters | None = None,
    executor: Executor | None = None,
) -> pd.DataFrame:
    """A row for each model that answers each request, the best first.

    `requests` has REQUEST_COLUMNS, of which only the first two are needed. It may also have a
    `problem`, or the `liquid_id` and `smiles` of liquids that are already identified. A request
    that cannot be answered gets one row, with a null value and a note; with `strict`, one that is
    itself at fault raises InputError.
    """
    _require_known(model, variant)
    states = _states(home, requests)
    if strict and states["problem"].notna().any():
        raise InputError(states["problem"].dropna().iloc[0])
    usable = states[states["problem"].isna()]
    evidence = load_evidence(home, usable["liquid_id"].unique().tolist())
    evidence = replace(evidence, parameters=parameters or evidence.parameters)
    ordered = usable.sort_values("smiles", kind="stable")[STATE_COLUMNS]
    batches = [
        ordered[at : at + STATES_PER_BATCH] for at in range(0, len(ordered) or 1, STATES_PER_BATCH)
    ]
    choice = (model, variant, best_only)
    if executor is None:
        found = [answer_states(batch, evidence, *choice) for batch in batches]
    else:
        folder = evidence.parameters.folder
        own = {path.name: path.read_bytes() for path in folder.glob("*.*")} if folder else {}
        jobs = [(_about(batch, evidence), own, choice) for batch in batches]
        found = list(executor.map(_answer_elsewhere, batches, jobs))
    refused = pd.DataFrame({"note": states["problem"].dropna(), "in_domain": False})
    answers = pd.concat([*found, refused]).sort_index(kind="stable")
    asked = states.loc[answers.index, [*REQUEST_COLUMNS, "liquid_id"]]
    table = pd.concat([asked.reset_index(names="row"), answers.reset_index(drop=True)], axis=1)
    table["row"] += 1
    table["unit"] = table["property"].map({name: item.unit for name, item in PROPERTIES.items()})
    return table.rename(columns={"calculated": "value"})[ANSWER_COLUMNS]


def _require_known(model: str | None, variant: str | None) -> None:
    if model is not None and model not in models():
        raise InputError(f"unknown model {model!r}; {hint(model, models())}")
    if variant not in (None, ALL_VARIANTS):
        if model is None:
            raise InputError("a variant belongs to a model: name that too")
        names = [item.name for item in models()[model].variants]
        if variant not in names:
            raise InputError(f"{model} has no variant {variant!r}; it has {', '.join(names)}")


def _states(home: Home, requests: pd.DataFrame) -> pd.DataFrame:
    states = requests.reset_index(drop=True).reindex(columns=[*REQUEST_COLUMNS, "problem"])
    is_identified = {"liquid_id", "smiles"} <= set(requests.columns)
    for name in ("liquid", "property", "solute", "problem"):
        text = states[name].astype("str").str.strip()
        states[name] = text.mask(text == "")

    def refuse(rows: pd.Series, reason: Any) -> None:
        states["problem"] = states["problem"].mask(rows & states["problem"].isna(), reason)

    def look_up(column: str, targets: list[str], find: Callable[[list[str]], list[Any]]) -> None:
        """`find` gives, for each distinct label, its targets and then any problem."""
        codes, labels = pd.factorize(states[column])
        nothing = (None,) * (len(targets) + 1)
        rows = [*(find(labels.tolist()) if len(labels) else []), nothing]
        table = pd.DataFrame(rows, columns=[*targets, "why"], dtype="str").take(codes)
        table = table.reset_index(drop=True)
        states[targets] = table[targets]
        refuse(table["why"].notna(), table["why"])

    refuse(states["liquid"].isna(), "no liquid is given")
    refuse(states["property"].isna(), "no property is given")
    look_up("property", ["property"], lambda labels: [_property(label) for label in labels])
    if is_identified:
        states["liquid_id"], states["smiles"] = (
            requests["liquid_id"].array,
            requests["smiles"].array,
        )
    else:
        look_up("liquid", ["liquid_id", "smiles"], lambda labels: _liquids(home, labels))
    look_up("solute", ["solute_id", "solute_smiles"], lambda labels: _solutes(home, labels))

    has_solute = states["property"].isin([p.name for p in PROPERTIES.values() if p.has_solute])
    refuse(has_solute & states["solute"].isna(), states["property"] + " needs a solute")
    refuse(~has_solute & states["solute"].notna(), states["property"] + " takes no solute")
    timeless = states["property"].isin(
        [p.name for p in PROPERTIES.values() if not p.has_temperature]
    )
    # What is not a number becomes NaN, and is refused below; only what is absent gets a default.
    temperature, pressure = (
        pd.to_numeric(states[name], errors="coerce")
        .astype(float)
        .mask(states[name].isna(), default)
        for name, default in (
            ("temperature_k", STANDARD_TEMPERATURE_K),
            ("pressure_mpa", AMBIENT_PRESSURE_MPA),
        )
    )
    refuse(
        ~timeless & ~temperature.between(0, _MOST_TEMPERATURE_K, inclusive="right"),
        f"the temperature must be in K, above 0 and at most {_MOST_TEMPERATURE_K}",
    )
    refuse(
        ~pressure.between(0, _MOST_PRESSURE_MPA),
        f"the pressure must be in MPa, from 0 to {_MOST_PRESSURE_MPA}",
    )
    states["temperature_k"], states["pressure_mpa"] = temperature.mask(timeless), pressure
    states["phase"] = pd.Series(np.where(timeless, "transition", "liquid"), dtype="str")
    for name in STATE_COLUMNS:
        if name not in states:
            states[name] = pd.Series(index=states.index, dtype="str")
    return states


def _property(label: str) -> tuple[str, str | None]:
    try:
        return find_property(label).name, None
    except InputError as error:
        return label, str(error)


def _liquids(home: Home, labels: list[str]) -> list[tuple[str | None, ...]]:
    return [
        (found.liquid.liquid_id, found.liquid.smiles, None)
        if found.liquid
        else (None, None, f"{label}: {found.note}")
        for label, found in zip(labels, resolve_liquids(home, labels), strict=True)
    ]


def _solutes(home: Home, labels: list[str]) -> list[tuple[str | None, ...]]:
    resolved = resolver_for(home).solutes([Compound(label) for label in labels])
    return [
        (found.solute.solute_id, found.solute.smiles, None)
        if found.solute
        else (None, None, f"solute {label}: {found.note}")
        for label, found in zip(labels, resolved, strict=True)
    ]


def _about(states: pd.DataFrame, evidence: Evidence) -> Evidence:
    rows = evidence.measurements
    return replace(evidence, measurements=rows[among(rows["liquid_id"], states["liquid_id"])])


def _answer_elsewhere(
    states: pd.DataFrame, job: tuple[Evidence, dict[str, bytes], Any]
) -> pd.DataFrame:
    """On a worker that may not see the home's parameter files, and so is sent them."""
    evidence, files, choice = job
    with tempfile.TemporaryDirectory() as folder:
        for name, data in files.items():
            Path(folder, name).write_bytes(data)
        return answer_states(
            states, replace(evidence, parameters=Parameters(Path(folder))), *choice
        )
