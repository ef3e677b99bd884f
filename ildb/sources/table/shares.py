"""What a header such as 'x1', 'wt% water' or 'm / mol kg-1' says of a composition."""

import html
import re
from functools import lru_cache
from typing import NamedTuple

from ildb.chemistry.amounts import AMOUNT_UNIT, amount_unit
from ildb.chemistry.compositions import BASES
from ildb.chemistry.units import POWER_OF_TEN, is_unit, plain_notation, power_of_ten
from ildb.sources.table.captions import take_conditions
from ildb.sources.table.marks import take_marks
from ildb.sources.table.substances import OTHER, is_liquid, is_molecule, stand_in

_UNIT = re.compile(AMOUNT_UNIT, re.IGNORECASE)
_PER_CENT = re.compile(r"%|(?<![a-z])(?:per ?cent(?:age)?|pct)(?![a-z])", re.IGNORECASE)
_NEUTRAL = re.compile(r"(?i)[(\[/] ?(?:-|1|mol/mol|g/g|kg/kg|w/w|mol[ ·]mol\^?-1) ?(?:[)\]]|$)")
_LOADING = re.compile(
    r"(?i)(?<![a-z])(mol|g)[ _(]*(?:of )?([\w-]{2,}?)?\)? ?(?:/| per ) ?(mol|kg|g)[ _(-]*(?:of )?"
    r"(il|ionic liquid|solvent|water|h2o)\b\)?"
)
_LOADINGS = {"molmol": "mole_ratio", "molkg": "molality", "gg": "mass_ratio"}
_LEADING_FACTOR = re.compile(rf"({POWER_OF_TEN}) ?[×*·]? ?(?=[^\W\d])")
_TRAILING_FACTOR = re.compile(rf" ?[x×*·] ?({POWER_OF_TEN})(?![\d.])")
_UNIT_FACTOR = re.compile(rf"[/(] ?\(?(?=10\^?-)({POWER_OF_TEN})")
_WORDS = re.compile(
    r"(?<![a-z])(?:conc(?:entrations?|n)?\.?|contents?|amounts?|added|compositions?|mola[lr]ity|"
    r"loading|solubility|uptake|fraction|dissolved|exp(?:erimental|tl?)?\.?|of|the|"
    r"compo(?:nent|und)|in (?:the )?(?:liquid phase|mixtures?|solution))(?![a-z])",
    re.IGNORECASE,
)
_SYMBOL = re.compile(
    r"([xXχwWωφϕycCmbα])(?:(?![^\W\d_])(?!-)|(?=[A-Z]|[ws]\b|water|il\b|solv|salt|gas))"
)
_FRACTIONS = {**dict.fromkeys("xXχ", "mole_fraction"), **dict.fromkeys("wWω", "mass_fraction")}
_TRANSFORMED = re.compile(
    r"(?i)(?<![a-z])(?:calc(?!i)|cal\b|lit\b|pred|fit|model|theor|estim|ln\b|log|dev|sqrt)|"
    r"[Δ√]|\^ ?\(?(?:1/2|0?\.5)|^\(?1 ?[-/] ?[xwmc](?![a-z]{2})|^[xwmc]\d?\^2"
)
_ELSEWHERE = re.compile(
    r"(?i)vapou?r|gas phase|in (?:the )?gas|feed|inlet|outlet|-rich|"
    r"(?:upper|lower|top|bottom) phase|\^ ?I"
)
_LETTERS = {"A": "1", "B": "2"}


class Share(NamedTuple):
    owner: str | None = None
    """A name, a stand-in, or the digit that a component goes by; None where it is not said."""
    basis: str | None = None
    unit: str = "1"
    scale: float = 1.0
    """To SI."""
    symbol: str = ""
    """With its digit, as in 'x1'."""
    within: tuple[str, ...] = ()
    """What it is said to be counted in."""
    is_open: bool = False
    """It has a prime, or like words, by which a ternary's fraction may leave a component out."""
    is_elsewhere: bool = False
    """It is of a vapour, or of one of two liquids."""
    is_transformed: bool = False
    """It is calculated, or a function of an amount, as a root is."""

    @property
    def is_fraction(self) -> bool:
        return BASES[self.basis].is_fraction if self.basis else self.unit == "%"

    def in_unit(self, unit: str) -> "Share":
        """With a cell's or an option's unit in place of the header's."""
        if known := amount_unit(unit):
            return self._replace(basis=known.basis, unit=unit, scale=known.scale)
        if unit in ("%", "1"):
            basis = self.basis if self.is_fraction else None
            return self._replace(basis=basis, unit=unit, scale=0.01 if unit == "%" else 1.0)
        return self._replace(basis=None, unit=unit)


