"""Names to structures, with a home's own names and cache."""

from collections.abc import Sequence

from ildb.chemistry.abbreviations import abbreviate
from ildb.chemistry.compounds import Compound
from ildb.chemistry.liquids import Liquid, liquid_from_structure
from ildb.chemistry.resolver import Resolution, Resolver
from ildb.chemistry.solutes import Solute
from ildb.errors import InputError
from ildb.home.database import connect
from ildb.home.folder import Home

IDENTITY_COLUMNS = ("input", "liquid_id", "abbreviation", "smiles", "note")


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
    rows = []
    for label, found in zip(labels, resolve_liquids(home, labels), strict=True):
        liquid = found.liquid
        identity = (liquid.liquid_id, abbreviate(liquid), liquid.smiles) if liquid else (None,) * 3
        rows.append((label, *identity, found.note or None))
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


def find_solute(home: Home, name: str) -> Solute:
    (resolution,) = resolver_for(home).solutes([Compound(name)])
    if resolution.solute is None:
        raise InputError(f"solute {name}: {resolution.note}")
    return resolution.solute
