// A gas in an ionic liquid, as in gases.py, models/fugacity.py and models/krichevsky.py.
"use strict";

const MixingGases = (() => {
  /** The real roots of z^3 + a z^2 + b z + c. */
  function cubicRoots(a, b, c) {
    const [q, r] = [(a * a - 3 * b) / 9, (2 * a ** 3 - 9 * a * b + 27 * c) / 54];
    const angle = Math.acos(r / Math.sqrt(q ** 3));
    const large = -Math.sign(r) * Math.cbrt(Math.abs(r) + Math.sqrt(r * r - q ** 3));
    const shifted = Number.isNaN(angle)
      ? [large + q / large]
      : [0, 2, -2].map((turn) => -2 * Math.sqrt(q) * Math.cos((angle + turn * Math.PI) / 3));
    return shifted.map((root) => root - a / 3);
  }

  /** Of the stable phase, by Peng and Robinson. */
  function fugacityOf([criticalK, criticalMpa, acentric], kelvin, mpa) {
    const [t, p] = [kelvin / criticalK, mpa / criticalMpa];
    const slope = 0.37464 + 1.54226 * acentric - 0.26992 * acentric ** 2;
    const a = (0.45724 * (1 + slope * (1 - Math.sqrt(t))) ** 2 * p) / t ** 2;
    const b = (0.0778 * p) / t;
    const roots = cubicRoots(b - 1, a - 3 * b ** 2 - 2 * b, b ** 2 + b ** 3 - a * b);
    const lnCoefficient = (z) => {
      const attraction = Math.log((z + (1 + Math.SQRT2) * b) / (z + (1 - Math.SQRT2) * b));
      return z - 1 - Math.log(z - b) - (attraction * a) / (2 * Math.SQRT2 * b);
    };
    return mpa * Math.exp(Math.min(...roots.filter((z) => z > b).map(lnCoefficient)));
  }

  /** Solves ln(f / x) = ln H + A ((1 - x)^2 - 1); NaN where no fraction below 1 does. */
  function moleFraction(target, margules) {
    let [lnX, step] = [Math.min(target + margules / 2, 0), Math.abs(margules) / 2];
    for (let count = 0; count < 40; count++, step /= 2) {
      const x = Math.exp(lnX);
      lnX = Math.min(lnX + (lnX + margules * x * (x - 2) > target ? -step : step), 0);
    }
    return target < -margules ? Math.exp(lnX) : NaN;
  }

  function solubility(found, { components: [, gas], kelvin, mpa }) {
    const [{ pair }, { say }] = [found, MixingData];
    const termsAt = (x) => MixingForms.gasTerms(x, kelvin, mpa);
    const lnHenry = pair.value(termsAt(0));
    const { MOST_MARGULES } = MixingData.constants.krichevsky;
    const margules = Math.min(lnHenry - pair.value(termsAt(1)), MOST_MARGULES);
    const x = moleFraction(Math.log(fugacityOf(gas.critical, kelvin, mpa)) - lnHenry, margules);
    found.centre = Math.log(x);
    found.spread = pair.spread(termsAt(x)) / Math.max(1 - 2 * margules * x * (1 - x), 0.7);
    found.refuse(!(mpa > 0) && say("NEEDS_GAS"));
    found.refuse(Number.isNaN(x) && say("MISCIBLE_GAS"));
    const [criticalK, criticalMpa, acentric] = gas.critical;
    const condensing = criticalMpa * Math.exp(5.373 * (1 + acentric) * (1 - criticalK / kelvin));
    const isLiquid = kelvin < criticalK && mpa > 1.05 * condensing && !found.isMeasured;
    found.restrict(isLiquid && say("CONDENSED"));
  }

  function dilute(name, found, { kelvin }) {
    const { REFERENCE_K, GAS_CONSTANT, LN_PA_PER_MPA } = MixingData.constants.gases;
    const ofHenry = MixingForms.gasTerms(0, kelvin, 0);
    // R d ln H / d(1/T)
    const slopes = [0, 1, 2 * ofHenry[1], 0, 0, 0].map((x) => 3 * REFERENCE_K * GAS_CONSTANT * x);
    const [terms, shift] = name === "henry_constant" ? [ofHenry, LN_PA_PER_MPA] : [slopes, 0];
    found.centre = found.pair.value(terms) + shift;
    found.spread = found.pair.spread(terms);
  }

  async function gasProperty(name, state) {
    const { ACID_GASES, HYDROGEN_CHLORIDE, HELIUM, SULFUR_DIOXIDE, LEAST_BOUND_MPA } =
      MixingData.constants.gases;
    const [[salt, gas], { say }] = [state.components, MixingData];
    const site =
      ACID_GASES.includes(gas.id) &&
      (salt.basic_site || (gas.id === HYDROGEN_CHLORIDE && "its anion"));
    const pair = await MixingPair.of(site ? "bound_gas" : "gas", state.components);
    const isSolubility = name === "gas_solubility";
    const found = pair.start(isSolubility ? state : { ...state, mpa: 0 });
    found.refuse(gas.critical.some(Number.isNaN) && say("NO_CRITICAL"));
    found.refuse(gas.id === HELIUM && !pair.own && say("HELIUM"));
    if (isSolubility) solubility(found, state);
    else dilute(name, found, state);
    if (site) {
      const why = say("BOUND", { site });
      found.refuse(!isSolubility && why + say("NO_HENRY"));
      if (found.isMeasured) found.mention(why);
      else found.restrict(why + say("BOUND_ESTIMATE"));
      found.restrict(state.mpa < LEAST_BOUND_MPA && say("BOUND_DILUTE"));
    } else if (gas.id === SULFUR_DIOXIDE && !pair.own && !salt.has_fluorine) {
      found.restrict(say("COMPLEX"));
    }
    return found;
  }

  return { gasProperty };
})();
