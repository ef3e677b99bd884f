"""From pooled departures to rows of `combined_curves`: level, interval, domain and conflict."""

from collections.abc import Mapping

import numpy as np

from ildb.arrays import Floats, Indices
from ildb.chemistry.properties import AMBIENT_PRESSURE_MPA, PROPERTIES
from ildb.consensus.others import MOST_PAPERS_REFITTED
from ildb.consensus.pooling import COVERAGE, Fit, Studies
from ildb.consensus.surface import prior_precision, quadratic
from ildb.prediction.combined import shapes
from ildb.prediction.combined.design import Departures
from ildb.prediction.combined.level import Papers, shift_quantiles
from ildb.prediction.combined.prior import TERMS
from ildb.prediction.combined.shapes import COMPRESSION, CURVATURE, SLOPE
from ildb.prediction.learned.forms import REFERENCE_K, TEMPERATURE_LIMITS_K
from ildb.schemas.tables.combined import REACH_K

CONFLICT = 1.5
"""In 95 % intervals of the difference between a lone laboratory and the structure."""
_UNKNOWN_STRUCTURE = 3.0
"""How much wider the structure's interval is taken to be outside its domain."""
_COMMON_ERROR = 0.1
"""In scatters: what any number of laboratories may all be out by, with one kind of instrument."""
# From 540 K down to 225 K, a viscosity or conductivity keeps this share of its slope at least.
_TRANSPORT_RANGE, _LEAST_SLOPE = np.array([-0.6, 1.5]), 0.1
_TEMPERING, _MOST_TEMPERINGS = 3.0, 10
_NEAR_K, _FAR_K, _FAR_MPA = 5.0, 60.0, 100.0


