"""What `predict` gives at a few round states, for every liquid measured with a gas or solvent."""

import numpy as np
import pandas as pd

from ildb.analysis.answers import answer_states
from ildb.analysis.predict_mixtures import answer
from ildb.chemistry.components import Component
from ildb.chemistry.mixture_properties import OF_A_SOLUTE
from ildb.chemistry.properties import AMBIENT_PRESSURE_MPA
from ildb.explorer.columns import coded
from ildb.explorer.display import rounded
from ildb.explorer.mixtures.components import has_mixtures
from ildb.explorer.writer import Row, Site
from ildb.home.evidence import read_frame
from ildb.mixtures.modelling.knowledge import Knowledge
from ildb.mixtures.modelling.molecules import critical_constants
from ildb.mixtures.modelling.stored import as_correlations
from ildb.prediction.base import STATE_COLUMNS
from ildb.prediction.combined import COMBINED

_TEMPERATURES_K = [298.15, 313.15, 333.15, 353.15]
_GAS_PRESSURES_MPA = [0.1, 1.0, 5.0]
# A gas's correlation has no lowest pressure, but this far below its data it is extrapolated.
_MOST_DILUTION = 0.1
# `predict` calls a pure liquid's value evaluated further from its data than a mixture's.
_SLACK_K = 5.0

_RANGE = "n_papers, t_min_k, t_max_k"
_TEMPERATURES = f"(SELECT unnest({_TEMPERATURES_K}::DOUBLE[]) AS temperature_k)"
_OF_PAIRS = f"""
WITH figures AS (
    SELECT component_1, component_2, {_RANGE},
        if(property = 'gas_solubility', 1 - x_max, NULL) AS least_fraction,
        form = 'bound_gas' AS binds, unnest(CASE
            WHEN property = 'gas_solubility'
                THEN ['gas_solubility', 'henry_constant', 'absorption_enthalpy']
            WHEN gap = 'measured' THEN ['solubility', 'salt_solubility']
            WHEN form = 'excess_enthalpy' THEN ['excess_enthalpy'] END) AS property
    FROM mixture_recommended WHERE form NOT LIKE '%of_salts'
)
SELECT *, unnest(if(property = 'gas_solubility', {_GAS_PRESSURES_MPA}::DOUBLE[],
    [{AMBIENT_PRESSURE_MPA}::DOUBLE])) AS pressure_mpa
FROM figures, {_TEMPERATURES} ORDER BY ALL"""

_AT_INFINITE_DILUTION = f"""
WITH pairs AS (
    SELECT liquid_id, solute_id, property FROM measurements
    UNION SELECT liquid_id, solute_id, property FROM recommended
)
SELECT liquid_id, liquids.smiles, solute_id, solutes.smiles AS solute_smiles, property,
    'liquid' AS phase, temperature_k, {AMBIENT_PRESSURE_MPA}::DOUBLE AS pressure_mpa,
    coalesce(n_papers, 0) AS n_papers, t_min_k, t_max_k
FROM pairs JOIN liquids USING (liquid_id) JOIN solutes USING (solute_id) LEFT JOIN (
    SELECT liquid_id, solute_id, property, {_RANGE} FROM recommended WHERE phase = 'liquid'
) USING (liquid_id, solute_id, property), {_TEMPERATURES}
WHERE property = 'activity_coefficient' ORDER BY ALL"""

_NUMBERS = ("value", "lower", "upper")
_REPEATED = (
    *("liquid", "property", "temperature_k", "pressure_mpa", "standing", "binds"),
    *("n_papers", "t_min_k", "t_max_k", "note"),
)
_OF_SOME = ("component_2", "in_domain", "least_fraction")


