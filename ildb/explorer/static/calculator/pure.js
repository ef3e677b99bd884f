// The first row of `ildb predict` for a pure liquid, from the files of pure_curves.py.
"use strict";

const FOLLOWS_FROM = {
  kinematic_viscosity: ["viscosity", "density"],
  thermal_expansion: ["density"],
  isothermal_compressibility: ["density"],
};
const PER_AMOUNT = ["specific_heat_capacity", "volumetric_heat_capacity"];
const curveTables = new Map();

/** Each is {name, label, unit, customaryUnit, customaryFactor, hasTemperature, isCombined}. */
async function pureProperties() {
  return (await load("curves/index")).properties;
}

/**
 * {value, lower, upper, unit, kind, inDomain, notes, dois, paperIds}, in SI. Where `predict` gives no
 * value it is null, and `notes` say why. `curves` are those that it was worked out from.
 */
async function pureAnswer(liquidId, property, state) {
  return (await pureEvaluator(property))(liquidId, state);
}

/** `pureAnswer` for one property, as a function that need not wait. */
async function pureEvaluator(property) {
  const about = (await pureProperties()).find(({ name }) => name === property);
  if (!about) throw new Error(`${property} is no property of a pure liquid`);
  const [warnings, doubtOf, first] = await Promise.all([
    stateWarnings(),
    property === "heat_capacity" && heatCapacityDoubts(),
    PER_AMOUNT.includes(property) ? perAmountEvaluator(property) : firstRowEvaluator(about),
  ]);
  return (liquidId, { temperatureK = STANDARD_K, pressureMpa = AMBIENT_MPA } = {}) => {
    const problem = !warnings.of(liquidId)
      ? "no stored liquid has this id"
      : about.hasTemperature && whyNoState(temperatureK, pressureMpa);
    const found = problem ? noAnswer(null, problem) : first(liquidId, temperatureK, pressureMpa);
    const isGiven = hasValue(found);
    const remarks =
      isGiven && about.hasTemperature && !found.isWarned
        ? [warnings.solid(liquidId, temperatureK), warnings.heat(liquidId, temperatureK)]
        : [];
    if (isGiven && doubtOf) remarks.push(doubtOf(liquidId, found.value, temperatureK, pressureMpa));
    const given = (end) => (Number.isNaN(end) ? null : end);
    return {
      ...found,
      ...papersBehind(found.sources ?? []),
      value: given(found.value),
      lower: given(found.lower),
      upper: given(found.upper),
      unit: about.unit,
      kind: isGiven ? kindOfAnswer(found) : null,
      notes: [...found.notes, ...remarks].filter(Boolean),
    };
  };
}

/** The answers of the model `combined` alone, with no remark on solids or heat. NaN is no value. */
async function combinedEvaluator(property) {
  const tables = await tablesFor(property);
  return (liquidId, kelvin, mpa) => {
    const answer = byCombined(tables, liquidId, property, kelvin, mpa);
    return { ...answer, ...papersBehind(answer.sources ?? []) };
  };
}

/** What `predict` adds to every answer for a liquid that is too cold or too hot; else empty. */
async function stateWarnings() {
  const rows = await curveTable("liquids", (columns) => rowsById(columns, "liquid_id"));
  return {
    of: rows.get,
    solid(liquidId, kelvin) {
      const { glass_k, glass_note, solid_k, solid_note } = rows.get(liquidId);
      return kelvin < glass_k ? glass_note : kelvin < solid_k ? solid_note : "";
    },
    heat(liquidId, kelvin) {
      const { service_k, service_note, onset_k, onset_note } = rows.get(liquidId);
      return kelvin > service_k ? (kelvin >= onset_k ? onset_note : service_note) : "";
    },
  };
}

/** The remark on a molar heat capacity that does not suit the liquid's volume; else empty. */
async function heatCapacityDoubts() {
  const [{ of }, densityOf, index] = await Promise.all([
    stateWarnings(),
    combinedEvaluator("density"),
    load("curves/index"),
  ]);
  const { usual, limit } = index.heatCapacity;
  return (liquidId, molar, kelvin, mpa) => {
    const perVolume = (molar * densityOf(liquidId, kelvin, mpa).value) / of(liquidId).g_mol / 1000;
    if (!(Math.abs(perVolume / usual - 1) > limit)) return "";
    return `doubtful heat capacity: ${perVolume.toFixed(2)} J/(cm3 K), where most have about ${usual.toFixed(1)}`;
  };
}

