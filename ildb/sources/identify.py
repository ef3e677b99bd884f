"""From readings to tables: each compound becomes a liquid, and each value goes into SI."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from ildb.chemistry.abbreviations import abbreviate
from ildb.chemistry.liquids import Liquid, remember_ions
from ildb.chemistry.resolver import Resolution, Resolver, SoluteResolution
from ildb.schemas.artifacts import FILES, IDENTIFIED_SERIES, SET_ASIDE
from ildb.schemas.declare import Table
from ildb.sources.reading import FileReading
from ildb.sources.records import Conversion, Series, SetAside


@dataclass
class Identified:
    series: pd.DataFrame
    points: pd.DataFrame
    """The values of each series in turn, `n_values` rows for each."""
    set_aside: pd.DataFrame
    files: pd.DataFrame


def identify(files: Sequence[FileReading], resolver: Resolver) -> Identified:
    found = [(file, series) for file in files for series in file.reading.series if series.values]
    compounds = list(dict.fromkeys(series.compound for _, series in found))
    liquids = dict(zip(compounds, resolver.liquids(compounds), strict=True))
    wanted = (s.solute for _, s in found if s.solute and liquids[s.compound].liquid)
    solute_names = list(dict.fromkeys(wanted))
    solutes = dict(zip(solute_names, resolver.solutes(solute_names), strict=True))

    set_aside: Counter[tuple[str, SetAside]] = Counter()
    for file in files:
        for entry, count in file.reading.set_aside.items():
            set_aside[file.member, entry] += count
    rows, kept = [], []
    described: dict[Liquid, dict[str, Any]] = {}
    for file, series in found:
        resolution = liquids[series.compound]
        solute = solutes.get(series.solute) if series.solute else None
        if problem := _problem(series, resolution, solute):
            set_aside[file.member, problem] += len(series.values)
        elif liquid := resolution.liquid:
            if liquid not in described:
                described[liquid] = describe_liquid(liquid)
            rows.append(_describe(file, series, liquid, solute) | described[liquid])
            kept.append(series)
    table = as_frame(rows, IDENTIFIED_SERIES)
    ledger = [(member, *entry, count) for (member, entry), count in set_aside.items()]
    counts = [(file.member, file.reading.n_counted) for file in files]
    return Identified(
        table,
        _points(kept, table),
        as_frame(ledger, SET_ASIDE),
        as_frame(counts, FILES),
    )


def recall_ions(series: pd.DataFrame) -> None:
    """Spare RDKit the work of identifying again the ions of series that have been read."""
    for smiles, ids in set(zip(series["smiles"].tolist(), series["ion_ids"].tolist(), strict=True)):
        remember_ions(zip(smiles.split("."), ids.split(), strict=True))


def as_frame(rows: Sequence[Any], table: Table) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=table.names).astype(table.pandas_types)


def describe_liquid(liquid: Liquid) -> dict[str, Any]:
    return {
        "liquid_id": liquid.liquid_id,
        "smiles": liquid.smiles,
        "abbreviation": abbreviate(liquid),
        "formula": liquid.formula,
        "molar_mass": round(liquid.molar_mass, 4),
        "ion_ids": " ".join(ion.ion_id for ion, count in liquid.ions for _ in range(count)),
    }


def _problem(
    series: Series, liquid: Resolution, solute: SoluteResolution | None
) -> SetAside | None:
    if liquid.out_of_scope:
        return SetAside("out_of_scope", "not an ionic liquid")
    if liquid.liquid is None:
        return SetAside("unresolved", f"{series.compound.name}: {liquid.note}", series.positions[0])
    if series.solute and solute and solute.solute is None:
        reason = f"solute {series.solute.name}: {solute.note}"
        return SetAside("unresolved", reason, series.positions[0])
    return None


def _describe(
    file: FileReading, series: Series, liquid: Liquid, resolved: SoluteResolution | None
) -> dict[str, Any]:
    solute = resolved.solute if resolved else None
    return {
        **series.citation._asdict(),
        "author_names": "; ".join(series.citation.authors) or None,
        "member": file.member,
        "source_kind": file.kind,
        "checksum": file.checksum,
        "reported_compound": series.compound.name,
        "reported_solute": series.solute.name if series.solute else None,
        "solute_id": solute.solute_id if solute else None,
        "solute_smiles": solute.smiles if solute else None,
        "property": series.property,
        "phase": series.phase,
        "reported_phase": series.reported_phase,
        "origin": series.origin,
        "method": series.method,
        "uncertainty_source": series.uncertainty_source,
        "purity_pct": series.purity_pct,
        "water_ppm": series.water_ppm_in(liquid.molar_mass),
        "reported_unit": series.unit,
        "conversion": _in_words(series.conversion, liquid.molar_mass),
        "needs_volume": series.conversion.times_molar_volume,
        "n_values": len(series.values),
    }


def _in_words(conversion: Conversion, molar_mass: float) -> str:
    text = "reported"
    if conversion.scale != 1:
        text += f" * {conversion.scale:.10g}"
    if conversion.offset:
        text += f" + {conversion.offset:.10g}"
    if conversion.reciprocal:
        text = f"1 / ({text})"
    if conversion.times_molar_mass:
        text += f" * {molar_mass / 1e3:.7g} kg/mol"
    if conversion.times_molar_volume:
        text += " * molar volume"
    return text


def _points(kept: list[Series], table: pd.DataFrame) -> pd.DataFrame:
    def column(name: str) -> np.ndarray[Any, Any]:
        return np.array(list(chain.from_iterable(getattr(s, name) for s in kept)), dtype=float)

    def each(per_series: Any) -> np.ndarray[Any, Any]:
        return np.repeat(np.asarray(per_series, dtype=float), table["n_values"])

    scale, offset, reciprocal, by_mass = (
        each([series.conversion[index] for series in kept]) for index in range(4)
    )
    reported, reported_uncertainty = column("values"), column("uncertainties")
    value, uncertainty = reported * scale + offset, np.abs(reported_uncertainty * scale)
    with np.errstate(all="ignore"):
        uncertainty = np.where(reciprocal, uncertainty / value**2, uncertainty)
        value = np.where(reciprocal, 1 / value, value)
    mass = np.where(by_mass, each(table["molar_mass"]) / 1e3, 1.0)
    return pd.DataFrame(
        {
            "position": pd.Series([p for series in kept for p in series.positions], dtype="str"),
            "temperature_k": without_noise(column("temperatures_k")),
            "pressure_mpa": without_noise(column("pressures_mpa")),
            "reported_value": reported,
            "value": without_noise(value * mass),
            "uncertainty": without_noise(uncertainty * mass),
        }
    )


def without_noise(values: Any) -> np.ndarray[Any, Any]:
    """Round to 12 digits, so that 25 °C and 298.15 K, or g/cm3 and kg/m3, give equal numbers."""
    distinct, inverse = np.unique(np.asarray(values, dtype=float), return_inverse=True)
    return np.array([float(f"{value:.12g}") for value in distinct])[inverse]
