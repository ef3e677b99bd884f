"""Verdicts and recommended values."""

from ildb.chemistry.properties import (
    AMBIENT_PRESSURE_MPA,
    AMBIENT_RANGE_MPA,
    MEASURABLE,
    PROPERTIES,
)
from ildb.schemas.declare import Column, Declaration, Macro, Table
from ildb.schemas.tables.core import LIQUID_ID, MEASUREMENT_ID, PHASE, PROPERTY

SEVERITIES = ("info", "warning", "error", "critical")
EQUATIONS = ("constant", "polynomial", "vft", "van_t_hoff")
CURATION_ACTIONS = ("accept", "reject", "correct", "reidentify")

# How far past its data a correlation still counts as inside them: 298 K stands for 298.15 K.
RANGE_SLACK_K = 0.5
RANGE_SLACK_MPA = 1.0
PRESSURE_SCALE_MPA = 200.0
BRIDGED_K = 25.0
"""How far into a gap between measured temperatures still counts as measured."""
REMAINDER_POLE_K = 150.0

_RULE = Column("rule", "VARCHAR", "Id of the rule", True)
_SEVERITY = Column(
    "severity",
    "VARCHAR",
    "`error` makes the measurement suspect, and `critical` rejects it",
    True,
    SEVERITIES,
)

FINDINGS = Table(
    "findings",
    "A rule's remark on a measurement",
    (
        MEASUREMENT_ID,
        _RULE,
        _SEVERITY,
        Column("message", "VARCHAR", "What was found, with the numbers", True),
    ),
)

RULES = Table(
    "rules",
    "A rule that measurements are checked by",
    (_RULE, _SEVERITY, Column("description", "VARCHAR", "What it finds, with thresholds", True)),
    key=("rule",),
)

CURATION = Table(
    "curation",
    "An entry of curation.toml, and how many measurements it matched",
    (
        Column("entry", "INTEGER", "Its number among the entries of its action, from 1", True),
        Column("action", "VARCHAR", "What the steward decided", True, CURATION_ACTIONS),
        Column("selector", "VARCHAR", "Which measurements it is about", True),
        Column("change", "VARCHAR", "The correction or the new identity, if any"),
        Column("reason", "VARCHAR", "The steward's reason", True),
        Column("n_matched", "INTEGER", "Measurements matched; 0 means the entry is stale", True),
        Column("decided_by", "VARCHAR", "Who decided, if the entry says"),
        Column("decided_on", "VARCHAR", "The day of the decision, as YYYY-MM-DD, if it says"),
    ),
    key=("action", "entry"),
)

CURATION_MATCHES = Table(
    "curation_matches",
    "A measurement that an entry of curation.toml matched",
    (*CURATION.columns[:2], MEASUREMENT_ID),
    key=("action", "entry", "measurement_id"),
)

