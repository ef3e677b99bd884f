"""The quantities that are made of properties: each a product of their powers, in SI."""

import re
from typing import NamedTuple

from ildb.chemistry.mixture_properties import CALCULATED
from ildb.chemistry.properties import PROPERTIES, find_property, property_key
from ildb.errors import InputError

MOLAR_MASS, CHARGE = "molar_mass", "max_charge"
OF_STRUCTURE = (MOLAR_MASS, CHARGE)
# These three are not properties of `predict`. The first two are in moles of gas per mole of salt.
LOADING, SWING, VOLATILITY = "loading", "swing", "relative_volatility"
OF_GASES = (LOADING, SWING, "gas_solubility", "henry_constant")


class Factor(NamedTuple):
    property: str
    power: float = 1
    solute: int | None = None
    """Which of the quantity's solutes it is for."""


class Recipe(NamedTuple):
    factors: tuple[Factor, ...]
    si_unit: str = "1"
    unit: str = "1"
    scale: float = 1.0
    """From `si_unit` to `unit`."""

    @property
    def n_solutes(self) -> int:
        return len({factor.solute for factor in self.factors} - {None})

    @property
    def has_state(self) -> bool:
        name = self.factors[0].property
        is_timeless = name in PROPERTIES and not PROPERTIES[name].has_temperature
        return not is_timeless and name not in OF_STRUCTURE


_CP, _DENSITY, _PER_MASS = Factor("heat_capacity"), Factor("density"), Factor(MOLAR_MASS, -1)
_CAPACITY = Factor("activity_coefficient", -1, 0)
RECIPES = {
    "molar_mass": Recipe((Factor(MOLAR_MASS),), "kg/mol", "g/mol", 1e3),
    "charge": Recipe((Factor(CHARGE),)),
    "specific_heat_capacity": Recipe((_CP, _PER_MASS), "J/(kg K)", "J/(g K)", 1e-3),
    "volumetric_heat_capacity": Recipe((_CP, _DENSITY, _PER_MASS), "J/(m3 K)", "J/(cm3 K)", 1e-6),
    "prandtl": Recipe((_CP, _PER_MASS, Factor("viscosity"), Factor("thermal_conductivity", -1))),
    # For turbulent flow in a tube. It has a dimension, and is always quoted bare, from SI.
    "mouromtseff": Recipe(
        (
            *(Factor("density", 0.8), Factor("thermal_conductivity", 0.67)),
            *(Factor("heat_capacity", 0.33), Factor(MOLAR_MASS, -0.33), Factor("viscosity", -0.47)),
        )
    ),
    "selectivity": Recipe(
        (Factor("activity_coefficient", 1, 0), Factor("activity_coefficient", -1, 1))
    ),
    "capacity": Recipe((_CAPACITY,)),
    "capacity_per_mass": Recipe((_CAPACITY, _PER_MASS), "mol/kg", "mol/kg"),
    "capacity_per_volume": Recipe((_CAPACITY, _DENSITY, _PER_MASS), "mol/m3", "mol/L", 1e-3),
    "gas_uptake": Recipe((Factor(LOADING, 1, 0), _PER_MASS), "mol/kg", "mol/kg"),
    "working_capacity": Recipe((Factor(SWING, 1, 0), _PER_MASS), "mol/kg", "mol/kg"),
    "gas_selectivity": Recipe((Factor(LOADING, 1, 0), Factor(LOADING, -1, 1))),
    "relative_volatility": Recipe((Factor(VOLATILITY, 1, 0), Factor(VOLATILITY, 0, 1))),
}


def find_recipe(text: str) -> tuple[str, Recipe]:
    name = re.sub("_number$", "", property_key(text))
    if name in RECIPES:
        return name, RECIPES[name]
    try:
        item = CALCULATED.get(name) or find_property(name)
    except InputError as error:
        raise InputError(f"{error} There are also {', '.join(RECIPES)}.") from None
    factor = Factor(item.name, 1, 0 if item.has_solute else None)
    return item.name, Recipe((factor,), item.unit, item.customary_unit, item.customary_factor)
