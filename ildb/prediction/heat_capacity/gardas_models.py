"""The three models of Gardas and Coutinho, with their domains and warnings."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ildb.arrays import Floats
from ildb.chemistry.counts import count_each
from ildb.errors import InputError
from ildb.models import gardas
from ildb.prediction.base import Evidence, Model, Variant
from ildb.prediction.caveats import (
    Caveat,
    no_temperature,
    not_ambient,
    not_standard_temperature,
    outside_temperatures,
    pressures,
    temperatures,
    with_caveats,
)
from ildb.prediction.heat_capacity.heat_capacity_fits import refitted

_DENSITY_RANGE_K = (273.15, 393.15)
_DENSITY_MAX_MPA = 100.0
_COVERED = (
    "Alkyl imidazolium, pyridinium (also with dimethylamino) and pyrrolidinium salts of PF6, BF4, "
    "Tf2N, Br, EtSO4 and CF3SO3"
)


class _Counted(NamedTuple):
    groups: Floats
    refusal: Caveat
    stretch: Caveat


def _count(states: pd.DataFrame) -> _Counted:
    places, structures = pd.factorize(states["smiles"])
    counts, refusals, stretches = zip(*map(gardas.count_groups, structures), strict=True)
    texts = (np.array(column, dtype=object)[places] for column in (refusals, stretches))
    return _Counted(np.array(counts)[places], *(Caveat(text != "", text) for text in texts))


def _seen(states: pd.DataFrame, sources: frozenset[str]) -> Any:
    is_source = states["doi"].astype("str").str.lower().isin(sources).to_numpy()
    return pd.arrays.BooleanArray(is_source, mask=~is_source)


def _refit(fitted: Any, smiles: str, kelvin: Floats) -> tuple[Floats, Any]:
    groups = gardas.count_groups(smiles)
    if groups.refusal:
        raise InputError(groups.refusal)
    if any(abs(np.dot(row, groups.counts)) > 1e-4 for row in fitted["undetermined"]):
        raise InputError("the liquids in the fit do not determine one of its groups")
    return gardas.heat_capacity(groups.counts, kelvin, np.array(fitted["abd"])), fitted["range_k"]


@np.errstate(all="ignore")
def _group(states: pd.DataFrame, evidence: Evidence) -> pd.DataFrame:
    groups, refusal, stretch = _count(states)
    kelvin = temperatures(states)
    limits = [stretch, not_ambient(states)]
    has_methyl = groups[:, gardas.CH3] > 0
    as_methylene = groups.copy()
    as_methylene[:, gardas.CH2] += groups[:, gardas.CH3]
    as_methylene[:, gardas.CH3] = 0
    methyl = Caveat(
        has_methyl,
        "warning: Gardas's CH3 group is unphysical, and typically makes the value 10 to 28 % too "
        "low; see the variant methyl_as_ch2",
    )
    misprint = Caveat(
        groups[:, gardas.PYRROLIDINIUM] > 0, "warning: the printed d of pyrrolidinium is a misprint"
    )
    readings: tuple[tuple[str, Floats, Floats, str, list[Caveat]], ...] = (
        ("corrected", groups, gardas.CORRECTED, "published", [methyl]),
        ("printed", groups, gardas.PRINTED, "published", [methyl, misprint]),
        ("methyl_as_ch2", as_methylene, gardas.CORRECTED, "reconstructed", []),
    )
    seen = _seen(states, gardas.HEAT_CAPACITY_SOURCES)
    subsets = np.where(has_methyl, "ring_alkyl", np.array(None))
    answers = [
        with_caveats(
            states,
            variant,
            gardas.heat_capacity(counts, kelvin, constants),
            basis,
            refusals=[refusal, no_temperature(kelvin)],
            limits=[*limits, outside_temperatures(kelvin, *gardas.TEMPERATURE_RANGE_K)],
            remarks=remarks,
            seen_in_fit=seen,
            subsets=subsets,
        )
        for variant, counts, constants, basis, remarks in readings
    ]
    refit = refitted(states, evidence, "gardas_group", _refit, limits, subsets=subsets)
    return pd.concat([*answers, refit])


def _volume(states: pd.DataFrame, _: Evidence) -> pd.DataFrame:
    groups, refusal, stretch = _count(states)
    return with_caveats(
        states,
        "printed",
        gardas.heat_capacity_from_volume(gardas.volume(groups)),
        "published",
        refusals=[refusal],
        limits=[stretch, not_standard_temperature(states), not_ambient(states)],
        seen_in_fit=_seen(states, gardas.HEAT_CAPACITY_SOURCES),
    )


@np.errstate(all="ignore")
def _density(states: pd.DataFrame, _: Evidence) -> pd.DataFrame:
    groups, refusal, stretch = _count(states)
    kelvin, mpa = temperatures(states), pressures(states)
    molar_mass = count_each(states["smiles"].tolist()).molar_mass
    return with_caveats(
        states,
        "printed",
        gardas.density(molar_mass, gardas.volume(groups), kelvin, mpa),
        "published",
        refusals=[refusal, no_temperature(kelvin)],
        limits=[
            stretch,
            outside_temperatures(kelvin, *_DENSITY_RANGE_K),
            Caveat((mpa < 0) | (mpa > _DENSITY_MAX_MPA), f"outside 0 to {_DENSITY_MAX_MPA:g} MPa"),
        ],
        seen_in_fit=_seen(states, gardas.DENSITY_SOURCES),
    )


_PRINTED = Variant("printed", "The printed constants")

GROUP = Model(
    "gardas_group",
    ("heat_capacity",),
    _group,
    (
        Variant("corrected", "The printed constants, with 1.280 for the d of pyrrolidinium"),
        _PRINTED,
        Variant("methyl_as_ch2", "As corrected, with CH2 in place of the unphysical CH3"),
        Variant("refit", "Constants from `ildb fit`"),
    ),
    equation="Cp = R [A + B (T/100) + D (T/100)²]; A, B and D are sums over groups",
    units="Cp in J/(mol K), T in K",
    domain=f"{_COVERED}; 196 to 663 K; ambient pressure",
    reference=gardas.REFERENCE,
)
VOLUME = Model(
    "gardas_volume",
    ("heat_capacity",),
    _volume,
    (_PRINTED,),
    equation="Cp = 1.1738 V; V is a sum over groups",
    units="Cp in J/(mol K), V in Å³ per ion pair",
    domain=f"{_COVERED}; 298.15 K; ambient pressure",
    reference=gardas.REFERENCE,
)
DENSITY = Model(
    "gardas_density",
    ("density",),
    _density,
    (_PRINTED,),
    equation="ρ = M / [NA V (0.8005 + 6.652e-4 T − 5.919e-4 P)]; V is a sum over groups",
    units="ρ in kg/m³, M in kg/mol, V in m³ per ion pair, T in K, P in MPa",
    domain=f"{_COVERED}; 273 to 393 K; up to 100 MPa",
    reference=gardas.REFERENCE,
)
