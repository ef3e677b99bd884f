"""Selecting and ranking liquids by several properties at stated conditions."""

import math
from dataclasses import dataclass
from functools import partial

import pandas as pd

from ildb.analysis.answers import joined
from ildb.analysis.heat_capacities import VOLUMETRIC
from ildb.analysis.heat_capacity_doubts import doubts
from ildb.analysis.screen import liquid_range
from ildb.analysis.screen.candidates import candidates, having, named
from ildb.analysis.screen.cells import ENDS, Ask, LookUp, cells_of
from ildb.analysis.screen.funnel import Funnel
from ildb.analysis.screen.look_up import from_predict
from ildb.analysis.screen.quantities import Limit, Quantity, parse_limit, parse_quantity
from ildb.analysis.screen.question import RANKINGS, Question
from ildb.analysis.screen.ranking import Goals, ranked
from ildb.analysis.screen.recipes import OF_GASES, RECIPES
from ildb.analysis.screen.tasks import TASKS, spelt_out, with_task
from ildb.analysis.screen.yardsticks import Yardstick
from ildb.chemistry.components import CARBON_DIOXIDE
from ildb.chemistry.properties import STANDARD_TEMPERATURE_K
from ildb.errors import InputError
from ildb.hints import hint
from ildb.home.evidence import load_correlations
from ildb.home.folder import Home
from ildb.home.lookup import find_component
from ildb.mixtures.basic_sites import basic_site
from ildb.prediction.base import Evidence
from ildb.prediction.decomposition.service import MILD_K, service_limits
from ildb.prediction.solidity import solidity

CELL_PARTS = ("", "_lower", "_upper", "_kind", "_unit")
_DESCRIPTION = [
    *("measured", "note", "liquid_id", "smiles", "liabilities", "cation", "anion"),
    *("cation_family", "anion_family", "is_protic", "max_charge", "elements", "doubt"),
]


@dataclass
class Screening:
    rows: pd.DataFrame
    """Best first. Each quantity has a column for each of CELL_PARTS, in its customary unit."""
    quantities: list[Quantity]
    """The goals come first."""
    goals: Goals
    steps: list[str]
    """What a task stands for, and how many liquids each condition left."""
    why_empty: str | None
    yardstick: dict[str, str | float] | None = None
    """A task's conventional fluid: `liquid`, `source` and its values by label."""
    caveat: str | None = None


def screen(home: Home, question: Question, look_up: LookUp | None = None) -> Screening:
    """`look_up` lets a benchmark put other values in the place of `predict`'s."""
    _require_sound(question)
    question = with_task(question)
    kelvin = question.temperature_k or STANDARD_TEMPERATURE_K
    limits = [parse_limit(text, kelvin) for text in question.where]
    goals = {parse_quantity(text, kelvin): 1 for text in question.maximize}
    lowest = {parse_quantity(text, kelvin): -1 for text in question.minimize}
    for goal in goals.keys() & lowest.keys():
        raise InputError(f"{goal.label} cannot be both maximised and minimised")
    goals |= lowest
    shown = [parse_quantity(text, kelvin) for text in question.show]
    deciding = list(dict.fromkeys([*(limit.quantity for limit in limits), *goals]))
    quantities = list(dict.fromkeys([*goals, *deciding, *shown]))
    if not quantities:
        raise InputError("give --task, or at least one of --where, --maximize, --minimize, --show")
    look_up = look_up or partial(from_predict, home)

    evidence = load_correlations(home)
    funnel = _of_the_right_kind(evidence, question)
    _keep_in_range(funnel, evidence, question, _temperatures(deciding or shown))
    for quantity in dict.fromkeys([*deciding, *shown]):
        cells = _cells(quantity, funnel.rows, look_up)
        parts = (*(cells[name] for name in (*ENDS, "kind")), quantity.recipe.unit)
        labels = (quantity.label + end for end in CELL_PARTS)
        funnel.rows = funnel.rows.assign(**dict(zip(labels, parts, strict=True)))
        if quantity in deciding:
            _keep_usable(funnel, quantity, cells, question)
        for limit in (limit for limit in limits if limit.quantity == quantity):
            _keep_within(funnel, limit)

    rows = _with_doubts(funnel, quantities, goals, look_up)
    rows = named(ranked(rows, goals, cautious=question.rank == "cautious"))
    rows["certain"] = _whole_intervals_hold(rows, limits)
    rows["note"] = _notes(rows, quantities, evidence)
    flags = ["certain"] * bool(limits) + ["pareto"] * (len(goals) > 1)
    if any(_is_of_carbon_dioxide(home, item) for item in quantities):
        sites = map(basic_site, rows["smiles"])
        rows["absorption"] = [f"chemical, by {site}" if site else "physical" for site in sites]
        flags.append("absorption")
    cell_columns = [item.label + part for item in quantities for part in CELL_PARTS]
    rows = rows[["rank", "liquid", *cell_columns, *flags, *_DESCRIPTION]]
    found = Screening(rows, quantities, goals, funnel.steps, funnel.why_empty)
    if question.task:
        task = TASKS[question.task]
        found.steps.insert(0, f"This screen is: {spelt_out(question)}")
        found.yardstick, found.caveat = _measure(home, task.yardstick, quantities), task.caveat
    return found


