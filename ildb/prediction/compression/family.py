"""Density above ambient pressure from the FT-EoS, by every route to its inputs."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ildb.arrays import Floats, Mask
from ildb.chemistry.counts import count_atoms
from ildb.chemistry.properties import AMBIENT_PRESSURE_MPA, AMBIENT_RANGE_MPA
from ildb.consensus.authors import author_set
from ildb.models import ft_eos, gardas
from ildb.models.ambient_curves import Sloped, pooled
from ildb.prediction.base import Evidence, Family, Model, Variant, answer
from ildb.prediction.caveats import (
    Caveat,
    no_temperature,
    outside_temperatures,
    pressures,
    temperatures,
    with_caveats,
)
from ildb.prediction.compression.ambient_inputs import (
    AUTHORS_FIT,
    DENSITY,
    HEAT_CAPACITY,
    MEASURED,
    RECOMMENDED,
    SOUND,
    TAIT,
    PaperCurve,
    PaperCurves,
    curves_by_liquid,
)

_VARIANTS = (
    Variant("best_route", "The first route that does not rest on the tested paper's authors"),
    Variant("own_density", "ρ0 from the tested paper, κ0 from papers that share no author with it"),
    Variant("independent", "ρ0 and κ0 from papers that share no author with the tested one"),
    Variant("measured", "κ0 as measured"),
    Variant("speed_of_sound", "κ0 from speed of sound, heat capacity and density"),
    Variant("tait", "κ0 from Tait fits to papers that share no author with the tested one"),
    Variant("gardas", "κ0 from Gardas's density equation, with k ρ0 = 9.8"),
    Variant("own_tait", "κ0 from a Tait fit to the tested paper: a fit, not a prediction"),
    Variant("authors_fit", "κ0 from the tested paper's own fit: a fit, not a prediction"),
)
_NEED_A_RECORD = ("own_density", "independent", "own_tait", "authors_fit")
_GARDAS_MAX_MPA = 100.0
_NO_DENSITY = "no ambient densities at four temperatures"

Choice = Callable[[PaperCurve], bool]


class _Input(NamedTuple):
    """ρ0 or ln κ0 at the tested temperatures; NaN where there is none."""

    at: Sloped
    source: str
    route: str = ""
    basis: str = ""


class _Result(NamedTuple):
    """A variant's result. Each field has an item per state."""

    value: Floats
    is_measured: Mask
    is_guarded: Mask
    route: NDArray[Any]
    basis: NDArray[Any]
    note: NDArray[Any]


def _nothing(size: int, reason: str) -> _Result:
    texts = (np.full(size, text, dtype=object) for text in ("", "published", reason))
    return _Result(np.full(size, np.nan), np.zeros(size, bool), np.zeros(size, bool), *texts)


def _best(results: Sequence[_Result], reason: str) -> _Result:
    """For each state, the first result that needs no extrapolation, else the first there is."""
    stacked = [np.stack(field) for field in zip(*results, strict=True)]
    has_value = ~np.isnan(stacked[0])
    chosen = (has_value.astype(int) + (has_value & stacked[1])).argmax(axis=0)
    best = _Result(*(field[chosen, np.arange(len(chosen))] for field in stacked))
    best.note[np.isnan(best.value)] = reason
    return best


