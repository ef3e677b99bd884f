"""Where in the site a measurement is shown."""

from ildb.explorer.mixtures.lists import QUANTITY
from ildb.explorer.writer import Site
from ildb.home.database import has_table

_WANTED = "WHERE measurement_id IN (SELECT unnest($ids::VARCHAR[]))"
_OF_PURE_LIQUIDS = (
    f"SELECT measurement_id, 'liquid', liquid_id, property FROM measurements {_WANTED}"
)
_OF_MIXTURES = f"""
SELECT measurement_id, 'system', system_id, {QUANTITY}
FROM mixture_measurements JOIN (SELECT point_id, kind FROM mixture_points) USING (point_id)
{_WANTED}"""


def paths_to(site: Site, measurement_ids: list[str]) -> dict[str, str]:
    """Such as liquid/ID/density, for each that this release has."""
    query = _OF_PURE_LIQUIDS
    if has_table(site.connection, "mixture_measurements"):
        query += f" UNION ALL {_OF_MIXTURES}"
    found = site.connection.execute(query, {"ids": measurement_ids}).fetchall()
    return {measurement_id: "/".join(steps) for measurement_id, *steps in found}
