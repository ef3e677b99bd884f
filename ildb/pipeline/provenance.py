"""What each family's shipped parameters were fitted to and by, so that stale ones are found."""

import ast
import json
from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd

from ildb.digests import checksum_of, digest
from ildb.mixtures.modelling.comparisons import Records
from ildb.sources.ids import row_hashes

PROVENANCE_FILE = "provenance.json"

# Packages or modules whose code decides a family's parameters, given its inputs.
_CODE_OF_PURE = {
    "combined": ("prediction/combined", "prediction/learned", "consensus"),
    "consensus": ("prediction/consensus.py", "consensus"),
    "learned": ("prediction/learned", "parameters/folds.py"),
    "heat_capacity": ("prediction/heat_capacity", "parameters/folds.py"),
    "solvation": ("prediction/solvation", "parameters/folds.py"),
}
_MODELLING = ("mixtures/modelling", "mixtures/pure_values.py", "models/nrtl.py")
_CODE_OF_MOLECULES = (*_MODELLING, "sources/thermoml/molecular.py")
_CODE_OF_MIXTURES = (*_MODELLING, "mixtures/basic_sites.py", "models/fugacity.py")
_CODE_OF_DECOMPOSITION = (
    *("prediction/decomposition/descriptors.py", "prediction/decomposition/forest.py"),
    *("prediction/learned/features.py", "parameters/folds.py"),
)
_INPUTS = [
    *("liquid_id", "solute_id", "property", "phase", "origin", "paper_id", "authors"),
    *("temperature_k", "pressure_mpa", "value", "uncertainty"),
]
_INPUTS_OF_MIXTURES = [
    *("component_1", "component_2", "component_3", "x_1", "x_2", "property", "paper_id"),
    *("temperature_k", "pressure_mpa", "value"),
]
_BENEATH = ("learned_*", "folds.json", "combined.*", "recommended.*", "molecule*")
PURE_FAMILIES = tuple(_CODE_OF_PURE)

Entry = dict[str, str | int]
Record = dict[str, Entry]


def describe_fits(measurements: pd.DataFrame) -> Record:
    """By pure family, digests of the accepted measurements and of the code as it now stands."""
    rows = measurements.loc[measurements["status"] == "accepted", _INPUTS]
    inputs: Entry = {"n_measurements": len(rows), "inputs": _rows_digest(rows)}
    return {name: inputs | {"code": _code_digest(parts)} for name, parts in _CODE_OF_PURE.items()}


def describe_molecules(archive: Path, molecule_ids: Iterable[str]) -> Record:
    inputs = digest([checksum_of(archive), sorted(molecule_ids)])
    return {"molecules": {"inputs": inputs, "code": _code_digest(_CODE_OF_MOLECULES)}}


def describe_mixtures(records: Records, folder: Path) -> Record:
    """The fits of the pure liquids and of the molecules, in `folder`, are among its inputs."""
    both = pd.concat([records.rows, records.limits], ignore_index=True)
    rows = both.loc[both["is_usable"] & both["property"].notna(), _INPUTS_OF_MIXTURES]
    beneath = [checksum_of(path) for name in _BENEATH for path in sorted(folder.glob(name))]
    inputs: Entry = {"n_measurements": len(rows), "inputs": digest([_rows_digest(rows), beneath])}
    return {"mixtures": inputs | {"code": _code_digest(_CODE_OF_MIXTURES)}}


def describe_decomposition(table: Path | None, script: Path) -> Record:
    """Its table is no part of ThermoML. Without that, only the code can be described."""
    inputs: Entry = {"inputs": checksum_of(table)} if table else {}
    return {"decomposition": inputs | {"code": _code_digest([*_CODE_OF_DECOMPOSITION, script])}}


def record_fits(folder: Path, names: Iterable[str], now: Record) -> None:
    record = _recorded(folder) | {name: now[name] for name in names if name in now}
    text = json.dumps(record, indent=1, sort_keys=True)
    (folder / PROVENANCE_FILE).write_text(text + "\n", encoding="utf-8")


def stale_fits(folder: Path, now: Record) -> Mapping[str, list[str]]:
    """By family, what has changed since its parameters were fitted."""
    recorded = _recorded(folder)
    changed: dict[str, list[str]] = {
        name: [
            key
            for key in ("inputs", "code")
            if key in entry and recorded.get(name, {}).get(key) != entry[key]
        ]
        for name, entry in now.items()
    }
    return {name: keys for name, keys in changed.items() if keys}


def _recorded(folder: Path) -> Record:
    path = folder / PROVENANCE_FILE
    return dict(json.loads(path.read_bytes())) if path.exists() else {}


def _rows_digest(rows: pd.DataFrame) -> str:
    # Ten digits, since the last ones of a converted value differ between machines.
    numbers = rows.select_dtypes("float").map("{:.10g}".format)
    return digest(sorted(row_hashes(rows.assign(**numbers)).tolist()))


def _code_digest(parts: Iterable[str | Path]) -> str:
    places = [Path(__file__).parents[1] / part for part in parts]
    paths = [sorted(place.glob("*.py")) if place.is_dir() else [place] for place in places]
    return digest([source_digest(path) for some in paths for path in some])


def source_digest(path: Path) -> str:
    """Comments, docstrings and layout change no number, so they are left out."""
    return digest(_nodes(ast.parse(path.read_bytes())))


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
