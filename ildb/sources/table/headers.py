"""One header cell: its quantity, unit, power of ten and conditions."""

import html
import re
from dataclasses import dataclass, replace
from functools import lru_cache

from ildb.chemistry.units import POWER_OF_TEN, convert, is_unit, plain_notation, power_of_ten
from ildb.sources.table import signs
from ildb.sources.table.captions import (
    BRACKETED_LIQUID,
    Caption,
    origin_of_heading,
    read_remark,
    take_conditions,
)
from ildb.sources.table.marks import take_marks
from ildb.sources.table.numbers import is_number
from ildb.sources.table.vocabulary import QUANTITY_IN_WORDS, TEXT_ROLES, meaning_of, phase_of
from ildb.sources.table.wording import role_by_wording

LAST_RANK = 99
"""Of a header that is known by its wording, and is not listed."""
PER_CENT_OR_FRACTION = "% or 1/1"
"""The unit of a relative uncertainty that does not say which."""
_LONGEST = 200
_LEADING_FACTOR = re.compile(rf"({POWER_OF_TEN}) ?[x×*·]? ?(?=[^\W\d])")
_TRAILING_FACTOR = re.compile(rf" ?[x×*·] ?({POWER_OF_TEN})(?= ?[/(\[,]|$)")
_NOT_MEASURED = re.compile(
    r"(?<![a-z])(?:calc|cal\.|lit|pred|fit|model|theor|corr|sim|estim|"
    r"excess(?![ _](?:molar[ _])?(?:vol|enth)))",
    re.IGNORECASE,
)
_TRANSFORMED = re.compile(r"(?i)\b(?:ln|lg|log|delta|dev|ratio|relative|reduced|partial)|Δ|1 ?/")
_UNCERTAINTY_SYMBOL = re.compile(
    r"(u_?[cr]?|s|sd|σ)(?: ?\(([^()]+)\)|_(\w+?)\b)(.*)", re.IGNORECASE
)
_BARE_SYMBOL = re.compile(r"([uU](?:_?(?:c|r|rel))?)(?![^\W_])(.*)")
_SCATTER = r"(?-i:RSD|rsd|SEM?|sem?|CV(?=.*%)|(?<=%)CV)|s\.e\.(?:m\.?)?|coefficient of variation"
_COVERAGE = re.compile(
    r"\bk ?[=≈] ?(?P<k>[1-3](?:[.,]\d+)?)(?![\d.])|(?<![\w.^/-])(?P<times>[123]) ?[×*·]? ?"
    r"(?=σ|sigma|SD\b|SEM?\b)(?:σ|sigma)?|(?:at )?(?<![\d.])(?P<level>95|68) ?%"
    r"(?: (?:CI|conf\w*\.?(?: level| interval)?))?|(?<=^U)_?95\b"
)
_UNCERTAINTY_WORD = re.compile(
    r"(?<![a-z])(?:(?:expanded|standard|std\.?|combined|relative|rel\.?)[ _]?)*"
    r"(?:uncertaint(?:y|ies)|unc\.?|error|err|sd|s\.d\.?|stdev|std(?:\.? ?dev\.?)?|"
    rf"standard[ _]deviation|{_SCATTER})"
    r"(?![a-z])(?:[ _](?:of|in)[ _])?|±|\+/-",
    re.IGNORECASE,
)
_PLUS_MINUS = re.compile(r"(?<=\S) ?(?:±|\+/-) ?(?:[uU]|sd|SD|SEM?|σ|error|uncertainty|[\d.,]+)\b")
_INDEX_AT_CELSIUS = re.compile(r"n_?D ?\^?(\d\d)|n\^?(\d\d)/?D", re.IGNORECASE)
_QUALIFIER = re.compile(
    r"=> ?(.+)$|\(([^()]+)\)|\[([^\[\]]+)\]|[ _,]+(?:of )?(?:the )?((?:metastable |supercooled )?"
    r"(?:liquid|crystal(?: \d)?|solid|glass))(?: phase)?(?= ?[(/\[,]|$)|"
    r"^(solid|crystal|supercooled)[ _]",
    re.IGNORECASE,
)
_STATE_WORD = re.compile(
    r"(?<![^\W_])(?:(?:measurement|meas\.?|test)[ _])?(temperature|temp\.?|T|pressure|p)"
    r"(?:(?![^\W_])|(?=[ρησκγ]))(?:[ _](?:of|for))?|[ _](measured[ _]at|at)(?= ?[(/\[])",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Heading:
    name: str = ""
    """The part that says what the column holds."""
    role: str | None = None
    quantities: tuple[str, ...] = ()
    """What a column of values, or the subject of an uncertainty, may be."""
    rank: int = 0
    is_weak: bool = False
    unit: str = ""
    factor: float = 1.0
    """The column holds the quantity times this, over the unit."""
    has_loose_factor: bool = False
    """Whether the power of ten stands where authors use it in either sense."""
    temperature: float | None = None
    pressure: float | None = None
    label: str = ""
    """Text that is none of these, perhaps a liquid or a solute."""
    number: str = ""
    """A bare number, perhaps a temperature."""
    coverage: float = 1.0
    """Turns an uncertainty into an expanded one."""
    said: Caption = Caption()  # noqa: RUF009
    """The phase, origin, wavelength or mixture that it states."""


def without_markup(text: str) -> str:
    """Without that of web pages, TeX and terminals."""
    text = re.sub(r"(?i)<sup>(?=[+−-]?\d)", "^", html.unescape(text))
    text = re.sub(r"(?i)<br ?/?>", " ", text)
    tags = r"</?(?:su[bp]|[ibp]|em|strong|span|font)(?: [^<>]*)?>"
    return re.sub(rf"(?i){tags}|[${{}}\\]|\x1b\[[\d;]*m", "", text)


@lru_cache(maxsize=4096)
def parse_heading(cell: str) -> Heading:
    if not cell or len(cell) > _LONGEST:
        return Heading(label=cell)
    if is_number(cell):
        return Heading(number=cell)
    text = re.sub("^#|:+$", "", without_markup(cell))
    text = plain_notation(take_marks(re.sub(r"(?<=[VHm])\^?[ᴱE](?=\b|_?m)", "E", text))[0])
    text = text.rstrip("*")
    whole = read_remark(text)._replace(temperature=None, pressure=None)
    bare, said = _take_qualifiers(text)
    heading = _heading(bare, cell)
    is_measure = heading.role in ("value", "uncertainty", "temperature", "pressure")
    if is_measure and not (heading.is_weak and role_by_wording(text)):
        is_mixed = said.mixture or (whole.mixture and "+" in text)
        return replace(
            heading, said=said._replace(mixture=said.mixture or (text,) * bool(is_mixed))
        )
    if own := _state_of_a_quantity(text):
        return own
    heading = _heading(text, cell)
    role = role_by_wording(text)
    if heading.role == "composition" and whole.mixture and re.search(r"= ?\d", text):
        return Heading(label=cell, said=whole)  # 'x = 0.2' heads a column of values
    if role == "composition" and heading.role in ("liquid", "solute"):  # as in 'IL (wt%)'
        heading = Heading()
    if role and (heading.role in (None, "water", "value") or role.endswith("_smiles")):
        is_water = heading.role == "water" and role == "composition" and heading.unit
        if role == "water" and heading.role != "water":
            return Heading(text, role, rank=LAST_RANK, unit="ppm")
        return heading if is_water or heading.role == role else Heading(text, role, rank=LAST_RANK)
    if heading.role is None or (whole.mixture and BRACKETED_LIQUID.search(text)):
        if whole.mixture and heading.role not in (None, "composition"):
            heading = Heading(label=cell)
        if phase := phase_of(text) if len(text) > 2 else None:
            return Heading(said=Caption(phase=phase))
        if origin := origin_of_heading(text, is_amid=True).origin:
            return Heading(said=Caption(origin=origin))
        is_only_that = signs.is_qualifier(text)
        return replace(Heading() if is_only_that else heading, said=whole)
    return heading


def _take_qualifiers(text: str) -> tuple[str, Caption]:
    """Without '(solid)', '=> Liquid', '(this work)' or 'at 589 nm', and what these say."""
    said = Caption(wavelength=next(iter(signs.wavelengths_in(text)), None))

    def take(match: re.Match[str]) -> str:
        nonlocal said
        words = next(group for group in match.groups() if group).strip()
        phase = phase_of(words) if len(words) > 1 or words.islower() else None
        remark = read_remark(words)
        if phase or match[1]:
            said = said._replace(phase=phase or words)
        elif re.fullmatch("(?i)dry|dried|neat|pure IL", words):
            said = said.then(Caption(mixture=("pure IL",)))
        elif remark.mixture or (remark.origin == "measured" and signs.is_qualifier(words)):
            said = said.then(Caption(mixture=remark.mixture, origin=remark.origin))
        else:
            return match[0]
        return " "

    text = signs.WAVELENGTH.sub(" ", text)
    rest = _QUALIFIER.sub(take, text)
    return " ".join(rest.split()), said


def _state_of_a_quantity(text: str) -> Heading | None:
    """As in 'Density temperature (K)' and 'T(η)/K'."""
    word = _STATE_WORD.search(text)
    if word is None:
        return None
    role = "temperature" if (word[1] or "T")[0] in "Tt" else "pressure"
    rest = (text[: word.start()] + " " + text[word.end() :]).strip(" _")
    subject = _quantity(re.sub(r"^\(([^()]+)\)", r"\1", rest))
    if subject is None or not subject.quantities or subject.is_weak:
        return None
    if subject.unit and not convert(subject.unit, "K" if role == "temperature" else "MPa"):
        return None
    if subject.quantities[0].endswith("temperature"):
        return None
    return replace(subject, name=text, role=role)


def _heading(text: str, cell: str) -> Heading:
    if index := _INDEX_AT_CELSIUS.fullmatch(text):
        text = f"nD at {index[1] or index[2]} °C"
    text, state = take_conditions(text)
    liquid = BRACKETED_LIQUID.search(text)
    if liquid:
        text = re.sub(rf"(?:\b(?:of|for|in) )?{re.escape(liquid[0])}", " ", text)
    text = re.sub(r"\([ ,;]*(?:and)? *\)|\[ *\]", " ", text)
    text = " ".join(re.sub(r"(?<=\()[ ,;]+|[ ,;]+(?=\))", "", text).split()).strip(" ,;_")
    heading = _uncertainty(text) or _quantity(_PLUS_MINUS.sub("", text))
    if heading is None and (is_unit(unit := _bare_unit(text)) or unit == "-") and not liquid:
        heading = Heading(unit=unit, has_loose_factor=_is_loose(unit))
    if heading is None and text:
        return Heading(label=cell)
    return replace(
        heading or Heading(),
        temperature=state.get("temperature"),
        pressure=state.get("pressure"),
        label=(BRACKETED_LIQUID.search(cell) or liquid)[0] if liquid else "",
    )


def heading_in_title(title: str) -> Heading:
    """The one quantity that a title names, with its unit if that follows."""
    text = plain_notation(title[: 5 * _LONGEST])
    found = list(QUANTITY_IN_WORDS.finditer(text))
    if len(found) != 1 or is_derived(text):
        return Heading()
    name = parse_heading(found[0][0])
    rest = text[found[0].end() :]
    own = parse_heading(found[0][0] + re.split(r" (?:of|for|at|from|as|vs) ", rest)[0])
    if own.quantities and own.unit and not re.search(POWER_OF_TEN, text[: found[0].start()]):
        return replace(own, label="")
    units = re.findall(r"\(((?:[^()]|\([^()]*\))+)\)|\bin (\S+(?: s)?)", rest)
    stated = [unit for pair in units for unit in pair if is_unit(unit)]
    if len(stated) == 1 and not re.search(POWER_OF_TEN, text):
        return replace(name, unit=stated[0])
    return name


def is_derived(text: str) -> bool:
    """Whether the text speaks of something other than measured values as they are."""
    return bool(_NOT_MEASURED.search(text) or _TRANSFORMED.search(text))


def _quantity(text: str) -> Heading | None:
    factor, is_loose = 1.0, False
    if match := _LEADING_FACTOR.match(text):
        factor, text = power_of_ten(match[1]), text[match.end() :]
    elif match := _TRAILING_FACTOR.search(text):
        before = text[: match.start()]
        if before and before[-1] not in "([/":
            factor, text = power_of_ten(match[1]), before + text[match.end() :]
            is_loose = meaning_of(before) is None
    if text.startswith("(") and (bracketed := re.match(r"\(([^()]+)\)(?= ?/)", text)):
        text = bracketed[1] + text[bracketed.end() :]
    ends = [match.end() for match in re.finditer(r"[^\W_]+[).∞]?|∞", text.partition("/")[0])]
    for end in reversed(ends[:12]):
        name, rest = text[:end], text[end:].strip(" _")
        meaning = meaning_of(name) if name.count("(") == name.count(")") else None
        if meaning is None:
            continue
        unit = _bare_unit(rest)
        is_set_off = re.fullmatch(r"/.*|\(.*\)|\[.*\]", rest) is not None
        if meaning.role in TEXT_ROLES:
            fits = not rest or (is_set_off and not is_unit(unit))
        else:
            fits = not unit or is_unit(unit) or is_set_off or unit.lower() == "ppm"
        if meaning.role == "composition" or (fits and not _NOT_MEASURED.search(text)):
            is_loose = is_loose or _is_loose(unit)
            return Heading(name, *meaning, unit, factor, is_loose)
    return None


def _is_loose(unit: str) -> bool:
    return re.match(r"[(\[]? ?[x×*] ?1", unit) is not None


def _bare_unit(text: str) -> str:
    unit = re.sub(r"^(?:[/,:;\s]|in[ _])+", "", text)
    inner = re.fullmatch(r"\(((?:[^()]|\([^()]*\))*)\)|\[([^\[\]]*)\]", unit)
    return _bare_unit(inner[1] or inner[2] or "") if inner else unit.strip()


def take_leading_factor(text: str) -> tuple[str, float]:
    """Without the 10³ of '10³ u(x)', and that factor."""
    match = _LEADING_FACTOR.match(text)
    return (text[match.end() :], power_of_ten(match[1])) if match else (text, 1.0)


def is_scatter(heading: Heading) -> bool:
    """Whether an uncertainty is a standard error or relative deviation of repeats."""
    return re.search(rf"(?i)(?<![a-z])(?:{_SCATTER})(?![a-z])", heading.name) is not None


def _uncertainty(text: str) -> Heading | None:
    """With the coverage that it states, as 'U (k = 1)', '2σ' and 'Error (95 %)' do."""
    stated = list(_COVERAGE.finditer(text))
    if not stated or re.search(r"\S ?(?:±|\+/-)", text):
        return _plain_uncertainty(text)
    factors = {
        float((it["k"] or it["times"] or ("1" if it["level"] == "68" else "2")).replace(",", "."))
        for it in stated
    }
    bare = re.sub(r"\([ ,;]*\)|\[ *\]", " ", _COVERAGE.sub(" ", text))
    bare = " ".join(re.sub(r"(?<=\()[ ,;]+|[ ,;]+(?=\))", "", bare).split()).strip(" ,;_")
    heading = _plain_uncertainty(bare, is_known=True)
    if heading is None and re.match(r"[123] ?(?:σ|sigma)", text):
        heading = _plain_uncertainty(f"± {bare}")
    if heading is None or max(factors) - min(factors) > 0.1:
        return None
    factor = max(factors)
    if factor != 1 and not stated[0]["times"] and re.search(r"(?i)standard|\br?sd\b", bare):
        return None  # at odds with itself
    return replace(heading, name=text, coverage=1.0 if abs(factor - 2) < 0.1 else 2 / factor)


def _plain_uncertainty(text: str, is_known: bool = False) -> Heading | None:
    """Unless it `is_known` for an uncertainty, a lone u may be a speed of sound."""
    text = re.sub(r"^(?:±|\+/-) ?(?=(?i:s\.?[de]|st[ad]|rsd))", "", text)
    bare, factor = take_leading_factor(text)
    if factor > 1 and _UNCERTAINTY_SYMBOL.fullmatch(bare) and (scaled := _uncertainty(bare)):
        return replace(scaled, factor=factor) if scaled.factor == 1 else None
    if (symbol := _UNCERTAINTY_SYMBOL.fullmatch(text)) and meaning_of(symbol[2] or symbol[3]):
        words, rest = symbol[1], (symbol[2] or symbol[3]) + symbol[4]
        is_standard, is_relative = words[0] != "U", words[-1] in "rR"
    elif (symbol := _BARE_SYMBOL.fullmatch(text)) and (is_known or "r" in symbol[1]):
        rest = symbol[2].strip()
        is_standard, is_relative = text[0] == "u", "r" in symbol[1]
    elif (word := _UNCERTAINTY_WORD.search(text)) and not _PLUS_MINUS.search(text):
        words, rest = word[0].lower(), (text[: word.start()] + text[word.end() :]).strip(" _,")
        is_standard = (
            bool(re.search(r"st[ad]|s\.?[de]|cv|variat", words)) and "expanded" not in words
        )
        is_relative = re.search("rel|rsd|cv|variat", words) is not None
        if (named := re.match(r"\(([^()]+)\)", rest)) and not is_unit(named[1]):
            rest = named[1] + rest[named.end() :]
    else:
        return None
    unit = _bare_unit(rest)
    subject = Heading(unit=unit) if not unit or is_unit(unit) else _quantity(rest)
    if subject is None or subject.role not in (None, "value"):
        return None
    if is_relative and subject.unit != "%":
        subject = replace(subject, unit="1/1" if symbol else PER_CENT_OR_FRACTION)
    return replace(subject, name=text, role="uncertainty", coverage=2.0 if is_standard else 1.0)
