"""The mixture tables, in the shapes that people plot."""

from ildb.chemistry.mixture_properties import OF_AN_EQUILIBRIUM
from ildb.schemas.declare import Declaration, View

_NAMED = """
    JOIN systems s USING (system_id)
    JOIN components c1 ON c1.component_id = s.component_1
    JOIN components c2 ON c2.component_id = s.component_2
    LEFT JOIN components c3 ON c3.component_id = s.component_3"""
_POINTS = f"""mixture_points p {_NAMED}
    JOIN mixture_datasets d ON d.dataset_id = p.dataset_id"""
_HEAD = """p.measurement_id, d.doi, s.component_1 AS liquid_id,
    coalesce(c1.abbreviation, c1.name) AS liquid"""
_OTHERS = """s.component_2, coalesce(c2.abbreviation, c2.name) AS name_2,
    s.component_3, coalesce(c3.abbreviation, c3.name) AS name_3"""
_TAIL = "p.status, d.reference, d.source, p.point_id, p.dataset_id, p.system_id"
# Other points of these kinds only carry a property of a saturated phase.
_IS_MEASURED = f"d.property IN {OF_AN_EQUILIBRIUM}"
_COMMENTS = {
    "liquid_id": "The ionic liquid; of two, the first by id",
    "liquid": "Its abbreviation, or else its name",
    "name_2": "The second component's abbreviation or name",
    "name_3": "The third's, if any",
    "status": "The verdict; `mixture_findings` has the reasons",
    "pressure_mpa": "Total pressure, MPa, where it is known",
    "temperature_k": "Temperature, K",
}


def _phase(alias: str, phase: str, join: str = "LEFT JOIN") -> str:
    """The fractions of one phase, a column for each component."""
    fractions = ", ".join(
        f"max({basis}_fraction) FILTER (component_id = component_{n}) AS {letter}_{n}"
        for basis, letter in (("mole", "x"), ("mass", "w"))
        for n in (1, 2, 3)
    )
    return f"""{join} (
        SELECT point_id, {fractions}, bool_or(role IN ('set', 'measured')) AS is_reported
        FROM mixture_compositions JOIN mixture_points USING (point_id)
        JOIN systems USING (system_id)
        WHERE phase = '{phase}' AND kind <> 'single_phase' GROUP BY point_id
    ) {alias} ON {alias}.point_id = p.point_id"""


def _columns(alias: str, letter: str, name: str, where: str) -> tuple[str, dict[str, str]]:
    basis = "Mole" if letter == "x" else "Mass"
    return (
        ", ".join(f"{alias}.{letter}_{n} AS {name.format(n)}" for n in (1, 2, 3)),
        {name.format(n): f"{basis} fraction of component {n} in {where}" for n in (1, 2, 3)},
    )


_X, _W = (_columns("l", letter, letter + "_{}", "the liquid") for letter in "xw")
_Y = _columns("g", "x", "y_{}", "the vapour")
_X2, _W2 = (_columns("o", k, k + "_{}_second", "the liquid with less ionic liquid") for k in "xw")

BINARY_PROPERTIES = View(
    "binary_properties",
    "A property of a binary mixture, with the ionic liquid's share",
    f"""
    SELECT m.measurement_id, m.doi, s.component_1 AS liquid_id,
        coalesce(c1.abbreviation, c1.name) AS liquid, s.component_2 AS other_id,
        coalesce(c2.abbreviation, c2.name) AS other, m.temperature_k, m.pressure_mpa,
        x.mole_fraction AS x_il, x.mass_fraction AS w_il, m.property, m.value, m.uncertainty,
        m.unit, m.component_id, m.phase, m.status, m.origin, m.reference, m.source, m.point_id,
        m.dataset_id, m.system_id
    FROM mixture_measurements m {_NAMED}
    LEFT JOIN mixture_compositions x
        ON x.point_id = m.point_id AND x.phase = m.phase AND x.component_id = s.component_1
    WHERE s.n_components = 2 AND m.property NOT IN {OF_AN_EQUILIBRIUM}
    """,
    _COMMENTS
    | {
        "other_id": "The other component, in `components`",
        "other": "Its abbreviation or name",
        "x_il": "Mole fraction of the ionic liquid",
        "w_il": "Mass fraction of the ionic liquid",
        "component_id": "Whose activity or Henry constant it is, if any's",
        "phase": "The phase that it is a property of",
    },
)

