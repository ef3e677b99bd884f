"""What a rule is."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Generic, Literal, TypeVar

Subject = TypeVar("Subject")
Severity = Literal["info", "warning", "error", "critical"]
Remarks = Iterable[tuple[Any, str]]
"""Pairs of an index among the rule's subject (one row, a slice or an array) and a message."""


@dataclass(frozen=True)
class Rule:
    id: str
    severity: Severity
    description: str
    """What it finds, with its thresholds, for the `rules` table and the manual."""


@dataclass(frozen=True)
class AutomaticRule(Rule, Generic[Subject]):
    """A rule that ildb applies by itself."""

    find: Callable[[Subject], Remarks]
