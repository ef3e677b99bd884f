"""Molecular formulas and molar masses, and whether a structure agrees with a source's."""

import re
from collections import Counter

from rdkit import Chem

from ildb.chemistry.compounds import Compound
from ildb.chemistry.molecules import spelt_out

_TABLE = Chem.GetPeriodicTable()
_SYMBOLS = frozenset(_TABLE.GetElementSymbol(number) for number in range(1, 104))
_ELEMENT = re.compile(r"([A-Z][a-z]?)(\d{0,4})")
# Sources round, and their atomic weights differ. One hydrogen atom more or less must still show.
_MASS_TOLERANCE = 0.55
_MOST_UNITS = 4


def atoms_of(mol: Chem.Mol) -> Counter[str]:
    """Atom counts by element, hydrogen included."""
    _, atoms = spelt_out(mol)
    return Counter(name for name, _ in atoms) + Counter(H=sum(count for _, count in atoms))


def atoms_in(formula: str | None) -> Counter[str] | None:
    """Atom counts of a plain formula such as C8H15ClN2; None for any other text."""
    text = "".join((formula or "").split())
    if not text or _ELEMENT.sub("", text):
        return None
    counts: Counter[str] = Counter()
    for name, n in _ELEMENT.findall(text):
        counts["H" if name == "D" else name] += int(n or 1)
    return +counts if counts.keys() <= _SYMBOLS else None


def mass_of(atoms: Counter[str]) -> float:
    """In g/mol."""
    return float(sum(_TABLE.GetAtomicWeight(name) * n for name, n in sorted(atoms.items())))


def hill_formula(atoms: Counter[str]) -> str:
    first = ["C", "H"] if atoms["C"] else []
    order = first + sorted(set(atoms) - set(first))
    return "".join(
        f"{name}{atoms[name] if atoms[name] > 1 else ''}" for name in order if atoms[name]
    )


def disagreement(atoms: Counter[str], compound: Compound) -> str | None:
    """How a structure's atoms contradict the formula or molar mass that a source states."""
    stated, mass = atoms_in(compound.formula), mass_of(atoms)
    if stated and stated != atoms:
        said, stated_mass = hill_formula(stated), mass_of(stated)
    elif compound.molar_mass and abs(compound.molar_mass - mass) > _MASS_TOLERANCE:
        said, stated_mass = f"{compound.molar_mass:g} g/mol", compound.molar_mass
    else:
        return None
    note = f"read as {hill_formula(atoms)} ({mass:.2f} g/mol), but the source says {said}"
    for units in range(2, _MOST_UNITS + 1):
        if abs(stated_mass - units * mass) < _MASS_TOLERANCE:
            note += f": {units} formula units, so its molar values would be {units} times ours"
    return note
