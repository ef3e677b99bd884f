"""Measurements as departures from what structure expects, in the form that pooling takes."""

import numpy as np
import pandas as pd

from ildb.arrays import Floats
from ildb.chemistry.properties import AMBIENT_PRESSURE_MPA
from ildb.consensus.points import Points
from ildb.consensus.pooling import COVERAGE
from ildb.parameters import Parameters
from ildb.prediction.combined import shapes
from ildb.prediction.combined.prior import Prior
from ildb.prediction.combined.shapes import BUMPS, COMPRESSION, CURVATURE, FORM_COLUMNS, SLOPE
from ildb.prediction.learned.forms import PRESSURE_LIMIT_MPA, REFERENCE_K, TEMPERATURE_LIMITS_K
from ildb.schemas.tables.combined import BUMP_CENTRES

SUBJECT = ("liquid_id", "smiles", "property", "solute_id", "solute_smiles")

_BUMP = 0.1
"""A bump's standard deviation, in scatters between laboratories."""
# Near the glass a viscosity leaves its usual form by far more.
_COLD_BUMPS = 1 + 8 * np.maximum(-np.array(BUMP_CENTRES) - 0.25, 0)
# Of the terms in f s, f s^2, f r and f r s, as shares of the compression itself.
_PRESSURE_SHAPE = np.array([0.25, 0.1, 0.4, 0.2])


class Departures:
    """A Design for each group of the points, whose prior is a model that never saw the liquid."""

    def __init__(self, points: Points, parameters: Parameters) -> None:
        self.points, group = points, points.groups.of
        first = points.groups.starts
        self.subjects = pd.DataFrame({x: points.labels(x, first) for x in SUBJECT}, dtype="str")
        self.prior = prior = Prior.of(self.subjects, parameters, held_out=True)
        self.scatter = self._scatter()
        self.spreads = self._spreads()

        in_reach = points.temperature >= prior.columns["t_lowest_k"][group]
        in_reach &= points.temperature <= TEMPERATURE_LIMITS_K[1]
        self.is_placed = points.is_judged & (in_reach | ~points.has_temperature)
        self.is_placed &= prior.is_known[group] & (points.pressure >= 0)
        self.is_placed &= points.pressure <= PRESSURE_LIMIT_MPA
        self.temperature = np.where(self.is_placed, points.temperature, REFERENCE_K)
        self.pressure = np.where(self.is_placed, points.pressure, AMBIENT_PRESSURE_MPA)
        self.plain = self.plain_terms(group, self.temperature, self.pressure)
        self.terms = self.standardised(group, self.plain)
        expected = np.einsum("ij,ij->i", self.plain, prior.coefficients[group])
        z = shapes.to_scale(prior.shape["scale"][group], points.value)
        self.target = (z - expected) / self.scatter[group]

    def plain_terms(self, group: np.ndarray, temperature: Floats, pressure: Floats) -> Floats:
        form = {name: self.prior.shape[name][group] for name in FORM_COLUMNS}
        return shapes.terms(form, temperature, pressure)

    def standardised(self, group: np.ndarray, plain: Floats) -> Floats:
        terms: Floats = plain * self.spreads[group] / self.scatter[group, None]
        terms[:, 0] += self.prior.shape["coupling"][group] * plain[:, SLOPE]
        return terms

    def plain_coefficients(self, group: np.ndarray, standardised: Floats) -> Floats:
        change = standardised * self.spreads[group]
        change[:, SLOPE] += self.prior.shape["coupling"][group] * change[:, 0]
        found: Floats = self.prior.coefficients[group] + change
        return found

    def _scatter(self) -> Floats:
        """Between laboratories, on the scale of each group's curve."""
        first, scale = self.points.groups.starts, self.prior.shape["scale"]
        value, scatter = self.prior.value, self.points.scatter[first]
        relative = np.where(self.points.is_ln[first], scatter, scatter / value)
        higher = shapes.to_scale(scale, value * np.exp(relative))
        return np.nan_to_num(higher - shapes.to_scale(scale, value), nan=1.0)

    def _spreads(self) -> Floats:
        """The prior's standard deviation of each coefficient. The level's is only its unit."""
        prior, shape = self.prior, self.prior.shape
        spreads = np.zeros_like(prior.coefficients)
        errors = np.nan_to_num(prior.half_widths) / COVERAGE
        spreads[:, SLOPE] = np.maximum(errors[:, 1], shape["least_slope_error"])
        spreads[:, CURVATURE] = shape["curvature"]
        is_vogel = shape["t_equation"][:, None] == "vogel"
        spreads[:, BUMPS] = _BUMP * self.scatter[:, None] * np.where(is_vogel, _COLD_BUMPS, 1)
        # Where `learned` leaves pressure out, what liquids at large do stands in.
        usual = self.points.typical(lambda item: float(np.hypot(*(item.pressure or (0, 0)))))
        size = np.abs(np.nan_to_num(prior.coefficients[:, COMPRESSION]))
        usual = usual[self.points.groups.starts]
        spreads[:, COMPRESSION] = np.where(size > 0, errors[:, 2], usual)
        spreads[:, COMPRESSION + 1 :] = np.where(size > 0, size, usual)[:, None] * _PRESSURE_SHAPE
        spreads[shape["t_equation"] == "constant"] = 0
        spreads[:, 0] = self.scatter
        return spreads
