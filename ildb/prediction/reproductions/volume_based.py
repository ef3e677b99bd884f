"""Tables 1-3 and 5, and Figure 1, of Tan et al.'s section 4."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ildb.chemistry.counts import count_atoms
from ildb.chemistry.liquids import liquid_from_structure
from ildb.chemistry.properties import PROPERTIES
from ildb.models import glasser, homologue, verevkin
from ildb.models.printed_tables import printed_table
from ildb.prediction.reproductions.liquids import smiles_of
from ildb.prediction.reproductions.record import (
    ATOMIC_WEIGHTS,
    TAN,
    Erratum,
    Reproduction,
    as_printed,
    rounding,
)
from ildb.prediction.volume_based.family import estimates

_row = partial(as_printed, TAN)
_THEIR_AVOGADRO = 6.02e23 / glasser.AVOGADRO
_SHORT_AVOGADRO = "The authors took NA as 6.02e23."
_COLUMNS = {
    "Vm_nm3": ("molecular volume", "nm3"),
    "rho_g_cm3": ("density", "g/cm3"),
    "S_J_mol_K": ("standard entropy", "J/(mol K)"),
    "U_kJ_mol": ("lattice energy", "kJ/mol"),
    "V_cm3_mol": ("molar volume", "cm3/mol"),
    "parachor": ("parachor", "(mN/m)^0.25 cm3/mol"),
    "dHvap_kJ_mol": ("enthalpy of vaporization, Kabo", "kJ/mol"),
    "v_1e-24_cm3": ("interstice volume", "Å3"),
    "sum_v_cm3_mol": ("molar volume of interstices", "cm3/mol"),
    "fraction_pct": ("interstice fraction", "%"),
    "alpha_1e-4_K": ("thermal expansion", "1e-4/K"),
    "gamma_mJ_m2": ("surface tension", "mN/m"),
}
_INPUTS = ("rho_g_cm3", "gamma_mJ_m2")
_FIGURE_1 = {1: ("355.2", "34.29"), 2: ("492.7", "35.14"), 3: ("570.7", "34.27")}


class _State(NamedTuple):
    """A row's inputs in SI, and how far the printed rounding leaves each open."""

    molar_mass: float
    density: float
    tension: float
    density_slack: float
    tension_slack: float


def rows() -> Iterator[Reproduction]:
    for number in _FIGURE_1:
        yield from _series(number)
    yield from _table_5()
    increments = (0.0272, 0.0282, 0.0270, 0.0278)
    mean = sum(increments) / len(increments)
    yield _row("section 4.2", "volume of CH2", "mean of four series", "nm3", "0.0275", mean, 5e-5)


def _columns(state: _State, avogadro: float = 1) -> dict[str, float]:
    """A row in Tan et al.'s units, with NA multiplied by a factor."""
    found = estimates(*map(np.asarray, state[:3]))
    volume = 1e6 * glasser.molar_volume(state.molar_mass, state.density)
    columns = {
        "Vm_nm3": 1e27 * found["molecular_volume"] / avogadro,
        "rho_g_cm3": state.density / 1000,
        "S_J_mol_K": glasser.standard_entropy(found["molecular_volume"] / avogadro),
        "U_kJ_mol": found["lattice_energy"] / 1000,
        "V_cm3_mol": volume,
        "parachor": found["parachor"] * PROPERTIES["parachor"].customary_factor,
        "dHvap_kJ_mol": (found["vaporization_enthalpy"] / 1000 - 2.4) * avogadro ** (1 / 3) + 2.4,
        "v_1e-24_cm3": 1e30 * found["interstice_volume"],
        "sum_v_cm3_mol": found["interstice_fraction"] * volume * avogadro,
        "fraction_pct": 100 * found["interstice_fraction"] * avogadro,
        "alpha_1e-4_K": 1e4 * found["thermal_expansion"] * avogadro,
        "gamma_mJ_m2": 1000 * state.tension,
    }
    return {name: float(value) for name, value in columns.items()}


def _compared(
    place: str, subject: str, printed: dict[str, str], state: _State
) -> Iterator[tuple[str, Reproduction]]:
    ours, theirs = _columns(state), _columns(state, _THEIR_AVOGADRO)
    denser = _columns(state._replace(density=state.density + state.density_slack))
    tenser = _columns(state._replace(tension=state.tension + state.tension_slack))
    heavier = _columns(state._replace(molar_mass=state.molar_mass * (1 + ATOMIC_WEIGHTS)))
    for name, text in printed.items():
        quantity, unit = _COLUMNS[name]
        slack = np.nansum([abs(other[name] - ours[name]) for other in (denser, tenser, heavier)])
        row = _row(place, quantity, subject, unit, text, ours[name], slack)
        erratum = None if row.agrees else Erratum(_SHORT_AVOGADRO, theirs[name])
        yield name, replace(row, erratum=erratum)


