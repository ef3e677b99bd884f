// The ways of plotting each quantity of a ternary, in the shape that binary_plots.js describes.
// A chart with `corners` is a triangle, and one with `hasTies` joins the ends of tie lines. A plot
// that `isOfAll` the components singles none out, and one that `isExtra` is never shown at first.
"use strict";

const PLACES = [0, 1, 2];

function ternaryPlots(context) {
  const special = {
    gas_solubility: mixedSolventPlots,
    vle: vapourPlots,
    lle: extractionPlots,
    sle: saturationPlots,
  };
  return (special[context.quantity] ?? ternaryPropertyPlots)(context);
}

function otherPlaces(place) {
  return PLACES.filter((other) => other !== place);
}

/** The places in falling order of a number's sum over the points. */
function placesBy(places, points, numberOf) {
  const total = (place) => points.reduce((sum, point) => sum + (numberOf(point, place) || 0), 0);
  return [...places].sort((a, b) => total(b) - total(a));
}

/** The component that was varied in a mixture of the other two, whose shares then take few values. */
function variedPlace(system, points) {
  const nLevels = PLACES.map(
    (place) => variableLevels(points, shareVariable(system, otherPlaces(place), "mole")).length,
  );
  return nLevels.indexOf(Math.min(...nLevels));
}

/** Left, right and top. The main solvent goes on the left, and the ionic liquid on top. */
function usualCorners({ points }) {
  return [...placesBy([1, 2], points, (point, place) => point.x?.[place]), 0];
}

function triangleChart({ system, basis }, corners) {
  const onWhole = basis === "mole" ? "mole" : "mass";
  const [left, right, top] = corners.map((place) => amountVariable(system, place, onWhole));
  return {
    x: { of: (point) => trianglePlace(right.of(point), top.of(point))[0] },
    y: { of: (point) => trianglePlace(right.of(point), top.of(point))[1] },
    corners: [left, right, top].map((variable, n) => ({
      ...variable,
      label: system.members[corners[n]].label,
    })),
    hasTies: true,
  };
}

function rectangleChart({ system, basis }, [, right, top]) {
  const [x, y] = [right, top].map((place) => ({
    ...amountVariable(system, place, basis),
    isAmount: false,
  }));
  return { x, y, hasTies: true };
}

function ternaryPropertyPlots(context) {
  const { system, points, basis, place } = context;
  const [t, p] = [kelvinVariable(0.3), appliedPressureVariable(system)];
  const x = amountVariable(system, place, basis);
  const share = shareVariable(system, otherPlaces(place), basis);
  const { y, whose } = propertyVariables(context);
  const corners = usualCorners(context);
  const triangle = triangleChart(context, corners);
  // Dilute solutions would all lie in one corner.
  const isSpread = points.some((point) => triangle.corners[0].of(point) < 0.6);
  const map = {
    ...(isSpread ? triangle : rectangleChart(context, corners)),
    hasTies: false,
    tint: y,
  };
  const pressures = points.some((point) => point.kind === "single_phase") ? [p] : [];
  const plot = (key, label, along, held, tint, ...more) => {
    return {
      key,
      label,
      along,
      held: [...held, ...whose],
      tint,
      charts: [{ x: along, y }, ...more],
    };
  };
  return [
    plot(
      "composition",
      "Against composition",
      x,
      [{ ...t, isOneAtFirst: true }, share, ...pressures],
      share,
      map,
    ),
    plot(
      "temperature",
      "Against temperature",
      t,
      [{ ...share, isOneAtFirst: true }, x, ...pressures],
      x,
    ),
    plot("pressure", "Against pressure", p, [{ ...t, isOneAtFirst: true }, share, x], x),
  ];
}

function mixedSolventPlots(context) {
  const { system, points, basis, place } = context;
  const [t, p] = [kelvinVariable(1), gasPressureVariable(points)];
  const y = { ...amountVariable(system, place, basis), isAmount: false };
  const share = shareVariable(system, otherPlaces(place), basis);
  const triangle = { ...triangleChart(context, [3 - place, 0, place]), tint: p };
  const loading = {
    title: `Moles of ${system.members[place].label} per mole of ${system.members[0].label}`,
    unit: "",
    of: (point) => point.x?.[place] / point.x?.[0],
  };
  const pressure = { ...p, isAmount: true };
  const beside = [{ x: pressure, y: loading }, triangle];
  const plot = (key, label, x, held, tint, ...more) => {
    return { key, label, along: x, held, tint, charts: [{ x, y }, ...more] };
  };
  return [
    plot(
      "isotherms",
      "Isotherms",
      pressure,
      [{ ...t, isOneAtFirst: true }, share],
      share,
      ...beside,
    ),
    plot("isobars", "Isobars", t, [p, share], share),
    plot("composition", "Against the solvent", share, [t, p], t),
  ];
}

