"""How finely values were reported."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ildb.arrays import Floats

_MOST_DIGITS = 9


class Digits(NamedTuple):
    shown: Floats
    """The size in SI of each value's last digit that is not zero."""
    likely: Floats
    """That of its last printed digit. Reading loses trailing zeros, which the series restores."""
    significant: Floats
    """The most significant digits that its series shows."""


def last_digits(frame: pd.DataFrame, value: Floats, series: NDArray[np.intp]) -> Digits:
    reported = np.abs(frame["reported_value"].fillna(frame["value"]).to_numpy(float))
    reported = np.where((reported > 1e-200) & (reported < 1e200), reported, 1.0)
    leading = 10 ** np.floor(np.log10(reported) + 1e-12)
    digits = np.full(len(reported), float(_MOST_DIGITS))
    for count in range(_MOST_DIGITS - 1, 1, -1):
        shifted = reported / leading * 10 ** (count - 1)
        digits[np.abs(shifted - np.rint(shifted)) < 1e-11 * shifted] = count
    shown = leading * 10 ** (1 - digits)
    most = pd.Series(digits).groupby(series).transform("max").to_numpy()
    finest = pd.Series(shown).groupby(series).transform("min").to_numpy()
    likely = np.minimum(shown, np.maximum(finest, leading * 10 ** (1 - most)))
    # A degree is as large as a kelvin, wherever the scale begins.
    is_temperature = (frame["unit"] == "K").to_numpy(bool)
    shown, likely = (
        np.where(is_temperature, np.minimum(size, 1), size / reported * np.abs(value))
        for size in (shown, likely)
    )
    return Digits(shown, likely, most)
