// The answer to a screen. It is the twin of analysis/screen, to which tests/test_site_screen.py holds it.
"use strict";

// A series that starts at 298.15 K speaks for 298 K too.
const SEEN_LIQUID_SLACK_K = 1;
// Isomers may have one estimate, whose last digits change with the machine.
const TIE = 1e-9;
const OF_STRUCTURE = {
  molar_mass: (salt) => salt.molar_mass / 1e3,
  max_charge: (salt) => salt.max_charge,
};

/** An answer of `pureAnswer` as a cell, times `scale`. */
function answerAsCell(answer, scale) {
  const [value, lower, upper] = ["value", "lower", "upper"].map(
    (end) => (answer[end] ?? NaN) * scale,
  );
  const isDisputed = answer.notes.some((note) => note.includes("papers conflict"));
  const kinds = [answer.kind, isDisputed && "disputed", !answer.inDomain && "out of domain"];
  const kind = Number.isNaN(value) ? "" : kinds.filter(Boolean).join(", ");
  return { value, lower, upper, kind, inDomain: answer.inDomain, notes: answer.notes };
}

/** A function that gives a salt's cell of this quantity, and works each out once. */
async function quantityEvaluator({ name, factors, scale }, temperatureK) {
  const predicted = factors.filter(([property]) => !(property in OF_STRUCTURE));
  const evaluators = await Promise.all(predicted.map(([property]) => pureEvaluator(property)));
  const known = new Map();

  function cellOf(salt) {
    const exact = factors.reduce(
      (product, [property, power]) => product * (OF_STRUCTURE[property]?.(salt) ?? 1) ** power,
      scale,
    );
    if (!predicted.length)
      return { value: exact, lower: exact, upper: exact, kind: "exact", inDomain: true, notes: [] };
    const answers = evaluators.map((answerOf) => answerOf(salt.liquid_id, { temperatureK }));
    const cell = answerAsCell(answers[1] ? productOfPowers(answers, predicted) : answers[0], exact);
    const isGlassy = salt.is_glass_former && salt.glass_k > 0 && Number.isNaN(cell.value);
    return name === "melting_temperature" && isGlassy
      ? { ...cell, value: salt.glass_k, kind: "evaluated, glass transition", inDomain: true }
      : cell;
  }
  return (salt) => known.get(salt) ?? known.set(salt, cellOf(salt)).get(salt);
}

function productOfPowers(answers, factors) {
  const raised = answers.map((answer, place) => {
    const power = factors[place][1];
    const [value, ...ends] = ["value", "lower", "upper"].map(
      (end) => (answer[end] ?? NaN) ** power,
    );
    const [lower, upper] = power > 0 ? ends : ends.reverse();
    return { value, lower, upper };
  });
  const noteOf = ({ notes }, place) =>
    `${factors[place][0].replaceAll("_", " ")} (${notes.join("; ")})`;
  return {
    ...raised.reduce((product, part) => productBounds(product, part, 1)),
    kind: answers.every(({ kind }) => kind === "evaluated") ? "evaluated" : "estimated",
    inDomain: answers.every(({ inDomain }) => inDomain),
    notes: answers.map(noteOf),
  };
}

/** Each with its melting point, and the hottest that it should last at. */
async function saltsToScreen(n, columns) {
  const [meltingOf, warnings] = await Promise.all([
    pureEvaluator("melting_temperature"),
    stateWarnings(),
  ]);
  return Array.from({ length: n }, (_, index) => {
    const salt = rowAt(columns, index);
    const { value, upper, model } = meltingOf(salt.liquid_id);
    const [melting_k, melting_upper_k] = [value, upper].map((end) =>
      model === "combined" ? (end ?? NaN) : NaN,
    );
    return Object.assign(salt, {
      melting_k,
      melting_upper_k,
      limit_k: warnings.of(salt.liquid_id).service_k,
    });
  });
}

