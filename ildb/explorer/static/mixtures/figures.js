// A chart of a mixture: its points, tie lines and recommended curves, on plain or triangular axes.
"use strict";

// Viridis, without its palest yellow.
const TINTS = ["#440154", "#3b528b", "#21918c", "#5ec962", "#d4b106"];
const MOST_TINTS = 10;

function tintAt(share) {
  const place = share * (TINTS.length - 1);
  const [low, high] = [Math.floor(place), Math.ceil(place)].map((n) => TINTS[n].match(/\w\w/g));
  const mixed = low.map((part, n) => {
    const [from, to] = [part, high[n]].map((text) => parseInt(text, 16));
    return Math.round(from + (to - from) * (place % 1))
      .toString(16)
      .padStart(2, "0");
  });
  return `#${mixed.join("")}`;
}

/** A colour for each level of a variable, and the key to them. Null if there is only one. */
function tinting(variable, points) {
  const levels = variable ? variableLevels(points, variable) : [];
  if (levels.length < 2) return null;
  // Two colours from the very ends would be one too dark and one too pale.
  const margin = levels.length < 4 ? 0.2 : 0;
  const colours = levels.map((_, n) =>
    tintAt(margin + ((1 - 2 * margin) * n) / (levels.length - 1)),
  );
  const byPoint = new Map(
    levels.flatMap((level, n) => level.points.map((point) => [point, colours[n]])),
  );
  const texts = levels.map((level) => variableText(variable, level.point));
  const mark = (className, background) =>
    element("i", { className, style: `background: ${background}` });
  const items =
    levels.length > MOST_TINTS
      ? [
          element(
            "span",
            {},
            texts[0],
            mark("tints", `linear-gradient(90deg, ${TINTS})`),
            texts.at(-1),
          ),
        ]
      : texts.map((text, n) => element("span", {}, mark("tint", colours[n]), text));
  const key = element(
    "div",
    { className: "key" },
    element("span", {}, `${variable.title}:`),
    ...items,
  );
  return { key, size: levels.length, colourOf: (point) => byPoint.get(point) ?? FADED };
}

function isPlaced({ x, y }, point) {
  return Number.isFinite(x.of(point)) && Number.isFinite(y.of(point));
}

function describeMixturePoint(point, { system, models }) {
  const unit = models?.[0] && system.axes[models[0].property];
  return [
    system.papers[point.paper].short,
    ...point.values.slice(0, 1).map((value) => reportedText(value, system)),
    `at ${stateText(point, system)}`,
    (point.reasons || isFlagged(point)) && `${point.status}: ${point.reasons}`,
    ...compositionTexts(point, system).map((text) =>
      text.replace(/^(liquid|second liquid|gas):/, "x in the $1:"),
    ),
    Number.isFinite(point.deviation) &&
      `${figure(point.deviation, 3)} ${unit.scale === "absolute" ? unit.unit : "%"} from recommended`,
    point.origin !== "measured" && point.origin,
  ];
}

/** The interval is a band, or a stroke where the data reach only one state. */
function curveTraces(chart, curve, colour, opacity) {
  const steps = curve.steps.filter((step) => isPlaced(chart, step.centre));
  const along = (name, some = steps) =>
    [chart.x, chart.y].map(({ of }) => some.map((step) => of(step[name])));
  const bounded = steps.filter(
    ({ lower, upper }) => isPlaced(chart, lower) && isPlaced(chart, upper),
  );
  const [lower, upper] = ["lower", "upper"].map((name) => along(name, bounded));
  const outline = [0, 1].map((n) => [...upper[n], ...lower[n].toReversed()]);
  const shading =
    steps.length === 1
      ? line(...outline, { color: colour, width: 1 })
      : line(...outline, { width: 0 }, { fill: "toself", fillcolor: translucent(colour, opacity) });
  const text = ({ centre, answer }) =>
    hoverText(
      ["Recommended", curveLabel(curve)].filter(Boolean).join(" at "),
      ...[chart.x, chart.y].map((item) => `${item.title}: ${variableText(item, centre)}`),
      ...answer.notes.slice(1).map(prose),
    );
  const marker = { symbol: "cross-thin-open", size: 11, color: colour, line: { width: 2 } };
  const more = { name: "recommended", hoverinfo: "text", hovertext: steps.map(text), marker };
  const centre = line(
    ...along("centre"),
    { color: colour, width: 1.6 },
    { ...more, mode: steps.length > 1 ? "lines" : "markers" },
  );
  return { shading: { ...shading, name: "interval" }, centre };
}

function curveLabel({ levels }, isWanted = () => true) {
  const wanted = levels.filter(({ variable }, n) => variable.key !== "whose" && isWanted(n));
  return wanted.map(({ variable, point }) => variableText(variable, point)).join(", ");
}

function onAxis(value, { options }) {
  return options.type === "log" ? Math.log10(value) : value;
}

function isOffAxis(value, scale) {
  const [place, [low, high]] = [onAxis(value, scale), scale.options.range];
  return place < low || place > high;
}

