"""Mixtures as ThermoML blocks. Every composition is written as a mole fraction."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from ildb.chemistry.compositions import BASES
from ildb.chemistry.mixture_properties import (
    MEASURED_PRESSURES,
    MEASURED_TEMPERATURES,
    OF_AN_EQUILIBRIUM,
)
from ildb.exports.selection import has_mixtures
from ildb.exports.thermoml_elements import (
    assessment,
    element,
    property_value,
    registered,
    variable_value,
)
from ildb.home.database import Connection, records
from ildb.sources.thermoml.mixture_terms import RESULTS

Row = dict[str, Any]

# The first title in ThermoML's list that needs no conversion but of the unit.
_TITLES = {
    term.quantity: title
    for title, term in reversed(RESULTS.items())
    if not (term.conversion.reciprocal or term.conversion.times_molar_mass)
} | {"liquid_liquid_pressure": "Vapor or sublimation pressure, kPa"}
_GROUPS = {
    "VolumetricProp": "density molar_volume isothermal_compressibility thermal_expansion",
    "HeatCapacityAndDerivedProp": "heat_capacity volumetric_heat_capacity",
    "ExcessPartialApparentEnergyProp": (
        "excess_enthalpy solution_enthalpy partial_molar_enthalpy apparent_molar_heat_capacity"
    ),
    "TransportProp": (
        "viscosity kinematic_viscosity thermal_conductivity electrical_conductivity "
        "molar_conductivity thermal_diffusivity diffusion_coefficient tracer_diffusion_coefficient"
    ),
    "RefractionSurfaceTensionSoundSpeed": (
        "refractive_index surface_tension interfacial_tension speed_of_sound"
    ),
    "VaporPBoilingTAzeotropTandP": "bubble_pressure bubble_temperature liquid_liquid_pressure",
    "PhaseTransition": "liquid_liquid_temperature solid_liquid_temperature",
    "CompositionAtPhaseEquilibrium": "mole_fraction henry_constant partial_pressure",
    "ActivityFugacityOsmoticProp": (
        "activity activity_coefficient osmotic_coefficient mean_ionic_activity_coefficient"
    ),
}
_GROUP_OF = {name: group for group, names in _GROUPS.items() for name in names.split()}
_CONDITIONS = {
    "temperature": ("eTemperature", "Temperature, K"),
    "pressure": ("ePressure", "Pressure, kPa"),
    "mole_fraction": ("eComponentComposition", "Mole fraction"),
}
_VALUES = """
SELECT m.*, list_filter(component_ids, lambda id: id IS NOT NULL) AS members, p.kind,
    p.status AS point_status, p.dataset_id AS point_dataset, p.pressure_assumed AS is_assumed,
    p.partial_pressure_mpa, p.partial_pressure_of
FROM chosen_mixtures m JOIN mixture_points p USING (point_id)
ORDER BY m.paper_id, point_dataset, m.pressure_mpa, m.temperature_k, point_id, m.dataset_id"""
_COMPOSITIONS = """
FROM mixture_compositions SEMI JOIN chosen_mixtures USING (point_id)
ORDER BY point_id, phase, component_id"""


class Heading(NamedTuple):
    quantity: str
    phase: str | None = None
    component: str | None = None
    method: str | None = None
    uncertainty_source: str | None = None
    """None for a condition."""


class Shape(NamedTuple):
    """What the rows of one block have in common."""

    dataset_id: str
    members: tuple[str, ...]
    phases: tuple[tuple[str, str | None], ...]
    headings: tuple[Heading, ...]


Cells = dict[Heading, tuple[float, float | None]]
Blocks = dict[Shape, list[Cells]]


def mixture_blocks(connection: Connection) -> tuple[dict[str, Blocks], int, Counter[str]]:
    """The blocks of each paper, the number of values in them, and those left out by reason."""
    points, compositions = defaultdict(list), defaultdict(list)
    for row in records(connection, _VALUES) if has_mixtures(connection) else ():
        points[row["point_id"]].append(row)
    for row in records(connection, _COMPOSITIONS) if points else ():
        compositions[row["point_id"]].append(row)
    papers: dict[str, Blocks] = {}
    n_written, left_out = 0, Counter[str]()
    for key, values in points.items():
        reasons = [_why_not(row, compositions[key]) for row in values]
        left_out.update(filter(None, reasons))
        if kept := [row for row, reason in zip(values, reasons, strict=True) if not reason]:
            first, phases = kept[0], _phases(kept[0], compositions[key])
            cells = dict(_cells(kept, compositions[key], phases))
            shape = Shape(
                first["point_dataset"],
                tuple(first["members"]),
                tuple(phases.values()),
                tuple(cells),
            )
            papers.setdefault(first["paper_id"], {}).setdefault(shape, []).append(cells)
            n_written += len(kept)
    return papers, n_written, left_out


def _why_not(row: Row, composition: list[Row]) -> str | None:
    is_of_state = row["property"] in OF_AN_EQUILIBRIUM
    if (status := row["point_status" if is_of_state else "status"]) != "accepted":
        return f"status is {status}"
    if row["origin"] != "measured":
        return f"origin is {row['origin']}"
    if row["property"] not in _GROUP_OF and row["property"] not in BASES:
        return f"ThermoML has no {row['property']}"
    if any(item["mole_fraction"] is None for item in composition if item["role"] != "assumed"):
        return "its mole fractions are not known"
    is_listed = any(item["component_id"] == row["component_id"] for item in composition)
    if row["property"] in BASES and not is_listed:
        return "the amount of a component that is absent"
    return None


def _phases(row: Row, composition: list[Row]) -> dict[str, tuple[str, str | None]]:
    """ThermoML's name for each, and the component that it is taken to consist of."""
    listed = {item["phase"] for item in composition}
    alone = {
        item["phase"]: item["component_id"]
        for item in composition
        if item["role"] == "assumed" and item["mole_fraction"] == 1
    }
    has_two = row["kind"] == "lle" or "second_liquid" in listed
    phases = {
        "liquid": (
            "Liquid mixture 1" if has_two else "Liquid",
            alone.get("liquid") if has_two else None,
        )
    }
    if has_two:
        phases["second_liquid"] = "Liquid mixture 2", alone.get("second_liquid")
    if row["kind"] in ("vle", "gas_solubility") or "gas" in listed:
        phases["gas"] = "Gas", None
    if row["kind"] == "sle":
        phases["solid"] = (
            "Crystal" if "solid" in alone else "Crystal of unknown type",
            alone.get("solid"),
        )
    return phases


