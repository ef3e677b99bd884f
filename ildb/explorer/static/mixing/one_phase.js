// Properties of one liquid phase: the ideal mixture and the pair's excess, as in one_phase.py.
"use strict";

const MixingPhase = (() => {
  const NOT_NEEDED = { ln: 0, half: 0, limit: "", isMeasured: true, sources: [] };

  /** An end that the property does not need is 0 in ln, if the component is a liquid. */
  async function endOf(name, item, { kelvin, mpa }) {
    if (item.isSalt)
      return name === "excess_enthalpy" ? NOT_NEEDED : MixingEnds.ofSalt(item, name, kelvin, mpa);
    if (!["excess_enthalpy", "electrical_conductivity"].includes(name))
      return MixingEnds.ofMolecule(item, name, kelvin, mpa);
    const liquid = MixingEnds.ofMolecule(item, "density", kelvin);
    return { ...liquid, ln: 0 * liquid.ln, half: 0 };
  }

  /** `weights` are each pure component's part in it. */
  function idealMixture(name, { components, x }, ends) {
    const { shares, sum, dot } = MixingForms;
    const masses = components.map((item) => item.molar_mass);
    const sizes = {
      mole: [1, 1],
      root_mass: masses.map(Math.sqrt),
      mass: masses,
      volume: components.map((item) => item.volume),
    };
    const weights = shares(x, sizes[MixingData.rules.forms[name].share]);
    if (name === "density" || name === "heat_capacity") {
      const sign = name === "density" ? -1 : 1;
      const parts = weights.map((weight, n) => weight * Math.exp(sign * ends[n].ln));
      return { ln: sign * Math.log(sum(parts)), weights: shares(parts, [1, 1]) };
    }
    const isDiluted = name === "electrical_conductivity" && !components[1].isSalt;
    const dilution = isDiluted ? Math.log(shares(x, masses)[0]) : 0;
    return {
      ln:
        dot(
          weights,
          ends.map(({ ln }) => ln),
        ) + dilution,
      weights,
    };
  }

  async function withExcess(name, state, correctsEnd = true) {
    const { components, x, kelvin, mpa } = state;
    const isOfSalts = components[1].isSalt;
    const [pair, ...ends] = await Promise.all([
      MixingPair.of(isOfSalts ? `${name}_of_salts` : name, components),
      ...components.map((item) => endOf(name, item, state)),
    ]);
    const [found, ideal] = [pair.start(state), idealMixture(name, state, ends)];
    const z = MixingForms.rootMassFraction(x[0], components);
    // The correction of the pure value fades out, so that the curve still meets that value.
    const reach = correctsEnd ? 1 - z ** MixingData.constants.one_phase.FADING : 0;
    const [contrast, corrected] = [ends[0].ln - ends[1].ln, reach * ideal.weights[0]];
    const terms = MixingForms.excessTerms(pair.form, z, kelvin, mpa, contrast, corrected);
    const [correction, { laboratory }] = [pair.mean.at(-1), pair.form];
    const isCorrected = reach > 0 && Math.abs(correction) > 3 * laboratory;
    found.mention(isCorrected && MixingData.say("CORRECTED_END"));
    if (!correctsEnd && correction !== 0) {
      found.isMeasured = false;
      found.mention(MixingData.say("OPEN_END"));
    }
    found.centre = ideal.ln + pair.value(terms);
    // Laboratories differ even about the solvent.
    const ofSolvent = isOfSalts ? 0 : (ideal.weights[1] * laboratory) / 3;
    found.spread = Math.hypot(pair.spread(terms, Math.sqrt(Math.max(terms[0], 0))), ofSolvent);
    const halves = [ends[0].half * (correction === 0 ? 1 : 1 - reach), ends[1].half];
    found.doubt = MixingForms.dot(
      ideal.weights,
      halves.map((half) => Math.max(half, 0)),
    );
    found.hasMeasuredEnds = ends.every((end) => end.isMeasured);
    for (const end of ends) found.restOn(end);
    return { found, ideal };
  }

  async function phaseProperty(name, state) {
    const { found } = await withExcess(name, state);
    if (name === "excess_enthalpy") {
      found.centre *= MixingData.constants.one_phase.JOULES_PER_UNIT;
      found.spread *= MixingData.constants.one_phase.JOULES_PER_UNIT;
    }
    found.refuse(Math.abs(found.centre) === Infinity && MixingData.say("NO_CURRENT"));
    return found;
  }

  async function excessVolume(_, state) {
    const { found, ideal } = await withExcess("density", state, false);
    const mass =
      MixingForms.dot(
        state.x,
        state.components.map((item) => item.molar_mass),
      ) / 1e3;
    const volume = mass / Math.exp(ideal.ln);
    found.centre = volume * Math.expm1(ideal.ln - found.centre);
    found.spread *= volume;
    found.doubt = 0;
    return found;
  }

  async function kinematicViscosity(_, state) {
    const [{ found }, { found: density }] = await Promise.all(
      ["viscosity", "density"].map((name) => withExcess(name, state)),
    );
    found.centre -= density.centre;
    found.refuse(density.refusal);
    if (!found.limits.length) found.limits = density.limits;
    found.sources.push(...density.sources);
    return found;
  }

  return { phaseProperty, excessVolume, kinematicViscosity };
})();
