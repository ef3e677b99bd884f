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
from ildb.chemistry.mixture_properties import CALCULATED, OF_A_SOLUTE
from ildb.chemistry.properties import (
    AMBIENT_PRESSURE_MPA,
    PROPERTIES,
    STANDARD_TEMPERATURE_K,
    find_property,
    property_key,
)
from ildb.errors import InputError
from ildb.frames import among
from ildb.hints import hint
from ildb.home.evidence import load_evidence
from ildb.home.folder import Home
from ildb.home.lookup import resolve_liquids, resolver_for
from ildb.mixtures.modelling.molecules import critical_constants
from ildb.parameters import Parameters
from ildb.prediction.base import STATE_COLUMNS, Evidence
from ildb.prediction.registry import with_plugins

REQUEST_COLUMNS = ["liquid", "property", "temperature_k", "pressure_mpa", "solute"]
ANSWER_COLUMNS = [
    *("row", "liquid", "property", "model", "variant", "kind", "basis"),
    *("value", "unit", "lower", "upper", "in_domain", "note"),
    *("temperature_k", "pressure_mpa", "solute", "liquid_id", "with"),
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
    `problem`, the `liquid_id` and `smiles` of liquids that are already identified, or `with`: what
    the liquid is mixed with, as in 'ethanol=0.6; water=2 wt%'. A request that cannot be answered
    gets one row, with a null value and a note; with `strict`, one that is itself at fault raises
    InputError.
    """
    _require_known(model, variant)
    states = _states(home, requests)
    is_mixture = states["with"].notna() | states["property"].isin(OF_A_SOLUTE)
    mixtures = states[is_mixture & states["problem"].isna()]
    mixed = []
    if len(mixtures):
        from ildb.analysis import predict_mixtures

        rows, components = predict_mixtures.compose(home, mixtures)
        states.loc[rows.index, "problem"] = rows["problem"]
    if strict and states["problem"].notna().any():
        raise InputError(states["problem"].dropna().iloc[0])
    if len(mixtures):
        known = predict_mixtures.knowledge(home, components, parameters)
        mixed = [predict_mixtures.answer(rows[rows["problem"].isna()], known, model)]
    usable = states[states["problem"].isna() & ~is_mixture]
    choice = (model, variant, best_only)
    found = [] if mixed and usable.empty else _of_pure(home, usable, choice, parameters, executor)
    refused = pd.DataFrame({"note": states["problem"].dropna(), "in_domain": False})
    answers = pd.concat([*found, *mixed, refused]).sort_index(kind="stable")
    asked = states.loc[answers.index, [*REQUEST_COLUMNS, "liquid_id", "with"]]
    table = pd.concat([asked.reset_index(names="row"), answers.reset_index(drop=True)], axis=1)
    table["row"] += 1
    units = {name: item.unit for name, item in (PROPERTIES | CALCULATED).items()}
    table["unit"] = table["property"].map(units)
    return table.rename(columns={"calculated": "value"})[ANSWER_COLUMNS]


def _of_pure(
    home: Home,
    usable: pd.DataFrame,
    choice: tuple[str | None, str | None, bool],
    parameters: Parameters | None,
    executor: Executor | None,
) -> list[pd.DataFrame]:
    evidence = load_evidence(home, usable["liquid_id"].unique().tolist())
    evidence = replace(evidence, parameters=parameters or evidence.parameters)
    ordered = usable.sort_values("smiles", kind="stable")[STATE_COLUMNS]
    batches = [
        ordered[at : at + STATES_PER_BATCH] for at in range(0, len(ordered) or 1, STATES_PER_BATCH)
    ]
    if executor is None:
        return [answer_states(batch, evidence, *choice) for batch in batches]
    folder = evidence.parameters.folder
    own = {path.name: path.read_bytes() for path in folder.glob("*.*")} if folder else {}
    jobs = [(_about(batch, evidence), own, choice) for batch in batches]
    return list(executor.map(_answer_elsewhere, batches, jobs))


def _require_known(model: str | None, variant: str | None) -> None:
    if model is not None and model not in with_plugins():
        raise InputError(f"unknown model {model!r}; {hint(model, with_plugins())}")
    if variant not in (None, ALL_VARIANTS):
        if model is None:
            raise InputError("a variant belongs to a model: name that too")
        names = [item.name for item in with_plugins()[model].variants]
        if variant not in names:
            raise InputError(f"{model} has no variant {variant!r}; it has {', '.join(names)}")


def _states(home: Home, requests: pd.DataFrame) -> pd.DataFrame:
    states = requests.reset_index(drop=True).reindex(columns=[*REQUEST_COLUMNS, "with", "problem"])
    is_identified = {"liquid_id", "smiles"} <= set(requests.columns)
    for column in ("liquid", "property", "solute", "with", "problem"):
        text = states[column].astype("str").str.strip()
        states[column] = text.mask(text == "")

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

    name, is_mixed = states["property"], states["with"].notna()
    has_solute = name.isin([p.name for p in (PROPERTIES | CALCULATED).values() if p.has_solute])
    refuse(
        is_mixed & name.isin(OF_A_SOLUTE),
        name + " is given only for the ionic liquid alone; name the other component as the solute",
    )
    refuse(has_solute & states["solute"].isna() & ~is_mixed, name + " needs a solute")
    refuse(
        ~is_mixed & ~has_solute & ~name.isin(list(PROPERTIES)),
        name + " is of a mixture; say with what, as in --with ethanol=0.7",
    )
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
    solutes = states["solute_id"][name == "activity_coefficient"].dropna()
    critical_k = solutes.map({key: critical_constants(key)[0] for key in solutes.unique()})
    refuse(
        temperature > critical_k.reindex(states.index).astype(float),
        states["solute"] + " is above its critical temperature, so it has no liquid to refer an "
        "activity coefficient to; ask for henry_constant",
    )
    states["temperature_k"] = temperature.mask(timeless | (name == "bubble_temperature"))
    states["pressure_mpa"] = pressure
    states["phase"] = pd.Series(np.where(timeless, "transition", "liquid"), dtype="str")
    for column in STATE_COLUMNS:
        if column not in states:
            states[column] = pd.Series(index=states.index, dtype="str")
    return states


def _property(label: str) -> tuple[str, str | None]:
    if (key := property_key(label)) in CALCULATED:
        return key, None
    try:
        return find_property(label).name, None
    except InputError as error:
        near = [name for name in CALCULATED if key and key in name]
        near = [] if any(key in name for name in PROPERTIES) else near
        return (
            label,
            f"unknown property {label!r}; did you mean {' or '.join(near)}?"
            if near
            else str(error),
        )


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
