"""The tables behind the SQL macros that take names, generated from the resolver's own grammar."""

from collections.abc import Sequence

import pandas as pd

from ildb.chemistry.abbreviations import describe_ion, spellings_of
from ildb.chemistry.ions import Ion
from ildb.chemistry.liquids import Liquid, liquid_from_structure
from ildb.chemistry.names.labels import ACRONYMS, Labels, built_in_ions
from ildb.chemistry.names.products import products
from ildb.chemistry.names.solute_names import FORMULA_OR_SMILES, common_molecules
from ildb.chemistry.names.spelling import key_of
from ildb.chemistry.resolver import Resolver
from ildb.chemistry.solutes import solute_from_structure

_LIQUID_COLUMNS = {"alias": "str", "kind": "str", "liquid_id": "str"}
_ION_COLUMNS = {"alias": "str", "ion_id": "str", "charge": "int32", "could_be": "str"}


def alias_tables(liquids: pd.DataFrame, resolver: Resolver) -> dict[str, pd.DataFrame]:
    """`liquids` has liquid_id, smiles and name."""
    stored = {
        liquid_id: (smiles, liquid_from_structure(smiles))
        for liquid_id, smiles in zip(liquids["liquid_id"], liquids["smiles"], strict=True)
    }

    def id_if_stored(liquid: Liquid) -> str | None:
        return liquid.liquid_id if liquid.liquid_id in stored else None

    rows = {(key, "user", id_if_stored(item)) for key, item in resolver.own_liquids.items()}
    rows |= {(key, "acronym", id_if_stored(*Labels({}).liquids(key))) for key in ACRONYMS}
    formulas = {liquid.formula for _, liquid in stored.values()}
    rows |= {
        (key_of(item.name), "acronym", id_if_stored(*Labels({}).liquids(key_of(item.liquid))))
        for item in products()
        if item.is_usable and item.formula in formulas
    }
    for liquid_id, (smiles, liquid) in stored.items():
        rows.add((liquid_id, "id", liquid_id))
        rows.add((smiles, "smiles", liquid_id))
        rows.add((".".join(smiles.split(".")[::-1]), "smiles", liquid_id))
        if len(liquid.ions) == 2:
            rows.add((f"{liquid.cation.ion_id} {liquid.anion.ion_id}", "ions", liquid_id))
    rows |= _names(liquids["liquid_id"], liquids["name"])
    ions = {ion for _, liquid in stored.values() for ion, _ in liquid.ions}
    return {
        "liquid_aliases": _frame([row for row in rows if row[0]], _LIQUID_COLUMNS),
        "ion_aliases": _frame(_ion_rows(ions, resolver.own_ions), _ION_COLUMNS),
    }


def component_alias_tables(
    components: pd.DataFrame, reported: pd.DataFrame, resolver: Resolver
) -> dict[str, pd.DataFrame]:
    """The same for the macro `component(name)`. Both frames have component_id and name."""
    components = components.rename(columns={"component_id": "liquid_id"})
    is_liquid = components["kind"] == "ionic_liquid"
    tables = alias_tables(components[is_liquid], resolver)
    others = components[~is_liquid]
    ids = set(others["liquid_id"])
    everyday = {name: solute_from_structure(x) for name, x in common_molecules().items() if ids}
    rows = _names(reported["component_id"], reported["name"]) | _names(
        others["liquid_id"], others["name"]
    )
    for kind, solutes in (("acronym", everyday), ("user", resolver.own_solutes)):
        found = ((key_of(name), item.solute_id) for name, item in solutes.items())
        rows |= {(alias, kind, key) for alias, key in found if key in ids}
    for key, smiles in zip(others["liquid_id"], others["smiles"], strict=True):
        rows |= {(key, "id", key), (key if smiles in FORMULA_OR_SMILES else smiles, "smiles", key)}
    aliases = pd.concat([tables["liquid_aliases"], _frame(list(rows), _LIQUID_COLUMNS)])
    return {
        "component_aliases": aliases.drop_duplicates().rename(
            columns={"liquid_id": "component_id"}
        ),
        "component_ion_aliases": tables["ion_aliases"],
    }


def reported_aliases(liquid_ids: pd.Series, names: pd.Series) -> pd.DataFrame:
    """Further rows of `liquid_aliases`, for the names that sources use."""
    return _frame(list(_names(liquid_ids, names)), _LIQUID_COLUMNS)


def _names(liquid_ids: pd.Series, names: pd.Series) -> set[tuple[str, str, str]]:
    pairs = set(zip(liquid_ids.tolist(), names.tolist(), strict=True))
    rows = {_reported(name.strip(), key) for key, name in pairs if isinstance(name, str)}
    return {row for row in rows if row[0]}


def _reported(name: str, liquid_id: str) -> tuple[str, str, str]:
    # Case and brackets matter in a structure: normalised, isomers could be spelt alike.
    is_structure = name.startswith("InChI=") or ("." in name and " " not in name)
    return (name, "smiles", liquid_id) if is_structure else (key_of(name), "reported", liquid_id)


def _ion_rows(ions: set[Ion], own: dict[str, Ion]) -> list[tuple[str, str, int, str | None]]:
    return [
        *((key, ion.ion_id, ion.charge, None) for key, ion in own.items()),
        *(
            (key, ion.ion_id, ion.charge, _meanings(key) if is_ambiguous else None)
            for ion in ions
            for key, is_ambiguous in spellings_of(ion)
            if key not in own
        ),
    ]


def _meanings(key: str) -> str:
    return " or ".join(map(describe_ion, built_in_ions(key)))


def _frame(rows: Sequence[tuple[object, ...]], columns: dict[str, str]) -> pd.DataFrame:
    frame = pd.DataFrame(rows, columns=list(columns)).astype(columns)
    return frame.sort_values(list(columns), ignore_index=True)
