"""Names to structures, with a home's own names and cache."""

from ildb.chemistry.compounds import Compound
from ildb.chemistry.liquids import Liquid
from ildb.chemistry.resolver import Resolver
from ildb.chemistry.solutes import Solute
from ildb.errors import InputError
from ildb.warehouse.home import Home


def resolver_for(home: Home) -> Resolver:
    """Works with no home on disk, and never creates one."""
    return Resolver(
        home.names if home.names.exists() else None,
        home.cache / "names" if home.root.exists() else None,
    )


def find_liquid(home: Home, name: str) -> Liquid:
    (resolution,) = resolver_for(home).liquids([Compound(name)])
    if resolution.liquid is None:
        raise InputError(f"{name}: {resolution.note}")
    return resolution.liquid


def find_solute(home: Home, name: str) -> Solute:
    (resolution,) = resolver_for(home).solutes([Compound(name)])
    if resolution.solute is None:
        raise InputError(f"solute {name}: {resolution.note}")
    return resolution.solute
