"""What went wrong with other packages' models."""

from ildb.schemas.declare import Column, Declaration, Table

PLUGIN_FAILURES = Table(
    "plugin_failures",
    "A liquid for which a model from another package raised an error, or gave nonsense",
    (
        Column("model", "VARCHAR", "The name of its entry point", True),
        Column("liquid_id", "VARCHAR", "The liquid; null if the model did not run at all"),
        Column("reason", "VARCHAR", "The error", True),
        Column("n_records", "BIGINT", "Records that it cost; 0 if the model did not run", True),
    ),
)

DECLARATIONS: tuple[Declaration, ...] = (PLUGIN_FAILURES,)