async function curveTable(name, index) {
  const data = await load(`curves/${name}`);
  if (!curveTables.has(name)) curveTables.set(name, index(data));
  return curveTables.get(name);
}

/** By name, the tables of a property and of those that it follows from. */
async function tablesFor(property) {
  const byLiquid = (columns) => rowsById(columns, "liquid_id");
  const index = ({ standard, intervalFactor, ...parts }) => ({
    ...Object.fromEntries(Object.entries(parts).map(([key, part]) => [key, byLiquid(part)])),
    standard: standard.map(byLiquid),
    intervalFactor,
  });
  const names = [property, ...(FOLLOWS_FROM[property] ?? [])];
  return Object.fromEntries(
    await Promise.all(names.map(async (x) => [x, await curveTable(x, index)])),
  );
}

function whyNoState(kelvin, mpa) {
  if (!(kelvin > 0 && kelvin <= 2000))
    return "the temperature must be in K, above 0 and at most 2000";
  return !(mpa >= 0 && mpa <= 10000) && "the pressure must be in MPa, from 0 to 10000";
}

function kindOfAnswer({ model, variant, kind }) {
  const isEvaluated = model === "consensus" || (model === "combined" && variant === "evaluated");
  return kind ?? (isEvaluated ? "evaluated" : "estimated");
}

function papersBehind(sources) {
  const listed = (column) => [
    ...new Set(sources.flatMap((source) => source[column].split(" ")).filter(Boolean)),
  ];
  return {
    dois: listed("dois"),
    paperIds: listed("paper_ids"),
    disputed: sources.some((source) => source.disputed),
    range: sources[0]?.t_min_k > 0 ? [sources[0].t_min_k, sources[0].t_max_k] : null,
  };
}

/** An answer with the curve that gave it, and the papers behind that unless it is `learned`'s. */
function restingOn(answer, tables, liquidId, property, part) {
  const source = part !== "learned" && tables[property].papers.get(liquidId);
  const curve = tables[property][part].get(liquidId);
  return { ...answer, curves: [{ property, part, curve }], sources: source ? [source] : [] };
}

async function firstRowEvaluator({ name: property, hasTemperature, isCombined }) {
  const tables = await tablesFor(property);
  const { transition, consensus, standard, papers } = tables[property];
  return (liquidId, kelvin, mpa) => {
    if (!hasTemperature) {
      const answer = storedAnswer(transition.get(liquidId));
      const isFitted = hasValue(answer) && ["combined", "consensus"].includes(answer.model);
      return { ...answer, sources: isFitted ? [papers.get(liquidId)].filter(Boolean) : [] };
    }
    const combined = isCombined && byCombined(tables, liquidId, property, kelvin, mpa);
    if (combined && hasValue(combined)) return combined;
    const fitted = consensusAnswer(consensus.get(liquidId), kelvin, mpa, property);
    const isMeasurable =
      isCombined || ["vapor_pressure", "vaporization_enthalpy"].includes(property);
    const others = [
      isMeasurable && restingOn(fitted, tables, liquidId, property, "consensus"),
      isCombined && byLearned(tables, liquidId, property, kelvin, mpa),
      ...standard.map((rows) => standardAnswer(rows.get(liquidId), kelvin, mpa)),
    ].filter(Boolean);
    // Published equations, which the page lacks, may go on where `combined` stops. So the command
    // that gives the same must then name its model.
    const best = bestAnswer(others);
    if (best) return { ...best, onlyModel: combined ? best.model : null };
    const reasons = (combined ? [combined] : others)
      .map(({ model, notes }) => `${model}: ${notes.join("; ") || "no value"}`)
      .sort();
    return { ...noAnswer(null, ...reasons), onlyModel: combined ? "combined" : null };
  };
}

function storedAnswer({ in_domain, note, liquid_id, ...rest }) {
  return { ...rest, inDomain: in_domain, notes: [note].filter(Boolean) };
}

