"""Units as journals and laboratories spell them, converted with pint.

Pint alone reads 'J/mol K' as J K/mol, 'W/mK' per millikelvin and 'C' as a coulomb. So a spelling is
split in every way that the symbols below allow, and the wanted dimension picks the reading.
"""

import itertools
import math
import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import Any, NamedTuple

from ildb.chemistry.properties import PROPERTIES


class Linear(NamedTuple):
    """`scale * number + offset` is in the wanted unit."""

    scale: float = 1.0
    offset: float = 0.0


_PINT_SYMBOLS = (
    *("m", "km", "dm", "cm", "mm", "nm", "ft", "L", "mL", "cc", "g", "kg", "mg", "Mg", "lb"),
    *("s", "mol", "kmol", "mmol", "K", "kK", "J", "kJ", "mJ", "MJ", "cal", "kcal", "Btu", "erg"),
    *("W", "mW", "N", "mN", "dyn", "dyne", "S", "dS", "mS", "μS", "nS", "ohm", "P", "cP", "St"),
    *("Pa", "hPa", "kPa", "MPa", "GPa", "TPa", "mPa", "μPa", "bar", "mbar", "kbar", "atm", "psi"),
    *("cSt", "torr", "mmHg", "poise", "centipoise", "stokes", "centistokes", "kelvin", "pascal"),
)
_SYMBOLS = {symbol: symbol for symbol in _PINT_SYMBOLS} | {
    "uS": "μS",
    "uPa": "μPa",
    "Ω": "ohm",
    "mho": "S",
    "sec": "s",
    "mole": "mol",
    "psia": "psi",
    "cps": "cP",
    "°C": "delta_degC",
    "°F": "delta_degF",
}
_FOLDED = {
    folded: [symbol for symbol in _SYMBOLS if symbol.lower() == folded]
    for folded in map(str.lower, _SYMBOLS)
}
_SCALES = {"°c": "degC", "c": "degC", "°f": "degF", "f": "degF", "k": "K", "kelvin": "K"}
_DIMENSIONLESS = frozenset(("", "1", "-", "dimensionless", "unitless", "none", "riu"))
# ildb's own spellings, so that the plain form needs no registry.
_OWN = {(item.unit, item.unit): 1.0 for item in PROPERTIES.values()}
_OWN |= {
    (p.customary_unit, p.unit): 1 / p.customary_factor for p in PROPERTIES.values() if p.measurable
}
_OWN |= {("g/cm3", "kg/m3"): 1e3, ("k", "K"): 1.0, ("MPa", "MPa"): 1.0, ("mpa", "MPa"): 1.0}

_SUPERSCRIPT = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_LOOKALIKES = str.maketrans("−–—‐‑⋅∙•∗º˚⁄∕", "-----····°°//")
POWER_OF_TEN = r"(?:10\^\([+-]?\d{1,2}\)|10(?:\^[+-]?|-)\d{1,2}|1[eE][+-]?\d{1,2}|10{2,9})"
_FACTOR = re.compile(rf"[x×*·]? ?({POWER_OF_TEN})(?![\d.]\d)")
_TOKEN = re.compile(
    r"([^\W\d_]+|°[^\W\d_]+|\))(?: ?\^ ?\(?([+-]?\d)\)?|( ?-\d|\d))?|([(/])|[ ·*._×-]"
)
_LONGEST = 48
_MOST_READINGS = 5_000

_Term = tuple[str, int]


def plain_notation(text: str) -> str:
    """The text with superscripts as ^-3, and one kind each of minus, dot, degree and space."""
    if not text.isascii():
        text = _SUPERSCRIPT.sub(lambda match: "^" + match[0], text.translate(_LOOKALIKES))
        text = unicodedata.normalize("NFKC", text).translate(_LOOKALIKES)
    return " ".join(text.replace("**", "^").split())


def power_of_ten(text: str) -> float:
    """The value of text that matches POWER_OF_TEN."""
    return float(re.sub(r"^10(\^|(?=-))", "1e", re.sub("[()]", "", text)))


def factor_in(unit: str) -> float:
    """The power of ten that a unit starts with, or 1."""
    return _split_factor(_tidy(unit))[0]


def is_unit(text: str) -> bool:
    """Whether the text can be read as a unit of anything."""
    unit = _tidy(text)
    if unit.lower() in _SCALES or unit == "%":
        return True
    terms = _terms(_split_factor(unit)[1])
    return bool(terms) and all(_splits(word, exact=False) for word, _ in terms or ())


