"""From the name of a salt to a verdict: which reading to accept, or why there is none."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import chain

from ildb.chemistry.abbreviations import describe_salt
from ildb.chemistry.compounds import Compound
from ildb.chemistry.formulas import atoms_in, atoms_of, disagreement
from ildb.chemistry.ions import Ion
from ildb.chemistry.liquids import Liquid, NotASaltError, UnbalancedError, liquid_from_structure
from ildb.chemistry.molecules import StructureError, read_structure
from ildb.chemistry.names import products, ratios, solute_names
from ildb.chemistry.names.display import display_name, with_dotted_greek
from ildb.chemistry.names.eutectics import is_eutectic
from ildb.chemistry.names.labels import Labels, salt_of
from ildb.chemistry.names.opsin import Opsin
from ildb.chemistry.names.outcomes import (
    Resolution,
    ambiguous,
    unknown,
    unknown_cas,
    unknown_trade_name,
)
from ildb.chemistry.names.spelling import LONGEST_NAME, clean, key_of, without_grade
from ildb.chemistry.names.systematic import SALT_LIKE, SystematicNames, salt_in

_LIQUID_ID = re.compile(r"il-[0-9a-f]{12}")
_WORD = re.compile(r"[A-Za-z][a-z]{4}")
_RING_CODE = re.compile(r"m?im\b|m?pyr*\b|m?pip\b|m?mor\b")
_BRACKETED_PAIR = re.compile(r"\[(.*)\]\[([^\[\]]*)\]")
_METAL_LABEL = re.compile(r"\[?(?:Li|Na|K|Rb|Cs|Ag|NH4)\]?(.+)")
# Abbreviations in brackets within a longer name; "yl" and "ato" mark a systematic name's own.
_LABELS_IN_NAME = re.compile(r"(?:^| )\(?((?:\[(?![^\]]*(?:yl|ato))[^\[\]\s]{1,16}\])+)\)?(?!-)")
_LABEL_AFTER_NAME = re.compile(r"(.*[a-z)\]]),? \((\S{2,30})\)")
_METAL_SALT = re.compile(
    r"(?:di|tri)?(?:lithium|sodium|potassium|rubidium|ca?esium|magnesium|calcium|strontium|barium"
    r"|zinc|silver|copper|alumini?um|iron|ferric|ferrous|mercury|lead|thallium|ammonium)"
    r"(?: ?\((?:[IV]+|\d\+)\))? (?!.*(?:ium|choline)\b)",
    re.IGNORECASE,
)
_RADICAL = re.compile(r"\[CH?2?\]")
_MIXTURE = re.compile(r" (?:in|and|\+) |solution|%|hydrate\b")
_ABBREVIATION_LIKE = re.compile(r"(?![CNO]+$)[A-Z]{3,}|.*\]\[.*")


def from_structure(text: str, compound: Compound) -> Resolution:
    """Raises StructureError if the text is neither SMILES nor InChI."""
    try:
        liquid = liquid_from_structure(text)
    except NotASaltError as error:
        return Resolution(None, str(error), out_of_scope=not isinstance(error, UnbalancedError))
    if _RADICAL.search(liquid.cation.smiles):
        return Resolution(None, f"its cation is drawn as a radical, {liquid.cation.smiles}")
    return _checked([liquid], compound)


def _checked(readings: Iterable[Liquid], compound: Compound) -> Resolution:
    """The first reading that agrees with the source. The note is empty if there are none."""
    is_stated = compound.formula or compound.molar_mass
    objection = ""
    for liquid in readings:
        note = disagreement(liquid.atoms, compound) if is_stated else None
        if note is None:
            return Resolution(liquid, "" if liquid.is_simple else _ratio(liquid))
        objection = objection or note
    return Resolution(None, objection)


def _ratio(liquid: Liquid) -> str:
    return f"read as a {':'.join(str(count) for _, count in liquid.ions)} salt"


def _only(readings: list[Liquid], compound: Compound) -> Resolution:
    """Among equally good readings, only the source's formula may choose."""
    if len(readings) > 1:
        readings = [item for item in readings if not disagreement(item.atoms, compound)] or readings
    if len(readings) > 1:
        return Resolution(None, ambiguous([describe_salt(item) for item in readings]))
    return _checked(readings, compound)


