"""What a refresh tells its user when it ends."""

import shlex
import textwrap

from ildb.home.database import Connection, connect_file, records
from ildb.home.folder import Home
from ildb.home.manifest import Manifest
from ildb.home.releases import Releases
from ildb.parameters import Parameters
from ildb.pipeline.fit_advice import fit_advice
from ildb.sources.records import BUNDLED

EXAMPLE_QUERY = (
    "SELECT liquid, model, temperature_k, value, calculated, deviation_pct "
    "FROM comparisons WHERE property = 'heat_capacity' LIMIT 10"
)
SCORES = """
SELECT model, variant, property, basis, n_points AS points, n_liquids AS liquids,
    round(aard_pct, 2) AS "mean error %",
    printf('%.3g %s', liquid_median_error, liquid_error_unit) AS "median liquid"
FROM model_scores JOIN models USING (model, variant) WHERE subset = 'default'
QUALIFY row_number() OVER (
    PARTITION BY model, CASE WHEN model = 'learned' THEN property END
    ORDER BY basis = 'in_sample', rank, n_points DESC, property, basis) = 1
ORDER BY model, property"""

_MOST_SOURCES = 3
_MOST_EXAMPLES = 3
_LONGEST_REASON = 300
_NEW = "source IN (SELECT unnest($new::VARCHAR[]))"
_HOLDINGS = """
SELECT count(*) AS n, count(DISTINCT liquid_id) AS liquids, count(DISTINCT paper_id) AS papers,
    count(*) FILTER (status = 'accepted') AS accepted,
    count(*) FILTER (status = 'suspect') AS suspect,
    count(*) FILTER (status = 'rejected') AS rejected,
    count(*) FILTER (status = 'duplicate') AS duplicate
FROM measurements WHERE origin <> 'derived'"""
_MIXTURES = """
SELECT count(*) AS n, (SELECT count(*) FROM systems) AS systems, count(DISTINCT paper_id) AS papers,
    count(*) FILTER (status = 'accepted') AS accepted,
    count(*) FILTER (status = 'suspect') AS suspect,
    count(*) FILTER (status = 'rejected') AS rejected,
    count(*) FILTER (status = 'duplicate') AS duplicate
FROM mixture_measurements"""
_OUT_OF_SCOPE = f"""
SELECT split_part(reason, ':', 1) AS reason, sum(n_values)::BIGINT AS n FROM ledger
WHERE outcome = 'out_of_scope' AND n_values > 0 AND {_NEW} GROUP BY ALL ORDER BY n DESC, reason"""
# One example from each file in turn, and first from the sources that have just come in.
_FAULTS = f"""
SELECT concat_ws(', ', member, position) AS place, reason, {_NEW} AS is_new,
    sum(n_values) OVER ()::BIGINT AS n_values, count(DISTINCT (source, member)) OVER () AS n_files
FROM ledger WHERE outcome IN ('unreadable', 'unresolved')
ORDER BY is_new DESC,
    row_number() OVER (PARTITION BY source, member ORDER BY length(position), position),
    outcome <> 'unreadable', ledger.n_values DESC, member LIMIT {_MOST_EXAMPLES}"""


def summarise(home: Home, manifest: Manifest, *, is_default_home: bool) -> list[str]:
    """About ten lines: what came in, what changed, what needs attention and what to try."""
    releases = Releases(home)
    new = _new_sources(releases, manifest)
    with connect_file(releases.database(manifest.release)) as connection:
        (held,) = records(connection, _HOLDINGS)
        (mixed,) = records(connection, _MIXTURES)
        holdings = [_holding(held, "measurement", _count(held["liquids"], "liquid"))]
        if mixed["n"]:
            holdings.append(_holding(mixed, "value", _count(mixed["systems"], "mixture")))
        flagged = {name: held[name] + mixed[name] for name in ("suspect", "rejected")}
        sections = {
            "Came in": _arrivals(connection, manifest, new),
            "Changed": _changes(manifest),
            "Holds": holdings,
            "Attention": _attention(connection, manifest, flagged, new)
            + fit_advice(connection, Parameters(home.parameters)),
        }
    where = "" if is_default_home else f" --home {shlex.quote(str(home.root))}"
    return [
        f"Published release {manifest.release} to {home.database}",
        *(
            f"{'' if number else title + ':':<11}{line}"
            for title, lines in sections.items()
            for number, line in enumerate(lines)
        ),
        f'Try: ildb sql{where} "{EXAMPLE_QUERY}"',
    ]


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def _holding(held: dict[str, int], noun: str, of: str) -> str:
    return (
        f"{_count(held['n'], noun)} of {of} from {_count(held['papers'], 'paper')}: "
        f"{held['accepted']:,} accepted, {_count(held['duplicate'], 'duplicate')}"
    )


