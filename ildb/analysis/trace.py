"""From a published number back through its verdicts and conversions to the bytes it came from."""

import re
from contextlib import suppress

from ildb.analysis.audit import SEVERITY_RANK, find_paper
from ildb.analysis.sections import Report, Section
from ildb.digests import checksum_of
from ildb.errors import InputError
from ildb.home import store
from ildb.home.database import Connection, connect, has_table, records
from ildb.home.folder import Home
from ildb.home.records import with_mixtures
from ildb.schemas.dois import normal_doi

_COLUMNS = {"m": "measurement_id", "ds": "dataset_id", "p": "paper_id", "pt": "point_id"}
_ID = re.compile(r"(m|ds|pt|p)-[0-9a-z]*")
_SHORTEST_HINT = 6

# Each query is about the measurements `chosen`.
_MEASUREMENTS = """
    FROM measurements SEMI JOIN chosen USING (measurement_id)
    ORDER BY pressure_mpa, temperature_k, measurement_id"""
_MIXTURE_MEASUREMENTS = """
    SELECT m.*, chosen.liquid, chosen.solute, p.kind, pressure_assumed, partial_pressure_mpa, note,
        mole_fraction AS x_il, d.* EXCLUDE (dataset_id, system_id, property, unit, origin, paper_id,
            reference, doi, source, n_points, n_accepted, n_duplicate, digest)
    FROM mixture_measurements m
    JOIN (SELECT measurement_id, liquid, liquid_id, solute FROM chosen) chosen
        USING (measurement_id)
    JOIN mixture_points p USING (point_id) JOIN mixture_datasets d ON d.dataset_id = m.dataset_id
    LEFT JOIN mixture_compositions c ON c.point_id = m.point_id AND c.phase = 'liquid'
        AND c.component_id = chosen.liquid_id
    ORDER BY m.temperature_k, x_il, m.pressure_mpa, m.measurement_id"""
_COMPOSITIONS = """
    SELECT c.*, coalesce(abbreviation, name) AS component
    FROM mixture_compositions c JOIN components USING (component_id)
    WHERE point_id IN (SELECT point_id FROM chosen)
    ORDER BY point_id, phase NOT LIKE '%liquid', phase, kind <> 'ionic_liquid', component_id"""
_FINDINGS = f"""
    SELECT measurement_id, rule, severity, message
    FROM every_finding SEMI JOIN chosen USING (measurement_id)
    WHERE rule NOT LIKE 'curation.%' ORDER BY {SEVERITY_RANK} DESC, rule, measurement_id"""
# A finding tells its entry only by the reason, so entries that share one are not named.
_CURATION = """
    WITH entries AS (FROM curation WHERE n_matched > 0
        QUALIFY count(*) OVER (PARTITION BY action, reason) = 1)
    SELECT measurement_id, rule, message, action, entry, selector
    FROM every_finding SEMI JOIN chosen USING (measurement_id) LEFT JOIN entries
        ON rule = 'curation.' || action AND ends_with(message, ' by the steward: ' || reason)
    WHERE rule LIKE 'curation.%' ORDER BY rule, measurement_id"""
_OTHER = """
    other.measurement_id AS other_id, other.dataset_id, other.property, other.solute,
    other.temperature_k, other.value, other.unit, other.status, other.reference, other.doi,
    other.source, other.member, other.position"""
_DUPLICATES = f"""
    SELECT chosen.measurement_id,
        CASE WHEN other.duplicate_of IS NULL THEN 'kept copy' ELSE 'duplicate' END AS relation,
        {_OTHER}
    FROM chosen JOIN every_measurement other
        ON coalesce(chosen.duplicate_of, chosen.measurement_id)
            = coalesce(other.duplicate_of, other.measurement_id)
    WHERE other.measurement_id <> chosen.measurement_id
    ORDER BY relation DESC, other.dataset_id, other.temperature_k, other_id"""
