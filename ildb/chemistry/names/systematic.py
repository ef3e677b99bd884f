"""Systematic names of salts, read ion by ion where possible.

Every reading here is only a candidate, for the resolver to check against the source's formula.
"""

import re
from collections import Counter
from collections.abc import Iterator
from functools import cache, lru_cache

from rdkit import Chem
from rdkit.Chem import rdChemReactions

from ildb.chemistry.ions import Ion
from ildb.chemistry.liquids import (
    Liquid,
    NotASaltError,
    UnbalancedError,
    ion_from_structure,
    liquid_from_structure,
)
from ildb.chemistry.molecules import StructureError, charge_of, read_structure
from ildb.chemistry.names import catalogues
from ildb.chemistry.names.labels import Labels, salt_of
from ildb.chemistry.names.opsin import Opsin
from ildb.chemistry.names.spelling import key_of
from ildb.chemistry.protons import with_charge, without_protonation

SALT_LIKE = re.compile(r"ium\b|\bcholine|betaine |hydrochloride|hydrobromide", re.IGNORECASE)
_MOST_WORDS = 12
_MOST_VOTES = 5
# As indexes write them: "1H-imidazolium, 1-ethyl-3-methyl-, salt with acetic acid (1:1)".
_INDEX_STYLE = re.compile(
    r"(?P<cation>.*(?:ium|-|ester))(?:, salt with |, | hydro(?=chloride|bromide))"
    r"(?P<anion>[^,]*?)(?: \(1:1\))?$"
)
_MULTIPLIED = re.compile(r"(?:bis|di|tris|tri)(?:\((.*)\)|\[(.*)\]|\{(.*)\})", re.IGNORECASE)

# Usage that OPSIN does not know, or takes for something else.
_REWORDINGS = tuple(
    (re.compile(old, re.IGNORECASE), new)
    for old, new in (
        (r"(?<=[-(\[]) | (?=[-,)\]])|(?<=[\dN],) ", ""),
        (r"sulph", "sulf"),
        (r"(meth|eth)ansulfon", r"\1anesulfon"),
        (r"fluormeth", "fluorometh"),
        (r"^(?:1,2,3-)?(tris.*?)-?cyclopropen(?:yl)?ium", r"1,2,3-\1cycloprop-2-en-1-ylium"),
        (r"^betaine$", "betainium"),
        (r"\bcholine$|cholinium$", "(2-hydroxyethyl)trimethylammonium"),
        (r"(?<=[a-z)\]])(?<!hydr)(?<!az)imide$", "amide"),
        (r"(?<=yl)(sulfate|phosphate|carbonate|sulfite)$", r" \1"),
    )
)
# Where a name gives no position, OPSIN takes an azole's proton from carbon, and puts two of a
# cyclopropenium's three groups on one atom.
_REPAIRS = (
    ("[c-]", "([c-:1].[nH:2])>>([cH+0:1].[nH0-:2])"),
    ("[C+]", "[N:1][C:2]1([N:3])[C:4]=[C+H0:5]1>>[N:1][C+:2]1[C:4]=[C+0:5]1[N:3]"),
)


@cache
def _reaction(smarts: str) -> rdChemReactions.ChemicalReaction:
    return rdChemReactions.ReactionFromSmarts(smarts)


def _repaired(smiles: str) -> str:
    parts = []
    for part in smiles.split("."):
        if "-]" in part or "+]" in part:
            mol = read_structure(part)
            for sign, repair in _REPAIRS:
                if sign in Chem.MolToSmiles(mol) and (
                    made := _reaction(repair).RunReactants([mol])
                ):
                    part = Chem.MolToSmiles(made[0][0])
        parts.append(part)
    return ".".join(parts)


@lru_cache(maxsize=65536)
def salt_in(smiles: str | None) -> Liquid | None:
    try:
        return liquid_from_structure(_repaired(smiles)) if smiles else None
    except UnbalancedError as error:
        # A name such as "pyridine acetate" gives the base and the anion, and omits the proton.
        return salt_in(f"{smiles}.[H+]") if error.net == -1 and "+" not in (smiles or "") else None
    except (NotASaltError, StructureError):
        return None


@lru_cache(maxsize=65536)
def _ion_in(smiles: str | None, sign: int, may_ionise: bool) -> Ion | None:
    if not smiles or "." in smiles:
        return None
    try:
        mol = read_structure(_repaired(smiles))
        if charge_of(mol) == 0 and may_ionise:
            mol = with_charge(without_protonation(mol), sign)
        is_wanted = mol is not None and charge_of(mol) * sign > 0
        return ion_from_structure(Chem.MolToSmiles(mol)) if is_wanted else None
    except (NotASaltError, StructureError):
        return None


