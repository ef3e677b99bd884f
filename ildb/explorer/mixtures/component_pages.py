"""A page for each gas, solvent or other second component, and the index of them."""

from ildb.explorer.mixtures.components import named_components
from ildb.explorer.mixtures.lists import mixtures_of_liquids
from ildb.explorer.writer import Row, Site

_AS_SOLUTES = """
SELECT solute_id, list(DISTINCT liquid_id) AS liquids FROM (
    SELECT solute_id, liquid_id FROM measurements UNION SELECT solute_id, liquid_id FROM recommended
) WHERE solute_id IS NOT NULL GROUP BY solute_id"""


def write_component_pages(site: Site) -> None:
    mixtures = mixtures_of_liquids(site)
    components = _with_counts(site, mixtures)
    site.write_data("components", [_searchable(row) for row in components])


def _with_counts(site: Site, mixtures: dict[str, list[Row]]) -> list[Row]:
    """Those that have a page, the most studied first. An ionic liquid has one of its own."""
    dilute = {row["solute_id"]: row["liquids"] for row in site.rows(_AS_SOLUTES)}
    found = []
    for key, row in named_components(site).items():
        if row["kind"] == "ionic_liquid":
            continue
        members = [item for system in mixtures.get(key, ()) for item in system["members"]]
        liquids = {item["component_id"] for item in members if item["kind"] == "ionic_liquid"}
        if liquids := liquids.union(dilute.get(key, ())):
            found.append(row | {"n_liquids": len(liquids)})
    return sorted(found, key=lambda row: (-row["n_liquids"], row["label"]))


def _searchable(row: Row) -> Row:
    same = {name: row[name] for name in ("name", "formula", "kind", "keys", "structures")}
    return same | {"id": row["component_id"], "isGas": row["is_gas"], "nLiquids": row["n_liquids"]}
