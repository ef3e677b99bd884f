"""Each system's data. Most are small, so they share files; the browser lays out the page."""

from collections.abc import Iterator

from ildb.chemistry.mixture_properties import ANY_PROPERTY
from ildb.chemistry.properties import AMBIENT_RANGE_MPA
from ildb.explorer.mixtures.components import has_mixtures, named_components
from ildb.explorer.mixtures.lists import QUANTITIES, QUANTITY, listed_systems, quantity_axis
from ildb.explorer.mixtures.series import WITH_AN_EXCESS, ends_of_systems, series_of_systems
from ildb.explorer.papers import distinct_labels
from ildb.explorer.writer import Row, Site

_CITED = f"""
SELECT system_id, paper_id, {QUANTITY} AS quantity,
    count(*) FILTER (status = 'accepted') AS accepted,
    count(*) FILTER (status IN ('suspect', 'rejected')) AS flagged,
    count(*) FILTER (status = 'duplicate') AS duplicates
FROM mixture_measurements JOIN (SELECT point_id, kind FROM mixture_points) USING (point_id)
GROUP BY ALL ORDER BY ALL"""

_OF_A_FIT = (
    *("property", "form", "equation", "source", "n_papers", "n_points", "t_min_k", "t_max_k"),
    *("p_max_mpa", "x_min", "x_max", "henry_pa", "dois", "paper_ids"),
)


def write_system_pages(site: Site) -> None:
    # Every file is written, so that one that fails to load is told from a system that is not there.
    files: dict[str, Row] = {f"{number:02x}": {} for number in range(256)}
    for key, page in _pages(site) if has_mixtures(site) else ():
        files[key.removeprefix("sys-")[:2]][key] = page
    files["shared"] = {
        "axes": {name: quantity_axis(name) for name in ANY_PROPERTY},
        "titles": QUANTITIES,
        "ambientUpTo": AMBIENT_RANGE_MPA[1],
        "withAnExcess": WITH_AN_EXCESS,
    }
    for name, content in files.items():
        site.write_data(f"systems/{name}", content)


def _pages(site: Site) -> Iterator[tuple[str, Row]]:
    systems = listed_systems(site, named_components(site))
    series, ends = series_of_systems(site), ends_of_systems(site)
    cited, related = site.grouped(_CITED, "system_id"), _related(systems)
    papers = {row["paper_id"]: row for row in site.rows("FROM papers")}
    for system in systems:
        key = system["system_id"]
        counts = [_without(row, "system_id") for row in cited.get(key, ())]
        page = {
            "label": system["label"],
            "members": [_member(row) for row in system["members"]],
            "quantities": list(system["quantities"]),
            "fits": [{name: fit[name] for name in _OF_A_FIT} for fit in system["fits"]],
            "series": series.get(key, []),
            "ends": ends.get(key, []),
            "counts": counts,
            "papers": _cited({row["paper_id"]: papers[row["paper_id"]] for row in counts}),
            "related": related.get(key, []),
        }
        yield key, page


def _without(row: Row, name: str) -> Row:
    return {key: value for key, value in row.items() if key != name}


def _member(row: Row) -> Row:
    same = {name: row[name] for name in ("label", "name", "kind", "formula")}
    return same | {
        "id": row["component_id"],
        "molarMass": row["molar_mass"],
        "isGas": row["is_gas"],
    }


def _cited(papers: dict[str, Row]) -> Row:
    return {
        key: {"short": short, "reference": papers[key]["reference"], "doi": papers[key]["doi"]}
        for key, short in distinct_labels(papers.values()).items()
    }


def _related(systems: list[Row]) -> dict[str, list[tuple[str, str]]]:
    """A binary's ternaries and a ternary's binaries, each as its id and its label."""
    binaries = {frozenset(row["ids"]): row for row in systems if len(row["ids"]) == 2}
    found: dict[str, list[tuple[str, str]]] = {}
    for ternary in (row for row in systems if len(row["ids"]) == 3):
        for left_out in reversed(ternary["ids"]):
            if binary := binaries.get(frozenset(ternary["ids"]) - {left_out}):
                for one, other in ((binary, ternary), (ternary, binary)):
                    entry = other["system_id"], other["label"]
                    found.setdefault(one["system_id"], []).append(entry)
    return found
