"""`ildb audit`."""

import math

import click

from ildb.analysis.audit import DEFAULT_VIEWS, VIEWS, Audit, Selection, audit
from ildb.cli import layout
from ildb.cli.options import format_option, home_option
from ildb.cli.output import say
from ildb.errors import IldbError, InputError
from ildb.home.folder import Home

_COUNTS: layout.Cells = {
    "values": "n_measurements",
    "flagged": "n_flagged",
    "%": layout.percent("flagged_pct"),
}
_STATUSES: layout.Cells = {**_COUNTS, "rejected": "n_rejected", "warned": "n_warned"}
_TABLES: dict[str, tuple[str, layout.Cells]] = {
    "source": (
        "By source",
        {
            "source": "source",
            **_STATUSES,
            "duplicates": "n_duplicate",
            "unreadable": "n_unreadable",
            "unresolved": "n_unresolved",
        },
    ),
    "rule": (
        "By rule",
        {
            "rule": "rule",
            "severity": "severity",
            "values": "n_measurements",
            "data sets": "n_datasets",
            "papers": "n_papers",
            "example": "example_id",
        },
    ),
    "paper": (
        "By paper",
        {
            "paper": layout.paper,
            "DOI or id": lambda row: row["doi"] or row["paper_id"],
            **_STATUSES,
            "example": "example_id",
            "rules": "rules",
        },
    ),
    "dataset": (
        "By data set",
        {
            "data set": "dataset_id",
            "liquid": "liquid",
            "property": layout.label,
            "paper": layout.paper,
            **_COUNTS,
            "finding": "message",
        },
    ),
    "measurement": (
        "By measurement",
        {
            "measurement": "measurement_id",
            "liquid": "liquid",
            "property": layout.label,
            "T/K": "temperature_k",
            "value": layout.customary("value"),
            "unit": layout.unit,
            "status": "status",
            "finding": "message",
        },
    ),
    "ledger": (
        "Read and not loaded",
        {
            "source": "source",
            "outcome": "outcome",
            "values": "n_values",
            "files": "n_files",
            "reason": "reason",
            "first in": lambda row: ", ".join(filter(None, (row["member"], row["position"]))),
        },
    ),
    "stale_curation": (
        "Entries of curation.toml that match nothing",
        {"action": "action", "entry": "entry", "selector": "selector", "reason": "reason"},
    ),
    "failed_check": (
        "Checks that failed",
        {"check": "check_id", "table": "table_name", "problem": "problem"},
    ),
}


@click.command()
@click.option(
    "--by",
    "views",
    type=click.Choice(VIEWS),
    multiple=True,
    help="What to list. May be repeated.  [default: source, rule and paper]",
)
@click.option("--source", metavar="NAME", help="Only this source.")
@click.option("--rule", metavar="ID", help="Count as flagged what this rule found, and no more.")
@click.option("--paper", metavar="DOI", help="Only this paper, by DOI or paper_id.")
@click.option("--liquid", metavar="NAME", help="Only this liquid, pure or in mixtures.")
@click.option("--with", "other", metavar="NAME", help="Only mixtures with this component.")
@click.option("--only", type=click.Choice(["pure", "mixtures"]), help="Only one of the two.")
@click.option("--property", metavar="NAME", help="Only this property.")
@click.option(
    "--fail-above",
    type=click.FloatRange(0, 100),
    metavar="PCT",
    help="Exit 1 if more than this percentage of the selection is flagged.",
)
@click.option("--strict", is_flag=True, help="Exit 1 on a stale curation entry or a failed check.")
@layout.limit_option
@format_option
@home_option
def command(
    home: Home,
    views: tuple[str, ...],
    fail_above: float | None,
    strict: bool,
    limit: int,
    output_format: str,
    **filters: str | None,
) -> None:
    """Summarise data quality, worst first.

    A measurement is flagged if it is suspect or rejected, and warned if it is accepted with a
    warning. Duplicates are counted apart.

    \b
    Examples:
      ildb audit --rule unit_slip --by dataset
      ildb audit --source lab.xlsx --fail-above 2 --strict
    """
    if fail_above is not None and math.isnan(fail_above):
        raise InputError("--fail-above needs a percentage from 0 to 100")
    selection = Selection(**filters)
    found = audit(home, views or DEFAULT_VIEWS, selection)
    sections = found.report.sections
    stale, failed = (len(sections[name].rows) for name in ("stale_curation", "failed_check"))
    if output_format == "table":
        _print(found, selection, limit)
    else:
        layout.print_stacked(sections, output_format)
        say(_summary(found, selection))

    objections = []
    if fail_above is not None and found.flagged_pct > fail_above:
        objections.append(f"{found.flagged_pct:.4g} % are flagged, more than {fail_above:g} %")
    if strict and stale:
        objections.append(f"stale curation entries: {stale}")
    if strict and failed:
        objections.append(f"failed checks: {failed}")
    if objections:
        raise IldbError(f"the audit failed: {'; '.join(objections)}")


def _summary(found: Audit, selection: Selection) -> str:
    totals = found.totals
    how = "flagged" if selection.rule is None else f"flagged by {selection.rule}"
    derived = f" The counts include {totals['n_derived']:,} values that ildb derived from others."
    return (
        f"{totals['n_flagged']:,} of {layout.counted(totals['n_measurements'], 'measurement')} "
        f"({found.flagged_pct:.2f} %) are {how}: {totals['n_rejected']:,} rejected and "
        f"{totals['n_suspect']:,} suspect. Accepted with a warning: {totals['n_warned']:,}. "
        f"Duplicates besides: {totals['n_duplicate']:,}."
    ) + derived * bool(totals["n_derived"])


def _print(found: Audit, selection: Selection, limit: int) -> None:
    layout.paragraph(_summary(found, selection))
    for name, section in found.report.sections.items():
        title, cells = _TABLES[name]
        # Rules are few, and a cut would hide the warnings.
        layout.table(title, section.rows, cells, None if name == "rule" else limit)
    if found.totals["n_flagged"] or found.totals["n_warned"]:
        click.echo()
        layout.paragraph(
            "`ildb trace ID` explains any id above. To list a line's measurements, give its "
            "--source, --rule or --paper with `--by measurement`."
        )
