"""The groups that the descriptor estimator counts in a solute, and McGowan's volume.

A group's name starts with its kind, and names atoms by element (lower case if aromatic),
hydrogens, `R` in a ring, and multiple bonds: `atom CH2R`, `bond CH3-OH1`.
"""

from collections import Counter
from itertools import combinations

from rdkit import Chem

from ildb.chemistry.mcgowan import ATOM_VOLUMES, BOND_VOLUME

_BOND_SIGNS = {1.0: "-", 1.5: ":", 2.0: "=", 3.0: "#"}
_FARTHEST_PAIR = 5


class DescriptorError(ValueError):
    """A solute has no descriptors; the message says why."""


def mcgowan_volume(mol: Chem.Mol) -> float:
    """McGowan's characteristic volume V, in (cm3/mol)/100.

    V = (sum of atomic volumes - 6.56 x number of bonds) / 100, where a bond counts once whatever
    its order. Raises DescriptorError for an element with no tabulated volume.
    Abraham and McGowan, Chromatographia 23 (1987) 243.
    """
    whole = Chem.AddHs(mol)
    elements = [whole.GetAtomWithIdx(index).GetSymbol() for index in range(whole.GetNumAtoms())]
    if unknown := sorted(set(elements) - set(ATOM_VOLUMES)):
        raise DescriptorError(f"there is no McGowan volume for {', '.join(unknown)}")
    atoms = sum(ATOM_VOLUMES[element] for element in elements)
    return round(float(atoms - BOND_VOLUME * whole.GetNumBonds()) / 100, 4)


def count_groups(mol: Chem.Mol) -> dict[str, float]:
    """Groups from coarse to fine, so that a rare one falls back on those that contain it."""
    atoms = [mol.GetAtomWithIdx(index) for index in range(mol.GetNumAtoms())]
    bonded = [
        [
            (_BOND_SIGNS.get(bond.GetBondTypeAsDouble(), "~"), bond.GetOtherAtomIdx(index))
            for bond in atom.GetBonds()
        ]
        for index, atom in enumerate(atoms)
    ]
    element = [a.GetSymbol().lower() if a.GetIsAromatic() else a.GetSymbol() for a in atoms]
    # The element with its multiple bonds, which tells an ester's carbon from an ether's.
    role = [
        element[index] + "".join(sorted(s + element[n] for s, n in bonds if s in "=#"))
        for index, bonds in enumerate(bonded)
    ]
    hydrogens = [atom.GetTotalNumHs() for atom in atoms]
    kind = [f"{role[index]}H{hydrogens[index]}" for index in range(len(atoms))]
    full = [kind[index] + "R" * atom.IsInRing() for index, atom in enumerate(atoms)]
    polar = [index for index, name in enumerate(element) if name not in ("C", "c")]

    def around(index: int, labels: list[str]) -> str:
        return ",".join(sorted(sign + labels[other] for sign, other in bonded[index]))

    groups: Counter[str] = Counter()
    for index, atom in enumerate(atoms):
        groups[f"element {atom.GetSymbol()}"] += 1
        groups["element H"] += hydrogens[index]
        groups[f"centre {element[index]}H{hydrogens[index]}"] += 1
        groups[f"atom {full[index]}"] += 1
        groups[f"shell {kind[index]}({around(index, role)})"] += 1
        groups[f"surroundings {full[index]}({around(index, kind)})"] += 1
        for sign, other in bonded[index]:
            if index < other:
                groups["link " + sign.join(sorted((role[index], role[other])))] += 1
                groups["bond " + sign.join(sorted((full[index], full[other])))] += 1
    for ring in mol.GetRingInfo().AtomRings():
        groups[f"size {len(ring)}{'a' * all(element[index].islower() for index in ring)}"] += 1
        groups["ring " + "".join(sorted(element[index] for index in ring))] += 1
    distance = Chem.GetDistanceMatrix(mol).astype(int).tolist()
    site = {index: f"{kind[index]}({around(index, role)})" for index in polar}
    for first, second in combinations(polar, 2):
        if 1 < (apart := distance[first][second]) <= _FARTHEST_PAIR:
            groups[f"pair {apart} " + " ".join(sorted((kind[first], kind[second])))] += 1
    for index in polar:
        for other, apart in enumerate(distance[index]):
            if apart in (2, 3) and other not in site:
                groups[f"near {apart} {kind[index]} {kind[other]}"] += 1

    counts = {name: float(count) for name, count in groups.items() if count}
    # Polarity saturates: a second group of a kind adds less than the first.
    counts |= {f"any {name}": 1.0 for name in (*site.values(), *element)}
    return counts | {"volume": mcgowan_volume(mol), "constant": 1.0}
