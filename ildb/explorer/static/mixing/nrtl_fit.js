// Fitting NRTL to an estimated curve of the solvent's activity coefficient, as in nrtl_fits.py.
"use strict";

const MixingNrtlFit = (() => {
  /** Points on the curve, tied to the coefficient at infinite dilution. */
  function estimateRows({ mean, covariance, anchor }, components) {
    const { dot, quadratic, activityTerms, rootMassFraction, inverseTemperature } = MixingForms;
    const { NODES, ANCHOR_K } = MixingData.constants.nrtl_fits;
    const size = NODES.length * ANCHOR_K.length;
    return ANCHOR_K.flatMap((kelvin) =>
      NODES.map((x1) => {
        const terms = activityTerms(rootMassFraction(x1, components), kelvin);
        const error =
          x1 === 1 ? 0.02 : Math.sqrt(((quadratic(covariance, terms) + 1e-4) * size) / 3);
        const target = dot(terms, x1 === 1 ? anchor.offset : mean);
        return { x1, u: inverseTemperature(kelvin), error: error / 5, target };
      }),
    ).filter(({ error, target }) => Number.isFinite(error + target));
  }

  /** `nudged` is the place of a constant that is moved a little, for a derivative. */
  function residual({ x1, u, error, target }, [a, b, c, d, alpha], nudged) {
    const at = [a + b * u, c + d * u, alpha].map((value, n) => value + (n === nudged ? 1e-6 : 0));
    return (MixingForms.clip(MixingNrtl.binary(x1, at)[1], -50, 50) - target) / error;
  }

  /** Large residuals count by their size, not its square. */
  function costOf(rows, unknowns) {
    const { CENTRE, WIDTH } = MixingData.constants.nrtl_fits;
    return (
      MixingForms.sum(rows.map((row) => 2 * Math.hypot(1, residual(row, unknowns)))) +
      MixingForms.sum(unknowns.map((value, n) => ((value - CENTRE[n]) / WIDTH[n]) ** 2))
    );
  }

  /** By elimination, which needs no pivots since the matrix is positive definite. */
  function solve(matrix, right) {
    const rows = matrix.map((row, n) => [...row, right[n]]);
    for (let n = 0; n < rows.length; n++) {
      const pivot = rows[n].map((cell) => cell / rows[n][n]);
      rows.forEach(
        (row, m) => (rows[m] = m === n ? pivot : row.map((x, k) => x - row[n] * pivot[k])),
      );
    }
    return rows.map((row) => row.at(-1));
  }

  function stepFrom(rows, unknowns, damping) {
    const { CENTRE, WIDTH } = MixingData.constants.nrtl_fits;
    const normal = MixingForms.square(WIDTH.length, (i, j) => (i === j ? 1 / WIDTH[i] ** 2 : 0));
    const gradient = unknowns.map((value, n) => (value - CENTRE[n]) / WIDTH[n] ** 2);
    for (const row of rows) {
      const here = residual(row, unknowns);
      const [a, c, alpha] = [0, 1, 2].map((n) => (residual(row, unknowns, n) - here) / 1e-6);
      const slopes = [a, a * row.u, c, c * row.u, alpha];
      slopes.forEach((slope, i) => {
        const weighted = slope / Math.hypot(1, here);
        gradient[i] += weighted * here;
        slopes.forEach((other, j) => (normal[i][j] += weighted * other));
      });
    }
    normal.forEach((row, n) => (row[n] *= 1 + damping));
    return solve(normal, gradient);
  }

  /** Levenberg and Marquardt's method, a fixed number of steps. */
  function descend(rows, unknowns) {
    const { N_STEPS, LOWEST, HIGHEST } = MixingData.constants.nrtl_fits;
    let [best, damping] = [{ unknowns, cost: costOf(rows, unknowns) }, 0.03];
    for (let count = 0; count < N_STEPS; count++) {
      const moved = stepFrom(rows, best.unknowns, damping).map((step, n) =>
        MixingForms.clip(best.unknowns[n] - step, LOWEST[n], HIGHEST[n]),
      );
      const cost = costOf(rows, moved);
      damping *= cost < best.cost ? 0.2 : 8;
      if (cost < best.cost) best = { unknowns: moved, cost };
    }
    return best;
  }

  /** The parameters as `mixture_recommended` has them; NaN if the estimate is. */
  function fit(estimate, components) {
    const { STARTS, REFERENCE_K, COLUMNS } = MixingData.constants.nrtl_fits;
    const rows = estimateRows(estimate, components);
    if (!rows.length) return COLUMNS.map(() => NaN);
    const tried = STARTS.map((start) => descend(rows, start));
    const [a, b, c, d, alpha] = tried.reduce((x, y) => (y.cost < x.cost ? y : x)).unknowns;
    return [a - b, b * REFERENCE_K, c - d, d * REFERENCE_K, alpha];
  }

  return { fit };
})();
