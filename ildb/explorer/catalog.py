"""The list of liquids and ions that search and the map work from."""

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

_SEARCHABLE = f"""
SELECT liquid_id AS id, label, name, formula,
    cation_id AS cation, anion_id AS anion, n_measurements AS n,
    coalesce(list(DISTINCT alias ORDER BY alias)
        FILTER (kind IN ('user', 'acronym', 'reported')), []) AS keys,
    coalesce(list(DISTINCT alias ORDER BY alias) FILTER (kind = 'smiles'), []) AS structures
FROM ({LIQUIDS}) LEFT JOIN liquid_aliases USING (liquid_id)
GROUP BY ALL ORDER BY n DESC, label, id
"""


def every_liquid(site: Site) -> str:
    """The query for all that have a page: LIQUIDS, and those measured only in mixtures."""
    own = f"SELECT *, false AS is_in_mixtures_only FROM ({LIQUIDS})"
    if not has_table(site.connection, "components"):
        return own
    return f"{own} UNION ALL BY NAME {_IN_MIXTURES_ONLY}"


def write_catalog(site: Site, ions: dict[str, Row]) -> None:
    aliases = site.grouped("FROM ion_aliases ORDER BY alias", "ion_id")
    site.write_data(
        "catalog",
        {
            "liquids": site.rows(_SEARCHABLE),
            "ions": {
                ion_id: {
                    "label": ion["label"],
                    "charge": ion["charge"],
                    "keys": [row["alias"] for row in aliases.get(ion_id, ())],
                }
                for ion_id, ion in ions.items()
            },
            "ambiguous": sorted(
                {
                    (row["alias"], row["could_be"])
                    for rows in aliases.values()
                    for row in rows
                    if row["could_be"]
                }
            ),
            # So that the browser normalises a name exactly as the alias tables did.
            "characters": KEY_CHARACTERS,
            "rewrites": [_in_javascript(old, new) for old, new in KEY_REWRITES],
        },
    )


def _in_javascript(pattern: str, replacement: str) -> tuple[str, str, str]:
    flags = "gi" if pattern.startswith("(?i)") else "g"
    return pattern.removeprefix("(?i)"), flags, replacement.replace("\\", "$")
