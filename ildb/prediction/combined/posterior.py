"""From pooled departures to rows of `combined_curves`: level, interval, domain and conflict."""

from collections.abc import Mapping

import numpy as np
from scipy import sparse

from ildb.arrays import Floats, Indices
from ildb.chemistry.properties import PROPERTIES
from ildb.consensus.others import MOST_PAPERS_REFITTED
from ildb.consensus.pooling import COVERAGE, Fit, Studies
from ildb.consensus.region import REGION_COLUMNS
from ildb.consensus.surface import prior_precision, quadratic
from ildb.prediction.combined import shapes
from ildb.prediction.combined.design import Departures
from ildb.prediction.combined.growth import interval_growth, with_odd_slopes
from ildb.prediction.combined.level import Papers, shift_quantiles
from ildb.prediction.combined.prior import TERMS
from ildb.prediction.combined.shapes import CURVATURE, SLOPE
from ildb.prediction.learned.curves import weighted_medians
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
_USUAL_SLOPE = 1.0
"""In the prior's standard deviations, which its tails inflate: nine series in ten are within it."""
_MEDIAN_ERROR = 1.25
"""A median's standard error over a mean's."""


class Posterior:
    """The curves of some of a Fit's consensuses.

    Each has an item of `group`, its group of points; of `ranges`, with any region; and a row of
    `members`, the share of a laboratory that each study counts for in it.
    """

    def __init__(
        self,
        design: Departures,
        studies: Studies,
        fit: Fit,
        chosen: Indices,
        group: Indices,
        ranges: Mapping[str, Floats],
        members: sparse.csr_array,
    ) -> None:
        self.design, self.studies, self.group, self.ranges = design, studies, group, ranges
        self.coefficients, self.covariance = fit.coefficients[chosen], fit.covariance[chosen]
        self.members = members
        self.n_laboratories = self.members.sum(axis=1)
        self.scatter = design.scatter[group]
        self.is_foreign = design.prior.columns["structure_note"][group].astype(bool)

        self._keep_from_turning()

        runs, usable = design.points.studies, studies.usable
        columns = np.column_stack([design.plain, design.target, design.temperature])
        sums = np.add.reduceat(np.where(usable[:, None], columns, 0), runs.starts)
        means = sums / np.maximum(runs.sum(usable), 1)[:, None]
        self.mean_terms = design.standardised(studies.group, means[:, :-2])
        self.mean_target = means[:, -2]
        self.temperature = members @ means[:, -1] / self.n_laboratories
        self.anchor: Floats = members @ means[:, :-2] / self.n_laboratories[:, None]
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
        lower, shift, upper, misfit = self._level(-departure, half_width)

        is_lone = self.n_laboratories < 1.5
        is_far = ~self.is_foreign & (np.abs(departure) > CONFLICT * np.hypot(half_width, COVERAGE))
        # An answer outside the paper's own interval must not pass for that paper's value.
        conflicts = is_lone & (is_far | (np.abs(shift) > COVERAGE))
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
        common = np.hypot(_COMMON_ERROR, COVERAGE * misfit)
        table["u_lower"] = self.scatter * np.hypot(shift - lower, common)
        table["u_upper"] = self.scatter * np.hypot(upper - shift, common)
        table["conflict"] = np.full(len(group), None, object)
        for row in np.flatnonzero(conflicts).tolist():
            table["conflict"][row] = self._conflict(row, departure[row], half_width[row])
        table |= dict.fromkeys(REGION_COLUMNS, np.full(len(group), np.nan)) | dict(self.ranges)
        table |= interval_growth(table, self._shape_variance, self.anchor[:, SLOPE])
        change = coefficients - design.prior.coefficients[group]
        usual = _USUAL_SLOPE * design.spreads[group, SLOPE]
        table |= with_odd_slopes(table, self._shape_variance, change, usual, is_lone)
        return table | self._domain(table)

    def _level(self, structure: Floats, half_width: Floats) -> Floats:
        """Rows of the shift's three quantiles, and of the points' scatter about the shape."""
        members, studies = self.members, self.studies
        found, sizes = np.zeros((4, len(self.group))), np.diff(members.indptr)
        for size in np.unique(sizes[sizes <= MOST_PAPERS_REFITTED]):
            rows = np.flatnonzero(sizes == size)
            places = members.indptr[rows, None] + np.arange(size)
            member, weight = members.indices[places], members.data[places]
            fitted = np.einsum("nmi,ni->nm", self.mean_terms[member], self.coefficients[rows])
            papers = Papers(self.mean_target[member] - fitted, studies.offset_error[member], weight)
            found[:3, rows] = shift_quantiles(papers, structure[rows], half_width[rows])
            against = np.column_stack([self.coefficients[rows], -np.ones(len(rows))])
            squares = np.column_stack([quadratic(studies.moments[x], against) for x in member.T])
            # The paper that the shape suits best, so that one rough series does not widen all.
            found[3, rows] = np.sqrt((squares - papers.residual**2).min(axis=1).clip(0))
        # Many papers outvote both an odd one and the structure. Their errors are skewed, as water
        # only ever thins a liquid, so the median is nearer the truth than a mean.
        rows = np.flatnonzero(sizes > MOST_PAPERS_REFITTED)
        at_anchor = self.design.standardised(self.group[rows], self.anchor[rows])
        errors = _MEDIAN_ERROR * COVERAGE * np.sqrt(quadratic(self.covariance[rows], at_anchor))
        for row, error in zip(rows, errors, strict=True):
            places = slice(*members.indptr[row : row + 2])
            member = members.indices[places]
            residual = self.mean_target[member] - self.mean_terms[member] @ self.coefficients[row]
            weights = members.data[places] / studies.offset_error[member]
            (middle,) = weighted_medians(np.zeros(len(member), np.intp), residual, weights)
            found[:3, row] = middle - error, middle, middle + error
        return found

    def _conflict(self, row: int, departure: float, half_width: float) -> str:
        group, prior = self.group[row], self.design.prior
        expected = self.anchor[row] @ prior.coefficients[group]
        steps = self.scatter[row] * np.array([departure, 0, -half_width, half_width])
        item = PROPERTIES[self.design.subjects["property"][group]]
        values = shapes.from_scale(prior.shape["scale"][group], expected + steps)
        measured, centre, low, high = (f"{x * item.customary_factor:.4g}" for x in values)
        unit = "" if item.customary_unit == "1" else f" {item.customary_unit}"
        where = f" at {self.temperature[row]:.0f} K" * item.has_temperature
        return (
            f"one laboratory gives about {measured}{unit}{where} where the structure gives "
            f"{centre} ({low} to {high}), and both cannot be right"
        )

    def _shape_variance(self, temperature: Floats, pressure: Floats) -> tuple[Floats, Floats]:
        """The plain terms at a state, and the squared half-width that the shape adds there."""
        plain = self.design.plain_terms(self.group, temperature, pressure)
        apart = self.design.standardised(self.group, plain - self.anchor)
        return plain, (COVERAGE * self.scatter) ** 2 * quadratic(self.covariance, apart)

    def _domain(self, table: Mapping[str, np.ndarray]) -> dict[str, Floats]:
        """Near the data, and wherever the structure's estimate holds."""
        low, high = table["t_min_k"] - REACH_K, table["t_max_k"] + REACH_K
        top, known = np.fmax(table["p_max_mpa"], 1.0), ~self.is_foreign
        return {
            "t_domain_min_k": np.where(known, np.fmin(low, table["t_domain_min_k"]), low),
            "t_domain_max_k": np.where(known, np.fmax(high, table["t_domain_max_k"]), high),
            "p_domain_max_mpa": np.where(known, np.fmax(top, table["p_domain_max_mpa"]), top),
        }
