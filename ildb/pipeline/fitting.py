"""Refitting the models on a home's data."""

import shutil
from collections.abc import Callable, Iterable
from pathlib import Path

from ildb.home.database import connect
from ildb.home.evidence import load_evidence
from ildb.home.folder import Home
from ildb.parameters import SHIPPED
from ildb.prediction.base import Evidence
from ildb.prediction.registry import families

# Every refresh fits a home's own correlations; only the shipped ones are fitted ahead.
_NOT_REFITTED_IN_A_HOME = "consensus"


def fit_families(
    names: Iterable[str], evidence: Evidence, folder: Path, report: Callable[[str], None]
) -> None:
    for name in names:
        if fit := families()[name].fit:
            report(f"Fitting {name.replace('_', ' ')}")
            report(fit(evidence, folder))


def fit_home(home: Home, report: Callable[[str], None]) -> None:
    """Replace the home's parameters, all together. What cannot be fitted falls back on ildb's."""
    connect(home).close()
    with home.locked():
        staged = _stage_users_files(home)
        names = [name for name in families() if name != _NOT_REFITTED_IN_A_HOME]
        fit_families(names, load_evidence(home), staged, report)
        _swap_in(home, staged)


def reset_home(home: Home) -> None:
    if home.parameters.exists():
        with home.locked():
            _swap_in(home, _stage_users_files(home))


def _stage_users_files(home: Home) -> Path:
    """A new parameters folder, with those files that no fit writes, such as solute descriptors."""
    staged = home.root / ".parameters-new"
    shutil.rmtree(staged, ignore_errors=True)
    staged.mkdir()
    for path in home.parameters.glob("*"):
        if not (SHIPPED / path.name).exists():
            shutil.copyfile(path, staged / path.name)
    return staged


def _swap_in(home: Home, staged: Path) -> None:
    old = home.root / ".parameters-old"
    shutil.rmtree(old, ignore_errors=True)
    if home.parameters.exists():
        home.parameters.replace(old)
    staged.replace(home.parameters)
    shutil.rmtree(old, ignore_errors=True)
