"""What follows from measured heat-capacity curves."""

from ildb.chemistry.properties import PHASES
from ildb.schemas.declare import Column, Declaration, Table
from ildb.schemas.tables.solvation import like_measurements

(_LIQUID,) = like_measurements("liquid")
_PHASE = Column(
    "phase", "VARCHAR", "As reported; null for a liquid below a peak or step", allowed=PHASES
)
_CURVE = (
    Column(
        "status",
        "VARCHAR",
        "`suspect` if over a tenth of the points in the curve's polynomials are, or if one above "
        "50 K misses its points by over 3 % RMS",
        True,
        ("accepted", "suspect"),
    ),
    Column(
        "curve_id",
        "VARCHAR",
        "Id of the curve: one paper, liquid, method and sequence of phases",
        True,
    ),
    *like_measurements("reference", "doi", "paper_id", "liquid_id"),
)

POLYNOMIALS = Table(
    "heat_capacity_polynomials",
    "Cp = c0 + c1 x + ... + c6 x^6 over part of a curve, with x = (2 T - Tmax - Tmin) / "
    "(Tmax - Tmin). Never extrapolate it",
    (
        _LIQUID,
        _PHASE,
        Column("t_min_k", "DOUBLE", "Tmin, K", True),
        Column("t_max_k", "DOUBLE", "Tmax, K", True),
        Column("degree", "INTEGER", "Highest power of x; higher coefficients are zero", True),
        *(Column(f"c{n}", "DOUBLE", f"Coefficient of x^{n}, J/(mol K)", True) for n in range(7)),
        Column("n_points", "INTEGER", "Distinct temperatures fitted", True),
        Column("rms_pct", "DOUBLE", "Root-mean-square deviation from them, %", True),
        Column("max_pct", "DOUBLE", "Largest deviation from them, %", True),
        *_CURVE,
    ),
    key=("curve_id", "t_min_k"),
    order=("liquid_id", "curve_id", "t_min_k"),
)

TRANSITIONS = Table(
    "thermal_transitions",
    "A stretch of a heat-capacity curve that no polynomial covers",
    (
        _LIQUID,
        Column(
            "kind",
            "VARCHAR",
            "A `peak`; a `step`, as at a glass transition; `fusion` with the paper's own melting "
            "point and enthalpy; or a `gap` of unknown heat",
            True,
            ("peak", "step", "fusion", "gap"),
        ),
        Column("temperature_k", "DOUBLE", "Summit of a peak or steepest point of a step, K"),
        Column("enthalpy_j_mol", "DOUBLE", "Heat above a straight baseline, J/mol"),
        Column("entropy_j_mol_k", "DOUBLE", "That heat over the temperature, J/(mol K)"),
        Column("heat_capacity_step", "DOUBLE", "Cp at the end less Cp at the start, J/(mol K)"),
        Column("t_start_k", "DOUBLE", "Where the curve leaves the phase below, K", True),
        Column("t_end_k", "DOUBLE", "Where it joins the phase above, K", True),
        Column("total_enthalpy_j_mol", "DOUBLE", "H(end) - H(start), J/mol"),
        Column("total_entropy_j_mol_k", "DOUBLE", "S(end) - S(start), J/(mol K)"),
        Column("note", "VARCHAR", "Why a number is missing, or what it rests on"),
        *_CURVE,
    ),
    key=("curve_id", "t_start_k"),
    order=("liquid_id", "curve_id", "t_start_k"),
)

FUNCTIONS = Table(
    "thermodynamic_functions",
    "Heat capacity, enthalpy and entropy along a curve, every 5 K and at 298.15 K",
    (
        _LIQUID,
        _PHASE,
        Column("temperature_k", "DOUBLE", "Temperature, K", True),
        Column(
            "heat_capacity",
            "DOUBLE",
            "From the polynomial, or a transition's points, J/(mol K)",
            True,
        ),
        Column("enthalpy_j_mol", "DOUBLE", "H(T) - H(reference_k), J/mol"),
        Column("entropy_j_mol_k", "DOUBLE", "S(T) - S(reference_k), J/(mol K)"),
        Column("reference_k", "DOUBLE", "Temperature at which H and S are zero: 298.15 K", True),
        Column("note", "VARCHAR", "Why H and S are missing, or what they rest on"),
        *_CURVE,
    ),
    key=("curve_id", "temperature_k"),
    order=("liquid_id", "curve_id", "temperature_k"),
)

DECLARATIONS: tuple[Declaration, ...] = (POLYNOMIALS, TRANSITIONS, FUNCTIONS)
