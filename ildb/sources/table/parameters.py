"""Titles and headings that announce the parameters of a fit.

Each function takes text in plain notation.
"""

import re

from ildb.sources.table.vocabulary import QUANTITY_IN_WORDS

EQUATION = r"(?:VFTH?|VTF|Vogel[\w-]*|Arrhenius|Tait|Redlich-Kister|linear|polynomial|quadratic)"
PARAMETERS = re.compile(
    rf"(?:(?:the|best|adjust\w+|least.squares|fit\w*|regress\w+|correlation|model|equation|"
    rf"{EQUATION})[ -])+(?<!the )(?:param\w+|coefficients|constants)\b|fit(?:ting)? results\b|"
    rf"(?:parameters|coefficients) (?:of|for|in|from) (?:the )?(?:fit|eq|{EQUATION})",
    re.IGNORECASE,
)
_A_VALUE = re.compile(
    r"= ?-?\d|[:,;(] ?(?:ln ?)?(?![TtPpxwNn]\b)(?:[^\W\d][0∞]?|Ea)[ :≈]+-?\d+(?![\d-])"
)
_AND = re.compile(r"(?i)(?:\band|\bwith|\bas well as|\balongside|[,;&]) (?:the |their )?(\w+ )?$")
_BESIDES = re.compile(r"(?i)\b(?:(?:together|along) with|alongside)\b")
_MEASURED = re.compile(r"(?i)measured|experimental")
_FITTED = re.compile(r"(?i)ideal|vogel|fitted|\b(?:of|for|to|from|in)\b")
_BY_MEANS = re.compile(r"(?i)\b(?:obtained|derived|determined|fitted|calculated|correlated) $")
_TRANSITION = re.compile(r"(?i)glass|melting|decomposition")
_EXPANSION = re.compile(r"(?i)coefficients of (?:\w+ ){0,2}expansion")


def gives_values(text: str) -> bool:
    """As 'Fit parameters: A = 2' does, which therefore heads nothing."""
    return bool(PARAMETERS.match(text) and _A_VALUE.search(text))


def split_off_measured(text: str) -> tuple[str, str]:
    """The part about the fit, and the part that lists measurements beside it."""
    for count, name in enumerate(QUANTITY_IN_WORDS.finditer(text)):
        before = text[: name.start()]
        if not (joint := _AND.search(before)):
            continue
        word = joint[1] or ""
        if _FITTED.match(word) or _BY_MEANS.search(before[: joint.start()]):
            continue
        # 'Parameters for density and viscosity' are of both, but no equation is fitted to a Tg.
        is_apart = not count or _TRANSITION.match(name[0]) or _EXPANSION.search(before)
        is_measured = _MEASURED.match(word) and not _MEASURED.search(before[: joint.start()])
        if is_apart or is_measured or _BESIDES.search(before):
            return text[: joint.start()], text[joint.start() :]
    return text, ""