/** Of a model that has one value, for 298.15 K and ambient pressure. */
function standardAnswer(row, kelvin, mpa) {
  const answer = storedAnswer(row);
  const limits = [
    !(Math.abs(kelvin - STANDARD_K) <= 1) && "the value is for 298.15 K",
    !(mpa >= AMBIENT_RANGE_MPA[0] && mpa <= AMBIENT_RANGE_MPA[1]) &&
      "the method is for ambient pressure",
  ].filter(Boolean);
  if (!hasValue(answer) || !limits.length) return answer;
  return { ...answer, inDomain: false, notes: [...limits, ...answer.notes] };
}

function byLearned(tables, liquidId, property, kelvin, mpa) {
  const names = FOLLOWS_FROM[property] ?? [property];
  const curves = names.map((name) => tables[name].learned.get(liquidId));
  const [one, other] = curves.map((curve) => learnedBounds(curve, kelvin, mpa));
  const byPressure = property === "isothermal_compressibility";
  const bounds = other
    ? productBounds(one, other, -1)
    : names[0] === property
      ? one
      : learnedSlope(curves[0], kelvin, mpa, byPressure, tables.density.intervalFactor);
  return {
    ...learnedAnswer(tables[property].learned.get(liquidId), kelvin, mpa, bounds),
    curves: names.map((name, place) => ({ property: name, part: "learned", curve: curves[place] })),
  };
}

function byCombined(tables, liquidId, property, kelvin, mpa) {
  const curveOf = (name) => tables[name]?.combined.get(liquidId);
  const onCurve = (name) =>
    restingOn(combinedAnswer(curveOf(name), kelvin, mpa), tables, liquidId, name, "combined");
  const fromStructure = (name) => ({
    ...byLearned(tables, liquidId, name, kelvin, mpa),
    model: "combined",
    variant: "structure",
  });
  if (curveOf(property)) return onCurve(property);

  const density = curveOf("density");
  const byPressure = property === "isothermal_compressibility";
  const hasSlope = byPressure
    ? density?.p_max_mpa > AMBIENT_RANGE_MPA[1]
    : property === "thermal_expansion" && density?.t_max_k > density?.t_min_k + 5;
  if (hasSlope) {
    const slope = combinedSlope(density, kelvin, mpa, byPressure);
    return restingOn(slope, tables, liquidId, "density", "combined");
  }
  if (property === "kinematic_viscosity" && (density || curveOf("viscosity"))) {
    const [one, other] = FOLLOWS_FROM[property].map((name) => {
      if (curveOf(name)) return onCurve(name);
      const answer = fromStructure(name);
      return { ...answer, notes: ["from structure", ...answer.notes] };
    });
    const note = `viscosity (${one.notes.join("; ")}) over density (${other.notes.join("; ")})`;
    return { ...productOfAnswers(one, other, -1), notes: [note] };
  }
  // Data that have no curve must not be passed over for the structure's estimate.
  if (tables[property].papers.get(liquidId))
    return noAnswer("combined", "its measurements have no curve");
  return fromStructure(property);
}

function productOfAnswers(one, other, power) {
  return {
    ...one,
    ...productBounds(one, other, power),
    inDomain: one.inDomain && other.inDomain,
    curves: [...(one.curves ?? []), ...(other.curves ?? [])],
    sources: [...(one.sources ?? []), ...(other.sources ?? [])],
  };
}

/** The twin of analysis/heat_capacities.py. */
async function perAmountEvaluator(property) {
  const [{ of }, molarOf, densityOf] = await Promise.all([
    stateWarnings(),
    pureEvaluator("heat_capacity"),
    property === "volumetric_heat_capacity" && pureEvaluator("density"),
  ]);
  return (liquidId, temperatureK, pressureMpa) => {
    const molar = molarOf(liquidId, { temperatureK, pressureMpa });
    const [value, lower, upper] = [molar.value, molar.lower, molar.upper].map(
      (end) => (end ?? NaN) / (of(liquidId).g_mol / 1000),
    );
    const specific = { ...molar, value, lower, upper, isWarned: true };
    if (!densityOf || !hasValue(specific)) return specific;
    const density = densityOf(liquidId, { temperatureK, pressureMpa });
    const isLacking = specific.inDomain && !density.inDomain;
    return {
      ...productOfAnswers(specific, { ...density, value: density.value ?? NaN }, 1),
      kind: density.kind === "estimated" ? "estimated" : specific.kind,
      notes: isLacking ? [`density: ${density.notes.join("; ")}`] : specific.notes,
    };
  };
}
