"""What titles, headers and headings between rows say of the liquid, the state and the source."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from ildb.chemistry.properties import AMBIENT_RANGE_MPA
from ildb.chemistry.units import convert, plain_notation
from ildb.sources.table import signs
from ildb.sources.table.marks import take_marks
from ildb.sources.table.numbers import UNKNOWN, NumberError, Style, parse_cell
from ildb.sources.table.parameters import EQUATION, PARAMETERS, gives_values, split_off_measured
from ildb.sources.table.vocabulary import QUANTITY_IN_WORDS, meaning_of, phase_of

STATE_UNITS = {"temperature": "K", "pressure": "MPa"}
UNCLEAR = math.inf
"""A temperature or pressure that a text speaks of without giving one value."""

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
    r"(?P<unit>K|kelvin|° ?[CF]|deg(?:rees?)?[ .-]?C(?:el[sc]ius)?|o?C|"
    r"[MkGh]Pa|(?-i:Pa)|[mk]?bar|atm|psia?)"
    r"(?![^\W_]|[\^·/*]|-1|[ .-]s\b)",
    re.IGNORECASE,
)
_LABEL = re.compile(r"\b(?:table|fig(?:ure|\.)?|run|sample|batch) ?S?\d+[a-z]?\b", re.IGNORECASE)
_CREDIT = re.compile(r"^(?:operator|author|user|analyst|supplier)s? ?:.*|\bJ\. ?Solution", re.I)
_TOLERANCE = re.compile(r"\(([\d.,]+) ?(?:±|\+/-) ?[\d.,]+\)| ?(?:±|\+/-) ?[\d.,]+")
_ANOTHER_QUANTITY = re.compile(
    r"(?:\b(?:T_?(?:m|g|d|c|fus|dec|onset)|m\.?p\.?)|(?:melting|glass transition|decomposition)"
    r"(?: point| temperature)?)(?: ?[=:]| is| of| at)? ?\(?-?[\d.,]+ ?(?:K|° ?C)\b",
    re.IGNORECASE,
)
_SOME_STATE = {
    "temperature": re.compile(
        r"\d\)? ?(?:K\b|°|deg)|\bat rt\b|(?:at|above) the melting|"
        r"(?:room|ambient|elevated|high|low|other|"
        r"different)\w*[ -]temperature(?! ionic)",
        re.IGNORECASE,
    ),
    "pressure": re.compile(
        r"\d\)? ?(?:(?-i:[MkGh]?Pa)|[mk]?bar[ag]?|atm|psi[ag]?|torr|mmHg)\b(?![·/^*]|[ .]s\b|-1)|"
        r"(?:elevated|high)\w*[ -]pressure|under pressure|pressuri[sz]ed|compressed",
        re.IGNORECASE,
    ),
}
_OTHER_THAN_A_VALUE = re.compile(
    r"(?:\bto|above|below|from|[<>≤≥=±]|\+/-|\d ?(?:and|-|,)) ?$", re.IGNORECASE
)
_STATE_OVER_UNIT = re.compile(r"\b([TtPp]) ?/ ?(K|°C|[Mk]Pa|bar) ?= ?(\d+(?:[.,]\d+)?)")
_NAMED_STATE = re.compile(r"(.{1,30}?) ?[=:] ?(-?[\d.,]+)")
_KEYED = re.compile(r"[#\s]*([^\W\d][\w ]{1,20}?) ?[:=][ ,;\t]*(\S.*)")
_REMARK = re.compile(r"[#*†‡^]|(?:table|notes?|source|end|[a-z])\b[ .:)]", re.IGNORECASE)
_LONGEST = 1000
_VALUES = r"(?: (?:data|points?|values?|runs?|rows?|readings?|measurements?|results?))*"
_DISCARDS = re.compile(
    rf"(?:outliers?|rejects|rejected|discarded|excluded|invalid|do not use|(?:bad|failed)(?= ))"
    rf"{_VALUES}(?: (?:of|for) \S+| ?\(.*\))?",
    re.IGNORECASE,
)
# Above a whole table these may name its subject or its paper. Amid one, they set rows apart.
_SETS_APART = {
    "smoothed": rf"(?:(?:{EQUATION}|best|curve) )?"
    rf"(?:fit|correlation|correlated|regression){_VALUES}",
    signs.CALCULATED: rf"(?:from )?eq(?:uation|n)?\.? ?\(?\d+\)?|{EQUATION} (?:model|equation)",
    "quoted": rf"(?:reference(?= )|published|reported|handbook){_VALUES}|"
    r"(?:previous|earlier|other) (?:works?|stud(?:y|ies)|authors)|[^\W\d]+ et al\b[\W\d]*",
    signs.UNSURE: r"comparison (?:with|to) (?:the )?(?:lit|published|ref)[\w .]*",
}


class Caption(NamedTuple):
    """Each field is None where the text does not say."""

    liquid: str | None = None
    temperature: float | None = None
    pressure: float | None = None
    solute: str | None = None
    phase: str | None = None
    reference: str | None = None
    doi: str | None = None
    origin: str | None = None
    origin_of: tuple[str, ...] | None = None
    """The quantities that the origin is said of; empty for all."""
    wavelength: str | None = None
    mixture: tuple[str, ...] = ()
    """The texts that show one. Each may add a component, so a later one replaces none."""

    def then(self, later: "Caption") -> "Caption":
        said = {name: value for name, value in later._asdict().items() if value is not None}
        return self._replace(**said)._replace(mixture=(*self.mixture, *later.mixture))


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
        role = "temperature" if re.match("(?i)k$|kel|[°docf]", match["unit"]) else "pressure"
        try:
            value = parse_state(match["number"], role, match["unit"])
        except NumberError:
            return match[0]
        found.setdefault(role, set()).add(value)
        return " "

    rest = _CONDITION.sub(take, text)
    if any(len(values) > 1 for values in found.values()):
        return text, {}
    return rest, {role: values.pop() for role, values in found.items()}


def find_liquid(text: str, in_mixture: bool = False) -> str | None:
    """The one liquid that the text names in a form that cannot be mistaken."""
    text = " ".join(text[:_LONGEST].split())
    if not in_mixture and _MIXTURE.search(text):
        return None
    clauses = (clause.strip() for clause in _CLAUSE_BREAK.split(text))
    names = (
        set(BRACKETED_LIQUID.findall(text))
        or set(_RUN_TOGETHER_LIQUID.findall(text))
        or {clause for clause in clauses if _SYSTEMATIC_LIQUID.fullmatch(clause)}
    )
    return names.pop() if len(names) == 1 else None


def read_caption(text: str) -> Caption:
    """What a title or heading says."""
    text = take_marks(text[:_LONGEST])[0]
    if phase := phase_of(text):
        return Caption(phase=phase)
    if (keyed := _KEYED.fullmatch(text)) and (meaning := meaning_of(keyed[1])):
        # 'Source:' and 'Sample:' above a table mean too many things.
        is_vague = re.match("(?i)source|sample|name|system", keyed[1]) is not None
        if meaning.role in ("solute", "reference", "doi") and not is_vague:
            return Caption(**{meaning.role: keyed[2]})  # type: ignore[arg-type]
        if meaning.role == "liquid" and not is_vague:
            said = read_caption(keyed[2])
            said = said._replace(mixture=said.mixture or read_remark(text).mixture)
            name = said.liquid if said.mixture else find_liquid(keyed[2]) or keyed[2]
            return said._replace(liquid=name)
    said = read_remark(text).then(origin_of_heading(text))
    if re.fullmatch(
        r"(?i)(?:liquid|molten)(?: (?:phase|state|region|range))?(?: \(\w+\))?\W*", text
    ):
        return Caption(phase="liquid")
    # A text that is known for a mixture's cannot make its rows pass for the pure liquid's.
    is_safe = said.mixture and BRACKETED_LIQUID.search(text)
    return said._replace(liquid=find_liquid(text, in_mixture=bool(is_safe)))


@lru_cache(maxsize=4096)
def origin_of_heading(text: str, is_amid: bool = False) -> Caption:
    """Of one such as 'Fit parameters' or 'Outliers'. In a footnote these words say nothing."""
    text = _unlabelled(text)
    if _DISCARDS.fullmatch(text):
        return Caption(origin=signs.DISCARDED, origin_of=())
    if PARAMETERS.match(text):
        fitted, measured = map(quantities_in, split_off_measured(text))
        subject = tuple(it for it in fitted if it not in measured) if measured else ()
        if (measured and not subject) or gives_values(take_conditions(text)[0]):
            return Caption()
        return Caption(origin=signs.CALCULATED, origin_of=subject)
    for origin, words in _SETS_APART.items():
        if is_amid and re.fullmatch(words, text, re.IGNORECASE):
            return Caption(origin=origin, origin_of=())
    return Caption()


def heads_parameters(text: str) -> bool:
    return PARAMETERS.match(_unlabelled(text)) is not None


def _unlabelled(text: str) -> str:
    return _LABEL.sub("", plain_notation(text[:_LONGEST]).replace("_", " ")).strip(" #.:-")


@lru_cache(maxsize=4096)
def read_remark(text: str) -> Caption:
    """What any text says of the state, phase, origin and composition of values."""
    whole = plain_notation(take_marks(text[:_LONGEST])[0]).replace("_", " ")
    whole = _LABEL.sub(" ", _CREDIT.sub("", whole)).strip()
    plain = signs.without_asides(whole)
    state = _state_in(_TOLERANCE.sub(r"\1", _ANOTHER_QUANTITY.sub(" ", plain)))
    origin, place = signs.origin_in(plain)
    # In 'density and calculated molar volume' the word is said of what follows it.
    before, after = quantities_in(plain[:place]), quantities_in(plain[place:])
    lengths = signs.wavelengths_in(re.sub(r"[(/]nm\)? ?[:=] ?([\d.,]+)", r" \1 nm", plain))
    keyed = _KEYED.fullmatch(whole)
    key = keyed[1] if keyed and not re.search("(?i)none|neat", whole) else ""
    is_second = re.fullmatch(r"(?i)(?:co-?)?solvent|additive", key) and not find_liquid(whole)
    return Caption(
        temperature=state.get("temperature"),
        pressure=state.get("pressure"),
        phase=signs.phase_in(plain),
        origin=origin,
        origin_of=(after if before else ()) if origin else None,
        wavelength=max(lengths, key=lambda it: not signs.is_sodium_line(it), default=None),
        mixture=(whole,) if is_second or signs.is_mixture(whole) else (),
    )


def quantities_in(text: str) -> tuple[str, ...]:
    """Those that a sentence names in words."""
    meanings = (meaning_of(words) for words in QUANTITY_IN_WORDS.findall(text))
    return tuple(quantity for it in meanings if it for quantity in it.quantities)


def _state_in(text: str) -> dict[str, float]:
    if named := _NAMED_STATE.fullmatch(text):  # T/K = 298.15
        unit = re.sub(r"^\w+ ?[/,]?", "", named[1])
        text = f"{named[1].removesuffix(unit).strip(' /,')} = {named[2]} {unit.strip(' ()[]')}"
    text = _STATE_OVER_UNIT.sub(r"\1 = \3 \2", text)
    found: dict[str, float] = {}
    rest = take_conditions(text)[0]
    for match in _CONDITION.finditer(text):
        if _OTHER_THAN_A_VALUE.search(text, 0, match.start()):
            continue
        for role, value in take_conditions(match[0])[1].items():
            is_same = math.isclose(found.setdefault(role, value), value, abs_tol=1e-3)
            found[role] = found[role] if is_same else UNCLEAR
            rest = rest.replace(match[0], " ")
    for role, words in _SOME_STATE.items():
        # 'At room temperature (25 °C)' is settled, and 'from 293 to 343 K' is not.
        left = [match[0] for match in words.finditer(rest)]
        if left and (role not in found or any(item[0].isdigit() for item in left)):
            found[role] = UNCLEAR
    return found


def is_same_state(role: str, one: float, other: float) -> bool:
    low, high = AMBIENT_RANGE_MPA
    if role == "pressure" and low <= one <= high and low <= other <= high:
        return True
    return math.isclose(one, other, abs_tol=0.2 if role == "temperature" else 1e-3)


def may_name_a_liquid(text: str) -> bool:
    """Whether a heading that says nothing known could still start another liquid's rows."""
    is_remark = _REMARK.match(text) or QUANTITY_IN_WORDS.search(text) or gives_values(text)
    return bool(text and not is_remark) or re.search(r"\b(?:of|for|in) |\[", text) is not None
