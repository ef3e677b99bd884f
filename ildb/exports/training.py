"""A training set: clean rows with structures and fixed folds, and every excluded row's reason."""

from pathlib import Path

import pyarrow as pa

from ildb.exports.package import Resource, write_package
from ildb.exports.selection import Selection, require_measurements, selected, terms
from ildb.exports.tables import column_comments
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
_COMMENTS = {
    "cation_smiles": "Structure of the cation",
    "anion_smiles": "Structure of the anion",
    "reason": "Why it is not in the training set",
    **{
        name: f"Fold 0 to {N_FOLDS - 1}: a fixed function of `{column}`, the same in every release"
        for name, column in _FOLDS.items()
    },
}


def export_training(
    home: Home, folder: Path, selection: Selection, file_format: str
) -> dict[str, int]:
    with selected(home, selection) as connection:
        require_measurements(connection)
        rows = connection.sql(_ROWS).to_arrow_table()
        for name, column in _FOLDS.items():
            ids = rows[column].to_pylist()
            folds = {item: fold_of(item) for item in set(ids)}
            rows = rows.append_column(name, pa.array([folds[item] for item in ids], pa.int32()))
        comments = (
            column_comments(connection, "liquids")
            | column_comments(connection, "measurements")
            | _COMMENTS
        )
        kept, key = rows["reason"].is_null(), ("measurement_id",)
        resources = [
            Resource(
                "training",
                "Accepted first-hand values, in SI",
                rows.filter(kept).drop_columns("reason"),
                comments,
                key,
            ),
            Resource(
                "excluded",
                "The rest of the selection",
                rows.filter(rows["reason"].is_valid()),
                comments,
                key,
            ),
        ]
        write_package(connection, folder, resources, file_format, terms(connection))
    return {item.name: item.rows.num_rows for item in resources}
