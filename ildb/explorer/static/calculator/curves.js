// One model's answer from one curve: {model, variant, value, lower, upper, inDomain, notes}.
// These are twins of prediction/combined, prediction/learned and consensus/correlations.py, to which
// tests/test_site_calculator.py holds them. As there, what is missing is NaN, which fails every comparison.
"use strict";

const AMBIENT_MPA = 0.101325;
const AMBIENT_RANGE_MPA = [0.08, 0.11];
const STANDARD_K = 298.15;
const REFERENCE_K = 313.15;
const REACH_K = 25;
const BUMP_CENTRES = [-1.5, -1, -0.5, 0, 0.5, 1, 1.5];

/** As NumPy's fmin and fmax, which pass over a NaN. */
const atMost = (value, limit) => (value > limit ? limit : value);
const atLeast = (value, limit) => (value < limit || Number.isNaN(value) ? limit : value);

function noAnswer(model, ...notes) {
  return { model, value: NaN, lower: NaN, upper: NaN, inDomain: false, notes };
}

function hasValue(answer) {
  return Number.isFinite(answer.value);
}

/** Of the models' answers in their order, the one that `predict` gives first; else undefined. */
function bestAnswer(answers) {
  const valued = answers.filter(hasValue);
  return valued.find((answer) => answer.inDomain || answer.model === "combined") ?? valued[0];
}

function temperatureVariable({ t_equation, t_zero_k: zero }, kelvin) {
  if (t_equation === "linear") return (kelvin - REFERENCE_K) / 100;
  if (t_equation === "vogel") return (REFERENCE_K - zero) / (kelvin - zero) - 1;
  if (t_equation === "logarithmic") return Math.log((kelvin - zero) / (REFERENCE_K - zero));
  return 3 * (REFERENCE_K / kelvin - 1);
}

function pressureVariable({ p_equation }, kelvin, mpa) {
  if (p_equation === "activation") return ((mpa - AMBIENT_MPA) / 100) * (REFERENCE_K / kelvin) ** 2;
  const stiffness = 215 * Math.exp(-0.0036 * (kelvin - REFERENCE_K));
  return Math.log((stiffness + mpa) / (stiffness + AMBIENT_MPA));
}

/** `z` is on the curve's own scale. A curve of `learned` has only c0, c1 and c10. */
function curveCentre(c, kelvin, mpa) {
  const x = temperatureVariable(c, kelvin);
  const f = pressureVariable(c, kelvin, mpa);
  let z = c.c0 + c.c1 * x + c.c10 * f;
  if ("c2" in c) {
    const t = (kelvin - REFERENCE_K) / 100;
    const v = ["vogel", "van_t_hoff"].includes(c.t_equation) ? x : t;
    const w = 1.63 * Math.log(Math.max(kelvin - 150, 1) / (REFERENCE_K - 150));
    const [s, r] = [t / Math.sqrt(1 + (t * t) / 4), mpa / (mpa + 200)];
    z +=
      c.c2 * (Math.sqrt(1 + v * v) - 1) + f * (s * (c.c11 + s * c.c12) + r * (c.c13 + s * c.c14));
    BUMP_CENTRES.forEach((centre, n) => (z += c[`c${3 + n}`] * Math.exp(-2 * (w - centre) ** 2)));
  }
  return { x, f, z };
}

function curveBounds({ scale }, z, below, above) {
  const fromScale = (end) => {
    if (scale === "linear") return end;
    if (scale === "ln") return Math.exp(end);
    const ratio = Math.min(Math.exp(end), 0.9);
    return Math.sqrt((1 + 2 * ratio) / (1 - ratio));
  };
  return { value: fromScale(z), lower: fromScale(z - below), upper: fromScale(z + above) };
}

function errorBeyondData(c, kelvin) {
  return kelvin < c.t_min_k ? c.u_cold : kelvin > c.t_max_k ? c.u_hot : 0;
}

/** Why a state is in a gap or corner that the data leave out; else empty. */
function whyUnmeasured(c, kelvin, mpa) {
  for (const [low, high] of [
    [c.t_gap2_min_k, c.t_gap2_max_k],
    [c.t_gap_min_k, c.t_gap_max_k],
  ]) {
    if (kelvin > low + REACH_K && kelvin < high - REACH_K)
      return `nothing was measured from ${figure(low, 6)} to ${figure(high, 6)} K`;
  }
  for (const [edge, top, limit] of [
    [c.t_max_compressed_k, c.t_top_max_k, c.p_max_hot_mpa],
    [c.t_min_compressed_k, c.t_top_min_k, c.p_max_cold_mpa],
  ]) {
    const reached =
      c.p_max_mpa + Math.min((kelvin - top) / (edge - top), 1) * (limit - c.p_max_mpa);
    if (mpa > AMBIENT_RANGE_MPA[1] && mpa > reached + 1)
      return `measured to about ${reached.toFixed(0)} MPa at this temperature`;
  }
  return "";
}

