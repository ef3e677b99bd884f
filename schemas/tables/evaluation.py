"""Verdicts and recommended values."""

from ildb.schemas.declare import Column, Declaration, Table
from ildb.schemas.tables.core import MEASUREMENT_ID

SEVERITIES = ("info", "warning", "error", "critical")

FINDINGS = Table(
    "findings",
    "A rule's remark on a measurement",
    (
        MEASUREMENT_ID,
        Column("rule", "VARCHAR", "Id of the rule", True),
        Column(
            "severity",
            "VARCHAR",
            "`error` makes the measurement suspect, and `critical` rejects it",
            True,
            SEVERITIES,
        ),
        Column("message", "VARCHAR", "What was found, with the numbers", True),
    ),
)

DECLARATIONS: tuple[Declaration, ...] = (FINDINGS,)
