"""The curves of the model `combined`, and the macros that evaluate them."""

from ildb.chemistry.properties import AMBIENT_PRESSURE_MPA
from ildb.schemas.declare import Column, Declaration, Macro, Table
from ildb.schemas.tables.core import LIQUID_ID, PROPERTY
from ildb.schemas.tables.evaluation import ASKED_AMISS, RECOMMENDED, UNMEASURED

T_EQUATIONS = ("constant", "linear", "vogel", "logarithmic", "van_t_hoff")
BUMP_CENTRES = (-1.5, -1.0, -0.5, 0.0, 0.5, 1.0, 1.5)
N_COEFFICIENTS = 3 + len(BUMP_CENTRES) + 5
REACH_K = 25.0
"""A value this near the measured temperatures counts as evaluated."""

_OF_THE_REGION = ("t_gap", "t_top", "t_min_comp", "t_max_comp", "p_max_cold", "p_max_hot")
_DERIVED = ("kinematic_viscosity", "thermal_expansion", "isothermal_compressibility")
_HALF = "Added in quadrature to the half-width of z"

COMBINED_CURVES = Table(
    "combined_curves",
    "A curve of the model `combined`: z = sum of c0 to c14 times the terms in "
    "docs/models/combined.md. Use `combined_at` or `combined_value`",
    (
        Column("liquid", "VARCHAR", "The liquid's abbreviation, or else its name", True),
        PROPERTY,
        Column("solute", "VARCHAR", "Name of the solute at infinite dilution, if any"),
        Column("unit", "VARCHAR", "Coherent SI unit, per mole where that applies", True),
        Column("n_papers", "INTEGER", "Papers that it rests on; 0 for structure alone", True),
        Column(
            "source",
            "VARCHAR",
            "Made in this home, or shipped with ildb from ThermoML",
            True,
            ("home", "shipped"),
        ),
        Column("t_min_k", "DOUBLE", "Lowest temperature of the data, K"),
        Column("t_max_k", "DOUBLE", "Highest temperature of the data, K"),
        Column("p_max_mpa", "DOUBLE", "Highest pressure of the data, MPa"),
        *(column for column in RECOMMENDED.columns if column.name.startswith(_OF_THE_REGION)),
        Column("t_domain_min_k", "DOUBLE", "Lowest temperature of its domain, K"),
        Column("t_domain_max_k", "DOUBLE", "Highest temperature of its domain, K"),
        Column("p_domain_max_mpa", "DOUBLE", "Highest pressure of its domain, MPa", True),
        Column("t_lowest_k", "DOUBLE", "Below this there is no value at all, K", True),
        Column("structure_note", "VARCHAR", "Why the salt is outside the domain of `learned`"),
        Column("conflict", "VARCHAR", "How a lone laboratory and the structure disagree, if so"),
        Column("is_overruled", "BOOLEAN", "In that conflict it follows the structure", True),
        Column(
            "scale",
            "VARCHAR",
            "Whether z is ln(value), or ln((n^2 - 1) / (n^2 + 2))",
            True,
            ("ln", "lorentz_lorenz"),
        ),
        Column("t_equation", "VARCHAR", "The variable x(T)", True, T_EQUATIONS),
        Column("t_zero_k", "DOUBLE", "The constant of `vogel` or `logarithmic`, K"),
        Column("p_equation", "VARCHAR", "The variable f(T, P)", True, ("tait", "activation")),
        *(Column(f"c{n}", "DOUBLE", f"Coefficient {n}", True) for n in range(N_COEFFICIENTS)),
        Column("u_lower", "DOUBLE", "The 95 % interval of z reaches this far down at best", True),
        Column("u_upper", "DOUBLE", "And this far up", True),
        Column("x_best", "DOUBLE", "The x at which z is best known", True),
        Column("u_slope", "DOUBLE", f"{_HALF}, per unit of x from there", True),
        Column("u_cold", "DOUBLE", f"{_HALF}, per unit of x below the data", True),
        Column("u_hot", "DOUBLE", f"{_HALF}, per unit of x above the data", True),
        Column("u_pressure", "DOUBLE", f"{_HALF}, per unit of f", True),
        Column("u_higher", "DOUBLE", f"{_HALF}, per unit of f above the data", True),
        LIQUID_ID,
        Column("solute_id", "VARCHAR", "Standard InChIKey of the solute"),
    ),
    key=("liquid_id", "property", "solute_id"),
)


def _x(kelvin: str) -> str:
    return f"""CASE t_equation WHEN 'constant' THEN 0
        WHEN 'linear' THEN ({kelvin} - 313.15) / 100
        WHEN 'vogel' THEN (313.15 - t_zero_k) / ({kelvin} - t_zero_k) - 1
        WHEN 'logarithmic' THEN ln(({kelvin} - t_zero_k) / (313.15 - t_zero_k))
        ELSE 3 * (313.15 / {kelvin} - 1) END"""


def _f(mpa: str) -> str:
    return f"""CASE WHEN t_equation = 'constant' THEN 0 WHEN p_equation = 'tait'
        THEN ln((stiffness + {mpa}) / (stiffness + {AMBIENT_PRESSURE_MPA}))
        ELSE ({mpa} - {AMBIENT_PRESSURE_MPA}) / 100 * pow(313.15 / kelvin, 2) END"""


