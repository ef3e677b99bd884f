// Several liquids' values of one property. A series is {liquid, colour, answerAt(kelvin)}.
"use strict";

const COMPARED_STEPS = 60;
// A stretch of curve takes the style of its weakest claim.
const STRETCHES = {
  measured: { text: "Measured range", style: { width: 3.5 } },
  near: { text: "Evaluated, within 25 K of the data", style: { width: 1.5 } },
  estimated: { text: "Estimated", style: { width: 1.5, dash: "7px,4px" } },
  outside: { text: "Outside the model's domain", style: { width: 1.5, dash: "1px,4px" } },
};

function stretchOf({ inDomain, kind, range }, kelvin) {
  if (!inDomain) return "outside";
  if (!kind.startsWith("evaluated")) return "estimated";
  return range && kelvin >= range[0] && kelvin <= range[1] ? "measured" : "near";
}

/** Even steps, and the ends of what was measured. */
function curvePoints({ answerAt }, [low, high]) {
  const steps = Array.from(
    { length: COMPARED_STEPS + 1 },
    (_, n) => low + ((high - low) * n) / COMPARED_STEPS,
  );
  const even = steps.map((kelvin) => Number(kelvin.toPrecision(7)));
  const ends = even.flatMap((kelvin) => answerAt(kelvin).range ?? []);
  const kelvins = [...new Set([...even, ...ends.filter((end) => end > low && end < high)])];
  return kelvins.sort((a, b) => a - b).map((kelvin) => ({ kelvin, ...answerAt(kelvin) }));
}

function describeCompared(liquid, point, { unit }) {
  const { kelvin, value, lower, upper, kind, notes } = point;
  const interval = Number.isNaN(lower) ? "" : ` (${figure(lower, 4)} to ${figure(upper, 4)})`;
  const state = kelvin ? ` at ${figure(kelvin)} K` : "";
  return hoverText(
    `${liquid.label}${state}`,
    `${figure(value, 4)} ${unit}${interval}`,
    kind,
    ...notes,
  );
}

function curvesFigure(series, quantity, span, kelvin) {
  const [bands, lines, marks, held] = [[], [], [], []];
  const kinds = new Set();
  for (const { liquid, colour, solidNoteAt, ...rest } of series) {
    const points = curvePoints(rest, span).filter(hasValue);
    const column = (name, some = points) => some.map((point) => point[name]);
    const bounded = points.filter((point) => point.lower < point.upper);
    bands.push(
      band(...["kelvin", "lower", "upper"].map((name) => column(name, bounded)), `${colour}1c`),
    );
    const trusted = points.filter((point) => point.inDomain);
    held.push(...(trusted.length ? trusted : points));

    const runs = [];
    points.slice(1).forEach((point, index) => {
      const ends = [points[index], point].map((end) => stretchOf(end, end.kelvin));
      const kind = Object.keys(STRETCHES).findLast((name) => ends.includes(name));
      if (runs.at(-1)?.kind !== kind) runs.push({ kind, run: [points[index]] });
      runs.at(-1).run.push(point);
    });
    for (const { kind, run } of runs) {
      kinds.add(kind);
      const hovertext = run.map((point) => describeCompared(liquid, point, quantity));
      const more = { name: `${liquid.id} ${kind}`, hoverinfo: "text", hovertext };
      lines.push(
        line(
          column("kelvin", run),
          column("value", run),
          { color: colour, ...STRETCHES[kind].style },
          more,
        ),
      );
    }
    const dots = (some, marker, more) =>
      marks.push({
        x: column("kelvin", some),
        y: column("value", some),
        mode: "markers",
        hoverinfo: "skip",
        marker,
        ...more,
      });
    const isEnd = (point) =>
      point.range?.includes(point.kelvin) && stretchOf(point, point.kelvin) === "measured";
    dots(points.filter(isEnd), { color: colour, size: 8 });
    const solid = points.filter((point, index) => index % 3 === 0 && solidNoteAt(point.kelvin));
    if (solid.length) kinds.add("solid");
    dots(
      solid,
      { symbol: "square", color: "#fff", size: 6, line: { color: colour, width: 1.2 } },
      { name: `${liquid.id} solid` },
    );
  }
  const values = held.map((point) => point.value);
  const ends = held.flatMap(({ lower, upper }) => [lower, upper]).filter((end) => end > 0);
  const scale = scaleFor([...values, ...within(values, ends, quantity.isLog)], quantity.isLog);
  const cursor = {
    type: "line",
    yref: "paper",
    y0: 0,
    y1: 1,
    x0: kelvin,
    x1: kelvin,
    layer: "below",
  };
  return {
    traces: [...bands, ...lines, ...marks],
    layout: {
      xaxis: axis("Temperature, K", { range: span }),
      yaxis: axis(withUnit(quantity.label, quantity.unit), scale.options),
      shapes: [{ ...cursor, line: { color: FADED, width: 1.5 } }],
    },
    key: [
      ...Object.entries(STRETCHES).map(
        ([kind, { text }]) => kinds.has(kind) && keyItem(`stretch ${kind}`, text),
      ),
      kinds.has("solid") && keyItem("dot solid", "Solid, or probably so"),
      keyItem("interval", "95 % interval"),
    ].filter(Boolean),
  };
}

/** For a property that has no temperature. */
function intervalsFigure(series, quantity) {
  const traces = series.map(({ liquid, colour, answerAt }, place) => {
    const answer = answerAt();
    return {
      name: liquid.id,
      x: [answer.value],
      y: [place],
      mode: "markers",
      marker: {
        color: colour,
        size: 12,
        symbol: answer.kind.startsWith("evaluated") ? "circle" : "circle-open",
      },
      error_x: errorBars([answer], colour),
      hoverinfo: "text",
      hovertext: describeCompared(liquid, answer, quantity),
    };
  });
  const names = {
    tickvals: series.map((_, place) => place),
    ticktext: series.map(({ liquid }) => plain(shortened(liquid.label, 20))),
    range: [series.length - 0.5, -0.5],
  };
  return {
    traces,
    layout: { xaxis: axis(withUnit(quantity.label, quantity.unit)), yaxis: axis("", names) },
    key: [keyItem("dot both", "Evaluated from measurements"), keyItem("dot one", "Estimated")],
  };
}
