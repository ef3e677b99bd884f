"""ThermoML 4.0, a file per paper."""

import re
from collections import Counter
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd
from lxml import etree
from rdkit import Chem

from ildb.chemistry.liquids import NotASaltError, liquid_from_structure
from ildb.chemistry.molecules import StructureError, read_structure
from ildb.exports.folder import filling
from ildb.exports.selection import Selection, require_measurements, selected, terms
from ildb.exports.thermoml_elements import (
    assessment,
    element,
    property_value,
    registered,
    variable_value,
    with_digits,
)
from ildb.exports.thermoml_mixtures import Blocks, as_element, mixture_blocks
from ildb.home.database import records
from ildb.home.evidence import read_frame
from ildb.home.folder import Home
from ildb.sources.thermoml.terms import QUANTITIES, SUPERCOOLED, origin_of

_GROUPS = {
    "VolumetricProp": (
        "Mass density, kg/m3",
        "Isothermal compressibility, 1/kPa",
        "Isobaric coefficient of expansion, 1/K",
    ),
    "HeatCapacityAndDerivedProp": ("Molar heat capacity at constant pressure, J/K/mol",),
    "TransportProp": (
        "Viscosity, Pa*s",
        "Kinematic viscosity, m2/s",
        "Thermal conductivity, W/m/K",
        "Electrical conductivity, S/m",
    ),
    "RefractionSurfaceTensionSoundSpeed": (
        "Refractive index (Na D-line)",
        "Surface tension liquid-gas, N/m",
        "Speed of sound, m/s",
    ),
    "VaporPBoilingTAzeotropTandP": ("Vapor or sublimation pressure, kPa",),
    "PhaseTransition": (
        "Normal melting temperature, K",
        "Molar enthalpy of transition or fusion, kJ/mol",
        "Molar enthalpy of vaporization or sublimation, kJ/mol",
    ),
    "ActivityFugacityOsmoticProp": ("Activity coefficient",),
}
_TITLES = {
    QUANTITIES[title][0]: (group, title) for group, titles in _GROUPS.items() for title in titles
}
_TITLES["glass_temperature"] = ("PhaseTransition", "Triple point temperature, K")
_PHASES = {
    "liquid": "Liquid",
    "supercooled": "Liquid",
    "crystal": "Crystal",
    "glass": "Glass",
}
_ROWS = """
SELECT m.*, l.name, l.formula FROM chosen m JOIN liquids l USING (liquid_id)
ORDER BY paper_id, dataset_id, pressure_mpa, temperature_k, measurement_id
"""


def export_thermoml(
    home: Home, folder: Path, selection: Selection
) -> tuple[int, int, Counter[str]]:
    """Returns the numbers of files and of values, and the values left out by reason."""
    with selected(home, selection) as connection:
        require_measurements(connection)
        rows = read_frame(connection, _ROWS)
        papers = read_frame(connection, "FROM papers").set_index("paper_id")
        mixtures, n_mixed, left_out = mixture_blocks(connection)
        components = {
            row["component_id"]: (row["name"], row["smiles"], row["formula"])
            for row in (records(connection, "FROM components") if mixtures else ())
        }
        notice = " ".join(terms(connection).values())
    by_paper: dict[str, list[Any]] = {paper_id: [] for paper_id in mixtures}
    for row in _without_nan(rows).itertuples():
        if reason := _why_not(row):
            left_out[reason] += 1
        else:
            by_paper.setdefault(row.paper_id, []).append(row)
    papers = _without_nan(papers)
    with filling(folder) as incoming:
        for paper_id, own in by_paper.items():
            report = _report(papers.loc[paper_id], own, mixtures.get(paper_id, {}), components)
            report.addprevious(etree.Comment(f" {re.sub('-+', '-', notice)} "))
            report.getroottree().write(
                incoming / f"{paper_id}.xml",
                encoding="UTF-8",
                xml_declaration=True,
                pretty_print=True,
            )
    return len(by_paper), n_mixed + sum(map(len, by_paper.values())), left_out