class SaltNames:
    def __init__(self, labels: Labels, own_liquids: Mapping[str, Liquid]) -> None:
        self._labels = labels
        self._own = own_liquids

    def at_once(self, compound: Compound) -> Resolution | None:
        """The answer, if it needs no table and no Java."""
        if len(compound.name) > LONGEST_NAME:
            return Resolution(None, f"the name is longer than {LONGEST_NAME} characters")
        name = clean(compound.name)
        if self._own and (own := self._own.get(key_of(name))):
            return _checked([own], compound)
        if products.cas_in(name) or products.is_trade_name(name):
            found = _bought(without_grade(name), compound)
            # The compound's other names may yet say what it is.
            return found if found.liquid or not compound.synonyms else None
        if is_eutectic(name, self._labels):
            note = "it is a deep eutectic solvent: a mixture, not an ionic liquid"
            return Resolution(None, note, out_of_scope=True)
        if name.startswith("InChI=") or ("." in name and " " not in name):
            try:
                return from_structure(name, compound)
            except StructureError as error:
                if name.startswith("InChI=") or not _WORD.search(name):
                    return Resolution(None, str(error))
        if "[" not in name and name.lower() in solute_names.common_molecules():
            return Resolution(None, "it is a molecule, not a salt", out_of_scope=True)
        key = key_of(without_grade(name) if " " in name else name)
        if "|" not in key and self._labels.ions(key):
            return Resolution(None, "it is a single ion; a liquid needs a cation and an anion")
        if readings := self._labels.liquids(key):
            found = self._with_ratio(without_grade(name), _only(readings, compound), compound)
            # A formula may show that a name's "sulfate" is hydrogen sulfate.
            return found if found.liquid or len(readings) > 1 or " " not in name else None
        if (metal := _METAL_LABEL.fullmatch(name)) and any(
            ion.charge < 0 for ion in self._labels.ions(key_of(metal[1]))
        ):
            return Resolution(None, "it has no organic cation", out_of_scope=True)
        if _LIQUID_ID.fullmatch(name):
            return Resolution(None, "a liquid_id can only be looked up in a database that has it")
        if not key:
            return Resolution(None, "the name is empty")
        return _ruled_out(name, compound)

    @staticmethod
    def questions(compound: Compound) -> Iterator[str]:
        """What `by_name` may ask of OPSIN."""
        for name in _names(compound):
            if _WORD.search(_RING_CODE.sub("", name)):
                yield from SystematicNames.questions(name)
                yield from SystematicNames.questions(_parted(name)[0])

    def by_name(self, compound: Compound, opsin: Opsin | None) -> Resolution | None:
        """The answer from the tables, and from OPSIN if given; None if only OPSIN could tell."""
        systematic = SystematicNames(self._labels, opsin)
        names = _names(compound)
        objection = ""
        for name in names:
            if products.cas_in(name) or products.is_trade_name(name):
                found = _bought(name, compound)
            else:
                found = self._with_ratio(name, self._read(name, systematic, compound), compound)
            if found.liquid:
                return found
            objection = objection or found.note
        if other := next(filter(None, (_other_substance(n, compound, opsin) for n in names)), None):
            return other
        if opsin is None:
            return None
        if not objection and _MIXTURE.search(names[0]):
            objection = "it names a solution or mixture, not a pure liquid"
        if not objection and systematic.left_open(names[0]):
            objection = "ambiguous: the name leaves the position of a group open"
        return Resolution(None, objection or unknown(self._labels.near_liquids(key_of(names[0]))))

    def _with_ratio(self, name: str, found: Resolution, compound: Compound) -> Resolution:
        """Where no formula has confirmed a 2:1 salt, the name must rule out the 1:1."""
        if found.liquid is None or atoms_in(compound.formula) or compound.molar_mass:
            return found
        meant = ratios.meanings(name, found.liquid, self._labels)
        if not meant:
            return Resolution(None, "the name's count of ions does not fit their charges")
        return found if meant == [found.liquid] else _only(meant, compound)

    def _read(self, name: str, systematic: SystematicNames, compound: Compound) -> Resolution:
        words, labels = _parted(name)
        if labels:
            return self._with_labels(words, labels, systematic, compound)
        if len(readings := self._labels.liquids(key_of(name))) > 1:
            return _only(readings, compound)
        found = _checked(chain(readings, systematic.liquids(name)), compound)
        if not found.liquid and (atoms_in(compound.formula) or compound.molar_mass):
            measured = filter(None, [ratios.measured_as(name)])
            again = _checked(chain(measured, systematic.reprotonated(name)), compound)
            return again if again.liquid else found
        return found

    def _with_labels(
        self, words: str, labels: list[str], systematic: SystematicNames, compound: Compound
    ) -> Resolution:
        """Words beside abbreviations, as in "1-butylpyridinium [NTf2]". The two must agree."""
        named: dict[int, Ion | None]
        if salt := next(
            chain(self._labels.liquids(key_of(words))[:1], systematic.liquids(words)), None
        ):
            if len(salt.ions) != 2 or len(self._labels.liquids(key_of(words))) > 1:
                return Resolution(None)
            named = {1: salt.cation, -1: salt.anion}
        else:
            named = {sign: next(systematic.ions(words, sign), None) for sign in (1, -1)}
        if words and not any(named.values()):
            return Resolution(None)
        choices = {sign: [ion] for sign, ion in named.items() if ion}
        for label in labels:
            key = key_of(label)
            salts = [] if self._labels.ions(key) else self._labels.liquids(key)
            meant = [*self._labels.ions(key), *(ion for item in salts for ion, _ in item.ions)]
            for sign in {1 if ion.charge > 0 else -1 for ion in meant}:
                alike = list(dict.fromkeys(ion for ion in meant if ion.charge * sign > 0))
                shared = [ion for ion in choices.get(sign, alike) if ion in alike]
                if not shared:
                    ours, theirs = choices[sign][0].smiles, alike[0].smiles
                    return Resolution(None, f"the name has {ours}, but [{label}] is {theirs}")
                choices[sign] = shared
        # An abbreviation that is not known must be there to repeat an ion that the words give.
        unknown_labels = [label for label in labels if not self._is_known(key_of(label))]
        if len(choices) < 2 or len(unknown_labels) > sum(map(bool, named.values())):
            return Resolution(None)
        return _only([salt_of(c, a) for c in choices[1] for a in choices[-1]], compound)

    def _is_known(self, key: str) -> bool:
        return bool(self._labels.ions(key) or self._labels.liquids(key))