def _cells(
    values: list[Row], composition: list[Row], phases: Mapping[str, tuple[str, str | None]]
) -> Iterator[tuple[Heading, tuple[float, float | None]]]:
    first, measured = values[0], {row["property"] for row in values}
    if not measured.intersection(MEASURED_TEMPERATURES):
        yield Heading("temperature"), (first["temperature_k"], None)
    partial = first["partial_pressure_mpa"]
    is_known = first["pressure_mpa"] not in (None, partial) and not first["is_assumed"]
    if is_known and not measured.intersection(MEASURED_PRESSURES):
        yield Heading("pressure"), (1e3 * first["pressure_mpa"], None)
    if partial is not None and "partial_pressure" not in measured:
        yield Heading("pressure", None, first["partial_pressure_of"]), (1e3 * partial, None)
    amounts = {(r["phase"], r["component_id"]): r for r in values if r["property"] in BASES}
    for phase, (name, _) in phases.items():
        own = [item for item in composition if item["phase"] == phase and item["role"] != "assumed"]
        own.sort(
            key=lambda item: (
                (phase, item["component_id"]) not in amounts,
                item["role"] == "derived",
            )
        )
        n_assumed = sum(item["phase"] == phase for item in composition) - len(own)
        for place, item in enumerate(own):
            heading = Heading("mole_fraction", name, item["component_id"])
            if row := amounts.get((phase, item["component_id"])):
                # An uncertainty in another basis does not carry over.
                uncertainty = row["uncertainty"] if row["property"] == "mole_fraction" else None
                yield _as_result(heading, row), (item["mole_fraction"], uncertainty)
            elif place + n_assumed < len(first["members"]) - 1:
                yield heading, (item["mole_fraction"], None)
    for row in values:
        if row["property"] not in BASES:
            whose = row["component_id"] if row["component_id"] in first["members"] else None
            heading = Heading(row["property"], phases.get(row["phase"], phases["liquid"])[0], whose)
            yield _as_result(heading, row), (row["value"], row["uncertainty"])


def _as_result(heading: Heading, row: Row) -> Heading:
    return heading._replace(method=row["method"], uncertainty_source=row["uncertainty_source"])


def as_element(shape: Shape, rows: list[Cells], numbers: Mapping[str | None, int]) -> Any:
    """`numbers` are those of the paper's compounds."""
    conditions, results = (
        [item for item in shape.headings if bool(item.uncertainty_source) == is_result]
        for is_result in (False, True)
    )
    scales = [RESULTS[_TITLES[item.quantity]].conversion.scale for item in results]
    return element(
        "PureOrMixtureData",
        *(element("Component", registered(numbers[key])) for key in shape.members),
        *(_property(n, item, numbers) for n, item in enumerate(results, 1)),
        *(
            element("PhaseID", element("ePhase", name), registered(numbers.get(component)))
            for name, component in shape.phases
        ),
        *(_variable(n, item, numbers) for n, item in enumerate(conditions, 1)),
        *(
            element(
                "NumValues",
                *(variable_value(n, cells[item][0]) for n, item in enumerate(conditions, 1)),
                *(
                    property_value(n, *cells[item], scales[n - 1])
                    for n, item in enumerate(results, 1)
                ),
            )
            for cells in rows
        ),
    )


def _property(number: int, heading: Heading, numbers: Mapping[str | None, int]) -> Any:
    named = (
        element("ePropName", _TITLES[heading.quantity]),
        element("sMethodName", heading.method or ""),
    )
    return element(
        "Property",
        element("nPropNumber", number),
        element(
            "Property-MethodID",
            element("PropertyGroup", element(_GROUP_OF[heading.quantity], *named)),
            registered(numbers.get(heading.component)),
        ),
        element("PropPhaseID", element("ePropPhase", heading.phase)),
        element("ePresentation", "Direct value, X"),
        assessment(heading.uncertainty_source or "unknown"),
    )


def _variable(number: int, heading: Heading, numbers: Mapping[str | None, int]) -> Any:
    return element(
        "Variable",
        element("nVarNumber", number),
        element(
            "VariableID",
            element("VariableType", element(*_CONDITIONS[heading.quantity])),
            registered(numbers.get(heading.component)),
        ),
        element("VarPhaseID", element("eVarPhase", heading.phase)),
    )
