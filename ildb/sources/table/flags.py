"""Columns such as 'Valid' and 'Outlier', whose cells say whether to use a row."""

import re

from ildb.sources.records import Outcome
from ildb.sources.table.columns import Column
from ildb.sources.table.discard_words import (
    A_VALUE,
    IN_A_FIT,
    LOOSE,
    SURE,
    denies,
    discards,
    words_of,
)
from ildb.sources.table.numbers import is_missing
from ildb.sources.table.vocabulary import meaning_of

_FLAG = re.compile(
    rf"\b(?:(?P<bad>{SURE}|{LOOSE}|exclusion|rejection)|(?P<good>valid(?:ity)?|used?|usable|"
    r"included?|keep|accept(?:ed)?|approved|ok|good|pass(?:ed)?|reliable))\b"
)
_VAGUE_FLAG = re.compile(r"\b(?:flag(?:ged)?|qc|qa)\b")
_GRADE = re.compile(r"\b(?:quality|status|code|rating|grade|verdict|class(?:ification)?)\b")
"""A flag only with a legend, as in 'Quality (1 = good, 2 = bad)'."""
_FILLER = re.compile(
    rf"\b(?:{A_VALUE}|{IN_A_FIT}|is|to|flag(?:ged)?|reason|y(?:es)?/no?|[01]/[01]|true/false|t/f|"
    r"grubbs|dixon)\b"
)
_LEGEND = re.compile(
    r"(?<![^\s(\[,;/])([\dxyn*]|blank) ?[=:] ?([a-z][a-z ]*?)(?= ?(?:[,;/)\]]|\d|$))"
)
_ANSWER = re.compile(r"([a-z ]+?)(?:[.!]|(?:\.? ?[,;:(]|\.? - |\. (?!\d))(?!.*(?:\bbut\b|\?)).*)")
_YES = frozenset(("yes", "y", "true", "t", "1", "1.0", "✓", "✔", "☑", "ja", "wahr"))
_NO = frozenset(("no", "n", "false", "f", "0", "0.0", "☐", "nein", "falsch"))
_FINE = frozenset(("ok", "good", "valid", "pass", "passed", "keep", "use", "accepted", "included"))
_CLEARED = frozenset(
    ("negative", "neg", "none", "inlier", "normal", "fine", "kept", "retained", "not significant")
)
"""Answers that are good only under a header such as 'Outlier'."""
_CROSSES = frozenset(("x", "×", "✗", "✘", "*", "!"))


def is_flag(column: Column) -> bool:
    """So that its ones and zeros are not taken for values."""
    return column.role is None and read_flags(column) is not None


def read_flags(column: Column) -> tuple[dict[str, Outcome], tuple[str, ...]] | None:
    """Under a header such as 'Valid' or 'η outlier', the cells that discard, and of what."""
    legend = _legend(words_of(column.title))
    title = _LEGEND.sub("", words_of(column.title))
    codes = {code for code, word in legend.items() if discards(word)}
    flag = _FLAG.search(title) or _VAGUE_FLAG.search(title) or (codes and _GRADE.search(title))
    if not flag:
        return None
    rest = _FILLER.sub(" ", title.replace(flag[0], " ", 1)).strip(" ?:,;/'()[]-")
    meaning = meaning_of(rest) if rest else None
    if rest and (meaning is None or not meaning.quantities):
        return None
    cells = {cell: legend.get(_code(cell)) or _answer(cell) for cell in set(column.cells)}
    kind = flag.lastgroup or ("vague" if "flag" in title else "good")
    found = _verdicts(kind, {*cells.values()})
    found.update(dict.fromkeys((legend[code] for code in codes), "out_of_scope"))
    verdicts = {cell: found[it] for cell, it in cells.items() if it in found}
    return verdicts, meaning.quantities if meaning else ()


def _legend(title: str) -> dict[str, str]:
    """By code, as in 'Outlier (1 = yes)'. Of 0 and 1, one implies the other."""
    legend = dict(_LEGEND.findall(title))
    if legend.keys() in ({"0"}, {"1"}):
        [(code, word)] = legend.items()
        opposites = dict.fromkeys(_FINE, "not ok") | {"yes": "no", "no": "yes"}
        if opposite := "ok" if discards(word) else opposites.get(word):
            legend["10"[int(code)]] = opposite
    return legend


def _code(cell: str) -> str:
    return cell.lower().removesuffix(".0") or "blank"


def _answer(cell: str) -> str:
    """'No.' and 'no (checked)' are 'no'."""
    word = "" if is_missing(cell) else cell.lower()
    short = _ANSWER.fullmatch(word)
    is_known = short and (short[1] in _YES | _NO | _FINE | _CLEARED or denies(short[1]))
    return short[1] if short and is_known else word


def _verdicts(kind: str, words: set[str]) -> dict[str, Outcome]:
    """By cell. Those that only may discard are 'unreadable'."""
    filled = words - {""}
    numbers = {word for word in filled if re.fullmatch(r"(?:[gq] ?= ?)?[-\d.,]+", word)}
    if kind == "vague" and len(numbers) > 1:  # codes, of which any may be the good one
        return dict.fromkeys(numbers, "unreadable")
    if kind == "vague":
        return dict.fromkeys(filled & (_YES | _CROSSES) if len(words) > 1 else (), "unreadable")
    if numbers - _YES - _NO:  # a count, as of passes, or a test's statistic
        return {}
    if kind == "bad":
        marked = (word for word in filled - _NO - _FINE - _CLEARED if not denies(word))
        return dict.fromkeys(marked, "out_of_scope")
    yes = filled & (_YES | _FINE) or filled & {"x"}  # a cross is a tick where there is no other
    no = filled & (_NO | _CROSSES) - yes
    unclear = (filled if no else words) - yes - no if yes or no else set()
    verdicts: dict[str, Outcome] = dict.fromkeys(no, "out_of_scope")
    verdicts.update(dict.fromkeys(unclear, "unreadable"))
    return verdicts
