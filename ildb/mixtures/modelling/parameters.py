"""The constants behind the answers, in the forms that process simulators take."""

import numpy as np
import pandas as pd

from ildb.chemistry.properties import AMBIENT_PRESSURE_MPA, GAS_CONSTANT, STANDARD_TEMPERATURE_K
from ildb.mixtures.modelling import gases, nrtl_fits
from ildb.mixtures.modelling.forms import ACTIVITY, GAS, REFERENCE_K
from ildb.mixtures.modelling.knowledge import Knowledge
from ildb.mixtures.modelling.notes import Texts
from ildb.mixtures.modelling.pairs import Pairs, pairs_of
from ildb.mixtures.modelling.states import States

_DESCRIBING = ["n_papers", "t_min_k", "t_max_k", "p_max_mpa", "x_min", "x_max", "dois"]


def nrtl_parameters(ids: Texts, known: Knowledge) -> pd.DataFrame:
    """For each row of two ids: tau12 = tau12_a + tau12_b_k / T, and so tau21; and alpha.

    The first is an ionic liquid or, of two molecules, the earlier id. `n_papers` is null for an
    estimate, and the parameters are null where there is none.
    """
    with np.errstate(all="ignore"):
        pairs = pairs_of(ACTIVITY, _states(ids), known)
    table = pd.DataFrame(pairs.nrtl[pairs.which], columns=nrtl_fits.COLUMNS)
    return _described(table.assign(gap=pairs.column("gap")), pairs)


def henry_parameters(ids: Texts, known: Knowledge) -> pd.DataFrame:
    """For each row of a liquid and a gas: ln(H / Pa) = a + b_k / T + c_k2 / T^2, on mole fraction.

    ln(f / x) = ln H + volume P / RT + (margules_a + margules_b_k / T) ((1 - x)^2 - 1), with
    `volume` in m3/mol. All are null where `binding_site` may bind the gas.
    """
    pairs, sites = pairs_of(GAS, _states(ids), known), gases.binding_sites(ids, known)
    a0, a1, a2, a3, a4, a5 = np.where(sites == "", pairs.mean[pairs.which].T, np.nan)
    table = {
        "a": np.log(1e6) + a0 - 3 * a1 + 9 * a2,
        "b_k": (3 * a1 - 18 * a2) * REFERENCE_K,
        "c_k2": 9 * a2 * REFERENCE_K**2,
        "volume": a3 * GAS_CONSTANT * REFERENCE_K / 1e8,
        "margules_a": a4 - 3 * a5,
        "margules_b_k": 3 * a5 * REFERENCE_K,
        "binding_site": pd.Series(sites, dtype="str").mask(sites == ""),
    }
    return _described(pd.DataFrame(table), pairs)


def _states(ids: Texts) -> States:
    ones = np.ones(len(ids))
    at = STANDARD_TEMPERATURE_K * ones, AMBIENT_PRESSURE_MPA * ones
    return States(ids, np.full(ids.shape, 0.5), *at, ones.astype(np.intp), ids[:, 0])


def _described(table: pd.DataFrame, pairs: Pairs) -> pd.DataFrame:
    own = pairs.own[_DESCRIBING].take(pairs.which).reset_index(drop=True)
    return table.join(own).assign(limit=pairs.limit[pairs.which])
