"""What titles, headers and headings between rows say of the liquid, the state and the source."""

import re
from typing import NamedTuple

from ildb.chemistry.units import convert, plain_notation
from ildb.sources.table.numbers import UNKNOWN, NumberError, Style, parse_cell
from ildb.sources.table.vocabulary import QUANTITY_IN_WORDS, meaning_of, phase_of

STATE_UNITS = {"temperature": "K", "pressure": "MPa"}

BRACKETED_LIQUID = re.compile(
    r"\[[^\[\]\s/]{2,40}\]\d?(?:(?: ?\[[^\[\]\s/]{1,40}\]\d?)+|[A-Z][A-Za-z0-9]*| (?:Cl|Br|I)\b)"
)
_RUN_TOGETHER_LIQUID = re.compile(
    r"(?<![\w,-])[\w,]{0,12}(?:mim|pyr|[NP]\d{3})[\w,]{0,8}[-_ ]?"
    r"(?:bf4|pf6|tfsi|ntf2|tf2n|fsi|dca|otf|tfo|cl|br|oac|scn|etso4|meso4)(?![\w-])",
    re.IGNORECASE,
)
_SYSTEMATIC_LIQUID = re.compile(r".*(?:ium|choline) \S.*(?:ate|ide)", re.IGNORECASE)
_CLAUSE_BREAK = re.compile(
    r"\b(?:of|for|in|at|from|as|between|over|versus|vs|measured|pure|the|ionic liquid)\b"
    r"|[:;,.] | - | \(|[.;:]$",
    re.IGNORECASE,
)
_MIXTURE = re.compile(
    r" \+ |[\]a-z][+/][a-z]{5}|mixture|solution|aqueous|binary|water|\bwt\b|hydrate|ium .* and ",
    re.IGNORECASE,
)
_CONDITION = re.compile(
    r"(?:(?:\bat |@ ?)?(?<![^\W_])(?:T|p|temp\w*|pressure) ?[=:] ?|(?:\b|_)at[ _]|@ ?)?"
    r"(?<![\d.,^-])(?P<number>-?\d+(?:[.,]\d+)?) ?"
    r"(?P<unit>K|° ?[CF]|deg ?C|o?C|[MkG]Pa|bar|atm|psi)(?![^\W_]|[\^·/]|-1|[ .]s\b)",
    re.IGNORECASE,
)
_NOT_THE_STATE = re.compile(
    r"uncert|\bu\w?\(|±|\+/-|calibrat|dried|accura|precis|stored|melt|\broom\b|\bstep|interval",
    re.IGNORECASE,
)
_OTHER_THAN_A_VALUE = re.compile(
    r"(?:\bto|above|below|from|[<>≤≥=±]|\+/-|\d ?(?:and|-|,)) ?$", re.IGNORECASE
)
_NAMED_STATE = re.compile(r"(.{1,30}?) ?[=:] ?(-?[\d.,]+)")
_KEYED = re.compile(r"[#\s]*([^\W\d][\w ]{1,20}?) ?[:=][ ,;\t]*(\S.*)")
_REMARK = re.compile(r"[#*†‡^]|(?:table|notes?|source|end|[a-z])\b[ .:)]", re.IGNORECASE)
_LONGEST = 1000


class Caption(NamedTuple):
    """Each field is None where the text does not say."""

    liquid: str | None = None
    temperature: float | None = None
    pressure: float | None = None
    solute: str | None = None
    phase: str | None = None
    reference: str | None = None
    doi: str | None = None

    def then(self, later: "Caption") -> "Caption":
        return self._replace(**{k: v for k, v in later._asdict().items() if v is not None})


def parse_state(text: str, role: str, unit: str = "", style: Style = UNKNOWN) -> float:
    """A temperature in K or a pressure in MPa. The text's own unit wins. Raises NumberError."""
    number = parse_cell(text, style)
    unit = number.unit or unit
    if not unit:
        raise NumberError(f"{text!r} has no unit")
    linear = convert(unit, STATE_UNITS[role])
    if linear is None:
        raise NumberError(f"{unit!r} is not a unit of {role}")
    return number.value * linear.scale + linear.offset


def take_conditions(text: str) -> tuple[str, dict[str, float]]:
    """The text without its 'at 25 °C' and 'p = 10 MPa', and these by role. Ranges are left in."""
    found: dict[str, set[float]] = {}

    def take(match: re.Match[str]) -> str:
        if _OTHER_THAN_A_VALUE.search(text, 0, match.start()):
            return match[0]
        role = "temperature" if match["unit"][-1] in "KkCcFf" else "pressure"
        try:
            found.setdefault(role, set()).add(parse_state(match["number"], role, match["unit"]))
        except NumberError:
            return match[0]
        return " "

    rest = _CONDITION.sub(take, text)
    if any(len(values) > 1 for values in found.values()):
        return text, {}
    return rest, {role: values.pop() for role, values in found.items()}


def find_liquid(text: str) -> str | None:
    """The one pure liquid that the text names in a form that cannot be mistaken."""
    text = " ".join(text[:_LONGEST].split())
    if _MIXTURE.search(text):
        return None
    clauses = (clause.strip() for clause in _CLAUSE_BREAK.split(text))
    names = (
        set(BRACKETED_LIQUID.findall(text))
        or set(_RUN_TOGETHER_LIQUID.findall(text))
        or {clause for clause in clauses if _SYSTEMATIC_LIQUID.fullmatch(clause)}
    )
    return names.pop() if len(names) == 1 else None


def read_caption(text: str) -> Caption:
    text = text[:_LONGEST]
    if phase := phase_of(text):
        return Caption(phase=phase)
    if (keyed := _KEYED.fullmatch(text)) and (meaning := meaning_of(keyed[1])):
        # 'Source:' and 'Sample:' above a table mean too many things.
        is_vague = re.match("(?i)source|sample|name|system", keyed[1]) is not None
        if meaning.role in ("solute", "reference", "doi") and not is_vague:
            return Caption._make(
                keyed[2] if name == meaning.role else None for name in Caption._fields
            )
        if meaning.role == "liquid" and not is_vague:
            return read_caption(keyed[2])._replace(liquid=find_liquid(keyed[2]) or keyed[2])
    state = {} if _NOT_THE_STATE.search(text) else _state_in(plain_notation(text))
    return Caption(find_liquid(text), state.get("temperature"), state.get("pressure"))


def _state_in(text: str) -> dict[str, float]:
    if named := _NAMED_STATE.fullmatch(text):  # T/K = 298.15
        unit = re.sub(r"^\w+ ?[/,]?", "", named[1])
        text = f"{named[1].removesuffix(unit).strip(' /,')} = {named[2]} {unit.strip(' ()[]')}"
    return take_conditions(text)[1]


def may_name_a_liquid(text: str) -> bool:
    """Whether a heading that says nothing known could still start another liquid's rows."""
    is_remark = _REMARK.match(text) or QUANTITY_IN_WORDS.search(text)
    return bool(text and not is_remark) or re.search(r"\b(?:of|for|in) |\[", text) is not None
