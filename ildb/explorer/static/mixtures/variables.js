// What can run along an axis, be held constant or colour the points.
//
// A variable has a `title`, a `unit`, and `of(point)`. One that can be held has a `key` for the
// address, a `name` for its menu, and `near(centre)`, the distance within which values are one
// level. One that a curve can sweep has `at(state, value)`, the state with that value.
"use strict";

const COMPOSITION_BASES = [
  ["mole", "Mole fraction"],
  ["mass", "Mass fraction"],
  ["molality", "Molality"],
];

const LEAST_IN_A_SERIES = 3;

function kelvinVariable(withinK) {
  return {
    key: "T",
    name: "Temperature",
    title: "Temperature",
    unit: "K",
    of: (point) => point.t,
    at: (state, t) => ({ ...state, t }),
    near: () => withinK,
  };
}

/** Of a gas or vapour. Where a partial pressure was given, it is that. */
function gasPressureVariable(points, unit = "MPa") {
  const perMpa = unit === "kPa" ? 1000 : 1;
  const nPartial = points.filter((point) => point.partial >= 0).length;
  const titles = ["Pressure", "Pressure, partial where given", "Partial pressure"];
  return {
    key: "P",
    name: "Pressure",
    title: titles[nPartial && (nPartial < points.length ? 1 : 2)],
    unit,
    of: (point) => perMpa * (point.partial >= 0 ? point.partial : point.p),
    at: (state, value) => ({ ...state, p: value / perMpa, partial: NaN }),
    near: (centre) => 0.02 * centre,
  };
}

/** On liquids and solids, for which every pressure near the ambient is one level. */
function appliedPressureVariable({ ambientUpTo }) {
  const isAmbient = (point) => !(point.p > ambientUpTo);
  return {
    ...gasPressureVariable([]),
    of: (point) => (isAmbient(point) ? AMBIENT_MPA : point.p),
    text: (point) => (isAmbient(point) ? "Ambient" : `${figure(point.p)} MPa`),
    usual: String(AMBIENT_MPA),
  };
}

function nearFraction(centre) {
  return 0.005 * Math.min(centre, 1 - centre) + 1e-9;
}

/** How much of one component a liquid holds. Only a binary's can be swept. */
function amountVariable({ members }, place, basis) {
  const own = members[place].molarMass;
  const other = members[place ? 0 : 1].molarMass;
  const perKg = (x) => {
    const rest = members.map((member, n) => (n === place ? 0 : x[n] * member.molarMass));
    return (1000 * x[place]) / rest.reduce((a, b) => a + b);
  };
  const [convert, toMoleFraction] = {
    mole: [(x) => x[place], (x) => x],
    mass: [(x) => massFractions(x, members)[place], (w) => w / (w + ((1 - w) * own) / other)],
    molality: [perKg, (m) => m / (m + 1000 / other)],
  }[basis];
  const name = new Map(COMPOSITION_BASES).get(basis);
  // A paper's own molalities in a ternary are often per kg of the solvent alone.
  const whole = basis === "molality" && members.length > 2 ? " in the other two" : "";
  return {
    key: "x",
    name: members.length === 2 ? "Composition" : `Amount of ${shortened(members[place].label, 16)}`,
    basisName: name,
    title: `${name} of ${members[place].label}${whole}`,
    unit: basis === "molality" ? "mol/kg" : "",
    isAmount: true,
    of: (point) => (point.x ? convert(point.x) : NaN),
    levelOf: (point) => point.x?.[place] ?? NaN,
    near: nearFraction,
    at(state, value) {
      const x = toMoleFraction(value);
      return { ...state, x: place ? [1 - x, x] : [x, 1 - x] };
    },
  };
}

/** A ternary's share of one component in two, leaving out the third. */
function shareVariable({ members }, [first, second], basis, phase = null) {
  const share = (x) => x[first] / (x[first] + x[second]);
  const fractions = (point) => (phase ? point.fractions[phase] : point.x) ?? [];
  const isByMole = basis === "mole";
  const name = isByMole ? "Mole fraction" : "Mass fraction";
  const where = phase ? " in the vapour" : `, without ${members[3 - first - second].label}`;
  return {
    key: "share",
    name: "Solvent",
    title: `${name} of ${members[first].label}${where}`,
    unit: "",
    of(point) {
      const x = fractions(point);
      return x.length ? share(isByMole ? x : massFractions(x, members)) : NaN;
    },
    levelOf: (point) => share(fractions(point)),
    near: (centre) => 4 * nearFraction(centre),
  };
}

function valueVariable({ label, unit, factor, scale }) {
  return { title: label, unit, isLog: scale === "log", of: (point) => point.value * factor };
}

/** A variable that only names its levels. */
function categoryVariable(key, name, of, text) {
  return { key, name, title: name, of, text };
}

function variableText(variable, point) {
  const digits = variable.key === "T" ? 5 : 4;
  return variable.text?.(point) ?? `${figure(variable.of(point), digits)} ${variable.unit}`.trim();
}

/** Points whose values nearly agree, around the commonest, in rising order. `point` is central. */
function variableLevels(points, variable) {
  const of = variable.levelOf ?? variable.of;
  const known = points.filter((point) => Number.isFinite(of(point)));
  const distinct = [...groupBy(known, of)].sort((a, b) => b[1].length - a[1].length || a[0] - b[0]);
  const levels = [];
  for (const [value, some] of distinct) {
    const level = levels.find(({ centre, reach }) => Math.abs(value - centre) <= reach);
    if (level) level.points.push(...some);
    else {
      const [key, reach] = [figure(value, 6), variable.near?.(value) ?? 0];
      levels.push({ key, centre: value, reach, point: some[0], points: some });
    }
  }
  return levels.sort((a, b) => a.centre - b.centre);
}

/** A held variable whose levels are series, such as isobars. Each of the `rivals` holds others. */
function inSeries(variable, name, ...rivals) {
  return { ...variable, series: { name, rivals } };
}

/** The points that their paper measured along a rival's series, and along none of this variable's. */
function strayPoints(points, variable) {
  const papers = [...groupBy(points, (point) => point.paper).values()];
  const onSeries = (held) =>
    papers
      .flatMap((some) => levelGroups(some, held))
      .flatMap((group) => (group.points.length >= LEAST_IN_A_SERIES ? group.points : []));
  const own = new Set(onSeries([{ ...variable, near: variable.nearInASeries ?? variable.near }]));
  const rivals = variable.series.rivals.flatMap(onSeries);
  return new Set(rivals.filter((point) => !own.has(point) && !point.isStandIn));
}

/** Points that share a level of each variable, with those `levels`. */
function levelGroups(points, variables) {
  return variables.reduce(
    (groups, variable) =>
      groups.flatMap(({ points: some, levels }) =>
        variableLevels(some, variable).map((level) => ({
          points: level.points,
          levels: [...levels, { ...level, variable }],
        })),
      ),
    [{ points, levels: [] }],
  );
}
