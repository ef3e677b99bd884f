"""`ildb check`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ildb.analysis.sections import Row, Section
from ildb.chemistry.properties import AMBIENT_RANGE_MPA
from ildb.cli import layout
from ildb.cli.options import crossref_option, format_option, home_option, plot_option
from ildb.cli.output import print_frame, say
from ildb.cli.table_options import table_options
from ildb.errors import InputError
from ildb.home.folder import Home
from ildb.pipeline import workers

if TYPE_CHECKING:
    from ildb.analysis.check.checked import Checked

_SECTIONS = ("points", "series", "papers", "models", "comparisons", "citations", "problems")
_MOST_SERIES_IN_FULL = 8
_MOST_NOTES = 40

_DIFFERENCES: layout.Cells = {
    "points": "n_compared",
    "offset %": layout.percent("offset_pct"),
    "slope %/100 K": layout.percent("slope_pct_per_100_k"),
    "largest %": layout.percent("max_abs_pct"),
    "verdict": "verdict",
}


@click.command()
@click.argument("path", metavar="FILE", type=click.Path(path_type=Path))
@click.option(
    "--without-author",
    "without_authors",
    metavar="NAME",
    multiple=True,
    help="Refit the consensus without this author's papers. May be repeated.",
)
@plot_option("the deviations from the consensus")
@click.option(
    "--manuscript",
    type=click.Path(path_type=Path, file_okay=False),
    metavar="DIR",
    help="Write the fits, figures, tables and citations for a paper into this folder.",
)
@click.option(
    "--paper",
    "papers",
    metavar="PAPER",
    multiple=True,
    help="Show this paper in the manuscript: a DOI, id or label as printed. May be repeated.",
)
@click.option(
    "--most-papers",
    type=click.IntRange(1, 18),
    metavar="N",
    help="Without --paper, show the N that cover most of your range.  [default: 10]",
)
@crossref_option
@click.option(
    "--section",
    type=click.Choice(_SECTIONS),
    help="Only these rows, in SI.  [default: the report; for csv and json, points]",
)
@table_options
@layout.limit_option
@format_option
@home_option
def command(
    home: Home,
    path: Path,
    without_authors: tuple[str, ...],
    plot: Path | None,
    manuscript: Path | None,
    papers: tuple[str, ...],
    most_papers: int | None,
    crossref: bool,
    section: str | None,
    table_options: dict[str, Any],
    limit: int,
    output_format: str,
) -> None:
    """Compare your measurements with the consensus, each paper and the models.

    FILE is anything that `ildb refresh` reads. Nothing is stored. It works with no home, from the
    correlations that ship with ildb.

    \b
    Examples:
      ildb check densities.xlsx --without-author Kabo --plot deviations.pdf
      ildb check table-2.csv --manuscript paper/ --paper "Harris 2007" --paper 10.1021/je060247x
    """
    if not manuscript and (papers or most_papers or crossref):
        raise InputError("--paper, --most-papers and --crossref go with --manuscript DIR")
    workers.tune_libraries()
    from ildb.analysis.check.checking import check_file
    from ildb.analysis.check.submission import describe_problems
    from ildb.analysis.check.wording import describe_end

    checked = check_file(home, path, table_options, without_authors)
    problems = [f"Not checked: {text}" for text in describe_problems(checked.problems)]
    for lines in (checked.notes, problems):
        for line in lines[:_MOST_NOTES]:
            say(line)
    if len(problems) > _MOST_NOTES:
        say(f"And {len(problems) - _MOST_NOTES:,} more; `--section problems` lists them all.")
    if section or output_format != "table":
        print_frame(getattr(checked, section or "points"), output_format)
        for remark in (*checked.remarks, describe_end(checked.last_year)):
            say(remark)
    else:
        _print(checked, limit)
    if plot:
        from ildb.analysis.check.deviation_plot import write_deviation_plot

        say(write_deviation_plot(checked, plot))
    if manuscript:
        from ildb.exports.manuscript.folder import write_manuscript

        write_manuscript(home, checked, manuscript, papers, most_papers, crossref, say)


def _print(checked: "Checked", limit: int) -> None:
    from ildb.analysis.check.verdicts import VERDICTS
    from ildb.analysis.check.wording import describe_end

    series = Section.of(checked.series).rows
    if len(series) > 1:
        cells: layout.Cells = {
            "series": "series",
            "liquid": "liquid",
            "property": layout.label,
            "points": "n_points",
            "against": "against",
            "verdict": "verdict",
            "detail": "detail",
        }
        ranked = sorted(series, key=lambda row: VERDICTS.index(row["verdict"]))
        counts = checked.series["verdict"].value_counts()
        counts = ", ".join(
            f"{verdict} {counts[verdict]}" for verdict in VERDICTS if verdict in counts
        )
        layout.table(f"Verdicts, the worst first: {counts}", ranked, cells, limit)
    if len(series) <= _MOST_SERIES_IN_FULL:
        for row in series:
            _print_series(row, checked, limit)
    else:
        _print_findings(Section.of(checked.points.dropna(subset="finding")).rows, limit)
        layout.remarks(["For more on each series, use --section points, papers or models."])
    layout.citations(Section.of(checked.citations).rows, limit)
    layout.remarks([*checked.remarks, describe_end(checked.last_year)])


def _print_series(series: Row, checked: "Checked", limit: int) -> None:
    from ildb.analysis.check.wording import standing

    points, papers, models = (
        Section.of(frame[frame["series"] == series["series"]]).rows
        for frame in (checked.points, checked.papers, checked.models)
    )
    of = "in" if series["solute"] else "of"
    phase = "" if series["phase"] in ("liquid", "transition") else f" ({series['phase']})"
    subject = f"{layout.label(series)} {of} {series['liquid']}{phase}"
    layout.heading(f"Series {series['series']}: {subject}", "=")
    n_intervals = sum(row["inside"] is not None for row in points)
    n_inside = n_intervals - series["n_outside"]
    layout.facts(
        None,
        {
            "verdict": series["detail"],
            **standing(series),
            "in": points[0]["member"] if checked.points["member"].nunique() > 1 else None,
            "differences": _differences(series),
            "in interval": f"{n_inside} of {n_intervals}, for a new laboratory's result"
            if n_intervals
            else None,
        },
    )
    is_pressed = any((row["pressure_mpa"] or 0) > AMBIENT_RANGE_MPA[1] for row in points)
    per = f" / {layout.unit(series)}" if layout.unit(series) else ""
    cells: layout.Cells = {
        "where": "position",
        "T / K": "temperature_k",
        "P / MPa": lambda row: row["pressure_mpa"] if is_pressed else None,
        "x (liquid)": "x_il",
        f"value{per}": layout.customary("value"),
        "expected": layout.rounded("expected"),
        "allowed": layout.interval,
        "difference %": layout.percent("difference_pct"),
        "agrees": "agrees",
        "note": lambda row: _source_of(row, series),
    }
    points = [row | {end: row[f"allowed_{end}"] for end in ("lower", "upper")} for row in points]
    if len(points) > limit:
        points.sort(key=lambda row: (not row["impossible"], row["agrees"] is not False))
    layout.table("Points", points, cells, limit)
    _print_findings(points, limit)
    cells = {"paper": layout.paper, "doi": "doi", **_DIFFERENCES}
    cells = {**cells, "note": lambda row: "it is suspect" if row["status"] == "suspect" else None}
    layout.table("Against each paper, the closest first", papers, cells, limit)
    cells = {"model": "model", "basis": "basis", "in domain": "in_domain", **_DIFFERENCES}
    layout.table("Against the models", models, cells)


def _print_findings(points: list[Row], limit: int) -> None:
    """Each finding once, with its first point; those on impossible values first."""
    from ildb.analysis.check.verdicts import BETWEEN

    findings: dict[tuple[int, str], list[Row]] = {}
    for row in points:
        for text in row["finding"].split(BETWEEN) if row["finding"] else []:
            findings.setdefault((row["series"], text), []).append(row)
    listed: list[Row] = [
        rows[0] | {"text": text, "n": len(rows)} for (_, text), rows in findings.items()
    ]
    listed.sort(key=lambda row: (not row["impossible"], -row["n"]))
    several = {key: key for key in ("series", "member") if len({row[key] for row in points}) > 1}
    cells = {**several, "from": "position", "points": "n", "finding": "text"}
    layout.table("Findings", listed, cells, limit)


def _differences(series: Row) -> str | None:
    if series["offset_pct"] is None or series["verdict"] == "unit":
        return None
    size = layout.customary("offset")(series)
    offset = f"{float(f'{size:.3g}'):+g} {layout.unit(series) or ''}".strip()
    slope = series["slope_pct_per_100_k"]
    parts = [
        f"median {layout.percent('offset_pct')(series):+g} % ({offset})",
        None if slope is None else f"slope {slope:+.2g} % per 100 K",
        f"largest {layout.percent('max_abs_pct')(series):g} %",
    ]
    return ", ".join(filter(None, parts))


def _source_of(point: Row, series: Row) -> str | None:
    """What sets this point's expected value apart from the rest of its series'."""
    if point["against"] is None:
        return "nothing to compare with"
    if point["against"] == "consensus":
        return point["note"] if point["in_domain"] else f"extrapolated: {point['note']}"
    if point["against"] != series["against"]:
        return f"estimated by {point['against']}"
    return None if point["in_domain"] else "outside the model's domain"