class _Test:
    """The states of one liquid in one paper, or in no paper when predicting."""

    def __init__(
        self,
        sources: PaperCurves,
        state: dict[str, Any],
        kelvin: Floats,
        mpa: Floats,
        comparing: bool,
    ) -> None:
        self.sources, self.kelvin, self.mpa, self.comparing = sources, kelvin, mpa, comparing
        self.paper_id, self.authors = state["paper_id"], author_set(state["authors"])
        self.molar_mass = count_atoms(state["smiles"]).molar_mass

    def is_own(self, source: PaperCurve) -> bool:
        return self.comparing and source.paper_id == self.paper_id

    def is_independent(self, source: PaperCurve) -> bool:
        return not (source.is_copy or self.is_own(source) or source.authors & self.authors)

    def pool(self, kind: str, choice: Choice) -> _Input:
        chosen = [source for source in self.sources.get(kind, []) if choice(source)]
        chosen = [source for source in chosen if source.is_copy] or chosen
        if not chosen:
            origin = ""
        elif chosen[0].paper_id == RECOMMENDED:
            origin = "the recommended correlation"
        elif all(map(self.is_own, chosen)):
            origin = "this paper"
        else:
            other = "independent " * (self.comparing and all(map(self.is_independent, chosen)))
            origin = f"{len(chosen)} {other}paper" + "s" * (len(chosen) > 1)
        is_apart = all(map(self.is_independent, chosen)) or not self.comparing
        at = pooled([source.curve for source in chosen], self.kelvin)
        return _Input(at, origin, basis="" if is_apart else "own_ambient")

    def compressibility(self, route: str, choice: Choice) -> _Input:
        is_apart = self.comparing and choice == self.is_independent
        basis = "other_papers" if is_apart else "in_sample"
        if route == "speed_of_sound":
            return self._acoustic(choice)._replace(route=route, basis=basis)
        kind, how = {
            "measured": (MEASURED, "the values of"),
            "tait": (TAIT, "a Tait fit to"),
            "authors_fit": (AUTHORS_FIT, "the authors' fit in"),
        }[route]
        found = self.pool(kind, choice)
        return _Input(found.at, found.source and f"{how} {found.source}", route, basis)

    def _acoustic(self, choice: Choice) -> _Input:
        parts = [self.pool(kind, choice) for kind in (DENSITY, SOUND, HEAT_CAPACITY)]
        rho, sound, cp = (part.at for part in parts)
        step = np.array([[-1.0], [0.0], [1.0]])
        rho_t, sound_t, cp_t = (at.value + step * at.slope for at in (rho, sound, cp))
        below, centre, above = np.log(
            ft_eos.acoustic_compressibility(
                self.kelvin + step, rho_t, rho.slope, sound_t, cp_t, self.molar_mass
            )
        )
        at = Sloped(
            centre, (above - below) / 2, rho.is_measured & sound.is_measured & cp.is_measured
        )
        is_complete = all(part.source for part in parts)
        return _Input(at, f"the speed of sound of {parts[1].source}" * is_complete)

    def gardas(self) -> _Input:
        ln_kappa = np.log(gardas.compressibility(self.kelvin, AMBIENT_PRESSURE_MPA))
        # Its slope is far too small, so it is left for the guard to replace.
        at = Sloped(ln_kappa, np.full_like(ln_kappa, np.nan), np.ones(len(ln_kappa), dtype=bool))
        return _Input(at, "Gardas's equation, which is the same for all", "gardas", "published")

    def compress(self, rho: _Input, ln_kappa: _Input) -> _Result:
        size = len(self.kelvin)
        if not rho.source:
            return _nothing(size, _NO_DENSITY)
        if not ln_kappa.source:
            return _nothing(size, "no data for this route to the compressibility")
        kappa = np.exp(ln_kappa.at.value)
        low, high = ft_eos.PLAUSIBLE_COMPRESSIBILITY
        is_plausible = (kappa > low) & (kappa < high)
        k, is_guarded = ft_eos.guarded(
            ft_eos.k_rho(self.kelvin, rho.at.value, rho.at.slope, ln_kappa.at.slope)
        )
        note = f"density from {rho.source}, compressibility from {ln_kappa.source}"
        basis = "in_sample" if ln_kappa.basis == "in_sample" else rho.basis or ln_kappa.basis
        return _Result(
            np.where(is_plausible, ft_eos.density(self.mpa, rho.at.value, kappa, k), np.nan),
            rho.at.is_measured & ln_kappa.at.is_measured,
            is_guarded,
            np.full(size, ln_kappa.route, dtype=object),
            np.full(size, basis, dtype=object),
            np.where(is_plausible, note, "the compressibility is implausible").astype(object),
        )

    def variants(self) -> dict[str, _Result]:
        def is_original(source: PaperCurve) -> bool:
            return not source.is_copy

        own, apart = self.pool(DENSITY, self.is_own), self.pool(DENSITY, self.is_independent)
        rho = own if own.source else apart if apart.source else self.pool(DENSITY, is_original)
        kappas = {
            route: self.compressibility(route, self.is_independent)
            for route in ("measured", "speed_of_sound", "tait")
        }
        found = {route: self.compress(rho, kappa) for route, kappa in kappas.items()}
        best, fallback = _best(list(found.values()), ""), self.compress(rho, self.gardas())
        # The liquid's own compressibility, even extrapolated, beats one that is the same for all.
        fields = zip(fallback, best, strict=True)
        found["best_route"] = _Result(*(np.where(np.isnan(best.value), *pair) for pair in fields))
        found["gardas"] = fallback
        if not self.comparing:
            reason = "this variant is for comparing with a paper's records"
            return found | dict.fromkeys(_NEED_A_RECORD, _nothing(len(self.kelvin), reason))
        for variant, density in (("own_density", own), ("independent", apart)):
            reason = "no independent compressibility" if density.source else _NO_DENSITY
            found[variant] = _best([self.compress(density, k) for k in kappas.values()], reason)
        # The authors' own values may be outputs of a fit, or inputs to their densities.
        for route in ("measured", "speed_of_sound"):
            if not kappas[route].source:
                found[route] = self.compress(rho, self.compressibility(route, is_original))
        for variant, route in (("own_tait", "tait"), ("authors_fit", "authors_fit")):
            found[variant] = self.compress(rho, self.compressibility(route, self.is_own))
        return found


