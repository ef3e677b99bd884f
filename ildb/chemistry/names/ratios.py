"""Names that leave the ratio of ions open: authors write "sulfate" for hydrogen sulfate too."""

import re

from rdkit import Chem

from ildb.chemistry.liquids import Liquid, NotASaltError, ion_from_structure
from ildb.chemistry.molecules import StructureError, has_metal
from ildb.chemistry.names import catalogues
from ildb.chemistry.names.labels import Labels
from ildb.chemistry.names.spelling import key_of
from ildb.chemistry.names.systematic import salt_in
from ildb.chemistry.protons import with_charge, without_protonation

_COUNTS = {"bis": 2, "di": 2, "hemi": 2, "tris": 3, "tri": 3, "tetrakis": 4, "tetra": 4}
_MULTIPLIER = re.compile(
    r"^(bis|di|tris|tri|tetrakis|tetra)-?(?:[(\[{].*(?:ium|ine)[)\]}] |cholin)| (hemi)", re.I
)
_RATIO = re.compile(r"\(([1-4]):1\)$")


def meanings(name: str, literal: Liquid, labels: Labels) -> list[Liquid]:
    """The salts that a name may stand for, given the one that it says word for word."""
    others = _acid_salts(literal)
    if not others:
        return [literal]
    if count := _stated_count(name, labels):
        return [item for item in (literal, *others) if item.ions[0][1] == count]
    if measured := measured_as(name):
        return [measured]
    # "Methylphosphonate" is as often the methyl ester of phosphonic acid.
    esters = labels.liquids(key_of(name).replace("ylphosphonate", "ylphosphite"))
    return list(dict.fromkeys([*esters, *others, literal]))


def measured_as(name: str) -> Liquid | None:
    """The 1:1 salt that has been measured under this name, spaces aside."""
    salts = {salt_in(smiles) for smiles in catalogues.compounds_by_key().get(key_of(name), ())}
    salt = salts.pop() if len(salts) == 1 else None
    return salt if salt and salt.is_simple else None


def _acid_salts(salt: Liquid) -> list[Liquid]:
    """The same cation with the anion less deprotonated."""
    if len(salt.ions) != 2 or salt.cation.charge > 1 or salt.is_simple or has_metal(salt.anion.mol):
        return []
    found = []
    for charge in range(-1, salt.anion.charge, -1):
        try:
            if (mol := with_charge(without_protonation(salt.anion.mol), charge)) is not None:
                found.append(Liquid.pair(salt.cation, ion_from_structure(Chem.MolToSmiles(mol))))
        except (NotASaltError, StructureError):
            continue
    return found


def _stated_count(name: str, labels: Labels) -> int | None:
    """How many cations there are to an anion, if the name says."""
    if ratio := _RATIO.search(name):
        return int(ratio[1])
    if word := _MULTIPLIER.search(name):
        return _COUNTS[(word[1] or word[2]).lower()]
    key = key_of(name)
    counts = (
        int(match[0])
        for match in re.finditer("[2-4]", key)
        if labels.ions(key[: match.start()]) and labels.ions(key[match.end() :])
    )
    return next(counts, None)
