"""What is remembered beside a download. If it is lost, the download is only made again."""

import hashlib
import json
import os
from pathlib import Path
from typing import Any


def recall(download: Path) -> dict[str, Any]:
    try:
        facts = json.loads(_memo_of(download).read_bytes())
    except (FileNotFoundError, ValueError):
        return {}
    return facts if isinstance(facts, dict) and download.exists() else {}


def remember(download: Path, facts: dict[str, Any]) -> None:
    _memo_of(download).write_text(json.dumps(facts, indent=1, sort_keys=True), encoding="utf-8")


def forget(download: Path) -> None:
    _memo_of(download).unlink(missing_ok=True)


def swap_in(partial: Path, download: Path, facts: dict[str, Any]) -> None:
    """Put a finished file in place, durably, and never leave the old facts beside the new file."""
    with partial.open("rb+") as stream:
        os.fsync(stream.fileno())
    forget(download)
    partial.replace(download)
    remember(download, facts | {"sha256": sha256_of(download)})


def recall_if_intact(download: Path) -> dict[str, Any]:
    facts = recall(download)
    return facts if facts and facts.get("sha256") == sha256_of(download) else {}


def sha256_of(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _memo_of(download: Path) -> Path:
    return download.with_name(f"{download.name}.json")
