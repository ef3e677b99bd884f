"""The papers' tables in printed/, misprints included. Each model's module cites its paper."""

import csv
from functools import cache
from pathlib import Path


@cache
def printed_table(name: str) -> tuple[dict[str, str], ...]:
    """The rows as text, which keeps the number of digits that were printed."""
    with (Path(__file__).parent / "printed" / f"{name}.csv").open(encoding="utf-8") as file:
        return tuple(csv.DictReader(file))
