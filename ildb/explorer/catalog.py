"""The list of liquids and ions that search and the map work from."""

from ildb.chemistry.abbreviations import abbreviate_ion
from ildb.chemistry.liquids import liquid_from_structure
from ildb.chemistry.names.display import display_name
from ildb.chemistry.names.products import CAS, FILLER, product_key, products
from ildb.chemistry.names.spelling import KEY_CHARACTERS, KEY_REWRITES
from ildb.explorer.writer import Row, Site
from ildb.home.database import has_table

# A home whose own sources use only an abbreviation may have a fuller name on a shipped correlation.
LIQUIDS = """
SELECT * EXCLUDE (fuller)
    REPLACE (CASE WHEN name LIKE '% %' THEN name ELSE coalesce(fuller, name) END AS name),
    coalesce(abbreviation, name) AS label
FROM liquids LEFT JOIN (
    SELECT liquid_id, min(name) AS fuller FROM recommended WHERE name LIKE '% %' GROUP BY liquid_id
) USING (liquid_id)"""

_IN_MIXTURES_ONLY = """
SELECT component_id AS liquid_id, name, abbreviation, coalesce(abbreviation, name) AS label,
    smiles, formula, molar_mass, 0 AS n_measurements, true AS is_in_mixtures_only
FROM components
WHERE kind = 'ionic_liquid' AND component_id NOT IN (SELECT liquid_id FROM liquids)"""


def every_liquid(site: Site) -> str:
    """The query for all that have a page: LIQUIDS, and those measured only in mixtures."""
    own = f"SELECT *, false AS is_in_mixtures_only FROM ({LIQUIDS})"
    return _with_mixtures(site, own, _IN_MIXTURES_ONLY)


def listed_liquids(site: Site) -> list[Row]:
    """Those, the most measured first. Each has `ions`: rows like `site.ions`, with their counts."""
    liquids = site.rows(
        f"FROM ({every_liquid(site)}) ORDER BY n_measurements DESC, label, liquid_id"
    )
    ions = dict(site.ions)
    for liquid in liquids:
        # Not by `remember_ions`: a few ions are drawn anew when read, and `predict` reads them.
        parts = liquid_from_structure(liquid["smiles"]).ions
        for ion, _ in parts:
            if ion.ion_id not in ions:
                short = abbreviate_ion(ion)
                ions[ion.ion_id] = {
                    **{"ion_id": ion.ion_id, "smiles": ion.smiles, "charge": ion.charge},
                    **{"abbreviation": short, "label": short or ion.smiles},
                }
        liquid["ions"] = [(ions[ion.ion_id], count) for ion, count in parts]
        liquid |= {key: display_name(liquid[key]) for key in ("name", "label")}
    return liquids


def write_catalog(site: Site, liquids: list[Row]) -> None:
    """`liquids` are from `listed_liquids`."""
    of_components = "SELECT * RENAME (component_id AS liquid_id) FROM component_aliases"
    query = _with_mixtures(site, "FROM liquid_aliases", of_components)
    names = site.grouped(f"SELECT DISTINCT * FROM ({query}) ORDER BY alias", "liquid_id")
    query = _with_mixtures(site, "FROM ion_aliases", "FROM component_ion_aliases")
    aliases = site.grouped(f"SELECT DISTINCT * FROM ({query}) ORDER BY alias", "ion_id")
    ions = {ion["ion_id"]: ion for liquid in liquids for ion, _ in liquid["ions"]}
    listed: dict[bool, list[Row]] = {False: [], True: []}
    for liquid in liquids:
        own = names.get(liquid["liquid_id"], [])
        listed[liquid["is_in_mixtures_only"]].append(_searchable(liquid, own))
    doubts = {
        (x["alias"], x["could_be"]) for rows in aliases.values() for x in rows if x["could_be"]
    }
    site.write_data(
        "catalog",
        {
            "liquids": listed[False],
            "inMixturesOnly": listed[True],
            "ions": {
                ion_id: {name: ion[name] for name in ("label", "charge", "smiles")}
                | {"keys": [row["alias"] for row in aliases.get(ion_id, ())]}
                for ion_id, ion in sorted(ions.items())
            },
            "ambiguous": sorted(doubts),
            "products": {
                "cas": CAS.pattern,
                "filler": FILLER.pattern,
                "known": [
                    (product_key(item.name), (item.liquid, item.caveat))
                    for item in products()
                    if item.is_usable
                ],
            },
            # So that the browser normalises a name exactly as the alias tables did.
            "characters": KEY_CHARACTERS,
            "rewrites": [_in_javascript(old, new) for old, new in KEY_REWRITES],
        },
    )


def _with_mixtures(site: Site, own: str, theirs: str) -> str:
    """A release that an older ildb built has no mixtures."""
    return f"{own} UNION ALL BY NAME {theirs}" if has_table(site.connection, "components") else own


def _searchable(liquid: Row, aliases: list[Row]) -> Row:
    def spelt(*kinds: str) -> list[str]:
        return list(dict.fromkeys(row["alias"] for row in aliases if row["kind"] in kinds))

    return {name: liquid[name] for name in ("label", "name", "formula")} | {
        "id": liquid["liquid_id"],
        "cation": liquid["ions"][0][0]["ion_id"],
        "anion": liquid["ions"][-1][0]["ion_id"],
        "n": liquid["n_measurements"],
        "keys": spelt("user", "acronym", "reported"),
        "structures": list(dict.fromkeys([liquid["smiles"], *spelt("smiles")])),
    }


def _in_javascript(pattern: str, replacement: str) -> tuple[str, str, str]:
    flags = "gi" if pattern.startswith("(?i)") else "g"
    return pattern.removeprefix("(?i)"), flags, replacement.replace("\\", "$")
