"""Names of deep eutectic solvents, which are sold beside ionic liquids but are mixtures."""

import re

from ildb.chemistry.names.labels import Labels
from ildb.chemistry.names.spelling import key_of

_NAMED = re.compile(
    r"(?:reline|ethaline|glyceline|maline|maloline|oxaline)(?:[ -]?\d+| \(.*\))?"
    r"|.*\beutectic\b.*|(?:NA)?DES(?:[ -]?\d+)?",
    re.IGNORECASE,
)
_WITH_A_DONOR = re.compile(
    r"(?P<salt>.{3,120}?)(?: ?[:/+-] ?| with | and | )(?:\d ?)?"
    r"(?:(?:thio)?urea|U|glycerol|Gly?|(?:di|tri)?ethylene glycol|[DT]?EG|phenol|acetamide"
    r"|(?:D-)?(?:glucose|fructose|sorbitol|xylitol)|[\d,-]*[a-z]+diol|[a-z]+ic acid)"
    r"(?:,? ?\(?[\d.]+ ?: ?[\d.]+\)?)?",
    re.IGNORECASE,
)


def is_eutectic(name: str, labels: Labels) -> bool:
    """By a name of its own, or as a whole salt with a donor of hydrogen bonds."""
    if _NAMED.fullmatch(name):
        return True
    match = _WITH_A_DONOR.fullmatch(name)
    return bool(match and labels.liquids(key_of(match["salt"])))
