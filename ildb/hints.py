"""What to tell a user who gave a word that is not among the choices."""

import difflib
from collections.abc import Collection


def hint(word: str, choices: Collection[str], most: int = 1) -> str:
    """The nearest choices, or all of them if none is near."""
    near = difflib.get_close_matches(word, choices, n=most)
    return f"did you mean {' or '.join(near)}?" if near else f"choose from {', '.join(choices)}"
