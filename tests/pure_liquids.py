"""States and made-up evidence for the tests of the published methods for pure liquids."""

import pandas as pd

from ildb.chemistry.liquids import liquid_from_structure
from ildb.consensus.correlations import as_recommended
from ildb.parameters import Parameters
from ildb.prediction.base import STATE_COLUMNS, Evidence
from ildb.prediction.compression import family as compression
from ildb.prediction.heat_capacity import family as heat_capacity
from ildb.prediction.reproductions.liquids import smiles_of
from ildb.prediction.volume_based import family as volume_based
from ildb.schemas.tables.core import MEASUREMENTS

_FAMILIES = (heat_capacity.FAMILY, compression.FAMILY, volume_based.FAMILY)
_MODELS = {model.name: model for family in _FAMILIES for model in family.models}
_TYPES = {
    column.name: {"VARCHAR": "str", "BOOLEAN": "bool"}.get(column.type, "float64")
    for column in MEASUREMENTS.columns
}


def structure(liquid):
    """From a label in the papers' notation, or from SMILES."""
    return liquid_from_structure(liquid if "." in liquid else smiles_of(liquid))


def records(liquid, name, points, author="ames", **columns):
    """One author's measurements, from (temperature, pressure, value)."""
    found = structure(liquid)
    defaults = {
        "liquid_id": found.liquid_id,
        "smiles": found.smiles,
        "property": name,
        "phase": "liquid",
        "origin": "measured",
        "status": "accepted",
        "paper_id": author,
        "authors": author,
        "dataset_id": f"{author} {liquid} {name}",
    }
    rows = pd.DataFrame(points, columns=["temperature_k", "pressure_mpa", "value"])
    rows = rows.assign(**defaults | columns)
    rows["measurement_id"] = [f"{rows.paper_id[0]} {liquid} {name} {point}" for point in points]
    return rows.reindex(columns=MEASUREMENTS.names).astype(_TYPES)


def state(liquid, name, kelvin=298.15, mpa=0.101325, **columns):
    anonymous = {"paper_id": None, "authors": None}
    return records(liquid, name, [(kelvin, mpa, 1.0)], **anonymous | columns)[STATE_COLUMNS]


def correlation(liquid, name, value, slope=0.0, t_min_k=290.0, t_max_k=360.0, **columns):
    """A row of `recommended`: a straight line through a value at 298.15 K."""
    found = structure(liquid)
    return {
        "liquid_id": found.liquid_id,
        "liquid": liquid,
        "smiles": found.smiles,
        "property": name,
        "phase": "liquid",
        "equation": "polynomial",
        "scale": "linear",
        **{"a0": value, "a1": 100 * slope, "a2": 0.0, "a3": 0.0},
        **{"t_min_k": t_min_k, "t_max_k": t_max_k, "p_min_mpa": 0.1, "p_max_mpa": 0.101325},
        **{"n_papers": 1, "n_laboratories": 1, "n_points": 5, "disputed": False},
        "authors": "ames",
        **columns,
    }


def evidence(*frames, recommended=(), comparing=False, folder=None):
    none = pd.DataFrame(columns=MEASUREMENTS.names).astype(_TYPES)
    rows = pd.concat([none, *frames], ignore_index=True)
    return Evidence(rows, as_recommended(list(recommended)), Parameters(folder), comparing)


def ask(model, states, known=None):
    """A model's answers to one state, by variant."""
    return _MODELS[model].calculate(states, known or evidence()).set_index("variant")
