"""A steward's own suites and tolerances, from the home's folder `expectations`."""

import json
import re
import tomllib
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from ildb.errors import InputError
from ildb.hints import hint
from ildb.schemas.catalog import DECLARATIONS
from ildb.schemas.declare import Macro
from ildb.schemas.suites import TOLERATED_OUT_OF_RANGE, Suite

MAX_BYTES = 1_000_000
TOLERANCES = "tolerances.toml"

# `checks` is filled from the results, so no suite can be about it.
_TABLES = [x.name for x in DECLARATIONS if not isinstance(x, Macro) and x.name != "checks"]
_EXPECTATION_KEYS = ("type", "kwargs", "meta", "notes", "description", "severity")
_SEVERITIES = ("critical", "warning", "info")


def read_suites(folder: Path) -> list[Suite]:
    """Each JSON file is a suite as Great Expectations writes it, with its table in `meta`."""
    paths = [
        x for x in sorted(folder.glob("*")) if x.suffix.lower() == ".json" and x.name[0] != "."
    ]
    suites = [_suite(path) for path in paths]
    for suite in suites:
        if any(other.name == suite.name for other in suites if other is not suite):
            raise InputError(f"{suite.file}: another suite has nearly the same name; rename one")
    return suites


def read_tolerances(
    folder: Path, sources: Sequence[str], warn: Callable[[str], None]
) -> dict[str, float]:
    """For each source, the share of its values that may be outside the physical ranges."""
    path = folder / TOLERANCES
    document = _parsed(path, tomllib.loads) if path.exists() else {}
    for key in document.keys() - {"default", "sources"}:
        raise InputError(f"{path}: unknown key {key!r}; {hint(key, ('default', 'sources'))}")
    default, own = document.get("default", TOLERATED_OUT_OF_RANGE), document.get("sources", {})
    if not isinstance(own, dict):
        raise InputError(f'{path}: write [sources], and below it lines such as "lab.csv" = 0.1')
    for name, share in [("default", default), *own.items()]:
        if type(share) not in (int, float) or not 0 <= share <= 1:
            quotes = "; a name with a dot needs quotes" * isinstance(share, dict)
            raise InputError(f"{path}: {name} must be a share from 0 to 1{quotes}")
    for name in sorted(own.keys() - set(sources)):
        warn(f"{path}: no source with measurements is named {name!r}; {hint(name, sources)}")
    return {name: own.get(name, default) for name in sources}


def _parsed(path: Path, parse: Callable[[str], Any]) -> Any:
    try:
        if path.stat().st_size > MAX_BYTES:
            raise InputError(f"{path}: larger than the limit of {MAX_BYTES:,} bytes")
        data = path.read_bytes()
        return parse(data.decode(json.detect_encoding(data)))
    except (OSError, ValueError, RecursionError) as error:
        raise InputError(f"{path}: cannot be read: {error}") from None


def _suite(path: Path) -> Suite:
    document = _parsed(path, json.loads)
    listed = document.get("expectations") if isinstance(document, dict) else None
    if not isinstance(listed, list) or not listed:
        raise InputError(f'{path}: a suite needs a list of "expectations"')
    meta = document.get("meta")
    table = (meta.get("table") if isinstance(meta, dict) else None) or path.stem
    if table not in _TABLES:
        raise InputError(
            f'{path}: no table is named {table!r}. Name one with "meta": {{"table": ...}}; '
            + hint(str(table), _TABLES)
        )
    # Data Docs make folders of a suite's name.
    name = "steward." + re.sub(r"[^\w-]+", "_", path.stem)
    expectations = [
        _expectation(item, f"{name}.{number}", f"{path}, expectation {number}")
        for number, item in enumerate(listed, start=1)
    ]
    return Suite(name, table, f'FROM "{table}"', expectations, str(path))


def _expectation(item: Any, check_id: str, place: str) -> dict[str, Any]:
    if not isinstance(item, dict) or not isinstance(item.get("type"), str):
        raise InputError(
            f'{place}: it needs a "type", such as "expect_column_values_to_be_between"'
        )
    for key in item.keys() - {*_EXPECTATION_KEYS, "id", "rendered_content"}:
        raise InputError(f"{place}: unknown key {key!r}; {hint(key, _EXPECTATION_KEYS)}")
    if item.get("severity", "critical") not in _SEVERITIES:
        raise InputError(f"{place}: the severity must be one of {', '.join(_SEVERITIES)}")
    kept = {key: item[key] for key in _EXPECTATION_KEYS if key in item}
    meta = item["meta"] if isinstance(item.get("meta"), dict) else {}
    return {"kwargs": {}} | kept | {"meta": meta | {"check_id": check_id}}
