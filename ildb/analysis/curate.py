"""A steward's new decision: what it matches, what it would move, and writing it down."""

from contextlib import nullcontext
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from ildb.chemistry.mixture_properties import STORED_AS, find_any_property
from ildb.consensus.correlations import merge_recommended, shipped_recommended
from ildb.errors import InputError
from ildb.home.changes import recommended_changes
from ildb.home.database import Connection, connect, has_table
from ildb.home.evidence import load_evidence, read_frame
from ildb.home.folder import Home
from ildb.home.lookup import find_component, resolver_for
from ildb.home.records import with_mixtures
from ildb.pipeline.assess import evaluate_and_derive
from ildb.prediction.base import Evidence
from ildb.quality.curation import Curation, in_words, refuse_namesakes, refuse_overlap
from ildb.quality.curation_file import (
    ANY_COMPONENT,
    STATE_KEYS,
    VALUE_KEY,
    Entry,
    as_toml,
    parse_entries,
    read_text,
)
from ildb.quality.curation_writing import append_entry, appended

MOST_PREVIEWED_LIQUIDS = 200
MATCH_COLUMNS = [
    *("measurement_id", "liquid", "property", "solute", "temperature_k", "pressure_mpa", "value"),
    *("unit", "status", "new_value", "new_status", "reference", "doi"),
]
MOVE_COLUMNS = [
    *("change", "liquid", "property", "solute", "temperature_k", "before", "after", "unit"),
    *("detail", "liquid_id"),
]
_SELECTED_BY = """measurement_id, dataset_id, paper_id, doi, reference, source, liquid, liquid_id,
    reported_compound, property, solute, phase, temperature_k, pressure_mpa, value, unit, status"""
_ALTERED_KEYS = {"value": VALUE_KEY, "temperature": "temperature_k", "pressure": "pressure_mpa"}
"""The selector that sees what an entry settles, where their names differ."""


@dataclass(frozen=True)
class Decision:
    text: str
    """The entry, as it stands in curation.toml."""
    matches: pd.DataFrame
    rejudged: pd.DataFrame
    """Other measurements whose status would change, under the same columns."""
    moves: pd.DataFrame
    """The recommended values that would come, go or move."""
    remarks: list[str] = field(default_factory=list)


def decide(home: Home, action: str, fields: dict[str, Any], *, dry_run: bool) -> Decision:
    """Raises InputError, and writes nothing, for an entry that matches nothing or conflicts."""
    connect(home).close()
    with nullcontext() if dry_run else home.locked():
        earlier = read_text(home.curation)
        number = 1 + sum(x.action == action for x in parse_entries(earlier, home.curation))
        try:
            decision = _consider(home, earlier, action, fields)
        except InputError as error:
            # It is not in the file, so nobody should look for it there.
            place = Entry(home.curation, action, number, {}, {}, "").place
            raise InputError(str(error).replace(f"{place}:", "this entry:")) from None
        if not dry_run:
            append_entry(home.curation, earlier, decision.text)
    return decision


def _consider(home: Home, earlier: str, action: str, fields: dict[str, Any]) -> Decision:
    entries = parse_entries(appended(earlier, as_toml(action, fields)), home.curation)
    new = [entry for entry in entries if entry.action == action][-1]
    others = [entry for entry in entries if entry is not new]
    with connect(home) as connection:
        aliases: dict[str, str] = {}
        if has_table(connection, "paper_aliases"):
            aliases = dict(connection.execute("FROM paper_aliases").fetchall())
        curation = Curation([*others, new], resolver_for(home), aliases)
        pure = read_frame(
            connection, f"SELECT {_SELECTED_BY} FROM measurements WHERE origin <> 'derived'"
        )
        chosen = curation.select(pure, new.selector) if new.reaches_pure_liquids else []
        unshown = _unshown(connection, curation, others, new, pure.drop(index=chosen))
        pure, mixed = pure.loc[chosen], _among_mixtures(home, connection, curation, new)
        matched = pd.concat([pure, mixed[pure.columns]], ignore_index=True)
        _require_a_match(new, curation, matched)
        refuse_namesakes(new, matched)
        _refuse_what_stops_a_refresh(connection, new, pure, mixed)
        decided = _decided(connection, others, matched)
        applied = set(
            connection.execute("SELECT action, selector, change FROM curation").fetchall()
        )
    pending = [entry for entry in others if _signature(entry) not in applied]
    for entry in pending:
        if entry.reaches_pure_liquids:
            decided[entry.label] = matched.index[: len(pure)][
                pure.index.isin(curation.select(pure, entry.selector))
            ]
        if entry.reaches_mixtures:
            found = mixed.index.isin(_select_mixtures(home, curation, entry, mixed))
            own = matched.index[len(pure) :][found]
            decided[entry.label] = decided.get(entry.label, own).union(own)
    _refuse_conflicts(others, new, decided, matched)

    text = as_toml(action, _pinned(fields, matched))
    remarks = [*unshown, *_remarks(others, pending, decided, len(mixed))]
    liquids = {*pure["liquid_id"], *(curation.liquids[x].liquid_id for x in _targets(new))}
    matches = matched.reindex(columns=MATCH_COLUMNS)
    nothing = pd.DataFrame(columns=MOVE_COLUMNS)
    if len(liquids) > MOST_PREVIEWED_LIQUIDS:
        remarks.append(
            f"It touches {len(liquids):,} liquids, and effects are worked out for at most "
            f"{MOST_PREVIEWED_LIQUIDS}; `ildb diff` shows them after the refresh."
        )
    if pure.empty or len(liquids) > MOST_PREVIEWED_LIQUIDS:
        return Decision(text, matches, matches[:0], nothing, remarks)

    evidence = load_evidence(home, liquids)
    before, after = (
        _evaluated(home, evidence, Curation(some, resolver_for(home), aliases))
        for some in (pending, [*pending, new])
    )
    changed = after["measurements"].set_index("measurement_id")[["value", "status"]]
    rows = before["measurements"].join(changed.add_prefix("new_"), on="measurement_id")
    is_matched = rows["measurement_id"].isin(pure["measurement_id"])
    is_rejudged = rows["new_status"].notna() & (rows["status"] != rows["new_status"])
    moves = recommended_changes(before["recommended"], after["recommended"])
    return Decision(
        text,
        pd.concat([rows.loc[is_matched, MATCH_COLUMNS], matches[len(pure) :]], ignore_index=True),
        rows.loc[is_rejudged & ~is_matched, MATCH_COLUMNS],
        moves[MOVE_COLUMNS].sort_values(["liquid", "property", "solute"], ignore_index=True),
        remarks,
    )