_DERIVATIONS = f"""
    WITH links AS (
        SELECT measurement_id, 'derived from' AS relation, point_id AS other_id FROM derivations
        UNION ALL SELECT point_id, 'used to derive', measurement_id FROM derivations
    )
    SELECT links.measurement_id, relation, {_OTHER}
    FROM links SEMI JOIN chosen USING (measurement_id)
    JOIN measurements other ON other.measurement_id = links.other_id
    ORDER BY other.temperature_k, other_id, links.measurement_id"""
_MODELS = """
    SELECT measurement_id, model, variant, property, calculated, lower, upper, unit, deviation_pct,
        basis, seen_in_fit, in_domain, note
    FROM comparisons SEMI JOIN chosen USING (measurement_id) JOIN models USING (model, variant)
    ORDER BY model <> 'consensus', model, rank, measurement_id"""
_UNPREDICTED = "FROM unpredicted SEMI JOIN chosen USING (measurement_id) ORDER BY measurement_id"
_DATASETS = """
    WITH marks AS (
        SELECT dataset_id, string_agg(DISTINCT rule, ', ' ORDER BY rule) AS rules
        FROM every_finding JOIN chosen USING (measurement_id) GROUP BY dataset_id
    )
    SELECT dataset_id, min(liquid) AS liquid, min(property) AS property, min(solute) AS solute,
        min(phase) AS phase, count(*) AS n_points,
        count(*) FILTER (status = 'accepted') AS n_accepted,
        count(*) FILTER (status IN ('suspect', 'rejected')) AS n_flagged,
        count(*) FILTER (status = 'duplicate') AS n_duplicate,
        min(temperature_k) AS t_min_k, max(temperature_k) AS t_max_k, min(rules) AS rules,
        min(origin) AS origin, min(reference) AS reference, min(doi) AS doi,
        min(source) AS source, min(member) AS member
    FROM chosen LEFT JOIN marks USING (dataset_id) GROUP BY dataset_id
    ORDER BY n_accepted + n_flagged = 0, property, solute, reference, dataset_id"""
# A folder's member is one of its files, or lies inside one that is an archive.
_FILES = """
    WITH members AS (
        SELECT DISTINCT source, member, checksum FROM every_measurement
        WHERE (origin <> 'derived' OR system_id IS NOT NULL) AND measurement_id IN (
            SELECT measurement_id FROM chosen
            UNION SELECT derivations.point_id FROM derivations
                SEMI JOIN chosen USING (measurement_id))
    ), files AS (SELECT *, count(*) OVER (PARTITION BY source) AS n_files FROM source_files)
    SELECT members.source, file, member, members.checksum, files.checksum AS file_checksum
    FROM members LEFT JOIN files ON files.source = members.source
        AND (n_files = 1 OR member = file OR starts_with(member, file || '/'))
    ORDER BY members.source, member"""
_RECOMMENDED = """
    SELECT property, solute, phase, CAST($t AS DOUBLE) AS temperature_k, value, lower, upper, unit,
        n_papers, disputed, source
    FROM recommended_at($t, p_mpa := coalesce($p, 0.1))
    WHERE liquid_id = $liquid AND property = $property AND solute_id IS NOT DISTINCT FROM $solute
        AND phase = replace($phase, 'supercooled', 'liquid')"""


def is_record_id(given: str) -> bool:
    """Whether it is meant for a measurement, data set or paper, and not for a liquid."""
    return bool(_ID.fullmatch(given.strip().lower()) or normal_doi(given))


