"""The homes that benchmarks read."""

import sys
from pathlib import Path

import pandas as pd
from recording import is_trial

from ildb.home.database import connect
from ildb.home.evidence import read_frame
from ildb.home.folder import Home
from ildb.home.releases import Releases
from ildb.pipeline.fingerprint import RELEASING, code_digest


def query(home: Home, text: str, parameters: object = None) -> pd.DataFrame:
    with connect(home) as connection:
        return read_frame(connection, text, parameters)


def is_current(home: Home) -> bool:
    """Whether this very code built it."""
    manifest = Releases(home).current() if home.database.exists() else None
    return manifest is not None and manifest.fingerprint["code"] == code_digest(RELEASING)


def current_home(path: str) -> Home:
    """Figures from an older home would pass for those of the code that is recorded with them."""
    home = Home.locate(Path(path))
    if not is_current(home) and not is_trial():
        sys.exit(f"{path} was not built by this code; run `ildb refresh --home {path}`")
    return home


def sources(*homes: Home) -> list[str]:
    names = {name for home in homes for name in query(home, "FROM sources")["source"]}
    return [*sorted(names - {"bundled"}, reverse=True), "the bundled papers"]