def _targets(entry: Entry) -> list[str]:
    return [entry.change["to"]] if "to" in entry.change else []


def _signature(entry: Entry) -> tuple[str, str | None, str | None]:
    return entry.action, in_words(entry.selector), in_words(entry.change)


def _pinned(fields: dict[str, Any], matched: pd.DataFrame) -> dict[str, Any]:
    """A short label gives way to the paper's id, so that no later namesake can join it."""
    if "reference" not in fields or (matched["reference"] == fields["reference"]).any():
        return fields
    rest = {key: value for key, value in fields.items() if key not in ("reference", "paper_id")}
    return {"paper_id": matched["paper_id"].iloc[0]} | rest


def _require_a_match(entry: Entry, curation: Curation, matched: pd.DataFrame) -> None:
    if matched.empty:
        name = entry.selector.get("liquid")
        advice = "; a liquid's name goes after liquid=" * ("reference" in entry.selector)
        if name:
            advice = f"; {name!r} is not a liquid's name" * (name not in curation.liquids)
        raise InputError(f"no measurement matches {in_words(entry.selector)}{advice}")


def _refuse_what_stops_a_refresh(
    connection: Connection, entry: Entry, pure: pd.DataFrame, mixed: pd.DataFrame
) -> None:
    """The preview works out no effects for mixtures or many liquids, so it would not meet these."""
    n_values = len(pure.drop_duplicates(["liquid_id", "property", "value"]))
    if "value" in entry.change and max(n_values, mixed["value"].nunique()) > 1:
        count = len(pure) + len(mixed)
        raise InputError(f"it sets one value, but matches {count:,} different measurements")
    if mixed.empty:
        return
    if "swap_components" in entry.change and (mixed["components"].str.count(" ") > 1).any():
        raise InputError("--swap-components is for binaries, but it matches a ternary")
    is_narrowed = entry.selector.keys() & {"measurement_id", *STATE_KEYS}
    if is_narrowed and entry.change.keys() & {"to", "set_basis", "swap_components"}:
        query = """SELECT count(*) FROM mixture_measurements
            WHERE dataset_id IN (SELECT unnest(?::VARCHAR[]))"""
        ((n_all,),) = connection.execute(query, [mixed["dataset_id"].unique().tolist()]).fetchall()
        if len(mixed) < n_all:
            raise InputError("it changes whole series of a mixture, but selects a part")


def _unshown(
    connection: Connection, curation: Curation, others: list[Entry], new: Entry, rest: pd.DataFrame
) -> list[str]:
    """Remarks on the rows that escape the selector only because an earlier entry changed them."""
    changing = [entry for entry in others if entry.change and new.reaches_pure_liquids]
    changed, remarks = _decided(connection, changing, rest) if changing else {}, []
    for entry in changing:
        altered = {_ALTERED_KEYS.get(name, name) for name in entry.subjects}
        if entry.label not in changed or not altered & new.selector.keys():
            continue
        rows = rest.loc[changed[entry.label]]
        # An entry's own selector tells what the property was.
        if "property" in altered & entry.selector.keys():
            rows = rows.assign(property=find_any_property(entry.selector["property"]).name)
            altered.remove("property")
        selector = {key: x for key, x in new.selector.items() if key not in altered}
        if count := len(curation.select(rows, selector)):
            remarks.append(
                "A refresh selects among the data as read, so this may also match rows that "
                f"{entry.label} changed, which are not shown: {count:,}. Ids would spare them."
            )
    return remarks