function isNearData(c, kelvin, mpa) {
  const [low, high] = [c.t_min_compressed_k - REACH_K, c.t_max_compressed_k + REACH_K];
  return (
    !(Math.abs(kelvin - atMost(atLeast(kelvin, c.t_min_k), c.t_max_k)) > REACH_K) &&
    mpa <= atLeast(c.p_max_mpa, 1) &&
    !(mpa > 1 && (kelvin < low || kelvin > high)) &&
    !whyUnmeasured(c, kelvin, mpa)
  );
}

function outOfReach(c) {
  const reason = `needs a temperature from ${c.t_lowest_k} to 1000 K, and at most 2000 MPa`;
  return noAnswer("combined", reason);
}

/** `c` is a row of `curve_columns`. */
function combinedAnswer(c, kelvin, mpa) {
  if (!(kelvin >= c.t_lowest_k && kelvin <= 1000 && mpa >= 0 && mpa <= 2000)) return outOfReach(c);
  const { x, f, z } = curveCentre(c, kelvin, mpa);
  const edge = atMost(atLeast(kelvin, c.t_min_k), c.t_max_k);
  const growth = Math.hypot(
    c.u_slope * (x - c.x_best),
    errorBeyondData(c, kelvin) * (x - temperatureVariable(c, edge)),
    c.u_pressure * f,
    c.u_higher * (f - pressureVariable(c, kelvin, atMost(mpa, c.p_max_mpa))),
  );
  const reach = isNearData(c, kelvin, mpa) ? "evaluated" : "extrapolated";
  const inDomain =
    !(kelvin < c.t_domain_min_k || kelvin > c.t_domain_max_k) && mpa <= c.p_domain_max_mpa;
  return {
    model: "combined",
    variant: c.is_overruled ? "structure" : reach,
    ...curveBounds(c, z, Math.hypot(c.u_lower, growth), Math.hypot(c.u_upper, growth)),
    inDomain,
    notes: [c.note.replace(/^evaluated/, reach), ...(inDomain ? [] : [c.outside_note])],
  };
}

/** The compressibility or expansion of a curve of density, and the changes in x and f per unit of it. */
function densitySlope(c, kelvin, mpa, byPressure) {
  const step = 0.01;
  const [dT, dP] = byPressure ? [0, step / 2] : [-step / 2, 0];
  const [after, before] = [1, -1].map((way) => curveCentre(c, kelvin + way * dT, mpa + way * dP));
  const change = after.z > before.z ? after.z - before.z : NaN;
  const [x, f] = [(after.x - before.x) / change, (after.f - before.f) / change];
  return { z: Math.log((change / step) * (byPressure ? 1e-6 : 1)), x, f };
}

function combinedSlope(c, kelvin, mpa, byPressure) {
  const density = combinedAnswer(c, kelvin, mpa);
  const { z, x, f } = densitySlope(c, kelvin, mpa, byPressure);
  const perF = Math.hypot(c.u_pressure, mpa > c.p_max_mpa ? c.u_higher : 0);
  const error = Math.hypot(perF * f, Math.hypot(c.u_slope, errorBeyondData(c, kelvin)) * x, 0.03);
  const isGiven = hasValue(density) && !Number.isNaN(z);
  const answer = isGiven ? { ...density, ...curveBounds(c, z, error, error) } : outOfReach(c);
  const [first, ...rest] = answer.notes;
  return { ...answer, notes: [`the slope of the density, ${first}`, ...rest] };
}

function learnedBounds(c, kelvin, mpa) {
  const { x, f, z } = curveCentre(c, kelvin, mpa);
  const half = Math.hypot(c.u_lower, c.u_slope * x, c.u_pressure * f);
  return curveBounds(c, z, half, half);
}

/** `factor` widens the intervals of the density's fit, but not those of its slopes. */
function learnedSlope(c, kelvin, mpa, byPressure, factor) {
  const { z, x, f } = densitySlope(c, kelvin, mpa, byPressure);
  const half = (1.96 / factor) * Math.hypot(c.u_slope * x, c.u_pressure * f);
  return curveBounds(c, z, half, half);
}

/** `c` gives the domain and the notes. */
function learnedAnswer(c, kelvin, mpa, bounds = learnedBounds(c, kelvin, mpa)) {
  const refusals = [
    !(kelvin >= c.t_lowest_k && kelvin <= 1000) &&
      `needs a temperature from ${c.t_lowest_k} to 1000 K`,
    mpa > 2000 && "needs a pressure from 0 to 2000 MPa",
  ].filter(Boolean);
  if (refusals.length) return noAnswer("learned", ...refusals);
  const isLost = !Object.values(bounds).every((end) => end > 0 && end < Infinity);
  const limits = [
    isLost && "too far from the fitted data for any estimate",
    c.structure_note,
    (kelvin < c.t_domain_min_k || kelvin > c.t_domain_max_k) &&
      `temperature outside the ${c.t_domain_min_k} to ${c.t_domain_max_k} K fitted`,
    mpa > c.p_domain_max_mpa && c.pressure_note,
  ].filter(Boolean);
  const notes = [...limits, c.advice].filter(Boolean);
  if (isLost) return noAnswer("learned", ...notes);
  return { model: "learned", ...bounds, inDomain: !limits.length, notes };
}

