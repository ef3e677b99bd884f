"""Gardas and Coutinho: heat capacity from groups or from volume, and density from volume.

R. L. Gardas and J. A. P. Coutinho, "A Group Contribution Method for Heat Capacity Estimation of
Ionic Liquids", Ind. Eng. Chem. Res. (2008), doi:10.1021/ie800330v.
"""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from rdkit import Chem

from ildb.arrays import Floats, floats
from ildb.chemistry.ions import Ion
from ildb.chemistry.liquids import liquid_from_structure
from ildb.chemistry.molecules import pattern
from ildb.models.printed_tables import printed_table

REFERENCE = "Gardas and Coutinho (2008) Ind. Eng. Chem. Res., doi:10.1021/ie800330v"
GAS_CONSTANT = 8.314472
"""J/(mol K), as in the paper."""
TEMPERATURE_RANGE_K = (196.0, 663.15)

_TABLE_2 = printed_table("gardas2008_table2")
GROUPS = tuple(row["species"] for row in _TABLE_2)
IMIDAZOLIUM, PYRIDINIUM, PYRROLIDINIUM = range(3)
CH2, CH3, DIMETHYLAMINO = (GROUPS.index(name) for name in ("CH2", "CH3", "dimethyl ammonium"))

PRINTED: Floats = np.array([[float(row[name]) for name in "abd"] for row in _TABLE_2])
"""a, b and d of each group in Table 2. They have no dimension, despite its header."""
CORRECTED = PRINTED.copy()
# Only this value, for the printed 1.000, returns the paper's own Tables 1 and 3.
CORRECTED[PYRROLIDINIUM, 2] = 1.280

VOLUMES_A3 = np.array([154, 146, 169, 107, 73, 248, 56, 144, 129, 28, 35, 96], dtype=float)
"""Of each group. They add up to every volume in Table 3; fixing Tf2N at 248 changes no total."""

HEAT_CAPACITY_PER_A3 = 1.1738
HEAT_CAPACITY_PER_CM3 = 1.9516
_E, _F, _G = 0.8005, 6.652e-4, -5.919e-4
_CM3_PER_MOL_PER_A3 = 0.602214

HEAT_CAPACITY_SOURCES = frozenset(
    {
        *("10.1021/je034102r", "10.1021/je060222y", "10.1016/j.tca.2005.03.001"),
        *("10.1016/j.jct.2006.11.006", "10.1016/j.fluid.2006.03.015", "10.1016/j.tca.2004.11.013"),
        *("10.1016/j.jct.2006.05.008", "10.1021/je034261a", "10.1016/j.tca.2006.04.022"),
        "10.1021/ie800330v",
    }
)
"""The paper's references 16 to 25 (but 19, which ThermoML lacks), and its own Table 3."""
DENSITY_SOURCES = frozenset({"10.1021/je060247x", "10.1021/je700205n"})
"""Its references 1 and 3, on which eq 7 was fitted."""


def heat_capacity(
    groups: ArrayLike, temperature_k: ArrayLike, constants: Floats = CORRECTED
) -> Floats:
    """Eq 1: Cp = R [A + B (T/100) + D (T/100)²], in J/(mol K), for 196 to 663 K.

    `groups` holds the count of each of GROUPS along its last axis; A, B and D are the sums of
    their a, b and d. CH3 was fitted to one liquid, and makes others 10 to 28 % too low.

    >>> groups = count_groups("CCCCn1cc[n+](C)c1.F[P-](F)(F)(F)(F)F").counts
    >>> round(float(heat_capacity(groups, 298.15)), 2)
    407.62
    """
    a, b, d = np.moveaxis(floats(groups) @ constants, -1, 0)
    t = floats(temperature_k) / 100
    return np.asarray(GAS_CONSTANT * (a + b * t + d * t**2))


def volume(groups: ArrayLike) -> Floats:
    """The volume of an ion pair in Å³, from the count of each of GROUPS."""
    return np.asarray(floats(groups) @ VOLUMES_A3)


def heat_capacity_from_volume(volume_a3: ArrayLike) -> Floats:
    """Eq 5: Cp = 1.1738 V, in J/(mol K), at 298.15 K only. V is in Å³ per ion pair."""
    return HEAT_CAPACITY_PER_A3 * floats(volume_a3)


def heat_capacity_from_molar_volume(volume_cm3_mol: ArrayLike) -> Floats:
    """Eq 6: Cp = 1.9516 Vm, in J/(mol K), at 298.15 K only. Vm is in cm³/mol."""
    return HEAT_CAPACITY_PER_CM3 * floats(volume_cm3_mol)


def density(
    molar_mass: ArrayLike, volume_a3: ArrayLike, temperature_k: ArrayLike, pressure_mpa: ArrayLike
) -> Floats:
    """Eq 7: ρ = M / [NA V (0.8005 + 6.652e-4 T − 5.919e-4 P)], in kg/m³, with M in g/mol.

    It runs low for bromides (5 to 6 %), dimethylaminopyridinium (4 to 5 %) and ethyl sulfate.
    """
    molar_volume = _CM3_PER_MOL_PER_A3 * floats(volume_a3)
    expansion = _expansion(temperature_k, pressure_mpa)
    return 1000 * floats(molar_mass) / (molar_volume * expansion)


