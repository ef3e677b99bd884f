// The ways of plotting each quantity of a binary.
//
// A plot has a `key` and `label` for its menu, the variables that are `held`, one that may `tint`
// the points, and `charts` of `x` and `y`: the first, and those that can stand beside it. Any
// `models` are swept `along` a variable.
"use strict";

function binaryPlots(context) {
  const special = {
    gas_solubility: gasPlots,
    henry_constant: henryPlots,
    vle: bubblePlots,
    lle: gapPlots,
    sle: liquidusPlots,
  };
  return (special[context.quantity] ?? binaryPropertyPlots)(context);
}

/** A plot of `y` against `along`, with the deviations beside it if there is a correlation. */
function comparedPlot({ system }, key, label, { along, y, held, model }) {
  const charts = [{ x: along, y }];
  if (model) {
    const { scale, unit } = system.axes[model.property];
    const deviation = { title: "Measured − recommended", unit: scale === "absolute" ? unit : "%" };
    charts.push({
      x: along,
      y: { ...deviation, of: (point) => point.deviation },
      isDeviation: true,
    });
  }
  return { key, label, held, tint: held[0], charts, along, models: model ? [model] : [] };
}

function valueModel(property, covers) {
  const point = (state, value) => ({ ...state, value });
  return { property, covers, point, observed: (item) => item.value };
}

function propertyModel({ quantity, fit }) {
  if (!fit) return null;
  if (fit.equation !== "nrtl")
    return valueModel(quantity, (point) => point.kind === "single_phase" && point.x?.[1] >= 0);
  // NRTL gives the solvent's coefficient, and not the salt's.
  const covers = (point) => point.subject !== 0 && point.x?.[1] > 0;
  const model = valueModel("activity_coefficient", covers);
  if (quantity !== "activity") return model;
  return {
    ...model,
    observed: (point) => point.value / point.x[1],
    point: (state, value) => ({ ...state, value: value * state.x[1] }),
  };
}

/** The values of a property of one phase, and the variables that say whose they are. */
function propertyVariables({ system, quantity, points }) {
  const subjects = [...new Set(points.map((point) => point.subject))];
  const nameOf = (place) => system.members[place]?.label ?? "The mixture";
  const y = valueVariable(system.axes[quantity]);
  if (subjects.length < 2 && subjects[0] !== undefined) y.title += ` of ${nameOf(subjects[0])}`;
  const whose = categoryVariable(
    "whose",
    "Of",
    (point) => point.subject ?? -1,
    (point) => nameOf(point.subject),
  );
  return {
    y,
    whose: subjects.length > 1 ? [{ ...whose, isNeverAll: true, at: (state) => state }] : [],
  };
}

function binaryPropertyPlots(context) {
  const { system, quantity, points, basis, place } = context;
  const [t, p] = [kelvinVariable(0.3), appliedPressureVariable(system)];
  const x = amountVariable(system, place, basis);
  const { y, whose } = propertyVariables(context);
  // A saturated liquid's composition follows from its temperature and pressure.
  const isFree = points.some((point) => point.kind === "single_phase");
  const plot = (key, label, along, held) =>
    comparedPlot(context, key, label, {
      along,
      y,
      held: [...held, ...whose],
      model: propertyModel(context),
    });
  const plots = [
    plot("composition", "Against composition", x, isFree ? [t, p] : [t]),
    plot("temperature", "Against temperature", t, isFree ? [x, p] : [p]),
    plot("pressure", "Against pressure", p, isFree ? [t, x] : [t]),
  ];
  if (isFree && system.withAnExcess.includes(quantity)) {
    const excess = { ...excessOf(quantity, system), of: (point) => point.excess };
    plots[0].charts.splice(1, 0, { x, y: excess, isExcess: true });
  }
  return plots;
}

function gasPlots(context) {
  const { system, points, basis, fit } = context;
  const [t, p] = [kelvinVariable(1), gasPressureVariable(points)];
  const y = { ...amountVariable(system, 1, basis), isAmount: false };
  const model = fit && {
    property: "gas_solubility",
    covers: (point) => p.of(point) > 0,
    observed: (point) => point.x?.[1],
    point: (state, value) => ({ ...state, x: [1 - value, value] }),
  };
  return [
    comparedPlot(context, "isotherms", "Isotherms", {
      along: { ...p, isAmount: true },
      y,
      held: [t],
      model,
    }),
    comparedPlot(context, "isobars", "Isobars", {
      along: t,
      y,
      held: [inSeries(p, "isobar", [t])],
      model,
    }),
  ];
}

