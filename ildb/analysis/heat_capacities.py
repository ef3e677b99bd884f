"""Heat capacity per mass and per volume, from the molar one that the models give."""

import numpy as np
import pandas as pd

from ildb.chemistry.properties import Property, property_key

SPECIFIC = Property("specific_heat_capacity", "J/(kg K)", "J/(g K)", 1e-3)
VOLUMETRIC = Property("volumetric_heat_capacity", "J/(m3 K)", "J/(cm3 K)", 1e-6)
PER_AMOUNT = {item.name: item for item in (SPECIFIC, VOLUMETRIC)}

_ENDS = ["value", "lower", "upper"]


def asked_for(labels: pd.Series) -> pd.Series:
    """The name in PER_AMOUNT that each label stands for; else null."""
    keys = {label: property_key(str(label)) for label in labels.dropna().unique()}
    return labels.map({label: key for label, key in keys.items() if key in PER_AMOUNT})


def per_mass(answers: pd.DataFrame, g_mol: pd.Series) -> pd.DataFrame:
    """`g_mol` is by `row`, like the densities below."""
    found = answers.assign(property=SPECIFIC.name, unit=SPECIFIC.unit)
    found[_ENDS] = answers[_ENDS].div(answers["row"].map(g_mol) / 1e3, axis=0)
    return found


def per_volume(specific: pd.DataFrame, densities: pd.DataFrame) -> pd.DataFrame:
    """The relative intervals add in quadrature."""
    density = densities.loc[specific["row"]].set_axis(specific.index)
    value = specific["value"] * density["value"]
    below, above = (
        np.hypot(*(np.log(part[end] / part["value"]) for part in (specific, density)))
        for end in _ENDS[1:]
    )
    is_lacking = specific["in_domain"] & ~density["in_domain"]
    return specific.assign(
        property=VOLUMETRIC.name,
        unit=VOLUMETRIC.unit,
        value=value,
        lower=value * np.exp(-below),
        upper=value * np.exp(above),
        kind=specific["kind"].mask(density["kind"] == "estimated", "estimated"),
        in_domain=specific["in_domain"] & density["in_domain"],
        note=specific["note"].mask(is_lacking, "density: " + density["note"].astype("str")),
    )
