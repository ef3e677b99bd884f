// What a panel's choices, and their defaults, leave in view.
"use strict";

const MANY_PAPERS = 4;
const MANY_POINTS = 150;

/** Works out the view, and a menu for each choice. `choice(name)` reads one from the address. */
function chosenView({ system, quantity, points, fit }, choice) {
  const menus = [];
  const choose = (name, label, options, usual = options[0]?.[0]) => {
    const chosen = options.find(([key]) => key === choice(name))?.[0] ?? usual;
    menus.push({ name, label, options, chosen });
    return chosen;
  };
  const isBinary = system.members.length === 2;
  const hasAmounts = quantity !== "henry_constant" && points.some((point) => point.x);
  const bases =
    quantity === "lle" || quantity === "sle" ? COMPOSITION_BASES.slice(0, 2) : COMPOSITION_BASES;
  const basis = choose(
    "basis",
    "Basis",
    hasAmounts ? bases : bases.slice(0, 1),
    usualBasis(system, quantity, points),
  );
  const places = system.members.map((member, place) => [
    String(place),
    shortened(member.label, 30),
  ]);
  const offered = places.filter(
    ([place]) => hasAmounts && isPlottedPlace(system, quantity, +place),
  );
  const place = +choose("of", "Of", offered, String(usualPlace(system, quantity, points)));

  const context = { system, quantity, points, fit, basis, place };
  const plots = usablePlots((isBinary ? binaryPlots : ternaryPlots)(context), points);
  const key = choose(
    "plot",
    "Plot",
    plots.map((plot) => [plot.key, plot.label]),
    usualPlot(plots, points)?.key,
  );
  menus.unshift(menus.pop());
  const plot = plots.find((item) => item.key === key);
  if (plot?.isOfAll) menus.pop();
  if (!plot) return { system, menus: [], points: [], reaching: [], charts: [], fixed: [] };

  const fixed = [];
  let strays = null;
  const reaching = plot.held.reduce((some, variable) => {
    const levels = variableLevels(some, variable);
    const options = levels.map((level) => [level.key, variableText(variable, level.point)]);
    const all = levels.length > 1 && !variable.isNeverAll ? [["all", "All"]] : [];
    const chosen = choose(
      variable.key,
      variable.name,
      [...all, ...options],
      usualLevel(variable, levels),
    );
    const level = levels.find((item) => item.key === chosen);
    if (level) fixed.push({ variable, level });
    if (level || !variable.series) return level && levels.length > 1 ? level.points : some;
    const others = strayPoints(some, variable);
    const areAll = others.size === some.length;
    if (others.size) strays = { variable, points: [...others], areAll };
    return areAll ? some : some.filter((point) => !others.has(point));
  }, points);

  const measured = reaching.filter((point) => !point.isStandIn);
  const { x } = plot.charts[0];
  const amounts = x.isAmount ? measured.map(x.of).filter((value) => value > 0) : [];
  const [least, median, most] = [0, amounts.length >> 1, -1].map((n) =>
    amounts.sort((a, b) => a - b).at(n),
  );
  const scales =
    most > 50 * least
      ? [
          ["linear", "Linear"],
          ["log", "Logarithmic"],
        ]
      : [];
  // On a linear axis, most of them would lie at its very start.
  const isCrowded = amounts.length > 5 && most > 50 * median;
  const isLogScale = choose("scale", "Scale", scales, isCrowded ? "log" : "linear") === "log";
  const styles = paperStyles(measured);
  const possible = tinting(
    plot.tint,
    reaching.filter((point) => !isFlagged(point)),
  );
  const colourings =
    possible && styles.size
      ? [
          ["paper", "By paper"],
          ["level", `By ${plot.tint.name.replace(/^./, (letter) => letter.toLowerCase())}`],
        ]
      : [];
  // A few papers are told apart by their shapes, and many curves only by their colours.
  const areManyLevels = possible?.size > 4 && styles.size <= SYMBOLS.length;
  const comparesPapers = styles.size > 1 && (plot.models?.length || plot.tint?.key === "solid");
  const isByLevel = areManyLevels || !comparesPapers;
  const tint =
    choose("colour", "Colour", colourings, isByLevel ? "level" : "paper") === "level"
      ? possible
      : null;
  if (tint) for (const style of styles.values()) style.colour = "#566274";
  const paper = styles.has(choice("paper")) ? choice("paper") : null;
  return {
    ...plot,
    system,
    menus,
    fixed,
    strays,
    reaching,
    points: measured,
    isLogScale,
    styles,
    tint,
    paper,
    curves: [],
  };
}

