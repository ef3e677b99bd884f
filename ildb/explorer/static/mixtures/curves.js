// A binary's recommended curves, and how far its points are from them and from ideal mixing.
//
// A model has the `property` that `predict` is asked for, `covers(point)`, `observed(point)` in
// SI, and `point(state, value)`, which puts an answer where a measurement would be.
"use strict";

const CURVE_STEPS = 32;
const MOST_CURVES = 8;
const ROUND_TEMPERATURES_K = [298.15, 313.15, 333.15, 353.15];
const WITHOUT_AN_AMOUNT = ["gas_solubility", "henry_constant", "solubility", "salt_solubility"];

function askPredict({ members }, property, state) {
  const pressure = state.partial >= 0 ? state.partial : state.p;
  return mixtureAnswer({
    liquidId: members[0].id,
    otherId: members[1].id,
    property,
    temperatureK: property === "bubble_temperature" ? null : state.t,
    pressureMpa: pressure > 0 && property !== "bubble_pressure" ? pressure : AMBIENT_MPA,
    amount: WITHOUT_AN_AMOUNT.includes(property) ? "" : String(state.x[1]),
  });
}

function isRecommended(answer) {
  return answer.value !== null && answer.inDomain && answer.kind === "evaluated";
}

/** Each model's curves through the most measured levels, from the least to the most that was measured. */
async function recommendedCurves(system, models, along, held, points) {
  const [curves, refusals] = [[], new Set()];
  for (const model of models) {
    const reaching = points.filter(
      (point) => !isFlagged(point) && model.covers(point) && Number.isFinite(along.of(point)),
    );
    const groups = reaching.length ? levelGroups(reaching, held) : [];
    for (const group of fewGroups(groups, along)) {
      const hold = (state, { variable, point }) => variable.at(state, variable.of(point));
      const base = group.levels.reduce(hold, group.points[0]);
      let run = null;
      for (const value of sweep(group.points.map(along.of), along.isLog)) {
        const state = along.at(base, value);
        const answer = await askPredict(system, model.property, state);
        const [centre, lower, upper] = [answer.value, answer.lower, answer.upper].map((number) =>
          model.point(state, number),
        );
        if (answer.value === null || !answer.inDomain)
          refusals.add(answer.notes[answer.value === null ? 0 : 1]);
        if (!isRecommended(answer) || base.reaches?.(centre) === false) run = null;
        else {
          if (!run)
            curves.push((run = { model, levels: group.levels, point: group.points[0], steps: [] }));
          run.steps.push({ centre, lower, upper, answer });
        }
      }
    }
  }
  return { curves, refusals };
}

/** Of many, those that have a fair share of the points, evenly spread. */
function fewGroups(groups, along) {
  const size = (group) => new Set(group.points.map(along.of)).size;
  const most = Math.max(...groups.map(size));
  const kept = groups.filter(
    (group) => size(group) >= (groups.length > MOST_CURVES ? most / 3 : Math.min(most, 2)),
  );
  if (kept.length <= MOST_CURVES) return kept;
  const stride = (kept.length - 1) / (MOST_CURVES - 1);
  return Array.from({ length: MOST_CURVES }, (_, step) => kept[Math.round(step * stride)]);
}

/** Even steps, and more where the measurements crowd, since there a curve is apt to bend. */
function sweep(values, isLog) {
  const sorted = values.filter((value) => !isLog || value > 0).sort((a, b) => a - b);
  const [low, high] = [sorted[0], sorted.at(-1)];
  const steps = Array.from({ length: sorted.length && CURVE_STEPS }, (_, step) => {
    const share = step / CURVE_STEPS;
    const even = isLog ? low * (high / low) ** share : low + (high - low) * share;
    return [even, step % 2 ? high : sorted[Math.floor(share * sorted.length)]];
  });
  return [...new Set(steps.flat())].sort((a, b) => a - b);
}

/** States across a correlation's range, which stand in for the points that the home lacks. */
function standIns(fit, quantity) {
  const across = (low, high, round) => [
    ...new Set([low, ...round.filter((value) => value > low * 1.01 && value < high / 1.01), high]),
  ];
  const isGas = fit.property === "gas_solubility";
  const temperatures = across(fit.t_min_k, fit.t_max_k, ROUND_TEMPERATURES_K);
  const fractions = isGas ? [1] : across(fit.x_min, fit.x_max, [0.1, 0.25, 0.5, 0.75, 0.9]);
  const most = fit.p_max_mpa ?? AMBIENT_MPA;
  const pressures =
    quantity === "gas_solubility" ? across(most / 100, most, [0.1, 1, 5]) : [AMBIENT_MPA];
  const kind = EQUILIBRIA.includes(quantity) ? quantity : "single_phase";
  // A gas's correlation gives its range of liquids, but not the pressures at each temperature.
  const reaches = (point) =>
    kind !== "gas_solubility" || (point.x[0] >= fit.x_min - 0.01 && point.x[0] <= fit.x_max + 0.01);
  return temperatures.flatMap((t) =>
    fractions.flatMap((x) =>
      pressures.map((p) => ({
        t,
        p,
        x: [x, 1 - x],
        kind,
        // NRTL's activities are the solvent's.
        subject: quantity.startsWith("activity") ? 1 : undefined,
        status: "accepted",
        isStandIn: true,
        reaches,
      })),
    ),
  );
}