def _require_sound(question: Question) -> None:
    kelvin = question.temperature_k
    if kelvin is not None and not 0 < kelvin < math.inf:
        raise InputError(f"the temperature must be in K and above 0, not {kelvin:g}")
    if question.rank not in RANKINGS:
        raise InputError(f"unknown ranking {question.rank!r}; {hint(question.rank, RANKINGS)}")


def _temperatures(quantities: list[Quantity]) -> list[float]:
    return [state.temperature_k for item in quantities for state in item.states]


def _of_the_right_kind(evidence: Evidence, question: Question) -> Funnel:
    every = candidates(evidence.recommended, combinations=question.combinations)
    funnel = Funnel(every, [f"{len(every):,} salts to start with"])
    if not question.any_salt:
        funnel.keep(every["is_plausible"], "that are plausibly ionic liquids")
    for text in question.only:
        funnel.keep(having(every, text), f"with the trait {text}")
    for text in question.without:
        funnel.keep(~having(every, text), f"without the trait {text}")
    return funnel


def _keep_in_range(
    funnel: Funnel, evidence: Evidence, question: Question, asked: list[float]
) -> None:
    if funnel.rows.empty:
        return
    funnel.rows = funnel.rows.join(solidity(funnel.rows, evidence))
    if asked and not question.allow_solid:
        is_liquid = liquid_range.is_liquid(funnel.rows, min(asked))
        advice = "Temperatures are in K unless they have a unit; --allow-solid keeps solids."
        funnel.keep(is_liquid, f"that are liquid at {min(asked):g} K", advice)
    if len(funnel.rows) and max(asked, default=0) > MILD_K:
        limit = service_limits(funnel.rows, evidence)["limit_k"]
        funnel.rows = funnel.rows.assign(limit_k=limit)
        if not question.allow_unstable:
            advice = f"The best lasts to about {limit.max():.0f} K; --allow-unstable keeps all."
            funnel.keep(limit >= max(asked), f"that should last at {max(asked):g} K", advice)


def _cells(quantity: Quantity, rows: pd.DataFrame, look_up: LookUp) -> pd.DataFrame:
    if rows.empty:
        return pd.DataFrame(columns=ENDS, dtype=float).assign(kind="", in_domain=False, why="")
    cells = cells_of(quantity, rows, look_up)
    if quantity.name == "melting_temperature":
        return liquid_range.with_glass_transitions(cells, rows)
    return cells


