"""The tables that pass between the stages of a refresh and are not published as they stand."""

from ildb.schemas.catalog import TABLES
from ildb.schemas.declare import Column, SqlType, Table
from ildb.schemas.tables.core import MEASUREMENTS


def _columns(kind: SqlType, names: str) -> tuple[Column, ...]:
    """Columns that mean what they mean in the published tables."""
    return tuple(Column(name, kind, "") for name in names.split())


# Whole numbers that may be null are doubles, so that pandas always gives them one type.
_RECORD = tuple(
    column._replace(type="DOUBLE") if column.type == "INTEGER" else column
    for column in MEASUREMENTS.columns
)
_PARTITION = Column("partition", "BIGINT", "The partition of its liquid")

IDENTIFIED_SERIES = Table(
    "identified_series",
    "A series as one file gave it, with its compounds identified",
    (
        *_columns("VARCHAR", "member source_kind checksum reported_compound reported_solute"),
        *_columns("VARCHAR", "reference doi author_names title journal volume pages"),
        *_columns("VARCHAR", "liquid_id smiles abbreviation formula solute_id solute_smiles"),
        *_columns("VARCHAR", "property phase reported_phase origin method uncertainty_source"),
        *_columns("VARCHAR", "reported_unit conversion"),
        *_columns("DOUBLE", "year molar_mass purity_pct water_ppm"),
        Column("ion_ids", "VARCHAR", "Of each ion in `smiles`, separated by spaces"),
        Column("needs_volume", "BOOLEAN", "Its values are per volume, and await a density"),
        Column("n_values", "BIGINT", "Its rows in `points`"),
    ),
)
_FOR_IDS = (
    Column("source", "VARCHAR", ""),
    Column("first_point", "BIGINT", "Where its rows start in `points`"),
    Column("id_stem", "VARCHAR", "What it is of, and its number among its siblings"),
    Column("read_id", "VARCHAR", "Its `dataset_id`, unless another series claims that too"),
    Column("content", "VARCHAR", "Digest of its states and reported values"),
    Column("subject", "VARCHAR", "Digest of what it and its siblings are of"),
    Column("sample", "VARCHAR", "Its unit, purity and water, which tell it from a sibling"),
    Column("n_siblings", "BIGINT", "Other series of the same thing in its file"),
    Column("values_by_point", "VARCHAR", "JSON, where an edit could move a value to another id"),
    Column("row_digest", "VARCHAR", "Digest of everything that was read of it"),
)
SERIES = Table(
    "series",
    "The same with what its ids are made from; see ildb/sources/ids.py",
    (*IDENTIFIED_SERIES.columns, *_FOR_IDS),
)
POINTS = Table(
    "points",
    "The values of each series in turn",
    (
        Column("measurement_id", "VARCHAR", "Its id under the series' `read_id`"),
        Column("point_key", "VARCHAR", "Its state, and its number among the repeats there"),
        Column("position", "VARCHAR", ""),
        *_columns("DOUBLE", "temperature_k pressure_mpa reported_value value uncertainty"),
    ),
)
SET_ASIDE = Table(
    "set_aside",
    "Rows for `ledger`, of values that were not loaded",
    tuple(column for column in TABLES["ledger"].columns if column.name != "source"),
)
FILES = Table(
    "files",
    "A file that was read",
    (
        Column("member", "VARCHAR", ""),
        Column("n_values", "BIGINT", "Values in it, counted apart from reading them"),
    ),
)
LINKED_SERIES = Table(
    "linked_series",
    "A series among those of every source: with its final id, its paper and its labels",
    (
        *SERIES.columns,
        *_columns("VARCHAR", "dataset_id paper_id authors name liquid solute unit"),
        Column("reading", "BIGINT", "Which of the readings holds its points"),
        _PARTITION,
        Column("is_curated", "BOOLEAN", "Its liquid's rows are in `curated_measurements`"),
    ),
)
CURATED_MEASUREMENTS = Table(
    "curated_measurements",
    "The measurements of every liquid that curation touches, not yet evaluated",
    (
        *_RECORD,
        Column("verdict", "VARCHAR", "The steward's `accept` or `reject`, if any"),
        Column("value_as_read", "DOUBLE", "The value before any correction"),
        _PARTITION,
    ),
)
CURATED_FINDINGS = Table(
    "curated_findings", "The steward's decisions", (*TABLES["findings"].columns, _PARTITION)
)
PARTITIONS = Table(
    "partitions",
    "A partition that has rows",
    (
        _PARTITION,
        Column("key", "VARCHAR", "Digest of all that its assessment rests on"),
        Column("n_values", "BIGINT", "Its size"),
    ),
)
PIECES = Table(
    "pieces",
    "A piece's rows in another table of the same artifact, which has those of each in turn",
    (
        Column("key", "VARCHAR", "Digest of all that the piece was given"),
        *_columns("VARCHAR", "table_name"),
        *_columns("BIGINT", "n_rows"),
    ),
)
WRITTEN_PARTS = Table(
    "written_parts",
    "A Parquet file whose rows are in a table of a release",
    (*_columns("VARCHAR", "table_name checksum"), *_columns("BIGINT", "n_rows")),
)
ID_REGISTER = Table(
    "id_register",
    "A `dataset_id` that the home has issued, and what it last stood for",
    (
        *_columns("VARCHAR", "dataset_id read_id source member content values_by_point"),
        *_columns("VARCHAR", "subject sample"),
        Column("n_siblings", "BIGINT", ""),
        Column("is_pinned", "BOOLEAN", "Its series keeps it, although it would now get another"),
        Column("is_in_use", "BOOLEAN", "This release has data under it"),
    ),
)
COMPOUND_LABELS = Table(
    "compound_labels",
    "A liquid that has measurements, once with each solute",
    _columns("VARCHAR", "liquid_id liquid smiles solute_id solute solute_smiles"),
)
SCORE_SUMS = Table(
    "score_sums",
    "One liquid's share of a row of `model_scores`",
    (
        *_columns("VARCHAR", "model variant property basis subset liquid_id"),
        *_columns("BIGINT", "n n_errors inside n_intervals"),
        *_columns("DOUBLE", "absolute signed squared largest errors squared_errors liquid_error"),
    ),
)

