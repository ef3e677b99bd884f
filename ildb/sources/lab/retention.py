"""Reading a table of gas-chromatography runs, and reducing each to an activity coefficient."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from rdkit import Chem

from ildb.chemistry import solute_properties as tables
from ildb.chemistry.compounds import Compound
from ildb.chemistry.molecules import pattern
from ildb.chemistry.properties import GAS_CONSTANT
from ildb.chemistry.resolver import Resolution, Resolver, SoluteResolution
from ildb.errors import InputError
from ildb.models import chromatography
from ildb.models.chromatography import Run
from ildb.models.virial import CARRIERS, Gas, hudson_mccoubrey, mcglashan_potter
from ildb.sources.registry import Options
from ildb.sources.table.plain import read_named_columns

MAX_RUNS = 100_000
_WATER = "XLYOFNOQVPJJNP-UHFFFAOYSA-N"
# Between 8 and 13 eV, the ionization energy moves gamma by about 0.1 %.
_TYPICAL_IONIZATION_EV = 10.0
# d ln P / dT is about this over T^2 for a volatile liquid.
_TYPICAL_VAPORIZATION_K = 4000.0


class _Column(NamedTuple):
    to_si: float
    low: float
    high: float
    """With `low`, the range outside which a number must be in some other unit, or a slip."""


_REQUIRED = {
    "temperature_k": _Column(1, 200, 800),
    "retention_time_min": _Column(60, 1e-4, 1e4),
    "dead_time_min": _Column(60, 0, 1e4),
    "flow_cm3_min": _Column(1e-6 / 60, 1e-3, 1e4),
    "flowmeter_temperature_k": _Column(1, 250, 500),
    "inlet_pressure_kpa": _Column(1e3, 30, 900),
    "outlet_pressure_kpa": _Column(1e3, 30, 900),
}
_OPTIONAL = {
    "liquid_mmol": _Column(1e-3, 1e-5, 1e3),
    "liquid_mass_g": _Column(1, 1e-6, 200),
    "liquid_molar_mass_g_mol": _Column(1, 50, 1e5),
    "water_pressure_kpa": _Column(1e3, 0, 100),
    "vapor_pressure_kpa": _Column(1e3, 1e-9, 5e3),
    "molar_volume_cm3_mol": _Column(1e-6, 10, 2e3),
    "critical_temperature_k": _Column(1, 100, 1500),
    "critical_volume_cm3_mol": _Column(1e-6, 30, 5e3),
    "ionization_energy_ev": _Column(1, 4, 30),
    "carbon_atoms": _Column(1, 0, 100),
    "b11_cm3_mol": _Column(1e-6, -1e6, 200),
    "b12_cm3_mol": _Column(1e-6, -1e4, 500),
}
# Standard uncertainties: the Run field, the factor to SI (None for per cent), and the default.
# The first six defaults are Tan et al.'s.
_UNCERTAINTIES: dict[str, tuple[str, float | None, float]] = {
    "u_time_min": ("adjusted_time_s", 60, 0.01),
    "u_flow_cm3_min": ("flow_m3_s", 1e-6 / 60, 0.1),
    "u_liquid_pct": ("liquid_mol", None, 0.05),
    "u_inlet_pressure_kpa": ("inlet_pressure_pa", 1e3, 0.1),
    "u_outlet_pressure_kpa": ("outlet_pressure_pa", 1e3, 0.2),
    "u_temperature_k": ("temperature_k", 1, 0.1),
    "u_flowmeter_temperature_k": ("flowmeter_temperature_k", 1, 0.1),
    "u_vapor_pressure_pct": ("vapor_pressure_pa", None, 1.0),
    "u_b11_pct": ("b11_m3_mol", None, 10.0),
    "u_b12_cm3_mol": ("b12_m3_mol", 1e-6, 15.0),
}
_NUMBERS = _REQUIRED | _OPTIONAL | dict.fromkeys(_UNCERTAINTIES, _Column(1, 0, 1e3))

COLUMNS = (
    *("row", "liquid", "solute", "temperature_k", "activity_coefficient", "uncertainty"),
    *("largest_uncertainty", "james_martin", "net_retention_volume_cm3", "vapor_pressure_kpa"),
    *("b11_cm3_mol", "b12_cm3_mol", "constants", "note"),
)


class Reduced(NamedTuple):
    rows: list[dict[str, Any]]
    """By COLUMNS. `row` is the row's number in the file."""
    ignored: list[str]
    """Headers that were not read."""


