"""Which of ILThermo's properties to download, whatever a release calls them.

Taking too many does no harm: the reader goes by each set's own column headers.
"""

import re
from collections.abc import Collection, Iterable, Mapping
from difflib import SequenceMatcher
from typing import Any

from ildb.sources import ilthermo
from ildb.sources.records import UnreadableError
from ildb.sources.thermoml.terms import NOT_COVERED

# ILThermo's names for the properties in scope, and the number of compounds in their sets.
IN_SCOPE = dict.fromkeys(
    (
        "density",
        "electrical conductivity",
        "enthalpy of transition or fusion",
        "enthalpy of vaporization or sublimation",
        "equilibrium pressure",
        "equilibrium temperature",
        "heat capacity at constant pressure",
        "heat capacity at vapor saturation pressure",
        "isobaric coefficient of volume expansion",
        "isothermal compressibility",
        "normal melting temperature",
        "refractive index",
        "speed of sound",
        "surface tension liquid-gas",
        "thermal conductivity",
        "viscosity",
    ),
    1,
) | {"activity": 2}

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
        if reading.series:
            return []
        reasons = (item.reason for item in reading.set_aside)
        headers |= {text.removeprefix(NOT_COVERED) for text in reasons if NOT_COVERED in text}
    return sorted(headers)
