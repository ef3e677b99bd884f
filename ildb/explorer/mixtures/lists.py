"""The systems that have a page, and what is known of each."""

from ildb.chemistry.mixture_properties import ANY_PROPERTY, MIXTURE_PROPERTIES, OF_AN_EQUILIBRIUM
from ildb.explorer.display import axis, label
from ildb.explorer.mixtures.components import has_mixtures, named_components
from ildb.explorer.writer import Row, Site

QUANTITIES = {
    "gas_solubility": "Gas solubility",
    "henry_constant": "Henry constant",
    "vle": "Vapour–liquid equilibrium",
    "lle": "Liquid–liquid equilibrium",
    "sle": "Solid–liquid equilibrium",
} | {name: label(name) for name in MIXTURE_PROPERTIES if name not in OF_AN_EQUILIBRIUM}
"""What a panel can be about, in the order of a page. An equilibrium goes by its kind."""

QUANTITY = f"if(property IN {OF_AN_EQUILIBRIUM}, kind, property)"

_MEASURED = f"""
SELECT system_id, list_filter([component_1, component_2, component_3], lambda x: x NOT NULL) AS ids,
    quantities, n_values, n_flagged, n_duplicates, n_papers
FROM systems JOIN (
    SELECT system_id,
        coalesce(list(DISTINCT {QUANTITY}) FILTER (status <> 'duplicate'), []) AS quantities,
        count(*) FILTER (status <> 'duplicate') AS n_values,
        count(*) FILTER (status IN ('suspect', 'rejected')) AS n_flagged,
        count(*) FILTER (status = 'duplicate') AS n_duplicates,
        count(DISTINCT paper_id) FILTER (status <> 'duplicate') AS n_papers
    FROM mixture_measurements JOIN (SELECT point_id, kind FROM mixture_points) USING (point_id)
    GROUP BY system_id
) USING (system_id)"""

_FITS = "SELECT * EXCLUDE (covariance) FROM mixture_recommended ORDER BY system_id, property"


def listed_systems(site: Site, components: dict[str, Row]) -> list[Row]:
    """Binaries first, and then the most measured. One with no values has shipped `fits`."""
    if not has_mixtures(site):
        return []
    fits = site.grouped(_FITS, "system_id")
    systems = {row["system_id"]: row for row in site.rows(_MEASURED)}
    for key, (fit, *_) in fits.items():
        ids = [fit["component_1"], fit["component_2"]]
        if key not in systems and all(item in components for item in ids):
            counts = dict.fromkeys(("n_values", "n_flagged", "n_duplicates", "n_papers"), 0)
            systems[key] = {"system_id": key, "ids": ids, "quantities": []} | counts
    for key, system in systems.items():
        system["fits"] = fits.get(key, [])
        shipped = [fit for fit in system["fits"] if fit["source"] == "shipped"]
        held = {*system["quantities"], *(name for fit in shipped for name in _quantities_of(fit))}
        papers = {paper for fit in shipped for paper in fit["paper_ids"].split()}
        system["quantities"] = {name: text for name, text in QUANTITIES.items() if name in held}
        system["n_papers"] = max(system["n_papers"], len(papers))
        system["members"] = [components[item] for item in system["ids"]]
        system["label"] = " + ".join(member["label"] for member in system["members"])
    return sorted(
        systems.values(), key=lambda x: (len(x["ids"]), -x["n_values"], -x["n_papers"], x["label"])
    )


def _quantities_of(fit: Row) -> tuple[str, ...]:
    if fit["equation"] != "nrtl":
        return (fit["property"],)
    return ("lle" if fit["gap"] == "measured" else "vle", fit["property"])


def mixtures_of_liquids(site: Site) -> dict[str, list[Row]]:
    """For the macro `mixture_list`."""
    return by_component(listed_systems(site, named_components(site)))


def by_component(systems: list[Row]) -> dict[str, list[Row]]:
    """The systems that hold each component, with the names of the `others`."""
    found: dict[str, list[Row]] = {}
    for system in systems:
        for key in system["ids"]:
            others = [item["label"] for item in system["members"] if item["component_id"] != key]
            found.setdefault(key, []).append(system | {"others": " + ".join(others)})
    return found


def quantity_axis(name: str) -> Row:
    """What a chart needs to know of a property. `factor` turns SI into `unit`."""
    return axis(name) | {"factor": ANY_PROPERTY[name].customary_factor}
