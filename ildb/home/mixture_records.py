"""A release's measurements of mixtures, as the quantities that models are fitted to and give."""

from collections.abc import Mapping
from contextlib import suppress

import duckdb
import pandas as pd

from ildb.chemistry.components import Component
from ildb.chemistry.mixture_properties import OF_AN_EQUILIBRIUM
from ildb.chemistry.properties import AMBIENT_PRESSURE_MPA
from ildb.consensus.correlations import as_recommended
from ildb.home.database import Connection
from ildb.home.evidence import no_measurements, read_frame
from ildb.mixtures.modelling.comparisons import Records
from ildb.mixtures.modelling.forms import OF_A_PHASE
from ildb.mixtures.modelling.knowledge import Knowledge
from ildb.mixtures.modelling.stored import as_correlations
from ildb.parameters import Parameters
from ildb.prediction.base import Evidence
from ildb.prediction.combined.table import as_curves

_ONE_PHASE = (*OF_A_PHASE, "kinematic_viscosity", "excess_volume")
_FRACTIONS = ", ".join(
    f"max(mole_fraction) FILTER (phase = '{phase}' AND component_id = component_{n}) AS {letter}{n}"
    for letter, phase in (("l", "liquid"), ("s", "second_liquid"), ("y", "gas"))
    for n in (1, 2, 3)
)


def _fraction(n: int) -> str:
    """A tie line is calculated from its midpoint."""
    return f"""CASE WHEN compared = 'distribution_ratio' THEN (l{n} + s{n}) / 2
        WHEN kind = 'lle' AND phase = 'second_liquid' THEN s{n} ELSE l{n} END"""


_ROWS = f"""
WITH states AS (
    SELECT point_id, {_FRACTIONS},
        max(mass_fraction) FILTER (phase = 'liquid' AND component_id = component_1) AS w1,
        max(activity) FILTER (phase = 'liquid' AND component_id = component_2) AS activity,
        bool_or(phase = 'second_liquid' AND role IN ('set', 'measured')) AS is_tie_line
    FROM mixture_compositions JOIN mixture_points USING (point_id) JOIN systems USING (system_id)
    GROUP BY ALL
), joined AS (
    SELECT m.* EXCLUDE (pressure_mpa), p.kind, component_1, component_2, component_3,
        if(component_3 IS NULL, coalesce(partial_pressure_mpa, p.pressure_mpa), p.pressure_mpa)
            AS p,
        states.* EXCLUDE (point_id), m.property IN {OF_AN_EQUILIBRIUM} AS is_state
    FROM mixture_measurements m JOIN mixture_points p USING (point_id)
    JOIN systems s ON s.system_id = m.system_id LEFT JOIN states USING (point_id)
), named AS (
    SELECT *, l2 * s3 >= l3 * s2 AS takes_second, CASE
        WHEN kind = 'single_phase' AND property IN {_ONE_PHASE} THEN property
        WHEN component_3 IS NOT NULL THEN CASE
            WHEN kind = 'vle' AND property IN ('bubble_pressure', 'bubble_temperature')
                THEN 'bubble_pressure'
            WHEN kind = 'vle' AND is_state AND y2 + y3 > 0 THEN 'relative_volatility'
            WHEN kind = 'lle' AND is_state AND is_tie_line THEN 'distribution_ratio' END
        WHEN property IN ('activity', 'activity_coefficient', 'osmotic_coefficient')
            AND activity IS NOT NULL THEN 'activity_coefficient'
        WHEN property = 'henry_constant' THEN property
        WHEN kind = 'gas_solubility' AND is_state THEN kind
        WHEN kind = 'vle' AND is_state THEN 'bubble_pressure'
        WHEN kind = 'lle' AND is_state THEN if(
            phase <> 'second_liquid' AND (w1 > 0.5 OR is_tie_line), 'solubility', 'salt_solubility')
        END AS compared
    FROM joined
), valued AS (
    SELECT *, {", ".join(f"{_fraction(n)} AS x_{n}" for n in (1, 2, 3))}, CASE compared
        WHEN 'activity_coefficient' THEN activity / nullif(l2, 0)
        WHEN 'gas_solubility' THEN l2
        WHEN 'bubble_pressure' THEN 1e6 * p
        WHEN 'solubility' THEN x_2
        WHEN 'salt_solubility' THEN x_1
        WHEN 'relative_volatility' THEN y2 * l3 / nullif(y3 * l2, 0)
        WHEN 'distribution_ratio' THEN if(takes_second, l2 / nullif(s2, 0), l3 / nullif(s3, 0))
        ELSE value END AS observed
    FROM named
), explained AS (
    SELECT *, CASE
        WHEN compared IS NULL AND kind = 'sle' THEN 'equilibria with solids are not modelled'
        WHEN compared IS NULL AND is_state AND kind = 'lle'
            THEN 'of a ternary, only tie lines are compared, and not cloud points'
        WHEN compared IS NULL AND is_state AND kind = 'gas_solubility'
            THEN 'gases in ternaries are not modelled'
        WHEN compared IS NULL AND is_state THEN 'the composition of its vapour is not known'
        WHEN compared IS NULL THEN 'no model gives this property of such a mixture'
        WHEN observed IS NULL OR NOT isfinite(observed)
            OR (compared = 'gas_solubility' AND p IS NULL)
            OR (observed <= 0 AND compared NOT LIKE 'excess%')
            THEN 'its state is not fully known, or has none of a component'
        END AS why_not
    FROM valued
)
SELECT measurement_id, point_id, system_id, paper_id, doi, status,
    component_1, component_2, component_3, x_1, x_2, x_3, temperature_k,
    coalesce(p, {AMBIENT_PRESSURE_MPA}) AS pressure_mpa,
    if(compared = 'distribution_ratio' AND NOT takes_second, component_3, component_2) AS subject,
    if(why_not IS NULL, compared, NULL) AS property, observed AS value,
    -- A pure end that repeats the paper's pure value still shows how that paper's sample differs.
    status = 'accepted' OR (status = 'duplicate' AND duplicate_of IN (
        SELECT measurement_id FROM measurements WHERE status = 'accepted')) AS is_usable,
    CASE WHEN status = 'duplicate' THEN 'duplicate; the kept copy is compared'
        WHEN why_not IS NOT NULL THEN why_not
        WHEN component_3 IS NOT NULL AND is_state AND row_number() OVER (
            PARTITION BY point_id, compared ORDER BY status = 'duplicate', measurement_id) > 1
            THEN 'its state is compared under another of its values' END AS reason
FROM explained ORDER BY measurement_id"""
_LIMITS = f"""
SELECT measurement_id, measurement_id AS point_id, paper_id, doi, liquid_id AS component_1,
    solute_id AS component_2, 1.0::DOUBLE AS x_1, 0.0::DOUBLE AS x_2, temperature_k,
    {AMBIENT_PRESSURE_MPA}::DOUBLE AS pressure_mpa, property, value, true AS is_usable
FROM measurements SEMI JOIN systems
    ON n_components = 2 AND component_1 = liquid_id AND component_2 = solute_id
WHERE property = 'activity_coefficient' AND status = 'accepted' ORDER BY measurement_id"""
_PURE_RECORDS = f"""
SELECT liquid_id, property, paper_id, temperature_k, pressure_mpa, calculated, upper
FROM measurements m LEFT JOIN (
    FROM predictions WHERE model = 'consensus' AND in_domain) USING (measurement_id)
WHERE status = 'accepted' AND property IN {OF_A_PHASE} AND phase IN ('liquid', 'supercooled')
    AND liquid_id IN (SELECT component_id FROM components)
    AND paper_id IN (SELECT paper_id FROM mixture_measurements)
ORDER BY measurement_id"""
_CURVES = """
FROM recommended WHERE liquid_id IN (SELECT component_id FROM components)
ORDER BY liquid_id, property, phase, solute_id"""


