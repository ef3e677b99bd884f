"""The components and amounts that a title, heading or note gives: 'X (1) + water (2), x1 = 0.2'.

Words beside them that are not understood are kept as doubts, since they may be another component.
"""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from ildb.chemistry.amounts import AMOUNT_UNIT
from ildb.chemistry.units import is_unit, plain_notation
from ildb.sources.table import signs
from ildb.sources.table.captions import BRACKETED_LIQUID, take_conditions
from ildb.sources.table.numbers import NumberError, Style, parse_number
from ildb.sources.table.shares import Share, is_known, read_share
from ildb.sources.table.substances import GAS, LIQUID, is_liquid, is_molecule, stand_in
from ildb.sources.table.vocabulary import QUANTITY_IN_WORDS

UNSETTLED = "the amount above"
"""In place of a text whose amounts may no longer hold."""
_NUMBER = r"(?:\d+(?:[.,]\d+)?|\.\d+)(?:e-?\d)?"
_UNIT = rf"{AMOUNT_UNIT}|%|m(?= [^\W\d]{{2}}| \[|$)"
_GOES_ON = rf" ?(?:-|to|,|and|or|±|[x×·*] ?10) ?[(^-]*{_NUMBER}"
_EQUATION = re.compile(
    rf" ?([=:≈<>≤≥]) ?\(?({_NUMBER})(?![\d.,]\d)((?:{_GOES_ON})*)\)? ?({_UNIT})?", re.IGNORECASE
)
_AMOUNT = re.compile(
    rf"(?<![\w.,^-])((?:[<>≤≥~] ?|(?:up to|below|above|about) |{_NUMBER} ?(?:-|to|,|and) ?)*)"
    rf"({_NUMBER}) ?({_UNIT})(?: of\b)?",
    re.IGNORECASE,
)
_KIND = r"(?:(?:mole?|molar|mass|weight|volume) fraction|mola[lr]ity)s?"
_SIGN = r"\(?\b(?-i:[xwmc]\d?)\b\)?"
_WHO = (
    rf"(?:{BRACKETED_LIQUID.pattern}|ionic liquid|\bIL\b|component \d|"
    rf"{signs.OTHER_SUBSTANCE}|{GAS})"
)
_DEFINITION = re.compile(
    rf"(?:(?P<before>{_SIGN})(?: is| denotes| represents| stands for| ?[=:,]) (?:the )?)?"
    rf"(?:(?P<kind>{_KIND})(?:,? (?P<amid>{_SIGN}),?)? of (?:the )?(?P<who>{_WHO})(?![\w-])|"
    rf"(?<![+] )(?<![\w-])(?P<first>{_WHO}) (?P<last>{_KIND}))(?:,? (?P<after>{_SIGN}))?",
    re.IGNORECASE,
)
_COEFFICIENT = re.compile(r"\(1 ?- ?[xw]\d?\) ?|(?<![\w-])([xw]\d?) ?(?=\[|[^\W\d]{2}(?<= ..))")
_BRACKETS = re.compile(r"(?<![\w-])\(((?:[^()]|\([^()]*\))*)\)(?![\w-])")
_JOINERS = ("+", "/", "in", "with", "containing", "plus")
_BREAK = re.compile(
    r"( \+ | / |(?<![\w-])(?:in|with|containing|plus|and|or|of|for|at|from|as|between|over|versus|"
    r"vs|by|on|to|under|using|where|is|are|was|were)(?![\w-])|[,.:](?= |$)|[;{}#]| - )",
    re.IGNORECASE,
)
_FILLER = re.compile(
    r"(?:the|an?|all|its|their|this|these|both|two|three|binary|ternary|mixtures?|systems?|"
    r"solutions?|blends?|mixed|dissolved|added|dilute|pure|neat|experimental|measured|measurements?|"
    r"determined|values?|data|results?|properties|property|physical|thermophysical|volumetric|"
    r"transport|dynamic|kinematic|molar|excess|volumes?|enthalp\w+|speeds?|sound|solubilit\w+|"
    r"function|effect|dependence|various|different|several|whole|entire|range|atmospheric|ambient|"
    r"temperatures?|pressures?|compositions?|concentrations?|contents?|mola[lr]it\w+|mole|mass|"
    r"weight|fractions?|phase|studied|investigated|work|table|notes?|continued|based|respectively|"
    r"viscometer|densi?t?o?meter|units?|=|[^a-z\d\ue000-\uf8ff]{1,3}|[a-z]\d?|nd|cp)",
    re.IGNORECASE,
)
_SLOT = "[\ue000-\uefff]"
_LABEL = re.compile(r" ?\(([123])\)(?![\w-])")
_LABELS = "\uf001\uf002\uf003"
_SIZES = {"binary": 2, "ternary": 3, "quaternary": 4}
_LONGEST = 999