def _keep_usable(
    funnel: Funnel, quantity: Quantity, cells: pd.DataFrame, question: Question
) -> None:
    usable = cells["value"].notna() & (cells["in_domain"] | question.out_of_domain)
    advice = ""
    if len(reasons := cells["why"].value_counts()):
        advice = f"The commonest reason, for {reasons.iloc[0]:,}: {reasons.index[0]}."
    if n_outside := (cells["value"].notna() & ~usable).sum():
        advice += f" --out-of-domain lets the values of {n_outside:,} count."
    if question.evaluated_only and usable.any():
        advice = f"Without --evaluated-only, {usable.sum():,} have an estimate."
        usable &= ~cells["kind"].str.startswith("estimated")
    funnel.keep(usable, f"with a usable {quantity.label}", advice.strip())


def _keep_within(funnel: Funnel, limit: Limit) -> None:
    values, unit = funnel.rows[limit.quantity.label], limit.quantity.recipe.unit
    if len(values):
        nearest = named(funnel.rows.loc[[(values - limit.bound).abs().idxmin()]]).iloc[0]
        value = f"{nearest[limit.quantity.label]:.4g} {unit}".removesuffix(" 1")
        advice = f"The nearest is {nearest['liquid']}, with {value}."
        funnel.keep(limit.holds(values, limit.bound), f"with {limit.text}", advice)


def _whole_intervals_hold(rows: pd.DataFrame, limits: list[Limit]) -> pd.Series:
    holds = pd.Series(True, rows.index)
    for limit in limits:
        for end in ("_lower", "_upper"):
            holds &= limit.holds(rows[limit.quantity.label + end], limit.bound)
    return holds


def _with_doubts(
    funnel: Funnel, quantities: list[Quantity], goals: Goals, look_up: LookUp
) -> pd.DataFrame:
    """With `doubted`, a remark on the heat capacity, and `is_last` where a goal rests on that."""
    rows, thermal = funnel.rows, next(filter(_rests_on_heat_capacity, quantities), None)
    if rows.empty or thermal is None:
        return rows.assign(doubted=None)
    name = VOLUMETRIC.name
    per_volume = cells_of(Quantity(name, RECIPES[name], "", thermal.states), rows, look_up)
    doubted = doubts(per_volume["value"])
    is_last = doubted.notna() & (thermal in goals and not thermal.portions)
    if is_last.any():
        funnel.steps.append(f"{is_last.sum():,} of them rank last, for a doubtful heat capacity")
    return rows.assign(doubted=doubted, is_last=is_last)


def _notes(rows: pd.DataFrame, quantities: list[Quantity], evidence: Evidence) -> pd.Series:
    """For every state in the table, though those that are only shown may leave no liquid out."""
    notes = pd.Series(index=rows.index, dtype="str")
    if rows.empty or not (asked := _temperatures(quantities)):
        return notes
    parts = [liquid_range.solid_notes(rows, min(asked))]
    if max(asked) > MILD_K:
        limits = (rows if "limit_k" in rows else service_limits(rows, evidence))["limit_k"]
        parts.append(limits[limits < max(asked)].map("lasts only to about {:.0f} K".format))
    for part in (*parts, rows["doubted"]):
        notes = joined(notes, part.astype("str").reindex(rows.index))
    return notes


def _rests_on_heat_capacity(quantity: Quantity) -> bool:
    return any(factor.property == "heat_capacity" for factor in quantity.recipe.factors)


def _is_of_carbon_dioxide(home: Home, quantity: Quantity) -> bool:
    return quantity.recipe.factors[0].property in OF_GASES and any(
        find_component(home, name).component_id == CARBON_DIOXIDE for name in quantity.solutes
    )


def _measure(
    home: Home, yardstick: Yardstick, quantities: list[Quantity]
) -> dict[str, str | float]:
    def look_up(rows: pd.DataFrame, ask: Ask) -> pd.DataFrame:
        ids = tuple(find_component(home, name).component_id for name in ask.solutes)
        return yardstick.look_up(rows, ask._replace(solutes=ids))

    row = pd.DataFrame({"molar_mass": [yardstick.molar_mass], "max_charge": math.nan})
    values = {item.label: float(cells_of(item, row, look_up)["value"][0]) for item in quantities}
    return {"liquid": yardstick.name, "source": yardstick.source, **values}
