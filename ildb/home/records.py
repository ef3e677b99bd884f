"""Pure liquids' and mixtures' measurements under the same columns, for commands that serve both."""

from ildb.home.database import Connection, has_table

# In a mixture's row, `liquid` is its system's label and `solute` the component that a value is of.
_OF_MIXTURES = """
SELECT m.*, s.label AS liquid, s.component_1 AS liquid_id, c.name AS solute,
    [s.component_1, s.component_2, s.component_3] AS component_ids, d.year, d.method,
    d.uncertainty_source, d.reported_compounds AS reported_compound, d.reported_phase,
    d.reported_unit, d.conversion, d.source_kind, d.member, d.checksum
FROM mixture_measurements m JOIN systems s USING (system_id)
JOIN mixture_datasets d USING (dataset_id) LEFT JOIN components c USING (component_id)"""
_NO_MIXTURES = """
SELECT NULL::VARCHAR AS system_id, NULL::VARCHAR AS point_id, [''] AS component_ids WHERE false"""


def with_mixtures(connection: Connection) -> bool:
    """Make the views `every_measurement` and `every_finding`. An older release has no mixtures."""
    has_mixtures = has_table(connection, "mixture_measurements")
    connection.execute(
        f"""CREATE OR REPLACE TEMP VIEW every_measurement AS
            SELECT *, [liquid_id] AS component_ids FROM measurements
            UNION ALL BY NAME {_OF_MIXTURES if has_mixtures else _NO_MIXTURES};
        CREATE OR REPLACE TEMP VIEW every_finding AS
            FROM findings {"UNION ALL FROM mixture_findings" * has_mixtures}"""
    )
    return has_mixtures