function vapourPlots(context) {
  const { system, points, basis } = context;
  const [t, p] = [kelvinVariable(0.3), gasPressureVariable(points, "kPa")];
  const solvents = PLACES.filter((place) => place && system.members[place].kind === "molecule");
  const enrichment = ({ fractions, x }, place) =>
    fractions.gas?.[place] - x?.[place] / (1 - x?.[0]);
  const pair = placesBy([1, 2], points, enrichment);
  const areTwo = solvents.length === 2;
  const salt = amountVariable(system, 0, basis);
  const x = areTwo
    ? shareVariable(system, pair, basis)
    : amountVariable(system, solvents[0] ?? 2, basis);
  const tint = areTwo ? salt : shareVariable(system, otherPlaces(solvents[0] ?? 2), basis);
  const vapour = areTwo
    ? [{ x, y: shareVariable(system, pair, basis, "gas"), hasDiagonal: true }]
    : [];
  const ratio = (fractions) => fractions?.[pair[0]] / fractions?.[pair[1]];
  const volatility = {
    title: `Volatility of ${system.members[pair[0]].label} over ${system.members[pair[1]].label}`,
    unit: "",
    isLog: true,
    of: (point) => ratio(point.fractions.gas) / ratio(point.x) || NaN,
  };
  const plot = (key, label, along, held, ...charts) => {
    return {
      key,
      label,
      along,
      held: [...held, tint],
      series: along === x ? held : null,
      tint,
      charts,
    };
  };
  const [isobar, isotherm] = [
    inSeries(p, "isobar", [t], [x, tint]),
    inSeries(t, "isotherm", [p], [x, tint]),
  ].map((variable) => [{ ...variable, isOneAtFirst: true }]);
  const diagrams = points.some((point) => p.of(point) > 0)
    ? [
        plot("isobars", "T–x, isobars", x, isobar, { x, y: t }, ...vapour),
        plot("isotherms", "P–x, isotherms", x, isotherm, { x, y: p }, ...vapour),
      ]
    : vapour.map((chart) =>
        plot("isotherms", "y–x, isotherms", x, isotherm, chart, { x, y: volatility }),
      );
  return [
    ...diagrams,
    plot("isopleths", "P–T", t, [x], { x: t, y: { ...p, isLog: true } }),
    {
      ...plot(
        "volatility",
        "Relative volatility",
        x,
        [t, p],
        { x, y: volatility },
        { x: salt, y: volatility },
      ),
      isExtra: true,
    },
    {
      ...plot("triangle", "Triangle", x, [t, p], {
        ...triangleChart(context, [pair[1], 0, pair[0]]),
        tint: t,
      }),
      isExtra: true,
    },
  ];
}

/** Of a tie line: how the ionic liquid takes the solute from the carrier. */
function distributionCharts({ system, basis }, solute, carrier) {
  const onWhole = basis === "mole" ? "mole" : "mass";
  const [wanted, unwanted] = [solute, carrier].map((place) =>
    amountVariable(system, place, onWhole),
  );
  const inPoor = (amount, point) =>
    amount.of({ x: point.phase === "liquid" && point.fractions.second_liquid });
  const ratio = (amount, point) => amount.of(point) / inPoor(amount, point) || NaN;
  const x = {
    title: `${wanted.title} in the raffinate`,
    unit: "",
    of: (point) => inPoor(wanted, point),
  };
  const names = [solute, carrier].map((place) => system.members[place].label);
  const chart = (title, of) => ({ x, y: { title, unit: "", isLog: true, of } });
  return [
    chart(`Distribution ratio of ${names[0]}`, (point) => ratio(wanted, point)),
    chart(
      `Selectivity for ${names.join(" over ")}`,
      (point) => ratio(wanted, point) / ratio(unwanted, point) || NaN,
    ),
  ];
}

/** Cloud points and solubilities at one composition, against temperature and against pressure. */
function saturationSweeps({ system, basis, place }) {
  const [t, p] = [kelvinVariable(0.3), appliedPressureVariable(system)];
  const x = amountVariable(system, place, basis);
  const share = shareVariable(system, otherPlaces(place), basis);
  return [
    {
      key: "temperature",
      label: "T–x",
      along: t,
      held: [share, p],
      tint: share,
      charts: [{ x, y: t }],
    },
    {
      key: "pressure",
      label: "P–x",
      along: p,
      held: [share, t],
      tint: share,
      charts: [{ x, y: p }],
    },
  ];
}

function extractionPlots(context) {
  const { system, points } = context;
  const t = kelvinVariable(0.3);
  const ties = points.filter((point) => isTieLine(point) && point.phase === "liquid");
  const isExtraction =
    ties.length > 0 && system.members.slice(1).every(({ kind }) => kind === "molecule");
  const takenUp = ({ fractions: { liquid, second_liquid: poor } }, place) =>
    Math.sign(liquid[place] * poor[3 - place] - liquid[3 - place] * poor[place]);
  const [solute, carrier] = placesBy([1, 2], settingScale(ties), takenUp);
  const corners = isExtraction ? [carrier, 0, solute] : usualCorners(context);
  const [triangle, rectangle] = [triangleChart, rectangleChart].map((chart) =>
    chart(context, corners),
  );
  const distribution = isExtraction ? distributionCharts(context, solute, carrier) : [];
  const held = [{ ...t, isOneAtFirst: ties.length > 0 }, appliedPressureVariable(system)];
  const charts = [triangle, ...distribution.toReversed(), rectangle];
  return [
    { key: "triangle", label: "Triangle", along: triangle.x, held, tint: t, charts, isOfAll: true },
    ...saturationSweeps(context),
  ];
}

function saturationPlots(context) {
  const { system, basis, place } = context;
  const t = kelvinVariable(0.3);
  const triangle = triangleChart(context, place ? [3 - place, 0, place] : usualCorners(context));
  const y = { ...amountVariable(system, place, basis), isAmount: false };
  const charts = [triangle, { x: shareVariable(system, otherPlaces(place), basis), y }];
  const held = [t, solidVariable(system), appliedPressureVariable(system)];
  return [
    { key: "triangle", label: "Triangle", along: triangle.x, held, tint: t, charts },
    ...saturationSweeps(context),
  ];
}
