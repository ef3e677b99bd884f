"""A page for each liquid."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from ildb.analysis.headline import headline_values
from ildb.analysis.predict import predict
from ildb.chemistry.liquids import liquid_from_structure
from ildb.chemistry.properties import AMBIENT_RANGE_MPA, PROPERTIES
from ildb.explorer import series
from ildb.explorer.catalog import LIQUIDS
from ildb.explorer.display import axis, paper_label
from ildb.explorer.writer import Row, Site
from ildb.home.evidence import load_evidence

_SUBJECT = ("liquid_id", "property")
_ESTIMATED = (
    *("density", "heat_capacity", "viscosity", "speed_of_sound", "surface_tension"),
    *("refractive_index", "electrical_conductivity", "thermal_conductivity"),
    *("melting_temperature", "glass_temperature"),
)

_COUNTS = """
SELECT liquid_id, property, count(*) FILTER (status <> 'duplicate') AS points,
    count(DISTINCT paper_id) FILTER (status <> 'duplicate') AS papers,
    count(*) FILTER (status IN ('suspect', 'rejected')) AS flagged,
    count(*) FILTER (status = 'duplicate') AS duplicates
FROM measurements GROUP BY ALL"""

_FINDINGS = """
SELECT liquid_id, property, paper_id, solute, rule, message, status, count(*) AS n,
    min(temperature_k) AS t_min_k, max(temperature_k) AS t_max_k,
    min(measurement_id) AS measurement_id
FROM findings JOIN measurements USING (measurement_id)
WHERE severity <> 'info' AND status <> 'duplicate'
GROUP BY liquid_id, property, paper_id, solute, rule, message, status
ORDER BY status = 'accepted', status, n DESC, paper_id, t_min_k, measurement_id, rule"""

_CITED = """
SELECT liquid_id, paper_id, count(*) FILTER (status <> 'duplicate' AND origin <> 'derived') AS n,
    list(DISTINCT property ORDER BY property) AS properties
FROM measurements GROUP BY liquid_id, paper_id ORDER BY max(year) DESC, paper_id"""

_ERRORS = """
SELECT liquid_id, property, model, variant, basis, count(*) AS n,
    avg(abs(deviation_pct)) AS aard_pct, avg(deviation_pct) AS ard_pct
FROM comparisons JOIN models USING (model, variant)
WHERE model NOT IN ('consensus', 'combined') AND in_domain AND status = 'accepted'
GROUP BY liquid_id, property, model, variant, basis, rank
QUALIFY row_number() OVER (
    PARTITION BY liquid_id, property, model ORDER BY basis = 'in_sample', rank, basis) = 1
ORDER BY round(aard_pct, 6), model"""


def write_liquid_pages(site: Site, ions: dict[str, Row]) -> None:
    liquids = site.rows(LIQUIDS)
    papers = {
        row["paper_id"]: row | {"short": paper_label(row)} for row in site.rows("FROM papers")
    }
    solutes = {row["solute_id"]: row["name"] for row in site.rows("FROM solutes")}
    cited = site.grouped(_CITED, "liquid_id")
    panels = _Panels(site)
    estimates = _estimates(site, liquids, panels.recommended)
    for liquid in liquids:
        liquid_id = liquid["liquid_id"]
        own = list(panels.of(liquid_id))
        citations = [papers[row["paper_id"]] | row for row in cited.get(liquid_id, ())]
        charts = [panel["chart"] for panel in own]
        data = {
            "panels": charts,
            "papers": {
                row["paper_id"]: {name: row[name] for name in ("short", "reference")}
                for row in citations
            },
            "solutes": {solute: solutes[solute] for solute in sorted(_solutes_in(charts))},
            "ambientUpTo": AMBIENT_RANGE_MPA[1],
        }
        melting = panels.recommended.get((liquid_id, "melting_temperature"), ())
        site.write_page(
            f"liquid/{liquid_id}",
            liquid["label"],
            data,
            liquid=liquid,
            ions=[(ions[ion.ion_id], n) for ion, n in liquid_from_structure(liquid["smiles"]).ions],
            panels=own,
            papers=papers,
            citations=citations,
            estimates=estimates.get(liquid_id, ()),
            melting_k=next((row["value"] for row in melting if row["phase"] == "transition"), 0),
            ambient_up_to=AMBIENT_RANGE_MPA[1],
        )


class _Panels:
    """Everything that is shown of each liquid and property."""

    def __init__(self, site: Site) -> None:
        evidence = load_evidence(site.home)
        correlations = evidence.recommended
        self._points = series.points(site, correlations)
        self._curves = series.curves(correlations)
        self._lines = series.model_lines(site, evidence)
        values = headline_values(correlations, evidence)
        values = values.assign(is_solid=~values["phase"].isin(["liquid", "transition"]))
        self.recommended: dict[Any, list[Row]] = {}
        for row in _records(values.sort_values(["is_solid", "phase", "solute"], kind="stable")):
            self.recommended.setdefault((row["liquid_id"], row["property"]), []).append(row)
        self._counts = site.grouped(_COUNTS, *_SUBJECT)
        self._findings = site.grouped(_FINDINGS, *_SUBJECT)
        self._errors = site.grouped(_ERRORS, *_SUBJECT)

    def of(self, liquid_id: str) -> Iterator[Row]:
        for name, item in PROPERTIES.items():
            subject = (liquid_id, name)
            rows = self.recommended.get(subject, [])
            if not rows and subject not in self._points:
                continue
            shipped = [row for row in rows if row["source"] == "shipped"]
            yield {
                "property": name,
                "has_solute": item.has_solute,
                "recommended": rows,
                "counts": self._counts[subject][0] if subject in self._points else None,
                "is_shipped": bool(shipped),
                "shipped_dois": sorted({d for row in shipped for d in (row["dois"] or "").split()}),
                "findings": self._findings.get(subject, ()),
                "errors": self._errors.get(subject, ()),
                "chart": axis(name)
                | {
                    "points": self._points.get(subject),
                    "curves": self._curves.get(subject, []),
                    "lines": self._lines.get(subject, []),
                },
            }


def _records(frame: pd.DataFrame) -> list[Row]:
    return list(frame.astype(object).where(frame.notna(), None).to_dict("records"))


def _solutes_in(charts: list[Row]) -> set[str]:
    fitted = {curve["solute"] for chart in charts for curve in chart["curves"]}
    measured = (chart["points"]["solute_id"]["values"] for chart in charts if chart["points"])
    return fitted.union(*measured) - {""}


def _estimates(
    site: Site, liquids: list[Row], recommended: dict[Any, list[Row]]
) -> dict[str, list[Row]]:
    """The estimate at 298.15 K, for what has no recommended one."""
    wanted = [
        (liquid["smiles"], name)
        for liquid in liquids
        for name in _ESTIMATED
        if not any(
            row["phase"] in ("liquid", "transition")
            for row in recommended.get((liquid["liquid_id"], name), ())
        )
    ]
    requests = pd.DataFrame(wanted, columns=["liquid", "property"])
    answers = predict(site.home, requests, model="combined").dropna(subset="value")
    found: dict[str, list[Row]] = {}
    for row in _records(answers):
        found.setdefault(row["liquid_id"], []).append(row)
    return found
