"""The quantities that liquids are screened by, and how a user writes them."""

import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from ildb.chemistry.properties import PROPERTIES, find_property
from ildb.chemistry.units import convert
from ildb.errors import InputError


class Factor(NamedTuple):
    property: str
    power: int
    solute: int | None = None
    """Which of the quantity's solutes it is for."""


class Recipe(NamedTuple):
    """A product of powers of properties and the molar mass, in SI."""

    factors: tuple[Factor, ...]
    si_unit: str
    unit: str
    scale: float = 1.0
    molar_mass_power: int = 0


_COMBINED = {
    "specific_heat_capacity": Recipe(
        (Factor("heat_capacity", 1),), "J/(kg K)", "J/(g K)", 1e-3, molar_mass_power=-1
    ),
    "volumetric_heat_capacity": Recipe(
        (Factor("heat_capacity", 1), Factor("density", 1)),
        "J/(m3 K)",
        "J/(cm3 K)",
        1e-6,
        molar_mass_power=-1,
    ),
    "selectivity": Recipe(
        (Factor("activity_coefficient", 1, 0), Factor("activity_coefficient", -1, 1)), "1", "1"
    ),
    "capacity": Recipe((Factor("activity_coefficient", -1, 0),), "1", "1"),
}
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_QUANTITY = re.compile(r"\s*([A-Za-z][A-Za-z_ -]*?)\s*(?:\((.+)\))?\s*(?:@([^@]*))?")
_COMPARISONS = {"<=": operator.le, ">=": operator.ge, "<": operator.lt, ">": operator.gt}


@dataclass(frozen=True)
class Quantity:
    name: str
    recipe: Recipe
    solutes: tuple[str, ...]
    temperature_k: float | None
    pressure_mpa: float | None

    @property
    def label(self) -> str:
        """As a user would write it, with the state in full."""
        solutes = f"({'/'.join(self.solutes)})" if self.solutes else ""
        temperature = "" if self.temperature_k is None else f"@{self.temperature_k:g}K"
        pressure = "" if self.pressure_mpa is None else f",{self.pressure_mpa:g}MPa"
        return f"{self.name}{solutes}{temperature}{pressure}"


class Limit(NamedTuple):
    quantity: Quantity
    holds: Callable[[Any, float], Any]
    bound: float
    """In the quantity's customary unit."""


def parse_quantity(text: str, default_temperature_k: float) -> Quantity:
    """Such as 'viscosity@313', 'density@40C,20MPa' or 'selectivity(hexane/benzene)@313'."""
    match = _QUANTITY.fullmatch(text)
    if not match:
        raise InputError(f"cannot read {text!r}; write NAME, NAME@T or NAME(SOLUTE)@T")
    name, recipe = _recipe(match[1])
    solutes = tuple(part.strip() for part in match[2].split("/")) if match[2] else ()
    wanted = sum(factor.solute is not None for factor in recipe.factors)
    if len(solutes) != wanted:
        example = ("", "(benzene)", "(hexane/benzene)")[wanted]
        raise InputError(f"{text!r}: {name} takes {wanted} solutes, as in {name}{example}")
    if not PROPERTIES[recipe.factors[0].property].has_temperature:
        if match[3]:
            raise InputError(f"{text!r}: {name} has no temperature or pressure")
        return Quantity(name, recipe, solutes, None, None)
    temperature, _, pressure = (match[3] or str(default_temperature_k)).partition(",")
    return Quantity(
        name,
        recipe,
        solutes,
        _amount(temperature, "K", text, assumed="K"),
        _amount(pressure, "MPa", text) if pressure else None,
    )


def parse_limit(text: str, default_temperature_k: float) -> Limit:
    """Such as 'viscosity@313 < 50 mPa s'."""
    parts = re.split(r"(<=|>=|<|>)", text)
    if len(parts) != 3:
        raise InputError(f"cannot read {text!r}; write a limit such as 'viscosity@313 < 50 mPa s'")
    quantity = parse_quantity(parts[0].strip(), default_temperature_k)
    recipe = quantity.recipe
    bound = _amount(parts[2], recipe.si_unit, text, example=recipe.unit) * recipe.scale
    return Limit(quantity, _COMPARISONS[parts[1]], bound)


def _recipe(text: str) -> tuple[str, Recipe]:
    name = re.sub(r"[ -]+", "_", text.lower())
    if name in _COMBINED:
        return name, _COMBINED[name]
    try:
        item = find_property(name)
    except InputError as error:
        raise InputError(f"{error} There are also {', '.join(_COMBINED)}.") from None
    factor = Factor(item.name, 1, 0 if item.has_solute else None)
    return item.name, Recipe((factor,), item.unit, item.customary_unit, item.customary_factor)


def _amount(text: str, wanted: str, context: str, assumed: str = "", example: str = "") -> float:
    match = re.fullmatch(rf"\s*({_NUMBER})\s*(.*?)\s*", text)
    if not match:
        raise InputError(f"{context!r}: {text.strip()!r} is not a number")
    unit = match[2] or assumed or ("1" if wanted == "1" else "")
    if not unit:
        raise InputError(f"{context!r}: give {match[1]} a unit, such as {example or wanted}")
    linear = (1.0, 0.0) if unit == wanted else convert(unit, wanted)
    if linear is None:
        raise InputError(f"{context!r}: {unit!r} is not a unit like {example or wanted}")
    return float(match[1]) * linear[0] + linear[1]