def reduce_runs(
    path: Path,
    resolver: Resolver,
    carrier: str = "nitrogen",
    options: Options | None = None,
    *,
    as_printed: bool = False,
) -> Reduced:
    """Each run's activity coefficient, or in `note` the reason that it has none.

    Raises InputError if the file is not such a table.
    """
    options = options or {}
    optional = ("liquid", "solute", "carrier", *_OPTIONAL, *_UNCERTAINTIES)
    table = read_named_columns(path, list(_REQUIRED), optional, options)
    if not 0 < len(table) <= MAX_RUNS:
        raise InputError(f"{path}: has {len(table):,} runs; it needs 1 to {MAX_RUNS:,}")
    numbers = {name: table.numbers(name) for name in _NUMBERS}
    liquids, solutes = (
        [cell or options.get(name, "") for cell in table.columns[name]]
        for name in ("liquid", "solute")
    )
    weighed = {
        name for name, mass in zip(liquids, table.columns["liquid_mass_g"], strict=True) if mass
    }
    known_liquids = _resolved(resolver.liquids, weighed)
    known_solutes = _resolved(resolver.solutes, set(solutes))
    rows = []
    for index, (liquid, solute) in enumerate(zip(liquids, solutes, strict=True)):
        row: dict[str, Any] = dict.fromkeys(COLUMNS)
        row |= {"row": table.row_numbers[index], "liquid": liquid or None, "solute": solute or None}
        try:
            given = _in_si(numbers, index)
            row["temperature_k"] = given["temperature_k"]
            inputs = _Inputs(given, known_liquids.get(liquid), known_solutes.get(solute))
            row |= _reduce(inputs, _carrier(table.columns["carrier"][index] or carrier), as_printed)
        except InputError as error:
            row["note"] = str(error)
        rows.append(row)
    return Reduced(rows, table.ignored)


def _resolved(resolve: Callable[[list[Compound]], list[Any]], names: set[str]) -> dict[str, Any]:
    listed = sorted(names - {""})
    found = resolve([Compound(name) for name in listed]) if listed else []
    return dict(zip(listed, found, strict=True))


def _carrier(name: str) -> Gas:
    symbols = {"n2": "nitrogen", "he": "helium", "h2": "hydrogen", "ar": "argon"}
    key = symbols.get(name.lower(), name.lower())
    if key not in CARRIERS:
        raise InputError(f"unknown carrier {name!r}; choose from {', '.join(CARRIERS)}")
    return CARRIERS[key]


def _in_si(
    numbers: Mapping[str, tuple[list[float], dict[int, str]]], index: int
) -> dict[str, float]:
    given = {}
    for name, (values, problems) in numbers.items():
        value, (to_si, low, high) = values[index], _NUMBERS[name]
        if index in problems:
            raise InputError(problems[index])
        if math.isnan(value):
            if name in _REQUIRED:
                raise InputError(f"{name} is empty")
        elif low <= value <= high:
            given[name] = value * to_si
        else:
            raise InputError(f"{name} = {value:g} is outside {low:g} to {high:g}; check its unit")
    return given


@dataclass
class _Inputs:
    """A run's numbers in SI, by column, with what fills the columns that are empty."""

    given: dict[str, float]
    liquid: Resolution | None
    solute: SoluteResolution | None
    sources: dict[str, str] = field(default_factory=dict)

    def constant(self, column: str, label: str, look_up: Callable[[str], Any]) -> float:
        if column in self.given:
            self.sources[label] = "your table"
            return self.given[column]
        if not self.solute or not self.solute.solute:
            why = (
                f"the solute is unknown ({self.solute.note})"
                if self.solute
                else "there is no solute"
            )
            raise InputError(f"{why}; name it, or give {column}")
        found = look_up(self.solute.solute.solute_id)
        if found is None:
            raise InputError(f"`chemicals` has no {label} for this solute here; give {column}")
        is_tabulated = isinstance(found, tables.Tabulated)
        self.sources[label] = f"chemicals ({found.source})" if is_tabulated else "chemicals"
        return float(found.value if is_tabulated else found)

    def count(self, smarts: str) -> int | None:
        if not self.solute or not self.solute.solute:
            return None
        return len(
            Chem.MolFromSmiles(self.solute.solute.smiles).GetSubstructMatches(pattern(smarts))
        )

    def gas(self) -> Gas:
        temperature = self.constant("critical_temperature_k", "Tc", tables.critical_temperature)
        volume = self.constant("critical_volume_cm3_mol", "Vc", tables.critical_volume)
        carbons = self.given.get("carbon_atoms", self.count("[#6]"))
        if carbons is None:
            raise InputError("the solute is unknown; name it, or give carbon_atoms")
        ionization = self.given.get("ionization_energy_ev")
        self.sources["I"] = "your table" if ionization else f"assumed {_TYPICAL_IONIZATION_EV:g} eV"
        return Gas(temperature, volume, ionization or _TYPICAL_IONIZATION_EV, max(carbons, 1))

    def liquid_mol(self) -> float:
        if "liquid_mmol" in self.given:
            return self.given["liquid_mmol"]
        if "liquid_mass_g" not in self.given:
            raise InputError("the amount of liquid is missing; give liquid_mmol or liquid_mass_g")
        molar_mass = self.given.get("liquid_molar_mass_g_mol")
        if molar_mass is None and self.liquid and self.liquid.liquid:
            molar_mass = self.liquid.liquid.molar_mass
        if molar_mass is None:
            why = (
                f"the liquid is unknown ({self.liquid.note})"
                if self.liquid
                else "no liquid is named"
            )
            raise InputError(f"{why}; name it, or give liquid_molar_mass_g_mol or liquid_mmol")
        return self.given["liquid_mass_g"] / molar_mass

    def water_pressure(self) -> float:
        if "water_pressure_kpa" in self.given:
            return self.given["water_pressure_kpa"]
        self.sources["Pw"] = "saturated, as in a bubble flowmeter"
        found = tables.vapor_pressure(_WATER, self.given["flowmeter_temperature_k"])
        return found.value if found else math.nan

    def vapor_pressure_slope(self) -> float:
        t = self.given["temperature_k"]
        solute = self.solute and self.solute.solute
        enthalpy = tables.vaporization_enthalpy(solute.solute_id, t) if solute else None
        return (enthalpy / GAS_CONSTANT if enthalpy else _TYPICAL_VAPORIZATION_K) / t**2


