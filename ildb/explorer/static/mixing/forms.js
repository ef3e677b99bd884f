// The terms of a pair's equations, as in forms.py, and the little algebra that they need.
"use strict";

const MixingForms = (() => {
  const sum = (items) => items.reduce((total, item) => total + item, 0);
  const dot = (a, b) => a.reduce((total, item, place) => total + item * b[place], 0);
  const quadratic = (matrix, terms) =>
    dot(
      terms,
      matrix.map((row) => dot(row, terms)),
    );
  const clip = (value, low, high) => Math.min(Math.max(value, low), high);
  const square = (size, cell) =>
    Array.from({ length: size }, (_, i) => Array.from({ length: size }, (_, j) => cell(i, j)));

  function shares(x, sizes) {
    const weighted = x.map((part, place) => part * sizes[place]);
    const whole = sum(weighted);
    return weighted.map((part) => part / whole);
  }

  function rootMassFraction(x1, components) {
    return shares(
      [x1, 1 - x1],
      components.map((item) => Math.sqrt(item.molar_mass)),
    )[0];
  }

  function inverseTemperature(kelvin) {
    return MixingData.constants.forms.REFERENCE_K / kelvin - 1;
  }

  /** `correction` is what multiplies the correction of the first pure liquid's value. */
  function excessTerms(form, z, kelvin, mpa, contrast, correction) {
    const [s, t] = [2 * z - 1, (kelvin - STANDARD_K) / 100];
    const [dilute, ...steep] = [0.03, 2e-3, 1e-4].map((half) => ((1 - z) * z) / (z + half));
    const isConductivity = form.equation === "conductivity";
    const q = isConductivity ? 1 - z : 4 * z * (1 - z);
    const isSteep = isConductivity || form.name === "surface_tension";
    const last = isSteep ? steep : [q * Math.log1p(mpa / 100), q * t ** 2];
    const plain = [1, s, s ** 2, s ** 3, t, s * t, contrast].map((term) => q * term);
    return [...plain, dilute, ...last, correction];
  }

  function gasTerms(xGas, kelvin, mpa) {
    const [u, margules] = [3 * inverseTemperature(kelvin), xGas * (xGas - 2)];
    const poynting = ((mpa / 100) * MixingData.constants.forms.REFERENCE_K) / kelvin;
    return [1, u, u ** 2, poynting, margules, margules * u];
  }

  function activityTerms(z, kelvin) {
    const [u, hump] = [3 * inverseTemperature(kelvin), 4 * z ** 2 * (1 - z)];
    return [z ** 2, hump, 2 * hump * (1 - z), 2 * z * (1 - z) ** 3, u * z ** 2, u * hump];
  }

  return {
    ...{ sum, dot, quadratic, clip, square, shares, rootMassFraction, inverseTemperature },
    ...{ excessTerms, gasTerms, activityTerms },
  };
})();
