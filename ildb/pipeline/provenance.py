"""What each family's shipped parameters were fitted to and by, so that stale ones are found."""

import ast
import json
from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd

from ildb.digests import digest
from ildb.sources.ids import row_hashes

PROVENANCE_FILE = "provenance.json"

# Packages or modules whose code decides a family's parameters, given its measurements.
_CODE = {
    "combined": ("prediction/combined", "prediction/learned", "consensus"),
    "consensus": ("prediction/consensus.py", "consensus"),
    "learned": ("prediction/learned", "parameters/folds.py"),
    "heat_capacity": ("prediction/heat_capacity", "parameters/folds.py"),
    "solvation": ("prediction/solvation", "parameters/folds.py"),
}
_INPUTS = [
    *("liquid_id", "solute_id", "property", "phase", "origin", "paper_id", "authors"),
    *("temperature_k", "pressure_mpa", "value", "uncertainty"),
]

Record = dict[str, dict[str, str | int]]


def describe_fits(measurements: pd.DataFrame) -> Record:
    """By family, digests of the accepted measurements and of the code as it now stands."""
    rows = measurements.loc[measurements["status"] == "accepted", _INPUTS]
    # Ten digits, since the last ones of a converted value differ between machines.
    numbers = rows.select_dtypes("float").map("{:.10g}".format)
    inputs = digest(sorted(row_hashes(rows.assign(**numbers)).tolist()))
    return {
        name: {"n_measurements": len(rows), "inputs": inputs, "code": _code_digest(parts)}
        for name, parts in _CODE.items()
    }


def record_fits(folder: Path, names: Iterable[str], now: Record) -> None:
    record = _recorded(folder) | {name: now[name] for name in names if name in now}
    text = json.dumps(record, indent=1, sort_keys=True)
    (folder / PROVENANCE_FILE).write_text(text + "\n", encoding="utf-8")


def stale_fits(folder: Path, now: Record) -> Mapping[str, list[str]]:
    """By family, what has changed since its parameters were fitted."""
    recorded = _recorded(folder)
    changed = {
        name: [key for key in ("inputs", "code") if recorded.get(name, {}).get(key) != entry[key]]
        for name, entry in now.items()
    }
    return {name: keys for name, keys in changed.items() if keys}


def _recorded(folder: Path) -> Record:
    path = folder / PROVENANCE_FILE
    return dict(json.loads(path.read_bytes())) if path.exists() else {}


def source_digest(path: Path) -> str:
    """Comments, docstrings and layout change no number, so they are left out."""
    return digest(_nodes(ast.parse(path.read_bytes())))


def _code_digest(parts: Iterable[str]) -> str:
    texts = []
    for part in parts:
        place = Path(__file__).parents[1] / part
        for path in sorted(place.glob("*.py")) if place.is_dir() else [place]:
            texts.append(_nodes(ast.parse(path.read_bytes())))
    return digest(texts)


def _nodes(node: object) -> object:
    """As `ast.dump`, but without the empty fields in which versions of Python differ."""
    if isinstance(node, list):
        return [_nodes(item) for item in node if not _is_docstring(item)]
    if isinstance(node, ast.AST):
        fields = [(name, _nodes(x)) for name, x in ast.iter_fields(node) if x not in (None, [])]
        return [type(node).__name__, fields]
    return repr(node)


def _is_docstring(node: object) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
