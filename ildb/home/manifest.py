"""A release's manifest: what it was built from, and what came out."""

from dataclasses import dataclass, field
from typing import Any


@dataclass
class Manifest:
    release: int
    created_utc: str
    fingerprint: dict[str, str | None]
    """Checksums of the `inputs`, `curation`, `names`, `parameters`, `expectations` and `code`."""
    versions: dict[str, str]
    sources: dict[str, dict[str, Any]]
    """By name: `checksum`, `options`, `n_loaded`, `n_accepted`, and each file's checksum."""
    row_counts: dict[str, int]
    checks: list[dict[str, Any]]
    scores: list[dict[str, Any]]
    """The rows of `model_scores` for the default subset."""
    database_checksum: str
    overridden: list[str] = field(default_factory=list)
    """The gate's objections, if the release was forced past them."""
    files: dict[str, str] = field(default_factory=dict)
    """The checksums of the other files in its folder."""
    compared_with: int | None = None
    changes: dict[str, int] = field(default_factory=dict)
    """Measurements `added`, `removed`, `corrected`, `rejudged` and `lapsed` since that release."""

    def changed_since(self, earlier: "Manifest") -> list[str]:
        return [
            key for key, value in self.fingerprint.items() if earlier.fingerprint.get(key) != value
        ]
