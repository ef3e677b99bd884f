// The one finding for a state, and its interval, as in calculation.py.
// A state is {components, x, kelvin, mpa}: ionic liquids come first, and two are in the order of their ids.
"use strict";

const MixingCalculation = (() => {
  function whyNot(name, others, { components: [, other], kelvin, mpa }) {
    const { LIMITS_K, MOST_MPA } = MixingData.constants.calculation;
    const [[low, high], { say }] = [LIMITS_K, MixingData];
    if (others === "gases" && !other.isGas) return say("NOT_A_GAS", { name });
    if (others !== "gases" && other.isGas) return say("IS_A_GAS");
    if (others === "solvents" && other.isSalt)
      return say("NO_MODEL", { label: name.replaceAll("_", " "), what: "two salts" });
    if (!(kelvin >= low && kelvin <= high)) return say("NEEDS_TEMPERATURE", { low, high });
    return mpa > MOST_MPA && say("NEEDS_PRESSURE", { most: MOST_MPA });
  }

  async function markPhase(found, state) {
    if (found.refusal || state.components[1].isSalt || MixingSolution.isKnownClear(state)) return;
    const { split, remark } = (await MixingSolution.of(state.components)).splitAt(state);
    found.limits = MixingFound.joined(split, found.limits);
    found.remarks = MixingFound.joined(remark, found.remarks);
  }

  function markFrozen(name, found, { components: [, other], x, kelvin }) {
    const { MELTING_SLACK_K } = MixingData.constants.calculation;
    const at = name === "bubble_temperature" ? found.centre : kelvin;
    if (found.isMeasured || other.isSalt || !(at < other.melting_k - MELTING_SLACK_K)) return;
    if (!name.endsWith("solubility")) found.mention(x[1] > 0 && other.frozen_note);
    else if (found.refusal) found.refusal += `; ${other.frozen_note}`;
    else found.restrict(other.frozen_note);
  }

  async function find({ name, method, others }, state) {
    const refusal = whyNot(name, others, state);
    if (refusal) return Object.assign(new MixingFound(), { refusal });
    const methods = { ...MixingPhase, ...MixingGases, ...MixingSolvents };
    const found = await methods[method](name, state);
    if (others === "liquids") await markPhase(found, state);
    const most = MixingData.constants.calculation.MOST_NRTL_MPA;
    const isPressed = others === "solvents" && name !== "bubble_pressure" && state.mpa > most;
    found.restrict(isPressed && MixingData.say("NRTL_PRESSURE", { most }));
    if (others !== "gases") markFrozen(name, found, state);
    found.refuse(!Number.isFinite(found.centre + found.spread) && MixingData.say("NO_VALUE"));
    return found;
  }

  /** The multiple of the spread that was calibrated for states like this. */
  function intervalFactor({ name, others, amount }, found, { components: [, other], x, mpa }) {
    const { DILUTE, DILUTE_MPA, PERMANENT_K, USUAL_FACTOR } = MixingData.constants.calculation;
    const { form, own } = found.pair;
    const compared = name === "bubble_temperature" ? "bubble_pressure" : name;
    const group =
      (others === "gases" ? form.name : compared) +
      (form.is_of_salts ? " of salts" : "") +
      (own ? (found.isMeasured ? " measured" : " beyond") : "");
    const isDilute =
      amount === "none" ? name === "gas_solubility" && mpa < DILUTE_MPA : x[0] < DILUTE;
    const detail =
      (others === "gases" && other.critical[0] < PERMANENT_K && "permanent") ||
      (isDilute && "dilute") ||
      (found.hasMeasuredEnds ? "usual" : "estimated ends");
    const { intervals } = MixingData.rules;
    return intervals[`${group}, ${detail}`] ?? intervals[group] ?? USUAL_FACTOR;
  }

  /** {value, lower, upper} in SI. */
  function bounds(property, found, state) {
    const half = Math.hypot(intervalFactor(property, found, state) * found.spread, found.doubt);
    const most = property.name.endsWith("solubility") ? 1 : Infinity;
    const [value, lower, upper] = [found.centre, found.centre - half, found.centre + half].map(
      (end) => Math.min(property.isInLn ? Math.exp(end) : end, most),
    );
    return { value, lower, upper };
  }

  return { find, bounds };
})();
