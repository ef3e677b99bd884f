"""Readable abbreviations, such as [C4mim][NTf2], generated from structure.

These are the grammar's own spellings, found in reverse, so each reads back as what it stands for.
"""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from ildb.chemistry.ions import Ion, ion_id_of
from ildb.chemistry.liquids import Liquid, ion_from_structure
from ildb.chemistry.molecules import has_metal, read_structure
from ildb.chemistry.names import onium, vocabulary
from ildb.chemistry.names.spelling import key_of, keys_of

_ELEMENT = re.compile(r"Cl|Br|(?<=\[)[A-Z][a-z]|[A-GI-Za-z]")
_HALIDES = ("Cl", "Br", "I")


class Spelling(NamedTuple):
    key: str
    is_ambiguous: bool


@lru_cache(maxsize=65536)
def abbreviate_ion(ion: Ion) -> str | None:
    """The usual label of an ion, without brackets; None if it has none of its own."""
    labels = (label for entry in _entries_of(ion) for label in entry.labels)
    return next((text for text in labels if _meanings(key_of(text)) == {ion.ion_id}), None)


def name_ion(ion: Ion) -> str | None:
    """The usual name of an ion, if the grammar has one."""
    names = (name for entry in _entries_of(ion) for name in entry.names)
    return next((text for text in names if _meanings(key_of(text)) == {ion.ion_id}), None)


def abbreviate(liquid: Liquid) -> str | None:
    """A label that stands for this liquid and no other; None unless both its ions have one."""
    if len(liquid.ions) != 2:
        return None
    cation, anion = abbreviate_ion(liquid.cation), abbreviate_ion(liquid.anion)
    if cation is None or anion is None:
        return None
    first, second = (str(count) if count > 1 else "" for _, count in liquid.ions)
    if first and second:
        return None
    return f"[{cation}]{first}{anion if anion in _HALIDES else f'[{anion}]'}{second}"


def describe_ion(ion: Ion) -> str:
    """An ion's label and SMILES, for a message."""
    label = abbreviate_ion(ion)
    return f"[{label}] ({ion.smiles})" if label else ion.smiles


def describe_salt(liquid: Liquid) -> str:
    """A liquid's label and SMILES, for a message."""
    label = abbreviate(liquid)
    return f"{label} ({liquid.smiles})" if label else liquid.smiles


def spellings_of(ion: Ion) -> list[Spelling]:
    """Every label and name that the grammar reads as this ion, alone or among others."""
    keys = keys_of([text for entry in _entries_of(ion) for text in entry.labels + entry.names])
    meanings = ((key, _meanings(key)) for key in dict.fromkeys(keys))
    return [Spelling(key, len(found) > 1) for key, found in meanings if ion.ion_id in found]


def ion_ids_of(label: str) -> set[str]:
    """The ions that a label or name may stand for."""
    return _meanings(key_of(label.strip("[]")))


def _meanings(key: str) -> set[str]:
    listed = [entry.smiles for entry in vocabulary.index().get(key, ())] or onium.read(key)
    return set(map(_ion_id, listed))


@lru_cache(maxsize=65536)
def _entries_of(ion: Ion) -> list[vocabulary.Entry]:
    alike = _by_elements().get(_elements(ion.smiles), ())
    found = [entry for entry in alike if _ion_id(entry.smiles) == ion.ion_id]
    by_rule = onium.describe(ion.mol) if ion.charge == 1 else None
    return [*found, by_rule] if by_rule else found


@cache
def _by_elements() -> dict[str, list[vocabulary.Entry]]:
    """Only entries with the same heavy atoms as an ion are worth the cost of an id."""
    found: dict[str, list[vocabulary.Entry]] = {}
    for entry in vocabulary.entries():
        found.setdefault(_elements(entry.smiles), []).append(entry)
    return found


def _elements(smiles: str) -> str:
    return " ".join(sorted(map(str.capitalize, _ELEMENT.findall(smiles))))


@lru_cache(maxsize=65536)
def _ion_id(smiles: str) -> str:
    mol = read_structure(smiles)
    return ion_from_structure(smiles).ion_id if has_metal(mol) else ion_id_of(mol)
