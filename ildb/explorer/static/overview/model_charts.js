// The points behind one score of a model, and their parity, deviation and cumulative-error plots.
"use strict";

const SAMPLED_POINTS = 900;
const WORST_POINTS = 100;
const WORST_LISTED = 10;
// A system's page shows these under the equilibrium that they come from.
const SHOWN_UNDER = {
  bubble_pressure: "vle",
  relative_volatility: "vle",
  solubility: "lle",
  salt_solubility: "lle",
  distribution_ratio: "lle",
};

/** A fair `sample`; the `worst` besides, if that is not all; and the worst subjects, `listed`. */
function casePoints(item, { subjects, columns }) {
  const { measured, calculated } = columns;
  const n = measured.length;
  // In per cent, too high by a factor of ten would dwarf too low by the same.
  const deviationOf = {
    log: (value, index) => calculated[index] / value,
    absolute: (value, index) => calculated[index] - value,
    relative: (value, index) => 100 * (calculated[index] / value - 1),
  };
  const deviations = measured.map(deviationOf[item.scale]);
  const errors = item.scale === "log" ? deviations.map(Math.log) : deviations;
  const at = (index) => {
    const row = rowAt(columns, index);
    const [id, label] = subjects[row.subject];
    const address = `#/${item.n_components > 1 ? "system" : "liquid"}/${id}/${SHOWN_UNDER[item.property] ?? item.property}`;
    return { ...row, subjectId: id, label, address, deviation: deviations[index] };
  };

  const furthest = new Map();
  errors.forEach((error, index) => {
    const held = furthest.get(columns.subject[index]);
    if (held === undefined || Math.abs(error) > Math.abs(errors[held]))
      furthest.set(columns.subject[index], index);
  });
  const bySize = (a, b) => Math.abs(errors[b]) - Math.abs(errors[a]);
  const listed = [...furthest.values()].sort(bySize).slice(0, WORST_LISTED);

  const places = [...measured.keys()];
  let [sample, worst] = [places, []];
  if (n > SAMPLED_POINTS + 3 * WORST_POINTS) {
    const sorted = Float64Array.from(errors).filter(Number.isFinite).sort();
    const beyond = (isPast) => places.filter((index) => isPast(errors[index])).sort(bySize);
    const high = beyond((error) => error >= sorted.at(-WORST_POINTS / 2) && error > 0);
    const low = beyond((error) => error <= sorted[WORST_POINTS / 2 - 1] && error < 0);
    const chosen = new Set([
      ...listed,
      ...[high, low].flatMap((x) => x.slice(0, WORST_POINTS / 2)),
    ]);
    sample = places.slice(0, SAMPLED_POINTS).filter((index) => !chosen.has(index));
    worst = [...chosen];
  }
  return { n, at, sample: sample.map(at), worst: worst.map(at), listed: listed.map(at) };
}

function caseRows(item, { n, at }) {
  return Array.from({ length: n }, (_, index) => at(index)).map((point) => ({
    measurement_id: point.id,
    ...(item.n_components > 1
      ? { system_id: point.subjectId, system: point.label, x_il: point.x_il }
      : { liquid_id: point.subjectId, liquid: point.label, solute: point.solute }),
    "temperature, K": point.temperature_k,
    "pressure, MPa": point.pressure_mpa,
    [withUnit("measured", item.unit)]: point.measured,
    [withUnit("calculated", item.unit)]: point.calculated,
  }));
}

function stateOfPoint({ solute, temperature_k, pressure_mpa, x_il }) {
  return [
    solute,
    temperature_k > 0 && `${temperature_k} K`,
    pressure_mpa > AMBIENT_RANGE_MPA[1] && `${figure(pressure_mpa, 4)} MPa`,
    x_il >= 0 && `x(IL) = ${figure(x_il, 3)}`,
  ]
    .filter(Boolean)
    .join(", ");
}

function deviationText(item, { deviation }) {
  if (item.scale === "log")
    return deviation < 1 ? `÷ ${figure(1 / deviation, 3)}` : `× ${figure(deviation, 3)}`;
  return `${deviation < 0 ? "−" : "+"}${figure(Math.abs(deviation), 3)} ${deviationUnit(item)}`;
}