function isSeenLiquid(salt, kelvin) {
  return !salt.is_measured && salt.coldest_liquid_k <= kelvin + SEEN_LIQUID_SLACK_K;
}

function isLiquidAt(salt, kelvin) {
  if (salt.is_glass_former) return !(salt.glass_k >= kelvin);
  return salt.melting_k <= kelvin || isSeenLiquid(salt, kelvin);
}

function solidNote(salt, kelvin) {
  if (salt.is_glass_former) return salt.glass_k >= kelvin && "a glass";
  if (salt.is_measured) return salt.melting_k > kelvin && `melts at ${salt.melting_k.toFixed(0)} K`;
  return !isSeenLiquid(salt, kelvin) && salt.melting_upper_k > kelvin && "may be solid";
}

function meetsLimit(value, { isLeast, bound }) {
  return isLeast ? value >= bound : value <= bound;
}

function limitText({ quantity, isLeast, bound }) {
  return `${quantity.name} ${isLeast ? ">=" : "<="} ${bound} ${quantity.typedUnit}`.trim();
}

/**
 * `question` has the options of `ildb screen`: `goals` maps a quantity to 1 or -1, and `limits` are
 * {quantity, isLeast, bound}. In `dropped`, each salt that is left out has the step that it failed.
 */
async function screened({ salts, traits, quantities: all, mildK, usualHeatCapacity }, question) {
  const { goals, limits, kelvin } = question;
  const deciding = [...new Set([...limits.map((limit) => limit.quantity), ...goals.keys()])];
  const quantities = [...new Set([...goals.keys(), ...deciding, ...question.show])];
  const isThermal = ({ factors }) => factors.some(([property]) => property === "heat_capacity");
  const perVolume =
    quantities.some(isThermal) && all.find((x) => x.name === "volumetric_heat_capacity");
  const evaluating = [...new Set([...quantities, perVolume])]
    .filter(Boolean)
    .map(async (quantity) => [quantity, await quantityEvaluator(quantity, kelvin)]);
  const evaluators = new Map(await Promise.all(evaluating));
  const cellOf = (salt, quantity) => evaluators.get(quantity)(salt);

  let left = salts;
  const steps = [{ n: left.length, condition: "salts to start with" }];
  const dropped = new Map();
  const keep = (passes, condition, limit) => {
    if (!left.length) return;
    const step = { condition, limit };
    left = left.filter((salt) => passes(salt) || !dropped.set(salt, step));
    steps.push(Object.assign(step, { n: left.length }));
  };
  const having = (text) =>
    new Set(text.split(" or ").flatMap((word) => traits[word].map((n) => salts[n])));
  const isUsable = ({ value, inDomain, kind }) =>
    !Number.isNaN(value) &&
    (inDomain || question.outOfDomain) &&
    !(question.evaluatedOnly && kind.startsWith("estimated"));

  if (!question.anySalt) keep((salt) => salt.is_plausible, "that are plausibly ionic liquids");
  for (const [texts, isWanted] of [
    [question.only, true],
    [question.without, false],
  ]) {
    for (const text of texts) {
      const chosen = having(text);
      keep(
        (salt) => chosen.has(salt) === isWanted,
        `with${isWanted ? "" : "out"} the trait ${text}`,
      );
    }
  }
  if (deciding.some((quantity) => quantity.hasState)) {
    if (!question.allowSolid)
      keep((salt) => isLiquidAt(salt, kelvin), `that are liquid at ${kelvin} K`);
    if (kelvin > mildK && !question.allowUnstable)
      keep((salt) => salt.limit_k >= kelvin, `that should last at ${kelvin} K`);
  }
  for (const quantity of deciding) {
    const what = `with ${question.evaluatedOnly ? "a measured" : "a usable"} ${quantity.label.toLowerCase()}`;
    keep((salt) => isUsable(cellOf(salt, quantity)), what);
    for (const limit of limits.filter((limit) => limit.quantity === quantity))
      keep(
        (salt) => meetsLimit(cellOf(salt, quantity).value, limit),
        `with ${limitText(limit)}`,
        limit,
      );
  }

  function doubtOn(salt) {
    const volumetric = perVolume ? cellOf(salt, perVolume).value : NaN;
    const { value: usual, within } = usualHeatCapacity;
    return (
      Math.abs(volumetric / usual - 1) > within &&
      `doubtful heat capacity: ${volumetric.toFixed(2)} J/(cm3 K), where most have about ${usual.toFixed(1)}`
    );
  }
  function notesOn(salt) {
    if (!quantities.some((quantity) => quantity.hasState)) return [];
    return [
      solidNote(salt, kelvin),
      kelvin > mildK && salt.limit_k < kelvin && `lasts only to about ${salt.limit_k.toFixed(0)} K`,
      doubtOn(salt),
    ].filter(Boolean);
  }
  const isCertain = (salt) =>
    limits.every((limit) =>
      ["lower", "upper"].every((end) => meetsLimit(cellOf(salt, limit.quantity)[end], limit)),
    );
  const isDoubted = (salt) => [...goals.keys()].some(isThermal) && Boolean(doubtOn(salt));
  const nLast = left.filter(isDoubted).length;
  if (nLast) steps.push({ n: nLast, condition: "of them rank last, for a doubtful heat capacity" });
  const rows = rankedSalts(left, question, cellOf, isDoubted).map((row) => ({
    ...row,
    isCertain: isCertain(row.salt),
    notes: notesOn(row.salt),
  }));
  return { rows, steps, dropped, quantities, cellOf, isUsable };
}

