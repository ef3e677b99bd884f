"""Spelling: what may differ between two ways of writing the same name."""

import re
import unicodedata

LONGEST_NAME = 4000

_TWO_HEADS = r"\((\w{0,3}(?:im|pyr*|pip|mor)|N111|N222)\)_?2"
# The SQL macro is generated from these two, so the patterns must suit RE2 as well as Python.
KEY_CHARACTERS = (
    "₀₁₂₃₄₅₆₇₈₉⁺⁻‐‑‒–—−’′，\u00a0\u2009\u202f\u00ad\u200b\ufeff",
    "0123456789+-------'',      ",
)
KEY_REWRITES = (
    # With only its H a capital, Hmim is as often the protic cation as the hexyl one.
    (r"\bHm(im|pyr)", r"H?m\1"),
    # Brackets that matter: tetra(decyl) is not tetradecyl, nor di(ethylhexyl) diethylhexyl.
    (r"(?i)(tri|tetra)[(\[]decyl", r"\1kisdecyl"),
    (r"(?i)[(\[]((?:di|tri)?m?ethyl[a-z]{3,4}yl)[)\]]", r"<\1>"),
    # C6(mim)2 is one dication, and [C6mim]2 two cations.
    (rf"(?i)(C\d+)-?{_TWO_HEADS}", r"\1<\2>2"),
    (rf"(?i){_TWO_HEADS}-?(C\d+)\]", r"\2<\1>2]"),
    (r"\][\s+/·]*\[", "|"),
    (r"[\s\[\](){}_+/·-]+", ""),
)

_CHARACTERS = str.maketrans(*KEY_CHARACTERS)
_REWRITES = [(re.compile(old, re.ASCII), new) for old, new in KEY_REWRITES]
_PUNCTUATION = str.maketrans("‐‑‒–—−’′", "------''", "\u00ad\u200b\u200c\u200d\u2060\ufeff")
# What suppliers add about quality. Lower percentages are solutions, and stay in the name.
_GRADE = re.compile(
    r"(?:[ ,]+\(?[>≥]?=? ?9\d(?:[.,]\d+)? ?\+?%\)?|,? \((?:\w+ grade|purum|anhydrous|dry)\)"
    r"|, (?:\w+ grade|purum|anhydrous)| - (?:UP|OP|HP|SG|TG))$"
)


def key_of(text: str) -> str:
    """The text as the SQL macro also normalises it: no case, brackets, spaces or hyphens."""
    text = text if text.isascii() else text.translate(_CHARACTERS)
    for old, new in _REWRITES:
        text = old.sub(new, text)
    return text.lower()


def keys_of(texts: list[str]) -> list[str]:
    """`key_of` for many texts at once. None of them may hold a NUL character."""
    return key_of("\0".join(texts)).split("\0") if texts else []


def clean(text: str) -> str:
    """One line of plain text."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.translate(_PUNCTUATION)).translate(_PUNCTUATION)
    return " ".join(text.split())


def without_grade(name: str) -> str:
    while (shorter := _GRADE.sub("", name)) != name:
        name = shorter
    return name
