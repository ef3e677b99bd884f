// The pure components, and a solvent at infinite dilution, as in knowledge.py and molecules.py.
// An end is {ln, half, limit, isMeasured, sources}.
"use strict";

const MixingEnds = (() => {
  const orZero = (number) => (Number.isNaN(number) ? 0 : number);

  function fromModel(answer, opening, isMeasured = false) {
    const ln = Math.log(answer.value);
    const why = MixingData.say(opening) + (answer.notes.join("; ") || "no value");
    const limit = answer.inDomain && !Number.isNaN(ln) ? "" : why;
    const sources = answer.sources ?? [];
    return { ln, half: orZero(Math.log(answer.upper) - ln), limit, isMeasured, sources };
  }

  /** Measurements that `combined` has no curve for are taken from their correlation. */
  function fromEither(combined, fit, kelvin, mpa, opening) {
    const fitted = consensusAnswer(fit, kelvin, mpa);
    const answer =
      fitted.inDomain && !hasValue(combined) ? { ...fitted, sources: [fit] } : combined;
    return fromModel(answer, opening, fitted.inDomain);
  }

  async function ofSalt(salt, name, kelvin, mpa) {
    const evaluate = await MixingData.once(`pure ${name}`, () => combinedEvaluator(name));
    const [fit] = MixingData.rows(salt, "fits", name);
    return fromEither(evaluate(salt.id, kelvin, mpa), fit, kelvin, mpa, "PURE_SALT");
  }

  /** The twin of learned/solvency.py. */
  function learnedLimit(salt, solute, kelvin, mpa) {
    const { fold, factors, variances, structure_note, advice } = salt.solvency;
    const fit = MixingData.rules.solvency[fold];
    const { levels, slopes, variance, is_known } = solute.loadings[fold];
    const x = 3 * MixingForms.inverseTemperature(kelvin);
    const [own, ...loadings] = levels.map((level, place) => level + x * slopes[place]);
    const ratio = solute.volume / salt.volume;
    const ln = own + MixingForms.dot(loadings, factors) + Math.log(ratio) + 1 - ratio;
    const unsure = MixingForms.dot(
      variances,
      loadings.map((loading) => loading ** 2),
    );
    const half = fit.factor * Math.sqrt(variance + unsure + fit.floor);
    const unseen = [!is_known && "unseen solute", structure_note].filter(Boolean).join("; ");
    const bounds = curveBounds({ scale: "ln" }, ln, half, half);
    return learnedAnswer({ ...fit, structure_note: unseen, advice }, kelvin, mpa, bounds);
  }

  /** The answer of `combined` for the activity coefficient at infinite dilution. */
  function combinedLimit(salt, solute, kelvin, mpa) {
    const [curve] = MixingData.rows(salt, "limits", solute.id);
    if (curve) return { ...combinedAnswer(curve, kelvin, mpa), sources: [curve] };
    if (solute.id in salt.fits) return noAnswer("combined", "its measurements have no curve");
    return { ...learnedLimit(salt, solute, kelvin, mpa), model: "combined", variant: "structure" };
  }

  function limitingActivity(salt, solute, kelvin) {
    const [fit] = MixingData.rows(salt, "fits", solute.id);
    const combined = combinedLimit(salt, solute, kelvin, AMBIENT_MPA);
    return fromEither(combined, fit, kelvin, AMBIENT_MPA, "DILUTE_LIMIT");
  }

  function onCurve(curve, name, kelvin, mpa) {
    const { SLACK_K, REACH_K, LOW_PRESSURE_MPA, TEMPERATURE_TERMS, PRESSURE_TERMS } =
      MixingData.constants.molecules;
    const ratio = kelvin / STANDARD_K;
    const x = 3 * (["viscosity", "vapor_pressure"].includes(name) ? 1 - 1 / ratio : ratio - 1);
    const ambient = TEMPERATURE_TERMS.reduceRight((total, term) => total * x + curve[term], 0);
    const [t, p] = [(kelvin - STANDARD_K) / 100, Math.log1p((mpa - AMBIENT_MPA) / 100)];
    const terms = [p, p * t, p * t ** 2, p ** 2, p ** 2 * t];
    const pressed = MixingForms.dot(
      terms,
      PRESSURE_TERMS.map((term) => curve[term]),
    );
    const beyond = Math.max(curve.t_min_k - kelvin, kelvin - curve.t_max_k, 0);
    const isFar =
      kelvin < curve.t_min_pressed_k - REACH_K || kelvin > curve.t_max_pressed_k + REACH_K;
    return {
      ln: beyond <= REACH_K ? ambient + pressed : NaN,
      half: Math.hypot(curve.half * (1 + beyond / 5), 0.05 * pressed),
      isExtrapolated: beyond > SLACK_K,
      most: isFar ? LOW_PRESSURE_MPA : curve.p_max_mpa,
    };
  }

  function inHandbook(table, name, kelvin) {
    const { GUESSED, LOW_PRESSURE_MPA } = MixingData.constants.molecules;
    const grid = MixingData.constants.pure_values.GRID_K;
    const at = grid.findLastIndex((node) => node <= kelvin);
    const along = (kelvin - grid[at]) / (grid[at + 1] - grid[at]);
    const [ln, half] = (table ?? [[], []]).map((row) =>
      kelvin === grid[at] ? Number(row[at]) : row[at] + along * (row[at + 1] - row[at]),
    );
    return { ln: name === "density" && half > GUESSED ? NaN : ln, half, most: LOW_PRESSURE_MPA };
  }

  function ofMolecule(molecule, name, kelvin, mpa = AMBIENT_MPA) {
    const curve = molecule.curves[name];
    const found = curve
      ? onCurve(curve, name, kelvin, mpa)
      : inHandbook(molecule.handbook[name], name, kelvin);
    const ln = mpa <= 1.05 * found.most ? found.ln : NaN;
    const why = Number.isNaN(ln) ? "PURE_UNKNOWN" : found.isExtrapolated && "PURE_EXTRAPOLATED";
    const what = { formula: molecule.formula, label: name.replaceAll("_", " ") };
    const limit = why ? MixingData.say(why, what) : "";
    return { ln, half: orZero(found.half), limit, isMeasured: Number.isFinite(ln), sources: [] };
  }

  return { ofSalt, ofMolecule, combinedLimit, limitingActivity };
})();
