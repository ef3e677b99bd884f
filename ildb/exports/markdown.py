"""Text and tables for the pages that go with an export."""

import re
from collections.abc import Iterable, Sequence

from ildb.text import without_controls


def literal(text: str) -> str:
    """On one line, and never a tag, link or emphasis. [C4mim][BF4] stays as it is."""
    plain = " ".join(without_controls(text).split())
    return re.sub(r"([\\`*<|]|(?<=\])\(|(?<!\w)_)", r"\\\1", plain)


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(literal, line))} |" for line in lines)
