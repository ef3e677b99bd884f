"""`ildb curate`."""

import datetime
import getpass
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import click

from ildb.analysis.sections import Section
from ildb.cli import layout
from ildb.cli.options import format_option, home_option
from ildb.cli.output import say
from ildb.errors import InputError
from ildb.hints import hint
from ildb.home.folder import Home
from ildb.pipeline import workers
from ildb.quality.curation_file import RANGE_KEYS, SELECTORS, VALUE_KEY
from ildb.schemas.dois import normal_doi
from ildb.schemas.tables.evaluation import CURATION_ACTIONS
from ildb.text import without_controls

if TYPE_CHECKING:
    from ildb.analysis.curate import Decision

_IDS = {"m-": "measurement_id", "ds-": "dataset_id", "p-": "paper_id"}
_SYNONYMS = {"value": VALUE_KEY, "paper": "reference", "T": "temperature_k", "P": "pressure_mpa"}
_CORRECTIONS = "--factor, --offset, --set-value, --set-property or another of its options"


@click.command()
@click.argument("action", type=click.Choice(CURATION_ACTIONS))
@click.argument("selectors", metavar="SELECTOR...", nargs=-1, required=True)
@click.option("--reason", metavar="TEXT", required=True, help="Why. It stays on record.")
@click.option("--by", metavar="NAME", help="Who decides.  [default: your user name]")
@click.option("--dry-run", is_flag=True, help="Show what it would do, and write nothing.")
@click.option("--factor", type=float, help="correct: multiply the values by this.")
@click.option("--offset", type=float, help="correct: then add this, in SI.")
@click.option("--set-value", "value", type=float, help="correct: replace one value, in SI.")
@click.option("--set-property", metavar="NAME", help="correct: move the rows to this property.")
@click.option("--set-phase", metavar="PHASE", help="correct: change the phase.")
@click.option("--temperature-offset-k", type=float, help="correct: add this to the temperatures.")
@click.option("--pressure-factor", type=float, help="correct: multiply the pressures by this.")
@click.option("--set-basis", metavar="BASIS", help="correct: what a mixture's amounts really are.")
@click.option("--swap-components", is_flag=True, help="correct: they are of the other component.")
@click.option("--to", metavar="LIQUID", help="reidentify: the liquid that was really measured.")
@layout.limit_option
@format_option
@home_option
def command(
    home: Home,
    action: str,
    selectors: tuple[str, ...],
    reason: str,
    by: str | None,
    dry_run: bool,
    limit: int,
    output_format: str,
    **changes: Any,
) -> None:
    """Write a decision into curation.toml, and show what it matches and moves.

    A SELECTOR is an id, a DOI, a paper's label as reports print it, or KEY=VALUE for liquid,
    property, solute, phase, with, source, T, P or value. The last three take a number or LOW:HIGH,
    in K, MPa and SI. All must match. The decision takes effect at the next refresh.

    \b
    Examples:
      ildb curate reject "Huddleston 2001" property=viscosity --reason "Wet" --dry-run
      ildb curate correct 10.1021/je060479w property=melting_point value=150:230 \\
        --set-property glass_temperature --reason "A few kelvin above Tg"
    """
    workers.tune_libraries()
    from ildb.analysis.curate import decide

    change = {key: x for key, x in changes.items() if x is not None and x is not False}
    _require_fitting(action, change)
    record = {"reason": reason, "by": by or _user(), "on": datetime.date.today()}
    fields = (
        parse_selectors(selectors) | change | {k: x for k, x in record.items() if x is not None}
    )
    decision = decide(home, action, fields, dry_run=dry_run)
    if output_format == "table":
        _print(decision, limit)
    else:
        parts = {name: getattr(decision, name) for name in ("matches", "rejudged", "moves")}
        layout.print_stacked({name: Section.of(x) for name, x in parts.items()}, output_format)
    for remark in decision.remarks:
        say(remark)
    say("Nothing was written." if dry_run else f"Wrote {home.curation}. Now run `ildb refresh`.")


def _require_fitting(action: str, change: dict[str, Any]) -> None:
    if action == "correct" and not change.keys() - {"to"}:
        raise InputError(f"correct needs {_CORRECTIONS}")
    if (action == "reidentify") != ("to" in change):
        raise InputError("reidentify needs --to LIQUID, and no other action takes it")
    if action != "correct" and change.keys() - {"to"}:
        raise InputError(f"only correct takes {_CORRECTIONS}")


def _user() -> str | None:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return None


def parse_selectors(texts: Sequence[str]) -> dict[str, Any]:
    """The keys of an entry. Several ids of one kind select any of them."""
    fields: dict[str, Any] = {}
    for text in texts:
        key, value = _selector(text.strip())
        if key in _IDS.values() and key in fields:
            fields[key] = [*([fields[key]] if isinstance(fields[key], str) else fields[key]), value]
        elif key in fields:
            raise InputError(f"two selectors give the {key}; put a label with spaces in quotes")
        else:
            fields[key] = _range(text, value) if key in RANGE_KEYS else value
    return fields


def _selector(text: str) -> tuple[str, str]:
    if pair := re.fullmatch(r"(?s)([A-Za-z_]+) *= *(.*)", text):
        key = _SYNONYMS.get(pair[1], pair[1])
        if key not in SELECTORS:
            raise InputError(f"unknown selector {key!r}; {hint(key, [*SELECTORS, *_SYNONYMS])}")
        return key, pair[2]
    if found := re.fullmatch(r"(m-|ds-|p-)[0-9a-f]+", text):
        return _IDS[found[1]], text
    if doi := normal_doi(text):
        return "doi", doi
    return "liquid" if text.startswith(("[", "il-")) else "reference", text


def _range(text: str, value: str) -> float | list[float]:
    try:
        ends = [float(end) for end in value.split(":", 1)]
    except ValueError:
        raise InputError(f"{text}: give a number in SI, or a range such as 290:310") from None
    return ends if len(ends) > 1 else ends[0]


def _print(decision: "Decision", limit: int) -> None:
    click.echo(without_controls(decision.text), nl=False)

    def if_changed(name: str) -> Any:
        return lambda row: row[f"new_{name}"] if row[f"new_{name}"] != row[name] else None

    subject: layout.Cells = {"liquid": "liquid", "property": layout.label, "T / K": "temperature_k"}
    cells: layout.Cells = {
        "id": "measurement_id",
        "paper": layout.paper,
        **subject,
        **{"value": "value", "new value": if_changed("value"), "unit": "unit"},
        **{"status": "status", "new status": if_changed("status")},
    }
    matches, rejudged, moves = (
        Section.of(frame).rows for frame in (decision.matches, decision.rejudged, decision.moves)
    )
    layout.table(f"It matches {layout.counted(len(matches), 'measurement')}", matches, cells, limit)
    layout.table("Others whose status changes", rejudged, cells, limit)
    cells = {
        "change": lambda row: row["change"].removeprefix("recommended_"),
        **subject,
        **{name: name for name in ("before", "after", "unit", "detail")},
    }
    layout.table("Recommended values that move", moves, cells, limit)
    if not moves and any(row["new_status"] for row in matches):
        layout.remarks(["No recommended value of a pure liquid moves."])
