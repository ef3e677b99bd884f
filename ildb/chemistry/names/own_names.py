"""A user's own names, from the home's names.toml."""

import tomllib
from pathlib import Path
from typing import Any

from ildb.chemistry.names.spelling import clean, key_of
from ildb.errors import InputError

SECTIONS = ("ions", "liquids", "solutes")
LARGEST_FILE = 16 * 2**20


def read_own_names(path: Path | None) -> dict[str, dict[str, str]]:
    """For each section, what each name is said to stand for."""
    document = _parse(path) if path else {}
    for section, entries in document.items():
        if section not in SECTIONS or not isinstance(entries, dict):
            raise InputError(
                f"{path}: unexpected {section!r}; names go under [liquids], [ions] or [solutes]"
            )
        seen: dict[str, str] = {}
        for name, meaning in entries.items():
            place = f"{path}: [{section}] {name!r}"
            if not isinstance(meaning, str):
                raise InputError(
                    f"{place} must be a quoted name, SMILES or InChI; quote a key that has a dot"
                )
            if not (key := key_of(clean(name))):
                raise InputError(f"{place} has no letters or digits")
            if entries[seen.setdefault(key, name)] != meaning:
                raise InputError(
                    f"{place} is the same name as {seen[key]!r}, since case, spaces, hyphens"
                    " and brackets do not count"
                )
    return {section: dict(document.get(section, {})) for section in SECTIONS}


def _parse(path: Path) -> dict[str, Any]:
    try:
        if path.stat().st_size > LARGEST_FILE:
            raise InputError(f"{path}: larger than {LARGEST_FILE >> 20} MB")
        return tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except UnicodeDecodeError:
        raise InputError(f"{path}: not UTF-8 text; save it as UTF-8") from None
    except RecursionError:
        raise InputError(f"{path}: nested too deeply") from None
    except (OSError, tomllib.TOMLDecodeError) as error:
        raise InputError(f"{path}: {error}") from None