/** At the ends of the curves, for the variables in which they differ, where there is room. */
function curveLabels(curves, traces, [xScale, yScale]) {
  const differs = (n) => new Set(curves.map((curve) => curve.levels[n].key)).size > 1;
  const isNear = (a, b, { options: { range } }, share) =>
    Math.abs(a - b) < share * (range[1] - range[0]);
  const labels = [];
  curves.forEach((curve, n) => {
    const [text, { x, y }] = [plain(curveLabel(curve, differs)), traces[n].centre];
    const places = [1, 0, 0.5].map((share) => {
      const step = Math.round(share * (x.length - 1));
      return {
        x: onAxis(x[step], xScale),
        y: onAxis(y[step], yScale),
        xanchor: share ? "right" : "left",
      };
    });
    const isTaken = (place) =>
      labels.some(
        (label) => isNear(label.x, place.x, xScale, 0.2) && isNear(label.y, place.y, yScale, 0.045),
      );
    const place = text && x.length && places.find((item) => !isTaken(item));
    const look = {
      yanchor: "bottom",
      showarrow: false,
      bgcolor: "#ffffffa0",
      font: { color: INK, size: 11 },
    };
    if (place) labels.push({ text, ...place, ...look });
  });
  return labels;
}

function tieTraces(chart, points, { paper }, colourOf) {
  const lines = [...groupBy(points, (point) => point.state).values()].filter(
    (ends) => ends.length === 2,
  );
  const colour = ([point]) =>
    paper && point.paper !== paper ? FADED : isFlagged(point) ? FLAG : colourOf(point);
  return [...groupBy(lines, colour)].map(([own, some]) => {
    const paths = some.map((ends) => ends.map((point) => [chart.x.of(point), chart.y.of(point)]));
    const style = { color: translucent(own, 0.55), width: 1, dash: own === FLAG ? "dot" : "solid" };
    return strokes(paths, style, { name: "tie lines" });
  });
}

/** `shown` has the panel's points, curves, styles and chosen paper. */
function mixtureFigure(chart, shown) {
  const isLog = (variable) => (variable.isAmount ? shown.isLogScale : variable.isLog);
  const points = shown.points.filter(
    (point) =>
      isPlaced(chart, point) && !(chart.x.isAmount && shown.isLogScale && chart.x.of(point) <= 0),
  );
  const tint = chart.tint ? tinting(chart.tint, points) : shown.tint;
  const colourOf = tint?.colourOf ?? ((point) => shown.styles.get(point.paper).colour);
  const curves = chart.isDeviation && shown.curves.length > 1 ? [] : shown.curves;
  const drawn = curves.map((curve) =>
    curveTraces(
      chart,
      curve,
      tint?.colourOf(curve.point) ?? INK,
      Math.max(0.04, 0.11 / Math.sqrt(curves.length)),
    ),
  );
  const [lines, shading] = ["centre", "shading"].map((name) => drawn.map((item) => item[name]));

  const edges = (name) => shading.flatMap((trace) => trace[name]);
  const isShipped = shown.reaching.some((point) => point.isStandIn);
  const scale = (name, variable, always) => {
    const held = [...always.map(variable.of), ...lines.flatMap((trace) => trace[name])];
    if (name === "y" && (chart.isDeviation || chart.isExcess)) held.push(-1e-5, 1e-5);
    const band = edges(name).filter((value) => value > 0 || !isLog(variable));
    // A band is cut to make room for points, but never so that it fills the plot.
    if (isShipped || !within(held, band, isLog(variable)).length) held.push(...band);
    const more = [...points.map(variable.of), ...band];
    return scaleFor([...held, ...within(held, more, isLog(variable))], isLog(variable));
  };
  const scales = [
    scale("x", chart.x, points),
    scale("y", chart.y, settingScale(points, shown.paper)),
  ];
  const frame = chart.corners && triangleFrame(chart.corners);
  const marks = pointTraces({
    points,
    colourOf,
    styles: shown.styles,
    chosen: shown.paper,
    x: chart.x.of,
    y: chart.y.of,
    scale: frame ? { limit: (value) => value } : scales[1],
    describe: (point) => describeMixturePoint(point, shown),
  });
  const [xaxis, yaxis] = [chart.x, chart.y].map(({ title = "", unit }, n) =>
    axis(withUnit(shortened(title, 52), unit), scales[n].options),
  );
  const guide = { color: chart.isDeviation ? INK : FADED, width: 1.2 };
  const shapes = [
    (chart.isDeviation || chart.isExcess) && level(0, guide),
    chart.hasDiagonal && { type: "line", x0: 0, y0: 0, x1: 1, y1: 1, line: guide, layer: "below" },
  ];
  const ties = chart.hasTies ? tieTraces(chart, points, shown, colourOf) : [];
  const annotations = tint || frame ? [] : curveLabels(curves, drawn, scales);
  return {
    traces: [...(frame?.traces ?? []), ...shading, ...ties, ...marks.traces, ...lines],
    layout: frame?.layout ?? { xaxis, yaxis, annotations, shapes: shapes.filter(Boolean) },
    name: frame ? "Triangular diagram" : `${chart.y.title} against ${chart.x.title}`,
    ownKey: chart.tint && tint?.key,
    hasTies: ties.length > 0,
    isClipped: marks.isClipped,
    isBandCut: ["x", "y"].some((name, n) => edges(name).some((at) => isOffAxis(at, scales[n]))),
    points,
  };
}