def _without_nan(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.astype(object).where(frame.notna(), None)


def _why_not(row: Any) -> str | None:
    """ThermoML has no place for a verdict, so a value that needs one would pass for a good one."""
    if row.status != "accepted":
        return f"status is {row.status}"
    if row.property not in _TITLES:
        return f"ThermoML has no {row.property}"
    if row.origin != origin_of(row.property, row.method):
        return f"origin is {row.origin}"
    return None if _phases(row) else f"ThermoML has no phase '{row.phase}'"


def _phases(row: Any) -> tuple[str, ...]:
    """The property's own phase comes first."""
    if row.property == "glass_temperature":
        return "Glass", "Liquid"
    if row.property in ("melting_temperature", "fusion_enthalpy"):
        return "Metastable crystal" if row.phase == "other" else "Crystal", "Liquid"
    if row.phase not in _PHASES:
        return ()
    if row.phase == "crystal" and re.fullmatch(
        "Crystal [1-5]|Metastable crystal", row.reported_phase or ""
    ):
        return (row.reported_phase,)
    has_gas = row.property in ("vapor_pressure", "vaporization_enthalpy", "surface_tension")
    return (_PHASES[row.phase], "Gas") if has_gas else (_PHASES[row.phase],)


def _report(paper: pd.Series, rows: list[Any], mixtures: Blocks, components: dict[str, Any]) -> Any:
    datasets: dict[tuple[Any, ...], list[Any]] = {}
    compounds: dict[str, tuple[str, str, str | None]] = {}
    samples: dict[str, dict[tuple[float | None, float | None], int]] = {}
    for row in rows:
        key = (
            row.dataset_id,
            (row.phase, _phases(row)),
            row.liquid_id,
            row.pressure_assumed or row.pressure_mpa is None,
        )
        datasets.setdefault(key, []).append(row)
        own = samples.setdefault(row.liquid_id, {})
        own.setdefault((row.purity_pct, row.water_ppm), len(own) + 1)
        compounds.setdefault(row.liquid_id, (row.name, row.smiles, row.formula))
        if row.solute_id:
            compounds.setdefault(row.solute_id, (row.solute, row.solute_smiles, None))
    for member in (member for shape in mixtures for member in shape.members):
        name, smiles, formula = components[member]
        compounds.setdefault(member, (name, smiles, formula if member.startswith("il-") else None))
    numbers: dict[Any, int] = {key: number for number, key in enumerate(compounds, start=1)}
    return element(
        "DataReport",
        element("Version", element("nVersionMajor", 4), element("nVersionMinor", 0)),
        _citation(paper),
        *(
            _compound(numbers[key], *described, samples.get(key, {}))
            for key, described in compounds.items()
        ),
        *(
            _block(
                points,
                numbers,
                samples[liquid][points[0].purity_pct, points[0].water_ppm],
                has_pressure=not no_pressure,
            )
            for (_, _, liquid, no_pressure), points in datasets.items()
        ),
        *(as_element(shape, cells, numbers) for shape, cells in mixtures.items()),
    )


def _citation(paper: pd.Series) -> Any:
    authors = paper["author_names"].split(";") if paper["author_names"] else []
    return element(
        "Citation",
        *(element("sAuthor", name.strip()) for name in authors),
        element("sPubName", paper["journal"]),
        element("yrPubYr", paper["year"] and int(paper["year"])),
        element("sTitle", paper["title"] or (None if paper["journal"] else paper["reference"])),
        element("sDOI", paper["doi"]),
        element("sVol", paper["volume"]),
        element("sPage", paper["pages"]),
    )


def _compound(
    number: int, name: str, smiles: str, formula: str | None, samples: dict[Any, int]
) -> Any:
    # A solute keeps its stereochemistry, which a liquid does not have.
    inchi = _salt_inchi(smiles) if formula else Chem.MolToInchi(Chem.MolFromSmiles(smiles))
    described = []
    for (purity, water), sample in samples.items():
        fields = with_digits("nUnknownPerCent", "nUnknownPerCentDigits", purity)
        fields += with_digits("nWaterMassPerCent", "nWaterMassPerCentDigits", water and water / 1e4)
        step = element("purity", element("nStep", 1), *fields) if fields else None
        described.append(element("Sample", element("nSampleNm", sample), step))
    return element(
        "Compound",
        registered(number),
        element("sStandardInChI", inchi or None),
        element("sCommonName", name),
        element("sFormulaMolec", formula),
        element("sSmiles", smiles),
        *described,
    )


@cache
def _salt_inchi(smiles: str) -> str | None:
    """None for the few salts that InChI garbles, such as bromates; their SMILES stands alone."""
    inchi = str(Chem.MolToInchi(read_structure(smiles), logLevel=None))
    with suppress(NotASaltError, StructureError):
        if liquid_from_structure(inchi) == liquid_from_structure(smiles):
            return inchi
    return None


def _block(points: list[Any], numbers: dict[str, int], sample: int, *, has_pressure: bool) -> Any:
    first = points[0]
    solute = numbers.get(first.solute_id)
    variables = [("eTemperature", "Temperature, K", "temperature_k", 1.0)] * (
        first.temperature_k is not None
    )
    variables += [("ePressure", "Pressure, kPa", "pressure_mpa", 1e3)] * has_pressure
    dilution = element(
        "Constraint",
        element(
            "ConstraintID",
            element("ConstraintType", element("eComponentComposition", "Mole fraction")),
            registered(solute),
        ),
        *with_digits("nConstraintValue", "nConstrDigits", 0),
    )
    return element(
        "PureOrMixtureData",
        element("Component", registered(numbers[first.liquid_id]), element("nSampleNm", sample)),
        element("Component", registered(solute)),
        _property(points, solute),
        *(element("PhaseID", element("ePhase", phase)) for phase in _phases(first)),
        dilution if solute else None,
        *(
            element(
                "Variable",
                element("nVarNumber", number),
                element("VariableID", element("VariableType", element(kind, title))),
            )
            for number, (kind, title, _, _) in enumerate(variables, start=1)
        ),
        *(_point(row, variables) for row in points),
    )


def _property(points: list[Any], solute: int | None) -> Any:
    first = points[0]
    group, title = _TITLES[first.property]
    method = element("sMethodName", first.method or "")
    assessed = next((row for row in points if row.uncertainty is not None), None)
    uncertainty = assessed and assessment(assessed.uncertainty_source)
    return element(
        "Property",
        element("nPropNumber", 1),
        element(
            "Property-MethodID",
            element("PropertyGroup", element(group, element("ePropName", title), method)),
            registered(solute),
        ),
        element(
            "PropPhaseID",
            element("ePropPhase", _phases(first)[0]),
            # NIST writes "Metastable liquid", which its own schema does not allow.
            element("sPhaseDescription", SUPERCOOLED if first.phase == "supercooled" else None),
        ),
        element("ePresentation", "Direct value, X"),
        uncertainty,
    )


def _point(row: Any, variables: list[tuple[str, str, str, float]]) -> Any:
    scale = QUANTITIES[_TITLES[row.property][1]][1].scale
    conditions = (getattr(row, column) * factor for _, _, column, factor in variables)
    return element(
        "NumValues",
        *(variable_value(number, value) for number, value in enumerate(conditions, start=1)),
        property_value(1, row.value, row.uncertainty, scale),
    )
