"""The training set of mixtures: each value with the whole of its state, and fixed folds."""

from ildb.parameters.folds import N_FOLDS

_FRACTIONS = ", ".join(
    f"max(mole_fraction) FILTER (component_id = component_{n} AND phase = '{phase}') AS {name}"
    for phase, pattern in (("liquid", "x_{}"), ("second_liquid", "x_{}_second"), ("gas", "y_{}"))
    for n in (1, 2, 3)
    if (name := pattern.format(n))
)
ROWS = f"""
WITH reasons AS (
    SELECT measurement_id, string_agg(rule || ': ' || message, '; ' ORDER BY rule, message) AS why
    FROM mixture_findings WHERE severity IN ('error', 'critical') GROUP BY ALL
), fractions AS (
    SELECT point_id, {_FRACTIONS}
    FROM mixture_compositions JOIN mixture_points USING (point_id) JOIN systems USING (system_id)
    WHERE point_id IN (SELECT point_id FROM chosen_mixtures) GROUP BY point_id
)
SELECT m.measurement_id, label, c1.smiles AS smiles_1, c2.smiles AS smiles_2, c3.smiles AS smiles_3,
    p.kind, property, m.component_id, phase, m.temperature_k, m.pressure_mpa,
    fractions.* EXCLUDE (point_id), value, uncertainty, unit, reference, doi, paper_id, point_id,
    m.dataset_id, m.system_id, component_1, component_2, component_3,
    concat_ws(' ', component_2, component_3) AS other_ids,
    if(c2.kind = 'ionic_liquid', component_2, NULL) AS second_liquid_id,
    CASE
        WHEN m.status = 'duplicate' THEN 'duplicate of ' || duplicate_of
        WHEN m.status <> 'accepted' THEN concat_ws(': ', m.status, why)
        WHEN p.status IN ('suspect', 'rejected') AND p.kind <> 'single_phase'
            THEN 'its state is ' || p.status
        WHEN origin = 'quoted' THEN 'quoted from another paper'
        WHEN origin = 'derived' THEN 'derived from other values in its paper'
        WHEN x_1 IS NULL OR x_2 IS NULL THEN concat_ws(': ', 'no mole fractions', note)
        WHEN p.kind = 'single_phase' AND m.component_id IS NULL AND greatest(x_1, x_2, x_3) = 1
            THEN 'a pure end of its series'
    END AS reason, origin
FROM chosen_mixtures m JOIN systems s USING (system_id) JOIN mixture_points p USING (point_id)
    JOIN fractions USING (point_id) LEFT JOIN reasons ON reasons.measurement_id = m.measurement_id
    JOIN components c1 ON c1.component_id = component_1
    JOIN components c2 ON c2.component_id = component_2
    LEFT JOIN components c3 ON c3.component_id = component_3
ORDER BY property, m.system_id, m.dataset_id, m.pressure_mpa, m.temperature_k, x_1, m.measurement_id
"""
FOLDS = {
    "fold_liquid": "component_1",
    "fold_second_liquid": "second_liquid_id",
    "fold_other": "other_ids",
    "fold_paper": "paper_id",
}
COMMENTS = {
    **{f"smiles_{n}": f"Structure of component {n}" for n in (1, 2, 3)},
    **{f"x_{n}": f"Mole fraction of component {n} in the liquid" for n in (1, 2, 3)},
    **{f"x_{n}_second": "Likewise in the liquid with less ionic liquid" for n in (1, 2, 3)},
    **{f"y_{n}": "Likewise in the gas" for n in (1, 2, 3)},
    "other_ids": "The ids of the components after the first",
    "second_liquid_id": f"A second ionic liquid's id. To hold one of the {N_FOLDS} folds of "
    "liquids out, drop the rows that have it as either `fold_liquid` or `fold_second_liquid`",
}
