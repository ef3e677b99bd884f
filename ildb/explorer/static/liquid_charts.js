// The two charts of a property: its values, and their deviations from the recommended ones.
"use strict";

const BAND = "rgba(26, 36, 51, 0.12)";
const ISOTHERM_BAND = "rgba(26, 36, 51, 0.07)";
const LABORATORY_BAND = "rgba(86, 180, 233, 0.16)";

function deviationUnit(data) {
  return data.scale === "absolute" ? data.unit : "%";
}

function describePoint(point, { data, liquid }) {
  const value = `${figure(point.y, 7)}${point.u ? ` ± ${point.u}` : ""} ${data.unit}`.trim();
  const state = [
    point.t && `${point.t} K`,
    point.p > AMBIENT_RANGE_MPA[1] && `${point.p} MPa`,
  ].filter(Boolean);
  const isUsual = (word) => ["liquid", "transition", "measured"].includes(word);
  return [
    liquid.papers[point.paper].short,
    state.length ? `${value} at ${state.join(", ")}` : value,
    [liquid.solutes[point.solute], point.phase, point.origin]
      .filter((word) => word && !isUsual(word))
      .join(", "),
    Number.isFinite(point.deviation) &&
      `${point.deviation} ${deviationUnit(data)} from recommended`,
    (point.reasons || isFlagged(point)) && `${point.status}: ${prose(point.reasons ?? "")}`,
  ];
}

/** What runs along the bottom: temperature, pressure, solutes, or for a transition its papers. */
function horizontal(view) {
  const { all, curves, liquid } = view;
  if (view.bySolute) {
    const levels = new Map([
      ...all.map((point) => [point.solute, point.y]),
      ...curves.map((curve) => [curve.solute, middle(curve.y)]),
    ]);
    const ids = [...levels.keys()].sort((a, b) => levels.get(a) - levels.get(b));
    return categories(
      ids,
      (id) => liquid.solutes[id],
      (item) => item.solute,
    );
  }
  if (!view.data.hasTemperature) {
    const year = (id) => Number(liquid.papers[id].short.match(/\d{4}/)) || 0;
    const ids = [...view.styles.keys()].sort((a, b) => year(a) - year(b));
    return categories(
      ids,
      (id) => liquid.papers[id].short,
      (point) => point.paper,
    );
  }
  const of = (point) => (view.compressed ? point.p : point.t);
  const scale = scaleFor([...all.map(of), ...curves.flatMap((curve) => curve.x)]);
  return { of, axis: axis(view.compressed ? "Pressure, MPa" : "Temperature, K", scale.options) };
}

function categories(ids, nameOf, idOf) {
  const places = new Map(ids.map((id, place) => [id, place]));
  // Where there is no room for every name, the hover text has them.
  const room = (Math.min(innerWidth, 1200) - 130) / ids.length;
  const stride = Math.ceil(13 / room);
  const named = ids.filter((_, place) => place % stride === 0);
  const ticks = {
    tickvals: named.map((id) => places.get(id)),
    ticktext: named.map((id) => plain(shortened(nameOf(id), 22))),
    tickangle: room < 95 ? -55 : 0,
    tickfont: { size: 11 },
    range: [-0.7, ids.length - 0.3],
  };
  return { of: (item) => places.get(idOf(item)), axis: axis("", ticks) };
}

function middle(values) {
  return values[Math.floor(values.length / 2)];
}

function tracesOfView(view, points, x, y, scale) {
  const describe = (point) => describePoint(point, view);
  return pointTraces({
    points,
    styles: view.styles,
    chosen: view.paper,
    x: x.of,
    y,
    scale,
    describe,
  });
}

/** A recommended value that is no curve: one solute among many, or a single state. */
function rangeTrace(view, curves, x) {
  const [y, lower, upper] = ["y", "lower", "upper"].map((name) =>
    curves.map((curve) => middle(curve[name])),
  );
  return {
    name: "recommended",
    mode: "markers",
    x: curves.map((curve) => (view.bySolute ? x.of(curve) : curve.x[0])),
    y,
    marker: { symbol: "line-ew-open", size: 10, color: INK, line: { width: 2 } },
    error_y: {
      array: y.map((value, i) => upper[i] - value),
      arrayminus: y.map((value, i) => value - lower[i]),
      color: INK,
      thickness: 1,
      width: 0,
    },
    hoverinfo: "text",
    hovertext: curves.map((curve) => curveText(view, curve, Math.floor(curve.x.length / 2))),
  };
}

function curveText({ data, liquid }, curve, index) {
  const at = figure(curve.x[index]);
  return hoverText(
    `${curve.isEstimate ? "Estimated" : "Recommended"}${curve.solute ? ` for ${liquid.solutes[curve.solute]}` : `, ${curve.phase}`}`,
    data.hasTemperature && (curve.isotherm ? `at ${curve.isotherm} K, ${at} MPa` : `at ${at} K`),
    `${figure(curve.y[index])} ${data.unit} (${figure(curve.lower[index])} to ${figure(curve.upper[index])})`,
  );
}