def _loaded(manifest: Manifest, source: str) -> int:
    return int(manifest.sources[source]["n_loaded"] + manifest.sources[source]["n_loaded_mixture"])


def _new_sources(releases: Releases, manifest: Manifest) -> list[str]:
    """Those that are new or have changed, the largest first."""
    last = next(
        (m for m in releases.sound_manifests() if m.release == manifest.compared_with), None
    )
    new = [
        name
        for name, entry in manifest.sources.items()
        if not last
        or any(last.sources.get(name, {}).get(key) != entry[key] for key in ("checksum", "options"))
    ]
    return sorted(new, key=lambda name: (name == BUNDLED, -_loaded(manifest, name)))


def _arrivals(connection: Connection, manifest: Manifest, new: list[str]) -> list[str]:
    named = [f"{name} ({_loaded(manifest, name):,})" for name in new[:_MOST_SOURCES]]
    if len(new) > _MOST_SOURCES:
        named.append(f"and {len(new) - _MOST_SOURCES} more")
    if not new:
        return []
    total = sum(_loaded(manifest, name) for name in new)
    lines = [f"{_count(total, 'measurement')} from {', '.join(named if new[1:] else new)}"]
    if reasons := records(connection, _OUT_OF_SCOPE, {"new": new}):
        commonest = ", ".join(f"{row['reason']} ({row['n']:,})" for row in reasons[:2])
        total = sum(row["n"] for row in reasons)
        lines.append(
            f"{_count(total, 'value')} out of scope{', mostly' * bool(reasons[2:])}: {commonest}"
        )
    return lines


def _changes(manifest: Manifest) -> list[str]:
    if not manifest.changes:
        return []
    kinds = {
        "added": "added",
        "removed": "removed",
        "corrected": "corrected",
        "rejudged": "re-judged",
    }
    counted = [f"{n:,} {word}" for kind, word in kinds.items() if (n := manifest.changes[kind])]
    since = f" since release {manifest.compared_with}" if manifest.compared_with else ""
    if not counted:
        return [f"no measurement{since}"]
    return [f"{', '.join(counted)}{since}; `ildb diff` lists them"]


def _attention(
    connection: Connection, manifest: Manifest, excluded: dict[str, int], new: list[str]
) -> list[str]:
    lines = []
    if lapsed := manifest.changes.get("lapsed"):
        lines.append(f"{_count(lapsed, 'measurement')} changed id; see the table `lapsed_ids`")
    stale = len(records(connection, "FROM curation WHERE n_matched = 0"))
    failed = sum(not check["passed"] for check in manifest.checks)
    counts = {
        **excluded,
        "stale in curation.toml": stale,
        "of the checks failed": failed,
    }
    if flagged := [f"{n:,} {what}" for what, n in counts.items() if n]:
        lines.append(f"{', '.join(flagged)}; `ildb audit` says why")
    if faults := records(connection, _FAULTS, {"new": new}):
        values, files = _count(faults[0]["n_values"], "value"), _count(faults[0]["n_files"], "file")
        lines.append(f"{values} in {files} could not be loaded; `ildb audit --by ledger` has all")
        for row in faults:
            reason = textwrap.shorten(row["reason"], _LONGEST_REASON, placeholder="...")
            lines += [f"  {row['place']}: {reason}"] * row["is_new"]
    return lines
