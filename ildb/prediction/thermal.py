"""Calorimetry of every heat-capacity series: polynomials, transitions, enthalpy and entropy."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ildb.arrays import Floats, Indices
from ildb.chemistry.properties import AMBIENT_RANGE_MPA, LIQUID_PHASES, STANDARD_TEMPERATURE_K
from ildb.errors import InputError
from ildb.models.calorimetry import HIGHEST_TEMPERATURE_K, Analysis, analyse
from ildb.models.thermodynamic_functions import thermodynamic_functions
from ildb.models.transitions import Fusion
from ildb.prediction.base import Evidence, Family
from ildb.schemas.tables.calorimetry import FUNCTIONS, POLYNOMIALS, TRANSITIONS

_OVERLAP_K = 5.0
_POOR_FIT_PCT = 3.0
_SAMPLE = ["liquid_id", "paper_id", "method"]
_LABELS = ["liquid", "reference", "doi", "liquid_id", "paper_id"]


@dataclass(frozen=True)
class Settings:
    degree: int | None = None
    ranges: Sequence[tuple[float, float]] = ()
    fusion: Fusion | None = None
    """In place of the paper's own."""
    step_k: float = 5.0
    reference_k: float = STANDARD_TEMPERATURE_K


def calorimetry_tables(
    measurements: pd.DataFrame, settings: Settings | None = None
) -> tuple[dict[str, pd.DataFrame], list[str]]:
    """The three tables for each curve among the rows, and why any curve gave none.

    A curve is one paper's ambient heat capacities of one liquid by one method, through one
    sequence of phases. A glass or a metastable crystal that overlaps the crystal has its own.
    """
    settings = settings or Settings()
    rows: dict[str, list[dict[str, Any]]] = {
        t.name: [] for t in (POLYNOMIALS, TRANSITIONS, FUNCTIONS)
    }
    refusals = []
    points = _points(measurements)
    fusions = _fusions(measurements)
    columns = {name: points[name].to_numpy() for name in (*_LABELS, "phase", "form", "status")}
    t, cp = points["temperature_k"].to_numpy(float), points["value"].to_numpy(float)
    for key, sample in points.groupby(_SAMPLE).indices.items():
        labels = {name: columns[name][sample[0]] for name in _LABELS}
        phase, form, status = (columns[name] for name in ("phase", "form", "status"))
        for name, path, is_stable in _paths(sample, t, phase, form, status):
            used, holes = _sifted(path, t, cp, phase, status)
            try:
                analysis = analyse(
                    t[used],
                    cp[used],
                    phase[used].tolist(),
                    forms=form[used].tolist(),
                    degree=settings.degree,
                    ranges=settings.ranges,
                    fusion=(settings.fusion or fusions.get(key[:2])) if is_stable else None,
                    holes_k=holes,
                )
            except InputError as error:
                refusals.append(f"{labels['liquid']} ({labels['reference']}): {error}")
                continue
            digest = hashlib.sha256("|".join((*key, name)).encode()).hexdigest()
            head = labels | {"curve_id": f"hc-{digest[:12]}"}
            is_suspect = status[used] == "suspect"
            doubted = t[used][is_suspect & (phase[used] != "transition")]
            _add_rows(rows, head, analysis, settings, doubted)
    tables = {
        table.name: pd.DataFrame(rows[table.name], columns=table.names)
        for table in (POLYNOMIALS, TRANSITIONS, FUNCTIONS)
    }
    return tables, refusals


def _points(measurements: pd.DataFrame) -> pd.DataFrame:
    rows = measurements[measurements["property"] == "heat_capacity"]
    rows = rows[
        (rows["status"] != "duplicate")
        & (rows["origin"] != "quoted")
        & ~(rows["pressure_mpa"] > AMBIENT_RANGE_MPA[1])
        & rows["temperature_k"].between(0.01, HIGHEST_TEMPERATURE_K)
        & rows["value"].between(1e-12, 1e12)
    ]
    is_liquid = rows["phase"].isin(LIQUID_PHASES)
    form = rows["phase"] + " " + rows["reported_phase"].fillna("").str.lower()
    rows = rows.assign(
        method=rows["method"].fillna(""),
        phase=rows["phase"].mask(is_liquid, "liquid"),
        form=form.mask(is_liquid, "liquid"),
    )
    return rows.sort_values([*_SAMPLE, "temperature_k", "form", "value"], ignore_index=True)


def _fusions(measurements: pd.DataFrame) -> dict[tuple[str, str], Fusion]:
    """By liquid and paper, where the paper's own melting points and enthalpies agree."""
    rows = measurements[measurements["property"].isin(["melting_temperature", "fusion_enthalpy"])]
    rows = rows[(rows["status"] == "accepted") & (rows["phase"] == "transition")]
    values: dict[tuple[str, str], dict[str, list[float]]] = {}
    for liquid, paper, name, value in rows[
        ["liquid_id", "paper_id", "property", "value"]
    ].to_numpy():
        values.setdefault((liquid, paper), {}).setdefault(name, []).append(value)
    fusions = {}
    for key, found in values.items():
        if len(found) == 2:
            kelvin, heat = found["melting_temperature"], found["fusion_enthalpy"]
            if max(kelvin) - min(kelvin) <= 3 and max(heat) <= 1.1 * min(heat):
                fusions[key] = Fusion(float(np.median(kelvin)), float(np.median(heat)))
    return fusions


