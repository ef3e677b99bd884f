"""The one resolver behind every command and reader: from a label to a structure."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from ildb.chemistry.abbreviations import describe_ion, describe_salt
from ildb.chemistry.compounds import Compound
from ildb.chemistry.formulas import atoms_in, atoms_of, disagreement
from ildb.chemistry.ions import Ion
from ildb.chemistry.liquids import Liquid, NotASaltError, ion_from_structure
from ildb.chemistry.molecules import StructureError, read_structure
from ildb.chemistry.names import solute_names
from ildb.chemistry.names.display import with_dotted_greek
from ildb.chemistry.names.labels import Labels, near_matches
from ildb.chemistry.names.opsin import Opsin
from ildb.chemistry.names.outcomes import (
    IonResolution,
    Resolution,
    SoluteResolution,
    ambiguous,
    unknown,
    unknown_cas,
)
from ildb.chemistry.names.own_names import read_own_names
from ildb.chemistry.names.products import cas_in
from ildb.chemistry.names.salt_names import SaltNames, from_structure
from ildb.chemistry.names.spelling import LONGEST_NAME, clean, key_of
from ildb.chemistry.names.systematic import SystematicNames
from ildb.chemistry.solutes import Solute, solute_from_structure
from ildb.errors import InputError

__all__ = ["IonResolution", "Resolution", "Resolver", "SoluteResolution"]

# Chemists' abbreviations that also parse as SMILES: PC would be methylphosphine.
_NO_SMILES = frozenset(("PC", "BC", "BN", "PN", "SN", "PO", "PP", "PS"))

_Question = TypeVar("_Question")
_Answer = TypeVar("_Answer")


class Resolver:
    """Each method takes many names and answers in order. Pass them together: Java starts once."""

    def __init__(self, user_names: Path | None = None, cache_dir: Path | None = None) -> None:
        self._user_names = user_names
        self._cache_dir = cache_dir

    def liquids(self, compounds: Sequence[Compound]) -> list[Resolution]:
        given = {item: _given_liquid(item) for item in compounds if item.structure}
        # Where a formula confirms a structure, its name is not worth tables or Java.
        confirmed = {item for item, found in given.items() if found and _is_stated(item)}
        to_name = (item for item in compounds if item not in confirmed)
        named = self._liquids_by_name(to_name, self._salt_names)
        for item in confirmed:
            readings = self.labels.liquids(key_of(item.name[:LONGEST_NAME]))
            if len(readings) == 1 and readings[0].is_simple:
                named[item] = Resolution(readings[0])
        return [
            _reconciled(item, given[item], named.get(item)) if item.structure else named[item]
            for item in compounds
        ]

    def ions(self, labels: Sequence[str]) -> list[IonResolution]:
        """Single ions, by abbreviation, name, SMILES or InChI."""
        found = self._ions_by_name(labels, self.labels)
        return [found[label] for label in labels]

    def solutes(self, compounds: Sequence[Compound]) -> list[SoluteResolution]:
        given = {item: _solute_in(item.structure, item) for item in compounds if item.structure}
        to_name = [item for item in compounds if not (given.get(item) and _is_stated(item))]
        named = self._solutes_by_name(to_name, self.own_solutes) if to_name else {}
        return [_reconciled_solute(given.get(item), named.get(item)) for item in compounds]

    @cached_property
    def own_ions(self) -> dict[str, Ion]:
        """The user's names for ions, normalised."""
        found = self._ions_by_name(self._own["ions"].values(), Labels({}))
        return self._own_section("ions", lambda text: (found[text].ion, found[text].note))

    @cached_property
    def own_liquids(self) -> dict[str, Liquid]:
        """The user's names for liquids, normalised."""
        meanings = map(Compound, self._own["liquids"].values())
        named = self._liquids_by_name(meanings, SaltNames(self.labels, {}))
        found = {compound.name: (item.liquid, item.note) for compound, item in named.items()}
        return self._own_section("liquids", found.__getitem__)

    @cached_property
    def labels(self) -> Labels:
        return Labels(self.own_ions)

    @cached_property
    def own_solutes(self) -> dict[str, Solute]:
        named = self._solutes_by_name(map(Compound, self._own["solutes"].values()), {})
        found = {compound.name: (item.solute, item.note) for compound, item in named.items()}
        return self._own_section("solutes", found.__getitem__)

    @cached_property
    def _own(self) -> dict[str, dict[str, str]]:
        return read_own_names(self._user_names)

    @cached_property
    def _salt_names(self) -> SaltNames:
        return SaltNames(self.labels, self.own_liquids)

    @cached_property
    def _opsin(self) -> Opsin:
        return Opsin(self._cache_dir)

    def _own_section(
        self, section: str, meaning: Callable[[str], tuple[_Answer | None, str]]
    ) -> dict[str, _Answer]:
        found = {}
        for name, text in self._own[section].items():
            answer, note = meaning(text)
            if answer is None:
                raise InputError(f"{self._user_names}: [{section}] {name!r} = {text!r}: {note}")
            found[key_of(clean(name))] = answer
        return found

    def _in_two_passes(
        self,
        asked: Iterable[_Question],
        answer: Callable[[_Question, Opsin | None], _Answer | None],
        questions: Callable[[_Question], Iterable[str]],
    ) -> dict[_Question, _Answer]:
        """Answer what can be answered without OPSIN, and then the rest with it."""
        found = {item: answer(item, None) for item in dict.fromkeys(asked)}
        if left := [item for item, result in found.items() if result is None]:
            self._opsin.prepare(text for item in left for text in questions(item))
            found.update({item: answer(item, self._opsin) for item in left})
        return {item: result for item, result in found.items() if result is not None}

    def _liquids_by_name(
        self, compounds: Iterable[Compound], names: SaltNames
    ) -> dict[Compound, Resolution]:
        def answer(compound: Compound, opsin: Opsin | None) -> Resolution | None:
            return names.at_once(compound) or names.by_name(compound, opsin)

        return self._in_two_passes(compounds, answer, names.questions)

    def _ions_by_name(self, texts: Iterable[str], labels: Labels) -> dict[str, IonResolution]:
        return self._in_two_passes(
            texts,
            lambda text, opsin: _named_ion(text, labels, opsin),
            lambda text: SystematicNames.questions(clean(text)),
        )

    def _solutes_by_name(
        self, compounds: Iterable[Compound], own: dict[str, Solute]
    ) -> dict[Compound, SoluteResolution]:
        return self._in_two_passes(
            compounds,
            lambda compound, opsin: _named_solute(compound, own, opsin),
            lambda compound: (
                with_dotted_greek(clean(n)) for n in (compound.name, *compound.synonyms)
            ),
        )


