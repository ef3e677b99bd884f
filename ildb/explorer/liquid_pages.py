"""A page for each liquid."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from ildb.chemistry.compounds import Compound
from ildb.chemistry.properties import AMBIENT_RANGE_MPA, PROPERTIES
from ildb.chemistry.resolver import Resolver
from ildb.explorer import series
from ildb.explorer.catalog import listed_liquids, write_catalog
from ildb.explorer.display import axis
from ildb.explorer.drawings import draw_ion
from ildb.explorer.mixtures.lists import mixtures_of_liquids
from ildb.explorer.papers import distinct_labels
from ildb.explorer.pure_curves import write_pure_curves
from ildb.explorer.tiles import estimated_tiles, recommended_tiles
from ildb.explorer.writer import Row, Site
from ildb.home.folder import Home
from ildb.pipeline.workers import one_thread
from ildb.prediction.base import Evidence
from ildb.prediction.combined.answers import curves_for

_SUBJECT = ("liquid_id", "property")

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
    count(*) FILTER (status = 'accepted' AND origin <> 'derived') AS n_accepted,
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


def write_liquids(site: Site) -> None:
    """One job, since its parts all describe the same structures, which takes seconds."""
    liquids, evidence = listed_liquids(site), _for_answers(site.evidence)
    structures = pd.DataFrame(liquids, columns=["liquid_id", "smiles"], dtype="str")
    ions = {ion["ion_id"]: ion for liquid in liquids for ion, _ in liquid["ions"]}
    for ion_id in ions.keys() - site.ions.keys():
        draw_ion(site, ions[ion_id])
    write_catalog(site, liquids)
    with one_thread():
        write_pure_curves(site, structures, evidence)
        _write_pages(site, liquids, _Panels(site, evidence), estimated_tiles(structures, evidence))


def _for_answers(evidence: Evidence) -> Evidence:
    """Once there are curves, few columns of the measurements are needed, and copying is slow."""
    if evidence.curves is None:
        curves = curves_for(evidence, evidence.recommended).drop(columns="disputed")
        evidence = replace(evidence, curves=curves.reset_index(drop=True))
    kept = [*_SUBJECT, "paper_id", "status", "temperature_k", "pressure_mpa"]
    return replace(evidence, measurements=evidence.measurements[kept])


def _write_pages(
    site: Site, liquids: list[Row], panels: "_Panels", estimates: dict[str, list[Row]]
) -> None:
    papers = {row["paper_id"]: row for row in site.rows("FROM papers")}
    solutes = {row["solute_id"]: row["name"] for row in site.rows("FROM solutes")}
    cited, mixtures = site.grouped(_CITED, "liquid_id"), mixtures_of_liquids(site)
    for liquid, argument in zip(liquids, _arguments(site.home, liquids), strict=True):
        liquid_id = liquid["liquid_id"]
        own = list(panels.of(liquid_id))
        citations = [papers[row["paper_id"]] | row for row in cited.get(liquid_id, ())]
        labels = distinct_labels(citations)
        charts = [panel["chart"] for panel in own]
        data = {
            "id": liquid_id,
            "label": liquid["label"],
            "argument": argument,
            "panels": charts,
            "papers": {
                row["paper_id"]: {"short": labels[row["paper_id"]]}
                | {name: row[name] for name in ("reference", "doi")}
                for row in citations
            },
            "solutes": {solute: solutes[solute] for solute in sorted(_solutes_in(charts))},
        }
        site.write_page(
            f"liquid/{liquid_id}",
            liquid["label"],
            data,
            liquid=liquid,
            panels=own,
            labels=labels,
            citations=citations,
            estimates=estimates.get(liquid_id, ()),
            mixtures=mixtures.get(liquid_id, ()),
            ambient_up_to=AMBIENT_RANGE_MPA[1],
        )


def _arguments(home: Home, liquids: list[Row]) -> list[str]:
    """For a command: the abbreviation if this home takes it for the liquid, or else the SMILES."""
    short = [liquid for liquid in liquids if liquid["abbreviation"]]
    resolver = Resolver(home.names if home.names.exists() else None, None)
    read = resolver.liquids([Compound(liquid["abbreviation"]) for liquid in short])
    sound = {
        liquid["liquid_id"]: liquid["abbreviation"]
        for liquid, found in zip(short, read, strict=True)
        if found.liquid and found.liquid.liquid_id == liquid["liquid_id"]
    }
    return [sound.get(liquid["liquid_id"]) or liquid["smiles"] for liquid in liquids]


class _Panels:
    """Everything that is shown of each liquid and property."""

    def __init__(self, site: Site, evidence: Evidence) -> None:
        self._points = series.points(site, evidence)
        self._curves = series.curves(evidence)
        self._lines = series.model_lines(site)
        self._recommended = recommended_tiles(evidence)
        self._counts = site.grouped(_COUNTS, *_SUBJECT)
        self._findings = site.grouped(_FINDINGS, *_SUBJECT)
        self._errors = site.grouped(_ERRORS, *_SUBJECT)

    def of(self, liquid_id: str) -> Iterator[Row]:
        for name, item in PROPERTIES.items():
            subject = (liquid_id, name)
            rows = self._recommended.get(subject, [])
            if not rows and subject not in self._points:
                continue
            yield {
                "property": name,
                "has_solute": item.has_solute,
                "recommended": rows,
                "counts": self._counts[subject][0] if subject in self._points else None,
                "is_shipped": any(row["source"] == "shipped" for row in rows),
                "findings": self._findings.get(subject, ()),
                "errors": self._errors.get(subject, ()),
                "chart": axis(name)
                | {
                    "points": self._points.get(subject),
                    "curves": self._curves.get(subject, []),
                    "lines": self._lines.get(subject, []),
                    "fits": [_papers_of(fit) for row in rows for fit in self._behind(row)],
                    "followsFrom": rows[0]["follows_from"] if rows else (),
                },
            }

    def _behind(self, row: Row) -> list[Row]:
        """The correlation itself, unless the answer follows from better measured properties."""
        sources = (self._recommended.get((row["liquid_id"], x), ()) for x in row["follows_from"])
        return [fit for fits in sources for fit in fits if fit["phase"] == "liquid"] or [row]


def _papers_of(fit: Row) -> Row:
    """A home's own papers are known by their ids, and those of a shipped correlation by DOI."""
    return {
        "phase": fit["phase"],
        "solute": fit["solute_id"] or "",
        "paperIds": fit["paper_ids"].split(),
        "dois": (fit["dois"] or "").split() if fit["source"] == "shipped" else [],
    }


def _solutes_in(charts: list[Row]) -> set[str]:
    fitted = {curve["solute"] for chart in charts for curve in chart["curves"]}
    measured = (chart["points"]["solute_id"]["values"] for chart in charts if chart["points"])
    return fitted.union(*measured) - {""}
