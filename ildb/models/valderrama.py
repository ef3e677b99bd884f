"""Pseudo-critical constants by the modified Lydersen-Joback-Reid method.

Valderrama and Robles, Ind. Eng. Chem. Res. 46 (2007) 1338; the groups
are those of Valderrama and Rojas, ibid. 48 (2009) 6890. A salt decomposes long before these
states, so they only fill a simulator's required fields. Never take a vapour pressure from them.
"""

import math
from typing import NamedTuple

import numpy as np

from ildb.chemistry.liquids import Liquid
from ildb.chemistry.molecules import pattern

# Increments to Tb, Tc, pc and Vc. A group takes the atoms of its match that no earlier one has.
_GROUPS = {
    "[SX4](=O)=O": (147.24, -0.0563, -0.0606, 112.19),
    "C#N": (125.66, 0.0506, 0.3697, 89.32),
    "[N+](=O)[O-]": (152.54, 0.0448, 0.4529, 123.62),
    "C(=O)[OH]": (169.06, 0.0853, 0.4537, 88.60),
    # The boiling point of a formate has no increment of its own, and takes an ester's.
    "[CH](=O)O": (81.10, 0.0360, 0.4752, 97.77),
    "C(=O)O": (81.10, 0.0377, 0.4139, 84.76),
    "[CH]=O": (72.24, 0.0294, 0.3128, 77.46),
    "[#6;R]=O": (94.97, 0.0343, 0.2751, 59.32),
    "C=O": (94.97, 0.0247, 0.2341, 69.76),
    "[CX4H2;R]": (27.15, 0.0116, 0.1982, 51.64),
    "[CX4H1;R]": (21.78, 0.0081, 0.1773, 30.56),
    "[CX4;R]": (21.32, -0.0180, 0.0139, 17.62),
    "[#6H1;R]": (26.73, 0.0114, 0.1693, 42.55),
    "[#6;R]": (31.01, 0.0051, 0.0955, 31.28),
    "[CH3]": (23.58, 0.0275, 0.3031, 66.81),
    "[CX4H2]": (22.88, 0.0159, 0.2165, 57.11),
    "[CX4H1]": (21.74, 0.0002, 0.1140, 45.70),
    "[CX4,CX3-]": (18.25, -0.0206, 0.0539, 21.78),
    "[CX3H2]": (18.18, 0.0170, 0.2493, 60.37),
    "[CX3H1]": (24.96, 0.0182, 0.1866, 49.92),
    "[CX3]": (24.14, -0.0003, 0.0832, 34.90),
    "[C;$(C#C)]": (0.0, 0.0078, 0.1429, 43.97),
    "[CX2]": (26.15, -0.0029, 0.0934, 33.85),
    "[OH;$(Oc)]": (76.34, 0.0291, 0.0493, -17.44),
    "[OH]": (92.88, 0.0723, 0.1343, 30.40),
    "[#8;R]": (31.22, 0.0138, 0.1371, 17.41),
    "[O;$(O=*)]": (-10.50, 0.0273, 0.2042, 44.03),
    "O": (22.42, 0.0051, 0.1300, 15.61),
    "[n+,nX2,$([N;R]=*)]": (57.55, -0.0011, 0.0559, 42.15),
    "[#7;R;!H0]": (52.82, 0.0244, 0.0724, 27.61),
    "[#7;R]": (68.16, 0.0063, 0.0538, 25.17),
    "[N;H2,H3]": (73.23, 0.0364, 0.1692, 49.10),
    "[NH]": (50.17, 0.0119, 0.0322, 78.96),
    "[N;$(N=*)]": (74.60, 0.0172, 0.1541, 45.54),
    "N": (11.74, -0.0028, 0.0304, 26.70),
    "F": (-0.03, 0.0228, 0.2912, 31.47),
    "Cl": (38.13, 0.0188, 0.3738, 62.08),
    "Br": (66.86, 0.0124, 0.5799, 76.60),
    "I": (93.84, 0.0148, 0.9174, 100.79),
    "[#5]": (-24.56, 0.0352, 0.0348, 22.45),
    "[#15]": (34.86, -0.0084, 0.1776, 67.01),
}
_STAND_IN = _GROUPS["[#15]"]
# Beyond this sum the critical temperature runs away, and at 1.41 it is infinite.
_MOST_TC_SUM = 0.9
_ATMOSPHERE_BAR = 1.01325


class Constants(NamedTuple):
    boiling_k: float
    critical_k: float
    critical_pa: float
    critical_m3_mol: float
    acentric: float
    liberties: tuple[str, ...]
    """Where the salt is beyond the method, what was done about it."""


def pseudo_critical_constants(liquid: Liquid) -> Constants:
    """Tb = 198.2 + Σ, Tc = Tb / (0.5703 + 1.0121 Σ − Σ²), pc / bar = M / (0.2573 + Σ)² and
    Vc / (cm³/mol) = 6.75 + Σ, each with its own sum; ω is Rudkin's, from Tb, Tc and pc."""
    sums, lacking = np.zeros(4), set()
    for ion, count in liquid.ions:
        taken: set[int] = set()
        for smarts, increments in _GROUPS.items():
            for match in ion.mol.GetSubstructMatches(pattern(smarts)):
                if taken.isdisjoint(match):
                    taken.update(match)
                    sums += count * np.array(increments)
        others = [atom.GetSymbol() for atom in ion.mol.GetAtoms() if atom.GetIdx() not in taken]
        sums += count * len(others) * np.array(_STAND_IN)
        lacking.update(others)
    liberties = [f"{name} has no group, and counts as phosphorus" for name in sorted(lacking)]
    boiling, share, pressure, volume = sums.tolist()
    if share > _MOST_TC_SUM:
        share = _MOST_TC_SUM
        liberties.append(f"the sum for the critical temperature is cut to {share}")
    tb = 198.2 + boiling
    tc = tb / (0.5703 + 1.0121 * share - share**2)
    bar = liquid.molar_mass / (0.2573 + pressure) ** 2
    slope = (tc - 43) / (tc - tb) * ((tb - 43) / (0.7 * tc - 43) - 1) + 1
    acentric = math.log10(bar / _ATMOSPHERE_BAR) * slope - 1
    return Constants(tb, tc, bar * 1e5, (6.75 + volume) * 1e-6, acentric, tuple(liberties))