def _names(compound: Compound) -> list[str]:
    given = (name for name in (compound.name, *compound.synonyms) if len(name) <= LONGEST_NAME)
    names = [without_grade(clean(name)) for name in given]
    names = list(dict.fromkeys(names + [with_dotted_greek(display_name(n)) for n in names]))
    return [_BRACKETED_PAIR.sub(r"\1 \2", n) if re.match(r"\[.*ium\]\[", n) else n for n in names]


def _parted(name: str) -> tuple[str, list[str]]:
    """A name's words, and the abbreviations that stand among them."""
    match = _LABEL_AFTER_NAME.fullmatch(name)
    if match and Labels({}).liquids(key_of(match[2])):
        return match[1], [match[2]]
    if groups := _LABELS_IN_NAME.findall(name):
        labels = [label for group in groups for label in group[1:-1].split("][")]
        return " ".join(_LABELS_IN_NAME.sub(" ", name).split()).rstrip(","), labels
    return name, []


def _bought(name: str, compound: Compound) -> Resolution:
    """The verdict on a CAS number or trade name."""
    product, cas = products.find_product(name), products.cas_in(name)
    if product and product.is_usable:
        found = _checked(Labels({}).liquids(key_of(product.liquid)), compound)
        notes = (found.note, product.caveat)
        return Resolution(found.liquid, "; ".join(filter(None, notes)))
    if cas is None:
        return Resolution(None, unknown_trade_name())
    for structure in solute_names.structures(cas, None):
        salt = salt_in(structure)
        with suppress(StructureError):
            return _checked([salt], compound) if salt else from_structure(structure, compound)
    guess = f" (a model-written list has {product.liquid}, unconfirmed)" if product else ""
    return Resolution(None, unknown_cas(cas) + guess)


def _ruled_out(name: str, compound: Compound) -> Resolution | None:
    """Where the formula, a metal's name or a SMILES shows that this is no ionic liquid."""
    atoms = atoms_in(compound.formula)
    if (atoms and not atoms["C"]) or _METAL_SALT.match(name):
        return Resolution(None, "it has no organic cation", out_of_scope=True)
    if atoms and atoms.keys() <= {"C", "H", "O", "F", "Cl", "Br"} and not SALT_LIKE.search(name):
        return Resolution(None, "it is a molecule, not a salt", out_of_scope=True)
    try:
        return None if _ABBREVIATION_LIKE.fullmatch(name) else from_structure(name, compound)
    except StructureError:
        return None


def _other_substance(name: str, compound: Compound, opsin: Opsin | None) -> Resolution | None:
    """The verdict on a name that stands for something other than a salt."""
    for structure in solute_names.structures(name, opsin):
        try:
            found = from_structure(structure, compound)
            agrees = not disagreement(atoms_of(read_structure(structure)), compound)
        except StructureError:
            continue
        # A salt's name that reads as one molecule has been misread, as an ester for instance.
        is_misread = SALT_LIKE.search(name) and "." not in structure and " " in name
        if found.out_of_scope and agrees and not is_misread:
            return found
    return None
