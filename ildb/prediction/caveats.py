"""Answers that carry their reasons: why there is no value, or why it is outside the domain."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ildb.arrays import Floats, Mask
from ildb.chemistry.properties import (
    AMBIENT_PRESSURE_MPA,
    AMBIENT_RANGE_MPA,
    STANDARD_TEMPERATURE_K,
)
from ildb.prediction.base import answer


class Caveat(NamedTuple):
    applies: Any
    """A flag, or one per state."""
    text: Any
    """A text, or one per state."""


def temperatures(states: pd.DataFrame) -> Floats:
    """In K, with NaN in place of any that is not a positive number."""
    kelvin = states["temperature_k"].to_numpy(float, na_value=np.nan)
    return np.where(np.isfinite(kelvin) & (kelvin > 0), kelvin, np.nan)


def pressures(states: pd.DataFrame) -> Floats:
    """In MPa; ambient where none is stated."""
    stated = states["pressure_mpa"].to_numpy(float, na_value=np.nan)
    return np.where(np.isnan(stated), AMBIENT_PRESSURE_MPA, stated)


def is_ambient(pressure_mpa: Floats) -> Mask:
    return (pressure_mpa >= AMBIENT_RANGE_MPA[0]) & (pressure_mpa <= AMBIENT_RANGE_MPA[1])


def not_ambient(states: pd.DataFrame) -> Caveat:
    return Caveat(~is_ambient(pressures(states)), "the method is for ambient pressure")


def not_standard_temperature(states: pd.DataFrame) -> Caveat:
    return Caveat(
        ~(np.abs(temperatures(states) - STANDARD_TEMPERATURE_K) <= 1), "the value is for 298.15 K"
    )


def outside_temperatures(kelvin: Floats, low: float, high: float) -> Caveat:
    return Caveat((kelvin < low) | (kelvin > high), f"outside {low:g} to {high:g} K")


def no_temperature(kelvin: Floats) -> Caveat:
    return Caveat(np.isnan(kelvin), "it needs a temperature above 0 K")


def with_caveats(
    states: pd.DataFrame,
    variant: str,
    calculated: Any,
    basis: Any,
    *,
    refusals: Sequence[Caveat] = (),
    limits: Sequence[Caveat] = (),
    remarks: Sequence[Caveat] = (),
    **details: Any,
) -> pd.DataFrame:
    """An `answer` for a positive quantity.

    The first refusal that applies replaces the value. Limits put it outside the domain, and
    remarks only add to the note.
    """
    size = len(states)
    value = np.broadcast_to(np.asarray(calculated, dtype=float), size)
    note = np.full(size, None, dtype=object)
    refused = np.zeros(size, dtype=bool)
    unphysical = ~(np.isfinite(value) & (value > 0))
    for applies, text in (*refusals, Caveat(unphysical, "the equation has no positive value here")):
        rows = applies & ~refused
        note[rows] = _at(text, rows)
        refused |= rows
    noted = refused.copy()
    for applies, text in (*limits, *remarks):
        rows = applies & ~refused
        if rows.any():
            note[rows & noted] += "; " + _at(text, rows & noted)
            note[rows & ~noted] = _at(text, rows & ~noted)
            noted |= rows
    in_domain = ~refused
    for limit in limits:
        in_domain &= np.logical_not(limit.applies)
    value = np.where(refused, np.nan, value)
    return answer(states, variant, value, basis, in_domain=in_domain, note=note, **details)


def _at(text: Any, rows: Mask) -> Any:
    return text if isinstance(text, str) else np.asarray(text, dtype=object)[rows]
