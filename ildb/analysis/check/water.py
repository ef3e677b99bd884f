"""How much water in a sample would explain its offset."""

import numpy as np
import pandas as pd

from ildb.analysis.predict_mixtures import expected_values
from ildb.chemistry.components import WATER, of_liquid
from ildb.chemistry.liquids import liquid_from_structure
from ildb.chemistry.properties import AMBIENT_PRESSURE_MPA
from ildb.chemistry.solutes import Solute
from ildb.home.folder import Home
from ildb.mixtures.modelling.molecules import as_component

MOST_SERIES = 30
_AFFECTED = (
    *("density", "viscosity", "kinematic_viscosity", "electrical_conductivity"),
    *("speed_of_sound", "refractive_index", "surface_tension"),
)
_MASS_FRACTIONS = np.array([0, 0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.75, 1, 1.5, 2, 3, 4, 5]) / 100


def with_water(home: Home, series: pd.DataFrame, points: pd.DataFrame) -> pd.DataFrame:
    """`water_wt_pct`, and `water` in words, for pure liquids that are off the consensus."""
    is_off = series["verdict"].isin(["offset", "slope"]) & (series["against"] == "consensus")
    is_off &= series["property"].isin(_AFFECTED) & series["system_id"].isna()
    off = series[is_off & series["phase"].isin(["liquid", "supercooled"])].head(MOST_SERIES)
    found = pd.DataFrame(
        [_explained(*pair) for pair in _effects(home, off, points)],
        off.index,
        ["water_wt_pct", "water"],
    )
    return series.join(found.astype({"water_wt_pct": "float64", "water": "str"}))


def _effects(
    home: Home, off: pd.DataFrame, points: pd.DataFrame
) -> list[tuple[float, pd.DataFrame]]:
    """Each series' offset in ln, and its liquid with more and more water, at its middle."""
    if off.empty:
        return []
    water = as_component(Solute(WATER, "O"))
    components, states = {WATER: water}, []
    for number, name in off["property"].items():
        own = points[points["series"] == number]
        liquid = of_liquid(liquid_from_structure(own["smiles"].iloc[0]))
        components[liquid.component_id] = liquid
        moles = _MASS_FRACTIONS / water.molar_mass
        x = moles / (moles + (1 - _MASS_FRACTIONS) / liquid.molar_mass)
        state = {
            "temperature_k": own["temperature_k"].median(),
            "pressure_mpa": AMBIENT_PRESSURE_MPA,
        }
        pair = {"component_1": liquid.component_id, "component_2": WATER, "x_1": 1 - x, "x_2": x}
        states.append(pd.DataFrame({"series": number, "property": name, **state, **pair}))
    asked = pd.concat(states, ignore_index=True)
    found = expected_values(home, asked, components).groupby(asked["series"])
    return [(float(np.log1p(x / 100)), found.get_group(n)) for n, x in off["offset_pct"].items()]


def _explained(offset: float, wet: pd.DataFrame) -> tuple[float, str | None]:
    values = wet["calculated"].to_numpy()
    # The share of the offset that each amount of water would cause.
    with np.errstate(all="ignore"):
        shares = np.log(values / values[0]) / offset
    if not np.isfinite(shares).all():
        return np.nan, None
    is_measured = (wet["kind"] == "evaluated").any()
    by = "by its measured mixtures" if is_measured else "by an estimate from structure"
    if shares.max() < 1:
        if shares.max() < 0.05 and shares[-1] < 0:
            return np.nan, f"not the cause, as more of it would move the values the other way, {by}"
        most = 100 * _MASS_FRACTIONS[-1]
        return np.nan, f"unlikely, as even {most:g} wt% more would not explain the offset, {by}"
    last = int(np.argmax(shares >= 1))
    amount = 100 * float(
        np.interp(1, shares[last - 1 : last + 1], _MASS_FRACTIONS[last - 1 : last + 1])
    )
    about = float(f"{amount:.2g}")
    text = f"about {about:g} wt% more than in the papers' samples would explain the offset, {by}"
    if not wet["in_domain"].iloc[last] and "two liquids" in wet["note"].iloc[last]:
        text += "; but the liquid probably cannot dissolve that much"
    return amount, text
