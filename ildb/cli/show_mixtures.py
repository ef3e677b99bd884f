"""How `ildb show` prints mixtures."""

from collections.abc import Sequence

from ildb.analysis.sections import Report, Row
from ildb.chemistry.properties import AMBIENT_RANGE_MPA
from ildb.cli import layout

_IN_WORDS = {"vle": "vapour-liquid", "lle": "liquid-liquid", "sle": "solid-liquid"}
_COUNTS: layout.Cells = {"accepted": "n_accepted", "flagged": lambda row: row["n_flagged"] or None}
_RANGES: layout.Cells = {
    "T/K": layout.span("t_min_k", "t_max_k"),
    "to P/MPa": lambda row: above_ambient(row["p_max_mpa"]),
}
FLAGGED_TITLE = "Flagged data, then warnings; `ildb trace ID` explains each"
FLAGGED: layout.Cells = {
    "data set": "dataset_id",
    "property": layout.label,
    "paper": layout.paper,
    "flagged": lambda row: f"{row['n_flagged']} of {row['n_measurements']}",
    "finding": "message",
}


def above_ambient(pressure: float | None) -> float | None:
    return pressure if pressure and pressure > AMBIENT_RANGE_MPA[1] else None


def print_mixtures(title: str, rows: Sequence[Row], limit: int) -> None:
    cells: layout.Cells = {"mixture": "system", **_COUNTS, "papers": "n_papers"}
    layout.table(title, rows, {**cells, "measured": lambda row: _words(row["quantities"])}, limit)


def print_system(report: Report, limit: int, section: str | None) -> None:
    rows, components = report.rows_of(section), report.sections["component"].rows
    layout.heading(" + ".join(row["abbreviation"] or row["name"] for row in components), "=")
    for system in rows["system"]:
        layout.facts(None, {"system_id": system["system_id"]})
    cells: layout.Cells = {"name": "name", "g/mol": lambda row: round(row["molar_mass"], 2)}
    layout.table(
        "Components", rows["component"], {**cells, "id": "component_id", "SMILES": "smiles"}
    )
    ranges: layout.Cells = {"x(ionic liquid)": layout.span("x_il_min", "x_il_max", 3), **_RANGES}
    cells = {"quantity": lambda row: _words(row["quantity"]), **_COUNTS}
    cells = {**cells, "duplicates": lambda row: row["n_duplicate"] or None}
    layout.table("Measured", rows["quantity"], {**cells, "papers": "n_papers", **ranges})
    fits: layout.Cells = {
        "property": layout.label,
        "equation": "equation",
        "papers": "n_papers",
        "x(ionic liquid)": layout.span("x_min", "x_max", 3),
        **_RANGES,
    }
    layout.table("Correlations, which `ildb predict` uses", rows["correlation"], fits)
    cells = {"data set": "dataset_id", "paper": layout.paper, **cells, **ranges}
    layout.table("Data sets; `ildb trace ID` lists the points", rows["dataset"], cells, limit)
    layout.table(FLAGGED_TITLE, rows["flagged"], FLAGGED, limit)
    print_mixtures("With a third component", rows["mixture"], limit)
    layout.citations(rows["citation"], limit)
    layout.remarks(report.remarks)


def _words(names: str) -> str:
    return ", ".join(_IN_WORDS.get(name, name.replace("_", " ")) for name in names.split(", "))
