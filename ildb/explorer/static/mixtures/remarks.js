// The words around a mixture's charts: counts, keys, captions, findings and papers.
"use strict";

function totalCounts(rows) {
  const sum = (name) => rows.reduce((total, row) => total + row[name], 0);
  const [accepted, flagged, duplicates] = ["accepted", "flagged", "duplicates"].map(sum);
  const papers = new Set(
    rows.filter((row) => row.accepted + row.flagged).map((row) => row.paper_id),
  );
  return { accepted, flagged, duplicates, values: accepted + flagged, papers: papers.size };
}

function countsOf(system, quantity) {
  return system.counts.filter((row) => !quantity || row.quantity === quantity);
}

/** Of one quantity, or of all. */
function quantityTally(system, quantity = null) {
  const { values, papers, duplicates } = totalCounts(countsOf(system, quantity));
  if (!values) return duplicates ? `Only ${count(duplicates, "duplicate")}` : "From a correlation";
  const besides = duplicates ? `, besides ${count(duplicates, "duplicate")}` : "";
  return `${count(values, "value")} from ${count(papers, "paper")}${besides}`;
}

/** Those behind the curve or, with no curve, behind an accepted value; and apart, the others. */
function quantityPapers(system, quantity, fit) {
  const rows = countsOf(system, quantity);
  const split = (text) => text?.split(" ") ?? [];
  const fits = quantity ? [fit].filter(Boolean) : system.fits;
  const accepted = rows.filter((row) => row.accepted).map((row) => row.paper_id);
  const paperIds = [...new Set([...accepted, ...fits.flatMap((item) => split(item.paper_ids))])];
  const dois = [...new Set(fits.flatMap((item) => split(item.dois)))];
  const others = [...new Set(rows.map((row) => row.paper_id))].filter(
    (id) => !paperIds.includes(id),
  );
  const remarkOn = ({ id }) => {
    const own = totalCounts(rows.filter((row) => row.paper_id === id));
    if (!own.values && !own.duplicates) return "Behind the correlation, with no value here";
    const parts = [
      own.accepted ? count(own.accepted, "accepted value") : "No accepted value",
      own.flagged && `${thousands(own.flagged)} flagged`,
      own.duplicates && count(own.duplicates, "duplicate"),
      own.accepted && fit && !fit.paper_ids.includes(id) && "not in the correlation",
    ];
    return parts.filter(Boolean).join(", ");
  };
  const summary = [
    paperIds.length && `${count(paperIds.length, "paper")} behind it`,
    others.length && `${count(others.length, "paper")} with no accepted value`,
  ];
  const name = `${system.label} ${quantity ?? "papers"}`;
  return paperFold(
    summary.filter(Boolean).join(", and "),
    name,
    { paperIds, dois },
    { others, remarkOn },
  );
}

function findingsFold(values, { papers }) {
  const remarked = values.filter((value) => value.reasons || isFlagged(value));
  const groups = [
    ...groupBy(remarked, (value) => value.paper + value.status + value.reasons).values(),
  ];
  if (!groups.length) return null;
  groups.sort((a, b) => isFlagged(b[0]) - isFlagged(a[0]) || b.length - a.length);
  const item = (some) => {
    const [{ id, paper, status, reasons }] = some;
    const word = status === "accepted" ? "warning" : status;
    const temperatures = some.map((value) => value.t);
    const range = [...new Set([Math.min(...temperatures), Math.max(...temperatures)])].join(" to ");
    return element(
      "li",
      {},
      badgeOf(word),
      element("strong", {}, ` ${papers[paper].short} `),
      element("small", {}, `${count(some.length, "value")} at ${range} K`),
      element(
        "p",
        {},
        `${reasons} `,
        element("small", {}, element("code", {}, ildbCommand("trace", id))),
      ),
    );
  };
  const nFlagged = remarked.filter(isFlagged).length;
  return element(
    "details",
    { className: "findings", open: nFlagged > 0 && groups.length <= 3 },
    element(
      "summary",
      {},
      nFlagged ? `${count(nFlagged, "flagged value")}, and why` : "Warnings on accepted values",
    ),
    element("ul", { className: "remarks" }, ...groups.map(item)),
  );
}

function shippedNotice(fit) {
  return element(
    "p",
    { className: "notice" },
    `This is a correlation that ships with ildb, of ${count(fit.n_points, "measurement")} in ${count(fit.n_papers, "paper")}. `,
    "It is drawn across their whole range, though they may not fill it. Their points need ",
    element("code", {}, ildbCommand("refresh", "--fetch", "thermoml", "--report")),
  );
}

