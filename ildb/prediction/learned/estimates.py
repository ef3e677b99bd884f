"""Values and 95 % intervals from a fit."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ildb.arrays import Floats, Indices
from ildb.consensus.typical import TYPICAL, is_ln
from ildb.prediction.learned import solvency
from ildb.prediction.learned.forms import FACTORS, FORMS, Form
from ildb.prediction.learned.store import Fit
from ildb.prediction.learned.terms import Evaluator

# How far a form's fixed shape may be out, as a share of the change that it describes.
_SHAPE_ERROR = 0.03
_STEP = 0.01
_USUAL_INDEX = 1.45
"""Of refraction: the one property on whose scale a relative error depends on the value."""


class States(NamedTuple):
    salt: Indices
    """Each state's row in the evaluator's salts."""
    temperature: Floats
    pressure: Floats


class Estimate(NamedTuple):
    """On the scale that the errors are symmetric in."""

    centre: Floats
    half_width: Floats

    def bounds(self, form: Form) -> Floats:
        """Rows of values, lower ends and upper ends."""
        return form.backward(self.centre + np.outer([0, -1, 1], self.half_width))


def along_curve(
    level: Floats, variance: Floats, parts: Iterable[tuple[Floats, Floats, float]]
) -> tuple[Floats, Floats]:
    """Add to a level the parts given as a basis, its coefficient and that one's variance."""
    for basis, coefficient, typical_variance in parts:
        level = level + basis * coefficient
        variance = variance + basis**2 * (typical_variance + (_SHAPE_ERROR * coefficient) ** 2)
    return level, variance


def pure(fit: Fit, evaluator: Evaluator, states: States) -> Estimate:
    form = FORMS[fit.name]
    level, variance = evaluator.mean_and_variance(fit.terms, (fit.name, "level"), states.salt)
    parts = []
    for label, basis in form.basis(states.temperature, states.pressure).items():
        if (key := (fit.name, label)) in fit.terms:
            coefficient, matters = np.zeros(len(basis)), basis != 0
            coefficient[matters] = evaluator.mean(fit.terms, key, states.salt[matters])
            parts.append((basis, coefficient, fit.terms[key].typical_variance))
    mean, variance = along_curve(level, variance, parts)
    estimate = _calibrated(fit, mean + form.baseline(evaluator.salts)[states.salt], variance)
    return estimate._replace(
        half_width=np.hypot(estimate.half_width, _between_laboratories(fit.name))
    )


def _between_laboratories(name: str) -> float:
    """However well its homologues fix a salt's value, they were measured no better than this."""
    if not is_ln(name):
        return 0.0
    ends = FORMS[name].forward(_USUAL_INDEX * np.exp([0, 1.96 * TYPICAL[name].scatter]))
    return float(ends[1] - ends[0])


def activity(
    fit: Fit, evaluator: Evaluator, states: States, found: solvency.Loadings, volume: Floats
) -> Estimate:
    """`found` and `volume` are of each state's solute."""
    factors, variances = np.stack(
        [evaluator.mean_and_variance(fit.terms, (fit.name, name), states.salt) for name in FACTORS],
        axis=2,
    )
    x = FORMS[fit.name].basis(states.temperature, states.pressure)["slope"]
    mean, variance = solvency.combine(found, factors, variances, x)
    liquid_volume = (evaluator.salts.volume * evaluator.salts.charge)[states.salt]
    return _calibrated(fit, mean + solvency.flory_huggins(volume, liquid_volume), variance)


def density_derivative(
    fit: Fit, evaluator: Evaluator, states: States, *, by_pressure: bool
) -> Estimate:
    """The logarithm of the compressibility (1/Pa) or of the expansion coefficient (1/K)."""
    step = np.array([0.0, _STEP] if by_pressure else [-_STEP, 0.0])
    after, before = (
        FORMS[fit.name].basis(states.temperature + by[0], states.pressure + by[1])
        for by in (step / 2, -step / 2)
    )
    per_step = 1e-6 / _STEP if by_pressure else 1 / _STEP
    parts = [
        (
            (after[label] - before[label]) * per_step,
            evaluator.mean(fit.terms, (fit.name, label), states.salt),
            fit.terms[fit.name, label].typical_variance,
        )
        for label in after
        if (fit.name, label) in fit.terms
    ]
    mean, variance = along_curve(np.zeros(len(states.salt)), np.zeros(len(states.salt)), parts)
    mean = np.where(mean > 0, mean, np.nan)
    return Estimate(np.log(mean), 1.96 * np.sqrt(variance) / mean)


def _calibrated(fit: Fit, mean: Floats, variance: Floats) -> Estimate:
    return Estimate(mean, fit.numbers["factor"] * np.sqrt(variance + fit.numbers["floor"]))
