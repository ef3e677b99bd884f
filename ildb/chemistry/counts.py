"""Counts of atoms and groups, which the published correlations take as inputs."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from rdkit import Chem

from ildb.chemistry.ions import Ion, ion_from_mol
from ildb.chemistry.liquids import liquid_from_structure
from ildb.chemistry.molecules import pattern

_NAMED = {
    **{"N": "nitrogen", "O": "oxygen", "S": "sulfur", "P": "phosphorus", "B": "boron"},
    **{"F": "fluorine", "Cl": "chlorine", "Br": "bromine"},
}


class Counts(NamedTuple):
    """Counts over a formula unit. Each field is a number, or an array with an item per liquid."""

    molar_mass: Any
    """In g/mol."""
    is_simple: Any
    """One singly charged cation with one singly charged anion."""
    cation_atoms: Any
    """Hydrogens included, as in `anion_atoms`."""
    anion_atoms: Any
    cation_carbons: Any
    anion_carbons: Any
    anion_hydrogens: Any
    cation_methyls: Any
    cation_methyls_on_carbon: Any
    trifluoromethyls: Any
    nitrogen: Any
    oxygen: Any
    sulfur: Any
    phosphorus: Any
    boron: Any
    fluorine: Any
    chlorine: Any
    bromine: Any
    other_atoms: Any
    """Atoms of any element but carbon, hydrogen and the eight above."""


@lru_cache(maxsize=65536)
def count_atoms(smiles: str) -> Counts:
    """The counts of the liquid that a SMILES or InChI stands for."""
    liquid = liquid_from_structure(smiles)
    cations, anions, atoms = liquid.cations, liquid.anions, liquid.atoms
    return Counts(
        liquid.molar_mass,
        liquid.is_simple,
        sum(n * ion.atoms.total() for ion, n in cations),
        sum(n * ion.atoms.total() for ion, n in anions),
        sum(n * ion.atoms["C"] for ion, n in cations),
        sum(n * ion.atoms["C"] for ion, n in anions),
        sum(n * ion.atoms["H"] for ion, n in anions),
        sum(n * _count(ion, "[CH3]") for ion, n in cations),
        sum(n * _count(ion, "[CH3][#6]") for ion, n in cations),
        sum(n * _count(ion, "[CX4](F)(F)F") for ion, n in liquid.ions),
        **{name: atoms[element] for element, name in _NAMED.items()},
        other_atoms=sum(n for name, n in atoms.items() if name not in ("C", "H", *_NAMED)),
    )


def count_each(smiles: Iterable[str]) -> Counts:
    """The counts of many liquids, as arrays."""
    places: dict[str, int] = {}
    rows = [places.setdefault(text, len(places)) for text in smiles]
    table = np.array([count_atoms(text) for text in places], dtype=float)
    counts = Counts(*table.reshape(-1, len(Counts._fields))[rows].T)
    return counts._replace(is_simple=counts.is_simple > 0)


@lru_cache(maxsize=65536)
def _count(ion: Ion, smarts: str) -> int:
    return ion.count(smarts)


class Homologue(NamedTuple):
    series: str
    """SMILES of the ion with its longest straight alkyl chain cut down to a methyl."""
    carbons: int
    """Length of that chain."""


@lru_cache(maxsize=65536)
def homologue_of(ion: Ion) -> Homologue | None:
    """An ion's place in its homologous series, or None if it has no alkyl chain."""
    chains = [_chain(ion.mol, end) for (end,) in ion.mol.GetSubstructMatches(pattern("[CH3]"))]
    if not chains:
        return None
    longest = max(map(len, chains))
    series = min(_cut_to_methyl(ion.mol, chain) for chain in chains if len(chain) == longest)
    return Homologue(series, longest)


def _chain(mol: Chem.Mol, end: int) -> list[int]:
    """A methyl and the run of CH2 behind it."""
    methylenes = {index for (index,) in mol.GetSubstructMatches(pattern("[CX4H2!R]"))}
    chain = [end]
    while following := [
        atom.GetIdx()
        for atom in mol.GetAtomWithIdx(chain[-1]).GetNeighbors()
        if atom.GetIdx() in methylenes and atom.GetIdx() not in chain
    ]:
        chain += following
    return chain


def _cut_to_methyl(mol: Chem.Mol, chain: list[int]) -> str:
    cut = Chem.RWMol(mol)
    cut.GetAtomWithIdx(chain[-1]).SetNoImplicit(False)
    for index in sorted(chain[:-1], reverse=True):
        cut.RemoveAtom(index)
    cut.UpdatePropertyCache(strict=False)
    # Which nitrogen of a ring is drawn with the charge depends on the chain.
    return ion_from_mol(cut).smiles