/** Gives each run of `holders` whose numbers under `key` differ only by rounding its lowest. */
function levelTies(holders, key) {
  const finite = holders.filter((holder) => Number.isFinite(holder[key]));
  let [previous, lowest] = [NaN, NaN];
  for (const holder of finite.sort((a, b) => a[key] - b[key])) {
    if (!(holder[key] - previous <= TIE * Math.abs(previous))) lowest = holder[key];
    [previous, holder[key]] = [holder[key], lowest];
  }
}

/** Several goals rank by their product. Unless `byValue`, each counts with its interval's worse end. */
function rankedSalts(salts, { goals, byValue }, cellOf, isDoubted) {
  const isProduct = goals.size > 1;
  const rows = salts.map((salt) => {
    const ends = (endOf) =>
      [...goals].map(([goal, sign]) => [sign, cellOf(salt, goal)[endOf(sign)]]);
    const score = (parts) =>
      parts.reduce((sum, [sign, x]) => sum + sign * (isProduct ? Math.log(x) : x), 0);
    const values = ends(() => "value");
    const bound = score(byValue ? values : ends((sign) => (sign > 0 ? "lower" : "upper")));
    const merits = values.map(([sign, value]) => sign * value);
    return {
      salt,
      merits,
      isLast: isDoubted(salt),
      score: score(values),
      bound: Number.isNaN(bound) ? -Infinity : bound,
    };
  });
  for (const key of ["score", "bound"]) levelTies(rows, key);
  rows.sort((a, b) => (a.salt.liquid_id < b.salt.liquid_id ? -1 : 1));
  if (isProduct) {
    const everyMerit = rows.map((row) => row.merits);
    for (let goal = 0; goal < goals.size; goal++) levelTies(everyMerit, goal);
    // In order of their product, a row can only be beaten on every goal by an earlier one.
    const front = [];
    for (const row of rows.toSorted((a, b) => b.score - a.score)) {
      const beats = ({ merits }) =>
        merits.every((x, n) => x >= row.merits[n]) && merits.some((x, n) => x > row.merits[n]);
      row.isPareto = !front.some(beats);
      if (row.isPareto) front.push(row);
    }
  }
  rows.sort((a, b) => a.isLast - b.isLast || b.bound - a.bound || b.score - a.score);
  return rows.map(({ salt, isPareto }, place) => ({ salt, isPareto, rank: place + 1 }));
}
