"""What to tell a user who gave a word that is not among the choices."""

import difflib
from collections.abc import Collection, Iterable


def nearest(word: str, choices: Iterable[str], most: int = 1, cutoff: float = 0.6) -> list[str]:
    """The choices that a word may be a misspelling of, the likeliest first."""
    return difflib.get_close_matches(word, choices, most, cutoff)


def hint(word: str, choices: Collection[str], most: int = 1) -> str:
    """The nearest choices, or all of them if none is near."""
    near = nearest(word, choices, most)
    return f"did you mean {' or '.join(near)}?" if near else f"choose from {', '.join(choices)}"