RECOMMENDED = Table(
    "recommended",
    "A correlation of the accepted values of one liquid, property, phase and solute",
    (
        Column("liquid", "VARCHAR", "The liquid's abbreviation, or else its name", True),
        PROPERTY,
        Column("solute", "VARCHAR", "Name of the solute at infinite dilution, if any"),
        PHASE._replace(comment="`liquid` includes supercooled; `other` is a metastable crystal"),
        Column("temperature_k", "DOUBLE", "298.15 K, or the nearest temperature in range"),
        Column("pressure_mpa", "DOUBLE", "Ambient pressure, or the nearest in range, MPa"),
        Column("value", "DOUBLE", "The recommended value at that state, in `unit`", True),
        Column("lower", "DOUBLE", "Lower end of the value's 95 % interval", True),
        Column("upper", "DOUBLE", "Upper end of the value's 95 % interval", True),
        Column("unit", "VARCHAR", "Coherent SI unit, per mole where that applies", True),
        Column("t_min_k", "DOUBLE", "Lowest temperature of the data, K"),
        Column("t_max_k", "DOUBLE", "Highest temperature of the data, K"),
        Column("p_min_mpa", "DOUBLE", "Lowest pressure of the data, MPa"),
        Column("p_max_mpa", "DOUBLE", "Highest pressure of the data, MPa"),
        Column("t_min_compressed_k", "DOUBLE", "Lowest temperature above ambient pressure, K"),
        Column("t_max_compressed_k", "DOUBLE", "Highest temperature above ambient pressure, K"),
        Column("n_papers", "INTEGER", "Papers that it rests on", True),
        Column("n_laboratories", "DOUBLE", "Those papers, less for sharing authors", True),
        Column("n_points", "INTEGER", "Measurements that it rests on", True),
        Column("disputed", "BOOLEAN", "Its papers conflict, and no majority decides", True),
        Column(
            "source",
            "VARCHAR",
            "Fitted to this home's data, or shipped with ildb from ThermoML",
            True,
            ("home", "shipped"),
        ),
        Column("scale", "VARCHAR", "Whether f is ln(value) or the value", True, ("ln", "linear")),
        Column(
            "equation",
            "VARCHAR",
            "f at ambient pressure, with t = (T - 298.15) / 100: a0; a0 + a1 t + a2 t^2 + a3 t^3; "
            "a0 + a1 / (T - a2), plus any remainder `c0` to `c3`; or a0 + a1 / T + a2 / T^2",
            True,
            EQUATIONS,
        ),
        *(Column(f"a{n}", "DOUBLE", f"Coefficient {n} of `equation`", True) for n in range(4)),
        Column(
            "pressure_equation",
            "VARCHAR",
            "Added to f, with q = b0 + b1 t + b2 t^2 and p = P - 0.101325 MPa: "
            "-ln(1 - b3 ln(1 + p / exp(q))); or q L + (b3 + b4 t) L^2 with L = ln(1 + p / 200)",
            allowed=("tait", "logarithmic"),
        ),
        *(Column(f"b{n}", "DOUBLE", f"Coefficient {n} of `pressure_equation`") for n in range(5)),
        Column("t_best_k", "DOUBLE", "Temperature at which the value is best known, K"),
        Column("u_best", "DOUBLE", "Half-width of the 95 % interval of f there", True),
        Column("u_per_k", "DOUBLE", "Its growth per K from there, added in quadrature", True),
        Column("u_per_mpa", "DOUBLE", "Its growth per MPa, added in quadrature", True),
        Column(
            "u_laboratory",
            "DOUBLE",
            "Added in quadrature for the 95 % interval of a new laboratory's result",
            True,
        ),
        Column("dois", "VARCHAR", "DOIs of its papers that have one, separated by spaces"),
        Column("paper_ids", "VARCHAR", "Ids of its papers, separated by spaces", True),
        Column("authors", "VARCHAR", "Keys of its papers' authors, separated by semicolons"),
        LIQUID_ID,
        Column("name", "VARCHAR", "The name that the liquid's sources use most", True),
        Column("smiles", "VARCHAR", "Structure as SMILES", True),
        Column("solute_id", "VARCHAR", "Standard InChIKey of the solute"),
        Column("solute_smiles", "VARCHAR", "Structure of the solute"),
        *(
            Column(
                f"c{n}",
                "DOUBLE",
                f"Coefficient of x^{n} in the remainder that is added to `vft`, with x = 148.15 / "
                "(T - 150) - 1; null where that equation alone is within 0.5 %",
            )
            for n in range(4)
        ),
        Column("t_gap_min_k", "DOUBLE", "Start of the widest gap of over 50 K in the data, K"),
        Column("t_gap_max_k", "DOUBLE", "End of that gap, K"),
        Column("t_gap2_min_k", "DOUBLE", "Start of the second widest such gap, K"),
        Column("t_gap2_max_k", "DOUBLE", "End of that gap, K"),
        Column("t_top_min_k", "DOUBLE", "Below this, the data stop short of `p_max_mpa`, K"),
        Column("p_max_cold_mpa", "DOUBLE", "Their limit falls to this at `t_min_compressed_k`"),
        Column("t_top_max_k", "DOUBLE", "Above this, the data stop short of `p_max_mpa`, K"),
        Column("p_max_hot_mpa", "DOUBLE", "Their limit falls to this at `t_max_compressed_k`"),
    ),
    key=("liquid_id", "property", "phase", "solute_id"),
)

_STATE = f"t_k, p_mpa := {AMBIENT_PRESSURE_MPA}"

UNMEASURED = " OR ".join(
    [
        *(
            f"(at_k > t_{gap}_min_k + {BRIDGED_K} AND at_k < t_{gap}_max_k - {BRIDGED_K})"
            for gap in ("gap", "gap2")
        ),
        *(
            f"(at_mpa > {AMBIENT_RANGE_MPA[1]} AND at_mpa > {RANGE_SLACK_MPA} + p_max_mpa"
            f" + least((at_k - t_top_{end}_k) / (t_{end}_compressed_k - t_top_{end}_k), 1)"
            f" * (p_max_{side}_mpa - p_max_mpa))"
            for end, side in (("min", "cold"), ("max", "hot"))
        ),
    ]
)