def _is_stated(compound: Compound) -> bool:
    return bool(compound.molar_mass or atoms_in(compound.formula))


def _given_liquid(compound: Compound) -> Resolution | None:
    try:
        return from_structure((compound.structure or "").strip(), compound)
    except StructureError:
        return None


def _reconciled(
    compound: Compound, given: Resolution | None, named: Resolution | None
) -> Resolution:
    """One answer from a structure and the name beside it."""
    if given is None:
        assert named
        if named.liquid:
            return Resolution(named.liquid, "read by name, as its structure is unreadable")
        return Resolution(None, f"its structure is unreadable; {named.note}", named.out_of_scope)
    if named is None or named.liquid == given.liquid or not (named.liquid or named.out_of_scope):
        return given
    by_name = describe_salt(named.liquid) if named.liquid else f"no ionic liquid ({named.note})"
    by_structure = (
        describe_salt(given.liquid) if given.liquid else f"{compound.structure} ({given.note})"
    )
    return Resolution(None, f"the name is {by_name}, but the structure is {by_structure}")


def _named_ion(text: str, labels: Labels, opsin: Opsin | None) -> IonResolution | None:
    if len(text) > LONGEST_NAME:
        return IonResolution(None, f"the name is longer than {LONGEST_NAME} characters")
    name = clean(text)
    try:
        # A charged SMILES comes first: [O-] and [Cl+] differ from labels only by their sign.
        return IonResolution(ion_from_structure(name))
    except (NotASaltError, StructureError):
        known = labels.ions(key_of(name))
    if len(known) > 1:
        return IonResolution(None, ambiguous([describe_ion(ion) for ion in known]))
    systematic = SystematicNames(labels, opsin)
    readings = (ion for sign in (1, -1) for ion in systematic.ions(name, sign))
    if ion := known[0] if known else next(readings, None):
        return IonResolution(ion)
    return IonResolution(None, unknown(labels.near_ions(key_of(name)))) if opsin else None


def _solute_in(structure: str | None, compound: Compound) -> SoluteResolution | None:
    try:
        solute = solute_from_structure(structure or "")
        atoms = atoms_of(read_structure(solute.smiles)) if _is_stated(compound) else None
    except StructureError:
        return None
    note = disagreement(atoms, compound) if atoms else None
    return SoluteResolution(None, note) if note else SoluteResolution(solute)


def _named_solute(
    compound: Compound, own: dict[str, Solute], opsin: Opsin | None
) -> SoluteResolution | None:
    if len(compound.name) > LONGEST_NAME:
        return SoluteResolution(None, f"the name is longer than {LONGEST_NAME} characters")
    name = clean(compound.name)
    common = solute_names.common_molecules()
    if own_solute := own.get(key_of(name)):
        return _solute_in(own_solute.smiles, compound)
    if name in solute_names.FORMULA_OR_SMILES:
        return SoluteResolution(None, ambiguous(solute_names.FORMULA_OR_SMILES[name]))
    if name in _NO_SMILES and name.lower() not in common:
        return SoluteResolution(None, "ambiguous: an abbreviation or a SMILES; give the full name")
    if name.lower() not in common and (found := _solute_in(name, compound)):
        return found
    objection = None
    for text in (name, *map(clean, compound.synonyms)):
        for structure in solute_names.structures(text, opsin):
            found = _solute_in(structure, compound)
            if found and found.solute:
                return found
            objection = objection or found
    if opsin is None:
        return None
    if objection:
        return objection
    if cas := cas_in(name):
        return SoluteResolution(None, unknown_cas(cas))
    if opsin.is_guess(name):
        return SoluteResolution(None, "ambiguous: the name does not say which isomer")
    return SoluteResolution(None, unknown(near_matches(name.lower(), {n: n for n in common})))


def _reconciled_solute(
    given: SoluteResolution | None, named: SoluteResolution | None
) -> SoluteResolution:
    drawn, meant = given and given.solute, named and named.solute
    # The first block of an InChIKey leaves out stereochemistry, as many names do.
    if drawn and meant and drawn.solute_id[:14] != meant.solute_id[:14]:
        note = f"the name is {meant.smiles}, but the structure is {drawn.smiles}"
        return SoluteResolution(None, note)
    result = given or named
    assert result
    return result