@np.errstate(all="ignore")
def _calculate(states: pd.DataFrame, evidence: Evidence) -> pd.DataFrame:
    is_compressed = pressures(states) > AMBIENT_RANGE_MPA[1]
    answers = [
        answer(
            states[~is_compressed],
            variant.name,
            np.nan,
            "published",
            in_domain=False,
            note="it applies above ambient pressure",
        )
        # One reason serves a record; in `predict` any variant may be asked for.
        for variant in (_VARIANTS[:1] if evidence.comparing else _VARIANTS)
    ]
    if is_compressed.any():
        answers += _compressed(states[is_compressed], evidence)
    return pd.concat(answers)


def _compressed(states: pd.DataFrame, evidence: Evidence) -> list[pd.DataFrame]:
    kelvin, mpa = temperatures(states), pressures(states)
    sources = curves_by_liquid(evidence, set(states["liquid_id"].unique()))
    results = {variant.name: _nothing(len(states), "") for variant in _VARIANTS}
    keys = states[["liquid_id", "paper_id"]].astype("str").fillna("")
    labels = {name: states[name].array for name in ("paper_id", "authors", "smiles")}
    for (liquid_id, _), rows in keys.groupby(list(keys)).indices.items():
        state = {name: column[rows[0]] for name, column in labels.items()}
        test = _Test(sources[liquid_id], state, kelvin[rows], mpa[rows], evidence.comparing)
        for variant, result in test.variants().items():
            for whole, part in zip(results[variant], result, strict=True):
                whole[rows] = part
    limits = [
        outside_temperatures(kelvin, *ft_eos.TEMPERATURE_RANGE_K),
        Caveat(mpa > ft_eos.MAX_PRESSURE_MPA, f"above {ft_eos.MAX_PRESSURE_MPA:g} MPa"),
    ]
    return [
        with_caveats(
            states,
            variant,
            result.value,
            result.basis,
            refusals=[no_temperature(kelvin), Caveat(np.isnan(result.value), result.note)],
            limits=[*limits, Caveat(~result.is_measured, "the ambient data are extrapolated")],
            remarks=[
                Caveat(True, result.note),
                Caveat(result.is_guarded, f"k ρ0 is set to the typical {ft_eos.TYPICAL_K_RHO}"),
                Caveat(
                    (result.route == "gardas") & (mpa > _GARDAS_MAX_MPA),
                    f"this route is 1 to 2 % off above {_GARDAS_MAX_MPA:g} MPa",
                ),
            ],
            subsets="route:" + result.route + np.where(mpa > 1, " above_1_mpa", ""),
        )
        for variant, result in results.items()
    ]


FAMILY = Family(
    models=(
        Model(
            "ft_eos",
            ("density",),
            _calculate,
            _VARIANTS,
            equation="ρ = ρ0 + ln[1 + k ρ0 κ0 (P − P0)] / k; "
            "k = −1/ρ0 − (1/T + d ln κ0/dT) / (dρ0/dT)",
            units="ρ in kg/m³, κ0 in 1/Pa, P in Pa, T in K",
            domain="Liquids with ambient densities at four temperatures, within 5 K of the ambient "
            "data; 219 to 473 K; above ambient pressure and up to 300 MPa",
            reference=ft_eos.REFERENCE,
            inputs=(DENSITY,),
        ),
    )
)