# The twin of ildb.consensus.correlations.evaluate_at, inside the range. The state is read apart
# from the table, whose columns would otherwise capture a caller's `temperature_k`.
RECOMMENDED_AT = Macro(
    "recommended_at",
    _STATE,
    f"""TABLE
    WITH asked AS (
        SELECT CAST(t_k AS DOUBLE) AS at_k, CAST(p_mpa AS DOUBLE) AS at_mpa
    ), inside AS (
        SELECT *, (at_k - 298.15) / 100 AS t,
            (298.15 - {REMAINDER_POLE_K}) / (at_k - {REMAINDER_POLE_K}) - 1 AS x,
            CASE WHEN pressure_equation IS NULL THEN 0
                ELSE at_mpa - {AMBIENT_PRESSURE_MPA} END AS p
        FROM asked, recommended
        WHERE (t_min_k IS NULL
                OR at_k BETWEEN t_min_k - {RANGE_SLACK_K} AND t_max_k + {RANGE_SLACK_K})
            AND (p_max_mpa IS NOT NULL OR at_mpa <= {AMBIENT_RANGE_MPA[1]}
                OR property = 'vapor_pressure')
            AND (p_max_mpa IS NULL OR (
                at_mpa >= greatest(p_min_mpa - {RANGE_SLACK_MPA}, 0)
                AND (at_mpa <= {AMBIENT_RANGE_MPA[1]} OR (at_mpa <= p_max_mpa AND at_k
                    BETWEEN t_min_compressed_k - {RANGE_SLACK_K}
                    AND t_max_compressed_k + {RANGE_SLACK_K}))))
            AND NOT coalesce({UNMEASURED}, false)
    ), fitted AS (
        SELECT *,
            CASE equation
                WHEN 'constant' THEN a0
                WHEN 'polynomial' THEN a0 + t * (a1 + t * (a2 + t * a3))
                WHEN 'vft' THEN a0 + a1 / (at_k - a2)
                    + coalesce(c0 + x * (c1 + x * (c2 + x * c3)), 0)
                ELSE a0 + (a1 + a2 / at_k) / at_k
            END + CASE pressure_equation
                WHEN 'tait' THEN -ln(1 - b3 * ln(1 + p / exp(b0 + t * (b1 + t * b2))))
                WHEN 'logarithmic' THEN ln(1 + p / {PRESSURE_SCALE_MPA})
                    * (b0 + t * (b1 + t * b2) + (b3 + b4 * t) * ln(1 + p / {PRESSURE_SCALE_MPA}))
                ELSE 0
            END AS f,
            sqrt(pow(u_best, 2) + pow(u_per_k * coalesce(at_k - t_best_k, 0), 2)
                + pow(u_per_mpa * p, 2)) AS u
        FROM inside
    ), widened AS (SELECT *, sqrt(u * u + pow(u_laboratory, 2)) AS w FROM fitted)
    SELECT liquid, property, solute, phase,
        CASE scale WHEN 'ln' THEN exp(f) ELSE f END AS value,
        CASE scale WHEN 'ln' THEN exp(f - u) ELSE f - u END AS lower,
        CASE scale WHEN 'ln' THEN exp(f + u) ELSE f + u END AS upper,
        CASE scale WHEN 'ln' THEN exp(f - w) ELSE f - w END AS laboratory_lower,
        CASE scale WHEN 'ln' THEN exp(f + w) ELSE f + w END AS laboratory_upper,
        unit, n_papers, disputed, source, dois, liquid_id, solute_id
    FROM widened
    """,
    "Every recommended value whose range holds this state, with its 95 % interval",
)

_WITH_A_SOLUTE = tuple(name for name in MEASURABLE if PROPERTIES[name].has_solute)
ASKED_AMISS = f"""coalesce(property_name NOT IN {MEASURABLE}, true)
        THEN error('unknown property: ' || property_name)
    WHEN (property_name IN {_WITH_A_SOLUTE}) = (solute_name IS NULL) THEN error(property_name
        || CASE WHEN solute_name IS NULL THEN ' needs a' ELSE ' takes no' END || ' solute_name')"""
"""The first branches of a CASE over a macro's `property_name` and `solute_name`."""

RECOMMENDED_VALUE = Macro(
    "recommended_value",
    f"liquid_name, property_name, {_STATE}, solute_name := NULL",
    f"""CASE WHEN {ASKED_AMISS}
    WHEN solute(solute_name) IS NOT NULL OR solute_name IS NULL THEN (
    SELECT max(found.value) FROM recommended_at(t_k, p_mpa := p_mpa) AS found
    WHERE found.liquid_id = liquid(liquid_name) AND found.property = property_name
        AND found.phase IN ('liquid', 'transition')
        AND found.solute_id IS NOT DISTINCT FROM solute(solute_name)
    ) END""",
    "One recommended value in SI; null where there is none, or the state is outside its range. "
    "An unknown liquid, property or solute is an error",
)

DECLARATIONS: tuple[Declaration, ...] = (
    FINDINGS,
    RULES,
    CURATION,
    CURATION_MATCHES,
    RECOMMENDED,
    RECOMMENDED_AT,
    RECOMMENDED_VALUE,
)