@lru_cache(maxsize=4096)
def convert(unit: str, wanted: str) -> Linear | None:
    """From `unit` to `wanted`; None if it is unknown, of another dimension, or ambiguous."""
    if (unit, wanted) in _OWN:
        return Linear(_OWN[unit, wanted])
    factor, text = _split_factor(_tidy(unit))
    if wanted == "1":
        return Linear(factor) if text.lower() in _DIMENSIONLESS else None
    if (text.lower(), wanted) in (("k", "K"), ("mpa", "MPa")):
        return None if text == "mPa" else Linear(factor)
    if wanted == "K":
        return _temperature(text) if factor == 1 else None
    # A header such as density_kg_m3 has lost its stroke.
    for spelling in dict.fromkeys((text, text.replace("_", "/", 1))):
        for exact in (True, False):
            scales = {float(f"{scale:.13g}") for scale in _scales(spelling, wanted, exact)}
            if scales:
                return Linear(float(f"{factor * scales.pop():.13g}")) if len(scales) == 1 else None
    return None


def _tidy(unit: str) -> str:
    text = plain_notation(unit)
    text = text.translate(str.maketrans("[]", "()", "{}$"))
    while (inner := re.fullmatch(r"\((.*)\)", text)) and not re.match(r"[^(]*\)", inner[1]):
        text = inner[1].strip()
    text = re.sub(
        r"(?i)(?:°|\bdeg(?:rees?|\.)?|^o)[ _-]?(?=[CFK](?![a-z])|cel|cent|fah|kel)", "°", text
    )
    text = re.sub(
        r"(?i)°?(?:cel[sc]ius|centigrade)", "°C", re.sub(r"(?i)°?fah?renheit", "°F", text)
    )
    return re.sub(r"(?i)(?:^|[ _])per[ _]", "/", re.sub("°(?=[Kk])", "", text))


def _split_factor(text: str) -> tuple[float, str]:
    if match := _FACTOR.match(text):
        return power_of_ten(match[1]), _tidy(text[match.end() :].lstrip(" ·*×."))
    return 1.0, text


def _temperature(text: str) -> Linear | None:
    if text.lower() not in _SCALES:
        return None
    zero, one = (_registry().Quantity(x, _SCALES[text.lower()]).m_as("K") for x in (0.0, 1e6))
    return Linear(float(f"{(one - zero) / 1e6:.14g}"), float(f"{zero:.14g}"))


def _terms(text: str) -> list[tuple[str, tuple[int, int]]] | None:
    """Each run of letters, with its side of the stroke and the exponent written after it."""
    text = re.sub(r"^1(?=[ _]?[/_])", "", text)
    if len(text) > _LONGEST:
        return None
    terms: list[tuple[str, tuple[int, int]]] = []
    opened: list[tuple[int, int]] = []
    side = outer = 1
    position = 0
    while position < len(text):
        token = _TOKEN.match(text, position)
        if token is None:
            return None
        position = token.end()
        exponent = int(token[2] or token[3] or 1)
        if token[4] == "/":
            side = -1  # for all that follows, as in J/mol K
        elif token[4] == "(":
            opened.append((len(terms), side))
            outer, side = outer * side, 1
        elif token[1] == ")":
            if not opened:
                return None
            start, side = opened.pop()
            outer *= side
            terms[start:] = [(word, (s * exponent, e)) for word, (s, e) in terms[start:]]
        elif token[1]:
            terms.append((token[1], (outer * side, exponent)))
    return None if opened else terms


@lru_cache(maxsize=4096)
def _splits(word: str, exact: bool, most: int = 3) -> tuple[tuple[str, ...], ...]:
    """The ways to read a run of letters, such as 'mPas', as a few symbols."""
    if not word or not most:
        return () if word else ((),)
    return tuple(
        (symbol, *rest)
        for end in range(1, len(word) + 1)
        for symbol in _FOLDED.get(word[:end].lower(), ())
        if symbol == word[:end] or not exact
        for rest in _splits(word[end:], exact, most - 1)
    )


def _readings(text: str, exact: bool) -> Iterator[list[_Term]]:
    terms = _terms(text) or []
    choices = [_splits(word, exact) for word, _ in terms]
    if not terms or math.prod(map(len, choices)) > _MOST_READINGS:
        return
    for choice in itertools.product(*choices):
        reading: list[_Term] = []
        for (*leading, last), (_, (side, exponent)) in zip(choice, terms, strict=True):
            reading += [*((symbol, side) for symbol in leading), (last, side * exponent)]
        yield reading


def _scales(text: str, wanted: str, exact: bool) -> Iterator[float]:
    target = min(_readings(wanted, exact=True), key=len)
    for reading in _readings(text, exact):
        if wanted == "Pa s" and any(symbol == "MPa" for symbol, _ in reading):
            continue  # nobody means megapascal seconds
        scale = 1.0
        dimensions: dict[str, float] = {}
        for symbol, exponent in (*reading, *((s, -e) for s, e in target)):
            size, base = _in_base_units(symbol)
            scale *= size**exponent
            for name, power in base.items():
                dimensions[name] = dimensions.get(name, 0) + power * exponent
        if not any(dimensions.values()):
            yield scale


@cache
def _in_base_units(symbol: str) -> tuple[float, dict[str, float]]:
    quantity = _registry().Quantity(1.0, _SYMBOLS[symbol]).to_base_units()
    return quantity.magnitude, dict(quantity.dimensionality)


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
