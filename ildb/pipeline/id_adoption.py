"""Taking over the ids of a release that has no register of them, as those of format 1 have not."""

from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from ildb.home.database import attached
from ildb.schemas.artifacts import ID_REGISTER

# A point is intact if the old series' id would give it its old id, and it still has its old value.
# Repeats are numbered, so a series that has any keeps its id only if no point has changed.
# Its file may have been edited, or else moved.
_PAIRS = """
WITH old AS (
    SELECT *, count(*) OVER (PARTITION BY dataset_id) AS n_old, count(*) OVER (
        PARTITION BY dataset_id, temperature_k, pressure_mpa) > 1 AS is_repeat
    FROM last.measurements WHERE origin <> 'derived'
), old_series AS (
    SELECT dataset_id, bool_or(is_repeat) AS had_repeats FROM old GROUP BY ALL
), new_series AS (
    SELECT number, bool_or(NOT ends_with(point_key, '#0')) AS has_repeats FROM points GROUP BY ALL
), intact AS (
    SELECT number, dataset_id, any_value(n_old) AS n_old, count(*) AS n_intact,
        count(*) FILTER (old.position = points.position) AS n_in_place,
        bool_or(old.source = series.source) AS in_source,
        bool_or(old.member = series.member) AS in_member
    FROM points JOIN series USING (number)
    JOIN old USING (property, reported_compound, reported_value)
    WHERE old.solute_id IS NOT DISTINCT FROM series.solute_id
        AND (old.checksum = series.checksum
            OR (old.source, old.member) = (series.source, series.member))
        AND old.measurement_id = 'm-' || left(sha256(dataset_id || point_key), 16)
    GROUP BY number, dataset_id
)
SELECT number, dataset_id
FROM intact JOIN old_series USING (dataset_id) JOIN new_series USING (number)
WHERE n_intact = n_old OR (2 * n_intact > n_old AND NOT had_repeats AND NOT has_repeats)
ORDER BY in_source DESC, in_member DESC, n_in_place DESC, n_intact DESC, number, dataset_id"""
_SUBJECT = ["source", "member", "checksum", "property", "reported_compound", "solute_id"]


def adopt_ids(database: Path, series: pd.DataFrame, points: pa.Table) -> pd.DataFrame:
    """An `id_register` that pins each of the release's ids to the series that it stood for.

    An id whose series is gone is listed too, for no data, so that it is never issued again.
    """
    numbers = np.arange(len(series))
    with attached(last=database) as connection:
        connection.register("series", series[_SUBJECT].assign(number=numbers))
        owners = pa.array(np.repeat(numbers, series["n_values"]))
        connection.register("points", points.append_column("number", owners))
        pairs = connection.execute(_PAIRS).fetchall()
        held = connection.execute(
            "SELECT DISTINCT dataset_id FROM last.measurements WHERE origin <> 'derived'"
        ).fetchall()
    ids: dict[int, str] = {}
    unclaimed = {key for (key,) in held}
    for number, key in pairs:
        if number not in ids and key in unclaimed:
            ids[number] = key
            unclaimed.remove(key)
    pinned = series.take(list(ids)).assign(
        dataset_id=list(ids.values()), is_pinned=True, is_in_use=True
    )
    nothing = dict.fromkeys(("read_id", "source", "member", "content", "subject", "sample"), "") | {
        "n_siblings": 0,
        "is_pinned": False,
        "is_in_use": False,
    }
    retired = pd.DataFrame({"dataset_id": sorted(unclaimed)})
    register = pd.concat([pinned[ID_REGISTER.names], retired.assign(**nothing)], ignore_index=True)
    return register.astype(ID_REGISTER.pandas_types)
