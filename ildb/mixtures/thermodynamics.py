"""What follows from a state and its values: a solvent's activity, and a gas's fugacity."""

import numpy as np

from ildb.arrays import Floats
from ildb.chemistry.solute_properties import critical_constants
from ildb.mixtures.states import GAS_SOLUBILITY, LIQUID, NONE, States
from ildb.mixtures.values import Values
from ildb.models.fugacity import peng_robinson_fugacity


def activities(states: States, values: Values) -> Floats:
    """Of each molecular component in the liquid. One that was reported as such comes first."""
    found = np.full(states.components.shape, np.nan)
    n_ions = states.of_components([item.n_ions for item in states.substances])
    properties = np.array(values.properties)[values.series]
    for name in ("osmotic_coefficient", "activity_coefficient", "activity"):
        own = np.flatnonzero((properties == name) & (values.slot == LIQUID))
        is_osmotic = name == "osmotic_coefficient"
        whose = (
            np.array(values.solvents)[values.series[own]] if is_osmotic else values.component[own]
        )
        points = values.point[own]
        is_its = (states.components[points] == whose[:, None]) & (whose != NONE)[:, None]
        rows, places = np.nonzero(is_its & (n_ions[points] == 0))
        points, value = points[rows], values.value[own[rows]]
        mole = states.mole[points, LIQUID]
        share = mole[np.arange(len(rows)), places]
        if is_osmotic:
            # Fractions count formula units, and the coefficient counts each ion.
            particles = np.where(states.components[points] != NONE, mole, 0)
            particles = (particles * np.maximum(n_ions[points], 1)).sum(axis=1)
            with np.errstate(all="ignore"):
                value = np.exp(-value * (particles - share) / share)
        found[points, places] = value * share if name == "activity_coefficient" else value
    return np.where(np.isfinite(found), found, np.nan)


def fugacities(states: States) -> Floats:
    """In MPa, for the gas over a binary."""
    found = np.full(len(states.kind), np.nan)
    is_wanted = (states.kind == GAS_SOLUBILITY) & (states.components[:, 2] == NONE)
    is_wanted &= (states.pressure > 0) & (states.pressure < 1e4) & (states.temperature > 50)
    for number in np.unique(states.components[is_wanted, 1]):
        if constants := critical_constants(states.substances[number].component_id):
            own = is_wanted & (states.components[:, 1] == number)
            critical_k, critical_pa, acentric = constants
            found[own] = peng_robinson_fugacity(
                states.temperature[own],
                states.pressure[own],
                critical_k,
                critical_pa / 1e6,
                acentric,
            )
    return np.where(np.isfinite(found), found, np.nan)
