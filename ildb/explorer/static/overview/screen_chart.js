// A screen's plot: a dot for each liquid, and the intervals of those that are chosen.
"use strict";

const RANKS_ON_THE_PLOT = 5;
// By how many of a dot's two values are estimated.
const DOT_KINDS = [
  { name: "both", text: "Both evaluated from measurements", symbol: "circle", color: "#0072b2d9" },
  { name: "one", text: "One estimated", symbol: "circle-open", color: "#0072b299" },
  { name: "neither", text: "Both estimated", symbol: "diamond-open", color: "#88225566" },
];

function screenDots(salts, { question: { x, y }, cellOf }, more) {
  const describe = (salt, quantity) => {
    const { value, kind } = cellOf(salt, quantity);
    return `${quantity.label}: ${figure(value, 4)} ${quantity.unit} (${kind})`;
  };
  return {
    mode: "markers",
    x: salts.map((salt) => cellOf(salt, x).value),
    y: salts.map((salt) => cellOf(salt, y).value),
    customdata: salts.map((salt) => salt.liquid_id),
    hoverinfo: "text",
    hovertext: salts.map((salt) => hoverText(salt.liquid, describe(salt, y), describe(salt, x))),
    ...more,
  };
}

function screenFigure(shown) {
  const { rows, dropped, question, cellOf, isUsable } = shown;
  const { x, y, kelvin } = question;
  const hasDot = (salt) => [x, y].every((quantity) => isUsable(cellOf(salt, quantity)));
  const plotted = rows.filter((row) => hasDot(row.salt));
  const missed = [...dropped.keys()].filter((salt) => dropped.get(salt).limit && hasDot(salt));
  const byKind = groupBy(
    plotted.map((row) => row.salt),
    (salt) =>
      [x, y].filter((quantity) => cellOf(salt, quantity).kind.startsWith("estimated")).length,
  );
  const traces = DOT_KINDS.map(({ name, symbol, color }, place) =>
    screenDots(byKind.get(place) ?? [], shown, { name, marker: { symbol, color, size: 6.5 } }),
  ).reverse();
  const axisOf = (quantity) => {
    const values = plotted.map((row) => cellOf(row.salt, quantity).value);
    const others = missed.map((salt) => cellOf(salt, quantity).value);
    const held = [...values, ...(values.length ? within(values, others, quantity.isLog) : others)];
    const title = withUnit(
      `${quantity.label}${quantity.hasState ? ` at ${kelvin} K` : ""}`,
      quantity.unit,
    );
    return axis(title, scaleFor(held, quantity.isLog).options);
  };
  const layout = { xaxis: axisOf(x), yaxis: axisOf(y) };
  const placeOn = ({ type }, value) => (type === "log" ? Math.log10(value) : value);
  layout.annotations = plotted
    .filter((row) => row.rank <= RANKS_ON_THE_PLOT)
    .map(({ salt, rank }) => ({
      x: placeOn(layout.xaxis, cellOf(salt, x).value),
      y: placeOn(layout.yaxis, cellOf(salt, y).value),
      text: String(rank),
      ax: 20 * Math.cos(1.26 * rank),
      ay: -20 * Math.sin(1.26 * rank),
      ...{
        arrowhead: 0,
        arrowwidth: 1,
        arrowcolor: INK,
        font: { color: INK },
        bgcolor: "#ffffffcc",
      },
    }));
  const misses = screenDots(missed, shown, {
    name: "missed",
    marker: { color: "#dde2e9", size: 4.5 },
  });
  return {
    traces: [misses, ...traces],
    layout,
    unplotted: rows.length - plotted.length,
    hasMisses: missed.length > 0,
  };
}

function chosenTrace(salts, shown) {
  const { question, cellOf } = shown;
  const bars = (quantity) =>
    errorBars(
      salts.map((salt) => cellOf(salt, quantity)),
      COLOURS[1],
    );
  return screenDots(salts, shown, {
    name: "chosen",
    mode: "markers+text",
    text: salts.map((salt) => plain(shortened(salt.liquid, 24))),
    textposition: "top right",
    textfont: { color: INK },
    marker: { symbol: "circle-open", size: 14, color: COLOURS[1], line: { width: 2.5 } },
    error_x: bars(question.x),
    error_y: bars(question.y),
  });
}
