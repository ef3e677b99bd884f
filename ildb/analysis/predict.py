"""Answering requests for values: by whom, in what order, and why not."""

import tempfile
from concurrent.futures import Executor
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from ildb.analysis import heat_capacities
from ildb.analysis.answers import ALL_VARIANTS, answer_states
from ildb.analysis.requests import REQUEST_COLUMNS as REQUEST_COLUMNS
from ildb.analysis.requests import checked_states
from ildb.chemistry.amounts import split_portion
from ildb.chemistry.components import Component
from ildb.chemistry.liquids import liquid_from_structure
from ildb.chemistry.mixture_properties import CALCULATED, OF_A_SOLUTE
from ildb.chemistry.properties import PROPERTIES
from ildb.errors import InputError
from ildb.frames import among
from ildb.hints import hint
from ildb.home.evidence import load_evidence
from ildb.home.folder import Home
from ildb.parameters import Parameters
from ildb.prediction.base import STATE_COLUMNS, Evidence
from ildb.prediction.registry import with_plugins

ANSWER_COLUMNS = [
    *("row", "liquid", "property", "model", "variant", "kind", "basis"),
    *("value", "unit", "lower", "upper", "in_domain", "note"),
    *("temperature_k", "pressure_mpa", "solute", "liquid_id", "with"),
]
STATES_PER_BATCH = 60_000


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
    requests = requests.reset_index(drop=True)
    per_amount = heat_capacities.asked_for(requests["property"])
    if per_amount.notna().any():
        requests["property"] = requests["property"].mask(per_amount.notna(), "heat_capacity")
    states = checked_states(home, requests)
    is_mixture = states["with"].notna() | states["property"].isin(OF_A_SOLUTE)
    mixtures = states[is_mixture & states["problem"].isna()]
    mixed = []
    if len(mixtures):
        from ildb.analysis import predict_mixtures

        rows, components = predict_mixtures.compose(home, mixtures)
        states.loc[rows.index, "problem"] = rows["problem"]
        _name_the_subject(states)
        states["g_mol"] = _mean_molar_masses(rows, components)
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
    table = table.rename(columns={"calculated": "value"})[ANSWER_COLUMNS]
    if per_amount.notna().any():
        states = states.assign(wanted=per_amount).dropna(subset="wanted")
        return _per_amount(home, table, states.set_axis(states.index + 1), parameters)
    return table


def _name_the_subject(states: pd.DataFrame) -> None:
    """With no solute, an activity coefficient is that of the first component that was named."""
    rows = (states["property"] == "activity_coefficient") & states["solute"].isna()
    first = states.loc[rows & states["problem"].isna(), "with"].str.split(";").str[0]
    states.loc[first.index, "solute"] = [split_portion(text)[0] for text in first]


def _mean_molar_masses(rows: pd.DataFrame, components: dict[str, Component]) -> pd.Series:
    masses = {key: item.molar_mass for key, item in components.items()}
    parts = (rows[f"component_{n}"].map(masses).astype(float) * rows[f"x_{n}"] for n in (1, 2, 3))
    return pd.concat(parts, axis=1).sum(axis=1)


def _per_amount(
    home: Home, table: pd.DataFrame, states: pd.DataFrame, parameters: Parameters | None
) -> pd.DataFrame:
    """With the molar heat capacities of these states, which are by `row`, as they were `wanted`."""
    own = states["smiles"].map(lambda x: liquid_from_structure(x).molar_mass, na_action="ignore")
    g_mol = states.get("g_mol", own).fillna(own).astype(float)
    specific = heat_capacities.per_mass(table[table["row"].isin(states.index)], g_mol)
    parts = [table, specific]
    if len(by_volume := states[states["wanted"] == heat_capacities.VOLUMETRIC.name]):
        asked = by_volume.assign(property="density")
        densities = predict(home, asked, best_only=True, parameters=parameters)
        chosen = specific[specific["row"].isin(asked.index)]
        parts.append(heat_capacities.per_volume(chosen, densities.set_axis(asked.index)))
    joined = pd.concat(parts)
    return joined[~joined.index.duplicated(keep="last")].sort_index()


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
