// Activities, boiling and solubilities, as in solvents.py.
"use strict";

const MixingSolvents = (() => {
  async function activityCoefficient(_, state) {
    const [solution, { x, kelvin }] = [await MixingSolution.of(state.components), state];
    const [found, { split, remark }] = [solution.start(state), solution.splitAt(state)];
    found.centre = solution.lnGamma(x[0], kelvin);
    found.spread = solution.spread(x[0], kelvin);
    found.mention(remark);
    found.restrict(split);
    return found;
  }

  /** In Pa, over both liquids where it splits, with the `end` that is the pure solvent's. */
  function vapourPressure(solution, { components, x }, kelvin) {
    const [x1, x2] = solution.richLiquid(x, kelvin) ?? x;
    const end = MixingEnds.ofMolecule(components[1], "vapor_pressure", kelvin);
    return { pa: x2 * Math.exp(solution.lnGamma(x1, kelvin)) * Math.exp(end.ln), end };
  }

  /** By the secant method in 1/T, stepping back from where a vapour pressure is not known. */
  function boilingPoint(solution, state) {
    const { clip } = MixingForms;
    let [inverse, last, lastMiss] = [1 / 330, NaN, NaN];
    for (let count = 0; count < 14; count++) {
      const { pa } = vapourPressure(solution, state, 1 / inverse);
      const miss = Math.log(pa) - Math.log(state.mpa * 1e6);
      if (Math.abs(miss) < 1e-7) break;
      let next = (inverse + (last || 1 / 290)) / 2;
      if (Number.isFinite(miss)) {
        const slope = (miss - lastMiss) / (inverse - last);
        next = inverse + clip(-miss / (slope < -500 ? slope : -4500), -4e-4, 4e-4);
        [last, lastMiss] = [inverse, miss];
      }
      inverse = clip(next, 1 / 700, 1 / 150);
    }
    return 1 / inverse;
  }

  async function bubblePoint(name, asked) {
    const solution = await MixingSolution.of(asked.components);
    const isBoiling = name === "bubble_temperature";
    const kelvin = isBoiling ? boilingPoint(solution, asked) : asked.kelvin;
    const state = { ...asked, kelvin };
    const [found, { pa, end }] = [solution.start(state), vapourPressure(solution, state, kelvin)];
    found.centre = Math.log(pa);
    found.spread = solution.spread(state.x[0], kelvin);
    found.doubt = end.half;
    found.restOn(end);
    found.refuse(pa === 0 && MixingData.say("NOT_VOLATILE"));
    if (isBoiling) {
      const isOff = !(Math.abs(found.centre - Math.log(state.mpa * 1e6)) < 1e-3);
      if (isOff && !Number.isNaN(solution.pair.nrtl[0]))
        found.refusal = MixingData.say("NO_BOILING");
      const perLn = kelvin / MixingData.constants.solvents.TROUTON;
      [found.centre, found.spread, found.doubt] = [kelvin, found.spread * perLn, end.half * perLn];
    }
    const { split, remark } = solution.splitAt(state);
    found.mention(split ?? remark);
    return found;
  }

  /** Of the solvent in the ionic liquid, or of the ionic liquid in the solvent. */
  async function solubility(name, state) {
    const [solution, { say }] = [await MixingSolution.of(state.components), MixingData];
    const [[low, high], own] = [solution.gap(state.kelvin), solution.pair.own];
    const x1 = name === "solubility" ? high : low;
    const found = solution.start({ ...state, x: [x1, 1 - x1] });
    found.centre = Math.log(name === "solubility" ? 1 - high : low);
    // Near a critical point, a small error in the activity moves the binodal far.
    const width = solution.rootMassFraction(high) - solution.rootMassFraction(low);
    found.spread = Math.hypot(solution.spread(high, state.kelvin), 0.05) / Math.max(width, 0.3);
    found.isMeasured &&= own.gap === "measured";
    found.restrict(own?.gap === "false" && say("FALSE_GAP"));
    const ratio = own?.[`${name}_ratio`];
    if (!(ratio > 0) && (own?.solubility_ratio > 0 || own?.salt_solubility_ratio > 0)) {
      found.isMeasured = false;
      found.mention(say("OTHER_SIDE"));
    }
    const isMisfit = Math.abs(Math.log(ratio)) > MixingData.constants.solvents.MOST_MISFIT[name];
    found.restrict(isMisfit && say("MISFIT", { ratio }));
    found.restrict(solution.isGapDoubtful(state.kelvin) && say("DOUBTFUL_GAP"));
    const unsure = own?.gap === "measured" ? "MEASURED_GAP" : "MISSED_GAPS";
    found.refuse(Number.isNaN(low) && say("MISCIBLE") + say(unsure));
    return found;
  }

  return { activityCoefficient, bubblePoint, solubility };
})();
