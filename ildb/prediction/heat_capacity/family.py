"""Heat capacity from structure: the published correlations, and refits of their forms."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ildb.arrays import Floats
from ildb.chemistry.counts import Counts, count_atoms, count_each
from ildb.chemistry.liquids import liquid_from_structure
from ildb.models import ahmadi, azadfar, farahani, muller_albert, rostami
from ildb.prediction.base import Evidence, Family, Model, Variant
from ildb.prediction.caveats import (
    Caveat,
    no_temperature,
    not_ambient,
    outside_temperatures,
    temperatures,
    with_caveats,
)
from ildb.prediction.heat_capacity import gardas_models
from ildb.prediction.heat_capacity.heat_capacity_fits import fit, refitted

_PROPERTIES = ("heat_capacity",)
_UNITS = "Cp in J/(mol K), T in K, M in g/mol"


class _Inputs(NamedTuple):
    """What the correlations in atom counts share."""

    states: pd.DataFrame
    counts: Counts
    kelvin: Floats

    @classmethod
    def of(cls, states: pd.DataFrame) -> "_Inputs":
        return cls(states, count_each(states["smiles"].tolist()), temperatures(states))

    @property
    def limits(self) -> list[Caveat]:
        return [
            Caveat(~self.counts.is_simple, "the method is for 1:1 salts"),
            Caveat(
                self.counts.other_atoms > 0,
                "it has an element other than C, H, N, O, S, P, B, F, Cl and Br",
            ),
            not_ambient(self.states),
        ]

    def answer(
        self,
        variant: str,
        calculated: Floats,
        basis: str,
        range_k: tuple[float, float] = azadfar.TEMPERATURE_RANGE_K,
        refusals: tuple[Caveat, ...] = (),
        remark: str = "",
    ) -> pd.DataFrame:
        return with_caveats(
            self.states,
            variant,
            calculated,
            basis,
            refusals=[no_temperature(self.kelvin), *refusals],
            limits=[*self.limits, outside_temperatures(self.kelvin, *range_k)],
            remarks=[Caveat(bool(remark), remark)],
        )


def _quiet(
    calculate: Callable[[_Inputs, Evidence], list[pd.DataFrame]],
) -> Callable[[pd.DataFrame, Evidence], pd.DataFrame]:
    """Overflow at an absurd temperature becomes a refusal, so it needs no warning."""

    def run(states: pd.DataFrame, evidence: Evidence) -> pd.DataFrame:
        with np.errstate(all="ignore"):
            return pd.concat(calculate(_Inputs.of(states), evidence))

    return run


def _azadfar(inputs: _Inputs, evidence: Evidence) -> list[pd.DataFrame]:
    def refit(fitted: Any, smiles: str, kelvin: Floats) -> tuple[Floats, Any]:
        constants = azadfar.Constants(*fitted["abcdefg"])
        return azadfar.heat_capacity(count_atoms(smiles), kelvin, constants), fitted["range_k"]

    recovered = azadfar.heat_capacity(inputs.counts, inputs.kelvin)
    return [
        inputs.answer("recovered", recovered, "reconstructed"),
        refitted(inputs.states, evidence, "azadfar", refit, inputs.limits),
    ]


def _ahmadi(inputs: _Inputs, _: Evidence) -> list[pd.DataFrame]:
    value = ahmadi.heat_capacity(inputs.counts, inputs.kelvin)
    return [inputs.answer("printed", value, "published", ahmadi.TEMPERATURE_RANGE_K)]


def _farahani(inputs: _Inputs, _: Evidence) -> list[pd.DataFrame]:
    on_carbon = farahani.heat_capacity(inputs.counts, inputs.kelvin)
    every = farahani.heat_capacity(inputs.counts, inputs.kelvin, every_methyl=True)
    remark = "this reading only serves to reproduce Azadfar's Table 4"
    return [
        inputs.answer("carbon_methyls", on_carbon, "published"),
        inputs.answer("all_methyls", every, "published", remark=remark),
    ]


def _rostami(inputs: _Inputs, _: Evidence) -> list[pd.DataFrame]:
    too_large = Caveat(
        rostami.is_too_large(inputs.counts),
        f"the polynomials diverge past {rostami.MAX_CATION_ATOMS} atoms in the cation "
        f"or {rostami.MAX_ANION_ATOMS} in the anion",
    )
    return [
        inputs.answer(
            variant,
            rostami.heat_capacity(inputs.counts, inputs.kelvin, constants),
            basis,
            refusals=(too_large,),
            remark=remark,
        )
        for variant, constants, basis, remark in (
            ("repaired", rostami.REPAIRED, "reconstructed", ""),
            ("printed", rostami.PRINTED, "published", "the printed signs give large errors"),
        )
    ]


def _muller_albert(states: pd.DataFrame, evidence: Evidence) -> pd.DataFrame:
    def calculate(fitted: Any, smiles: str, kelvin: Floats) -> tuple[Floats, Any]:
        liquid = liquid_from_structure(smiles)
        known = {
            ion.ion_id: muller_albert.Contribution(*fitted[ion.ion_id])
            for ion, _ in liquid.ions
            if ion.ion_id in fitted
        }
        ions = muller_albert.contributions_of(liquid, known)
        range_k = max(ion.t_min_k for ion, _ in ions), min(ion.t_max_k for ion, _ in ions)
        return muller_albert.heat_capacity(ions, kelvin), range_k

    return refitted(states, evidence, "muller_albert", calculate, [not_ambient(states)])


def _domain(range_k: tuple[float, float]) -> str:
    return (
        "1:1 salts of C, H, N, O, S, P, B, F, Cl and Br; "
        f"{range_k[0]:.0f} to {range_k[1]:.0f} K; ambient pressure"
    )


FAMILY = Family(
    models=(
        gardas_models.GROUP,
        Model(
            "muller_albert",
            _PROPERTIES,
            _muller_albert,
            (Variant("refit", "Ion contributions from `ildb fit`"),),
            equation="Cp = Σ n (A + B T + C T²) over the ions of a formula unit",
            units=_UNITS,
            domain="Ions that measured liquids link, at their measured temperatures; "
            "ambient pressure",
            reference=muller_albert.REFERENCE,
        ),
        Model(
            "azadfar",
            _PROPERTIES,
            _quiet(_azadfar),
            (
                Variant("recovered", "Constants recovered from the paper's Table 4"),
                Variant("refit", "Constants from `ildb fit`"),
            ),
            equation="Cp = a T^b + c (T^(b+1) + M) + d C + e (N + S + P) + f O "
            "+ g (−F + Br + Cl + B)",
            units=_UNITS,
            domain=_domain(azadfar.TEMPERATURE_RANGE_K),
            reference=azadfar.REFERENCE,
        ),
        Model(
            "ahmadi",
            _PROPERTIES,
            _quiet(_ahmadi),
            (Variant("printed", "The printed constants"),),
            equation="Cp = a1 T^a2 + a3 ln T + a4 M^a5 + a6 Ca + a7 Cc + a8 N + a9 S + a10 O "
            "+ a11 (F + Br + Cl) + a12 B + a13",
            units=_UNITS,
            domain=_domain(ahmadi.TEMPERATURE_RANGE_K),
            reference=ahmadi.REFERENCE,
        ),
        Model(
            "farahani",
            _PROPERTIES,
            _quiet(_farahani),
            (
                Variant("carbon_methyls", "m counts the cation's methyls on carbon"),
                Variant("all_methyls", "m counts all its methyls, as in Azadfar's Table 4"),
            ),
            equation="Cp = −122.16826 + 0.45794 T + 12.8395 Nc − 56.85424 m + 19.25836 Na "
            "− 11.36109 h",
            units=_UNITS,
            domain=_domain(azadfar.TEMPERATURE_RANGE_K),
            reference=farahani.REFERENCE,
        ),
        Model(
            "rostami",
            _PROPERTIES,
            _quiet(_rostami),
            (
                Variant("repaired", "Two signs changed, as inferred from measurements"),
                Variant("printed", "The printed constants"),
            ),
            equation="Cp = N1; the nodes N7 to N1 are quadratic in T, Nc, Na, m, h and "
            "earlier nodes",
            units=_UNITS,
            domain=_domain(azadfar.TEMPERATURE_RANGE_K)
            + "; up to 45 atoms in the cation and 30 in the anion",
            reference=rostami.REFERENCE,
        ),
        gardas_models.VOLUME,
        gardas_models.DENSITY,
    ),
    fit=fit,
)
