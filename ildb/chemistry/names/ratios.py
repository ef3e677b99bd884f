"""Names that leave the ratio of ions open: authors write "sulfate" for hydrogen sulfate too."""

import re

from rdkit import Chem

from ildb.chemistry.ions import Ion
from ildb.chemistry.liquids import Liquid, NotASaltError, ion_from_structure
from ildb.chemistry.molecules import StructureError, charge_of, has_metal
from ildb.chemistry.names import catalogues
from ildb.chemistry.names.labels import Labels
from ildb.chemistry.names.spelling import key_of
from ildb.chemistry.names.systematic import salt_in
from ildb.chemistry.protons import with_charge, without_protonation

_COUNTS = {"bis": 2, "di": 2, "hemi": 2, "tris": 3, "tri": 3, "tetrakis": 4, "tetra": 4}
_MULTIPLIER = re.compile(
    r"^(bis|di|tris|tri|tetrakis|tetra)-?(?:[(\[{].*(?:ium|ine)[)\]}] |cholin)| (hemi)", re.I
)
_SEVERAL_ANIONS = re.compile(
    r"(?: (?:bis|di|tris|tri)-?[(\[{].*[)\]}]|\(1:[2-4]\)|(?:\]|\]Cl|\]Br|\]I)[2-4]"
    r"| (?:di|tri|tetra)(?:hydro)?(?:(?:chlor|brom|iod)ide|(?:nitr|acet|form|perchlor|picr)ate))$",
    re.I,
)
_RATIO = re.compile(r"\(([1-4]):1\)$")


def meanings(name: str, literal: Liquid, labels: Labels) -> list[Liquid]:
    """The salts that a name may stand for, given the one that it says word for word."""
    if len(literal.ions) != 2 or literal.is_simple:
        return [literal]
    if literal.anion.charge == -1:
        # "Ethylenediammonium" is as often the base with one proton.
        cations = [] if _SEVERAL_ANIONS.search(name) else _less_charged(literal.cation)
        return [*(Liquid.pair(cation, literal.anion) for cation in cations), literal]
    anions = _less_charged(literal.anion) if literal.cation.charge == 1 else []
    others = [Liquid.pair(literal.cation, anion) for anion in anions]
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


def _less_charged(ion: Ion) -> list[Ion]:
    """An acid's anion with protons put back, or a base's cation with some taken off."""
    sign, found = 1 if ion.charge > 0 else -1, []
    try:
        parent = without_protonation(ion.mol)
    except StructureError:
        return []
    if has_metal(parent) or charge_of(parent) == ion.charge:
        return []
    for charge in range(sign, ion.charge, sign):
        try:
            if (mol := with_charge(parent, charge)) is not None:
                found.append(ion_from_structure(Chem.MolToSmiles(mol)))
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