def rankings(site: Site, components: dict[str, Row]) -> dict[str, Row]:
    """Columns for `rowAt`, by the other component."""
    rows = pd.concat([_of_pairs(site, components), _at_infinite_dilution(site)], ignore_index=True)
    if rows.empty:
        return {}
    rows = _with_standing(rows.reindex(columns=[*_NUMBERS, *_REPEATED, *_OF_SOME]))
    rows[["t_min_k", "t_max_k"]] = rows[["t_min_k", "t_max_k"]].astype(float).round(2).fillna(0)
    numbers = {name: np.array(rounded(rows[name])) for name in _NUMBERS}
    repeated = {name: rows[name].to_numpy(object) for name in _REPEATED}
    return {
        str(key): {name: column[places].tolist() for name, column in numbers.items()}
        | {name: coded(column[places].tolist()) for name, column in repeated.items()}
        for key, places in rows.groupby("component_2").indices.items()
    }


def _with_standing(rows: pd.DataFrame) -> pd.DataFrame:
    """It is `measured`, `extrapolated`, `outside` the domain, or `none` if there is no value."""
    note = rows["note"].astype("str").fillna("")
    asked = rows["value"].where(rows["property"] == "gas_solubility", 0)
    remark = rows["least_fraction"].map("measured only from a mole fraction of {:.2g}".format)
    remark = remark.astype("str").where(rows["least_fraction"] - asked > _MOST_DILUTION, "")
    is_near = rows["temperature_k"].between(rows["t_min_k"] - _SLACK_K, rows["t_max_k"] + _SLACK_K)
    standing = np.select(
        [
            rows["value"].isna(),
            ~rows["in_domain"].eq(True),
            (remark != "") | ~is_near | ~note.str.startswith("evaluated from"),
        ],
        ["none", "outside", "extrapolated"],
        "measured",
    )
    # The row itself says which papers it rests on.
    note = note.str.replace(r"^(evaluated|extrapolated) from .*?(; |$)", "", regex=True)
    note = (remark.where(rows["value"].notna(), "") + "; " + note).str.strip("; ")
    return rows.assign(standing=standing, note=note, binds=rows["binds"].eq(True))


def _of_pairs(site: Site, components: dict[str, Row]) -> pd.DataFrame:
    """A solute has no amount, and an excess is that of equal amounts."""
    if not has_mixtures(site):
        return pd.DataFrame()
    rows = read_frame(site.connection, _OF_PAIRS)
    is_named = rows["component_1"].isin(components) & rows["component_2"].isin(components)
    rows = rows[is_named].reset_index(drop=True)
    if rows.empty:
        return pd.DataFrame()
    x_2 = np.where(rows["property"].isin(OF_A_SOLUTE), 0, 0.5)
    rows = rows.assign(x_1=1 - x_2, x_2=x_2, x_3=np.nan, component_3=None)
    rows = rows.assign(liquid=rows["component_1"], subject=rows["component_2"], paper_id="")
    members = {
        key: Component._make(components[key][name] for name in Component._fields)
        for key in {*rows["component_1"], *rows["component_2"]}
    }
    fits = as_correlations(read_frame(site.connection, "FROM mixture_recommended"))
    found = answer(rows, Knowledge(members, site.evidence, fits))
    return rows.join(found.rename(columns={"calculated": "value"}))


def _at_infinite_dilution(site: Site) -> pd.DataFrame:
    rows = read_frame(site.connection, _AT_INFINITE_DILUTION)
    if rows.empty:
        return pd.DataFrame()
    critical_k = {key: critical_constants(key)[0] for key in rows["solute_id"].unique()}
    rows = rows[~(rows["temperature_k"] > rows["solute_id"].map(critical_k).astype(float))]
    rows = rows.assign(liquid=rows["liquid_id"], component_2=rows["solute_id"])
    fitted = rows[rows["n_papers"] > 0].reindex(columns=STATE_COLUMNS)
    if len(fitted):
        found = answer_states(fitted, site.evidence, COMBINED.name, None, True)
        rows = rows.join(found.rename(columns={"calculated": "value"}))
    note = rows.reindex(columns=["note"])["note"].astype("str")
    return rows.assign(note=note.mask(rows["n_papers"] == 0, "none of its values is accepted"))
