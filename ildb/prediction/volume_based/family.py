"""Estimates at 298.15 K from a liquid's density and surface tension, or from its formula."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from ildb.arrays import Floats, Mask
from ildb.chemistry.counts import count_each
from ildb.consensus.authors import share_an_author
from ildb.models import glasser, homologue, interstice, kabo, verevkin
from ildb.prediction.base import Evidence, Family, Model, Variant
from ildb.prediction.caveats import Caveat, not_ambient, not_standard_temperature, with_caveats
from ildb.prediction.volume_based import homologue_model
from ildb.prediction.volume_based.standard_state import Standard, at_standard_state

_NOT_SIMPLE = "the method is for 1:1 salts"
_ANY_SALT = ("molecular_volume", "parachor")
_LARGE_M3 = 0.7e-27
_DOMAIN = "1:1 salts; 298.15 K; ambient pressure"


def estimates(molar_mass: Floats, density: Floats, surface_tension: Floats) -> dict[str, Floats]:
    """Every estimate by property, in SI, from M in g/mol, ρ in kg/m³ and σ in N/m at 298.15 K."""
    volume = glasser.molar_volume(molar_mass, density)
    molecular_volume = glasser.molecular_volume(molar_mass, density)
    return {
        "molecular_volume": molecular_volume,
        "standard_entropy": glasser.standard_entropy(molecular_volume),
        "lattice_energy": glasser.lattice_energy(volume),
        "parachor": homologue.parachor(volume, surface_tension),
        "vaporization_enthalpy": kabo.vaporization_enthalpy(volume, surface_tension),
        "interstice_volume": interstice.volume(surface_tension),
        "interstice_fraction": interstice.fraction(volume, surface_tension),
        "thermal_expansion": interstice.thermal_expansion(volume, surface_tension),
    }


class _Estimated(NamedTuple):
    density: Standard
    tension: Standard
    is_simple: Mask
    values: dict[str, Floats]

    @classmethod
    def of(cls, rows: pd.DataFrame, recommended: pd.DataFrame) -> "_Estimated":
        ids: Sequence[str] = rows["liquid_id"].tolist()
        density = at_standard_state(recommended, ids, "density")
        tension = at_standard_state(recommended, ids, "surface_tension")
        counts = count_each(rows["smiles"].tolist())
        values = estimates(counts.molar_mass, density.value, tension.value)
        return cls(density, tension, counts.is_simple, values)


def _from_inputs(states: pd.DataFrame, evidence: Evidence, uses_tension: bool) -> pd.DataFrame:
    found = _Estimated.of(states, evidence.recommended)
    names = states["property"].to_numpy()
    value = np.select([names == name for name in found.values], list(found.values.values()), np.nan)
    inputs = (
        ("density", found.density, names != "interstice_volume"),
        ("surface tension", found.tension, np.full(len(names), uses_tension)),
    )
    shared = np.zeros(len(states), dtype=bool)
    for _, known, is_used in inputs:
        shared |= is_used & share_an_author(known.authors, states["authors"])
    return with_caveats(
        states,
        "printed",
        value,
        np.where(shared, "in_sample", "published"),
        refusals=[
            Caveat(is_used & np.isnan(known.value), f"no {name} was measured near 298.15 K")
            for name, known, is_used in inputs
        ],
        limits=[
            not_standard_temperature(states),
            not_ambient(states),
            Caveat(~found.is_simple & ~np.isin(names, _ANY_SALT), _NOT_SIMPLE),
            *(
                Caveat(is_used & known.is_extrapolated, f"its {name} is extrapolated to 298.15 K")
                for name, known, is_used in inputs
            ),
        ],
        remarks=[
            Caveat(
                (names == "thermal_expansion") & (found.values["molecular_volume"] > _LARGE_M3),
                "warning: for ions this large the model gives about half the measured value",
            )
        ],
    )


def _by_verevkin(smiles: list[str]) -> tuple[Floats, Mask]:
    """The enthalpy, and whether Tan et al. settle the ring term."""
    rings, is_settled = np.array([verevkin.ring_term(text) for text in smiles]).reshape(-1, 2).T
    return verevkin.vaporization_enthalpy(count_each(smiles), rings), is_settled > 0


def _verevkin(states: pd.DataFrame, _: Evidence) -> pd.DataFrame:
    smiles = states["smiles"].tolist()
    value, is_settled = _by_verevkin(smiles)
    return with_caveats(
        states,
        "printed",
        value,
        "published",
        refusals=[
            Caveat(np.isnan(value), "it has an element other than C, H, N, O, B, F, P and S")
        ],
        limits=[
            not_standard_temperature(states),
            not_ambient(states),
            Caveat(~count_each(smiles).is_simple, _NOT_SIMPLE),
            Caveat(~is_settled, "the ring term of this kind of cation is a guess"),
        ],
    )


def _derive(evidence: Evidence) -> dict[str, pd.DataFrame]:
    recommended = evidence.recommended
    rows = recommended[recommended["property"] == "density"].drop_duplicates("liquid_id")
    found = _Estimated.of(rows, recommended)
    by_formula, is_settled = _by_verevkin(rows["smiles"].tolist())
    values = found.values | {
        "verevkin_vaporization_enthalpy": np.where(
            is_settled & (by_formula > 0), by_formula, np.nan
        )
    }
    values["kabo_vaporization_enthalpy"] = values.pop("vaporization_enthalpy")
    table = rows[["liquid_id", "liquid"]].assign(
        density=found.density.value,
        surface_tension=found.tension.value,
        **{
            name: np.where(found.is_simple | (name in _ANY_SALT), value, np.nan)
            for name, value in values.items()
        },
        density_extrapolated=found.density.is_extrapolated,
        surface_tension_extrapolated=found.tension.is_extrapolated,
    )
    return {"volume_estimates": table[table["density"].notna()].reset_index(drop=True)}


_PRINTED = (Variant("printed", "The printed constants"),)
_FROM_DENSITY = partial(_from_inputs, uses_tension=False)
_FROM_BOTH = partial(_from_inputs, uses_tension=True)

FAMILY = Family(
    models=(
        Model(
            "glasser",
            ("molecular_volume", "standard_entropy", "lattice_energy"),
            _FROM_DENSITY,
            _PRINTED,
            inputs=("density",),
            equation="Vm = M / (NA ρ); S = 1246.5 Vm + 29.5; U = 1981.2 (ρ/M)^(1/3) + 103.8",
            units="Vm in nm³, S in J/(mol K), U in kJ/mol, ρ/M in mol/cm³",
            domain=_DOMAIN,
            reference=f"Glasser, as restated by {glasser.TAN}",
        ),
        Model(
            "parachor",
            ("parachor",),
            _FROM_BOTH,
            _PRINTED,
            inputs=("density", "surface_tension"),
            equation="P = M σ^(1/4) / ρ",
            units="SI",
            domain="298.15 K; ambient pressure",
            reference=glasser.TAN,
        ),
        # Before Kabo's, whose values need not rise with the chain as measured ones do.
        Model(
            "verevkin",
            ("vaporization_enthalpy",),
            _verevkin,
            _PRINTED,
            equation="ΔvapH = 2.5 C + 26.3 N + 23.6 O + 23.0 B + 13.7 F + 4.1 P − 8.2 S − 63.1 CF3 "
            "+ 27.1 ring",
            units="ΔvapH in kJ/mol",
            domain=f"Imidazolium, pyridinium and acyclic quaternary ammonium; {_DOMAIN}",
            reference=f"Verevkin, as restated by {glasser.TAN}",
        ),
        Model(
            "kabo",
            ("vaporization_enthalpy",),
            _FROM_BOTH,
            _PRINTED,
            inputs=("density", "surface_tension"),
            equation="ΔvapH = 0.01121 σ V^(2/3) NA^(1/3) + 2.4",
            units="ΔvapH in kJ/mol, σ in N/m, V in m³/mol",
            domain=_DOMAIN,
            reference=f"Kabo, as restated by {glasser.TAN}",
        ),
        Model(
            "interstice",
            ("interstice_volume", "interstice_fraction", "thermal_expansion"),
            _FROM_BOTH,
            _PRINTED,
            inputs=("density", "surface_tension"),
            equation="v = 0.6791 (kB T / σ)^(3/2); fraction = 2 NA v / V; α = 3 NA v / (V T)",
            units="SI",
            domain=_DOMAIN,
            reference=glasser.TAN,
        ),
        homologue_model.MODEL,
    ),
    derive=_derive,
)
