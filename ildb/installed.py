"""Finding the models and readers that other packages offer, without importing those."""

from functools import cache
from importlib.metadata import EntryPoint, entry_points
from importlib.util import find_spec
from pathlib import Path

from ildb.digests import content_digest

MODELS = "ildb.models"
READERS = "ildb.readers"
PLUGIN_VARIANT = "plugin"
"""The variant of every model from another package."""


@cache
def offered(group: str) -> dict[str, EntryPoint]:
    """By name. Of two packages that offer one name, the first by its module has it."""
    found = sorted(_everything().get(group, ()), key=lambda point: point.value, reverse=True)
    return dict(sorted({point.name: point for point in found}.items()))


@cache
def _everything() -> dict[str, list[EntryPoint]]:
    points = entry_points()
    return {group: list(points.select(group=group)) for group in (MODELS, READERS)}


@cache
def digests(group: str) -> list[list[str | None]]:
    """What changes when one of them is installed, removed, upgraded or edited in place."""
    return [
        [point.name, point.value, point.dist.version if point.dist else None, *_contents(point)]
        for point in offered(group).values()
    ]


def _contents(point: EntryPoint) -> list[str | None]:
    try:
        spec = find_spec(point.module.partition(".")[0])
    except (ImportError, ValueError, AttributeError, AssertionError):
        return []
    if spec is None:
        return []
    places = [*(spec.submodule_search_locations or ())] or [spec.origin or ""]
    return [content_digest(Path(place)) for place in places if place]


def in_words(error: BaseException) -> str:
    return " ".join(f"{type(error).__name__}: {error}".split())[:300]
