"""Tables of H(T) - H(298.15) and S(T) - S(298.15) along an analysed heat-capacity curve.

Tan et al. (2011), Thermodynamic Properties of Ionic Liquids, InTech, section 3, eqs 8 to 11.
"""

import math
from typing import NamedTuple

import numpy as np

from ildb.arrays import Floats
from ildb.chemistry.properties import STANDARD_TEMPERATURE_K
from ildb.errors import InputError
from ildb.models.calorimetry import REACH_K, Analysis
from ildb.models.reduced_polynomial import ReducedPolynomial
from ildb.models.transitions import Trace

SMALLEST_STEP_K = 0.01


class State(NamedTuple):
    temperature_k: float
    phase: str | None
    heat_capacity: float
    """J/(mol K)."""
    enthalpy_j_mol: float | None
    """H(T) - H(reference)."""
    entropy_j_mol_k: float | None
    note: str | None


class _Leg(NamedTuple):
    curve: ReducedPolynomial | Trace
    phase: str | None
    start: Floats
    """H and S at its cold end, from the cold end of the whole curve."""
    n_gaps: int
    n_fusions: int
    """Like `n_gaps`, how many were crossed on the way there."""

    def totals(self, temperature_k: Floats | float) -> Floats:
        gains = [self.curve.enthalpy(temperature_k), self.curve.entropy(temperature_k)]
        return np.asarray(self.start + np.transpose(gains))


def thermodynamic_functions(
    analysis: Analysis, step_k: float = 5.0, reference_k: float = STANDARD_TEMPERATURE_K
) -> list[State]:
    """Cp, H(T) - H(reference) and S(T) - S(reference) at each multiple of `step_k`.

    H and S are the integrals of Cp dT and Cp / T dT: of the polynomials within a phase, and of the
    measured points across a transition. They are None, with a note, beyond a transition of
    unknown heat, or if the reference is over 5 K from the data. Nothing else is extrapolated.
    """
    if not SMALLEST_STEP_K <= step_k < math.inf or not 0 < reference_k < math.inf:
        raise InputError(
            f"the step must be {SMALLEST_STEP_K} K or more, and the reference above 0 K"
        )
    legs = _legs(analysis)
    nearest = [min(max(reference_k, leg.curve.t_min_k), leg.curve.t_max_k) for leg in legs]
    edge, home = min(zip(nearest, legs, strict=True), key=lambda pair: abs(pair[0] - reference_k))
    refusal = _why_unreachable(analysis, edge, reference_k)
    beyond = np.array([reference_k - edge, math.log(reference_k / edge)])
    zero = home.totals(edge) + home.curve.heat_capacity(edge) * beyond
    held = f"Cp is held constant from {edge:g} to {reference_k:g} K" * (edge != reference_k)
    states: dict[float, State] = {}
    for leg in legs:
        low, high = leg.curve.t_min_k, leg.curve.t_max_k
        multiples = np.arange(math.floor(low / step_k), high // step_k + 2)
        grid = np.unique(np.append((multiples * step_k).round(9), reference_k))
        grid = grid[(grid >= low) & (grid <= high)]
        values: list[list[float | None]] = [[None, None]] * len(grid)
        note = refusal
        if not refusal and leg.n_gaps != home.n_gaps:
            note = f"a transition of unknown heat lies between here and {reference_k:g} K"
        elif not refusal:
            values = ((leg.totals(grid) - zero).round(6) + 0.0).tolist()
            melted = "includes a given enthalpy of fusion" * (leg.n_fusions != home.n_fusions)
            note = "; ".join(filter(None, (held, melted))) or None
        heat_capacities = leg.curve.heat_capacity(grid).tolist()
        for t, cp, (enthalpy, entropy) in zip(grid.tolist(), heat_capacities, values, strict=True):
            states.setdefault(t, State(t, leg.phase, cp, enthalpy, entropy, note))
    return list(states.values())


def _legs(analysis: Analysis) -> list[_Leg]:
    after = {item.t_start_k: item for item in analysis.transitions}
    legs, total, n_gaps, n_fusions = [], np.zeros(2), 0, 0
    for piece in analysis.pieces:
        legs.append(_Leg(piece.polynomial, piece.phase, total, n_gaps, n_fusions))
        total = legs[-1].totals(piece.polynomial.t_max_k)
        if crossed := after.get(piece.polynomial.t_max_k):
            if crossed.trace:
                legs.append(_Leg(crossed.trace, "transition", total, n_gaps, n_fusions))
            gains = (crossed.total_enthalpy_j_mol, crossed.total_entropy_j_mol_k)
            total = total + np.array([gain or 0.0 for gain in gains])
            n_gaps += crossed.total_enthalpy_j_mol is None
            n_fusions += crossed.kind == "fusion"
    return legs


def _why_unreachable(analysis: Analysis, edge_k: float, reference_k: float) -> str | None:
    for item in analysis.transitions:
        if item.t_start_k < reference_k < item.t_end_k and not item.trace:
            melting_k = item.temperature_k if item.kind == "fusion" else None
            is_molten = melting_k is not None and melting_k < reference_k < edge_k
            if not is_molten or edge_k - reference_k > REACH_K:
                return f"{reference_k:g} K is inside a transition or a gap in the data"
    is_far = abs(edge_k - reference_k) > REACH_K + 0.2
    return f"{reference_k:g} K is outside the data" if is_far else None
