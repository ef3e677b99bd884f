"""Which values are fit to train and test models on, and why the others are not.

The queries read the temporary relations `chosen`, `chosen_mixtures` and `compared`.
"""

from ildb.home.database import Connection, has_table

REASON_CODES = {
    "duplicate": "A copy of another row",
    "suspect": "A rule doubts it; the column errors names the rules",
    "rejected": "Impossible, or rejected by the steward",
    "quoted": "Quoted from another paper",
    "other_phase": "Not of the liquid, or of its stable crystal's melting",
    "doubtful_state": "Another value that fixes its equilibrium is suspect or rejected",
    "derived": "Worked out from other values in its paper",
    "no_composition": "Its mole fractions cannot be derived",
    "pure_end": "A pure end of a series of mixtures",
}


def with_compared(connection: Connection) -> None:
    """Make the view `compared`: what each value of a mixture is when it meets the models."""
    rows = "SELECT DISTINCT measurement_id, property, value FROM mixture_predictions"
    if not has_table(connection, "mixture_predictions"):
        rows = "SELECT '', '', 0::DOUBLE WHERE false"
    names = "measurement_id, compared_property, compared_value"
    connection.execute(f"CREATE TEMP VIEW compared({names}) AS {rows}")


def _findings(table: str) -> str:
    is_error = "severity IN ('error', 'critical')"
    return f"""findings_of AS (
    SELECT measurement_id,
        string_agg(rule || ': ' || message, '; ' ORDER BY rule, message) FILTER ({is_error}) AS why,
        string_agg(DISTINCT rule, ' ' ORDER BY rule) FILTER ({is_error}) AS errors,
        string_agg(DISTINCT rule, ' ' ORDER BY rule) FILTER (severity = 'warning') AS warnings
    FROM {table} GROUP BY ALL)"""


def _reasons(*cases: tuple[str, str, str]) -> str:
    """The columns `reason_code` and `reason`, from each case's condition and its SQL for both."""
    cases = (
        ("m.status = 'duplicate'", "'duplicate'", "'duplicate of ' || duplicate_of"),
        ("m.status <> 'accepted'", "m.status", "concat_ws(': ', m.status, why)"),
        ("origin = 'quoted'", "'quoted'", "'quoted from another paper'"),
        *cases,
    )
    return ", ".join(
        f"CASE {' '.join(f'WHEN {case[0]} THEN {case[place]}' for case in cases)} END AS {name}"
        for place, name in ((2, "reason"), (1, "reason_code"))
    )


_OF_PURE = _reasons(
    (
        "phase NOT IN ('liquid', 'supercooled') AND (temperature_k IS NOT NULL OR phase = 'other')",
        "'other_phase'",
        "'not the liquid or its stable crystal: ' || coalesce(reported_phase, phase)",
    )
)
PURE = f"""
WITH {_findings("findings")}
SELECT measurement_id, m.liquid, m.smiles, cation.smiles AS cation_smiles,
    anion.smiles AS anion_smiles, property, solute, solute_smiles, temperature_k, pressure_mpa,
    value, uncertainty, unit, reference, doi, paper_id, liquid_id, cation_id, anion_id, {_OF_PURE},
    origin, year, method, purity_pct, water_ppm, warnings, errors
FROM chosen m JOIN liquids USING (liquid_id) LEFT JOIN findings_of USING (measurement_id)
    JOIN ions cation ON cation.ion_id = cation_id JOIN ions anion ON anion.ion_id = anion_id
ORDER BY property, liquid_id, dataset_id, pressure_mpa, temperature_k, measurement_id
"""

_FRACTIONS = ", ".join(
    f"max(mole_fraction) FILTER (component_id = component_{n} AND phase = '{phase}') AS {name}"
    for phase, pattern in (("liquid", "x_{}"), ("second_liquid", "x_{}_second"), ("gas", "y_{}"))
    for n in (1, 2, 3)
    if (name := pattern.format(n))
)
_OF_MIXTURES = _reasons(
    (
        "p.status IN ('suspect', 'rejected') AND p.kind <> 'single_phase'",
        "'doubtful_state'",
        "'its state is ' || p.status",
    ),
    ("origin = 'derived'", "'derived'", "'derived from other values in its paper'"),
    (
        "x_1 IS NULL OR x_2 IS NULL",
        "'no_composition'",
        "concat_ws(': ', 'no mole fractions', note)",
    ),
    (
        "p.kind = 'single_phase' AND m.component_id IS NULL AND greatest(x_1, x_2, x_3) = 1",
        "'pure_end'",
        "'a pure end of its series'",
    ),
)
MIXTURES = f"""
WITH {_findings("mixture_findings")}, fractions AS (
    SELECT point_id, {_FRACTIONS}
    FROM mixture_compositions JOIN mixture_points USING (point_id) JOIN systems USING (system_id)
    WHERE point_id IN (SELECT point_id FROM chosen_mixtures) GROUP BY point_id
)
SELECT m.measurement_id, label, c1.smiles AS smiles_1, c2.smiles AS smiles_2, c3.smiles AS smiles_3,
    p.kind, property, m.component_id, phase, m.temperature_k, m.pressure_mpa,
    fractions.* EXCLUDE (point_id), value, uncertainty, unit, reference, doi, paper_id, point_id,
    m.dataset_id, m.system_id, component_1, component_2, component_3,
    concat_ws(' ', component_2, component_3) AS other_ids,
    if(c2.kind = 'ionic_liquid', component_2, NULL) AS second_liquid_id, {_OF_MIXTURES},
    origin, year, method, warnings, errors, compared_property, compared_value
FROM chosen_mixtures m JOIN systems s USING (system_id) JOIN mixture_points p USING (point_id)
    JOIN fractions USING (point_id)
    LEFT JOIN compared ON compared.measurement_id = m.measurement_id
    LEFT JOIN findings_of ON findings_of.measurement_id = m.measurement_id
    JOIN components c1 ON c1.component_id = component_1
    JOIN components c2 ON c2.component_id = component_2
    LEFT JOIN components c3 ON c3.component_id = component_3
ORDER BY property, m.system_id, m.dataset_id, m.pressure_mpa, m.temperature_k, x_1, m.measurement_id
"""
