"""Names fit to show, from names as archives spell them. Ids are made from the latter."""

import re

_GREEK = dict(
    zip(("alpha", "beta", "gamma", "delta", "epsilon", "omega", "+-"), "αβγδεω±", strict=True)
)
_DOTTED = re.compile(rf"\.({'|'.join(map(re.escape, _GREEK))})\.", re.IGNORECASE)
_TO_DOTTED = str.maketrans({letter: f".{word}." for word, letter in _GREEK.items()})
# Slips of the pen that can stand for only one thing.
_REPAIRS = tuple(
    (re.compile(old), new)
    for old, new in (
        (r"imi(?:zodal|dazol+|dazoil|dizol|adzol|dozol|azol)ium", "imidazolium"),
        (r"py(?:dridin|rridin|rdin|ridn)ium", "pyridinium"),
        (r"pyr(?:olidin|rolidn|rollidin)ium", "pyrrolidinium"),
        (r"(?<=[mM])etyl", "ethyl"),
        (r"fl(?:uro|ouro|uor|uo)(?=meth|eth|bor|phos|acet)", "fluoro"),
        (r"(?<=eth)ansulfon", "anesulfon"),
        (r"octy(?=sulf)", "octyl"),
        (r"glycollate", "glycolate"),
        (r"(?<=\d-) (?=[a-z])", ""),
        (r" Chemical Formula:.*", ""),
    )
)


def display_name(name: str) -> str:
    name = _DOTTED.sub(lambda match: _GREEK[match[1].lower()], name)
    for old, new in _REPAIRS:
        name = old.sub(new, name)
    return name


def with_dotted_greek(name: str) -> str:
    """As catalogues and OPSIN have it: ".gamma." for γ."""
    return name.translate(_TO_DOTTED)
