"""The solvents and gases that go with a liquid, and their binary parameters."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd

from ildb.analysis import predict_mixtures
from ildb.analysis.predict import predict
from ildb.chemistry.components import Component, of_liquid
from ildb.chemistry.liquids import Liquid
from ildb.chemistry.properties import GAS_CONSTANT
from ildb.errors import InputError
from ildb.exports.simulators.refits import Curve, Refit, henry_equation
from ildb.home.folder import Home
from ildb.home.lookup import find_component
from ildb.mixtures.modelling.knowledge import Knowledge
from ildb.mixtures.modelling.parameters import nrtl_parameters
from ildb.text import inert

_CALORIE = 4.184
_CHECKED_MPA = (0.1, 1.0)
_GAPS = {
    "measured": "two liquids form",
    "predicted": "the equation has two liquids where nothing was measured",
    "false": "the equation has two liquids where one was measured",
}


class Pair(NamedTuple):
    """NRTL for the components at two places. The salt's place is 0."""

    first: int
    second: int
    constants: list[float]
    """a and b of tau from the first to the second, the same back, and alpha."""
    kind: str
    note: str


class Gas(NamedTuple):
    place: int
    refit: Refit
    kind: str
    note: str


@dataclass(frozen=True)
class Partners:
    names: Sequence[str] = ()
    components: Sequence[Component] = ()
    pairs: Sequence[Pair] = ()
    gases: Sequence[Gas] = ()
    fits: pd.DataFrame | None = None
    """The property, source, paper_ids and dois of the correlations behind them."""

    def table(self, salt: str) -> pd.DataFrame:
        """DWSIM and ChemSep write tau as an energy over RT, so NRTL is given that way too."""
        names = [salt, *map(inert, self.names)]
        rows: list[dict[str, object]] = []
        for first, second, (a, b, back_a, back_b, alpha), kind, _ in self.pairs:
            for i, j, own_a, own_b in ((first, second, a, b), (second, first, back_a, back_b)):
                row = {"i": names[i], "j": names[j], "equation": "nrtl", "kind": kind}
                energies = {"A_cal_mol": own_b, "B_cal_mol_k": own_a}
                energies = {key: x * GAS_CONSTANT / _CALORIE for key, x in energies.items()}
                rows.append({**row, "a": own_a, "b_k": own_b, "alpha": alpha, **energies})
        for place, refit, kind, _ in self.gases:
            row = {"i": names[place], "j": salt, "equation": "henry", "kind": kind}
            rows.append({**row, **dict(zip(("a", "b_k", "c"), refit.padded(3), strict=True))})
        return pd.DataFrame(rows)


def describe_partners(
    home: Home, liquid: Liquid, names: Sequence[str], range_k: tuple[float, float]
) -> Partners:
    if not names:
        return Partners()
    everyone = [of_liquid(liquid), *(find_component(home, name) for name in names)]
    for name, item in zip(names, everyone[1:], strict=True):
        if item.kind != "molecule":
            raise InputError(f"{name} is no molecule; only solvents and gases can go with a liquid")
    ids = [item.component_id for item in everyone]
    if len(set(ids)) < len(ids):
        raise InputError("a component is named twice")
    known = predict_mixtures.knowledge(home, dict(zip(ids, everyone, strict=True)))
    places = range(len(everyone))
    solvents = [place for place in places if not everyone[place].is_gas]
    pairs = [_pair(known, ids, i, j, ["the salt", *names]) for i, j in combinations(solvents, 2)]
    gases = [_gas(home, liquid, n, names[n - 1], range_k) for n in places if n not in solvents]
    fits = known.recommended
    fits = fits[(fits["component_1"] == ids[0]) & fits["component_2"].isin(ids)]
    fits = fits[fits["equation"].isin(["nrtl", "krichevsky_ilinskaya"])]
    uses = "with " + fits["component_2"].map(dict(zip(ids[1:], names, strict=True))).astype("str")
    cited = fits[["source", "paper_ids", "dois"]].assign(property=uses)
    return Partners(names, everyone[1:], pairs, gases, cited)


def _pair(known: Knowledge, ids: list[str], i: int, j: int, names: list[str]) -> Pair:
    i, j = (j, i) if i and ids[j] < ids[i] else (i, j)
    row = nrtl_parameters(np.array([[ids[i], ids[j]]], object), known).iloc[0]
    constants = row[["tau12_a", "tau12_b_k", "tau21_a", "tau21_b_k", "alpha"]].astype(float)
    if constants.isna().any():
        raise InputError(
            f"there are no NRTL parameters for {names[i]} with {names[j]}; export the liquid with "
            "one at a time, and take that pair from the simulator's databank"
        )
    notes, kind = [row["limit"]], "estimated"
    if pd.notna(row["n_papers"]):
        kind = f"evaluated from {row['t_min_k']:.0f} to {row['t_max_k']:.0f} K"
        if i == 0:
            span = f"{row['x_min']:.2g} to {row['x_max']:.2g}"
            notes.append(f"the salt's measured mole fractions are {span}")
        else:
            dois = row.fillna("")["dois"].split()
            notes.append(f"papers: {row['n_papers']:.0f}, such as {', '.join(dois[-3:])}")
        notes.append(_GAPS.get(row["gap"], ""))
    rounded = [float(f"{number:.8g}") for number in constants]
    return Pair(i, j, rounded, kind, "; ".join(filter(None, notes)))


def _gas(home: Home, liquid: Liquid, place: int, name: str, range_k: tuple[float, float]) -> Gas:
    def best(**request: object) -> pd.DataFrame:
        requests = pd.DataFrame({"liquid": liquid.smiles, "solute": name, **request})
        return predict(home, requests, best_only=True, strict=True)

    kelvin = np.linspace(*range_k, 41)
    found = best(property="henry_constant", temperature_k=kelvin)
    if len(gaps := found[found["value"].isna()]):
        raise InputError(f"there is no Henry constant of {name}: {gaps['note'].iloc[0]}")
    refit = henry_equation(Curve("henry_constant", kelvin, found["value"].to_numpy(float)))
    measured = kelvin[found["kind"] == "evaluated"]
    middle = found.iloc[len(found) // 3]
    state = {"temperature_k": middle["temperature_k"], "pressure_mpa": _CHECKED_MPA}
    full = best(property="gas_solubility", **state)["value"].to_numpy()
    ratios = zip(1e6 * np.array(_CHECKED_MPA) / middle["value"] / full, _CHECKED_MPA, strict=True)
    misses = " and ".join(f"{100 * (ratio - 1):+.1f} % at {mpa:g} MPa" for ratio, mpa in ratios)
    note = (
        f"at {middle['temperature_k']:.0f} K, H is {middle['value'] / 1e6:.3g} MPa "
        f"({middle['lower'] / 1e6:.3g} to {middle['upper'] / 1e6:.3g}), and Henry's law with an "
        f"ideal gas misses ildb's solubility by {misses}; the refit error is "
        f"{100 * refit.error:.2g} %"
    )
    if not found["in_domain"].all():
        note += f"; in part outside the domain: {found.loc[~found['in_domain'], 'note'].iloc[0]}"
    if not len(measured):
        return Gas(place, refit, "estimated", note)
    return Gas(place, refit, f"evaluated from {measured[0]:.0f} to {measured[-1]:.0f} K", note)