@lru_cache(maxsize=4096)
def read_share(header: str) -> Share:
    text = re.sub(r"(?i)</?su[bp]>|[${}]", "", re.sub("(?i)<sup>", "^", html.unescape(header)))
    text = plain_notation(take_marks(text[:200])[0])
    if not re.match(r"10+\d? ?c\b", text):  # '100 c' is no temperature
        text = take_conditions(text)[0]
    if _TRANSFORMED.search(text):
        return Share(unit="?", is_transformed=True)
    text, _, phase = text.partition("=>")
    is_elsewhere = phase.strip().lower() not in ("", "liquid") or bool(_ELSEWHERE.search(text))
    text, n_primes = re.subn(r"['′’]+|(?i:\(?\b\w+-free(?: basis)?\)?|solvent:)", "", text)
    text, factor = _take_factor(text.strip())
    text, share = _take_unit(text)
    text = _tidy(_WORDS.sub(" ", text))
    symbol = _SYMBOL.match(text) if not is_molecule(text) else None
    if symbol and not re.match(r"(?!XIL)[A-Z]{2}|C\d+[A-Za-z]", text) and text not in _LETTERS:
        text, letter = _tidy(text[1:]), symbol[1]
        basis = _FRACTIONS.get(letter) if share.unit in ("1", "%") else None
        share = share._replace(basis=share.basis or basis, symbol=letter + text * text.isdigit())
    elif ending := re.search(r"[ ,(]+([xwmc]\d?)\)?$", text):  # 'water mole fraction, x2'
        text, share = text[: ending.start()], share._replace(symbol=ending[1])
    owner, within = read_owner(text)
    is_by_mole = share.symbol[:1] in ("x", "X") and share.scale < 1e-5 and "pp" in share.unit
    if is_by_mole or (owner and not _may_be_a_name(owner)):
        # What was not understood may be a unit, a factor or a ratio.
        return Share(owner if is_by_mole else None, unit="?", symbol=share.symbol)
    if factor != 1:
        unit = f"{1 / factor:.0e} {share.unit}".removesuffix(" 1") if factor else ""
        basis, scale = (share.basis, share.scale / factor) if factor else (None, 1.0)
        share = share._replace(basis=basis, unit=unit, scale=float(f"{scale:.14g}"))
    return share._replace(
        owner=owner or share.owner,
        within=within or share.within,
        is_open=n_primes > 0,
        is_elsewhere=is_elsewhere or share.symbol.startswith("y"),
    )


def read_owner(text: str) -> tuple[str | None, tuple[str, ...]]:
    """Whose amount it is, and in what: 'ethanol in ethanol + water'."""
    own, _, rest = f" {text} ".partition(" in ")
    own = re.sub(r"(?<=\S) \(\d\)?$|^\d ?(?=\()", "", own.strip())
    own = _LETTERS.get(own, _tidy(own))
    within = tuple(stand_in(it) or it for it in map(_tidy, rest.split(" + ")) if it)
    if re.fullmatch(r"\[[^\[\]]+\]", own):  # a chemist's sign for a concentration
        own = own[1:-1]
    # 'x_s' may be the solute's, the solvent's or the salt's.
    is_vague = re.fullmatch(r"(?i)[swi]?|sol|salt|solute|ratio|total|mix\w*", own)
    return (None if is_vague else stand_in(own) or own), within


def is_known(owner: str | None) -> bool:
    """Whether it is surely a component, and not just any word."""
    if owner is None:
        return False
    return (
        owner in ("1", "2", "3") or bool(stand_in(owner)) or is_molecule(owner) or is_liquid(owner)
    )


def _may_be_a_name(text: str) -> bool:
    is_formed = re.fullmatch(r"(?:[\d,]+-)?[^\W\d][\w ,()\[\]'-]*|\[[^/:=^]+", text)
    return is_known(text) or bool(is_formed and len(text) > 1 and not is_unit(text))


def _take_factor(text: str) -> tuple[str, float]:
    """What the numbers were multiplied by; 0 if authors write that form in either sense."""
    if match := _LEADING_FACTOR.match(text):
        factor = power_of_ten(match[1])
        return text[match.end() :], factor if factor > 1 else 0.0
    if match := _UNIT_FACTOR.search(text):
        return f"{text[: match.start(1)]} {text[match.end() :]}", 1 / power_of_ten(match[1])
    if match := _TRAILING_FACTOR.search(text, 1):
        factor, rest = power_of_ten(match[1]), text[: match.start()] + text[match.end() :]
        # A fraction cannot be a thousand times what is written, but a molality can.
        return rest, factor if factor > 1 and text[0] in _FRACTIONS else 0.0
    return text, 0.0 if re.search(r"(?<![\w,\[])10[\^0-]|\de-?\d", text) else 1.0


def _take_unit(text: str) -> tuple[str, Share]:
    if (match := _LOADING.search(text)) and (key := (match[1] + match[3]).lower()) in _LOADINGS:
        owner, solvent = match[2], stand_in(match[4]) or match[4]
        unit = f"{match[1]}/{match[3]}".lower()
        share = Share(owner, _LOADINGS[key], unit, within=() if solvent == OTHER else (solvent,))
        return text.replace(match[0], " "), share
    units = {amount_unit(it): it for it in _UNIT.findall(text)}
    text, n_signs = _PER_CENT.subn(" ", _NEUTRAL.sub(" ", _UNIT.sub(" ", text)))
    bases = {unit.basis for unit in units if unit}
    if len(bases) != 1:
        unit = "%" if n_signs else "?" if bases else "1"
        return text, Share(unit=unit, scale=0.01 if n_signs else 1.0)
    known = min(filter(None, units), key=lambda unit: unit.scale)  # 'mass fraction (wt%)'
    is_named = re.search("(?i)fra?c|ratio", units[known])
    share = Share(None, known.basis, "1" if is_named else units[known], known.scale)
    return text, share.in_unit("%") if n_signs and is_named else share


def _tidy(text: str) -> str:
    """Without the strokes and brackets that a unit or symbol has left behind."""
    text = " ".join(text.replace("_", " ").split())
    for _ in range(3):
        text = re.sub(r"\([ ,;/]*\)|\[[ ,;/]*\]", " ", text).strip(" ,;/.:-").removesuffix("(")
        if text.count("(") != text.count(")"):
            text = text.removeprefix("(") if text.count("(") > text.count(")") else text[:-1]
        text = re.sub(r"^\(((?:[^()]|\([^()]*\))*)\)$", r"\1", text)
    return " ".join(text.split())