class Stated(NamedTuple):
    """An amount, and the header or text that gives it."""

    share: Share
    value: float
    key: str
    """What options call it."""
    source: str = ""
    """The text; empty for a column."""


@dataclass
class System:
    names: list[str] = field(default_factory=list)
    labels: list[tuple[str, str]] = field(default_factory=list)
    """A digit or a symbol, and whose it is."""
    solvents: list[str] = field(default_factory=list)
    amounts: list[Stated] = field(default_factory=list)
    size: int = 0
    """How many components it shows at the least."""
    n_listed: int = 0
    """How many it joins with '+'."""
    doubts: list[tuple[str, str]] = field(default_factory=list)
    """Words, and the text that they are from."""

    @property
    def is_only_amounts(self) -> bool:
        owners = {item.share.owner for item in self.amounts}
        return bool(self.amounts) and not self.n_listed and owners.issuperset(self.names)


@lru_cache(maxsize=4096)
def read_system(text: str) -> System:
    """The result is shared, and must not be changed."""
    if text == UNSETTLED or len(text) > _LONGEST or re.search("[\ue000-\uf8ff]", text):
        return System(doubts=[(text, text)])
    return _Reader(text).read()


def liquid_of(text: str) -> str | None:
    """The ionic liquid of a mixture; in 'EAN + water', the one that is nothing else."""
    system = read_system(text)
    names = [name for name in system.names if not stand_in(name) and not is_molecule(name)]
    is_whole = system.n_listed and LIQUID not in system.names and len(names) == 1
    return next(filter(is_liquid, names), names[0] if is_whole else None)