IDENTIFIED_MIXTURE_SERIES = Table(
    "identified_mixture_series",
    "A column of results in a block, as one file gave it, with its components identified",
    (
        *_columns("VARCHAR", "member source_kind checksum reported_compound reported_solute"),
        *_columns("VARCHAR", "reference doi author_names title journal volume pages"),
        *_columns("VARCHAR", "component_1 component_2 component_3 property reported_phase"),
        *_columns("VARCHAR", "origin method uncertainty_source reported_unit"),
        *_columns("DOUBLE", "year purity_pct water_ppm"),
        Column("phase", "VARCHAR", "What was set, and in which phase"),
        Column("layout", "VARCHAR", "Its block's phases and columns; see ildb/sources/layouts.py"),
        Column("cell_digest", "VARCHAR", "Digest of its block's numbers"),
        Column("first_cell", "BIGINT", "Where they start in `mixture_cells`"),
        Column("n_cells", "BIGINT", "How many they are"),
        Column("column", "BIGINT", "Its place among the block's columns"),
        Column("n_values", "BIGINT", "Its rows in `mixture_values`"),
    ),
)
MIXTURE_SERIES = Table(
    "mixture_series", SERIES.comment, (*IDENTIFIED_MIXTURE_SERIES.columns, *_FOR_IDS)
)
MIXTURE_VALUES = Table(
    "mixture_values",
    "The values of each series of a mixture in turn",
    (
        *POINTS.columns[:3],
        Column("row", "BIGINT", "Its row in the block"),
        Column("reported_value", "DOUBLE", ""),
        Column("uncertainty", "DOUBLE", "In the reported unit"),
    ),
)
MIXTURE_CELLS = Table(
    "mixture_cells", "The numbers of each block in turn", _columns("DOUBLE", "number")
)
MIXTURE_COMPOUNDS = Table(
    "mixture_compounds",
    "A component under one of its names",
    (
        *(column for column in TABLES["components"].columns if column.name != "name"),
        Column("name", "VARCHAR", "As reported"),
        Column("n_blocks", "BIGINT", "How often"),
    ),
)
LINKED_MIXTURE_SERIES = Table(
    "linked_mixture_series",
    "A series of a mixture, with its final id and its paper",
    (
        *_columns("VARCHAR", "dataset_id read_id row_digest paper_id reference doi source"),
        *_columns("VARCHAR", "source_kind member checksum reported_compound reported_phase"),
        *_columns("VARCHAR", "component_1 component_2 component_3 property reported_unit"),
        *_columns("VARCHAR", "origin method uncertainty_source layout"),
        *_columns("DOUBLE", "year"),
        *_columns("BIGINT", "reading first_cell n_cells column first_point n_values"),
        _PARTITION,
    ),
)
MIXTURE_DECISIONS = Table(
    "mixture_decisions",
    "What an entry of curation.toml says of a measurement of a mixture",
    (
        *_columns("VARCHAR", "measurement_id dataset_id action reason"),
        Column("change", "VARCHAR", "The entry's changes, in JSON"),
        _PARTITION,
    ),
)
END_POINTS = Table(
    "end_points",
    "A pure liquid's measurement, from a paper that also reports mixtures of it",
    (
        *_columns("VARCHAR", "measurement_id paper_id liquid_id property status"),
        *_columns("DOUBLE", "temperature_k pressure_mpa value"),
    ),
)
_STATE_OF_A_RECORD = (
    *_columns("VARCHAR", "measurement_id point_id paper_id doi component_1 component_2 property"),
    *_columns("DOUBLE", "x_1 x_2 temperature_k pressure_mpa value"),
    *_columns("BOOLEAN", "is_usable"),
)
_MIXTURE_RECORD = (
    *_STATE_OF_A_RECORD,
    *_columns("VARCHAR", "system_id status component_3 subject reason"),
    *_columns("DOUBLE", "x_3"),
    Column("digest", "BIGINT", "Of the other columns"),
)
FOR_MIXTURE_MODELS = (
    Table(
        "mixture_records",
        "A measurement of a mixture as the property that models give, and why it is not compared",
        _MIXTURE_RECORD,
    ),
    Table("borrowed_records", "One that a job rests on, and another job compares", _MIXTURE_RECORD),
    Table("limiting_records", "An activity coefficient at infinite dilution", _STATE_OF_A_RECORD),
    Table(
        "pure_records",
        "What other papers give at a pure liquid's measurement",
        (
            *_columns("VARCHAR", "liquid_id property paper_id"),
            *_columns("DOUBLE", "temperature_k pressure_mpa calculated upper"),
        ),
    ),
    Table(
        "system_errors",
        "One system's share of a row of `mixture_scores`",
        (
            *_columns("VARCHAR", "model property basis subset system_id error_unit"),
            *_columns("BIGINT", "n_components n_points n_inside"),
            *_columns("DOUBLE", "error ideal_error"),
        ),
    ),
)

ARTIFACT_TABLES = TABLES | {
    table.name: table
    for table in (
        *(SERIES, POINTS, SET_ASIDE, FILES, LINKED_SERIES, COMPOUND_LABELS, PIECES, WRITTEN_PARTS),
        *(CURATED_MEASUREMENTS, CURATED_FINDINGS, PARTITIONS, ID_REGISTER, SCORE_SUMS),
        *(MIXTURE_SERIES, MIXTURE_VALUES, MIXTURE_CELLS, MIXTURE_COMPOUNDS),
        *(LINKED_MIXTURE_SERIES, MIXTURE_DECISIONS, END_POINTS, *FOR_MIXTURE_MODELS),
    )
}
