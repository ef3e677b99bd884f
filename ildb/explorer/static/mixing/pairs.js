// The equation of a pair: its own correlation, or else the estimate, as in pairs.py.
"use strict";

class MixingPair {
  /** `components` are in the order of the equations. */
  static of(name, components) {
    return MixingData.once([name, ...components.map(({ id }) => id)].join(" "), async () => {
      const [pair, [first, second]] = [new MixingPair(), components];
      pair.form = MixingData.rules.forms[name];
      pair.components = components;
      pair.measured = MixingData.rows(first, "pairs", second.id);
      pair.own = pair.measured.find((row) => row.form === name);
      if (pair.own) pair.#takeOwn();
      else await pair.#estimate();
      return pair;
    });
  }

  #takeOwn() {
    const [own, size] = [this.own, this.form.n_terms];
    const cells = own.covariance.split(" ").map(Number);
    const factor = MixingForms.square(size, (i, j) => (j <= i ? cells[(i * (i + 1)) / 2 + j] : 0));
    this.covariance = MixingForms.square(size, (i, j) => MixingForms.dot(factor[i], factor[j]));
    this.mean = factor.map((_, n) => own[`a${n}`] || 0);
    this.nrtl = MixingData.constants.nrtl_fits.COLUMNS.map((name) => own[name]);
    this.limits = this.#isTooOsmotic() ? [MixingData.say("OSMOTIC")] : [];
    this.sources = [own];
  }

  async #estimate() {
    const guess = await MixingEstimates.estimate(this.form, this.components);
    [this.mean, this.covariance, this.limits] = [guess.mean, guess.covariance, guess.limits];
    this.sources = guess.anchor.sources;
    if (this.form.equation === "nrtl") this.nrtl = MixingNrtlFit.fit(guess, this.components);
  }

  #isTooOsmotic() {
    const { DILUTE, MOST_OSMOTIC } = MixingData.constants.pairs;
    const at = MixingNrtl.constants(this.nrtl, (this.own.t_min_k + this.own.t_max_k) / 2);
    const lnActivity = MixingNrtl.binary(DILUTE, at)[1] + Math.log1p(-DILUTE);
    return (-lnActivity * (1 - DILUTE)) / (this.components[0].n_ions * DILUTE) > MOST_OSMOTIC;
  }

  value(terms) {
    return MixingForms.dot(terms, this.mean);
  }

  /** With the scatter of measurements, of which `share` holds at the state. */
  spread(terms, share = 1) {
    const { OF_THE_EXCESS, OF_A_PHASE } = MixingData.constants.pairs;
    const scatter = Math.hypot(this.own?.scatter || 0, this.form.laboratory) * share;
    const excess = OF_A_PHASE.includes(this.form.property) ? this.value(terms) : 0;
    const variance = MixingForms.quadratic(this.covariance, terms) + (OF_THE_EXCESS * excess) ** 2;
    return Math.sqrt(Math.max(variance, 0) + scatter ** 2);
  }

  #isInside({ x, kelvin, mpa }) {
    const { SLACK_K, SLACK_Z } = MixingData.constants.pairs;
    const { own, form } = this;
    if (!own || !(kelvin >= own.t_min_k - SLACK_K && kelvin <= own.t_max_k + SLACK_K)) return false;
    if (form.equation !== "nrtl" && !(mpa <= Math.max(1.1 * own.p_max_mpa, 0.11))) return false;
    if (form.equation === "krichevsky_ilinskaya") return true;
    const [z, low, high] = [x[0], own.x_min, own.x_max].map((x1) =>
      MixingForms.rootMassFraction(x1, this.components),
    );
    return !(z < low - SLACK_Z || z > high + SLACK_Z);
  }

  /** A new finding, with what it rests on and whether the state is in the domain. */
  start(state) {
    const { SLACK_K } = MixingData.constants.pairs;
    const [found, reach] = [new MixingFound(), this.form.reach];
    found.pair = this;
    found.sources.push(...this.sources);
    found.isMeasured = this.#isInside(state);
    found.restrict(this.limits);
    if (reach && !found.isMeasured) {
      const isFar = state.kelvin < reach.low - SLACK_K || state.kelvin > reach.high + SLACK_K;
      found.restrict(isFar && reach.temperature_note);
      found.restrict(state.mpa > reach.most && reach.pressure_note);
    }
    return found;
  }
}
