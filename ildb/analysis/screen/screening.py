"""Selecting and ranking liquids by several properties at stated conditions."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ildb.analysis.answers import melting_points
from ildb.analysis.predict import predict
from ildb.analysis.screen.quantities import Limit, Quantity, parse_limit, parse_quantity
from ildb.chemistry.abbreviations import abbreviate
from ildb.chemistry.liquids import Liquid, liquid_from_structure
from ildb.chemistry.properties import STANDARD_TEMPERATURE_K
from ildb.consensus.correlations import DISPUTED
from ildb.errors import InputError
from ildb.home.evidence import load_evidence
from ildb.home.folder import Home

LIQUIDS_PER_KNOWN_ION = 3
"""An ion joins the unmeasured combinations once it is in this many measured liquids."""
CELL_PARTS = ("", "_lower", "_upper", "_kind", "_unit")


@dataclass
class Screening:
    rows: pd.DataFrame
    """Best first. Each quantity has a column for each of CELL_PARTS, in its customary unit."""
    quantities: list[Quantity]
    steps: list[str]
    """How many liquids each condition left."""


def screen(
    home: Home,
    *,
    where: Sequence[str] = (),
    maximize: Sequence[str] = (),
    minimize: Sequence[str] = (),
    show: Sequence[str] = (),
    temperature_k: float = STANDARD_TEMPERATURE_K,
    combinations: bool = False,
    evaluated_only: bool = False,
    out_of_domain: bool = False,
) -> Screening:
    if not 0 < temperature_k < np.inf:
        raise InputError(f"the temperature must be in K and above 0, not {temperature_k:g}")
    limits = [parse_limit(text, temperature_k) for text in where]
    goals = {parse_quantity(text, temperature_k): 1 for text in maximize}
    goals |= {parse_quantity(text, temperature_k): -1 for text in minimize}
    shown = [parse_quantity(text, temperature_k) for text in show]
    deciding = list(dict.fromkeys([*(limit.quantity for limit in limits), *goals]))
    if not deciding + shown:
        raise InputError("give at least one of --where, --maximize, --minimize and --show")

    evidence = load_evidence(home, ())
    rows = _candidates(evidence.recommended, combinations=combinations)
    steps = [f"{len(rows):,} liquids to start with"]
    for quantity in deciding:
        cells = _cells(home, rows, quantity)
        usable = cells["value"].notna() & (cells["in_domain"] | out_of_domain)
        usable &= cells["kind"].str.startswith("evaluated") | (not evaluated_only)
        rows = _with_cells(rows, cells, quantity)[usable]
        steps.append(f"{len(rows):,} with a usable {quantity.label}")
        for text, limit in zip(where, limits, strict=True):
            if limit.quantity == quantity:
                rows = rows[limit.holds(rows[quantity.label], limit.bound)]
                steps.append(f"{len(rows):,} with {text}")
    for quantity in shown:
        if quantity not in deciding:
            rows = _with_cells(rows, _cells(home, rows, quantity), quantity)
    quantities = list(dict.fromkeys([*goals, *deciding, *shown]))
    rows = _ranked(rows, goals).assign(
        certain=lambda frame: _whole_intervals_hold(frame, limits),
        note=lambda frame: _frozen_note(frame, evidence.recommended, quantities),
    )
    rows["liquid"] = [
        label if isinstance(label, str) else abbreviate(liquid_from_structure(smiles)) or smiles
        for label, smiles in zip(rows["liquid"], rows["smiles"], strict=True)
    ]
    cell_columns = [item.label + part for item in quantities for part in CELL_PARTS]
    flags = ["certain"] * bool(limits) + ["pareto"] * (len(goals) > 1)
    columns = ["rank", "liquid", *cell_columns, *flags, "measured", "note", "liquid_id", "smiles"]
    return Screening(rows[columns], quantities, steps)


def _candidates(recommended: pd.DataFrame, *, combinations: bool) -> pd.DataFrame:
    known = recommended[["liquid_id", "liquid", "smiles"]].drop_duplicates("liquid_id")
    liquids = [liquid_from_structure(smiles) for smiles in known["smiles"]]
    rows = known.assign(measured=True, molar_mass=[liquid.molar_mass for liquid in liquids])
    if combinations:
        uses = Counter(ion for liquid in liquids for ion, _ in liquid.ions)
        ions = [ion for ion, count in uses.items() if count >= LIQUIDS_PER_KNOWN_ION]
        pairs = (Liquid.pair(a, b) for a in ions if a.charge > 0 for b in ions if b.charge < 0)
        more = pd.DataFrame(
            [(pair.liquid_id, pair.smiles, False, pair.molar_mass) for pair in pairs],
            columns=["liquid_id", "smiles", "measured", "molar_mass"],
        )
        rows = pd.concat([rows, more]).drop_duplicates("liquid_id")
    return rows.sort_values("liquid_id", ignore_index=True)


def _cells(home: Home, rows: pd.DataFrame, quantity: Quantity) -> pd.DataFrame:
    """The best answer for each factor, multiplied out; relative intervals add in quadrature."""
    recipe = quantity.recipe
    parts = []
    for factor in recipe.factors:
        requests = rows[["liquid_id", "smiles"]].assign(
            liquid=rows["smiles"],
            property=factor.property,
            temperature_k=quantity.temperature_k,
            pressure_mpa=quantity.pressure_mpa,
            solute=None if factor.solute is None else quantity.solutes[factor.solute],
        )
        answers = predict(home, requests, strict=True)
        # An answer that comes with an interval goes before any that does not.
        best = answers.iloc[np.argsort(answers["lower"].isna(), kind="stable")].drop_duplicates(
            "row"
        )
        parts.append(best.sort_values("row").set_axis(rows.index))
    scale = recipe.scale * (rows["molar_mass"] / 1e3) ** recipe.molar_mass_power
    if len(parts) == 1 and recipe.factors[0].power == 1:
        value, lower, upper = (parts[0][name] * scale for name in ("value", "lower", "upper"))
    else:
        value, below, above = scale, 0.0, 0.0
        for factor, part in zip(recipe.factors, parts, strict=True):
            value = value * part["value"] ** factor.power
            ends = [np.log(part[end] / part["value"]) ** 2 for end in ("lower", "upper")]
            down, up = ends[:: factor.power]
            below, above = below + down, above + up
        lower, upper = value * np.exp(-np.sqrt(below)), value * np.exp(np.sqrt(above))
    in_domain = np.all([part["in_domain"] for part in parts], axis=0)
    evaluated = np.all([part["kind"] == "evaluated" for part in parts], axis=0)
    kind = pd.Series(np.where(evaluated, "evaluated", "estimated"), rows.index, dtype="str")
    disputed = np.any([part["note"].str.contains(DISPUTED, regex=False) for part in parts], axis=0)
    kind = kind.mask(disputed, kind + ", disputed")
    kind = kind.where(in_domain, kind + ", out of domain").where(value.notna())
    return pd.DataFrame(
        {"value": value, "lower": lower, "upper": upper, "kind": kind, "in_domain": in_domain}
    )


def _with_cells(rows: pd.DataFrame, cells: pd.DataFrame, quantity: Quantity) -> pd.DataFrame:
    parts = (*(cells[name] for name in ("value", "lower", "upper", "kind")), quantity.recipe.unit)
    return rows.assign(
        **{quantity.label + end: part for end, part in zip(CELL_PARTS, parts, strict=True)}
    )


def _ranked(rows: pd.DataFrame, goals: dict[Quantity, int]) -> pd.DataFrame:
    """Several goals rank by their product, as selectivity times capacity usually does."""
    merits = np.array([sign * rows[goal.label].to_numpy(float) for goal, sign in goals.items()]).T
    if len(goals) > 1:
        if any((rows[goal.label] <= 0).any() for goal in goals):
            raise InputError("several goals rank by their product, so each has to be positive")
        score = sum(sign * np.log(rows[goal.label].to_numpy(float)) for goal, sign in goals.items())
    else:
        score = merits[:, 0] if goals else np.zeros(len(rows))
    order = np.argsort(-np.asarray(score), kind="stable")
    rows = rows.iloc[order].reset_index(drop=True)
    rows["rank"] = rows.index + 1
    if len(goals) > 1:
        rows["pareto"] = _undominated(merits[order])
    return rows


def _undominated(merits: np.ndarray) -> list[bool]:
    """In order of their product, a row can only be beaten on every goal by an earlier one."""
    front = merits[:0]
    flags = []
    for row in merits:
        flags.append(not ((front >= row).all(axis=1) & (front > row).any(axis=1)).any())
        if flags[-1]:
            front = np.vstack([front, row])
    return flags


def _whole_intervals_hold(rows: pd.DataFrame, limits: list[Limit]) -> pd.Series:
    holds = pd.Series(True, rows.index)
    for limit in limits:
        for end in ("_lower", "_upper"):
            holds &= limit.holds(rows[limit.quantity.label + end], limit.bound)
    return holds


def _frozen_note(
    rows: pd.DataFrame, recommended: pd.DataFrame, quantities: list[Quantity]
) -> pd.Series:
    coldest = min((item.temperature_k for item in quantities if item.temperature_k), default=np.inf)
    melting = rows["liquid_id"].map(melting_points(recommended)).astype(float)
    return melting[melting > coldest].map("melts at {:.0f} K".format).astype("str")