def _among_mixtures(
    home: Home, connection: Connection, curation: Curation, entry: Entry
) -> pd.DataFrame:
    with_mixtures(connection)
    query = f"""SELECT {_SELECTED_BY}, array_to_string(component_ids, ' ') AS components
        FROM every_measurement WHERE system_id IS NOT NULL AND {entry.reaches_mixtures}"""
    rows = read_frame(connection, query)
    return rows.loc[_select_mixtures(home, curation, entry, rows)] if len(rows) else rows


def _select_mixtures(home: Home, curation: Curation, entry: Entry, rows: pd.DataFrame) -> pd.Index:
    selector, wanted = dict(entry.selector), []
    if name := selector.pop("liquid", None):
        wanted.append(curation.liquids[name].liquid_id if name in curation.liquids else name)
    if (name := selector.pop("with", ANY_COMPONENT)) != ANY_COMPONENT:
        wanted.append(find_component(home, name).component_id)
    for key in wanted:
        rows = rows[(" " + rows["components"] + " ").str.contains(f" {key} ", regex=False)]
    if name := selector.pop("property", None):
        name = find_any_property(name).name
        rows = rows[rows["property"].isin([name, STORED_AS.get(name)])]
    return curation.select(rows, selector)


def _decided(
    connection: Connection, entries: list[Entry], matched: pd.DataFrame
) -> dict[str, pd.Index]:
    """By its label, which of these rows each entry matched in the release."""
    if not has_table(connection, "curation_matches"):
        return {}
    query = """SELECT action, selector, change, list(measurement_id)
        FROM curation JOIN curation_matches USING (action, entry) GROUP BY ALL"""
    known = {row[:3]: row[3] for row in connection.execute(query).fetchall()}
    return {
        entry.label: matched.index[matched["measurement_id"].isin(known[_signature(entry)])]
        for entry in entries
        if _signature(entry) in known
    }


def _refuse_conflicts(
    others: list[Entry], new: Entry, decided: dict[str, pd.Index], matched: pd.DataFrame
) -> None:
    """As the next refresh would, but before the file is touched."""
    for other in others:
        if len(rows := decided.get(other.label, matched.index[:0])):
            if other.action == new.action and not new.change and len(rows) == len(matched):
                raise InputError(f"{other.place} already {new.action}s all of these")
            settled: dict[str, Any] = {}
            refuse_overlap(settled, [other, new], 0, rows, matched)
            refuse_overlap(settled, [other, new], 1, matched.index, matched)


def _remarks(
    others: list[Entry], pending: list[Entry], decided: dict[str, pd.Index], n_mixed: int
) -> list[str]:
    remarks = []
    altering = [
        e.label for e in others if e.change and e not in pending and len(decided.get(e.label, ()))
    ]
    if altering:
        remarks.append(
            f"Some of these rows are shown as {altering[0]} changed them. A refresh selects among "
            "the data as read, so name them by id, or by their liquid, state and value as read."
        )
    if pending:
        remarks.append(f"Entries that await a refresh are taken as applied: {len(pending):,}.")
    if n_mixed:
        remarks.append(
            f"{n_mixed:,} of the rows are of mixtures. What follows for those shows only in "
            "`ildb diff`, after the refresh."
        )
    return remarks


def _evaluated(home: Home, evidence: Evidence, curation: Curation) -> dict[str, pd.DataFrame]:
    """Some liquids judged afresh, with the release's decisions and these further ones."""
    rows = evidence.measurements
    rows = rows[rows["origin"] != "derived"].reset_index(drop=True).assign(status="accepted")
    with connect(home) as connection:
        query = """FROM findings WHERE rule LIKE 'curation.%'
            AND measurement_id IN (SELECT unnest(?::VARCHAR[]))"""
        known = read_frame(connection, query, [rows["measurement_id"].tolist()]).astype("str")
    curated = curation.apply(rows)
    rows = curated["measurements"]
    for verdict in ("accept", "reject"):
        ids = known.loc[known["rule"] == f"curation.{verdict}", "measurement_id"]
        rows.loc[rows["measurement_id"].isin(ids), "verdict"] = verdict
    findings = pd.concat([known, curated["findings"]], ignore_index=True)
    found = evaluate_and_derive(rows, findings, evidence.parameters)
    shipped = shipped_recommended(evidence.parameters)
    shipped = shipped[shipped["liquid_id"].isin(evidence.measurements["liquid_id"].unique())]
    return found | {"recommended": merge_recommended(found["recommended"], shipped, rows)}