def _measured(label: str, density: str, tension: str) -> _State:
    return _State(
        count_atoms(smiles_of(label)).molar_mass,
        1000 * float(density),
        float(tension or "nan") / 1000,
        1000 * rounding(density),
        rounding(tension or "0") / 1000,
    )


def _predicted(row: dict[str, str], anchor: _State) -> _State:
    liquid = liquid_from_structure(smiles_of(row["liquid"]))
    steps = round((liquid.molar_mass - anchor.molar_mass) / homologue.METHYLENE_G_MOL)
    increment = homologue.methylene_volume(liquid.anion)
    density, tension = map(float, homologue.extend(*anchor[:3], steps, increment))
    # The authors went on from the volume and the parachor as they had rounded them.
    in_volume, in_parachor = (rounding(row[x]) / float(row[x]) for x in ("Vm_nm3", "parachor"))
    density_slack = density * in_volume + 1000 * rounding(row["rho_g_cm3"])
    tension_slack = 4 * tension * (in_volume + in_parachor) + rounding(row["gamma_mJ_m2"]) / 1000
    return _State(liquid.molar_mass, density, tension, density_slack, tension_slack)


def _series(number: int) -> Iterator[Reproduction]:
    table, place = printed_table(f"intech2011_s4_table{number}"), f"section 4, Table {number}"
    first = next(row for row in table if row["kind"] != "predicted" and row["gamma_mJ_m2"])
    anchor = _measured(first["liquid"], *(first[name] for name in _INPUTS))
    entropies, volume_above = [], np.nan
    for row in table:
        label, is_predicted = row["liquid"], row["kind"] == "predicted"
        if is_predicted:
            state, subject = _predicted(row, anchor), f"{label}, predicted"
        else:
            state = _measured(label, *(row[name] for name in _INPUTS))
            subject = f"{label}, from {row['rho_g_cm3']} g/cm3"
        printed = {x: row[x] for x in _COLUMNS if row[x] and (is_predicted or x not in _INPUTS)}
        for name, found in _compared(place, subject, printed, state):
            yield _with_misprint(found, row, name, state, volume_above)
        if is_predicted or row is first:
            entropies.append(float(row["S_J_mol_K"]))
        if row["parachor"]:
            volume_above = float(row["V_cm3_mol"])
    line = np.polynomial.polynomial.polyfit(np.arange(1, 7), entropies, 1)
    series = "[Cnmim]" + first["liquid"].partition("]")[2]
    # The slack is what the entropies' rounding, ±0.05 each, can do to a line through six points.
    for quantity, text, ours, slack in zip(
        ("intercept of entropy", "entropy per CH2"),
        _FIGURE_1[number],
        line,
        (0.1, 0.026),
        strict=True,
    ):
        yield _row("section 4, Figure 1", quantity, series, "J/(mol K)", text, ours, slack)


def _with_misprint(
    row: Reproduction, printed: dict[str, str], column: str, state: _State, volume_above: float
) -> Reproduction:
    label, interstices = printed["liquid"], printed["sum_v_cm3_mol"]
    if label == "[C2mim][OcSO4]" and printed["kind"] != "predicted" and not row.agrees:
        text = f"The row follows from a molar mass of 320.55, not 320.45. {_SHORT_AVOGADRO}"
        theirs = _columns(state._replace(molar_mass=320.55), _THEIR_AVOGADRO)
        return replace(row, erratum=Erratum(text, theirs[column]))
    if (label, column) == ("[C1mim][EtSO4]", "Vm_nm3"):
        text = "An isolated misprint: the row's density and entropy both follow from 0.2888."
        return replace(row, erratum=Erratum(text, None))
    if column == "fraction_pct" and label in ("[C5mim][NTf2]", "[C6mim][NTf2]"):
        text = "The interstices were divided by the molar volume of the homologue in the row above."
        return replace(row, erratum=Erratum(text, 100 * float(interstices) / volume_above))
    return row


def _table_5() -> Iterator[Reproduction]:
    place = "section 4, Table 5"
    for row in printed_table("intech2011_s4_table5"):
        label, smiles = row["liquid"], smiles_of(row["liquid"])
        ours = verevkin.vaporization_enthalpy(count_atoms(smiles), verevkin.ring_term(smiles)[0])
        quantity = "enthalpy of vaporization, Verevkin"
        yield _row(place, quantity, label, "kJ/mol", row["dHvap_verevkin"], ours / 1000)
        state = _measured(label, *(row[name] for name in _INPUTS))
        [(_, kabo)] = _compared(place, label, {"dHvap_kJ_mol": row["dHvap_kabo"]}, state)
        if label == "[m3opy][BF4]":
            text = (
                "An isolated error: the row's own inputs do not give it, so its agreement with "
                "Verevkin's rule is an artefact."
            )
            kabo = replace(kabo, erratum=Erratum(text, None))
        yield kabo
