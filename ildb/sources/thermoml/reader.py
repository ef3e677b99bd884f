"""Reading the data blocks of a ThermoML file."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from lxml import etree
from lxml.etree import _Element as Element

from ildb.sources.joining import joined
from ildb.sources.records import MOST_COMPONENTS, Reading, Series, SetAside, UnreadableError
from ildb.sources.registry import Options
from ildb.sources.thermoml import terms
from ildb.sources.thermoml.header import (
    describe_sample,
    local_name,
    method_and_origin,
    number_in,
    position_of,
    read_citation,
    read_compound,
    text_of,
)
from ildb.sources.thermoml.mixture_terms import OFF_THE_SODIUM_LINE, TOO_MANY_COMPONENTS
from ildb.sources.thermoml.mixtures import MixtureReader
from ildb.sources.thermoml.uncertainty import COMBINED, OWN, Assessed, Assessments, one_evaluator

_PARSER_OPTIONS = {"resolve_entities": False, "no_network": True, "load_dtd": False}
_PARSER = etree.XMLParser(
    remove_blank_text=True, remove_comments=True, remove_pis=True, **_PARSER_OPTIONS
)
_INCHI = re.compile(rb"<sStandardInChI>([^<]*)<")
_FIRST_BLOCK = re.compile(rb"<(?:PureOrMixtureData|ReactionData)>")
_SPECTATOR = re.compile(r"\d*(Li|Na|K|Rb|Cs)")
_ORGANIC_CATION = re.compile(r"\d*C(?![a-z]).*[NOPSI]")
_REFERENCES = ("RegNum", "nCompIndex")
_ANY_REFERENCE = tuple("{*}" + name for name in _REFERENCES)
_COMPOSITIONS = ("Mole fraction", "Mass fraction")


class _NoTree:
    """A parser's target that wants no events, so that parsing only tests for well-formedness."""

    def close(self) -> None:
        pass


def skim(data: bytes) -> Reading | None:
    """The reading of a well-formed paper without a salt, or None if the paper has to be read."""
    if not _surely_has_no_salt(data):
        return None
    try:
        etree.fromstring(data, etree.XMLParser(target=_NoTree(), **_PARSER_OPTIONS))
    except etree.XMLSyntaxError:
        return None
    return Reading.all_set_aside("out_of_scope", terms.NOT_A_LIQUID, _count(data))


def read(name: str, data: bytes, options: Options) -> Reading:
    try:
        root = etree.fromstring(data, _PARSER)
    except etree.XMLSyntaxError as error:
        raise UnreadableError(f"not well-formed XML: {error.msg}", _count(data)) from None
    if etree.QName(root).localname != "DataReport":
        raise UnreadableError(f"not ThermoML: the root element is {etree.QName(root).localname}")
    if root.getroottree().docinfo.doctype:
        raise UnreadableError("has a DOCTYPE, and entities are never expanded", _count(data))
    return read_tree(root)


def read_tree(root: Element) -> Reading:
    paper, reading = _Paper(root), Reading(n_counted=_values_in(root))
    for block in root.iterchildren("{*}PureOrMixtureData"):
        paper.read_block(block, reading)
    for block in root.iterchildren("{*}ReactionData"):
        reading.set_aside[SetAside("out_of_scope", "reaction")] += _values_in(block)
    reading.blocks = joined(reading.blocks)
    return reading


def _count(data: bytes) -> int:
    return data.count(b"<PropertyValue>")


def _values_in(block: Element) -> int:
    return len(list(block.iter("{*}PropertyValue")))


def _surely_has_no_salt(data: bytes) -> bool:
    """Four papers in five have no salt, which their first few kilobytes show without a tree."""
    first_block = _FIRST_BLOCK.search(data)
    if first_block is None or not data[-200:].rstrip().endswith(b"</DataReport>"):
        return False
    head = data[: first_block.start()]
    inchis = _INCHI.findall(head)
    if not inchis or len(inchis) != head.count(b"<Compound>") or b"<!DOCTYPE" in head:
        return False
    return not any(may_be_salt(inchi.decode("ascii", "replace")) for inchi in inchis)


@lru_cache(maxsize=32768)
def may_be_salt(structure: str) -> bool:
    """False where the formula alone rules an ionic liquid out; the resolver judges the rest."""
    if not structure.startswith("InChI="):
        return "." in structure
    parts = structure.partition("/")[2].partition("/")[0].split(".")
    if len(parts) < 2 or any(_SPECTATOR.fullmatch(part) for part in parts):
        return False
    return any(_ORGANIC_CATION.match(part) for part in parts)