def trace_record(home: Home, given: str) -> Report:
    """The trail of a measurement, a data set or a paper."""
    with connect(home) as connection:
        with_mixtures(connection)
        column, key = _find(connection, given)
        _choose(connection, f"{column} = ?", [key])

        def about(query: str) -> Section:
            return Section.query(connection, query)

        is_mixture = bool(about("FROM chosen WHERE system_id IS NOT NULL LIMIT 1").rows)
        if column == "paper_id":
            paper = Section.query(connection, "FROM papers WHERE paper_id = ?", [key])
            sections = {"paper": paper, "dataset": about(_DATASETS)}
        elif is_mixture:
            sections = {
                "measurement": about(_MIXTURE_MEASUREMENTS),
                "composition": about(_COMPOSITIONS),
                "finding": about(_FINDINGS),
                "curation": about(_CURATION),
                "duplicate": about(_DUPLICATES),
            }
        else:
            sections = {
                "measurement": about(_MEASUREMENTS),
                "finding": about(_FINDINGS),
                "curation": about(_CURATION),
                "duplicate": about(_DUPLICATES),
                "derivation": about(_DERIVATIONS),
                "model": about(_MODELS),
                "unpredicted": about(_UNPREDICTED),
            }
        if column == "measurement_id" and not is_mixture:
            (row,) = sections["measurement"].rows
            state = {"t": row["temperature_k"], "p": row["pressure_mpa"], "phase": row["phase"]}
            state |= {"liquid": row["liquid_id"], "solute": row["solute_id"]}
            sections["recommended"] = Section.query(
                connection, _RECOMMENDED, state | {"property": row["property"]}
            )
        return Report(sections | {"file": _with_stored_copies(home, about(_FILES))})


def trace_datasets(home: Home, dataset_ids: list[str]) -> dict[str, Section]:
    """A line for each of these data sets, and the files that hold them."""
    with connect(home) as connection:
        with_mixtures(connection)
        _choose(connection, "dataset_id IN (SELECT unnest(?::VARCHAR[]))", [dataset_ids])
        return {
            "dataset": Section.query(connection, _DATASETS),
            "file": _with_stored_copies(home, Section.query(connection, _FILES)),
        }


def _choose(connection: Connection, condition: str, parameters: object) -> None:
    query = f"CREATE TEMP TABLE chosen AS FROM every_measurement WHERE {condition}"
    connection.execute(query, parameters)


def _find(connection: Connection, given: str) -> tuple[str, str]:
    key = given.strip().lower()
    kind = _ID.fullmatch(key)
    if not kind:
        return "paper_id", find_paper(connection, given)
    column = _COLUMNS[kind[1]]
    # Ids are hashes, so one that begins alike is most likely the one that was mistyped.
    start = key[: len(kind[1]) + 1 + _SHORTEST_HINT]
    near = connection.execute(
        f"SELECT DISTINCT {column} FROM every_measurement WHERE starts_with({column}, ?) "
        f"ORDER BY {column} <> ?, 1 LIMIT 3",
        [start, key],
    ).fetchall()
    if near and near[0][0] == key:
        return column, key
    with suppress(InputError):
        return "paper_id", find_paper(connection, key)
    if has_table(connection, "lapsed_ids"):
        for row in records(connection, "FROM lapsed_ids WHERE lapsed_id = ?", [key]):
            raise InputError(
                f"{key} lapsed in release {row['release']}; its data are now {row['successor_id']}"
            )
    if near and len(key) - len(kind[1]) > _SHORTEST_HINT:
        hint = f"did you mean {' or '.join(row[0] for row in near)}?"
    else:
        hint = "`ildb audit` and `ildb sql` give ids, and `ildb diff` shows what a refresh removed"
    raise InputError(f"the current release has no {column} {given!r}; {hint}")


def _with_stored_copies(home: Home, files: Section) -> Section:
    """With the path of each file's copy, and whether its bytes still have their checksum."""
    copies = {}
    for checksum in {row["file_checksum"] for row in files.rows} - {None}:
        path = store.stored_path(home, checksum)
        state = "missing"
        if path.is_file():
            state = "intact" if checksum_of(path) == checksum else "damaged"
        copies[checksum] = {"stored_path": str(path), "stored_copy": state}
    unknown = {"stored_path": None, "stored_copy": "missing"}
    rows = [row | copies.get(row["file_checksum"], unknown) for row in files.rows]
    return Section([*files.columns, *unknown], rows)