function scatterFigures(item, { sample, worst }) {
  const { unit } = item;
  const isLog = item.scale === "log";
  const all = [...sample, ...worst];
  const column = (name, points = all) => points.map((point) => point[name]);
  const isCrowded = all.length > 300;
  const hover = (point) =>
    hoverText(
      point.label,
      stateOfPoint(point),
      `measured ${figure(point.measured)} ${unit}`,
      `calculated ${figure(point.calculated)} ${unit}`,
    );
  const layers = [
    [sample, translucent(COLOURS[0], isCrowded ? 0.45 : 0.75)],
    [worst, translucent(FLAG, 0.75)],
  ].map(([points, color]) => ({ points, color, hovertext: points.map(hover) }));
  const dots = (x, yOf, symbolOf) =>
    layers.map(({ points, color, hovertext }) => ({
      x: column(x, points),
      y: points.map(yOf),
      mode: "markers",
      marker: { size: isCrowded ? 4.5 : 7, symbol: symbolOf && points.map(symbolOf), color },
      customdata: column("address", points),
      hoverinfo: "text",
      hovertext,
    }));

  const logOf = (values) =>
    scaleFor(
      values.filter((value) => !isLog || value > 0),
      isLog,
    );
  const both = logOf([...column("measured"), ...column("calculated")]).options;
  const ends = both.range.map((end) => (both.type === "log" ? 10 ** end : end));
  const parity = {
    traces: [
      ...dots("measured", (point) => point.calculated),
      line(ends, ends, { color: INK, width: 1 }),
    ],
    layout: {
      xaxis: axis(withUnit("Measured", unit), both),
      yaxis: axis(withUnit("Calculated", unit), both),
    },
  };

  const agreement = isLog ? 1 : 0;
  const sorted = [...Float64Array.from(column("deviation", sample)).filter(Number.isFinite).sort()];
  const tail = Math.floor(sorted.length / 50);
  const bulk = [agreement, ...sorted.slice(tail, sorted.length - tail)];
  const scale = logOf([...bulk, ...within(bulk, column("deviation"), isLog)]);
  const limited = (point) => scale.limit(point.deviation);
  const symbolOf = (point) =>
    limited(point) === point.deviation
      ? "circle"
      : `triangle-${limited(point) < point.deviation ? "up" : "down"}-open`;
  const kelvin = column("temperature_k");
  const hasRange = item.hasTemperature && Math.max(...kelvin) - Math.min(...kelvin) > 5;
  const deviation = {
    traces: dots(hasRange ? "temperature_k" : "measured", limited, symbolOf),
    layout: {
      xaxis: hasRange
        ? axis("Temperature, K")
        : axis(withUnit("Measured", unit), logOf(column("measured")).options),
      yaxis: axis(
        isLog ? "Calculated / measured" : `Calculated − measured, ${deviationUnit(item)}`,
        scale.options,
      ),
      shapes: [level(agreement, { color: INK, width: 1 })],
    },
    isClipped: all.some((point) => symbolOf(point) !== "circle"),
  };
  return [parity, deviation];
}

function cumulativeFigure(chosen, rivals, nameOf) {
  const unit = deviationUnit(chosen);
  const curve = (item) => {
    const errors = [0, ...item.errors];
    const percentages = errors.map((_, index) => (100 * index) / item.errors.length);
    const style =
      item === chosen ? { color: COLOURS[0], width: 2.5 } : { color: FADED, width: 1.5 };
    return line(errors, percentages, style, {
      hoverinfo: "text",
      hovertext: errors.map((error, index) =>
        hoverText(
          nameOf(item),
          `${percentages[index]} % of points within ${figure(error)} ${unit}`,
        ),
      ),
    });
  };
  const reach = 1.15 * chosen.errors[Math.round(0.95 * chosen.errors.length) - 1] || 1;
  return {
    traces: [...rivals.filter((item) => item !== chosen), chosen].map(curve),
    layout: {
      xaxis: axis(`Absolute error, ${unit}`, { range: [0, reach] }),
      yaxis: axis("Points within that error, %", { range: [0, 101] }),
    },
  };
}
