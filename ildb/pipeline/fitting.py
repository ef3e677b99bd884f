"""Refitting the models on a home's data."""

import shutil
from collections.abc import Callable, Iterable
from pathlib import Path

from ildb.files import replacing_folder
from ildb.home.database import connect, has_table
from ildb.home.evidence import load_evidence
from ildb.home.folder import Home
from ildb.home.mixture_records import load_records
from ildb.mixtures.modelling.fitting import fit_mixtures
from ildb.parameters import SHIPPED, Parameters
from ildb.pipeline.workers import one_thread
from ildb.prediction.base import Evidence
from ildb.prediction.registry import families


def fit_families(
    names: Iterable[str], evidence: Evidence, folder: Path, report: Callable[[str], None]
) -> None:
    for name in sorted(names, key=lambda name: families()[name].is_per_release):
        if fit := families()[name].fit:
            report(f"Fitting {name.replace('_', ' ')}")
            report(fit(evidence, folder))


def fit_home(home: Home, report: Callable[[str], None]) -> None:
    """Replace the home's parameters, all together. What cannot be fitted falls back on ildb's."""
    connect(home).close()
    with home.locked(), replacing_folder(home.parameters) as staged:
        _copy_users_files(home, staged)
        names = [name for name, family in families().items() if not family.is_per_release]
        fit_families(names, load_evidence(home), staged, report)
        fit_mixtures_of(home, staged, report)


def fit_mixtures_of(
    home: Home, folder: Path, report: Callable[[str], None], *, ships: bool = False
) -> None:
    """After the pure liquids' models, which it builds on."""
    with connect(home) as connection:
        if not has_table(connection, "mixture_measurements"):
            return
        records = load_records(connection, Parameters(folder))
    report("Fitting mixtures")
    with one_thread():
        report(fit_mixtures(records, folder, ships=ships))


def reset_home(home: Home) -> None:
    if home.parameters.exists():
        with home.locked(), replacing_folder(home.parameters) as staged:
            _copy_users_files(home, staged)


def _copy_users_files(home: Home, staged: Path) -> None:
    """Those that no fit writes, such as solute descriptors."""
    for path in home.parameters.glob("*"):
        if not (SHIPPED / path.name).exists():
            shutil.copyfile(path, staged / path.name)