/** A transition has one value, which is stretched across the chart. */
function stretched(item, [left, right]) {
  const twice = Object.entries(item).map(([name, value]) => [
    name,
    Array.isArray(value) ? [value[0], value[0]] : value,
  ]);
  return { ...Object.fromEntries(twice), x: [left, right] };
}

function bands(curve, convert = (values) => values) {
  const inner = band(
    curve.x,
    convert(curve.lower),
    convert(curve.upper),
    curve.isotherm ? ISOTHERM_BAND : BAND,
  );
  return curve.isotherm
    ? [inner]
    : [band(curve.x, convert(curve.labLower), convert(curve.labUpper), LABORATORY_BAND), inner];
}

function valueFigure(view) {
  const { data } = view;
  const x = horizontal(view);
  const fit = (item) => (data.hasTemperature ? item : stretched(item, x.axis.range));
  const estimate = view.estimate && fit(view.estimate);
  const isCurve = (curve) => !view.bySolute && curve.x.length > 1;
  const curves = view.curves.map(fit).filter(isCurve);
  const singles = view.curves.map(fit).filter((curve) => !isCurve(curve));
  const shading = curves.flatMap((curve) => bands(curve));
  const held = [
    ...settingScale(view.all, view.paper).map((point) => point.y),
    ...singles.flatMap((curve) => [...curve.lower, ...curve.upper]),
    ...shading.flatMap((trace) => trace.y),
    ...(estimate?.y ?? []),
  ];
  const scale = scaleFor(
    [
      ...held,
      ...within(
        held,
        view.all.map((point) => point.y),
        data.scale === "log",
      ),
    ],
    data.scale === "log",
  );
  const points = tracesOfView(view, view.points, x, (point) => point.y, scale);
  const traces = [
    ...shading,
    ...points.traces,
    ...curves.map((curve) =>
      line(
        curve.x,
        curve.y,
        { color: INK, width: 1.6 },
        {
          name: "recommended",
          hoverinfo: "text",
          hovertext: curve.x.map((_, index) => curveText(view, curve, index)),
        },
      ),
    ),
  ];
  if (singles.length) traces.push(rangeTrace(view, singles, x));
  if (estimate) {
    traces.push(
      line(
        estimate.x,
        estimate.y,
        { color: ESTIMATE, width: 1.8, dash: "5px,4px" },
        {
          name: "estimate",
          mode: estimate.x.length > 1 ? "lines" : "markers",
          marker: { symbol: "line-ew-open", size: 16, color: ESTIMATE, line: { width: 2 } },
          hoverinfo: "text",
          hovertext: estimate.y.map((value) =>
            hoverText(`${estimate.model}: ${figure(value, 4)} ${data.unit}`),
          ),
        },
      ),
    );
  }
  const labelled = curves.filter(
    (curve) => curve.isotherm || curves.some(({ phase }) => phase !== curve.phase),
  );
  const annotations = labelled.map((curve) => ({
    text: curve.isotherm ? `${curve.isotherm} K` : PHASES[curve.phase],
    x: curve.x.at(-1),
    y: scale.options.type === "log" ? Math.log10(curve.y.at(-1)) : curve.y.at(-1),
    xanchor: "right",
    yanchor: "bottom",
    showarrow: false,
    bgcolor: "rgba(255, 255, 255, 0.75)",
    font: { color: INK, size: 11 },
  }));
  const solute = !view.bySolute && view.liquid.solutes[(view.all[0] ?? view.curves[0])?.solute];
  const label = solute ? `${data.label} of ${shortened(solute, 24)}` : data.label;
  const yaxis = axis(withUnit(label, data.unit), scale.options);
  return { traces, layout: { xaxis: x.axis, yaxis, annotations }, isClipped: points.isClipped };
}

function deviationFigure(view) {
  const x = horizontal(view);
  const isCompared = (point) => Number.isFinite(point.deviation);
  const compared = view.all.filter(isCompared);
  const curves =
    view.bySolute || view.compressed ? [] : view.curves.filter((curve) => curve.x.length > 1);
  const shading = curves.flatMap((curve) =>
    bands(curve, (values) =>
      values.map((value, index) =>
        view.data.scale === "absolute"
          ? value - curve.y[index]
          : 100 * (value / curve.y[index] - 1),
      ),
    ),
  );
  const held = [
    -0.01,
    0.01,
    ...settingScale(compared, view.paper).map((point) => point.deviation),
    ...shading.flatMap((trace) => trace.y),
  ];
  const scale = scaleFor([
    ...held,
    ...within(
      held,
      compared.map((point) => point.deviation),
    ),
  ]);
  const points = tracesOfView(
    view,
    view.points.filter(isCompared),
    x,
    (point) => point.deviation,
    scale,
  );
  const yaxis = axis(`Measured − recommended, ${deviationUnit(view.data)}`, scale.options);
  return {
    traces: [...shading, ...points.traces],
    layout: { xaxis: x.axis, yaxis, shapes: [level(0, { color: INK, width: 1.2 })] },
    isClipped: points.isClipped,
  };
}
