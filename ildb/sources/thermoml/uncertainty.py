"""A property's uncertainties, which several people may have assessed, each in their own way."""

from collections import Counter
from collections.abc import Sequence
from statistics import NormalDist
from typing import NamedTuple

from lxml.etree import _Element as Element

from ildb.sources.thermoml.header import local_name, number_in

COMBINED, OWN = "CombinedUncertainty", "PropUncertainty"
# What ThermoML puts in the names of each kind's fields.
_INFIX = {COMBINED: "Comb", OWN: ""}
_FIELDS = {
    name.format(infix): meaning
    for infix in _INFIX.values()
    for name, meaning in (
        ("n{}UncertAssessNum", "number"),
        ("n{}ExpandUncertValue", "expanded"),
        ("Asym{}ExpandUncert", "expanded"),
        ("n{}StdUncertValue", "standard"),
        ("Asym{}StdUncert", "standard"),
    )
}
_PREFERRED = ("authors", "compiler", "unknown")


class Assessment(NamedTuple):
    kind: str
    number: str | None
    evaluator: str = "unknown"
    to_95_percent: float = 1.0
    """What turns its expanded uncertainties into 95 % ones."""


Assessed = dict[Assessment, float]
"""The 95 % uncertainties of one value."""


class Assessments:
    """Those that a `Property` declares, and its values refer to by number."""

    def __init__(self, element: Element) -> None:
        self._declared = [
            _declared(kind, item) for kind in _INFIX for item in element.iterchildren("{*}" + kind)
        ]
        self._by_number = {item[:2]: item for item in self._declared}

    def read(self, stated: Sequence[tuple[str, Element]]) -> Assessed:
        """From the uncertainty elements of one value, each with its kind."""
        found = {}
        for kind, element in stated:
            fields = {_FIELDS.get(local_name(item.tag)): item for item in element}
            number = (fields["number"].text or "").strip() if "number" in fields else None
            assessment = self._by_number.get((kind, number)) or self._unnumbered(kind, number)
            if expanded := _size(fields.get("expanded")):
                found[assessment] = expanded * assessment.to_95_percent
            elif standard := _size(fields.get("standard")):
                found[assessment] = 2 * standard
        return found

    def _unnumbered(self, kind: str, number: str | None) -> Assessment:
        """A file with one assessment need not number it."""
        alike = [item for item in self._declared if item.kind == kind]
        is_meant = len(alike) == 1 and None in (number, alike[0].number)
        return alike[0] if is_meant else Assessment(kind, number)


def one_evaluator(values: Sequence[Assessed]) -> tuple[str, list[float | None]]:
    """Whose uncertainties a series takes, and what they are for each of its values.

    A combined uncertainty includes that of the state, so it comes before the property's own.
    Then comes the assessment that covers most values, and then the authors'.
    """
    counts = Counter(assessment for value in values for assessment in value)
    ranked = sorted(counts, key=lambda a: (a.kind, -counts[a], _PREFERRED.index(a.evaluator)))
    evaluator = ranked[0].evaluator if ranked else "unknown"
    theirs = [item for item in ranked if item.evaluator == evaluator]
    if len(theirs) == 1:
        return evaluator, [value.get(theirs[0]) for value in values]
    return evaluator, [next((value[a] for a in theirs if a in value), None) for value in values]


def _size(element: Element | None) -> float | None:
    """Of an asymmetric uncertainty, the larger side."""
    if element is None:
        return None
    if not len(element):
        return number_in(element.text)
    return max(abs(number_in(side.text) or 0) for side in element)


def _declared(kind: str, element: Element) -> Assessment:
    texts = {local_name(item.tag): (item.text or "").strip() for item in element}

    def field(name: str) -> str | None:
        return texts.get(name.format(_INFIX[kind])) or None

    who = (field("s{}UncertEvaluator") or "").lower()
    evaluator = "compiler" if "compiler" in who else "authors" if "author" in who else "unknown"
    level, factor = number_in(field("n{}UncertLevOfConfid")), number_in(field("n{}CoverageFactor"))
    if level and 50 <= level < 100:
        scale = NormalDist().inv_cdf(0.975) / NormalDist().inv_cdf(0.5 + level / 200)
    else:
        scale = 2 / factor if factor and factor > 0 else 1.0
    return Assessment(kind, field("n{}UncertAssessNum"), evaluator, scale)
