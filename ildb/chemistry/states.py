"""Temperatures, pressures and other numbers with units, as a user types them."""

import math
import re

from ildb.chemistry.units import convert
from ildb.errors import InputError

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
MOST_STEPS = 10_000

_WITH_UNIT = re.compile(rf"\s*({NUMBER})\s*(.*?)\s*", re.DOTALL)


def parse_measure(
    text: str, wanted: str, context: str, assumed: str = "", example: str = ""
) -> float:
    """In the unit `wanted`. A bare number is in `assumed`, and is refused if there is none."""
    number, unit = _split(text, context)
    unit = unit or assumed or ("1" if wanted == "1" else "")
    if not unit:
        raise InputError(f"{context!r}: give {number:g} a unit, such as {example or wanted}")
    linear = (1.0, 0.0) if unit == wanted else convert(unit, wanted)
    if linear is None:
        raise InputError(f"{context!r}: {unit!r} is not a unit like {example or wanted}")
    return number * linear[0] + linear[1]


def parse_grid(text: str, wanted: str) -> list[float]:
    """'313', '40C' or '20:80:10 C' in the unit `wanted`, which a bare number is in."""
    return [round(parse_measure(x, wanted, text, assumed=wanted), 10) for x in spell_out(text)]


def parse_range(text: str, wanted: str) -> tuple[float, float]:
    """'280:400' or '10:120 C'."""
    parts = [_split(part, text) for part in text.split(":")]
    if len(parts) != 2:
        raise InputError(f"{text!r}: write a range as FROM:TO, as in 280:400")
    usual = parts[0][1] or parts[1][1] or wanted
    low, high = (parse_measure(part, wanted, text, assumed=usual) for part in text.split(":"))
    return round(low, 10), round(high, 10)


def spell_out(text: str) -> list[str]:
    """Each step of FROM:TO:STEP, with the unit that any of the three has. Other text is itself."""
    if ":" not in text:
        return [text]
    parts = [_split(part, text) for part in text.split(":")]
    units = {unit for _, unit in parts if unit}
    if len(parts) != 3 or len(units) > 1:
        raise InputError(f"{text!r}: write a grid as FROM:TO:STEP in one unit, as in 250:450:25")
    start, end, step = (number for number, _ in parts)
    if step == 0 or (end - start) / step < 0:
        raise InputError(f"{text!r}: steps of {step:g} do not lead from {start:g} to {end:g}")
    if not (end - start) / step < MOST_STEPS:
        raise InputError(f"{text!r}: a grid has at most {MOST_STEPS:,} steps")
    count = math.floor((end - start) / step + 1e-9) + 1
    return [f"{round(start + n * step, 12):.12g} {''.join(units)}".strip() for n in range(count)]


def _split(text: str, context: str) -> tuple[float, str]:
    match = _WITH_UNIT.fullmatch(text)
    if not match or not math.isfinite(float(match[1])):
        raise InputError(f"{context!r}: {text.strip()!r} is not a number")
    return float(match[1]), match[2]