@lru_cache(maxsize=65536)
def _catalogued_ion(name: str, sign: int) -> Ion | None:
    """What most of the table's salts with this ion in their name have for it."""
    listed = catalogues.salts_by_ion().get((catalogues.catalogue_key(name), sign), [])
    salts = [salt for smiles in listed[:_MOST_VOTES] if (salt := salt_in(smiles))]
    votes = Counter(s.cation if sign > 0 else s.anion for s in salts if len(s.ions) == 2)
    return next((ion for ion, count in votes.items() if 2 * count > votes.total()), None)


def _reworded(name: str) -> str:
    for old, new in _REWORDINGS:
        name = old.sub(new, name)
    return name


def _wordings(name: str) -> list[str]:
    """An ion's name, and the same without a count such as bis(...)."""
    inner = _MULTIPLIED.fullmatch(name)
    return [name, inner[inner.lastindex or 0]] if inner else [name]


def _salt_with(match: re.Match[str]) -> str:
    return f"{match['cation']} {match['anion'].replace('ic acid', 'ate')}"


def _cuts(name: str) -> list[tuple[str, str]]:
    """The ways of parting a name into its cation and its anion."""
    words = _INDEX_STYLE.sub(_salt_with, name).split(" ")
    if len(words) > _MOST_WORDS:
        return []
    cuts = [(" ".join(words[:n]).rstrip(","), " ".join(words[n:])) for n in range(1, len(words))]
    joined = re.fullmatch(r"(.*ium)-?([a-z(\[].*)", name) if not cuts else None
    return [(joined[1], joined[2])] if joined else cuts


class SystematicNames:
    """With no OPSIN, only the built-in ions and ilthermopy's table are used, and no Java."""

    def __init__(self, labels: Labels, opsin: Opsin | None) -> None:
        self._labels = labels
        self._opsin = opsin

    @staticmethod
    def questions(name: str) -> Iterator[str]:
        """What OPSIN must have been asked before this name is read."""
        for part in (name, *(part for cut in _cuts(name) for part in cut)):
            for wording in _wordings(part):
                yield from (wording, _reworded(wording))

    def ions(self, name: str, sign: int) -> Iterator[Ion]:
        """Readings of a cation's (+1) or an anion's (-1) name, the most trusted first."""
        for wording in _wordings(name):
            known = self._labels.ions(key_of(wording)) or self._labels.ions(
                key_of(_reworded(wording))
            )
            if len(known) > 1:
                return
            yield from (ion for ion in known if ion.charge * sign > 0)
            if ion := _catalogued_ion(wording, sign):
                yield ion
            # OPSIN reads "...amide" as the neutral acid. A base is only ever named as a cation.
            may_ionise = sign < 0 and wording.lower().endswith(("amide", "imide"))
            for smiles in self._readings(wording):
                if ion := _ion_in(smiles, sign, may_ionise):
                    yield ion

    def liquids(self, name: str) -> Iterator[Liquid]:
        """Readings of a salt's name, the most trusted first."""
        yield from self._ion_by_ion(name)
        if salt := salt_in(catalogues.compounds().get(catalogues.catalogue_key(name))):
            yield salt
        yield from filter(None, map(salt_in, self._readings(name)))

    def reprotonated(self, name: str) -> Iterator[Liquid]:
        """Readings for "sulfate" meaning hydrogen sulfate, or "amine" its cation.

        Only a formula can tell that one of these is meant.
        """
        for first, rest in _cuts(name):
            for cation in self._forms(first, 1):
                yield from (salt_of(cation, anion) for anion in self._forms(rest, -1))

    def left_open(self, name: str) -> bool:
        """Whether OPSIN can only guess at the name, since it leaves a position out."""
        return self._opsin is not None and any(map(self._opsin.is_guess, self.questions(name)))

    def _ion_by_ion(self, name: str) -> Iterator[Liquid]:
        for first, rest in _cuts(name):
            for cation in self.ions(first, 1):
                yield from (salt_of(cation, anion) for anion in self.ions(rest, -1))

    def _forms(self, name: str, sign: int) -> Iterator[Ion]:
        structures = [ion.smiles for ion in self.ions(name, sign)] or list(self._readings(name))
        for smiles in dict.fromkeys(structures):
            for charge in (sign, 2 * sign):
                try:
                    mol = with_charge(without_protonation(read_structure(smiles)), charge)
                except StructureError:
                    continue
                if mol is not None and (ion := _ion_in(Chem.MolToSmiles(mol), sign, False)):
                    yield ion

    def _readings(self, name: str) -> Iterator[str]:
        if self._opsin is None:
            return
        for wording in dict.fromkeys((_reworded(name), name)):
            if (smiles := self._opsin.smiles(wording)) and not self._opsin.is_guess(wording):
                yield smiles
