"""What follows from activity coefficients at infinite dilution."""

from ildb.schemas.declare import Column, Declaration, Macro, Table
from ildb.schemas.tables.core import LIQUID_ID, MEASUREMENTS, PAPER_ID

SLACK_K = 0.5
"""How far past its temperatures a series is not yet extrapolated: 298 K stands for 298.15 K."""


def like_measurements(*names: str) -> tuple[Column, ...]:
    """Columns that mean what they do in `measurements`."""
    declared = {column.name: column for column in MEASUREMENTS.columns}
    return tuple(declared[name] for name in names)


ACTIVITY_FITS = Table(
    "activity_fits",
    "A series of activity coefficients as ln(gamma) = a + b / T, and what follows from it",
    (
        *like_measurements("liquid", "solute"),
        Column(
            "gamma_298", "DOUBLE", "Activity coefficient at 298.15 K, if within 60 K of the data"
        ),
        Column("gamma_298_uncertainty", "DOUBLE", "Its 95 % uncertainty, from the scatter alone"),
        Column("extrapolated", "BOOLEAN", "298.15 K is outside the series' temperatures"),
        Column("capacity_298", "DOUBLE", "Capacity 1 / gamma at 298.15 K"),
        Column(
            "log_k_298",
            "DOUBLE",
            "log10 of the gas-to-liquid partition coefficient at 298.15 K, where the liquid's "
            "density and the solute's vapor pressure are known",
        ),
        Column("excess_enthalpy_j_mol", "DOUBLE", "Partial molar excess enthalpy R b, J/mol"),
        Column(
            "excess_enthalpy_uncertainty_j_mol",
            "DOUBLE",
            "Its 95 % uncertainty, from the scatter alone, J/mol",
        ),
        Column("a", "DOUBLE", "Intercept of ln(gamma) = a + b / T"),
        Column("b_k", "DOUBLE", "Slope of ln(gamma) = a + b / T, K"),
        Column("scatter_pct", "DOUBLE", "Standard deviation of gamma about the line, %"),
        Column("n_points", "INTEGER", "Measurements fitted", True),
        Column("t_min_k", "DOUBLE", "Lowest temperature fitted, K", True),
        Column("t_max_k", "DOUBLE", "Highest temperature fitted, K", True),
        Column(
            "status",
            "VARCHAR",
            "`accepted` if it rests on accepted points alone, and they are most of the series",
            True,
            ("accepted", "suspect"),
        ),
        Column("note", "VARCHAR", "Why the series gives no enthalpy of solvation"),
        *like_measurements("reference", "doi", "dataset_id"),
        Column("enthalpy_id", "VARCHAR", "`measurement_id` of the derived enthalpy of solvation"),
        PAPER_ID,
        LIQUID_ID,
        *like_measurements("solute_id", "solute_smiles"),
    ),
    key=("dataset_id",),
    order=("liquid_id", "solute_id", "dataset_id"),
)

DERIVATIONS = Table(
    "derivations",
    "A derived measurement, and one of the points that it rests on",
    (
        Column("measurement_id", "VARCHAR", "Id of the derived measurement", True),
        Column("point_id", "VARCHAR", "`measurement_id` of the point", True),
    ),
    key=("measurement_id", "point_id"),
)

ABRAHAM_COEFFICIENTS = Table(
    "abraham_coefficients",
    "An ion's share of c + e E + s S + a A + b B + x X; add a cation's to an anion's",
    (
        Column(
            "quantity",
            "VARCHAR",
            "Enthalpy of solvation near 323 K in kJ/mol, or log10 K at 298.15 K",
            True,
            ("solvation_enthalpy", "log_k"),
        ),
        Column("form", "VARCHAR", "Which descriptor X is", True, ("L", "V")),
        Column("variant", "VARCHAR", "Sprunger's, or our refit", True, ("published", "refit")),
        Column("kind", "VARCHAR", "Sign of the ion", True, ("cation", "anion")),
        Column("ion_id", "VARCHAR", "Stable id of an ion, from its structure", True),
        Column("smiles", "VARCHAR", "Structure as SMILES", True),
        Column("n_points", "INTEGER", "Values that the ion was fitted to", True),
        Column("c", "DOUBLE", "Constant", True),
        *(Column(name, "DOUBLE", f"Coefficient of {name.upper()}", True) for name in "esabx"),
    ),
    key=("quantity", "form", "variant", "ion_id"),
)


def _lines_of(solute: str) -> str:
    """One solute's lines that give a value at t_k; a solute with no line at all is an error."""
    return f"""(
        SELECT *, coalesce(exp(a + b_k / t_k), gamma_298) AS gamma,
            greatest(t_min_k - t_k, t_k - t_max_k, 0) AS beyond_k
        FROM activity_fits
        WHERE solute_id = coalesce(
                (SELECT min(solute_id) FROM activity_fits WHERE solute_id = solute({solute})),
                error('no activity coefficients for ' || {solute} || '; see the table solutes'))
            AND (b_k IS NOT NULL OR abs(t_k - 298.15) <= {SLACK_K})
    )"""


SELECTIVITY = Macro(
    "selectivity",
    "first_solute, second_solute, t_k := 298.15",
    f"""TABLE
    SELECT one.liquid, one.solute AS solute_1, two.solute AS solute_2,
        CAST(t_k AS DOUBLE) AS temperature_k, one.gamma / two.gamma AS selectivity,
        1 / two.gamma AS capacity, one.gamma AS gamma_1, two.gamma AS gamma_2,
        greatest(one.beyond_k, two.beyond_k) > {SLACK_K} AS extrapolated,
        greatest(one.status, two.status) AS status, one.paper_id = two.paper_id AS same_paper,
        one.reference AS reference_1, two.reference AS reference_2, one.liquid_id
    FROM {_lines_of("first_solute")} AS one
    JOIN {_lines_of("second_solute")} AS two ON one.liquid_id = two.liquid_id
    WHERE one.gamma IS NOT NULL AND two.gamma IS NOT NULL
        AND greatest(one.beyond_k, two.beyond_k) <= 60
    QUALIFY one.paper_id = two.paper_id
        OR NOT bool_or(one.paper_id = two.paper_id) OVER (PARTITION BY one.liquid_id)
    ORDER BY status, selectivity DESC
    """,
    "Selectivity gamma1 / gamma2 and capacity 1 / gamma2 of every liquid for two solutes, each a "
    "name that solute() takes; from one paper where one measured both",
)

DECLARATIONS: tuple[Declaration, ...] = (
    ACTIVITY_FITS,
    DERIVATIONS,
    ABRAHAM_COEFFICIENTS,
    SELECTIVITY,
)
