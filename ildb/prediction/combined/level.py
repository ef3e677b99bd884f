"""The level of a curve, where a few papers and the structure may each be badly wrong.

All is in scatters between laboratories, as a shift of the pooled curve. The posterior may have two
peaks, so it is summed on a grid that is fine around each paper and around the structure.
"""

from typing import NamedTuple

import numpy as np

from ildb.arrays import Floats

# Most laboratories agree far better than the scatter, which is as wide as their tails.
_CORE, _PAPER_FREEDOM = 0.55, 3.0
_BLUNDERS = 0.02
"""The share of series with a wrong unit, compound or column, which no tail of noise explains."""
_LEAST_BLUNDER, _BLUNDER_PER_HALF_WIDTH = 10.0, 2.0
# The structure's errors have a narrow core too, a fifth of their 95 % half-width. A salt in seven
# is far less well known than that, even among close relatives.
_STRUCTURE_FREEDOM, _STRUCTURE_CORE = 4.0, 0.22
_SURPRISES, _SURPRISE, _LEAST_SURPRISE = 0.15, 0.65, 2.5
_GRID = 0.3 * np.sinh(np.linspace(-4.6, 4.6, 41))
# The peak densities of Student's laws with 1 and 3 degrees of freedom.
_CAUCHY_PEAK, _PAPER_PEAK = 1 / np.pi, 2 / (np.pi * np.sqrt(3))


class Papers(NamedTuple):
    """A row for each curve, and a column for each of its papers."""

    residual: Floats
    error: Floats
    """1, or more for a paper that states a large uncertainty."""
    weight: Floats
    """The share of a laboratory that it counts for."""


def shift_quantiles(papers: Papers, structure: Floats, half_width: Floats) -> Floats:
    """Rows of the 2.5 %, 50 % and 97.5 % points, given where structure puts the level."""
    core, spread = _CORE * papers.error, _STRUCTURE_CORE * half_width
    centres = np.column_stack([papers.residual, structure])
    scales = np.column_stack([core, spread])
    grid = np.sort((centres[..., None] + scales[..., None] * _GRID).reshape(len(core), -1), axis=1)

    miss, surprise = grid - structure[:, None], np.hypot(_SURPRISE * half_width, _LEAST_SURPRISE)
    log_density = np.logaddexp(
        *(
            np.log(share / scale) + _log_student(miss / scale, _STRUCTURE_FREEDOM)
            for share, scale in ((1 - _SURPRISES, spread[:, None]), (_SURPRISES, surprise[:, None]))
        )
    )
    wide = np.maximum(_BLUNDER_PER_HALF_WIDTH * half_width, _LEAST_BLUNDER)[:, None]
    for residual, scale, weight in zip(papers.residual.T, core.T, papers.weight.T, strict=True):
        miss, scale = grid - residual[:, None], scale[:, None]
        sound = _PAPER_PEAK / scale * np.exp(_log_student(miss / scale, _PAPER_FREEDOM))
        blunder = _CAUCHY_PEAK / wide / (1 + (miss / wide) ** 2)
        log_density += weight[:, None] * np.log((1 - _BLUNDERS) * sound + _BLUNDERS * blunder)

    # The mean of the logarithms, since a plain mean would overrate the long steps between peaks.
    log_density -= log_density.max(axis=1, keepdims=True)
    mass = np.exp((log_density[:, 1:] + log_density[:, :-1]) / 2) * np.diff(grid, axis=1)
    mass /= mass.sum(axis=1, keepdims=True)
    below, rows = np.cumsum(mass, axis=1), np.arange(len(grid))
    quantiles = []
    for share in (0.025, 0.5, 0.975):
        step = (below < share).sum(axis=1)
        back = (below[rows, step] - share) / mass[rows, step]
        quantiles.append(grid[rows, step + 1] - back * (grid[rows, step + 1] - grid[rows, step]))
    return np.array(quantiles)


def _log_student(z: Floats, freedom: float) -> Floats:
    return -(freedom + 1) / 2 * np.log1p(z * z / freedom)
