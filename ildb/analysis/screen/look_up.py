"""A screen's values, which are the first rows of `predict`."""

import pandas as pd

from ildb.analysis.predict import predict
from ildb.analysis.screen.cells import Ask
from ildb.home.folder import Home
from ildb.home.lookup import find_component


def from_predict(home: Home, rows: pd.DataFrame, ask: Ask) -> pd.DataFrame:
    requests = rows[["liquid_id", "smiles"]].assign(
        liquid=rows["smiles"],
        property=ask.property,
        temperature_k=ask.state.temperature_k if ask.state else None,
        pressure_mpa=ask.state.pressure_mpa if ask.state else None,
        solute=ask.solutes[0] if ask.solutes and not ask.loading else None,
    )
    requests["with"] = _mixtures(home, rows, ask)
    # A second salt is among the candidates too, and is no mixture with itself.
    second = [find_component(home, text.rpartition("=")[0]).component_id for text in ask.portions]
    others = requests[~requests["liquid_id"].isin(second)]
    found = predict(home, others, best_only=True, strict=True).set_axis(others.index)
    return found.reindex(rows.index).assign(in_domain=lambda frame: frame["in_domain"].eq(True))


def _mixtures(home: Home, rows: pd.DataFrame, ask: Ask) -> list[str] | str | None:
    if ask.loading is None:
        return "; ".join(ask.portions) or None
    first, second = ask.solutes
    masses = [find_component(home, name).molar_mass for name in ask.solutes]
    salt = ask.loading.mole_fraction(rows["molar_mass"], *masses)
    share = ask.loading.first
    return [f"{first}={share * x:.6g}; {second}={(1 - share) * x:.6g}" for x in 1 - salt]
