"""Activity coefficients at infinite dilution from gas-liquid chromatography, in SI units.

Tan et al. (2011), Thermodynamic Properties of Ionic Liquids, InTech, section 2.
"""

import math
from dataclasses import dataclass, fields, replace

from ildb.chemistry.properties import GAS_CONSTANT
from ildb.errors import InputError
from ildb.models.partition import positive

_COVERAGE = 1.96


@dataclass(frozen=True)
class Run:
    """One injection, with the solute's constants at the column's temperature."""

    temperature_k: float
    adjusted_time_s: float
    """Retention time less dead time."""
    flow_m3_s: float
    """At the outlet pressure and the flowmeter's temperature."""
    flowmeter_temperature_k: float
    inlet_pressure_pa: float
    outlet_pressure_pa: float
    water_pressure_pa: float
    """In the flowmeter: saturation for a soap-bubble meter, 0 for a dry one."""
    liquid_mol: float
    vapor_pressure_pa: float
    molar_volume_m3_mol: float
    """Of the liquid solute; also taken as its partial molar volume in the ionic liquid."""
    b11_m3_mol: float
    b12_m3_mol: float


def james_martin(inlet_pressure: float, outlet_pressure: float) -> float:
    """The compressibility factor j = 3/2 ((Pi/Po)^2 - 1) / ((Pi/Po)^3 - 1) (eq 4).

    Domain: absolute pressures in one unit, with Pi >= Po; j is 1 where they are equal.
    """
    positive(outlet_pressure=outlet_pressure)
    if inlet_pressure < outlet_pressure:
        raise InputError("the inlet pressure is below the outlet's; both must be absolute")
    return _james_martin(inlet_pressure / outlet_pressure)


def net_retention_volume(run: Run) -> float:
    """VN = j U0 (tr - tG) (T / Tf) (1 - Pw / Po), in m3 (eq 3)."""
    _check(run)
    return _volume(run)


def activity_coefficient(run: Run, *, as_printed: bool = False) -> float:
    """The activity coefficient at infinite dilution, after Everett and Cruickshank (eq 1).

    ln gamma = ln(n3 R T / (VN P1)) - P1 (B11 - V1) / (R T) + (Po / j) (2 B12 - V1) / (R T)

    Po / j is the mean pressure in the column. Tan et al. print Po j, which `as_printed` uses.
    Domain: retention by solution alone, with no adsorption, at pressures of a few bar. Raises
    InputError for a run that is physically impossible.
    """
    _check(run)
    logarithm = _logarithm(run, as_printed)
    if not abs(logarithm) < 50:
        raise InputError("these numbers give no plausible activity coefficient; check their units")
    return math.exp(logarithm)


def uncertainty_budget(
    run: Run,
    standard_uncertainties: dict[str, float],
    vapor_pressure_slope_per_k: float,
    *,
    as_printed: bool = False,
) -> dict[str, float]:
    """Each input's share of the relative 95 % uncertainty of gamma; they add in quadrature.

    The law of propagation for independent inputs, to first order. Uncertainties are by field of
    Run, in its unit. The slope is d ln P1 / dT, since an error in the column's temperature acts
    mostly through the vapor pressure.
    """
    _check(run)
    if unknown := set(standard_uncertainties) - {item.name for item in fields(Run)}:
        raise InputError(f"a run has no {min(unknown)}")
    budget = {}
    for name, uncertainty in standard_uncertainties.items():
        if not 0 <= uncertainty < math.inf:
            raise InputError(f"the uncertainty of {name} must be zero or more")
        # A step so small that the run stays physical, however large the uncertainty.
        step = 1e-7 * (abs(getattr(run, name)) or run.molar_volume_m3_mol)
        moved = replace(run, **{name: getattr(run, name) + step})
        if name == "temperature_k":
            growth = math.exp(vapor_pressure_slope_per_k * step)
            moved = replace(moved, vapor_pressure_pa=run.vapor_pressure_pa * growth)
        slope = (_logarithm(moved, as_printed) - _logarithm(run, as_printed)) / step
        budget[name] = _COVERAGE * abs(slope) * uncertainty
    return budget


def _check(run: Run) -> None:
    values = vars(run)
    if not all(map(math.isfinite, values.values())):
        raise InputError("a run's numbers must all be finite")
    if run.adjusted_time_s <= 0:
        raise InputError("the retention time must be longer than the dead time")
    signed = ("water_pressure_pa", "b11_m3_mol", "b12_m3_mol")
    positive(**{name: value for name, value in values.items() if name not in signed})
    james_martin(run.inlet_pressure_pa, run.outlet_pressure_pa)
    if not 0 <= run.water_pressure_pa < 0.99 * run.outlet_pressure_pa:
        raise InputError("water's pressure in the flowmeter must be from 0 to below the outlet's")


def _james_martin(ratio: float) -> float:
    return 1.5 * (ratio + 1) / (ratio**2 + ratio + 1)


def _volume(run: Run) -> float:
    j = _james_martin(run.inlet_pressure_pa / run.outlet_pressure_pa)
    dry_share = 1 - run.water_pressure_pa / run.outlet_pressure_pa
    warming = run.temperature_k / run.flowmeter_temperature_k
    return j * run.flow_m3_s * run.adjusted_time_s * warming * dry_share


def _logarithm(run: Run, as_printed: bool) -> float:
    j = _james_martin(run.inlet_pressure_pa / run.outlet_pressure_pa)
    column_pressure = run.outlet_pressure_pa * (j if as_printed else 1 / j)
    rt, volume = GAS_CONSTANT * run.temperature_k, run.molar_volume_m3_mol
    return (
        math.log(run.liquid_mol * rt / (_volume(run) * run.vapor_pressure_pa))
        - run.vapor_pressure_pa * (run.b11_m3_mol - volume) / rt
        + column_pressure * (2 * run.b12_m3_mol - volume) / rt
    )
