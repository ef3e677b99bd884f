// An ionic liquid with a solvent by NRTL, and whether they split, as in solution.py and splits.py.
"use strict";

class MixingSolution {
  #gapKelvin = NaN;
  #gap = [NaN, NaN];

  static of(components) {
    const make = async () => new MixingSolution(await MixingPair.of("activity", components));
    return MixingData.once(`solution ${components[0].id} ${components[1].id}`, make);
  }

  /** One liquid was measured on both sides of this composition, and never two. */
  static isKnownClear({ components: [salt, solvent], x }) {
    const rows = MixingData.rows(salt, "pairs", solvent.id);
    const ofPhases = rows.filter((row) => row.form !== "activity");
    return (
      ofPhases.some((row) => x[0] >= row.x_min) &&
      ofPhases.some((row) => x[0] <= row.x_max) &&
      !rows.some((row) => row.gap === "measured")
    );
  }

  constructor(pair) {
    this.pair = pair;
  }

  /** The solvent's. */
  lnGamma(x1, kelvin) {
    return MixingNrtl.binary(x1, MixingNrtl.constants(this.pair.nrtl, kelvin))[1];
  }

  /** The two liquids, as fractions of the ionic liquid. An isotherm asks for one again and again. */
  gap(kelvin) {
    if (kelvin !== this.#gapKelvin) {
      this.#gap = MixingNrtl.binodal(MixingNrtl.constants(this.pair.nrtl, kelvin));
      this.#gapKelvin = kelvin;
    }
    return this.#gap;
  }

  /** Where it splits, the liquid that is richer in ionic liquid; elsewhere null. */
  richLiquid(x, kelvin) {
    const [low, high] = this.gap(kelvin);
    return x[0] > low && x[0] < high ? [high, 1 - high] : null;
  }

  rootMassFraction(x1) {
    return MixingForms.rootMassFraction(x1, this.pair.components);
  }

  /** Of the solvent's ln gamma. */
  spread(x1, kelvin) {
    const z = this.rootMassFraction(x1);
    const { LEAST_SHARE } = MixingData.constants.solution;
    return this.pair.spread(MixingForms.activityTerms(z, kelvin), z + LEAST_SHARE);
  }

  /** How far a fitted curve ends outside the interval of ln gamma at infinite dilution. */
  miss(kelvin) {
    if (!this.pair.own) return 0;
    // NumPy rounds a half to the even number.
    const steps = kelvin / 5;
    const near = 5 * (steps % 2 === 0.5 ? Math.floor(steps) : Math.round(steps));
    const end = MixingEnds.limitingActivity(...this.pair.components, near);
    return end.limit ? 0 : Math.abs(this.lnGamma(1, near) - end.ln) - end.half;
  }

  start(state) {
    const { LEAST_FELT, MOST_MISS } = MixingData.constants.solution;
    const [found, { nrtl, limits }] = [this.pair.start(state), this.pair];
    found.refuse(Number.isNaN(nrtl[0]) && (limits.join("; ") || MixingData.say("NO_NRTL")));
    const share = this.rootMassFraction(state.x[0]) ** 2;
    const isContradicted = share > LEAST_FELT && share * this.miss(state.kelvin) > MOST_MISS;
    found.restrict(isContradicted && MixingData.say("CONTRADICTED"));
    return found;
  }

  /** One liquid was measured on both sides of the gap, which is narrow or from a doubtful curve. */
  isGapDoubtful(kelvin) {
    const { NARROW, MOST_MISS, OF_A_PHASE } = MixingData.constants.splits;
    const [low, high] = this.gap(kelvin);
    const isAround = ({ form, x_min, x_max, t_min_k, t_max_k }) =>
      OF_A_PHASE.includes(form) &&
      x_min < low &&
      x_max > high &&
      kelvin >= t_min_k - 1 &&
      kelvin <= t_max_k + 1;
    return (
      this.pair.measured.some(isAround) && (high - low < NARROW || this.miss(kelvin) > MOST_MISS)
    );
  }

  /** {split} where there are probably two liquids, or {remark} where NRTL is not believed. */
  splitAt(state) {
    const rich = this.richLiquid(state.x, state.kelvin);
    if (!rich || this.pair.own?.gap === "false" || MixingSolution.isKnownClear(state)) return {};
    if (this.isGapDoubtful(state.kelvin)) return { remark: MixingData.say("DOUBTFUL_SPLIT") };
    return { split: MixingData.say("SPLITS") + MixingData.say("SATURATED", { x: rich[1] }) };
  }
}