def compressibility(temperature_k: ArrayLike, pressure_mpa: ArrayLike) -> Floats:
    """−∂ln V/∂P of eq 7, in 1/Pa. It is the same for every liquid."""
    return -_G * 1e-6 / _expansion(temperature_k, pressure_mpa)


def _expansion(temperature_k: ArrayLike, pressure_mpa: ArrayLike) -> Floats:
    return _E + _F * floats(temperature_k) + _G * floats(pressure_mpa)


class Groups(NamedTuple):
    counts: tuple[float, ...]
    """Of each of GROUPS; NaN if the liquid is not covered."""
    refusal: str = ""
    """Why it is not covered."""
    stretch: str = ""
    """How the counting goes beyond the paper, if it does."""


# Each ring, with the carbons on nitrogen that its group includes.
_RINGS = {
    IMIDAZOLIUM: "[CX4]-n1cc[n+](-[CX4])c1",
    PYRIDINIUM: "[CX4]-[n+]1ccccc1",
    PYRROLIDINIUM: "[CX4]-[N+]1(-[CX4])[CX4][CX4][CX4][CX4]1",
}
_ANIONS = {
    "PF6": "F[P-](F)(F)(F)(F)F",
    "BF4": "F[B-](F)(F)F",
    "Tf2N": "O=S(=O)([N-]S(=O)(=O)C(F)(F)F)C(F)(F)F",
    "Br": "[Br-]",
    "EtSO4": "CCOS(=O)(=O)[O-]",
    "CF3SO3": "O=S(=O)([O-])C(F)(F)F",
}


def _refused(reason: str) -> Groups:
    return Groups((np.nan,) * len(GROUPS), reason)


@lru_cache(maxsize=65536)
def count_groups(smiles: str) -> Groups:
    """Count one base cation, one anion, and the groups that they lack.

    The methyls that end the chains on nitrogen are in the base. A chain on a ring carbon brings
    a CH3.
    """
    liquid = liquid_from_structure(smiles)
    if not liquid.is_simple:
        return _refused("Gardas's groups are for 1:1 salts")
    parts = (_anion_groups(liquid.anion), _cation_groups(liquid.cation))
    return Groups(
        tuple(np.add(parts[0].counts, parts[1].counts).tolist()),
        parts[0].refusal or parts[1].refusal,
        "; ".join(part.stretch for part in parts if part.stretch),
    )


@cache
def _anion_group_by_id() -> dict[str, int]:
    return {
        liquid_from_structure(f"C[N+](C)(C)C.{smiles}").anion.ion_id: GROUPS.index(name)
        for name, smiles in _ANIONS.items()
    }


@lru_cache(maxsize=65536)
def _anion_groups(anion: Ion) -> Groups:
    counts = [0.0] * len(GROUPS)
    if (group := _anion_group_by_id().get(anion.ion_id)) is not None:
        counts[group] = 1
        return Groups(tuple(counts))
    carbons = anion.atoms["C"]
    has_formula = anion.atoms == {"C": carbons, "H": 2 * carbons + 1, "O": 4, "S": 1}
    if has_formula and anion.count("[CX4]OS(=O)(=O)[O-]"):
        counts[GROUPS.index("EtSO4")], counts[CH2] = 1, carbons - 2
        return Groups(tuple(counts), stretch="the anion is counted as EtSO4 with CH2 groups")
    return _refused("Gardas has no group for this anion")


@lru_cache(maxsize=65536)
def _cation_groups(cation: Ion) -> Groups:
    mol = cation.mol
    matches = {group: mol.GetSubstructMatch(pattern(ring)) for group, ring in _RINGS.items()}
    group, base = max(matches.items(), key=lambda item: len(item[1]))
    amino = mol.GetSubstructMatches(pattern("[NX3;$(N-c)]([CH3])[CH3]"))
    rest = set(range(mol.GetNumAtoms())).difference(base, *amino)
    has_one_ring = mol.GetNumBonds() == mol.GetNumAtoms()
    if not (base and has_one_ring and rest <= _atoms(mol, "[CX4]")):
        return _refused("Gardas has no groups for this cation")
    on_ring_carbon = rest & _atoms(mol, "[CX4;$(C-[#6R])]")
    counts = [0.0] * len(GROUPS)
    counts[group], counts[DIMETHYLAMINO] = 1, len(amino)
    counts[CH3], counts[CH2] = len(on_ring_carbon), len(rest - on_ring_carbon)
    is_branched = cation.count("[CX4!R;H0,H1]") > 0
    return Groups(tuple(counts), stretch="a branched chain is counted as straight" * is_branched)


def _atoms(mol: Chem.Mol, smarts: str) -> set[int]:
    return {index for (index,) in mol.GetSubstructMatches(pattern(smarts))}