def _paths(
    sample: Indices, t: Floats, phase: NDArray[Any], form: NDArray[Any], status: NDArray[Any]
) -> Iterator[tuple[str, Indices, bool]]:
    """Each sequence of phases: its name, its points, and whether it is the stable one."""
    liquid, marked = sample[phase[sample] == "liquid"], sample[phase[sample] == "transition"]
    solid = np.setdiff1d(sample, np.concatenate([liquid, marked]))
    solids = {name: solid[form[solid] == name] for name in set(form[solid])}

    def is_unstable(name: str) -> bool:
        return not name.startswith("crystal") or "metastable" in name

    def overlaps(one: str, other: str) -> bool:
        a, b = t[solids[one]], t[solids[other]]
        return bool(
            min(a[-1], b[-1]) - max(a[0], b[0]) > min(_OVERLAP_K, np.ptp(a), np.ptp(b)) - 1e-9
        )

    chains: list[list[str]] = []
    for name in sorted(solids, key=lambda name: (is_unstable(name), -len(solids[name]), name)):
        # Only points on a transition show that a glass or metastable form led to another.
        may_join = not is_unstable(name) or len(marked) > 0
        if chains and may_join and not any(overlaps(name, other) for other in chains[0]):
            chains[0].append(name)
        else:
            chains.append([name])
    is_liquid_used = False
    for number, chain in enumerate(chains):
        path = np.zeros(0, dtype=np.intp)
        for name in sorted(chain, key=lambda name: t[solids[name][0]]):
            path = np.append(path, solids[name][t[solids[name]] > t[path].max(initial=0)])
        sound = path[status[path] != "rejected"]
        above = liquid[t[liquid] >= t[sound].max(initial=0)]
        is_liquid_used |= len(above) == len(liquid)
        parts = [path, above, marked] if number == 0 else [path, above]
        yield chain[0], np.sort(np.concatenate(parts)), not is_unstable(chain[0])
    if not chains:
        yield "liquid", sample, True
    elif not is_liquid_used:
        yield "liquid", liquid, False


def _sifted(
    path: Indices, t: Floats, cp: Floats, phase: NDArray[Any], status: NDArray[Any]
) -> tuple[Indices, list[float]]:
    """The points to use, and the temperatures of those left out that may have been on a peak."""
    is_liquid = phase[path] == "liquid"
    is_used = status[path] != "rejected"
    is_accepted = status[path] == "accepted"
    if 2 * (is_liquid & is_accepted).sum() > is_liquid.sum():
        is_used &= is_accepted | ~is_liquid
    used, left = path[is_used], path[~is_used]
    if not len(used):
        return used, []
    return used, t[left][cp[left] > 1.2 * np.interp(t[left], t[used], cp[used])].tolist()


def _add_rows(
    rows: Mapping[str, list[dict[str, Any]]],
    head: dict[str, Any],
    analysis: Analysis,
    settings: Settings,
    doubted_k: Floats,
) -> None:
    n_doubted = sum(
        ((doubted_k >= piece.polynomial.t_min_k) & (doubted_k <= piece.polynomial.t_max_k)).sum()
        for piece in analysis.pieces
    )
    is_doubted = 10 * n_doubted > sum(piece.n_points for piece in analysis.pieces)
    is_doubted |= any(
        piece.rms_pct > _POOR_FIT_PCT and piece.polynomial.t_max_k > 50 for piece in analysis.pieces
    )
    head = head | {"status": "suspect" if is_doubted else "accepted"}
    for piece in analysis.pieces:
        fit = piece.polynomial
        padded = (*fit.coefficients, *[0.0] * 6)[:7]
        rows[POLYNOMIALS.name].append(
            head
            | vars(piece)
            | vars(fit)
            | {"degree": len(fit.coefficients) - 1}
            | {f"c{power}": value for power, value in enumerate(padded)}
        )
    for item in analysis.transitions:
        rows[TRANSITIONS.name].append(head | vars(item) | {"entropy_j_mol_k": item.entropy_j_mol_k})
    states = thermodynamic_functions(analysis, settings.step_k, settings.reference_k)
    head = head | {"reference_k": settings.reference_k}
    rows[FUNCTIONS.name].extend(head | state._asdict() for state in states)


def _derive(evidence: Evidence) -> dict[str, pd.DataFrame]:
    tables, _ = calorimetry_tables(evidence.measurements)
    return {name: table for name, table in tables.items() if len(table)}


FAMILY = Family(derive=_derive)
