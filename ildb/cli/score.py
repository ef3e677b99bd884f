"""`ildb score`."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ildb.analysis.score.choices import FOLDS, OF_KIND, SECTIONS, SUBSETS
from ildb.analysis.sections import Row, Section
from ildb.cli import layout
from ildb.cli.options import format_option, home_option, plot_option
from ildb.cli.output import print_frame, say
from ildb.home.folder import Home
from ildb.pipeline import workers

if TYPE_CHECKING:
    from ildb.analysis.score.scoring import Scored

_WORST_LIQUIDS = 5


@click.command()
@click.argument("path", metavar="FILE", type=click.Path(path_type=Path))
@click.option(
    "--subset",
    type=click.Choice(SUBSETS),
    default="all",
    show_default=True,
    help="Which of the file's rows to score; `default` is those accepted and in domain.",
)
@click.option(
    "--folds", type=click.Choice(FOLDS), help="The folds that the predictions were made with."
)
@plot_option("a parity plot")
@click.option(
    "--section",
    type=click.Choice(SECTIONS),
    help="Only these rows, in SI.  [default: the report; for csv and json, scores]",
)
@click.option(
    "--decimal",
    type=click.Choice(["point", "comma"]),
    help="The decimal mark, for numbers such as 1,234.",
)
@format_option
@home_option
def command(
    home: Home,
    path: Path,
    subset: str,
    folds: str | None,
    plot: Path | None,
    section: str | None,
    decimal: str | None,
    output_format: str,
) -> None:
    """Score your predictions beside the built-in models, on the same records.

    FILE is a CSV, TSV, xlsx or Parquet table with `measurement_id` and `calculated`, in SI. It may
    also have `lower` and `upper` (a 95 % interval), `model`, `variant` and `in_domain`.

    \b
    Example:
      ildb score predictions.csv --folds fold_paper --plot parity.pdf
    """
    workers.tune_libraries()
    from ildb.analysis.score.scoring import score

    scored = score(home, path, subset, folds, {"decimal": decimal} if decimal else {})
    if section or output_format != "table":
        print_frame(getattr(scored, section or "scores"), output_format)
        for remark in scored.remarks:
            say(remark)
    else:
        _print(scored)
    if plot:
        from ildb.analysis.score.parity_plot import write_parity_plot

        say(write_parity_plot(scored, plot))


def _print(scored: "Scored") -> None:
    block = ["records_of", "kind", "property"]
    worst = scored.liquids[~scored.liquids["is_built_in"]].groupby(block)
    for key, scores in scored.scores.groupby(block, sort=False):
        rows = Section.of(scores).rows
        subject = "liquid" if rows[0]["kind"] == "pure" else "system"
        unit = rows[0]["liquid_error_unit"]
        title = layout.label(rows[0]).capitalize() + OF_KIND[rows[0]["kind"]]
        layout.heading(f"{title}, on the records of {rows[0]['records_of']}", "=")
        cells: layout.Cells = {
            "model": lambda row: "/".join(filter(None, (row["model"], row["variant"]))),
            "basis": lambda row: row["basis"] or "the file",
            "points": "n_points",
            f"{subject}s": "n_liquids",
            "missing": "n_missing",
            "AARD %": layout.percent("aard_pct"),
            "yours": _yours("aard_pct"),
            f"median {subject} / {unit}": lambda row: _short(row["liquid_median_error"]),
            "yours ": _yours("liquid_median_error"),
            "in interval %": layout.percent("coverage_pct"),
        }
        layout.table(None, rows, cells)
        cells = {
            subject: "liquid",
            "points": "n_points",
            f"mean error / {unit}": lambda row: _short(row["liquid_error"]),
            "bias %": layout.percent("ard_pct"),
        }
        listed = Section.of(worst.get_group(key).head(_WORST_LIQUIDS)).rows
        layout.table(f"Its worst {subject}s", listed, cells)
    click.echo()
    for remark in scored.remarks:
        layout.paragraph(remark)
    if scored.scores["is_built_in"].any():
        layout.paragraph("`yours` is the file's figure on just the records of that row.")


def _short(number: float | None) -> float | None:
    return None if number is None else float(f"{number:.3g}")


def _yours(column: str) -> Callable[[Row], float | None]:
    def cell(row: Row) -> float | None:
        return _short(row[f"yours_{column}"]) if row["is_built_in"] else None

    return cell