class _Reader:
    """Sets amounts and liquids aside in slots, and then cuts the text at its small words."""

    def __init__(self, text: str) -> None:
        self._source = text
        self._system = System()
        self._slots: dict[str, str | Stated] = {}

    def read(self) -> System:
        system, text = self._system, plain_notation(self._source)
        bare = signs.without_impurities(text)
        # Alone at the head of a mixture's rows, '99 wt% IL' is no purity.
        is_alone = not re.search(r"[^\W\d]{2}", bare) or stand_in(bare.strip())
        text = take_conditions(text if is_alone else bare)[0].strip()
        if (pure := re.fullmatch(r"(?i)(?:pure|neat) (.+)", text)) and is_known(pure[1]):
            text = f"x({pure[1]}) = 1"
        sizes = (n for word, n in _SIZES.items() if re.search(rf"(?i)(?<![\w-]){word}", text))
        system.size = min(sizes, default=0)
        text = _AMOUNT.sub(self._amount, _DEFINITION.sub(self._define, self._equations(text)))
        text = re.sub(r"(?i)\bionic liquids?,? \(?(?=\[)", "", text)
        text = re.sub(r"\((?:[A-Z][A-Za-z\d]{1,5}|\[\S+\]\w{0,3})\)(?<=...)", self._alias, text)
        text = _COEFFICIENT.sub(lambda match: f" \uf000{match[1]} " if match[1] else "", text)
        text = _LABEL.sub(lambda match: f" {_LABELS[int(match[1]) - 1]}", text)
        text = BRACKETED_LIQUID.sub(lambda match: self._slot(match[0]), text)
        text = re.sub(r"(?i:\bionic liquids?\b)|\bILs?\b", lambda _: self._slot(LIQUID), text)
        text = re.sub(rf"\( ?({_SLOT}) ?\)", r"\1", re.sub(r"\(aq\.?\)", " in water", text))
        for _ in range(2):
            text = _BRACKETS.sub(r", \1, ", text)
        text = re.sub(
            rf"(?<={_SLOT}) ?[/-] ?(?=\w|{_SLOT})|(?<=\w) ?[/-] ?(?={_SLOT})", " / ", text
        )
        self._walk(_BREAK.split(re.sub(r" ?\+ ?", " + ", text)))
        system.size = max(system.size, system.n_listed)
        return system

    def _slot(self, item: str | Stated) -> str:
        key = chr(0xE000 + len(self._slots))
        self._slots[key] = item
        return key

    def _doubt(self, words: str) -> None:
        self._system.doubts.append((words, self._source))

    def _stated(self, share: Share, number: str, key: str) -> Stated | None:
        try:
            style = Style("." if "." in number else None)
            return Stated(share, parse_number(number, style), key, self._source)
        except NumberError:
            self._doubt(number)
            return None

    def _equations(self, text: str) -> str:
        """Take out each 'x1 = 0.2' and 'Water content: 25 wt%'."""
        for match in reversed(list(_EQUATION.finditer(text))):
            before = re.split(r"[+;{]|[=:]|\. ", text[: match.start()])[-1]
            if not re.search(rf"(?i){_KIND} of [^ ]+(?: [^ ]+)?, (?:{AMOUNT_UNIT})$", before):
                before = before.rpartition(", ")[2]
            starts = [word.start() for word in re.finditer(r"(?<![^ ])\(?[^ (]", before)][-7:]
            for key in (before[start:].strip() for start in starts):
                bare = key[1:] if key.count("(") > key.count(")") else key
                share = read_share(bare)
                share = share.in_unit(match[4]) if match[4] else share
                is_own = bool(re.fullmatch(r"\w ?\(.+\)|\w_\S+", bare)) or is_known(share.owner)
                is_bare = share.owner is None and not re.search(r"\b(?:of|at|in|the)\b", bare)
                if (is_own or (is_bare and read_share(bare).unit != "?")) and (
                    share.symbol or share.basis or match[4]
                ):
                    break
            else:
                continue
            if match[1] not in "=:" or match[3]:
                if not share.symbol or "±" in match[3] or "10" in match[3][:4]:
                    self._doubt(key + match[0])
            elif stated := self._stated(share, match[2], bare):
                self._system.amounts.insert(0, stated)
            text = f"{text[: match.start()].rstrip().removesuffix(bare)}; {text[match.end() :]}"
        return re.sub(r"\( ?;[ ;,]*\)?", "; ", text)

    def _define(self, match: re.Match[str]) -> str:
        """As in 'x1 is the mole fraction of water'."""
        who, kind = match["who"] or match["first"], match["kind"] or match["last"]
        who = stand_in(who) or who
        if who.lower().startswith("component"):
            return "; "
        signs_given = filter(None, (match["before"], match["amid"], match["after"]))
        symbols = [sign.strip("()") for sign in signs_given] or [kind.lower().removesuffix("s")]
        self._system.labels += [(symbol, who) for symbol in symbols]
        self._system.names.append(who)
        return "; "

    def _amount(self, match: re.Match[str]) -> str:
        if match[1]:
            self._doubt(match[0])
            return " "
        stated = self._stated(Share().in_unit(match[3]), match[2], match[0])
        return f"{self._slot(stated)} " if stated else " "

    def _alias(self, match: re.Match[str]) -> str:
        """Drop the '(DMSO)' of 'dimethyl sulfoxide (DMSO)'."""
        follows = re.search(r"(?:ate|ide|ol|ile|one|iquid|\]) $", match.string[: match.start()])
        return "" if follows else match[0]

    def _walk(self, pieces: list[str]) -> None:
        """`pieces` are words and breaks in turn."""
        terms: list[tuple[set[str], str]] = []
        breaks: set[str] = set()
        for index, piece in enumerate(pieces):
            if index % 2:
                breaks.add(piece.strip().lower())
            elif piece.strip():
                terms.append((breaks, piece.strip()))
                breaks = set()
        is_solvent, n_listed, has_name = False, 0, False
        for index, (before, words) in enumerate(terms):
            after = terms[index + 1][0] if index + 1 < len(terms) else breaks
            goes_on = bool(before & {"+", "/"})
            is_keyed = (
                index and re.fullmatch("(?i)solvents?", terms[index - 1][1]) and ":" in before
            )
            is_solvent = bool(("in" in before and has_name) or is_keyed or (is_solvent and goes_on))
            if not (":" in after and stand_in(words)):
                has_name = self._term(words, before, after, is_solvent) or (
                    has_name and not _strip(words)
                )
            n_listed = n_listed + 1 if goes_on else 1
            if n_listed > 1 and has_name:
                self._system.n_listed = max(self._system.n_listed, n_listed)

    def _term(self, words: str, before: set[str], after: set[str], is_solvent: bool) -> bool:
        """Returns whether the words name a component."""
        system = self._system
        words, is_aqueous = re.subn(r"(?i)\baqueous\b|\baq\b\.?", " ", words)
        if is_aqueous:
            system.names.append("water")
            system.solvents.append("water")
        labels = re.findall("\uf000(\\w+)", words)
        labels += [str(_LABELS.index(sign) + 1) for sign in re.findall(f"[{_LABELS}]", words)]
        words = re.sub(f"\uf000\\w+|[{_LABELS}]", " ", words)
        found = {key: it for key in words if isinstance(it := self._slots.get(key), Stated)}
        trailing = [key for key in found if _strip(words[: words.index(key)])]
        is_apart = any(_FILLER.fullmatch(words.partition(key)[0].split()[-1]) for key in trailing)
        words = _strip("".join(" " if key in found else key for key in words))
        name = "".join(str(self._slots.get(key, key)) for key in words)
        name = stand_in(name) or name
        is_joined = "+" in before | after or ("/" in before | after and len(name) > 1)
        parts = re.split("[/-]", name)
        if len(parts) > 1 and not is_molecule(name) and all(map(is_molecule, parts)):
            system.names += parts  # 'ethanol/water'
            system.amounts += found.values()
            return True
        is_name = bool(name) and not name.isdigit() and is_known(name)
        is_phrase = BRACKETED_LIQUID.search(name) or LIQUID in name or signs.is_mixture(name)
        if not is_name and (is_phrase or not name or not (is_joined or labels or found)):
            is_beside = (before & set(_JOINERS)) or "in" in after
            if not _is_filler(name) and (is_beside or _may_matter(name)):
                self._doubt(name)
            system.amounts += found.values()
            return False
        system.names.append(name)
        system.labels += [(label, name) for label in labels]
        system.solvents += [name] * is_solvent
        # In 'X in water (0.1 M)' and 'X/water (80 wt%)' the amount need not be the water's.
        is_unsure = bool(trailing) and (is_solvent or is_apart or "/" in before)
        for item in found.values():
            share = item.share._replace(owner=None if is_unsure else name)
            system.amounts.append(item._replace(share=share))
        return True


def _strip(words: str) -> str:
    """Without the words at either end that say nothing of what is mixed."""
    if is_liquid(words.strip()) or is_molecule(words.strip()):
        return words.strip()
    kept = QUANTITY_IN_WORDS.sub(" ", words).split()
    for end in (0, -1):
        while kept and _FILLER.fullmatch(kept[end]) and not is_molecule(kept[end]):
            kept.pop(end)
    return " ".join(kept)


def _is_filler(words: str) -> bool:
    return all(
        _FILLER.fullmatch(word) or is_unit(word) or not re.search(r"[^\W\d]{2}", word)
        for word in words.split()
    )


def _may_matter(words: str) -> bool:
    has_name = re.search(rf"{signs.OTHER_SUBSTANCE}|{GAS}|%|\]|{LIQUID}", words, re.IGNORECASE)
    return bool(has_name) or signs.is_mixture(words)