GAS_SOLUBILITY = View(
    "gas_solubility",
    "A gas in an ionic liquid, whether a pressure, a fraction or a molality was reported",
    f"""
    SELECT {_HEAD}, s.component_2 AS gas_id, c2.name AS gas, p.temperature_k, p.pressure_mpa,
        p.fugacity_mpa, x.mole_fraction AS x_gas,
        1000 * x.mole_fraction / nullif(1 - x.mole_fraction, 0) / c1.molar_mass AS molality, {_TAIL}
    FROM {_POINTS}
    JOIN mixture_compositions x
        ON x.point_id = p.point_id AND x.phase = 'liquid' AND x.component_id = s.component_2
    WHERE p.kind = 'gas_solubility' AND s.n_components = 2 AND {_IS_MEASURED}
        AND x.mole_fraction IS NOT NULL
    """,
    _COMMENTS
    | {
        "gas_id": "The gas, in `components`",
        "gas": "Its name",
        "x_gas": "Mole fraction of the gas in the liquid",
        "molality": "Moles of gas per kg of ionic liquid",
    },
)

VLE = View(
    "vle",
    "A liquid and its vapour: binaries with a solvent, and ternaries with a solvent or a gas",
    f"""
    SELECT {_HEAD}, {_OTHERS}, p.kind, p.temperature_k, p.pressure_mpa, p.partial_pressure_mpa,
        p.partial_pressure_of, {_X[0]}, {_Y[0]}, {_TAIL}
    FROM {_POINTS} {_phase("l", "liquid")} {_phase("g", "gas")}
    WHERE if(p.kind = 'gas_solubility', s.n_components = 3,
            p.kind = 'vle' OR g.point_id IS NOT NULL)
        AND {_IS_MEASURED}
    """,
    _COMMENTS
    | _X[1]
    | _Y[1]
    | {"kind": "`vle` or `gas_solubility`; with a third phase, `lle` or `sle`"},
)

TIE_LINES = View(
    "tie_lines",
    "Two liquids in equilibrium, both analysed",
    f"""
    SELECT {_HEAD}, {_OTHERS}, p.temperature_k, p.pressure_mpa,
        {_X[0]}, {_X2[0]}, {_W[0]}, {_W2[0]}, {_TAIL}
    FROM {_POINTS} {_phase("l", "liquid", "JOIN")} {_phase("o", "second_liquid", "JOIN")}
    WHERE l.is_reported AND o.is_reported AND {_IS_MEASURED}
    """,
    _COMMENTS | _X[1] | _X2[1] | _W[1] | _W2[1],
)

SOLUBILITY_CURVES = View(
    "solubility_curves",
    "A liquid that is saturated with a solid, or with a second liquid that was not analysed",
    f"""
    SELECT {_HEAD}, {_OTHERS}, p.kind, solid.component_id AS solid_id, p.temperature_k,
        p.pressure_mpa, {_X[0]}, {_W[0]}, {_TAIL}
    FROM {_POINTS} {_phase("l", "liquid", "JOIN")} {_phase("o", "second_liquid")}
    LEFT JOIN mixture_compositions solid ON solid.point_id = p.point_id AND solid.phase = 'solid'
    WHERE p.kind IN ('lle', 'sle') AND l.is_reported AND NOT coalesce(o.is_reported, false)
        AND {_IS_MEASURED}
    """,
    _COMMENTS
    | _X[1]
    | _W[1]
    | {"kind": "`lle` or `sle`", "solid_id": "The component that crystallises, where it is one"},
)

DECLARATIONS: tuple[Declaration, ...] = (
    BINARY_PROPERTIES,
    GAS_SOLUBILITY,
    VLE,
    TIE_LINES,
    SOLUBILITY_CURVES,
)