def _run(inputs: _Inputs, carrier: Gas) -> Run:
    given = inputs.given
    t = given["temperature_k"]
    pressure = inputs.constant(
        "vapor_pressure_kpa", "P1", lambda key: tables.vapor_pressure(key, t)
    )
    volume = inputs.constant(
        "molar_volume_cm3_mol", "V1", lambda key: tables.liquid_molar_volume(key, t)
    )
    b11, b12 = given.get("b11_cm3_mol"), given.get("b12_cm3_mol")
    inputs.sources |= {b: "your table" for b in ("B11", "B12") if f"{b.lower()}_cm3_mol" in given}
    return Run(
        t,
        given["retention_time_min"] - given["dead_time_min"],
        given["flow_cm3_min"],
        given["flowmeter_temperature_k"],
        given["inlet_pressure_kpa"],
        given["outlet_pressure_kpa"],
        inputs.water_pressure(),
        inputs.liquid_mol(),
        pressure,
        volume,
        mcglashan_potter(t, inputs.gas()) if b11 is None else b11,
        mcglashan_potter(t, hudson_mccoubrey(inputs.gas(), carrier)) if b12 is None else b12,
    )


def _reduce(inputs: _Inputs, carrier: Gas, as_printed: bool) -> dict[str, Any]:
    run, given, notes = _run(inputs, carrier), dict(inputs.given), []
    gamma = chromatography.activity_coefficient(run, as_printed=as_printed)
    if "b11_cm3_mol" not in given and inputs.count("[#7,#8]"):
        notes.append("McGlashan-Potter is for non-polar vapors; give b11_cm3_mol if you know it")
        given.setdefault("u_b11_pct", 100.0)
    if run.adjusted_time_s < 0.1 * given["dead_time_min"]:
        notes.append("the solute is hardly retained, so the result rests on the dead time")
    if run.vapor_pressure_pa * abs(run.b11_m3_mol) > 0.25 * GAS_CONSTANT * run.temperature_k:
        notes.append("the saturated vapor is too dense for a second virial coefficient alone")
    if as_printed:
        notes.append("eq 1 as printed, with Po j in place of the mean pressure Po / j")
    uncertainties = {
        name: given.get(column, default) * (to_si or abs(getattr(run, name)) / 100)
        for column, (name, to_si, default) in _UNCERTAINTIES.items()
    }
    budget = chromatography.uncertainty_budget(
        run, uncertainties, inputs.vapor_pressure_slope(), as_printed=as_printed
    )
    by_source: dict[str, list[str]] = {}
    for label, source in inputs.sources.items():
        by_source.setdefault(source, []).append(label)
    return {
        "activity_coefficient": gamma,
        "uncertainty": gamma * math.hypot(*budget.values()),
        "largest_uncertainty": max(_UNCERTAINTIES, key=lambda key: budget[_UNCERTAINTIES[key][0]]),
        "james_martin": chromatography.james_martin(run.inlet_pressure_pa, run.outlet_pressure_pa),
        "net_retention_volume_cm3": 1e6 * chromatography.net_retention_volume(run),
        "vapor_pressure_kpa": run.vapor_pressure_pa / 1e3,
        "b11_cm3_mol": 1e6 * run.b11_m3_mol,
        "b12_cm3_mol": 1e6 * run.b12_m3_mol,
        "constants": "; ".join(
            f"{', '.join(names)}: {source}" for source, names in by_source.items()
        ),
        "note": "; ".join(notes) or None,
    }
