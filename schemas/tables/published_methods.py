"""What the published methods for pure liquids add."""

from ildb.schemas.declare import Column, Declaration, Table

REPRODUCTIONS = Table(
    "reproductions",
    "A calculated number that a paper prints, beside the same number from ildb",
    (
        Column("paper", "VARCHAR", "The paper that prints it", True),
        Column("place", "VARCHAR", "Where in the paper", True),
        Column("quantity", "VARCHAR", "What was calculated", True),
        Column("subject", "VARCHAR", "The liquid, solute or state", True),
        Column("unit", "VARCHAR", "Unit of the numbers in this row, as in the paper", True),
        Column("printed", "DOUBLE", "The paper's number", True),
        Column("ours", "DOUBLE", "ildb's number", True),
        Column("difference", "DOUBLE", "`ours` minus `printed`", True),
        Column("tolerance", "DOUBLE", "The difference that printed rounding can explain", True),
        Column("agrees", "BOOLEAN", "The difference is within the tolerance", True),
        Column("erratum", "VARCHAR", "Why they differ, where they do"),
        Column(
            "ours_with_slip",
            "DOUBLE",
            "ildb's number with the paper's slip repeated; null for an isolated misprint",
        ),
    ),
    key=("paper", "place", "quantity", "subject"),
)

DECLARATIONS: tuple[Declaration, ...] = (REPRODUCTIONS,)
