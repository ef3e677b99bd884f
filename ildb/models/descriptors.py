"""Abraham descriptors of a solute: from the user's table, else from group contributions."""

import csv
import math
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from rdkit import Chem

from ildb.chemistry.solute_groups import DescriptorError, count_groups, mcgowan_volume
from ildb.errors import InputError
from ildb.parameters import Parameters
from ildb.parameters.files import read_json, until_changed

USER_TABLE = "solute-descriptors.csv"
ESTIMATOR = "solute-groups.json"
FITTED = ("E", "S", "A", "B", "L")
"""The descriptors that are tabulated or estimated; V follows from structure."""


class Descriptors(NamedTuple):
    E: float
    """Excess molar refraction, (cm3/mol)/10."""
    S: float
    """Dipolarity and polarizability."""
    A: float
    """Hydrogen-bond acidity."""
    B: float
    """Hydrogen-bond basicity."""
    V: float
    """McGowan's volume, (cm3/mol)/100."""
    L: float
    """log10 of the gas-to-hexadecane partition coefficient at 298.15 K."""


class Described(NamedTuple):
    descriptors: Descriptors
    is_estimated: bool
    note: str
    """Where they came from."""
    is_reliable: bool = True
    """False where the estimator has seen too little of this kind of molecule."""


def describe(solute_id: str, smiles: str, parameters: Parameters | None = None) -> Described:
    """A solute's descriptors, from the user's table if it is there, else estimated.

    V is always calculated. Raises DescriptorError, with the reason, if there are none.
    """
    parameters = parameters or Parameters()
    table = parameters.path(USER_TABLE)
    if table.exists():
        rows = _user_table(table)
        for key, whose in ((solute_id, ""), (solute_id[:14], ", for an isomer or isotopologue")):
            if key in rows:
                e, s, a, b, hexadecane = rows[key]
                found = Descriptors(e, s, a, b, _volume_or_nan(smiles), hexadecane)
                return Described(found, False, f"descriptors from your table{whose}")
    return _estimate(smiles, *_version(parameters.path(ESTIMATOR)))


def estimate_descriptors(smiles: str, parameters: Parameters | None = None) -> Descriptors:
    """E, S, A, B and L as sums of group contributions, and V exactly.

    Domain: single neutral molecules; best for volatile organic ones. Raises DescriptorError for
    anything else, or for an element that the fit never saw. The contributions are fitted to the
    descriptors compiled by T. N. Brown, doi:10.1016/j.fluid.2021.113035.
    """
    return _estimate(smiles, *_version((parameters or Parameters()).path(ESTIMATOR))).descriptors


def neutral_molecule(smiles: str) -> Chem.Mol:
    mol = Chem.MolFromSmiles(smiles)
    if mol is None or not mol.GetNumAtoms():
        raise DescriptorError("the solute's structure is not valid SMILES")
    if len(Chem.GetMolFrags(mol)) > 1 or Chem.GetFormalCharge(mol):
        raise DescriptorError("descriptors are for single neutral molecules")
    return mol


def sum_contributions(
    counts: Mapping[str, float], contributions: Mapping[str, list[float]]
) -> Descriptors:
    known = [name for name in sorted(counts) if name in contributions]
    total = np.array([counts[name] for name in known]) @ [contributions[name] for name in known]
    e, s, a, b, hexadecane = (round(float(value), 3) for value in total)
    return Descriptors(e, s, max(a, 0.0), max(b, 0.0), counts["volume"], hexadecane)


def _version(path: Path) -> tuple[Path, int]:
    return path, path.stat().st_mtime_ns


def _volume_or_nan(smiles: str) -> float:
    try:
        return mcgowan_volume(neutral_molecule(smiles))
    except DescriptorError:
        return math.nan


@lru_cache(maxsize=16384)
def _estimate(smiles: str, path: Path, _modified: int) -> Described:
    contributions = read_json(path)["contributions"]
    counts = count_groups(neutral_molecule(smiles))
    unseen = [name.partition(" ") for name in sorted(counts) if name not in contributions]
    if elements := [name for kind, _, name in unseen if kind == "element"]:
        raise DescriptorError(f"the descriptor estimator has no data on {', '.join(elements)}")
    note = "descriptors estimated from groups"
    doubt = None
    if any(kind in ("atom", "link") for kind, _, _ in unseen):
        doubt = "the estimator has little data on some of its groups"
    elif "element C" not in counts and counts.keys() != _water():
        doubt = "the estimator is for organic solutes and water"
    found = sum_contributions(counts, contributions)
    return Described(found, True, f"{note}; {doubt}" if doubt else note, doubt is None)


def _water() -> set[str]:
    return set(count_groups(Chem.MolFromSmiles("O")))


@until_changed
def _user_table(path: Path) -> dict[str, tuple[float, ...]]:
    """By InChIKey, and by its first block for solutes whose own stereoisomer is not listed."""
    try:
        with path.open(encoding="utf-8", newline="") as stream:
            rows = {
                row["solute_id"]: tuple(float(row[name]) for name in FITTED)
                for row in csv.DictReader(stream)
            }
    except (KeyError, TypeError, ValueError, csv.Error):
        raise InputError(f"{path} is damaged; give your table again with --descriptors") from None
    return {key[:14]: rows[key] for key in sorted(rows, reverse=True)} | rows