def _compound_keys(element: Element) -> list[str]:
    """A file may number its compounds in several ways at once, and refer to them by any."""
    is_reference = local_name(element.tag) in _REFERENCES
    numbers = {
        local_name(item.tag): (item.text or "").strip()
        for child in ([element] if is_reference else element.iterchildren(*_ANY_REFERENCE))
        for item in (child, *child)
    }
    kinds = ("nOrgNum", "nCompIndex", "nCASRNum")
    return [f"{kind} {numbers[kind]}" for kind in kinds if numbers.get(kind)]


@dataclass
class _Condition:
    """A variable, whose value is in each row, or a constraint, whose value is fixed."""

    name: str
    compound: str | None
    number: str | None = None
    value: float | None = None


class _Paper:
    def __init__(self, root: Element) -> None:
        self.citation = read_citation(root.find("{*}Citation"))
        listed = [(_compound_keys(item), item) for item in root.iterchildren("{*}Compound")]
        self._usual_keys = {key: keys[0] for keys, _ in listed for key in keys}
        self.elements = {keys[0] if keys else None: item for keys, item in listed}
        self.compounds = {key: read_compound(item) for key, item in self.elements.items()}
        self.salts = {
            key
            for key, compound in self.compounds.items()
            if compound.structure is None or may_be_salt(compound.structure)
        }

    def key_of(self, element: Element) -> str | None:
        """The compound that an element refers to."""
        return next((self._usual_keys.get(key, key) for key in _compound_keys(element)), None)

    def read_block(self, block: Element, reading: Reading) -> None:
        components = {
            self.key_of(item): text_of(item, "nSampleNm")
            for item in block.iterchildren("{*}Component")
        }
        problem = None
        if not components or not components.keys() <= self.compounds.keys():
            place = position_of(block)
            problem = SetAside("unreadable", "a component is not among the compounds", place)
        elif not self.salts & components.keys():
            problem = SetAside("out_of_scope", terms.NOT_A_LIQUID)
        elif len(components) > MOST_COMPONENTS:
            problem = SetAside("out_of_scope", TOO_MANY_COMPONENTS)
        if problem:
            reading.set_aside[problem] += _values_in(block)
            return
        left = None
        if len(components) == 1 or (len(components) == 2 and _has_activity(block)):
            left = self._read_pure(block, components, reading)
        if left is None or left:
            compounds = {key: self.compounds[key] for key in components}
            MixtureReader(block, compounds, self.key_of).read(self.citation, reading, left)

    def _read_pure(
        self, block: Element, components: dict[str | None, str | None], reading: Reading
    ) -> set[tuple[int, str | None]]:
        """Values of one liquid, alone or with a solute at infinite dilution. Returns the rest."""
        conditions = list(_conditions(block, self))
        columns = {
            text_of(item, "nPropNumber"): self._column(item, block, components, conditions)
            for item in block.iterchildren("{*}Property")
        }
        left = {
            (index, number)
            for index, row in enumerate(block.iterchildren("{*}NumValues"))
            for number in _read_row(row, columns, conditions, reading)
        }
        reading.series += [
            column.finished()
            for column in columns.values()
            if isinstance(column, _Column) and column.series.values
        ]
        return left

    def _column(
        self,
        element: Element,
        block: Element,
        components: dict[str | None, str | None],
        conditions: list[_Condition],
    ) -> "_Column | str":
        """Where a property's values go, or the reason that they are out of scope."""
        group = element.find("{*}Property-MethodID/{*}PropertyGroup/*")
        title = (group is not None and text_of(group, "ePropName")) or "unnamed"
        is_activity = title in terms.AT_INFINITE_DILUTION and len(components) == 2
        if len(components) == 2 and not is_activity:
            return terms.MIXTURE
        if not is_activity and title not in terms.QUANTITIES.keys() - terms.AT_INFINITE_DILUTION:
            return terms.NOT_COVERED + title
        if not (text_of(element, "ePresentation") or "Direct").startswith("Direct"):
            return terms.NOT_DIRECT
        name, conversion = terms.QUANTITIES["Activity coefficient" if is_activity else title]
        phase = text_of(element, "PropPhaseID/ePropPhase") or "Liquid"
        if text_of(element, "PropPhaseID/sPhaseDescription") == terms.SUPERCOOLED:
            phase = terms.SUPERCOOLED
        phases = frozenset(item.text or "" for item in block.iterfind("{*}PhaseID/{*}ePhase"))
        placement = terms.place(name, phase, phases or frozenset({phase}))
        if isinstance(placement, str):
            return placement
        solute = self.key_of(element.find("{*}Property-MethodID")) if is_activity else None
        solvents = [key for key in components if key != solute]
        if len(solvents) != 1 or solvents[0] not in self.salts:
            return terms.MIXTURE
        method, origin = method_and_origin(group, name)
        series = Series(
            self.citation,
            self.compounds[solvents[0]],
            placement.property,
            title.partition(", ")[2] or "1",
            conversion,
            solute=self.compounds[solute] if is_activity else None,
            phase=placement.phase,
            reported_phase=placement.reported_phase or phase,
            origin=origin,
            method=method,
        )
        describe_sample(series, self.elements[solvents[0]], components[solvents[0]])
        return _Column(series, element, title, solute)


