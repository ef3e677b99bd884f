"""Calculated values beside measured ones, and the models' scores."""

from typing import get_args

from ildb.schemas.declare import Basis, Column, Declaration, Table, View
from ildb.schemas.tables.core import MEASUREMENT_ID, MEASUREMENTS, PROPERTY

_MODEL = Column("model", "VARCHAR", "Name of the model, in `models`", True)
_VARIANT = Column("variant", "VARCHAR", "The model's reading, refit or input route", True)
_BASIS = Column("basis", "VARCHAR", "What the calculated value rests on", True, get_args(Basis))

PREDICTIONS = Table(
    "predictions",
    "A model's value for a measurement; `comparisons` joins the two",
    (
        MEASUREMENT_ID,
        _MODEL,
        _VARIANT,
        Column("calculated", "DOUBLE", "The model's value, in the measurement's unit", True),
        Column("lower", "DOUBLE", "Lower end of the 95 % interval, where there is one"),
        Column("upper", "DOUBLE", "Upper end of the 95 % interval, where there is one"),
        _BASIS,
        Column(
            "seen_in_fit", "BOOLEAN", "A published model was fitted on this paper; null if unknown"
        ),
        Column(
            "in_domain", "BOOLEAN", "The state and structure are within the model's domain", True
        ),
        Column("note", "VARCHAR", "Why it is out of domain, or which inputs it used"),
        Column("subsets", "VARCHAR", "Further subsets of `model_scores` that it counts in"),
    ),
    key=("measurement_id", "model", "variant"),
    order=("model", "variant", "measurement_id"),
)

UNPREDICTED = Table(
    "unpredicted",
    "A measurement with no comparison",
    (MEASUREMENT_ID, Column("reason", "VARCHAR", "Why no model gave a value", True)),
    key=("measurement_id",),
)

MODELS = Table(
    "models",
    "A variant of a model",
    (
        _MODEL,
        _VARIANT,
        Column("rank", "INTEGER", "`predict` shows the first variant that has a value", True),
        Column("description", "VARCHAR", "What sets this variant apart", True),
        Column("properties", "VARCHAR", "The properties that it gives", True),
        Column("equation", "VARCHAR", "Its equation", True),
        Column("units", "VARCHAR", "Units in that equation", True),
        Column("domain", "VARCHAR", "Where it applies", True),
        Column("reference", "VARCHAR", "Where it comes from", True),
    ),
    key=("model", "variant"),
)

MODEL_SCORES = Table(
    "model_scores",
    "How far a model is from the measurements of one subset",
    (
        _MODEL,
        _VARIANT,
        PROPERTY,
        _BASIS,
        Column(
            "subset",
            "VARCHAR",
            "`default` is accepted and in domain; `accepted` is in domain or not; `all` is every "
            "status but duplicate; `ambient` is accepted at ambient pressure; `records_of:M/V` is "
            "the default records of another model; any other is accepted rows that the model "
            "names. For `consensus` and `combined`, rows that papers outvote count as accepted",
            True,
        ),
        Column("n_points", "BIGINT", "Number of measurements", True),
        Column("n_liquids", "BIGINT", "Number of liquids", True),
        Column("aard_pct", "DOUBLE", "Mean absolute `deviation_pct`"),
        Column("ard_pct", "DOUBLE", "Mean signed `deviation_pct`"),
        Column("rmsd_pct", "DOUBLE", "Root mean square `deviation_pct`"),
        Column("max_pct", "DOUBLE", "Largest absolute `deviation_pct`"),
        Column("mae", "DOUBLE", "Mean absolute error, in `error_unit`"),
        Column("rmse", "DOUBLE", "Root mean square error, in `error_unit`"),
        Column("error_unit", "VARCHAR", "The property's unit, or `ln` for errors in the logarithm"),
        Column(
            "liquid_mean_error", "DOUBLE", "Mean over liquids of each one's mean absolute error"
        ),
        Column("liquid_median_error", "DOUBLE", "Median over liquids of the same"),
        Column("liquid_error_unit", "VARCHAR", "Unit of those two: %, `ln`, or the property's"),
        Column("coverage_pct", "DOUBLE", "Share of measurements inside the model's 95 % interval"),
    ),
    key=("model", "variant", "property", "basis", "subset"),
)

_LEADING = (
    "measurement_id",
    "liquid",
    "property",
    "solute",
    "temperature_k",
    "pressure_mpa",
    "value",
)
COMPARISONS = View(
    "comparisons",
    "A measurement beside one model's calculated value",
    f"""
    SELECT {", ".join(f"m.{name}" for name in _LEADING)}, p.calculated,
        100 * (p.calculated - m.value) / nullif(m.value, 0) AS deviation_pct,
        p.* EXCLUDE (measurement_id, calculated),
        {", ".join(f'm."{name}"' for name in MEASUREMENTS.names if name not in _LEADING)}
    FROM measurements m JOIN predictions p USING (measurement_id)
    """,
    {
        "deviation_pct": "100 (calculated - value) / value",
        **{column.name: column.comment for column in PREDICTIONS.columns},
    },
)

DECLARATIONS: tuple[Declaration, ...] = (
    PREDICTIONS,
    UNPREDICTED,
    MODELS,
    MODEL_SCORES,
    COMPARISONS,
)