/** Mole fractions, unless the field prefers another basis and the papers used it. */
function usualBasis({ members }, quantity, points) {
  const isMostly = (pattern) =>
    2 * points.filter((point) => pattern.test(point.basis)).length > points.length;
  if (quantity === "lle" || quantity === "sle")
    return members.length > 2 && isMostly(/mass/) ? "mass" : "mole";
  return /osmotic|ionic_activity/.test(quantity) && isMostly(/molality/) ? "molality" : "mole";
}

function isPlottedPlace({ members }, quantity, place) {
  if (quantity === "gas_solubility") return members.length > 2 && members[place].isGas;
  return members.length === 2 || quantity !== "vle";
}

function usualPlace(system, quantity, points) {
  const { members } = system;
  if (quantity === "gas_solubility")
    return Math.max(
      1,
      members.findIndex((member) => member.isGas),
    );
  if (members.length === 2) return quantity === "vle" ? 1 : 0;
  const solids = points.filter((point) => quantity === "sle" && point.solid !== undefined);
  return solids.length
    ? placesBy(PLACES, solids, (point, place) => point.solid === place)[0]
    : variedPlace(system, points);
}

/** The first, and those along which something varies. Each must be able to show some point. */
function usablePlots(plots, points) {
  const placing = plots.filter((plot) =>
    points.some((point) => point.isStandIn || isPlaced(plot.charts[0], point)),
  );
  return placing.filter((plot, n) => n === 0 || variableLevels(points, plot.along).length > 1);
}

/** The one that shows the longest series, with a lead for the first. */
function usualPlot(plots, points) {
  const measured = settingScale(points.filter((point) => !point.isStandIn));
  const length = (plot) => {
    const placed = measured.filter((point) => isPlaced(plot.charts[0], point));
    const series = [...groupBy(placed, (point) => point.paper).values()].flatMap((some) => {
      const known = (plot.series ?? plot.held).filter((variable) =>
        some.some((point) => Number.isFinite(variable.of(point))),
      );
      return levelGroups(some, known);
    });
    return (
      (placed.length / (series.length || 1)) *
      (plot === plots[0] && points[0].kind !== "vle" ? 2.5 : 1)
    );
  };
  const lengths = plots.map((plot) => (plot.isExtra ? 0 : length(plot)));
  return plots[lengths.indexOf(Math.max(...lengths))];
}

/** All of them, unless that would crowd the plot; then the one that the most papers measured. */
function usualLevel(variable, levels) {
  const nPapers = (points) => new Set(points.map((point) => point.paper)).size;
  const [best] = levels.toSorted(
    (a, b) => nPapers(b.points) - nPapers(a.points) || b.points.length - a.points.length,
  );
  if (levels.length < 2 || variable.isNeverAll) return best?.key;
  if (levels.some(({ key, points }) => key === variable.usual && points.length > 2))
    return variable.usual;
  const all = levels.flatMap((level) => level.points);
  const isCrowd = variable.key === "T" && nPapers(all) >= MANY_PAPERS && all.length > MANY_POINTS;
  return (variable.isOneAtFirst || isCrowd) && best.points.length > 5 ? best.key : "all";
}
