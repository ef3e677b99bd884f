"""Correlations of mixtures, calculated values beside the measured ones, and their scores."""

from ildb.chemistry.mixture_properties import CALCULATED
from ildb.schemas.declare import Column, Declaration, Table, View
from ildb.schemas.tables.core import MEASUREMENT_ID
from ildb.schemas.tables.predictions import PREDICTIONS

EQUATIONS = ("redlich_kister", "conductivity", "krichevsky_ilinskaya", "nrtl")
COMPARED_WITH = {name: name for name in CALCULATED} | {
    "henry_constant": "gas_solubility",
    **dict.fromkeys(("bubble_pressure", "solubility", "salt_solubility"), "activity_coefficient"),
    "excess_volume": "density",
    "kinematic_viscosity": "viscosity",
}
"""The `property` of the correlation that a property is calculated from."""

_LIKE_PURE = {column.name: column for column in PREDICTIONS.columns}
_SYSTEM_ID = Column("system_id", "VARCHAR", "Stable id of a system, from its components", True)
_PROPERTY = Column("property", "VARCHAR", "As `ildb predict` names it", True, tuple(CALCULATED))
_MODEL = Column(
    "model",
    "VARCHAR",
    "`learned` is the estimate from structure. `combined` adds the system's other papers or, for a "
    "ternary, is from its binaries",
    True,
    ("learned", "combined"),
)
_VARIANT = Column("variant", "VARCHAR", "The equation", True, (*EQUATIONS, "from_binaries"))

MIXTURE_RECOMMENDED = Table(
    "mixture_recommended",
    "The correlation of one property of a binary, pooled over its papers; the manual has the "
    "equations. Shipped ones are here too, whether or not `systems` has the system",
    (
        _SYSTEM_ID,
        Column("component_1", "VARCHAR", "The ionic liquid; of two, the first by id", True),
        Column("component_2", "VARCHAR", "The other component", True),
        _PROPERTY,
        Column("form", "VARCHAR", "The family of mixtures that it was fitted with", True),
        Column("equation", "VARCHAR", "Its equation", True, EQUATIONS),
        Column("source", "VARCHAR", "Whose data it was fitted to", True, ("home", "shipped")),
        Column("n_papers", "INTEGER", "Number of papers", True),
        Column("n_points", "INTEGER", "Number of measurements", True),
        Column("t_min_k", "DOUBLE", "Their lowest temperature, K", True),
        Column("t_max_k", "DOUBLE", "Their highest temperature, K", True),
        Column("p_max_mpa", "DOUBLE", "Their highest pressure, MPa"),
        Column("x_min", "DOUBLE", "Their lowest mole fraction of component 1"),
        Column("x_max", "DOUBLE", "Their highest"),
        Column("scatter", "DOUBLE", "Their mean distance from it, in ln; for an enthalpy, kJ/mol"),
        Column("henry_pa", "DOUBLE", "A gas's Henry constant at 298.15 K, Pa; null if it is bound"),
        Column("absorption_enthalpy", "DOUBLE", "Its enthalpy of absorption there, J/mol"),
        Column("tau12_a", "DOUBLE", "NRTL: tau12 = tau12_a + tau12_b_k / T"),
        Column("tau12_b_k", "DOUBLE", "In K"),
        Column("tau21_a", "DOUBLE", "NRTL: tau21 = tau21_a + tau21_b_k / T"),
        Column("tau21_b_k", "DOUBLE", "In K"),
        Column("alpha", "DOUBLE", "NRTL: G = exp(-alpha tau)"),
        Column(
            "gap",
            "VARCHAR",
            "NRTL: two liquids were `measured`; or it has a `false` split where one liquid was "
            "measured, a `predicted` one elsewhere, or `none` at the median temperature",
            allowed=("measured", "false", "predicted", "none"),
        ),
        *(Column(f"a{n}", "DOUBLE", f"Coefficient {n} of `equation`") for n in range(11)),
        Column("covariance", "VARCHAR", "Of the coefficients: its Cholesky factor, by rows", True),
        Column("dois", "VARCHAR", "DOIs of its papers that have one, separated by spaces"),
        Column("paper_ids", "VARCHAR", "Ids of its papers, separated by spaces", True),
        Column("solubility_ratio", "DOUBLE", "NRTL: median of calculated over measured solubility"),
        Column("salt_solubility_ratio", "DOUBLE", "The same for the salt in the solvent"),
    ),
    key=("system_id", "property"),
)

