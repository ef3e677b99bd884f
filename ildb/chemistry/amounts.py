"""How much of a compound a mixture holds, as people write it: '0.2', '2 wt%', '0.5 mol/kg'."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from ildb.chemistry.compositions import BASES
from ildb.chemistry.units import plain_notation
from ildb.errors import InputError


class AmountUnit(NamedTuple):
    basis: str
    """One of BASES."""
    scale: float = 1.0
    """Multiplies a number in this unit to give the basis's own, which is SI."""


class Amount(NamedTuple):
    basis: str
    value: float
    """In SI."""


def _per_cent(words: str) -> str:
    sign = r"(?:%|pct|per ?cent(?:age)?)"
    return (
        rf"(?:{words})[. _-]*(?:{sign}|\(%\))|\((?:{words})\) ?%|"
        rf"{sign}[ _]?(?:(?:by )?(?:{words})|\((?:{words})\))"
    )


def _per(above: str, below: str, power: int = 1) -> str:
    """As in 'mol/kg', 'mol per kg' and 'mol kg-1'; a header may have lost its stroke."""
    over = f"{below}\\^?{power}" if power > 1 else below
    return rf"{above}(?:[ ·*._]*{below}[ ^]*-{power}|(?: ?/ ?|[ _]per[ _]|_){over})"


def _per_litre(above: str) -> str:
    return f"{_per(above, '(?:l|litre|liter)')}|{_per(above, 'dm', 3)}"


_MOLE, _MASS, _VOLUME = "mol(?:e|ar)?", "(?:mass|weight|wt)", "vol(?:ume)?"
_FRACTION = r"[. _-]*(?:fractions?|frac\.?|frc)"
_MOLES = "mol(?:es?)?"
_OF_SOLUTION = r"[ _-]?(?:of )?\(?(?:solution|soln|mixture)\)?"
# Where one spelling begins another, the longer comes first.
UNIT_SPELLINGS = {
    _per_cent("w/v|m/v"): AmountUnit("mass_concentration", 10.0),
    _per_cent(f"mol/mol|{_MOLE}"): AmountUnit("mole_fraction", 0.01),
    _per_cent(rf"w/w|m/m|wt/wt|{_MASS}\.?") + "|w ?%": AmountUnit("mass_fraction", 0.01),
    _per_cent(f"v/v|{_VOLUME}"): AmountUnit("volume_fraction", 0.01),
    f"ppmw?|{_per('mg', 'kg')}|{_per('[μu]g', 'g')}": AmountUnit("mass_fraction", 1e-6),
    _per(_MOLES, "kg").join(("(?:", f"){_OF_SOLUTION}")): AmountUnit("amount_per_mass"),
    f"{_per(_MOLES, 'kg')}|{_per('mmol', 'g')}|molal": AmountUnit("molality"),
    _per("mmol", "kg"): AmountUnit("molality", 1e-3),
    f"{_per_litre(_MOLES)}|(?-i:M)": AmountUnit("molarity", 1e3),
    f"{_per_litre('mmol')}|{_per(_MOLES, 'm', 3)}|(?-i:mM)": AmountUnit("molarity"),
    f"{_per_litre('[μu]mol')}|(?-i:[μu]M)": AmountUnit("molarity", 1e-3),
    f"{_per_litre('g')}|{_per('mg', 'ml')}": AmountUnit("mass_concentration"),
    _MOLE + _FRACTION: AmountUnit("mole_fraction"),
    _MASS + _FRACTION: AmountUnit("mass_fraction"),
    _VOLUME + _FRACTION: AmountUnit("volume_fraction"),
    f"{_MOLE}[ _]ratio": AmountUnit("mole_ratio"),
    f"{_MASS}[ _]ratio": AmountUnit("mass_ratio"),
}
AMOUNT_UNIT = rf"(?<![a-zμ])(?:{'|'.join(UNIT_SPELLINGS)})(?![a-z\d])"
"""A pattern for text in plain notation, to be matched without regard to case."""
EXAMPLES = "mol%, wt%, ppm, mol/kg or mol/L"
_AMOUNT = re.compile(r"((?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,3})?) ?(.*)", re.ASCII)
_LONGEST = 60


@lru_cache(maxsize=1024)
def amount_unit(text: str) -> AmountUnit | None:
    """None for what is no such unit, or leaves the basis open as '%' does. A ppm is by mass."""
    unit = plain_notation(text[: _LONGEST + 1])
    if unit == "m":
        return AmountUnit("molality")
    fitting = (
        it for words, it in UNIT_SPELLINGS.items() if re.fullmatch(words, unit, re.IGNORECASE)
    )
    return next(fitting, None) if len(text) <= _LONGEST else None


def parse_amount(text: str) -> Amount:
    """A bare number is a mole fraction. Raises InputError."""
    shown = repr(text.strip()[:_LONGEST])
    match = _AMOUNT.fullmatch(plain_notation(text)) if len(text) <= _LONGEST else None
    if match is None or match[2].startswith(","):
        raise InputError(f"{shown} is not an amount; write it like 0.2 or '2.5 wt%'")
    unit = amount_unit(match[2]) if match[2] else AmountUnit("mole_fraction")
    if unit is None:
        raise InputError(f"{shown}: {match[2]!r} is not a unit of composition; use {EXAMPLES}")
    value = float(f"{float(match[1]) * unit.scale:.14g}")
    if not math.isfinite(value):
        raise InputError(f"{shown} is too large an amount")
    if value > 1 and BASES[unit.basis].is_fraction:
        bare = "" if match[2] else f"; a bare number is a mole fraction, so add {EXAMPLES}"
        raise InputError(f"{shown} is more than the whole{bare}")
    return Amount(unit.basis, value)


def split_portion(text: str) -> tuple[str, str]:
    """The name and the amount of 'water=2 wt%'. The amount is empty if there is none."""
    name, equals, amount = text.rpartition("=")
    # The last '=' of 'O=C=O' is a bond.
    if equals and not re.match(r"[A-Za-z\[]", amount.strip()):
        return name.strip(), amount.strip()
    return text.strip(), ""


def parse_portion(text: str) -> tuple[str, Amount]:
    """A compound's name and its amount, from 'water=2 wt%'. Raises InputError."""
    name, amount = split_portion(text)
    if not name or not amount:
        raise InputError(f"{text[:_LONGEST]!r} is not of the form NAME=AMOUNT, as in 'water=2 wt%'")
    return name, parse_amount(amount)
