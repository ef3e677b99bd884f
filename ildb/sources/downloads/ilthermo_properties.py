"""Which of ILThermo's properties to download, whatever a release calls them.

Taking too many does no harm: the reader goes by each set's own column headers.
"""

import re
from collections.abc import Collection, Iterable, Mapping
from difflib import SequenceMatcher
from typing import Any

from ildb.sources import ilthermo
from ildb.sources.records import UnreadableError
from ildb.sources.thermoml.mixture_terms import UNKNOWN_CONDITION
from ildb.sources.thermoml.terms import NOT_COVERED

_PURE, _MIXED, _ANY = [1], [2, 3], [1, 2, 3]
# ILThermo's names for the properties in scope, and the numbers of compounds in their sets.
IN_SCOPE = {
    "activity": _MIXED,
    "composition at phase equilibrium": _MIXED,
    "density": _ANY,
    "electrical conductivity": _ANY,
    "enthalpy of transition or fusion": _PURE,
    "enthalpy of vaporization or sublimation": _PURE,
    "equilibrium pressure": _ANY,
    "equilibrium temperature": _ANY,
    "excess enthalpy": _MIXED,
    "excess volume": _MIXED,
    "heat capacity at constant pressure": _ANY,
    "heat capacity at vapor saturation pressure": _ANY,
    "henry's law constant": _MIXED,
    "isobaric coefficient of volume expansion": _ANY,
    "isothermal compressibility": _ANY,
    "normal melting temperature": _PURE,
    "osmotic coefficient": _MIXED,
    "refractive index": _ANY,
    "speed of sound": _ANY,
    "surface tension liquid-gas": _ANY,
    "thermal conductivity": _ANY,
    "tieline": _MIXED,
    "viscosity": _ANY,
}

_NOT_UNDERSTOOD = (NOT_COVERED, UNKNOWN_CONDITION)
_ALIKE = 0.9


def listed_as(listed: Collection[str], earlier: Mapping[str, Any]) -> dict[str, list[str]]:
    """A release's names for each property in scope that it has.

    `earlier` is what is remembered of the last download. A property that has gone since then, and
    that no name resembles, may be any of the names that are new.
    """
    others = sorted(name for name in listed if name not in IN_SCOPE)
    new = [name for name in others if name not in earlier.get("listed", listed)]
    found = {}
    for name in IN_SCOPE:
        before = earlier.get("listed_as", {}).get(name, ())
        alike = [other for other in others if other in before or _is_alike(name, other)]
        if name in listed:
            found[name] = [name]
        elif theirs := sorted({*alike, *(new if before else ())}):
            found[name] = theirs
    return found


def _is_alike(ours: str, theirs: str) -> bool:
    our_words, their_words = (set(re.findall("[a-z]+", name)) for name in (ours, theirs))
    return our_words <= their_words or SequenceMatcher(None, ours, theirs).ratio() >= _ALIKE


def unread_headers(replies: Iterable[bytes]) -> list[str]:
    """The headers that the reader does not know, if not one of these sets gives any value."""
    headers = set()
    for reply in replies:
        try:
            reading = ilthermo.read("", reply, {})
        except UnreadableError:
            continue
        if reading.series or reading.blocks:
            return []
        reasons = (item.reason for item in reading.set_aside)
        headers |= {text.partition(": ")[2] for text in reasons if text.startswith(_NOT_UNDERSTOOD)}
    return sorted(headers)
