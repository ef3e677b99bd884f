// The first row of `ildb predict` for a liquid with a second component, as in analysis/predict_mixtures.py.
"use strict";

/**
 * Each is {id, name, aliases, isGas, isSalt, argument}: the molecules, and then the ionic liquids.
 * `argument` is the text that `--with` and `--solute` take for it.
 */
async function mixtureComponents() {
  await MixingData.ready();
  return [...MixingData.listed.values()];
}

/**
 * For one of `mixtureComponents`. Each is {name, label, unit, customaryUnit, customaryFactor, amount,
 * usesTemperature, usesPressure}. `amount` is "needed", "optional" or "none"; with none, it is a solute.
 */
function mixtureProperties({ isGas, isSalt }) {
  const kinds = isGas ? ["gases"] : isSalt ? ["liquids"] : ["liquids", "solvents"];
  return MixingData.rules.properties.filter(({ others }) => kinds.includes(others));
}

/**
 * {value, lower, upper, unit, kind, inDomain, notes, dois, paperIds, equation}, in SI. Where `predict`
 * gives no value it is null, and `notes` say why. With `isLeftToCommand`, only the command can tell.
 */
async function mixtureAnswer(request) {
  await MixingData.ready();
  const property = MixingData.rules.properties.find(({ name }) => name === request.property);
  if (!property) throw new Error(`${request.property} is no property of a binary mixture`);
  const { sources = [], ...found } = await MixingAnswers.find(property, request);
  const { dois, paperIds } = papersBehind(sources);
  const nothing = { value: null, lower: null, upper: null, kind: null, inDomain: false };
  return { ...nothing, ...found, unit: property.unit, dois, paperIds };
}

const MixingAnswers = (() => {
  const refused = (why) => ({ notes: [why] });

  function opening({ pair: { own }, isMeasured }) {
    if (!own) return MixingData.say("FROM_STRUCTURE");
    const [dois, most] = [own.dois.split(" "), MixingData.constants.predict_mixtures.MOST_DOIS];
    const shown = dois.slice(0, most).join(", ") + (dois.length > most ? ", ..." : "");
    const papers = `${own.n_papers} paper${own.n_papers === 1 ? "" : "s"}${shown && ` (${shown})`}`;
    return MixingData.say(isMeasured ? "EVALUATED" : "EXTRAPOLATED") + papers;
  }

  /** The twin of analysis/salt_remarks.py. */
  async function onTheSalt(name, found, { components, x, kelvin, mpa }) {
    const { MOSTLY_SALT } = MixingData.constants.salt_remarks;
    const masses = components.map((item, place) => x[place] * item.molar_mass);
    const main = Number(components[1].isSalt && masses[1] > masses[0]);
    if (x[main] === 0) return [];
    const isMost = masses[main] > MOSTLY_SALT * (masses[0] + masses[1]) || x[main] > MOSTLY_SALT;
    const [{ id }, isBoiling] = [components[main], name === "bubble_temperature"];
    const warnings = await MixingData.once("warnings", stateWarnings);
    const remarks = [
      isMost && !isBoiling && !found.isMeasured && warnings.solid(id, kelvin),
      warnings.heat(id, isBoiling ? found.centre : kelvin),
      isMost && name === "heat_capacity" && (await doubtOf(components[main], kelvin, mpa)),
      await conflictOf(id, name, found, kelvin, mpa),
    ];
    return remarks.filter(Boolean).map((remark) => `the salt alone, ${remark}`);
  }

  async function conflictOf(id, name, { limits }, kelvin, mpa) {
    const pure = MixingData.constants.salt_remarks.STARTS_FROM[name];
    if (!pure || limits.some((limit) => limit.includes(MixingData.say("PURE_SALT")))) return "";
    const evaluate = await MixingData.once(`pure ${pure}`, () => combinedEvaluator(pure));
    const [origin = ""] = evaluate(id, kelvin, mpa).notes;
    return origin.match(/^(?:evaluated|extrapolated|from structure, against).*?; (.*)/s)?.[1];
  }

  async function doubtOf(salt, kelvin, mpa) {
    const { ln } = await MixingEnds.ofSalt(salt, "heat_capacity", kelvin, mpa);
    return (await MixingData.once("doubts", heatCapacityDoubts))(
      salt.id,
      Math.exp(ln),
      kelvin,
      mpa,
    );
  }

  /** This one is a property of the pure liquid, and so has that kind of answer. */
  async function atInfiniteDilution(salt, solute, kelvin, mpa) {
    if (solute.isSalt) return refused("an ionic liquid is no solute; give its amount");
    if (kelvin > solute.critical[0]) {
      const why = "so it has no liquid to refer an activity coefficient to; ask for henry_constant";
      return refused(`${solute.argument} is above its critical temperature, ${why}`);
    }
    const answer = MixingEnds.combinedLimit(salt, solute, kelvin, mpa);
    if (!hasValue(answer)) {
      const why = "another model may still answer, which only the command can tell";
      return { notes: [...answer.notes, why], isLeftToCommand: true };
    }
    const warnings = await MixingData.once("warnings", stateWarnings);
    const remarks = [warnings.solid(salt.id, kelvin), warnings.heat(salt.id, kelvin)];
    return {
      ...answer,
      kind: kindOfAnswer(answer),
      notes: [...answer.notes, ...remarks].filter(Boolean),
      equation: MixingData.rules.equations.dilute,
    };
  }

  async function ofMixture(property, state) {
    const found = await MixingCalculation.find(property, state);
    if (found.refusal) return refused(found.refusal);
    const own = MixingFound.joined(found.limits, found.remarks);
    return {
      ...MixingCalculation.bounds(property, found, state),
      kind: found.isMeasured ? "evaluated" : "estimated",
      inDomain: !found.limits.length,
      notes: [opening(found), ...own, ...(await onTheSalt(property.name, found, state))],
      sources: found.sources,
      equation: MixingData.rules.equations[found.pair.form.equation],
    };
  }

  async function find(property, { liquidId, otherId, temperatureK, pressureMpa, amount }) {
    const kelvin = (property.usesTemperature ? temperatureK : null) ?? STANDARD_K;
    const mpa = pressureMpa ?? AMBIENT_MPA;
    if (!MixingData.listed.get(liquidId)?.isSalt) return refused("no stored liquid has this id");
    if (!MixingData.listed.has(otherId)) return refused(MixingData.say("ODD_COMPONENT"));
    const problem = whyNoState(kelvin, mpa);
    if (problem) return refused(problem);
    const [liquid, other] = await Promise.all([liquidId, otherId].map(MixingData.component));
    const text = property.amount === "none" ? "0" : String(amount ?? "").trim();
    if (!text && property.amount === "optional")
      return atInfiniteDilution(liquid, other, kelvin, mpa);
    if (!text) return refused(`it needs the amount of ${other.name}, as in 0.2 or 2 wt%`);
    const { x, problem: whyNot } = MixingAmounts.fractions(text, liquid, other);
    if (whyNot) return refused(whyNot);
    if (liquidId === otherId) return refused(MixingData.say("NAMED_TWICE"));
    const order = other.isSalt && otherId < liquidId ? [1, 0] : [0, 1];
    const components = order.map((place) => [liquid, other][place]);
    return ofMixture(property, { components, x: order.map((place) => x[place]), kelvin, mpa });
  }

  return { find };
})();
