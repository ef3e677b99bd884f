"""The model `homologue`: choosing the liquid from which to extend a series."""

from collections.abc import Iterable
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from ildb.chemistry.counts import homologue_of
from ildb.chemistry.liquids import Liquid, liquid_from_structure
from ildb.consensus.authors import share_an_author
from ildb.models import glasser, homologue
from ildb.prediction.base import Evidence, Model, Variant
from ildb.prediction.caveats import Caveat, not_ambient, not_standard_temperature, with_caveats
from ildb.prediction.volume_based.standard_state import at_standard_state

_MAX_CARBONS = 6
_CONFLICT = {"density": 0.03, "surface_tension": 0.15}
"""A larger gap between two homologues' estimates points to a wrong measurement."""
Series = tuple[str, str]
"""The cation cut down to a methyl, and the anion's id."""


class _Member(NamedTuple):
    liquid: Liquid
    series: Series
    carbons: int


class _Anchor(NamedTuple):
    member: _Member
    density: float
    surface_tension: float
    authors: str = ""


class _Estimate(NamedTuple):
    value: float = np.nan
    note: str = ""
    is_covered: bool = False
    is_anchor: bool = False
    authors: str = ""


@lru_cache(maxsize=65536)
def _member(smiles: str) -> _Member | None:
    liquid = liquid_from_structure(smiles)
    place = homologue_of(liquid.cation) if liquid.is_simple else None
    return place and _Member(liquid, (place.series, liquid.anion.ion_id), place.carbons)


def _by_series(
    known: Iterable[tuple[str, float, float, str]],
) -> dict[Series, list[_Anchor]]:
    anchors: dict[Series, list[_Anchor]] = {}
    for smiles, density, tension, authors in known:
        if member := _member(smiles):
            anchor = _Anchor(member, density, tension, authors)
            anchors.setdefault(member.series, []).append(anchor)
    return anchors


@cache
def _printed_anchors() -> dict[Series, list[_Anchor]]:
    return _by_series((smiles, *values, "") for smiles, values in homologue.ANCHORS.items())


def _letters(smiles: str) -> str:
    """What homologues' SMILES have in common. It saves reading every structure to find them."""
    return "".join(sorted(filter(str.isalpha, smiles.replace("C", ""))))


def _measured_anchors(recommended: pd.DataFrame, asked: set[str]) -> dict[Series, list[_Anchor]]:
    wanted = {_letters(liquid_from_structure(smiles).smiles) for smiles in asked}
    rows = recommended[recommended["property"] == "density"].drop_duplicates("liquid_id")
    rows = rows.loc[[_letters(smiles) in wanted for smiles in rows["smiles"].tolist()]]
    ids = rows["liquid_id"].tolist()
    density = at_standard_state(recommended, ids, "density")
    tension = at_standard_state(recommended, ids, "surface_tension")
    rho, sigma = (np.where(x.is_extrapolated, np.nan, x.value) for x in (density, tension))
    known = zip(rows["smiles"], rho, sigma, density.authors + ";" + tension.authors, strict=True)
    return _by_series(item for item in known if item[1] > 0)


def _is_covered(member: _Member) -> bool:
    is_methylimidazolium = member.series[0] == next(iter(_printed_anchors()))[0]
    return is_methylimidazolium and member.carbons <= _MAX_CARBONS


def _estimate(
    smiles: str, name: str, anchors: dict[Series, list[_Anchor]], itself: bool
) -> _Estimate:
    member = _member(smiles)
    if member is None:
        return _Estimate(note="it is not a 1:1 salt with an alkyl chain on its cation")
    usable = [
        anchor
        for anchor in anchors.get(member.series, [])
        if (itself or anchor.member.carbons != member.carbons)
        and (name == "density" or anchor.surface_tension > 0)
    ]
    if not usable:
        return _Estimate(note="no homologue has the inputs at 298.15 K")
    usable.sort(key=lambda a: (abs(a.member.carbons - member.carbons), a.member.carbons))
    value, *second = (_extended(anchor, member)[name] for anchor in usable[:2])
    known = usable[0].member
    note = f"from the homologue whose chain is C{known.carbons}"
    if second and abs(gap := second[0] / value - 1) > _CONFLICT[name]:
        note += f"; warning: the next nearest gives {100 * gap:+.0f} %"
    is_covered = _is_covered(member) and _is_covered(known)
    return _Estimate(value, note, is_covered, known.carbons == member.carbons, usable[0].authors)


def _extended(anchor: _Anchor, member: _Member) -> dict[str, float]:
    density, tension = homologue.extend(
        anchor.member.liquid.molar_mass,
        anchor.density,
        anchor.surface_tension,
        member.carbons - anchor.member.carbons,
        homologue.methylene_volume(member.liquid.anion),
    )
    return {"density": float(density), "surface_tension": float(tension)}


def _calculate(states: pd.DataFrame, evidence: Evidence) -> pd.DataFrame:
    places, keys = pd.MultiIndex.from_frame(states[["smiles", "property"]]).factorize()
    state_limits = [not_standard_temperature(states), not_ambient(states)]
    is_standard = ~(state_limits[0].applies | state_limits[1].applies)
    answers = []
    for variant, anchors in (
        ("printed", _printed_anchors()),
        ("nearest", _measured_anchors(evidence.recommended, {smiles for smiles, _ in keys})),
    ):
        estimates = [
            _estimate(smiles, name, anchors, variant == "printed") for smiles, name in keys
        ]
        value, note, is_covered, is_anchor, authors = (
            np.array(field, dtype=object if isinstance(field[0], str) else None)[places]
            for field in zip(*estimates, strict=True)
        )
        if variant == "printed":
            basis = np.where(is_anchor, "in_sample", "published")
        else:
            shared = share_an_author(authors, states["authors"])
            basis = np.where(shared | (not evidence.comparing), "out_of_fold", "other_papers")
        series = Caveat(~is_covered, f"the increments are for [Cnmim] with n up to {_MAX_CARBONS}")
        answers.append(
            with_caveats(
                states,
                variant,
                value,
                basis,
                refusals=[Caveat(np.isnan(value), note)],
                limits=[*state_limits, series],
                remarks=[Caveat(True, note)],
                subsets=np.where(is_standard, "at_298_k", np.array(None)),
            )
        )
    return pd.concat(answers)


MODEL = Model(
    "homologue",
    ("density", "surface_tension"),
    _calculate,
    (
        Variant("printed", "From Tan et al.'s own values for its three series"),
        Variant("nearest", "From the nearest other homologue with recommended values"),
    ),
    equation="Each CH2 adds 0.0275 (with NTf2, 0.0282) to Vm and 31.1 to the parachor P; "
    "ρ = M / (NA Vm); σ = (P ρ / M)⁴",
    units="Vm in nm³, P in (mN/m)^(1/4) cm³/mol",
    domain="[Cnmim] salts with n from 1 to 6; 298.15 K; ambient pressure",
    reference=glasser.TAN,
    across_liquids=True,
)
