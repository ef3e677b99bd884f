"""Every value of every system but the duplicates, as lines of text that the browser splits."""

from ildb.chemistry.mixture_properties import OF_AN_EQUILIBRIUM
from ildb.chemistry.properties import AMBIENT_RANGE_MPA
from ildb.explorer.mixtures.lists import QUANTITY
from ildb.explorer.writer import Row, Site

WITH_AN_EXCESS = (
    *("density", "viscosity", "speed_of_sound", "refractive_index", "surface_tension"),
    "heat_capacity",
)

_PHASES = ("liquid", "second_liquid", "gas")
_MEMBERS = "[component_1, component_2, component_3]"


def _fractions(phase: str) -> str:
    """Of a phase that was only assumed to be pure, none is given."""
    own = f"phase = '{phase}'"
    fractions = ", ',', ".join(
        f"max(mole_fraction::FLOAT) FILTER ({own} AND component_id = component_{n})"
        for n in (1, 2, 3)
    )
    return f"""if(bool_or({own} AND role = 'assumed')
        AND NOT bool_or({own} AND role IN ('set', 'measured')), ',,', concat({fractions}))"""


# A FLOAT is written with about seven figures, which is more than any paper gives.
_SERIES = f"""
WITH compositions AS (
    SELECT point_id, concat_ws(',', {", ".join(map(_fractions, _PHASES))}) AS fractions,
        min(reported_basis) FILTER (phase = 'liquid') AS basis,
        min(component_id) FILTER (phase = 'solid') AS solid
    FROM mixture_compositions JOIN mixture_points USING (point_id) JOIN systems USING (system_id)
    GROUP BY point_id
), unconverted AS (
    SELECT point_id, string_agg(concat_ws(' ', replace(reported_basis, '_', ' '), 'of',
            coalesce(abbreviation, name), 'in the', replace(phase, '_', ' ') || ':',
            reported_value, nullif(reported_unit, '1')),
        '; ' ORDER BY phase, component_id) AS stated
    FROM mixture_compositions JOIN components USING (component_id)
    WHERE mole_fraction IS NULL AND reported_value IS NOT NULL GROUP BY point_id
), remarks AS (
    SELECT measurement_id, string_agg(message, '; ' ORDER BY rule, message) AS reasons
    FROM mixture_findings WHERE severity <> 'info' GROUP BY measurement_id
), lines AS (
    SELECT m.system_id, {QUANTITY} AS quantity, property, kind, phase, paper_id AS paper,
        m.status, reasons, origin, basis, note, pressure_assumed AS "isPressureAssumed",
        list_position({_MEMBERS}, coalesce(m.component_id, '')) - 1 AS subject,
        list_position({_MEMBERS}, coalesce(solid, '')) - 1 AS solid,
        list_position({_MEMBERS}, coalesce(partial_pressure_of, '')) - 1 AS "partialOf",
        rtrim(concat(m.measurement_id, ',',
            if(property IN {OF_AN_EQUILIBRIUM}, nullif(p.measurement_id, m.measurement_id), NULL),
            ',', m.temperature_k::FLOAT, ',', m.pressure_mpa::FLOAT,
            ',', partial_pressure_mpa::FLOAT, ',', value::FLOAT, ',', uncertainty::FLOAT,
            ',', coalesce(fractions, ',,,,,,,,'), ',', replace(stated, chr(10), ' ')), ',') AS line
    FROM mixture_measurements m JOIN mixture_points p USING (point_id)
    JOIN systems s ON s.system_id = m.system_id LEFT JOIN compositions USING (point_id)
    LEFT JOIN unconverted USING (point_id)
    LEFT JOIN remarks ON remarks.measurement_id = m.measurement_id
    WHERE m.status <> 'duplicate'
)
SELECT * EXCLUDE (line), array_to_string(list_sort(list(line)), chr(10)) AS lines
FROM lines GROUP BY ALL ORDER BY ALL"""

# A paper's own pure liquids are in its series of the mixture, or else among the pure liquids.
_ENDS = f"""
WITH mixed AS (
    SELECT system_id, paper_id, property, temperature_k, pressure_mpa, value, status, x_il,
        liquid_id, other_id
    FROM binary_properties
    JOIN (SELECT dataset_id, paper_id FROM mixture_datasets) USING (dataset_id)
    WHERE property IN {WITH_AN_EXCESS}
), studies AS (
    SELECT DISTINCT system_id, paper_id, property, unnest([liquid_id, other_id]) AS liquid_id,
        unnest([0, 1]) AS place
    FROM mixed WHERE status <> 'duplicate'
), ends AS (
    SELECT system_id, paper_id, property, (1 - x_il)::INTEGER AS place, temperature_k, pressure_mpa,
        value, 1 AS precedence
    FROM mixed SEMI JOIN studies USING (system_id, paper_id, property)
    WHERE x_il IN (0, 1) AND status IN ('accepted', 'duplicate')
    UNION ALL
    SELECT system_id, paper_id, property, place, temperature_k, pressure_mpa, value, 2
    FROM measurements JOIN studies USING (liquid_id, paper_id, property)
    WHERE status = 'accepted' AND phase IN ('liquid', 'supercooled')
), chosen AS (
    SELECT system_id, paper_id, property, place, round(temperature_k, 2) AS t,
        if(pressure_mpa > {AMBIENT_RANGE_MPA[1]}, round(pressure_mpa, 2), 0) AS p,
        arg_min(value, (precedence, value)) AS value
    FROM ends GROUP BY ALL
)
SELECT system_id, paper_id AS paper, property, place,
    list_sort(list([t, p, value])) AS "values"
FROM chosen GROUP BY ALL ORDER BY ALL"""


def series_of_systems(site: Site) -> dict[str, list[Row]]:
    """What a run of values shares, and its `lines`, whose fields `seriesValues` names."""
    return _by_system(site, _SERIES)


def ends_of_systems(site: Site) -> dict[str, list[Row]]:
    """Each paper's own values of a binary's pure components, as [K, MPa or 0 if ambient, value]."""
    return _by_system(site, _ENDS)


def _by_system(site: Site, query: str) -> dict[str, list[Row]]:
    found: dict[str, list[Row]] = {}
    for row in site.rows(query):
        key = row.pop("system_id")
        found.setdefault(key, []).append({k: v for k, v in row.items() if v is not None})
    return found
