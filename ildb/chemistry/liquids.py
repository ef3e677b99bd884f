"""Liquids: a liquid is its ions and their ratio."""

import hashlib
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import gcd

from rdkit import Chem

from ildb.chemistry import complexes
from ildb.chemistry.formulas import hill_formula
from ildb.chemistry.ions import Ion, ion_from_mol
from ildb.chemistry.molecules import (
    MAX_STRUCTURE_LENGTH,
    StructureError,
    charge_of,
    fragments,
    has_carbon,
    has_metal,
    is_metal,
    pattern,
    read_structure,
)
from ildb.chemistry.protons import transfer_protons
from ildb.chemistry.resonance import usual_form

_remembered: dict[str, str] = {}


class NotASaltError(ValueError):
    """A valid structure that is not a neutral salt with an organic cation."""


class UnbalancedError(NotASaltError):
    """Ions whose charges do not cancel: a mistake in the input, rather than another substance."""

    def __init__(self, net: int) -> None:
        super().__init__(net)
        self.net = net

    def __str__(self) -> str:
        return f"its charges add up to {self.net:+d}, not zero"


@dataclass(frozen=True)
class Liquid:
    """A neutral salt: ions with their counts in the smallest formula unit, cations first."""

    ions: tuple[tuple[Ion, int], ...]

    @classmethod
    def from_ions(cls, ions: Iterable[Ion]) -> "Liquid":
        """From every ion of a formula unit, repeated as often as it occurs."""
        counts = Counter(ions)
        if net := sum(ion.charge * count for ion, count in counts.items()):
            raise UnbalancedError(net)
        common = gcd(*counts.values())
        ordered = sorted(counts, key=lambda ion: (ion.charge < 0, ion.ion_id))
        return cls(tuple((ion, counts[ion] // common) for ion in ordered))

    @classmethod
    def pair(cls, cation: Ion, anion: Ion) -> "Liquid":
        """The neutral salt of one cation and one anion."""
        if cation.charge <= 0 or anion.charge >= 0:
            raise NotASaltError("it is not a cation with an anion")
        return cls.from_ions([cation] * -anion.charge + [anion] * cation.charge)

    @cached_property
    def liquid_id(self) -> str:
        key = " ".join(f"{count}*{ion.ion_id}" for ion, count in self.ions)
        return "il-" + hashlib.sha256(key.encode()).hexdigest()[:12]

    @cached_property
    def smiles(self) -> str:
        return ".".join(ion.smiles for ion, count in self.ions for _ in range(count))

    @property
    def cations(self) -> tuple[tuple[Ion, int], ...]:
        return tuple(part for part in self.ions if part[0].charge > 0)

    @property
    def anions(self) -> tuple[tuple[Ion, int], ...]:
        return tuple(part for part in self.ions if part[0].charge < 0)

    @property
    def cation(self) -> Ion:
        """The cation; in a salt with several kinds, the first."""
        return self.ions[0][0]

    @property
    def anion(self) -> Ion:
        """The anion; in a salt with several kinds, the last."""
        return self.ions[-1][0]

    @property
    def is_simple(self) -> bool:
        """Whether it is one singly charged cation with one singly charged anion."""
        return len(self.ions) == 2 and self.cation.charge == 1 == -self.anion.charge

    @cached_property
    def atoms(self) -> Counter[str]:
        total: Counter[str] = Counter()
        for ion, count in self.ions:
            total.update({element: n * count for element, n in ion.atoms.items()})
        return total

    @property
    def formula(self) -> str:
        return hill_formula(self.atoms)

    @property
    def molar_mass(self) -> float:
        """In g/mol."""
        return sum(ion.molar_mass * count for ion, count in self.ions)


@lru_cache(maxsize=262144)
def liquid_from_structure(text: str) -> Liquid:
    """The liquid that a SMILES or InChI stands for.

    Raises StructureError if the text is unreadable, and NotASaltError if it is something else.
    """
    parts = text.split(".")
    if len(set(parts)) == 2 and len(text) <= MAX_STRUCTURE_LENGTH and "InChI=" not in text:
        known = [ion for part in parts if (ion := _lone_ion(part))]
        charges = [ion.charge for ion in known]
        # Between two multiply charged ions a proton may move.
        if len(known) == len(parts) and sum(charges) == 0 and {1, -1} & set(charges):
            return Liquid.from_ions(known)
    return Liquid.from_ions(_ions(read_structure(text)))


def remember_ions(ids_by_smiles: Iterable[tuple[str, str]]) -> None:
    """Take on trust the drawings and ids that this same code gave before, in another process."""
    # An azide that has taken a proton is drawn anew when it is read, and must be so everywhere.
    _remembered.update(pair for pair in ids_by_smiles if "=[N+]=" not in pair[0])


def ion_from_structure(text: str) -> Ion:
    """The single ion that a SMILES or InChI stands for."""
    return ("." not in text and _lone_ion(text)) or _ion_in_a_salt(read_structure(text))


def _ion_in_a_salt(mol: Chem.Mol) -> Ion:
    charge = charge_of(mol)
    if charge == 0:
        raise NotASaltError("it has no charge")
    # With a counter-ion it takes the path of every salt, so complexes come out the same.
    counter_ion = "[Cl-]" if charge > 0 else "C[N+](C)(C)C"
    text = ".".join([Chem.MolToSmiles(mol), *[counter_ion] * abs(charge)])
    salt = Liquid.from_ions(_ions(read_structure(text)))
    found = salt.cations if charge > 0 else salt.anions
    if len(found) != 1 or found[0][0].charge != charge:
        raise NotASaltError("it is more than one ion")
    return found[0][0]


@lru_cache(maxsize=65536)
def _lone_ion(smiles: str) -> Ion | None:
    """An ion that is the same whatever its partner: the shortcut for screening."""
    if smiles in _remembered:
        return Ion(
            _remembered[smiles], smiles, charge_of(Chem.MolFromSmiles(smiles, sanitize=False))
        )
    try:
        mol = read_structure(smiles)
        charge = charge_of(mol)
        if charge == 0 or (charge > 0 and (has_metal(mol) or not has_carbon(mol))):
            return None
        if has_metal(mol):
            return _ion_in_a_salt(mol)
        return ion_from_mol(complexes.with_charge_on_centre(mol))
    except (NotASaltError, StructureError):
        return None


def _ions(mol: Chem.Mol) -> list[Ion]:
    parts = [
        usual_form(complexes.with_charge_on_centre(part))
        for part in fragments(complexes.without_metal_bonds(mol))
    ]
    if net := charge_of(mol):
        raise UnbalancedError(net)
    if len(parts) < 2:
        raise NotASaltError("it is a molecule, not a salt")
    centres = [part for part in parts if complexes.is_centre(part)]
    given = [part for part in parts if not complexes.is_centre(part)]
    rest = transfer_protons(given)
    cations = [part for part in rest if charge_of(part) > 0 and has_carbon(part)]
    others = [part for part in rest if not (charge_of(part) > 0 and has_carbon(part))]
    if not cations:
        raise NotASaltError("it has no organic cation")
    if centres:
        others = _complex_anions(centres, others, cations, _is_protic(given))
    if any(charge_of(part) == 0 for part in others):
        raise NotASaltError("it is a solvate or adduct, with a neutral molecule beside its ions")
    if any(charge_of(part) > 0 for part in others):
        raise NotASaltError("it is a double salt with an inorganic cation")
    return [ion_from_mol(part) for part in cations + others]


def _is_protic(parts: list[Chem.Mol]) -> bool:
    return any(part.HasSubstructMatch(pattern("[#1+,#7+&!H0]")) for part in parts)


def _complex_anions(
    centres: list[Chem.Mol], ligands: list[Chem.Mol], cations: list[Chem.Mol], was_protic: bool
) -> list[Chem.Mol]:
    def is_ligand(part: Chem.Mol) -> bool:
        atom = part.GetAtomWithIdx(0)
        is_bare = part.GetNumAtoms() == 1 and not atom.GetTotalNumHs() and not is_metal(atom)
        return is_bare or charge_of(part) < 0

    # An amine that took a proton from an organic ligand was itself a ligand.
    took_proton = _is_protic(cations) and not was_protic
    has_neutral_ligand = took_proton and any(has_carbon(part) for part in ligands)
    if has_neutral_ligand or not ligands or not all(is_ligand(part) for part in ligands):
        raise NotASaltError("it is a coordination compound with neutral ligands")
    if net := sum(charge_of(part) for part in centres + ligands + cations):
        raise UnbalancedError(net)
    usual = [ion_from_mol(part).mol if part.GetNumAtoms() > 1 else part for part in ligands]
    return complexes.assemble(centres, usual, -sum(charge_of(part) for part in cations))
