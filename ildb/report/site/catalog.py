"""The list of liquids and ions that search and the map work from."""

from ildb.chemistry.names.spelling import KEY_CHARACTERS, KEY_REWRITES
from ildb.report.site.writer import Row, Site

_LIQUIDS = """
SELECT liquid_id AS id, coalesce(abbreviation, name) AS label, name, formula,
    cation_id AS cation, anion_id AS anion, n_measurements AS n,
    coalesce(list(DISTINCT alias ORDER BY alias)
        FILTER (kind IN ('user', 'acronym', 'reported')), []) AS keys,
    coalesce(list(DISTINCT alias ORDER BY alias) FILTER (kind = 'smiles'), []) AS structures
FROM liquids LEFT JOIN liquid_aliases USING (liquid_id)
GROUP BY ALL ORDER BY n DESC, 2, id
"""


def write_catalog(site: Site, ions: dict[str, Row]) -> None:
    aliases = site.grouped("FROM ion_aliases ORDER BY alias", "ion_id")
    site.write_data(
        "catalog",
        {
            "liquids": site.rows(_LIQUIDS),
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
            "rewrites": [(old, new.replace(r"\1", "$1")) for old, new in KEY_REWRITES],
        },
    )
