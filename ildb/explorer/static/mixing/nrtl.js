// A binary's NRTL equation and its two liquids, as in models/nrtl.py.
"use strict";

const MixingNrtl = (() => {
  const fromLogit = (logit) => 1 / (1 + Math.exp(-logit));
  const softplus = (value) => Math.max(value, 0) + Math.log1p(Math.exp(-Math.abs(value)));
  let idealEnergies;

  /** tau12, tau21 and alpha. */
  function constants([a, b, c, d, alpha], kelvin) {
    return [a + b / kelvin, c + d / kelvin, alpha];
  }

  /** Both components' ln gamma. */
  function binary(x1, [tau12, tau21, alpha]) {
    const [x2, g12, g21] = [1 - x1, Math.exp(-alpha * tau12), Math.exp(-alpha * tau21)];
    const first = (1 / (x1 + x2 * g21) ** 2) * tau21 * g21;
    const second = (1 / (x2 + x1 * g12) ** 2) * tau12 * g12;
    return [x2 ** 2 * (first * g21 + second), x1 ** 2 * (second * g12 + first)];
  }

  /** The Gibbs energy of mixing over RT, at each fraction of the grid. */
  function mixingEnergies(grid, [tau12, tau21, alpha]) {
    const [g12, g21] = [Math.exp(-alpha * tau12), Math.exp(-alpha * tau21)];
    idealEnergies ??= grid.map((x1) => [x1 * Math.log(x1), (1 - x1) * Math.log(1 - x1)]);
    return grid.map((x1, place) => {
      const x2 = 1 - x1;
      const excess = x1 * x2 * ((tau21 * g21) / (x1 + x2 * g21) + (tau12 * g12) / (x2 + x1 * g12));
      return excess + idealEnergies[place][0] + idealEnergies[place][1];
    });
  }

  function lowest(from, to, valueAt) {
    let best = from;
    for (let place = from + 1; place < to; place++)
      if (valueAt(place) < valueAt(best)) best = place;
    return best;
  }

  /** The lower and higher x1 of two liquids in equilibrium; NaN where there is one liquid. */
  function binodal(at) {
    const { GRID, LOGITS } = MixingData.constants.nrtl;
    const energy = mixingEnergies(GRID, at);
    const chord = (low, high) => (energy[high] - energy[low]) / (GRID[high] - GRID[low]);
    const bend = (place) => chord(place, place + 1) - chord(place - 1, place);
    const inside = lowest(1, GRID.length - 1, bend);
    if (!(bend(inside) < -1e-6)) return [NaN, NaN];
    let [low, high] = [inside - 1, inside + 1];
    // The chord sinks until it is the common tangent.
    for (let step = 0; step < 8; step++) {
      const slope = chord(low, high);
      const above = (place) => energy[place] - slope * GRID[place];
      [low, high] = [lowest(0, inside, above), lowest(inside, GRID.length, above)];
    }
    return polished([LOGITS[low], LOGITS[high]], at).map(fromLogit);
  }

  /** Newton's method for equal activities, in the logits of the two fractions. */
  function polished(start, at) {
    const lnActivities = (logit) => {
      const [first, second] = binary(fromLogit(logit), at);
      return [first - softplus(-logit), second - softplus(logit)];
    };
    let logits = start;
    for (let step = 0; step < 8; step++) {
      const here = logits.map(lnActivities);
      const [[a, c], [b, d]] = logits.map((logit, side) =>
        lnActivities(logit + 1e-5).map((ln, n) => (ln - here[side][n]) / 1e-5),
      );
      const [first, second] = [0, 1].map((n) => here[1][n] - here[0][n]);
      const steps = [b * second - d * first, a * second - c * first];
      logits = logits.map(
        (logit, side) => logit + MixingForms.clip(steps[side] / (b * c - a * d) || 0, -1, 1),
      );
    }
    return logits[1] - logits[0] > (start[1] - start[0]) / 2 ? logits : start;
  }

  return { constants, binary, binodal };
})();
