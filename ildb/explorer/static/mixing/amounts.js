// From '2 wt%' to mole fractions, as chemistry/amounts.py and analysis/predict_mixtures.py do.
"use strict";

const MixingAmounts = (() => {
  const MOLE_FRACTION = { basis: "mole_fraction", scale: 1 };
  let spellings;

  function plainNotation(text) {
    const { LOOKALIKES } = MixingData.constants.units;
    const alike = (letter) =>
      String.fromCharCode(LOOKALIKES[letter.charCodeAt()] ?? letter.charCodeAt());
    const translated = (words) => words.replace(/[^ -~]/g, alike);
    const raised = translated(text).replace(/[⁺⁻]?[⁰¹²³⁴-⁹]+/g, "^$&");
    return translated(raised.normalize("NFKC")).replaceAll("**", "^").trim().replace(/\s+/g, " ");
  }

  function unitOf(text) {
    if (!text) return MOLE_FRACTION;
    if (text === "m") return { basis: "molality", scale: 1 };
    spellings ??= MixingData.rules.spellings.map(({ words, ...unit }) => ({
      ...unit,
      pattern: new RegExp(`^(?:${words})$`, "i"),
    }));
    return spellings.find(({ pattern }) => pattern.test(text));
  }

  /** {basis, value} in SI, or {problem}. */
  function parse(text) {
    const { LONGEST, EXAMPLES } = MixingData.constants.amounts;
    const shown = `'${text.slice(0, LONGEST)}'`;
    const match = plainNotation(text).match(/^((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d{1,3})?) ?(.*)$/i);
    if (!match || match[2].startsWith(",") || text.length > LONGEST)
      return { problem: `${shown} is not an amount; write it like 0.2 or '2.5 wt%'` };
    const unit = unitOf(match[2]);
    if (!unit)
      return { problem: `${shown}: '${match[2]}' is not a unit of composition; use ${EXAMPLES}` };
    const value = Number((match[1] * unit.scale).toPrecision(14));
    const basis = MixingData.rules.bases[unit.basis];
    if (!Number.isFinite(value)) return { problem: `${shown} is too large an amount` };
    if (value > 1 && basis.is_fraction) {
      const bare = match[2] ? "" : `; a bare number is a mole fraction, so add ${EXAMPLES}`;
      return { problem: `${shown} is more than the whole${bare}` };
    }
    return { basis, value };
  }

  /** {x} with the two mole fractions, or {problem}. A ratio is to the ionic liquid. */
  function fractions(text, liquid, other) {
    const { problem, basis, value } = parse(text);
    if (problem) return { problem };
    if (basis.needs_density)
      return { problem: MixingData.say("BY_VOLUME", { name: other.argument }) };
    const size = (item, measure) => (measure === "mass" ? item.molar_mass / 1e3 : 1);
    const first = value * size(liquid, basis.of_whole);
    const counted = basis.is_ratio ? 0 : value * size(other, basis.of_whole);
    const share = first / (size(other, basis.of_component) - counted + first);
    const x = [1 - share, share].map((part) => (Math.abs(part) < 1e-14 ? 0 : part));
    if (x.every((part) => part >= 0)) return { x };
    return { problem: MixingData.say("MORE_THAN_WHOLE", { text: `${other.argument}=${text}` }) };
  }

  return { fractions };
})();