function henryPlots(context) {
  const y = { ...valueVariable(context.system.axes.henry_constant), isLog: false };
  y.title += ", on mole fraction";
  const model = context.fit && valueModel("henry_constant", () => true);
  const plot = { along: kelvinVariable(1), y, held: [], model };
  return [comparedPlot(context, "temperature", "Against temperature", plot)];
}

function bubblePlots(context) {
  const { system, points, basis, place, fit } = context;
  const [t, p] = [kelvinVariable(0.3), gasPressureVariable(points, "kPa")];
  const x = amountVariable(system, place, basis);
  const covers = (point) => point.x?.[1] > 0;
  const pressure = fit && {
    property: "bubble_pressure",
    covers,
    observed: (point) => 1000 * p.of(point),
    point: (state, value) => p.at(state, value / 1000),
  };
  // Dilute solutions boil at much the same pressure, whether or not it was held.
  const setPressure = { ...p, nearInASeries: (centre) => 0.002 * centre };
  const boiling = fit && { property: "bubble_temperature", covers, observed: t.of, point: t.at };
  return [
    comparedPlot(context, "isotherms", "P–x, isotherms", {
      along: x,
      y: p,
      held: [inSeries(t, "isotherm", [p], [x])],
      model: pressure,
    }),
    comparedPlot(context, "isobars", "T–x, isobars", {
      along: x,
      y: t,
      held: [inSeries(setPressure, "isobar", [t], [x])],
      model: boiling,
    }),
    comparedPlot(context, "isopleths", "P–T, at one composition", {
      along: t,
      y: { ...p, isLog: true },
      held: [inSeries(x, "isopleth", [t], [p])],
      model: pressure,
    }),
  ];
}

/** With a liquid under pressure, the same points can be seen against that. */
function phaseDiagrams({ system, basis, place }, beside, more = {}) {
  const [t, p] = [kelvinVariable(0.3), appliedPressureVariable(system)];
  const x = amountVariable(system, place, basis);
  return [
    {
      key: "temperature",
      label: "T–x",
      held: [p],
      charts: [
        { x, y: t },
        { x: t, y: beside },
      ],
      along: t,
      ...more,
    },
    { key: "pressure", label: "P–x", held: [t], tint: t, charts: [{ x, y: p }], along: p },
  ];
}

/** How much each liquid holds of a component, which `placeOf(point)` names. */
function dissolvedVariable({ system, basis }, placeOf, what) {
  const amounts = [0, 1].map((place) => amountVariable(system, place, basis));
  const of = (point) => amounts[placeOf(point)]?.of(point) || NaN;
  return { title: `${amounts[0].basisName} of ${what}`, unit: amounts[0].unit, isLog: true, of };
}

function gapPlots(context) {
  const { system, fit } = context;
  // The sides are told apart as they were for the fit.
  const isRich = (point) =>
    point.isRich ??
    (point.phase !== "second_liquid" &&
      (isTieLine(point) || massFractions(point.x, system.members)[0] > 0.5));
  const side = (property, rich) => ({
    property,
    covers: (point) => point.isStandIn || (point.x && isRich(point) === rich),
    point: (state, value) => ({
      ...state,
      isRich: rich,
      x: rich ? [1 - value, value] : [value, 1 - value],
    }),
  });
  const dissolved = dissolvedVariable(
    context,
    (point) => point.x && Number(isRich(point)),
    "what is dissolved",
  );
  const models = fit ? [side("solubility", true), side("salt_solubility", false)] : [];
  return phaseDiagrams(context, dissolved, { models });
}

function solidVariable({ members }) {
  const text = (point) => members[point.solid]?.label ?? "Not stated";
  return categoryVariable("solid", "Solid", (point) => point.solid ?? -1, text);
}

function liquidusPlots(context) {
  const dissolved = dissolvedVariable(context, (point) => point.solid, "the solid's compound");
  return phaseDiagrams(context, dissolved, { tint: solidVariable(context.system) });
}
