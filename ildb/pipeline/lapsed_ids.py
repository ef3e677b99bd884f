"""Finding the ids of the last release whose data now stand under other ids."""

from pathlib import Path

from ildb.home.database import Connection, has_table, sql_text
from ildb.pipeline.database_file import insert

# Curation that no longer matches no longer moves the state, so a corrected row's is not compared.
_MEASUREMENTS = """
CREATE TEMP TABLE successors AS
WITH gone AS (
    SELECT old.*, coalesce(aliases.paper_id, old.paper_id) AS paper_now
    FROM last.measurements old LEFT JOIN paper_aliases aliases ON alias_id = old.paper_id
    WHERE measurement_id NOT IN (SELECT measurement_id FROM measurements)
), arrived AS (
    FROM measurements ANTI JOIN last.measurements USING (measurement_id, source, member)
)
SELECT gone.measurement_id AS old_id, new.measurement_id AS new_id,
    gone.dataset_id AS old_dataset, new.dataset_id AS new_dataset,
    gone.paper_id AS old_paper, new.paper_id AS new_paper
FROM gone JOIN arrived new
    ON gone.property = new.property AND gone.solute_id IS NOT DISTINCT FROM new.solute_id
    AND coalesce(gone.reported_value, gone.value) = coalesce(new.reported_value, new.value)
WHERE (paper_now = new.paper_id OR (gone.source, gone.member) = (new.source, new.member))
    AND (gone.reported_compound = new.reported_compound OR gone.liquid_id = new.liquid_id)
    AND (contains(gone.conversion, 'corrected by curation')
        OR (gone.temperature_k IS NOT DISTINCT FROM new.temperature_k
            AND gone.pressure_mpa IS NOT DISTINCT FROM new.pressure_mpa))
QUALIFY row_number() OVER (PARTITION BY old_id ORDER BY gone.source <> new.source,
    gone.member <> new.member, paper_now <> new.paper_id,
    gone.position <> new.position, new_id) = 1"""

_OF_MIXTURES = """
INSERT INTO successors
WITH gone AS (
    FROM last.mixture_measurements ANTI JOIN mixture_measurements USING (measurement_id)
), arrived AS (
    FROM mixture_measurements ANTI JOIN last.mixture_measurements USING (measurement_id, source)
)
SELECT gone.measurement_id, new.measurement_id, gone.dataset_id, new.dataset_id,
    gone.paper_id, new.paper_id
FROM gone LEFT JOIN paper_aliases ON alias_id = gone.paper_id
JOIN arrived new USING (system_id, property, reported_value, temperature_k)
WHERE coalesce(paper_aliases.paper_id, gone.paper_id) = new.paper_id OR gone.source = new.source
QUALIFY row_number() OVER (PARTITION BY gone.measurement_id ORDER BY gone.source <> new.source,
    gone.position <> new.position, new.measurement_id) = 1"""
_MIXTURES_GONE = """
SELECT EXISTS (FROM last.mixture_datasets ANTI JOIN mixture_datasets USING (dataset_id))"""

_LAPSED = """
WITH live AS (
    SELECT measurement_id AS id FROM measurements UNION ALL SELECT dataset_id FROM measurements
    UNION ALL SELECT measurement_id FROM mixture_measurements
    UNION ALL SELECT dataset_id FROM mixture_datasets
    UNION ALL SELECT paper_id FROM papers UNION ALL SELECT alias_id FROM paper_aliases
), pairs AS (
    SELECT old_id, new_id FROM successors UNION ALL SELECT old_dataset, new_dataset FROM successors
    UNION ALL SELECT old.paper_id, new.paper_id
        FROM last.measurements old JOIN measurements new USING (measurement_id)
        WHERE old.paper_id <> new.paper_id
    UNION ALL SELECT old_paper, new_paper FROM successors
), now AS (
    SELECT old_id AS lapsed_id, min(new_id) AS successor_id FROM pairs
    WHERE old_id NOT IN (FROM live) GROUP BY ALL
), everything AS (
    SELECT *, {release} AS release FROM now
    UNION ALL SELECT earlier.lapsed_id, coalesce(now.successor_id, earlier.successor_id), release
        FROM ({earlier}) earlier LEFT JOIN now ON now.lapsed_id = earlier.successor_id
)
FROM everything WHERE lapsed_id NOT IN (FROM live) AND successor_id IN (FROM live)"""

_ANY_CHANGE = """
SELECT EXISTS (FROM last.measurements ANTI JOIN measurements USING (measurement_id, paper_id))
    OR EXISTS ({earlier})"""


def write_lapsed_ids(connection: Connection, last: Path, release: int) -> None:
    """Those of earlier releases stay listed for as long as their data do."""
    connection.execute(f"ATTACH {sql_text(last)} AS last (READ_ONLY)")
    earlier = f"FROM {'last.' * has_table(connection, 'lapsed_ids', 'last')}lapsed_ids"
    had_mixtures = has_table(connection, "mixture_datasets", "last")
    are_mixtures_gone = had_mixtures and connection.execute(_MIXTURES_GONE).fetchall()[0][0]
    if (
        are_mixtures_gone
        or connection.execute(_ANY_CHANGE.format(earlier=earlier)).fetchall()[0][0]
    ):
        connection.execute(_MEASUREMENTS)
        if are_mixtures_gone:
            connection.execute(_OF_MIXTURES)
        insert(connection, "lapsed_ids", _LAPSED.format(earlier=earlier, release=release))