def _value(z: str) -> str:
    ratio = f"least(exp({z}), 0.9)"
    return f"CASE scale WHEN 'ln' THEN exp({z}) ELSE sqrt((1 + 2 * {ratio}) / (1 - {ratio})) END"


_BUMPS = " + ".join(
    f"c{3 + n} * exp(-2 * pow(w - ({centre}), 2))" for n, centre in enumerate(BUMP_CENTRES)
)
_STATE = f"t_k, p_mpa := {AMBIENT_PRESSURE_MPA}"

# The twin of ildb.prediction.combined.curves. DuckDB may evaluate an expression on rows that a
# filter then drops, so the state is clamped as well.
COMBINED_AT = Macro(
    "combined_at",
    _STATE,
    f"""TABLE
    WITH asked AS (
        SELECT CAST(t_k AS DOUBLE) AS at_k, CAST(p_mpa AS DOUBLE) AS at_mpa
    ), placed AS (
        SELECT *, least(greatest(at_mpa, 0), 2000) AS mpa,
            CASE t_equation WHEN 'constant' THEN 313.15
                ELSE least(greatest(at_k, t_lowest_k), 1000) END AS kelvin
        FROM asked, combined_curves
        WHERE (t_equation = 'constant' OR at_k BETWEEN t_lowest_k AND 1000)
            AND at_mpa BETWEEN 0 AND 2000
    ), reduced AS (
        SELECT *, (kelvin - 313.15) / 100 AS t, {_x("kelvin")} AS x,
            1.63 * ln(greatest(kelvin - 150, 1) / 163.15) AS w,
            215 * exp(-0.0036 * (kelvin - 313.15)) AS stiffness, mpa / (mpa + 200) AS r
        FROM placed
    ), bounded AS (
        SELECT *, {_f("mpa")} AS f, t / sqrt(1 + t * t / 4) AS s,
            CASE WHEN t_equation IN ('vogel', 'van_t_hoff') THEN x ELSE t END AS v,
            CASE WHEN kelvin < t_min_k THEN u_cold * (x - {_x("t_min_k")})
                WHEN kelvin > t_max_k THEN u_hot * (x - {_x("t_max_k")}) ELSE 0 END AS far,
            CASE WHEN mpa > p_max_mpa THEN {_f("mpa")} - {_f("p_max_mpa")} ELSE 0 END AS higher
        FROM reduced
    ), fitted AS (
        SELECT *,
            c0 + c1 * x + c2 * (sqrt(1 + v * v) - 1) + {_BUMPS}
                + f * (c10 + s * (c11 + s * c12) + r * (c13 + s * c14)) AS z,
            pow(u_slope * (x - x_best), 2) + far * far + pow(u_pressure * f, 2)
                + pow(u_higher * higher, 2) AS growth
        FROM bounded
    )
    SELECT liquid, property, solute, {_value("z")} AS value,
        {_value("z - sqrt(u_lower * u_lower + growth)")} AS lower,
        {_value("z + sqrt(u_upper * u_upper + growth)")} AS upper, unit,
        CASE WHEN n_papers > 0 AND NOT is_overruled
                AND coalesce(kelvin BETWEEN t_min_k - {REACH_K} AND t_max_k + {REACH_K}, true)
                AND mpa <= greatest(coalesce(p_max_mpa, 0), 1)
                AND (mpa <= 1 OR coalesce(kelvin BETWEEN t_min_compressed_k - {REACH_K}
                    AND t_max_compressed_k + {REACH_K}, true))
                AND NOT coalesce({UNMEASURED}, false)
            THEN 'evaluated' ELSE 'estimated' END AS kind,
        (n_papers > 0 OR structure_note IS NULL) AND mpa <= p_domain_max_mpa
            AND coalesce(kelvin BETWEEN t_domain_min_k AND t_domain_max_k, true) AS in_domain,
        n_papers, conflict, source, liquid_id, solute_id
    FROM fitted
    """,
    "The answer of `combined` for every curve at this state, with its 95 % interval. Look at "
    "`in_domain`, and at the melting point: the values are for the liquid",
)

COMBINED_VALUE = Macro(
    "combined_value",
    f"liquid_name, property_name, {_STATE}, solute_name := NULL",
    f"""CASE WHEN {ASKED_AMISS}
    WHEN property_name IN {_DERIVED}
        THEN error(property_name || ' follows from other curves; ask `ildb predict` for it')
    WHEN solute(solute_name) IS NOT NULL OR solute_name IS NULL THEN (
    SELECT max(found.value) FROM combined_at(t_k, p_mpa := p_mpa) AS found
    WHERE found.liquid_id = liquid(liquid_name) AND found.property = property_name
        AND found.in_domain AND found.solute_id IS NOT DISTINCT FROM solute(solute_name)
    ) END""",
    "One answer of `combined` in SI; null where it has no curve, or outside its domain. An unknown "
    "liquid, property or solute is an error",
)

DECLARATIONS: tuple[Declaration, ...] = (COMBINED_CURVES, COMBINED_AT, COMBINED_VALUE)
