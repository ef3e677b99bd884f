"""What is judged: each value of a phase's property, and each equilibrium as a whole.

So a gas's solubility is the same observation whether its pressure or its fraction was reported.
"""

import numpy as np
import pandas as pd

from ildb.arrays import Indices
from ildb.chemistry.compositions import BASES
from ildb.chemistry.mixture_properties import KINDS
from ildb.mixtures.states import GAS, LIQUID, NONE, SECOND_LIQUID, SOLID, States
from ildb.mixtures.values import Values


def leading_values(values: Values, n_points: int) -> Indices:
    """For each state, the value that stands for it: a pressure or temperature before a fraction."""
    is_amount = np.isin(values.properties, list(BASES))[values.series]
    kept = np.flatnonzero(pd.isna(values.lacking))
    order = kept[np.lexsort((values.slot[kept], is_amount[kept], ~values.is_of_state[kept]))]
    leading = np.full(n_points, NONE)
    points, first = np.unique(values.point[order], return_index=True)
    leading[points] = order[first]
    return leading


def observe(
    series: pd.DataFrame, states: States, values: Values, leading: Indices, systems: Indices
) -> pd.DataFrame:
    """A row per observation, those of one `curve` together. `systems` numbers each state's."""
    is_leading = leading[values.point] == np.arange(len(values.point))
    place = np.flatnonzero(pd.isna(values.lacking) & (is_leading | ~values.is_of_state))
    point, own, is_state = values.point[place], values.series[place], values.is_of_state[place]
    slot = np.where(is_state, LIQUID, values.slot[place])
    second = np.where(states.role[point, SECOND_LIQUID, 0] != NONE, SECOND_LIQUID, GAS)
    second = np.where(slot == SECOND_LIQUID, LIQUID, second)
    is_molecule = states.of_components([not item.n_ions for item in states.substances])
    properties = np.array(values.properties, object)[own]
    solid = np.where(states.mole[point, SOLID] == 1, states.components[point], NONE).max(axis=1)
    # A binary's one reported amount, for trying other readings of it.
    stated_of = (states.wording[point, np.minimum(slot, SECOND_LIQUID), 0] == NONE).astype(int)
    at = point, np.minimum(slot, SECOND_LIQUID), stated_of
    bases = np.array([*(item.read_as for item in states.wordings), ""], object)
    rows = pd.DataFrame(
        {
            "place": place,
            "point": point,
            "series": own,
            "system": systems[point],
            "paper": pd.factorize(series["paper_id"], sort=True)[0][own],
            "is_state": is_state,
            "kind": pd.Series(np.array(KINDS, object)[states.kind[point]], dtype=object),
            "property": pd.Series(properties, dtype=object),
            "slot": slot,
            "subject": np.where(is_state, solid, values.component[place]),
            "temperature": states.temperature[point],
            "pressure": np.fmax(states.pressure[point], states.partial_pressure[point]),
            "total_pressure": states.pressure[point],
            "partial_pressure": states.partial_pressure[point],
            "has_gas": states.has_gas[point],
            "has_molecule": is_molecule[point].sum(axis=1) > 0,
            # To tell states apart whose fractions are not known.
            "sum_stated": np.nansum(states.stated, axis=(1, 2))[point],
            "value": values.value[place],
            "reported": values.reported[place],
            "is_of_liquid": values.slot[place] == LIQUID,
            "basis": pd.Series(bases[states.wording[at]], dtype=object),
            "stated_of": stated_of,
            "stated": states.stated[at],
            "w1": states.mass[point, slot, 0],
            **{f"c{n + 1}": states.components[point, n] for n in range(3)},
            **{f"x{n + 1}": states.mole[point, slot, n] for n in range(3)},
            **{f"z{n + 1}": states.mole[point, second, n] for n in range(2)},
        }
    )
    # The first block of an InChIKey leaves out stereochemistry.
    skeletons = pd.factorize(np.array([item.component_id[:15] for item in states.substances]))[0]
    rows["skeletons"] = rows.groupby(
        [np.append(skeletons, NONE)[rows[f"c{n}"]] for n in (1, 2, 3)]
    ).ngroup()
    rows["quantity"] = rows["kind"].where(is_state, rows["property"])
    rows["is_binary"] = rows["c3"] == NONE
    # The two sides of a miscibility gap are two curves.
    rows["branch"] = np.where(rows["quantity"] == "lle", rows["w1"] > 0.5, rows["slot"])
    rows["curve"] = rows.groupby(["series", "system", "quantity", "branch"]).ngroup()
    return rows.sort_values(["curve", "place"], ignore_index=True)