_COMBINED = """
FROM combined_curves WHERE n_papers > 0 AND liquid_id IN (SELECT component_id FROM components)
ORDER BY liquid_id, property, solute_id"""
_QUERIES = {
    "limiting_records": _LIMITS,
    "pure_records": _PURE_RECORDS,
    "recommended": _CURVES,
    "components": "FROM components ORDER BY component_id",
}


def record_rows(connection: Connection) -> pd.DataFrame:
    """`mixture_records`, from the tables of mixtures and the statuses in `measurements`."""
    return read_frame(connection, _ROWS)


def known_tables(connection: Connection) -> dict[str, pd.DataFrame]:
    """The rest of what models are given, from `measurements`, `predictions` and the pure curves."""
    tables = {name: read_frame(connection, query) for name, query in _QUERIES.items()}
    with suppress(duckdb.CatalogException):  # an older release lacks it
        tables["combined_curves"] = read_frame(connection, _COMBINED)
    return tables


def as_records(tables: Mapping[str, pd.DataFrame], parameters: Parameters) -> Records:
    listed = tables["components"][list(Component._fields)].to_numpy(object, na_value=None)
    components = {row[0]: Component(*row) for row in listed}
    curves = as_curves(tables.get("combined_curves"))
    pure = Evidence(
        no_measurements(), as_recommended(tables["recommended"]), parameters, curves=curves
    )
    known = Knowledge(components, pure, as_correlations(), pure_records=tables["pure_records"])
    return Records(tables["mixture_records"], tables["limiting_records"], known)


def load_records(connection: Connection, parameters: Parameters) -> Records:
    tables = known_tables(connection) | {"mixture_records": record_rows(connection)}
    return as_records(tables, parameters)
