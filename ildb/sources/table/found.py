"""The values read so far: series of pure liquids, and runs of a mixture that become blocks."""

from dataclasses import dataclass, field, replace

import numpy as np

from ildb.chemistry.compositions import BASES
from ildb.chemistry.compounds import Compound
from ildb.chemistry.mixture_properties import SHARED_WITH_PURE
from ildb.chemistry.properties import LIQUID_PHASES
from ildb.sources.records import Block, Column, Conversion, Measured, Phase, Series
from ildb.sources.table.makeup import Makeup, Portion
from ildb.sources.table.quantities import OF_MIXTURES

_RENAMED = {"vapor_pressure": "bubble_pressure"}
_WITH_GAS = ("solubility", "vapor_pressure")


def can_be_mixed(name: str, phase: str) -> bool:
    """Whether a table can give this property of a mixture."""
    is_listed = name in (*SHARED_WITH_PURE, *OF_MIXTURES, *_RENAMED)
    return is_listed and name != "activity_coefficient" and phase in LIQUID_PHASES


@dataclass
class _Run:
    series: Series
    components: tuple[Compound, ...]
    portions: tuple[Portion, ...]
    amounts: list[tuple[float, ...]] = field(default_factory=list)


class Found:
    def __init__(self) -> None:
        self._series: dict[object, Series] = {}
        self._runs: dict[object, _Run] = {}

    def series_like(self, series: Series) -> Series:
        """The first that was described in the same way."""
        key = tuple(value for value in vars(series).values() if not isinstance(value, list))
        return self._series.setdefault(key, series)

    def run_of(self, like: Series, makeup: Makeup, is_ambient: bool) -> Series:
        """Take a state of a mixture. Its value must then be added to the series returned."""
        key = (id(like), makeup.components, makeup.portions, is_ambient)
        if key not in self._runs:
            empty = replace(
                like, values=[], uncertainties=[], temperatures_k=[], pressures_mpa=[], positions=[]
            )
            self._runs[key] = _Run(empty, makeup.components, makeup.portions)
        self._runs[key].amounts.append(makeup.amounts)
        return self._runs[key].series

    def series(self) -> list[Series]:
        return [series for series in self._series.values() if series.values]

    def blocks(self) -> list[Block]:
        return [_block(run) for run in self._runs.values()]

    def describe_mixtures(self) -> list[str]:
        lines = []
        for run in self._runs.values():
            names = [compound.name for compound in run.components]
            amounts = (
                f"{it.key!r} as the {it.basis.replace('_', ' ')} of {names[it.component]}"
                + (f" in {' + '.join(names[at] for at in it.solvent)}" if it.solvent else "")
                for it in run.portions
            )
            lines.append(f"{' + '.join(names)}, with {' and '.join(amounts)}")
        return list(dict.fromkeys(lines))


def _block(run: _Run) -> Block:
    series = run.series
    measured = Measured(
        np.array(series.uncertainties, dtype=float),
        series.positions,
        series.uncertainty_source,
        series.origin,
        series.method,
    )
    columns = [Column("temperature", np.array(series.temperatures_k, dtype=float), "K")]
    if series.pressures_mpa[0] is not None:
        pressures = np.array(series.pressures_mpa, dtype=float)
        columns.append(Column("pressure", pressures, "MPa", Conversion(1e6)))
    for portion, amounts in zip(run.portions, np.array(run.amounts, dtype=float).T, strict=True):
        columns.append(
            Column(
                portion.basis,
                amounts,
                portion.unit,
                Conversion(portion.scale),
                component=portion.component,
                solvent=portion.solvent,
                is_within_solvent=bool(portion.solvent) and not BASES[portion.basis].is_ratio,
                measured=measured if portion.is_measured else None,
            )
        )
    if series.property != "solubility":
        name, conversion = _RENAMED.get(series.property, series.property), series.conversion
        if conversion.times_molar_volume:
            name, conversion = "volumetric_heat_capacity", Conversion(conversion.scale)
        values = np.array(series.values, dtype=float)
        columns.append(Column(name, values, series.unit, conversion, measured=measured))
    liquid = Phase() if series.phase == "liquid" else Phase(name="Metastable liquid")
    phases = (liquid, Phase("gas", "Gas")) if series.property in _WITH_GAS else (liquid,)
    return Block(series.citation, run.components, columns, phases)
