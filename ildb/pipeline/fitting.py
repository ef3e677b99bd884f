"""Refitting the models on a home's data."""

import shutil
from collections.abc import Callable, Iterable
from pathlib import Path

from ildb.files import replacing_folder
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
    with home.locked(), replacing_folder(home.parameters) as staged:
        _copy_users_files(home, staged)
        names = [name for name in families() if name != _NOT_REFITTED_IN_A_HOME]
        fit_families(names, load_evidence(home), staged, report)


def reset_home(home: Home) -> None:
    if home.parameters.exists():
        with home.locked(), replacing_folder(home.parameters) as staged:
            _copy_users_files(home, staged)


def _copy_users_files(home: Home, staged: Path) -> None:
    """Those that no fit writes, such as solute descriptors."""
    for path in home.parameters.glob("*"):
        if not (SHIPPED / path.name).exists():
            shutil.copyfile(path, staged / path.name)