/** One answer times the other, or over it if `power` is -1. Relative errors add in quadrature. */
function productBounds(one, other, power) {
  const value = one.value * other.value ** power;
  const error = (own, theirs) =>
    Math.hypot(Math.log(one[own] / one.value), Math.log(other[theirs] / other.value));
  const [low, high] = power > 0 ? ["lower", "upper"] : ["upper", "lower"];
  return {
    value,
    lower: value * Math.exp(-error("lower", low)),
    upper: value * Math.exp(error("upper", high)),
  };
}

function correlationCentre(c, kelvin, mpa) {
  const [t, p] = [(kelvin - STANDARD_K) / 100, mpa - AMBIENT_MPA];
  const x = (STANDARD_K - 150) / (kelvin - 150) - 1;
  const remainder = c.c0 + x * (c.c1 + x * (c.c2 + x * c.c3)) || 0;
  const ambient = {
    constant: c.a0,
    polynomial: c.a0 + t * (c.a1 + t * (c.a2 + t * c.a3)),
    vft: kelvin > c.a2 ? c.a0 + c.a1 / (kelvin - c.a2) + remainder : NaN,
    van_t_hoff: c.a0 + (c.a1 + c.a2 / kelvin) / kelvin,
  };
  const [q, logP] = [c.b0 + t * (c.b1 + t * c.b2), Math.log1p(p / 200)];
  const compression = {
    tait: -Math.log1p(-c.b3 * Math.log1p(p / Math.exp(q))),
    logarithmic: logP * (q + (c.b3 + c.b4 * t) * logP),
  };
  return ambient[c.equation] + (compression[c.pressure_equation] ?? 0);
}

/** How many K a state lies outside a correlation's data, and the words for that. */
function outsideData(c, kelvin, mpa) {
  const span = (low, high) => `${figure(low, 6)} to ${figure(high, 6)}`;
  const top = AMBIENT_RANGE_MPA[1];
  if (mpa > Math.max(c.p_max_mpa, top) || mpa < c.p_min_mpa - 1) {
    const range = `outside the measured ${span(c.p_min_mpa, c.p_max_mpa)} MPa`;
    return [Infinity, c.p_max_mpa <= top ? "measured at ambient pressure only" : range];
  }
  const isPressed = mpa > top && c.p_max_mpa > top;
  const [low, high] = isPressed
    ? [c.t_min_compressed_k, c.t_max_compressed_k]
    : [c.t_min_k, c.t_max_k];
  const beyond = Math.max(low - kelvin, kelvin - high, 0);
  if (isPressed) return [beyond, `outside the ${span(low, high)} K measured under pressure`];
  if (low === high) return [beyond, `measured at ${figure(low, 6)} K only`];
  return [beyond, `outside the measured ${span(low, high)} K`];
}

/** `c` is a row of `fit_columns`, if there is one. */
function consensusAnswer(c, kelvin, mpa, property) {
  if (!c) return noAnswer("consensus", "no accepted measurements of it");
  const [beyond, whyOutside] = outsideData(c, kelvin, mpa);
  const isPressureLeftOut =
    Number.isNaN(c.p_max_mpa) && mpa > AMBIENT_RANGE_MPA[1] && property !== "vapor_pressure";
  const limit =
    (!(beyond <= 0.5) && whyOutside) ||
    whyUnmeasured(c, kelvin, mpa) ||
    (isPressureLeftOut && "the effect of pressure is left out");
  const remarks = [limit || (c.disputed && "its papers conflict, and no majority decides")];
  const above = Number.isNaN(c.b0) ? 0 : mpa - AMBIENT_MPA;
  const half = Math.hypot(c.u_best, c.u_per_k * (kelvin - c.t_best_k || 0), c.u_per_mpa * above);
  const bounds = curveBounds(c, correlationCentre(c, kelvin, mpa), half, half);
  if (!(beyond <= REACH_K && hasValue(bounds)))
    return noAnswer("consensus", ...remarks.filter(Boolean));
  const papers = `${c.n_papers} paper${c.n_papers === 1 ? "" : "s"}${c.source === "shipped" ? " in ThermoML" : ""}`;
  const notes = [
    `${limit ? "extrapolated" : "evaluated"} from ${papers}`,
    ...remarks.filter(Boolean),
  ];
  return { model: "consensus", ...bounds, inDomain: !limit, notes };
}