function mixtureKeys({ curves, tint }, figures) {
  const items = [
    curves.length &&
      keyItem("curve", "Recommended, with the 95 % range of a new laboratory's result"),
    figures.some((item) => item.hasTies) && keyItem("tie", "Tie line"),
    figures.some((item) => item.points.some(isFlagged)) &&
      keyItem("flag", "Flagged, and in no fit"),
  ];
  const own = figures.map((item) => item.ownKey).filter(Boolean);
  for (const key of own) key.firstChild.prepend("Second chart: ");
  const marks = element("div", { className: "key" }, ...items.filter(Boolean));
  return [figures.length && tint?.key, ...own, marks].filter(Boolean);
}

function mixtureCaption(panel, shown, charts, figures) {
  const nValues = (points) => new Set(points.flatMap((point) => point.values)).size;
  const [nInView, nDrawn] = [shown.points, figures.flatMap((item) => item.points)].map(nValues);
  const states = shown.fixed
    .filter(({ variable }) => variable.unit)
    .map(({ variable, level }) => {
      const text = variableText(variable, level.point).replace("Ambient", "ambient pressure");
      return level.points.some((point) => variable.of(point) !== variable.of(level.point))
        ? `about ${text}`
        : text;
    });
  const isCompared = charts.some((chart) => chart.isDeviation);
  const nUncompared = shown.points.filter((point) => !Number.isFinite(point.deviation)).length;
  const nLevels = new Set(shown.curves.map((curve) => curveLabel(curve))).size;
  const nSaturated = shown.points.filter((point) => point.kind !== "single_phase").length;
  const hasExcess = charts.some((chart) => chart.isExcess);
  const nBorrowed = shown.points.filter(
    (point) => Number.isFinite(point.excess) && !point.hasOwnEnds,
  ).length;
  const remarks = [
    states.length && `At ${states.join(" and ")}.`,
    figures.length &&
      nInView < panel.values.length &&
      `The menus leave ${thousands(nInView)} of ${count(panel.values.length, "value")} in view.`,
    shown.strays && strayRemark(shown.strays),
    nDrawn < nInView &&
      `These axes cannot show ${count(nInView - nDrawn, "value")}: see the table.`,
    !figures.length &&
      panel.values.length &&
      "Too little is known of their states to plot these values: see the table.",
    !EQUILIBRIA.includes(panel.quantity) &&
      panel.quantity !== "henry_constant" &&
      nSaturated &&
      `For ${count(nSaturated, "value")} the liquid was in contact with a second phase.`,
    whyNoCurve(panel, shown),
    nLevels >= MOST_CURVES && `At most ${MOST_CURVES} curves are drawn; the menus give any other.`,
    panel.quantity === "henry_constant" &&
      shown.curves.length &&
      `The curve is the limit at zero pressure of the correlation of the solubilities${panel.fit.x_max < 0.9 ? `, and is extrapolated: their lowest mole fraction is ${figure(1 - panel.fit.x_max, 2)}` : ""}.`,
    panel.fit?.form === "bound_gas" &&
      "The liquid may bind this gas chemically, so Henry's law does not hold.",
    hasExcess &&
      nInView &&
      "An excess is taken against the same paper's pure liquids" +
        (nBorrowed
          ? `, but for ${count(nBorrowed, "point")} against recommended values, whose offset it then holds.`
          : "."),
    isCompared && nUncompared && `No correlation covers ${count(nUncompared, "point")}.`,
    figures.some((item) => item.isClipped) &&
      "Points off the scale are drawn at its edge, as open arrows.",
    figures.some((item) => item.isBandCut) && "A band runs off the scale.",
  ];
  return remarks.filter(Boolean).join(" ");
}

function strayRemark({ variable: { name, series }, points, areAll }) {
  if (areAll) return `No paper measured an ${series.name}: these points are of other series.`;
  const n = count(points.length, "point");
  return `For ${n} on no ${series.name}, choose another plot or one ${name.toLowerCase()}.`;
}

function whyNoCurve({ system, fit }, { curves, refusals }) {
  if (refusals?.size) {
    const opening = curves.length
      ? "A curve is left out where it is not recommended"
      : "No curve is recommended here";
    return prose(`${opening}: ${[...refusals][0]}.`);
  }
  return (
    !curves.length &&
    !fit &&
    system.members.length === 2 &&
    "There is no correlation of these values."
  );
}
