"""A training set: clean rows with structures and fixed folds, and every excluded row's reason."""

from collections.abc import Mapping
from pathlib import Path

import pyarrow as pa

from ildb.exports import mixture_training
from ildb.exports.package import Resource, write_package
from ildb.exports.selection import Selection, has_mixtures, require_measurements, selected, terms
from ildb.exports.tables import column_comments
from ildb.home.database import Connection
from ildb.home.folder import Home
from ildb.parameters.folds import N_FOLDS, fold_of

_ROWS = """
WITH reasons AS (
    SELECT measurement_id, string_agg(rule || ': ' || message, '; ' ORDER BY rule, message) AS why
    FROM findings WHERE severity IN ('error', 'critical') GROUP BY ALL
)
SELECT measurement_id, m.liquid, m.smiles, cation.smiles AS cation_smiles,
    anion.smiles AS anion_smiles, property, solute, solute_smiles, temperature_k, pressure_mpa,
    value, uncertainty, unit, reference, doi, paper_id, liquid_id, cation_id, anion_id,
    CASE
        WHEN status = 'duplicate' THEN 'duplicate of ' || duplicate_of
        WHEN status <> 'accepted' THEN concat_ws(': ', status, why)
        WHEN origin = 'quoted' THEN 'quoted from another paper'
        WHEN phase NOT IN ('liquid', 'supercooled')
            AND (temperature_k IS NOT NULL OR phase = 'other')
            THEN 'not the liquid or its stable crystal: ' || coalesce(reported_phase, phase)
    END AS reason, origin
FROM chosen m JOIN liquids USING (liquid_id) LEFT JOIN reasons USING (measurement_id)
    JOIN ions cation ON cation.ion_id = cation_id JOIN ions anion ON anion.ion_id = anion_id
ORDER BY property, liquid_id, dataset_id, pressure_mpa, temperature_k, measurement_id
"""
_FOLDS = {"fold_liquid": "liquid_id", "fold_cation": "cation_id", "fold_anion": "anion_id"}
_COMMENTS = {"cation_smiles": "Structure of the cation", "anion_smiles": "Structure of the anion"}


def export_training(
    home: Home, folder: Path, selection: Selection, file_format: str
) -> dict[str, int]:
    with selected(home, selection) as connection:
        require_measurements(connection)
        comments = _comments(connection, "liquids", "measurements") | _COMMENTS
        resources = _sets(connection, "", _ROWS, _FOLDS, comments)
        if has_mixtures(connection):
            comments = _comments(connection, "systems", "mixture_points", "mixture_measurements")
            comments |= mixture_training.COMMENTS
            resources += _sets(
                connection, "mixture_", mixture_training.ROWS, mixture_training.FOLDS, comments
            )
        write_package(connection, folder, resources, file_format, terms(connection))
    return {item.name: item.rows.num_rows for item in resources}


def _comments(connection: Connection, *tables: str) -> dict[str, str]:
    return {k: v for name in tables for k, v in column_comments(connection, name).items()}


def _sets(
    connection: Connection,
    prefix: str,
    query: str,
    folds: Mapping[str, str],
    comments: dict[str, str],
) -> list[Resource]:
    """The rows of a query with their folds: those that have no `reason`, and the rest."""
    rows = connection.sql(query).to_arrow_table()
    comments = comments | {"reason": "Why it is not in the training set"}
    for name, column in folds.items():
        ids = rows[column].to_pylist()
        numbers = {item: fold_of(item) for item in set(ids) if item}
        rows = rows.append_column(name, pa.array(list(map(numbers.get, ids)), pa.int32()))
        comments[name] = (
            f"Fold 0 to {N_FOLDS - 1}: a fixed function of `{column}`, the same in every release"
        )
    sets = {
        "training": (
            "Accepted first-hand values, in SI",
            rows.filter(rows["reason"].is_null()).drop_columns("reason"),
        ),
        "excluded": ("The rest of the selection", rows.filter(rows["reason"].is_valid())),
    }
    return [
        Resource(prefix + name, *item, comments, ("measurement_id",)) for name, item in sets.items()
    ]