/** Gives points and intervals a `deviation`: in per cent, or in the unit if it can be negative. */
async function addDeviations(system, { models: [model], points, curves }) {
  const { scale, factor } = system.axes[model.property];
  const from = ({ value }, other) =>
    scale === "absolute" ? (other - value) * factor : 100 * (other / value - 1);
  for (const point of points.filter(model.covers)) {
    const answer = await askPredict(system, model.property, point);
    if (isRecommended(answer)) point.deviation = from(answer, model.observed(point));
  }
  for (const { centre, lower, upper, answer } of curves.flatMap((curve) => curve.steps)) {
    centre.deviation = 0;
    [lower.deviation, upper.deviation] = [from(answer, answer.lower), from(answer, answer.upper)];
  }
}

/** `of(value, x, ends)` takes SI, with the two pure components' values. */
function excessOf(property, { members, axes }) {
  const added = (x, [first, second]) => x[0] * first + x[1] * second;
  const masses = members.map((member) => member.molarMass / 1000);
  const { label, unit, factor } = axes[property];
  if (property === "density") {
    const volumes = (ends) => masses.map((mass, place) => mass / ends[place]);
    const of = (value, x, ends) => 1e6 * (added(x, masses) / value - added(x, volumes(ends)));
    return { title: "Excess volume", unit: axes.excess_volume.unit, of };
  }
  if (property === "viscosity") {
    const of = (value, x, ends) => Math.log(value) - added(x, ends.map(Math.log));
    return { title: "ln η − Σ x ln η of the pure liquids", unit: "", of };
  }
  const title = property === "heat_capacity" ? "Excess heat capacity" : `${label} − mole average`;
  return { title, unit, of: (value, x, ends) => factor * (value - added(x, ends)) };
}

/** The pure components' values by `predict`; NaN for an ionic liquid's that is only estimated. */
async function predictedEnds(system, property, { t, p }) {
  const state = { temperatureK: t, pressureMpa: p > system.ambientUpTo ? p : AMBIENT_MPA };
  const ends = system.members.map(async ({ id, kind }) => {
    const answer = await (kind === "ionic_liquid"
      ? pureAnswer(id, property, state)
      : askPredict(system, property, { t, p: state.pressureMpa, x: [0, 1] }));
    const isSound = kind !== "ionic_liquid" || isRecommended(answer);
    return (isSound && answer.value) || NaN;
  });
  return Promise.all(ends);
}

/** Gives each point its `excess`, against its own paper's pure liquids where it has them. */
async function addExcesses(system, property, points) {
  const excess = excessOf(property, system);
  const mixed = points.filter((point) => point.x && point.kind === "single_phase");
  for (const some of groupBy(mixed, ({ paper, t, p }) => `${paper} ${t} ${p}`).values()) {
    const [{ paper, t, p }] = some;
    const pressure = p > system.ambientUpTo ? p : 0;
    const own = [0, 1].map(
      (place) =>
        system.ends
          .find((end) => end.paper === paper && end.property === property && end.place === place)
          ?.values.find(
            (end) => Math.abs(end[0] - t) < 0.06 && Math.abs(end[1] - pressure) <= 0.01 * pressure,
          )?.[2],
    );
    const hasOwnEnds = own.every(Boolean);
    const others = hasOwnEnds ? own : await predictedEnds(system, property, some[0]);
    const ends = own.map((value, place) => value ?? others[place]);
    for (const point of some)
      Object.assign(point, { hasOwnEnds, excess: excess.of(point.value, point.x, ends) });
  }
}

/** `predict` gives an excess volume with its interval; any other excess follows from its values. */
async function addCurveExcesses(system, property, curves) {
  const excess = excessOf(property, system);
  for (const { steps } of curves) {
    const [{ centre: state }] = steps;
    const pure = async (x) => (await askPredict(system, property, { ...state, x })).value ?? NaN;
    const ends = [await pure([1, 0]), await pure([0, 1])];
    const isKnown = (await predictedEnds(system, property, state)).every(Number.isFinite);
    for (const { centre, lower, upper } of isKnown ? steps : []) {
      if (property !== "density") centre.excess = excess.of(centre.value, centre.x, ends);
      else {
        const answer = await askPredict(system, "excess_volume", centre);
        const numbers = [answer.value, answer.lower, answer.upper].map(
          (value) => 1e6 * (value ?? NaN),
        );
        [centre.excess, lower.excess, upper.excess] = numbers;
      }
    }
  }
}
