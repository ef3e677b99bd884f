"""Reading heat capacities from a user's file, for the calorimetry command."""

from pathlib import Path
from typing import NamedTuple

import pandas as pd

from ildb.chemistry.properties import AMBIENT_RANGE_MPA
from ildb.chemistry.resolver import Resolver
from ildb.errors import InputError
from ildb.models.calorimetry import HIGHEST_TEMPERATURE_K
from ildb.sources import table
from ildb.sources.records import Reading, Series, UnreadableError
from ildb.sources.registry import Options
from ildb.sources.table.plain import file_bytes

_UNNAMED = "sample"
_TEXT = [
    *("liquid", "liquid_id", "reference", "doi", "paper_id", "method"),
    *("property", "phase", "reported_phase", "origin", "status"),
]
_NUMBERS = ["temperature_k", "pressure_mpa", "value"]


class HeatCapacities(NamedTuple):
    rows: pd.DataFrame
    """With the columns of `measurements` that calorimetry needs."""
    notes: list[str]


def read_heat_capacities(
    path: Path, resolver: Resolver, options: Options, molar_mass: float | None = None
) -> HeatCapacities:
    """Any table that a refresh can read. The compound matters only for values per mass.

    Since a missing point can hide a peak, a value that cannot be read raises InputError.
    """
    reading = _read(path, {"liquid": _UNNAMED, **options})
    if unread := [entry for entry in reading.set_aside if entry.outcome != "out_of_scope"]:
        raise InputError(f"{path}, {unread[0].position or 'somewhere'}: {unread[0].reason}")
    found = [series for series in reading.series if series.property == "heat_capacity"]
    if not found:
        raise InputError(f"{path}: has no heat capacities; try --property heat_capacity")
    per_mass = sorted({item.compound.name for item in found if item.conversion.times_molar_mass})
    if molar_mass is not None and len(per_mass) > 1:
        raise InputError(
            f"{path}: --molar-mass is for one compound, and both {per_mass[0]} and {per_mass[1]} "
            "have values per mass; give each its own file"
        )
    rows = []
    for series in found:
        name, paper = series.compound.name, series.citation.reference
        labels = (name, name, paper, series.citation.doi, paper, series.method, series.property)
        text = (*labels, series.phase, series.reported_phase, series.origin, "accepted")
        factor = series.conversion.scale * _per_mole(path, series, resolver, molar_mass)
        points = series.temperatures_k, series.pressures_mpa, series.values, series.positions
        for kelvin, pressure, value, position in zip(*points, strict=True):
            if kelvin == 0 == value:
                continue
            if kelvin is None or not 0 < kelvin <= HIGHEST_TEMPERATURE_K or value <= 0:
                raise InputError(
                    f"{path}, {position}: it needs a positive heat capacity, at a temperature "
                    f"from 0 to {HIGHEST_TEMPERATURE_K:g} K"
                )
            rows.append((*text, kelvin, pressure, value * factor))
    frame = pd.DataFrame(rows, columns=[*_TEXT, *_NUMBERS])
    types = dict.fromkeys(_TEXT, "str") | dict.fromkeys(_NUMBERS, "float64")
    left = [f"left out {n} values: {entry.reason}" for entry, n in reading.set_aside.items()]
    if compressed := int((frame["pressure_mpa"].astype(float) > AMBIENT_RANGE_MPA[1]).sum()):
        left.append(f"left out {compressed} values above ambient pressure")
    return HeatCapacities(frame.astype(types), [*reading.notes, *left])


def _read(path: Path, options: Options) -> Reading:
    try:
        return table.read(path.name, file_bytes(path), options)
    except UnreadableError as error:
        raise InputError(f"{path}: {error}") from None


def _per_mole(path: Path, series: Series, resolver: Resolver, molar_mass: float | None) -> float:
    if series.conversion.times_molar_volume:
        raise InputError(f"{path}: its heat capacities are per volume; give them per mole or mass")
    if not series.conversion.times_molar_mass:
        return 1.0
    if molar_mass is None:
        (resolution,) = resolver.liquids([series.compound])
        if resolution.liquid is None:
            raise InputError(
                f"{path}: its heat capacities are per mass, and the liquid is not known; "
                "give --liquid or --molar-mass"
            )
        molar_mass = resolution.liquid.molar_mass
    return molar_mass / 1e3
