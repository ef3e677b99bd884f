// A triangular diagram, on ordinary axes.
"use strict";

const TRIANGLE_HEIGHT = Math.sqrt(3) / 2;

/** From the fractions of the components on the right and at the top. */
function trianglePlace(right, top) {
  return [right + top / 2, top * TRIANGLE_HEIGHT];
}

/** Separate strokes, each a list of [x, y], as one trace. */
function strokes(paths, style, more) {
  const places = paths.flatMap((path) => [...path, [null, null]]);
  return line(...[0, 1].map((n) => places.map((place) => place[n])), style, more);
}

/** The grid, and the layout with its labels. Each side is a scale of the corner that it rises to. */
function triangleFrame([left, right, top]) {
  const tenths = [1, 2, 3, 4, 5, 6, 7, 8, 9].map((step) => step / 10);
  const grid = tenths.flatMap((f) => [
    [trianglePlace(f, 0), trianglePlace(f, 1 - f)],
    [trianglePlace(0, f), trianglePlace(1 - f, f)],
    [trianglePlace(f, 0), trianglePlace(0, f)],
  ]);
  const outline = [
    trianglePlace(0, 0),
    trianglePlace(1, 0),
    trianglePlace(0, 1),
    trianglePlace(0, 0),
  ];
  const note = ([x, y], text, more) => ({
    x,
    y,
    text: plain(text),
    showarrow: false,
    font: { size: 11 },
    ...more,
  });
  const ticks = [0.2, 0.4, 0.6, 0.8].flatMap((f) => [
    note(trianglePlace(f, 0), String(f), { yshift: -10 }),
    note(trianglePlace(1 - f, f), String(f), { xshift: 16 }),
    note(trianglePlace(0, 1 - f), String(f), { xshift: -16 }),
  ]);
  const corner = (place, { label }, more) =>
    note(place, shortened(label, 24), { font: { size: 12.5, color: INK }, ...more });
  const annotations = [
    ...ticks,
    corner(outline[0], left, { xanchor: "left", xshift: -6, yshift: -26 }),
    corner(outline[1], right, { xanchor: "right", xshift: 6, yshift: -26 }),
    corner(outline[2], top, { yshift: 14 }),
    note([0, TRIANGLE_HEIGHT], `${left.basisName}s`, { xanchor: "left", yshift: -10 }),
  ];
  const hidden = (range) => axis("", { visible: false, range, constrain: "domain" });
  return {
    traces: [
      strokes(grid, { color: GRID, width: 1 }),
      strokes([outline], { color: "#8793a5", width: 1.2 }),
    ],
    layout: {
      xaxis: hidden([-0.03, 1.03]),
      yaxis: { ...hidden([-0.025, TRIANGLE_HEIGHT + 0.025]), scaleanchor: "x" },
      margin: { l: 4, r: 4, t: 20, b: 30 },
      annotations,
    },
  };
}