class Posterior:
    """The curves of some of a Fit's consensuses. `group` is the group of points of each."""

    def __init__(
        self,
        design: Departures,
        studies: Studies,
        fit: Fit,
        chosen: Indices,
        group: Indices,
        ranges: Mapping[str, Floats],
    ) -> None:
        self.design, self.studies, self.group, self.ranges = design, studies, group, ranges
        self.coefficients, self.covariance = fit.coefficients[chosen], fit.covariance[chosen]
        self.members = fit.independence[chosen]
        self.n_laboratories = self.members.sum(axis=1)
        self.scatter = design.scatter[group]
        self.is_foreign = design.prior.columns["structure_note"][group].astype(bool)

        self._keep_from_turning()

        runs, usable = design.points.studies, studies.usable
        columns = np.column_stack([design.plain, design.target])
        sums = np.add.reduceat(np.where(usable[:, None], columns, 0), runs.starts)
        self.means = sums / np.maximum(runs.sum(usable), 1)[:, None]
        # A group that is too large to list its members is anchored where all its papers are.
        by_group = np.zeros((len(design.scatter), design.plain.shape[1]))
        np.add.at(by_group, studies.group, self.means[:, :-1])
        anchor = np.where(
            self.n_laboratories[:, None] > 0, self.members @ self.means[:, :-1], by_group[group]
        )
        self.anchor: Floats = anchor / anchor[:, :1]
        """The mean terms of the data: the state at which the level is measured."""

    def _keep_from_turning(self) -> None:
        """A series so bent that its curve would turn back outside it is trusted less in shape."""
        prior, penalty = self.design.prior, prior_precision(self.coefficients.shape[1])
        rows = np.flatnonzero(prior.shape["t_equation"][self.group] == "vogel")
        for _ in range(_MOST_TEMPERINGS):
            plain = self.design.plain_coefficients(self.group[rows], self.coefficients[rows])
            bending = _TRANSPORT_RANGE / np.hypot(1, _TRANSPORT_RANGE)
            slopes = 1 + np.outer(plain[:, CURVATURE] / plain[:, SLOPE], bending)
            rows = rows[slopes.min(axis=1) < _LEAST_SLOPE]
            precision = np.linalg.inv(self.covariance[rows])
            pull = np.einsum("nij,nj->ni", precision, self.coefficients[rows]) / _TEMPERING
            self.covariance[rows] = np.linalg.inv((precision - penalty) / _TEMPERING + penalty)
            self.coefficients[rows] = np.einsum("nij,nj->ni", self.covariance[rows], pull)

    def columns(self) -> dict[str, np.ndarray]:
        design, group = self.design, self.group
        table = {name: column[group] for name, column in design.prior.as_columns().items()}
        departure = np.einsum(
            "ij,ij->i", design.standardised(group, self.anchor), self.coefficients
        )
        half_width = np.linalg.norm(design.prior.half_widths[group] * self.anchor[:, TERMS], axis=1)
        half_width *= np.where(self.is_foreign, _UNKNOWN_STRUCTURE, 1) / self.scatter
        lower, shift, upper = self._level(-departure, half_width)

        is_lone = (self.n_laboratories > 0) & (self.n_laboratories < 1.5) & ~self.is_foreign
        conflicts = is_lone & (np.abs(departure) > CONFLICT * np.hypot(half_width, COVERAGE))
        lower = np.where(
            conflicts, np.min([lower, -departure, 0 * lower - COVERAGE], axis=0), lower
        )
        upper = np.where(
            conflicts, np.max([upper, -departure, 0 * upper + COVERAGE], axis=0), upper
        )
        table["is_overruled"] = conflicts & (np.abs(shift) > np.abs(departure) / 2)

        # A paper that is not believed has no say in the shape either.
        coefficients = np.where(
            table["is_overruled"][:, None],
            design.prior.coefficients[group],
            design.plain_coefficients(group, self.coefficients),
        )
        coefficients[:, 0] += self.scatter * (shift + departure * table["is_overruled"])
        table |= {f"c{n}": column for n, column in enumerate(coefficients.T)}
        table["u_lower"] = self.scatter * np.hypot(shift - lower, _COMMON_ERROR)
        table["u_upper"] = self.scatter * np.hypot(upper - shift, _COMMON_ERROR)
        table["conflict"] = np.full(len(group), None, object)
        for row in np.flatnonzero(conflicts).tolist():
            table["conflict"][row] = self._conflict(row, departure[row], half_width[row])
        table |= {name: self.ranges[name] for name in ("t_min_k", "t_max_k", "p_max_mpa")}
        return table | self._growth(table) | self._domain(table)

    def _level(self, structure: Floats, half_width: Floats) -> Floats:
        """Many papers outvote both an odd one and the structure, and pooling has done that."""
        at_anchor = self.design.standardised(self.group, self.anchor)
        error = COVERAGE * np.sqrt(quadratic(self.covariance, at_anchor))
        found = np.outer([-1, 0, 1], error)
        sizes, studies = np.diff(self.members.indptr), self.studies
        mean_terms = self.design.standardised(studies.group, self.means[:, :-1])
        for size in np.unique(sizes[(sizes > 0) & (sizes <= MOST_PAPERS_REFITTED)]):
            rows = np.flatnonzero(sizes == size)
            places = self.members.indptr[rows, None] + np.arange(size)
            member = self.members.indices[places]
            fitted = np.einsum("nmi,ni->nm", mean_terms[member], self.coefficients[rows])
            papers = Papers(
                self.means[member, -1] - fitted,
                studies.offset_error[member],
                self.members.data[places],
            )
            found[:, rows] = shift_quantiles(papers, structure[rows], half_width[rows])
        return found

    def _conflict(self, row: int, departure: float, half_width: float) -> str:
        group, prior = self.group[row], self.design.prior
        expected = self.anchor[row] @ prior.coefficients[group]
        steps = self.scatter[row] * np.array([departure, 0, -half_width, half_width])
        item = PROPERTIES[self.design.subjects["property"][group]]
        values = shapes.from_scale(prior.shape["scale"][group], expected + steps)
        measured, centre, low, high = (f"{x * item.customary_factor:.4g}" for x in values)
        unit = "" if item.customary_unit == "1" else f" {item.customary_unit}"
        return (
            f"one laboratory gives about {measured}{unit} where the structure gives {centre} "
            f"({low} to {high}), and both cannot be right"
        )

    def _shape_variance(self, temperature: Floats, pressure: Floats) -> tuple[Floats, Floats]:
        """The plain terms at a state, and the squared half-width that the shape adds there."""
        plain = self.design.plain_terms(self.group, temperature, pressure)
        apart = self.design.standardised(self.group, plain - self.anchor)
        return plain, (COVERAGE * self.scatter) ** 2 * quadratic(self.covariance, apart)

    def _growth(self, table: Mapping[str, np.ndarray]) -> dict[str, Floats]:
        """A few slopes that make the stored interval cover the exact one near and far."""
        low, high = (np.nan_to_num(table[x], nan=REFERENCE_K) for x in ("t_min_k", "t_max_k"))
        ambient, best = np.full(len(low), AMBIENT_PRESSURE_MPA), self.anchor[:, SLOPE]

        def at(temperature: Floats, pressure: Floats = ambient) -> tuple[Floats, Floats, Floats]:
            temperature = temperature.clip(table["t_lowest_k"], TEMPERATURE_LIMITS_K[1])
            plain, square = self._shape_variance(temperature, pressure)
            return plain[:, SLOPE], plain[:, COMPRESSION], square

        def per(square: Floats, step: Floats) -> Floats:
            return np.asarray(np.sqrt(square.clip(0) / np.where(abs(step) > 1e-6, step**2, np.inf)))

        ends = [at(low - _NEAR_K), at(high + _NEAR_K)]
        slope = np.maximum(*(per(square, x - best) for x, _, square in ends))
        found = {"x_best": best, "u_slope": slope}
        for name, edge, far in (("u_cold", low, -_FAR_K), ("u_hot", high, _FAR_K)):
            x, _, square = at(edge + far)
            found[name] = per(square - (slope * (x - best)) ** 2, x - at(edge)[0])
        middle, top = (low + high) / 2, np.fmax(table["p_max_mpa"], AMBIENT_PRESSURE_MPA)
        base = at(middle)[2]
        _, f_top, square = at(middle, top)
        found["u_pressure"] = np.where(top > 1, per(square - base, f_top), 0)
        _, f, square = at(middle, top + _FAR_MPA)
        found["u_higher"] = per(square - base - (found["u_pressure"] * f) ** 2, f - f_top)
        return found

    def _domain(self, table: Mapping[str, np.ndarray]) -> dict[str, Floats]:
        """Near the data, and wherever the structure's estimate holds."""
        low, high = table["t_min_k"] - REACH_K, table["t_max_k"] + REACH_K
        top, known = np.fmax(table["p_max_mpa"], 1.0), ~self.is_foreign
        return {
            "t_domain_min_k": np.where(known, np.fmin(low, table["t_domain_min_k"]), low),
            "t_domain_max_k": np.where(known, np.fmax(high, table["t_domain_max_k"]), high),
            "p_domain_max_mpa": np.where(known, np.fmax(top, table["p_domain_max_mpa"]), top),
        }
