"""The quantities that a column may hold, and how each becomes a stored property."""

from collections.abc import Sequence
from typing import NamedTuple

from ildb.chemistry.mixture_properties import MIXTURE_PROPERTIES
from ildb.chemistry.properties import MEASURABLE, PROPERTIES, Property
from ildb.chemistry.units import convert
from ildb.sources.records import Conversion


class _Form(NamedTuple):
    unit: str
    conversion: Conversion = Conversion()


_PER_MASS = Conversion(times_molar_mass=True)
_INVERSE = Conversion(reciprocal=True)
_VOLUMES = (
    _Form("m3/mol", Conversion(reciprocal=True, times_molar_mass=True)),
    _Form("m3/kg", _INVERSE),
)
_FORMS: dict[str, tuple[_Form, ...]] = {
    name: (_Form(PROPERTIES[name].unit),) for name in MEASURABLE
}
_FORMS["density"] += (_Form("mol/m3", _PER_MASS), *_VOLUMES)
_FORMS["heat_capacity"] += (
    _Form("J/(kg K)", _PER_MASS),
    _Form("J/(m3 K)", Conversion(times_molar_volume=True)),
)
_FORMS["fusion_enthalpy"] += (_Form("J/kg", _PER_MASS),)
_FORMS["vaporization_enthalpy"] += (_Form("J/kg", _PER_MASS),)
_FORMS |= {
    "molar_volume": _VOLUMES[:1],
    "specific_volume": _VOLUMES[1:],
    "fluidity": (_Form("1/(Pa s)", _INVERSE),),
    "resistivity": (_Form("ohm m", _INVERSE),),
}
OF_MIXTURES = {
    **{name: MIXTURE_PROPERTIES[name] for name in ("excess_volume", "excess_enthalpy")},
    "solubility": Property("solubility", "1", "1"),
}
"""No pure liquid has these. A solubility is stored as the amount that its header states."""
_FORMS |= {name: (_Form(item.unit),) for name, item in OF_MIXTURES.items()}
_STORED_AS = {
    "molar_volume": "density",
    "specific_volume": "density",
    "fluidity": "viscosity",
    "resistivity": "electrical_conductivity",
}
QUANTITIES = tuple(_FORMS)

# Wide enough for any ionic liquid. Used only to catch a header whose power of ten is upside down.
_PLAUSIBLE = {
    "kg/m3": (500, 4000),
    "mol/m3": (300, 2e4),
    "m3/mol": (5e-5, 3e-3),
    "m3/kg": (2.5e-4, 2e-3),
    "Pa s": (2e-4, 1e3),
    "m2/s": (2e-7, 1),
    "m/s": (500, 4000),
    "N/m": (0.01, 0.1),
    "S/m": (1e-5, 50),
    "W/(m K)": (0.05, 1),
    "1/Pa": (5e-11, 3e-9),
    "1/K": (1e-4, 3e-3),
    "J/(mol K)": (50, 4000),
    "J/(kg K)": (500, 5000),
    "J/(m3 K)": (5e5, 5e6),
}


class Measure(NamedTuple):
    """A quantity in a unit."""

    property: str
    conversion: Conversion
    si_unit: str
    """Of the quantity as reported, such as m3/mol for a molar volume."""

    def is_plausible(self, number: float) -> bool | None:
        """None where the quantity spans too many decades to tell."""
        if self.si_unit not in _PLAUSIBLE or self.property in OF_MIXTURES:
            return None
        low, high = _PLAUSIBLE[self.si_unit]
        return low <= number * self.conversion.scale <= high

    def needs_thousands(self, number: float) -> bool:
        """Whether a number such as 1.234 is possible only as 1234."""
        return not self.is_plausible(number) and bool(self.is_plausible(1000 * number))


def stored_as(quantity: str) -> str:
    return _STORED_AS.get(quantity, quantity)


def property_named(name: str) -> Property:
    return PROPERTIES.get(name) or OF_MIXTURES[name]


def usual_unit(quantity: str) -> str:
    if quantity in _STORED_AS:
        return _FORMS[quantity][0].unit
    return property_named(quantity).customary_unit


def find_measure(quantities: Sequence[str], unit: str, factor: float = 1.0) -> Measure | None:
    """The first of the quantities that the unit fits. `factor` is the 10³ of '10³ η/Pa s'."""
    for quantity in quantities:
        for form in _FORMS[quantity]:
            linear = convert(unit, form.unit)
            if linear and (factor == 1 or not linear.offset):
                scale = float(f"{linear.scale / factor:.14g}")
                conversion = form.conversion._replace(scale=scale, offset=linear.offset)
                return Measure(stored_as(quantity), conversion, form.unit)
    return None
