"""Names to structures, with a home's own names and cache."""

from collections.abc import Sequence

from ildb.chemistry.abbreviations import abbreviate
from ildb.chemistry.components import Component, resolve_components
from ildb.chemistry.compounds import Compound
from ildb.chemistry.liquids import Liquid, liquid_from_structure
from ildb.chemistry.resolver import Resolution, Resolver
from ildb.chemistry.solutes import Solute
from ildb.errors import InputError
from ildb.home.database import connect, has_table
from ildb.home.folder import Home

IDENTITY_COLUMNS = ("input", "liquid_id", "abbreviation", "smiles", "note", "component_id", "kind")


def resolver_for(home: Home) -> Resolver:
    """Works with no home on disk, and never creates one."""
    return Resolver(
        home.names if home.names.exists() else None,
        home.cache / "names" if home.root.exists() else None,
    )


def resolve_liquids(home: Home, labels: Sequence[str]) -> list[Resolution]:
    """As the resolver does; failing that, by a stored or shipped liquid's id or own name."""
    results = resolver_for(home).liquids([Compound(label) for label in labels])
    if any(result.liquid is None for result in results):
        stored = _stored_structures(home)
        for index, label in enumerate(labels):
            structures = stored.get(label.strip().lower(), set())
            if results[index].liquid is None and len(structures) == 1:
                results[index] = Resolution(liquid_from_structure(*structures))
    return results


def identities(home: Home, labels: Sequence[str]) -> list[tuple[str | None, ...]]:
    """A row of IDENTITY_COLUMNS for each label."""
    liquids = resolve_liquids(home, labels)
    rest = [
        Compound(label)
        for label, found in zip(labels, liquids, strict=True)
        if not (found.liquid or found.note.startswith("ambiguous"))
    ]
    others = (
        dict(zip(rest, resolve_components(resolver_for(home), rest), strict=True)) if rest else {}
    )
    rows: list[tuple[str | None, ...]] = []
    for label, found in zip(labels, liquids, strict=True):
        if liquid := found.liquid:
            identity = liquid.liquid_id, abbreviate(liquid), liquid.smiles
            rows.append((label, *identity, found.note or None, liquid.liquid_id, "ionic_liquid"))
        elif isinstance(other := others.get(Compound(label)), Component):
            is_apt = found.out_of_scope and other.kind == "molecule"
            note = found.note if is_apt else "not an ionic liquid"
            rows.append((label, None, None, other.smiles, note, other.component_id, other.kind))
        else:
            rows.append((label, None, None, None, found.note or None, None, None))
    return rows


def _stored_structures(home: Home) -> dict[str, set[str]]:
    if home.database.exists():
        with connect(home) as connection:
            rows = connection.execute("SELECT liquid_id, name, smiles FROM liquids").fetchall()
    else:
        rows = _shipped_liquids()
    found: dict[str, set[str]] = {}
    for liquid_id, name, smiles in rows:
        # An abbreviation that the resolver found ambiguous stays so, whatever one source meant.
        for label in (liquid_id, name.lower()) if " " in name else (liquid_id,):
            found.setdefault(label, set()).add(smiles)
    return found


def _shipped_liquids() -> list[tuple[str, str, str]]:
    from ildb.consensus.correlations import shipped_recommended
    from ildb.parameters import Parameters

    shipped = shipped_recommended(Parameters())[["liquid_id", "name", "smiles"]].drop_duplicates()
    return list(shipped.itertuples(index=False, name=None))


def find_liquid(home: Home, name: str) -> Liquid:
    (resolution,) = resolve_liquids(home, [name])
    if resolution.liquid is None:
        raise InputError(f"{name}: {resolution.note}")
    return resolution.liquid


def find_component(home: Home, name: str) -> Component:
    """Anything that can be in a mixture; failing a name, by its id or name in `components`."""
    (found,) = resolve_components(resolver_for(home), [Compound(name)])
    if isinstance(found, Component):
        return found
    if home.database.exists():
        with connect(home) as connection:
            columns = ", ".join(Component._fields)
            query = f"SELECT {columns} FROM components WHERE ? IN (component_id, name)"
            is_stored = has_table(connection, "components")
            rows = connection.execute(query, [name.strip()]).fetchall() if is_stored else []
        if len(rows) == 1:
            return Component(*rows[0])
    raise InputError(f"{name}: {found}")


def find_solute(home: Home, name: str) -> Solute:
    (resolution,) = resolver_for(home).solutes([Compound(name)])
    if resolution.solute is None:
        raise InputError(f"solute {name}: {resolution.note}")
    return resolution.solute
