"""The quantities that liquids are screened by, as a user writes them."""

import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from ildb.analysis.screen.recipes import RECIPES, Recipe, find_recipe
from ildb.chemistry.amounts import parse_amount, parse_portion, split_portion
from ildb.chemistry.states import parse_measure
from ildb.errors import InputError

_QUANTITY = re.compile(r"\s*([A-Za-z][A-Za-z_ -]*?)\s*(?:\((.+)\))?\s*(?:@([^@]*))?")
_COMPARISONS = {"<=": operator.le, ">=": operator.ge, "<": operator.lt, ">": operator.gt}
_LOADED_EXAMPLE = "relative_volatility(ethanol=0.9/water at 40 wt%)"
_SWING_EXAMPLE = "working_capacity(CO2)@313,1MPa to 353,0.1MPa"


class State(NamedTuple):
    temperature_k: float
    pressure_mpa: float | None = None

    def __str__(self) -> str:
        pressure = "" if self.pressure_mpa is None else f",{self.pressure_mpa:g}MPa"
        return f"{self.temperature_k:g}K{pressure}"


class Loading(NamedTuple):
    """A mixture of two solvents and the salt."""

    first: float
    """The first solvent's mole fraction, not counting the salt."""
    salt: float
    is_by_mass: bool

    def mole_fraction(self, of_salt: Any, of_first: float, of_second: float) -> Any:
        """The salt's, from the three molar masses."""
        solvents = self.first * of_first + (1 - self.first) * of_second
        moles = self.salt * (solvents / of_salt) ** self.is_by_mass
        return moles / (moles + 1 - self.salt)


@dataclass(frozen=True)
class Quantity:
    name: str
    recipe: Recipe
    argument: str
    """What stands in its brackets."""
    states: tuple[State, ...]
    """None for a constant, and two for a swing."""
    solutes: tuple[str, ...] = ()
    portions: tuple[str, ...] = ()
    """What the liquid is mixed with, each as 'water=2 wt%'."""
    loading: Loading | None = None

    @property
    def label(self) -> str:
        """As a user would write it, with the state in full."""
        argument = f"({self.argument})" if self.argument else ""
        states = f"@{' to '.join(map(str, self.states))}" if self.states else ""
        return f"{self.name}{argument}{states}"


class Limit(NamedTuple):
    quantity: Quantity
    holds: Callable[[Any, float], Any]
    bound: float
    """In the quantity's customary unit."""
    text: str


def parse_quantity(text: str, default_temperature_k: float) -> Quantity:
    """Such as 'viscosity@313', 'density@40C,20MPa' or 'selectivity(hexane/benzene)@313'."""
    match = _QUANTITY.fullmatch(text)
    if not match:
        raise InputError(f"cannot read {text!r}; write NAME, NAME@T or NAME(SOLUTE)@T")
    name, recipe = find_recipe(match[1])
    if match[3] and not recipe.has_state:
        raise InputError(f"{text!r}: {name} has no temperature or pressure")
    written = (match[3] or str(default_temperature_k)).split(" to ") if recipe.has_state else []
    states = tuple(_state(part, text) for part in written)
    if (len(states) > 1) != (name == "working_capacity") or len(states) > 2:
        raise InputError(f"{text!r}: only a working capacity has two states: {_SWING_EXAMPLE}")
    argument = (match[2] or "").strip()
    if name == "relative_volatility":
        pair, loading = _loaded(argument, text)
        return Quantity(name, recipe, argument, states, pair, loading=loading)
    if states and name not in RECIPES and split_portion(argument)[1]:
        portions = tuple(part.strip() for part in argument.split(";"))
        for portion in portions:
            parse_portion(portion)
        return Quantity(name, recipe, argument, states, portions=portions)
    solutes = tuple(part.strip() for part in argument.split("/")) if argument else ()
    if len(solutes) != recipe.n_solutes:
        example = ("", "(benzene)", "(hexane/benzene)")[recipe.n_solutes]
        raise InputError(
            f"{text!r}: {name} takes {recipe.n_solutes} solutes, as in {name}{example}"
        )
    return Quantity(name, recipe, "/".join(solutes), states, solutes)


def parse_limit(text: str, default_temperature_k: float) -> Limit:
    """Such as 'viscosity@313 < 50 mPa s'."""
    parts = re.split(r"(<=|>=|<|>)", text)
    if len(parts) != 3:
        raise InputError(f"cannot read {text!r}; write a limit such as 'viscosity@313 < 50 mPa s'")
    quantity = parse_quantity(parts[0].strip(), default_temperature_k)
    recipe = quantity.recipe
    bound = parse_measure(parts[2], recipe.si_unit, text, example=recipe.unit) * recipe.scale
    return Limit(quantity, _COMPARISONS[parts[1]], bound, text)


def _state(text: str, context: str) -> State:
    temperature, _, pressure = text.partition(",")
    return State(
        parse_measure(temperature, "K", context, assumed="K"),
        parse_measure(pressure, "MPa", context) if pressure else None,
    )


def _loaded(argument: str, context: str) -> tuple[tuple[str, str], Loading]:
    pair, _, amount = argument.partition(" at ")
    if pair.count("/") != 1 or not amount:
        raise InputError(f"{context!r}: give two solvents and the salt's share: {_LOADED_EXAMPLE}")
    first, second = pair.split("/")
    first, share = split_portion(first)
    feed, salt = parse_amount(share or "0.5"), parse_amount(amount)
    is_known = feed.basis == "mole_fraction" and salt.basis in ("mole_fraction", "mass_fraction")
    if not (is_known and 0 < feed.value < 1 and 0 <= salt.value < 1):
        raise InputError(
            f"{context!r}: the solvent's share is a mole fraction, and the salt's a mole or mass "
            f"fraction, each below 1: {_LOADED_EXAMPLE}"
        )
    return (first, second.strip()), Loading(feed.value, salt.value, salt.basis == "mass_fraction")
