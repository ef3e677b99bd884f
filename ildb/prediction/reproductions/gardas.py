"""Gardas and Coutinho's Table 3, their correlations with volume, and the totals of Table 1."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from ildb.arrays import Floats, Mask
from ildb.chemistry.counts import count_atoms
from ildb.chemistry.properties import STANDARD_TEMPERATURE_K
from ildb.models import gardas
from ildb.models.printed_tables import printed_table
from ildb.prediction.reproductions.liquids import smiles_of
from ildb.prediction.reproductions.record import (
    ATOMIC_WEIGHTS,
    GARDAS,
    Erratum,
    Reproduction,
    as_printed,
)

_CP = "J/(mol K)"
_HYDROGEN_G_MOL = 1.008
_row = partial(as_printed, GARDAS)


def rows() -> Iterator[Reproduction]:
    yield from _table_1()
    yield from _table_3()
    yield from _correlations()
    yield _pyrrolidinium()


def _groups(label: str) -> tuple[float, ...]:
    return gardas.count_groups(smiles_of(label)).counts


def _table_1() -> Iterator[Reproduction]:
    table = printed_table("gardas2008_table1")
    points, deviations = np.array([(row["n_points"], row["mpd_pct"]) for row in table], float).T
    yield _row("Table 1", "number of points", "total", "1", "2396", points.sum())
    mean = np.average(deviations, weights=points)
    yield _row("Table 1", "mean deviation", "total", "%", "0.36", mean, slack=0.005)


def _table_3() -> Iterator[Reproduction]:
    for row in printed_table("gardas2008_table3"):
        if not row["V_A3"]:
            continue
        label = row["liquid"]
        mass, groups = count_atoms(smiles_of(label)).molar_mass, _groups(label)
        volume = gardas.volume(groups)
        errata = {
            ("[C8mim][CF3SO3]", "M_g_mol"): Erratum(
                "The molar mass has one hydrogen too many.", mass + _HYDROGEN_G_MOL
            ),
            ("[C4py][Tf2N]", "cp_eq1"): Erratum(
                "An isolated misprint: the same groups return the other 18 rows.", None
            ),
            ("[C6mim][CF3SO3]", "cp_eq5"): Erratum(
                "An isolated misprint: the row's own volume, 423, times 1.1738 is 496.5.", None
            ),
        }
        for column, quantity, unit, ours, slack in (
            ("M_g_mol", "molar mass", "g/mol", mass, ATOMIC_WEIGHTS * mass),
            ("V_A3", "molecular volume", "Å3", volume, 0),
            (
                "cp_eq1",
                "heat capacity, eq 1",
                _CP,
                gardas.heat_capacity(groups, STANDARD_TEMPERATURE_K),
                0,
            ),
            ("cp_eq5", "heat capacity, eq 5", _CP, gardas.heat_capacity_from_volume(volume), 0),
        ):
            erratum = errata.get((label, column))
            yield _row("Table 3", quantity, label, unit, row[column], ours, slack, erratum)


class _Points(NamedTuple):
    """Table 3's measured heat capacities against volume."""

    measured: Floats
    volume: Floats

    def where(self, keep: Mask) -> "_Points":
        return _Points(self.measured[keep], self.volume[keep])

    @property
    def slope(self) -> float:
        return float(self.volume @ self.measured / (self.volume @ self.volume))

    @property
    def standard_error(self) -> float:
        squares = ((self.measured - self.slope * self.volume) ** 2).sum()
        return float(np.sqrt(squares / (len(self.volume) - 1) / (self.volume @ self.volume)))

    def deviation(self, slope: float = gardas.HEAT_CAPACITY_PER_A3) -> float:
        return float(100 * np.abs(slope * self.volume / self.measured - 1).mean())


def _correlations() -> Iterator[Reproduction]:
    table = [row for row in printed_table("gardas2008_table3") if row["liquid"] != "[C1mpim][Tf2N]"]
    labels = np.array([row["liquid"] for row in table])
    stated = _Points(
        np.array([row["cp_exp"] for row in table], dtype=float),
        gardas.volume([_groups(label) for label in labels]),
    )
    is_used = (labels != "[C4mim][Br]") | (stated.measured != 311.5)
    left_out = "The value 311.5 for [C4mim][Br] was left out too, which the paper does not say."
    per_cm3 = float(gardas.density(1, 1, STANDARD_TEMPERATURE_K, 0.1)) / 1000

    def statistics(points: _Points) -> list[float]:
        slope, error = points.slope, points.standard_error
        return [
            slope,
            slope * per_cm3,
            error,
            error * per_cm3,
            len(points.volume),
            points.deviation(),
        ]

    printed = (
        ("slope, eq 5", "J/(mol K Å3)", "1.1738", 0.0),
        # The slack is the rounding of eq 7's constant term.
        ("slope, eq 6", "J/(cm3 K)", "1.9516", 1e-4),
        ("standard error of slope, eq 5", "J/(mol K Å3)", "0.0054", 0.0),
        ("standard error of slope, eq 6", "J/(cm3 K)", "0.0090", 0.0),
        ("number of points", "1", "21", 0.0),
        ("mean deviation, eq 5", "%", "1.85", 0.0),
    )
    both = zip(printed, statistics(stated), statistics(stated.where(is_used)), strict=True)
    for (quantity, unit, text, slack), ours, theirs in both:
        erratum = Erratum(left_out, theirs)
        yield _row("section 3", quantity, "all liquids", unit, text, ours, slack, erratum)

    others = stated.where(~np.strings.endswith(labels, "[Br]"))
    refit = "The slope was refitted without the bromides, which the paper does not say."
    misprint = "An isolated misprint: Table 3's own 279.4 and 260.1 differ by 7.4 %."
    for subject, text, points, cause in (
        ("without bromides", "1.15", others, Erratum(refit, others.deviation(others.slope))),
        ("[C2mim][Br]", "7.5", stated.where(labels == "[C2mim][Br]"), Erratum(misprint, None)),
        ("[C4mim][Br]", "9.0", stated.where((labels == "[C4mim][Br]") & is_used), None),
    ):
        quantity = "mean deviation, eq 5"
        yield _row("section 3", quantity, subject, "%", text, points.deviation(), 0, cause)


def _pyrrolidinium() -> Reproduction:
    """The d that Table 3's own result for [C3mpyr][Tf2N] requires."""
    label = "[C3mpyr][Tf2N]"
    result = next(r["cp_eq1"] for r in printed_table("gardas2008_table3") if r["liquid"] == label)
    gap = float(result) - gardas.heat_capacity(
        _groups(label), STANDARD_TEMPERATURE_K, gardas.PRINTED
    )
    printed = gardas.PRINTED[gardas.PYRROLIDINIUM, 2]
    implied = printed + gap / (gardas.GAS_CONSTANT * (STANDARD_TEMPERATURE_K / 100) ** 2)
    erratum = Erratum("An isolated misprint: Tables 1 and 3 were calculated with 1.280.", None)
    subject = gardas.GROUPS[gardas.PYRROLIDINIUM]
    return _row("Table 2", "group constant d", subject, "1", f"{printed:.3f}", implied, 0, erratum)