class _Column:
    """A series being filled, with what is needed to judge each row."""

    def __init__(self, series: Series, element: Element, title: str, solute: str | None) -> None:
        self.series = series
        self.solute = solute
        self.needs_wavelength = "other wavelength" in title
        self.assessments = Assessments(element)
        self.assessed: list[Assessed] = []

    def finished(self) -> Series:
        self.series.uncertainty_source, self.series.uncertainties = one_evaluator(self.assessed)
        return self.series

    def out_of_scope(self, state: list[tuple[_Condition, float | None]]) -> str | None:
        if self.needs_wavelength:
            low, high = terms.SODIUM_LINE_NM
            if not any(
                c.name.startswith("Wavelength") and v and low <= v <= high for c, v in state
            ):
                return OFF_THE_SODIUM_LINE
        if self.solute is not None and not any(
            item.name in _COMPOSITIONS and value == (0 if item.compound == self.solute else 1)
            for item, value in state
        ):
            return terms.MIXTURE
        return None


def _read_row(
    row: Element,
    columns: dict[str | None, "_Column | str"],
    conditions: list[_Condition],
    reading: Reading,
) -> Iterator[str | None]:
    """Yields the numbers of the properties whose values here are of a mixture."""
    variables = {
        (item[0].text or "").strip(): number_in(item[1].text)
        for item in row.iterchildren("{*}VariableValue")
        if len(item) > 1
    }
    state = [(c, c.value if c.number is None else variables.get(c.number)) for c in conditions]
    named = {condition.name: value for condition, value in state}
    for cell in row.iterchildren("{*}PropertyValue"):
        children = [(local_name(item.tag), item) for item in cell]
        fields = dict(children)
        number = (fields["nPropNumber"].text or "").strip() if "nPropNumber" in fields else None
        column = columns.get(number)
        position = position_of(fields.get("nPropValue", cell))
        if column is None:
            reading.set_aside[SetAside("unreadable", "no such property number", position)] += 1
        elif reason := column if isinstance(column, str) else column.out_of_scope(state):
            if reason == terms.MIXTURE:
                yield number
            else:
                reading.set_aside[SetAside("out_of_scope", reason)] += 1
        elif "PropLimit" in fields:
            reading.set_aside[SetAside("out_of_scope", terms.A_LIMIT)] += 1
        elif isinstance(column, _Column):
            value = number_in(fields["nPropValue"].text) if "nPropValue" in fields else None
            if problem := column.series.add_archive_row(value, None, named, position):
                reading.set_aside[problem] += 1
            else:
                stated = [child for child in children if child[0] in (COMBINED, OWN)]
                column.assessed.append(column.assessments.read(stated))


def _has_activity(block: Element) -> bool:
    names = block.iterfind("{*}Property/{*}Property-MethodID/{*}PropertyGroup/*/{*}ePropName")
    return any(item.text in terms.AT_INFINITE_DILUTION for item in names)


def _conditions(block: Element, paper: _Paper) -> Iterator[_Condition]:
    for element in block.iterchildren("{*}Variable", "{*}Constraint"):
        kind = etree.QName(element).localname
        identity = element.find(f"{{*}}{kind}ID")
        name = None if identity is None else identity.findtext(f"{{*}}{kind}Type/*")
        if name:
            number = text_of(element, "nVarNumber") if kind == "Variable" else None
            value = number_in(text_of(element, "nConstraintValue"))
            yield _Condition(name.strip(), paper.key_of(identity), number, value)