MIXTURE_CURVES = Table(
    "mixture_curves",
    "What `ildb predict` gives on a grid across the range of each binary that this home has",
    (
        _SYSTEM_ID,
        _PROPERTY,
        Column("temperature_k", "DOUBLE", "Temperature, K", True),
        Column("pressure_mpa", "DOUBLE", "Ambient pressure, or a gas's, MPa", True),
        Column("x_il", "DOUBLE", "Mole fraction of component 1; null for a gas"),
        Column("value", "DOUBLE", "In SI", True),
        *(_LIKE_PURE[name] for name in ("lower", "upper", "in_domain")),
    ),
    order=("system_id", "property", "temperature_k", "pressure_mpa", "x_il"),
)

MIXTURE_PREDICTIONS = Table(
    "mixture_predictions",
    "A model's value for a measurement of a mixture; `mixture_comparisons` joins the two",
    (
        MEASUREMENT_ID,
        _MODEL,
        _VARIANT,
        _PROPERTY._replace(
            comment="What is compared: a state is one thing, however it was reported"
        ),
        Column("value", "DOUBLE", "The measured value of that, in SI", True),
        Column("calculated", "DOUBLE", "The model's value", True),
        *(_LIKE_PURE[name] for name in ("lower", "upper")),
        Column("ideal", "DOUBLE", "The value by ideal mixing, Raoult's law or the rule for gases"),
        *(_LIKE_PURE[name] for name in ("basis", "in_domain", "note")),
        Column(
            "has_measured_ends",
            "BOOLEAN",
            "The pure liquids' values are other papers' measurements, and not estimates",
            True,
        ),
    ),
    key=("measurement_id", "model"),
    is_in_order=True,
)

MIXTURE_UNPREDICTED = Table(
    "mixture_unpredicted",
    "A measurement of a mixture with no comparison",
    (MEASUREMENT_ID, Column("reason", "VARCHAR", "Why no model gave a value", True)),
    key=("measurement_id",),
    is_in_order=True,
)

MIXTURE_SCORES = Table(
    "mixture_scores",
    "How far a model is from the measurements of mixtures in one subset",
    (
        _MODEL,
        _PROPERTY,
        Column("n_components", "INTEGER", "2 or 3", True),
        _LIKE_PURE["basis"],
        Column(
            "subset",
            "VARCHAR",
            "`default` is accepted and in domain; `accepted` is in domain or not; `all` is every "
            "status but duplicate",
            True,
        ),
        Column("n_points", "BIGINT", "Number of measurements", True),
        Column("n_systems", "BIGINT", "Number of systems", True),
        Column("system_median_error", "DOUBLE", "Median over systems of the mean absolute error"),
        Column("system_mean_error", "DOUBLE", "Mean over systems of the same"),
        Column("ideal_median_error", "DOUBLE", "The median for `ideal`"),
        Column("ideal_mean_error", "DOUBLE", "The mean for `ideal`"),
        Column("error_unit", "VARCHAR", "`ln`, or the property's unit", True),
        Column("coverage_pct", "DOUBLE", "Share of measurements inside the model's 95 % interval"),
    ),
    key=("model", "property", "n_components", "basis", "subset"),
)

MIXTURE_COMPARISONS = View(
    "mixture_comparisons",
    "A measurement of a mixture beside one model's calculated value",
    """
    SELECT m.measurement_id, s.label AS system, p.property, m.temperature_k, m.pressure_mpa,
        x.mole_fraction AS x_il, p.value, p.calculated,
        100 * (p.calculated - p.value) / nullif(p.value, 0) AS deviation_pct,
        p.* EXCLUDE (measurement_id, property, value, calculated), m.status, m.reference, m.doi,
        m.source, m.paper_id, m.point_id, m.dataset_id, m.system_id, s.n_components,
        s.component_1, s.component_2, s.component_3
    FROM mixture_measurements m JOIN mixture_predictions p USING (measurement_id)
    JOIN systems s ON s.system_id = m.system_id
    LEFT JOIN mixture_compositions x
        ON x.point_id = m.point_id AND x.phase = 'liquid' AND x.component_id = s.component_1
    """,
    {
        "system": "Its components' abbreviations or names",
        "x_il": "Mole fraction of the first ionic liquid in the liquid",
        "deviation_pct": "100 (calculated - value) / value",
        **{column.name: column.comment for column in MIXTURE_PREDICTIONS.columns},
    },
)

DECLARATIONS: tuple[Declaration, ...] = (
    MIXTURE_RECOMMENDED,
    MIXTURE_CURVES,
    MIXTURE_PREDICTIONS,
    MIXTURE_UNPREDICTED,
    MIXTURE_SCORES,
    MIXTURE_COMPARISONS,
)
