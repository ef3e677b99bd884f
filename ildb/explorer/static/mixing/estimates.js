// A pair's coefficients from its structure, as in estimates.py, process.py and descriptors.py.
"use strict";

const MixingEstimates = (() => {
  /** The rule: the coefficients are `offset` plus `lift` times the learned ones. */
  function anchor(form, [first, second]) {
    const { ANCHOR_K, USUAL_VOLUME } = MixingData.constants.estimates;
    const offset = Array(form.n_terms).fill(0);
    const eye = MixingForms.square(form.n_terms, (i, j) => Number(i === j));
    const rule = { offset, lift: eye, doubt: 0, limit: "", sources: [] };
    if (form.equation === "krichevsky_ilinskaya") {
      const [kelvin, mpa, acentric] = second.critical;
      const slope = 5.373 * (1 + acentric);
      const reduced = kelvin / MixingData.constants.forms.REFERENCE_K;
      offset[0] = Math.log(mpa) + slope * (1 - reduced) - Math.log(first.volume / USUAL_VOLUME);
      offset[1] = (-slope * reduced) / 3;
      return rule;
    }
    if (form.equation !== "nrtl") return { ...rule, lift: eye.map((row) => row.slice(0, -1)) };
    const [cold, hot] = ANCHOR_K.map((kelvin) =>
      MixingEnds.limitingActivity(first, second, kelvin),
    );
    const [uCold, uHot] = ANCHOR_K.map((kelvin) => 3 * MixingForms.inverseTemperature(kelvin));
    const slope = (cold.ln - hot.ln) / (uCold - uHot);
    const level = cold.ln - slope * uCold;
    [offset[0], offset[4]] = [level, slope];
    const lift = eye.map((row) => [...row, 0, 0]);
    lift[0][6] = lift[1][7] = level / 2;
    lift[4][6] = lift[5][7] = slope / 2;
    const doubt = Math.min(cold.half, hot.half) / 2;
    return { offset, lift, doubt, limit: cold.limit, sources: cold.sources };
  }

  /** Of the cation, the anion and the other component; for two salts, of how they differ. */
  function descriptors(form, [first, second]) {
    if (!form.is_of_salts) return [first.cation, first.anion, second.profile];
    const apart = (side) => first[side].map((own, place) => Math.abs(own - second[side][place]));
    const mean = first.anion.map((own, place) => (own + second.anion[place]) / 2);
    return [apart("cation"), apart("anion"), mean];
  }

  /** The learned coefficients, and how unlike the nearest fitted pair this one is, from 0 to 1. */
  function fromProcess(fit, asked) {
    const factors = fit.blocks.map(({ table, scales, weight }, block) =>
      table.map((row) => {
        const r = Math.hypot(...scales.map((scale, n) => scale * (asked[block][n] - row[n])));
        return 1 - weight + weight * (1 + r) * Math.exp(-r);
      }),
    );
    const alike = fit.weights.map((_, pair) =>
      fit.blocks.reduce((product, { rows }, block) => product * factors[block][rows[pair]], 1),
    );
    const { CONSTANT } = MixingData.constants.process;
    const signal = alike.map((likeness) => CONSTANT + fit.amplitude * likeness);
    const learned = fit.weights[0].map((_, n) =>
      MixingForms.dot(
        signal,
        fit.weights.map((row) => row[n]),
      ),
    );
    return { learned, novelty: 1 - alike.reduce((most, likeness) => Math.max(most, likeness), 0) };
  }

  /** {mean, covariance, limits, anchor}. The mean is NaN where the rule lacks an input. */
  async function estimate(form, components) {
    const { dot, square } = MixingForms;
    const rule = anchor(form, components);
    const { offset, lift } = rule;
    if (!form.reach) {
      const usual = square(offset.length, (i, j) => dot(lift[i], lift[j]) * (form.size / 2) ** 2);
      return { mean: offset, covariance: usual, limits: [MixingData.say("TOO_FEW")], anchor: rule };
    }
    const fit = await load(`mixing/fits/${form.name}`);
    const { learned, novelty } = fromProcess(fit, descriptors(form, components));
    const { SYMMETRIC } = MixingData.constants.forms;
    const kept = form.is_of_salts ? learned.map((value, n) => value * SYMMETRIC[n]) : learned;
    const lifted = lift.map((row) => fit.covariance.map((column) => dot(column, row)));
    const scale = fit.least_novelty + novelty;
    const covariance = square(offset.length, (i, j) => dot(lift[i], lifted[j]) * scale);
    covariance[0][0] += rule.doubt ** 2;
    const isNew = !form.is_of_salts && !fit.others.includes(components[1].id);
    const why = isNew ? "NEW_COMPONENT" : novelty > fit.most_novelty && "NOVEL";
    return {
      mean: offset.map((value, n) => value + dot(lift[n], kept)),
      covariance,
      limits: MixingFound.joined(rule.limit, why && MixingData.say(why)),
      anchor: rule,
    };
  }

  return { estimate };
})();
