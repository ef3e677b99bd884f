"""A page for each gas, solvent or other second component, and the index of them."""

from ildb.explorer.mixtures.components import has_mixtures, mixture_rows, named_components
from ildb.explorer.mixtures.lists import by_component, listed_systems, quantity_axis
from ildb.explorer.mixtures.rankings import rankings
from ildb.explorer.writer import Row, Site

_MOST_FEATURED = 6

_AS_SOLUTES = """
SELECT solute_id, list(DISTINCT liquid_id) AS liquids FROM (
    SELECT solute_id, liquid_id FROM measurements UNION SELECT solute_id, liquid_id FROM recommended
) WHERE solute_id IS NOT NULL GROUP BY solute_id"""

_TOTALS = """
SELECT count(*) FILTER (status <> 'duplicate') AS n_values, count(DISTINCT paper_id) AS n_papers,
    (SELECT count(*) FROM (
        SELECT system_id FROM systems UNION SELECT system_id FROM mixture_recommended)) AS n_systems
FROM mixture_measurements"""


def write_component_pages(site: Site) -> None:
    named = named_components(site)
    systems = listed_systems(site, named)
    mixtures, ranked = by_component(systems), rankings(site, named)
    components = _with_counts(site, named, mixtures)
    site.write_data("components", [_searchable(row) for row in components])
    for row in components:
        key = row["component_id"]
        own, figures = mixtures.get(key, []), ranked.get(key)
        site.write_page(
            f"component/{key}",
            row["label"],
            {
                "id": key,
                "name": row["label"],
                "molarMass": row["molar_mass"],
                "ranking": None if figures is None else _ranking(figures, named, own),
            },
            component=row,
            is_ranked=figures is not None,
            mixtures=own,
        )
    _write_index(site, components, systems)


def _with_counts(site: Site, named: dict[str, Row], mixtures: dict[str, list[Row]]) -> list[Row]:
    """Those that have a page, the most studied first. An ionic liquid has one of its own."""
    dilute = {row["solute_id"]: row["liquids"] for row in site.rows(_AS_SOLUTES)}
    found = []
    for key, row in named.items():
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


def _ranking(figures: Row, named: dict[str, Row], mixtures: list[Row]) -> Row:
    binaries = {row["ids"][0]: row["system_id"] for row in mixtures if len(row["ids"]) == 2}
    return {
        "columns": figures,
        "axes": {name: quantity_axis(name) for name in figures["property"]["values"]},
        "liquids": {
            key: {
                "label": named[key]["label"],
                "molarMass": named[key]["molar_mass"],
                "system": binaries.get(key),
            }
            for key in figures["liquid"]["values"]
        },
    }


def _write_index(site: Site, components: list[Row], systems: list[Row]) -> None:
    molecules = [row for row in components if row["kind"] == "molecule"]
    most_studied = sorted(systems, key=lambda row: -row["n_papers"])
    (totals,) = mixture_rows(site, _TOTALS) or [{"n_values": 0, "n_papers": 0, "n_systems": 0}]
    site.write_page(
        "mixtures",
        "Mixtures",
        totals=totals,
        is_outdated=not has_mixtures(site),
        n_binaries=sum(len(row["ids"]) == 2 for row in systems),
        n_ternaries=sum(len(row["ids"]) == 3 for row in systems),
        n_shipped=sum(bool(row["fits"]) and not row["n_values"] for row in systems),
        n_unnamed=totals["n_systems"] - len(systems),
        featured={
            title: [row for row in most_studied if len(row["ids"]) == size][:_MOST_FEATURED]
            for title, size in (("binaries", 2), ("ternaries", 3))
        },
        groups={
            "Gases": [row for row in molecules if row["is_gas"]],
            "Solvents and other molecules": [row for row in molecules if not row["is_gas"]],
            "Salts and other compounds": [row for row in components if row["kind"] != "molecule"],
        },
        of_salts=[
            row | {"others": row["label"]}
            for row in systems
            if row["members"][1]["kind"] == "ionic_liquid"
        ],
    )
