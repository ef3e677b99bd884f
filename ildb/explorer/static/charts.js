// The look that every chart shares.
"use strict";

// From the colour-blind-safe palettes of Okabe and Ito, and of Tol. Vermilion is kept for flags.
const COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#332288", "#999933"];
const INK = "#1a2433";
const FLAG = "#d55e00";
const FADED = "#c5ccd6";
const GRID = "#e9edf2";
const ESTIMATE = "#882255";

const isTouchScreen = matchMedia("(pointer: coarse)").matches;

const CHART_OPTIONS = {
  responsive: true,
  displaylogo: false,
  displayModeBar: isTouchScreen ? false : "hover",
  // Plotly would otherwise offer to upload the chart to its own service.
  showSendToCloud: false,
  plotlyServerURL: "",
  typesetMath: false,
  modeBarButtons: [["toImage", "resetScale2d"]],
  toImageButtonOptions: { scale: 2 },
};

function loadPlotly() {
  return loadScript("static/plotly.min.js");
}

/** Plotly reads tags in every label, so each text goes through this. */
function plain(text) {
  return text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");
}

function hoverText(...lines) {
  const wrapped = lines
    .filter(Boolean)
    .flatMap((line) => line.match(/.{1,44}(?:\s|$)|.{44}/g) ?? []);
  return wrapped.slice(0, 12).map(plain).join("<br>");
}

/** A marker's own opacity would make the browser paint each point as a layer. */
function translucent(colour, opacity) {
  return colour + Math.round(255 * opacity).toString(16).padStart(2, "0");
}

function withUnit(label, unit) {
  return unit ? `${label}, ${unit}` : label;
}

function axis(title, options = {}) {
  return {
    title: { text: plain(title), standoff: 8 },
    gridcolor: GRID,
    linecolor: FADED,
    zeroline: false,
    ticks: "",
    automargin: true,
    exponentformat: "power",
    minexponent: 5,
    // A drag must scroll the page.
    fixedrange: isTouchScreen,
    ...options,
  };
}

/** An axis that holds these values with a margin, and `limit` to keep others at its edge. */
function scaleFor(values, preferLog = false) {
  let finite = values.filter(Number.isFinite);
  const isLog = preferLog && finite.length > 0 && finite.every((value) => value > 0);
  if (isLog) finite = finite.map(Math.log10);
  const low = finite.reduce((a, b) => Math.min(a, b), finite[0] ?? 0);
  const high = finite.reduce((a, b) => Math.max(a, b), low);
  const margin = 0.07 * (high - low || Math.abs(high) / 10 || 1);
  const edges = [low - margin / 2, high + margin / 2].map((edge) => (isLog ? 10 ** edge : edge));
  const range = [low - margin, high + margin];
  return {
    options: isLog ? { type: "log", range, ...logTicks(range) } : { type: "linear", range },
    limit: (value) => Math.min(Math.max(value, edges[0]), edges[1]),
  };
}

/** Plotly's own ticks between decades are bare digits, which read as values. */
function logTicks([low, high]) {
  if (high - low < 0.8) return {};
  if (low < -4 || high > 5) return { dtick: Math.ceil((high - low) / 7) };
  const tickvals = [];
  for (let power = Math.floor(low); power <= high; power++) {
    tickvals.push(...(high - low > 3 ? [1] : [1, 2, 5]).map((step) => step * 10 ** power));
  }
  return { tickvals, ticktext: tickvals.map((value) => figure(value, 1)) };
}

function line(x, y, style, more = {}) {
  return { x, y, mode: "lines", line: style, hoverinfo: "skip", ...more };
}

function band(x, lower, upper, fillcolor) {
  const outline = [
    [...x, ...[...x].reverse()],
    [...upper, ...[...lower].reverse()],
  ];
  return line(...outline, { width: 0 }, { fill: "toself", fillcolor });
}

function level(y, style) {
  return { type: "line", xref: "paper", x0: 0, x1: 1, y0: y, y1: y, line: style };
}

/** Draws in SVG, which every phone has. `onClick` is given a point's `customdata`. */
async function plot(target, traces, layout, onClick) {
  const font = { family: getComputedStyle(document.body).fontFamily, size: 12, color: "#4a5668" };
  const shared = {
    font,
    showlegend: false,
    hovermode: "closest",
    // Wide enough for most labels: where a margin has to grow, Plotly draws every point again.
    margin: { l: 70, r: 14, t: 12, b: 54 },
    hoverlabel: {
      bgcolor: "#fff",
      bordercolor: FADED,
      align: "left",
      font: { ...font, color: INK },
    },
    dragmode: isTouchScreen ? false : "zoom",
  };
  await Plotly.newPlot(target, traces, { ...shared, ...layout }, CHART_OPTIONS);
  target.on(
    "plotly_click",
    ({ points: [point] }) => point.customdata && onClick?.(point.customdata),
  );
}

function chartBox(name) {
  return element("div", { className: "chart", role: "figure", ariaLabel: name });
}

function keyItem(kind, text) {
  return element("span", {}, element("i", { className: kind }), text);
}

/** Of items that have a `value`, `lower` and `upper`. */
function errorBars(items, color) {
  return {
    array: items.map(({ value, upper }) => upper - value),
    arrayminus: items.map(({ value, lower }) => value - lower),
    ...{ color, thickness: 1.5, width: 3 },
  };
}
