"""Numbers that describe one ion or solute. Changing any of them calls for a new fit."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from rdkit import Chem
from rdkit.Chem import rdMolDescriptors

from ildb.arrays import Floats
from ildb.chemistry.mcgowan import ATOM_VOLUMES, BOND_VOLUME
from ildb.chemistry.molecules import is_metal, pattern, read_structure

# Each pattern is one atom, and none asks where a delocalised charge happens to be drawn.
GROUPS = {
    "methyl": "[CH3;$(C[#6])]",
    "methyl on a heteroatom": "[CH3;!$(C[#6])]",
    "methylene": "[CH2X4;R0;!$(C[!#6])]",
    "methylene on a heteroatom": "[CH2X4;R0;$(C[!#6])]",
    "branched carbon": "[CX4;H1,H0;!$(CF)]",
    "ring methylene": "[CH2X4;R]",
    "fluorinated carbon": "[CX4;$(CF)]",
    "alkene": "[CX3;$(C=C)]",
    "alkyne": "[CX2;$(C#C)]",
    "carbonyl": "[CX3;$(C=O)]",
    "other unsaturated carbon": "[C;!X4;!$(C=[C,O]);!$(C#*)]",
    "aromatic CH": "[cH]",
    "substituted aromatic carbon": "[cH0]",
    "benzene ring": "[c;$(c1ccccc1)]",
    "azolium C2-H": "[cH;$(c(n)[n,s])]",
    "substituted azolium C2": "[cH0;$(c(n)[n,s])]",
    "azole nitrogen": "[nX3H0;r5]",
    "azine nitrogen": "[nX3H0;!r5]",
    "aromatic NH": "[nH]",
    "bare aromatic nitrogen": "[nX2]",
    "quaternary ammonium": "[NX4H0;R0]",
    "cyclic ammonium": "[NX4;R]",
    "ammonium hydrogen": "[N+;!H0]",
    "primary ammonium": "[NH3+]",
    "amine or amide NH": "[NX3+0;!H0]",
    "tertiary nitrogen": "[NX3H0;!$(N~O)]",
    "nitrile": "[NX1;$(N#*)]",
    "imide or imine nitrogen": "[NX2]",
    "nitro or nitrate": "[N;$(N(~[OX1])~[OX1])]",
    "hydroxyl": "[OH;!$(O*=O)]",
    "acid hydroxyl": "[OH;$(O*=O)]",
    "water": "[OH2]",
    "ether": "[#8X2H0;!$(O*=O)]",
    "ester": "[OX2H0;$(O*=O)]",
    "carboxylate": "[O-;$(OC=O)]",
    "sulfonate or sulfate": "[O-;$(OS)]",
    "other oxyanion": "[O-;!$(OC=O);!$(O[S,N])]",
    "sulfonyl": "[SX4]",
    "sulfonium": "[SX3]",
    "divalent sulfur": "[#16;X1,X2]",
    "phosphonium": "[PX4+]",
    "phosphate": "[#15;!X6;!+]",
    "hexacoordinate phosphorus": "[PX6]",
    "boron": "[#5]",
    "silicon": "[#14]",
    "fluorine on carbon": "[F;$(F[#6])]",
    "other fluorine": "[F;!$(F[#6])]",
    "chloride": "[ClX0]",
    "bound chlorine": "[Cl;!X0]",
    "bromine": "[Br]",
    "iodine": "[I]",
    "metal": "[!#1;!#5;!#6;!#7;!#8;!#9;!#14;!#15;!#16;!#17;!#35;!#53]",
}
TOTALS = ("volume", "mass", "refraction", "hydrogens", "rings", "rotors", "donors", "polar_area")
N_AMOUNTS = len(GROUPS) + len(TOTALS)
VOLUME, MASS, REFRACTION, HYDROGENS, RINGS, ROTORS, DONORS, POLAR_AREA = range(
    len(GROUPS), N_AMOUNTS
)

# The elements that take McGowan's own volume. Others take a value typical of their period.
_VOLUMES = {
    Chem.GetPeriodicTable().GetAtomicNumber(symbol): ATOM_VOLUMES[symbol]
    for symbol in ("H", "B", "C", "N", "O", "F", "Si", "P", "S", "Cl", "Br", "I")
}
_ROTOR = "[!D1;!$(*#*)]-&!@[!D1;!$(*#*)]"
_LONGEST_ARMS = 4


class Description(NamedTuple):
    amounts: Floats
    """GROUPS and TOTALS: what adds up over the ions of a salt."""
    shape: Floats
    """What does not add up, each scaled so that 1 is a large difference."""
    elements: frozenset[str]


@lru_cache(maxsize=16384)
def describe(smiles: str) -> Description:
    mol = read_structure(smiles)
    atoms = list(mol.GetAtoms())
    numbers = np.array([atom.GetAtomicNum() for atom in atoms])
    hydrogens = np.array([atom.GetTotalNumHs() for atom in atoms])
    n_hydrogens = int(hydrogens.sum())
    volume = (
        sum(_atom_volume(number) for number in numbers.tolist())
        + (_VOLUMES[1] - BOND_VOLUME) * n_hydrogens
        - BOND_VOLUME * mol.GetNumBonds()
    )
    totals = [
        max(volume, _VOLUMES[1]),
        sum(atom.GetMass() for atom in atoms) + 1.008 * n_hydrogens,
        rdMolDescriptors.CalcCrippenDescriptors(mol)[1],
        n_hydrogens,
        mol.GetRingInfo().NumRings(),
        _count(mol, _ROTOR),
        hydrogens[(numbers == 7) | (numbers == 8)].sum(),
        rdMolDescriptors.CalcTPSA(mol),
    ]
    amounts = np.array([*(_count(mol, smarts) for smarts in GROUPS.values()), *totals], float)
    elements = frozenset(atom.GetSymbol() for atom in atoms)
    return Description(amounts, _shape(mol, numbers + hydrogens / 7), elements)


def _atom_volume(number: int) -> float:
    return _VOLUMES.get(number, 29.0 if number <= 36 else 38.0 if number <= 54 else 43.0)


def _count(mol: Chem.Mol, smarts: str) -> int:
    return len(mol.GetSubstructMatches(pattern(smarts)))


def _shape(mol: Chem.Mol, kinds: Floats) -> Floats:
    """Size and symmetry, and how the atoms lie around the charge."""
    size = len(kinds)
    # Atoms of separate fragments are "infinitely" far apart.
    distances = np.minimum(Chem.GetDistanceMatrix(mol), size)
    core = _core(mol) or [int(distances.sum(axis=1).argmin())]
    depth = distances[core].min(axis=0)
    arms = [
        depth[distances[root] == depth - 1].max(initial=1) for root in np.flatnonzero(depth == 1)
    ]
    longest = sorted([*arms, *[0] * _LONGEST_ARMS], reverse=True)[:_LONGEST_ARMS]
    environments = len(set(np.round(1 / (1.3 + distances) @ np.sqrt(kinds), 7).tolist()))
    is_polar = (kinds >= 7) & (kinds < 9)
    nearness = 0.6**depth
    return np.array(
        [
            *np.log1p(longest),
            1 / (1 + longest[0]) * 3,
            max(longest[0] - 8, 0) / 6,
            np.log1p(len(arms)),
            np.log1p(np.sum(depth == 2)),
            np.log1p(np.sum(depth == 3)),
            len(core) / 4,
            float(len(core) == 6),
            2 * environments / size,
            np.log1p(distances.max()),
            distances.mean() / np.sqrt(size) * 2,
            np.log1p(nearness[is_polar & (depth > 0)].sum()) * 2,
            abs(Chem.GetFormalCharge(mol)),
        ]
    )


def _core(mol: Chem.Mol) -> list[int]:
    """The atoms that bear the net charge, with the whole of any ring that they are in."""
    sign = np.sign(Chem.GetFormalCharge(mol))
    core = set()
    for atom in mol.GetAtoms() if sign else ():
        if atom.GetFormalCharge() * sign > 0 or is_metal(atom):
            # A terminal atom shares its charge with its twins, so their common neighbour stands in.
            is_terminal = sign < 0 and atom.GetDegree() == 1
            core.add((atom.GetNeighbors()[0] if is_terminal else atom).GetIdx())
    rings = [ring for ring in mol.GetRingInfo().AtomRings() if core.intersection(ring)]
    return sorted(core.union(*rings))


def profile(amounts: Floats, shape: Floats) -> Floats:
    """Rows of descriptors in which distance means unlikeness."""
    volume = amounts[:, VOLUME]
    return np.column_stack(
        [
            np.log1p(amounts[:, : len(GROUPS)]),
            np.log1p(amounts[:, [RINGS, ROTORS, DONORS]]),
            2 * np.log(volume),
            volume / 150,
            2 * np.log(amounts[:, MASS] / volume),
            10 * amounts[:, REFRACTION] / volume,
            10 * amounts[:, HYDROGENS] / volume,
            2 * amounts[:, POLAR_AREA] / volume,
            shape,
        ]
    )
