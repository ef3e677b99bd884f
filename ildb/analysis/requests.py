"""From requests as users write them to states that models take, or to what is wrong."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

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
from ildb.home.folder import Home
from ildb.home.lookup import resolve_liquids, resolver_for
from ildb.mixtures.modelling.molecules import critical_constants
from ildb.prediction.base import STATE_COLUMNS

REQUEST_COLUMNS = ["liquid", "property", "temperature_k", "pressure_mpa", "solute"]

_MOST_TEMPERATURE_K = 2000
_MOST_PRESSURE_MPA = 10_000


def checked_states(home: Home, requests: pd.DataFrame) -> pd.DataFrame:
    """A row for each request, with STATE_COLUMNS, `with`, and any `problem`."""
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
    is_stateless = timeless | (name == "bubble_temperature")
    refuse(
        ~is_stateless & ~temperature.between(0, _MOST_TEMPERATURE_K, inclusive="right"),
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
    states["temperature_k"] = temperature.mask(is_stateless)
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
