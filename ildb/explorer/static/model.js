// A model's page: parity, deviation and cumulative error, for one property and variant at a time.
"use strict";

async function startModel(page, { cases, shares }, wanted) {
  if (!cases.length) return;
  const charts = ["Parity", "Deviation", "Cumulative error"].map(chartBox);
  const caption = element("p", { className: "note caption" });
  const key = element("div", { className: "key" });
  page
    .querySelector(".figures")
    .append(element("div", { className: "charts" }, ...charts), key, caption);
  const scores = [...page.querySelectorAll("[data-case]")];
  const properties = [...new Map(cases.map((item) => [item.property, item.label]))];
  const firstOf = (property) => cases.find((item) => item.property === property) ?? cases[0];

  async function show(chosen) {
    const rivals = cases.filter((item) => item.property === chosen.property);
    const nameOf = (item) => scores[cases.indexOf(item)].dataset.label;
    scores.forEach((box, index) => (box.hidden = cases[index] !== chosen));
    for (const box of page.querySelectorAll(".ranking"))
      box.hidden = box.dataset.property !== chosen.property;
    page.querySelector(".controls").replaceChildren(
      menu("Property", properties, chosen.property, (property) => show(firstOf(property))),
      menu(
        "Variant",
        rivals.map((item) => [item, nameOf(item)]),
        chosen,
        show,
      ),
    );
    key.replaceChildren(
      keyItem("chosen", `${chosen.label}: ${nameOf(chosen)}`),
      rivals.length > 1 ? keyItem("others", "Its other variants") : "",
    );
    const [catalog] = await Promise.all([loadCatalog(), loadPlotly()]);
    const figures = [
      ...scatterFigures(chosen, catalog),
      cumulativeFigure(chosen, rivals, shares, nameOf),
    ];
    const drawn = chosen.measured.length;
    caption.textContent = [
      drawn < chosen.n &&
        `The dots are a random ${thousands(drawn)} of ${count(chosen.n, "point")}; the scores and the cumulative curve rest on all.`,
      figures[1].isClipped && "The largest deviations are drawn at the edge, as open arrows.",
      "Click a dot to open its liquid.",
    ]
      .filter(Boolean)
      .join(" ");
    for (const [index, { traces, layout }] of figures.entries()) {
      if (!page.isConnected) return;
      await plot(
        charts[index],
        traces,
        layout,
        (id) => (location.hash = `#/liquid/${id}/${chosen.property}`),
      );
      await pause();
    }
  }
  await show(firstOf(wanted));
}

function scatterFigures(item, catalog) {
  const { measured, calculated, t, unit } = item;
  const isLog = item.scale === "log";
  // In per cent, too high by a factor of ten would dwarf too low by the same.
  const deviationOf = {
    log: (value, index) => calculated[index] / value,
    absolute: (value, index) => calculated[index] - value,
    relative: (value, index) => 100 * (calculated[index] / value - 1),
  };
  const deviations = measured.map(deviationOf[item.scale]);
  const agreement = isLog ? 1 : 0;
  const size = measured.length > 300 ? 4.5 : 7;
  const dots = (x, y, symbol = "circle") => ({
    x,
    y,
    mode: "markers",
    marker: { size, symbol, color: translucent(COLOURS[0], measured.length > 300 ? 0.45 : 0.75) },
    customdata: item.liquid,
    hoverinfo: "text",
    hovertext: measured.map((value, index) =>
      hoverText(
        `${catalog.byId.get(item.liquid[index]).label}${t[index] ? ` at ${t[index]} K` : ""}`,
        `measured ${figure(value)} ${unit}`,
        `calculated ${figure(calculated[index])} ${unit}`,
      ),
    ),
  });

  const both = scaleFor([...measured, ...calculated], isLog).options;
  const ends = both.range.map((end) => (both.type === "log" ? 10 ** end : end));
  const parity = {
    traces: [dots(measured, calculated), line(ends, ends, { color: INK, width: 1 })],
    layout: {
      xaxis: axis(withUnit("Measured", unit), both),
      yaxis: axis(withUnit("Calculated", unit), both),
    },
  };

  const sorted = deviations.filter(Number.isFinite).sort((a, b) => a - b);
  const tail = Math.floor(sorted.length / 50);
  const bulk = [agreement, ...sorted.slice(tail, sorted.length - tail)];
  const scale = scaleFor([...bulk, ...within(bulk, sorted, isLog)], isLog);
  const limited = deviations.map(scale.limit);
  const symbols = limited.map((value, index) =>
    value < deviations[index]
      ? "triangle-up-open"
      : value > deviations[index]
        ? "triangle-down-open"
        : "circle",
  );
  const hasRange = item.hasTemperature && Math.max(...t) - Math.min(...t) > 5;
  const deviation = {
    traces: [dots(hasRange ? t : measured, limited, symbols)],
    layout: {
      xaxis: hasRange
        ? axis("Temperature, K")
        : axis(withUnit("Measured", unit), scaleFor(measured, isLog).options),
      yaxis: axis(
        isLog ? "Calculated / measured" : `Calculated − measured, ${deviationUnit(item)}`,
        scale.options,
      ),
      shapes: [level(agreement, { color: INK, width: 1 })],
    },
    isClipped: symbols.some((symbol) => symbol !== "circle"),
  };
  return [parity, deviation];
}

function cumulativeFigure(chosen, rivals, shares, nameOf) {
  const unit = deviationUnit(chosen);
  const percentages = [0, ...shares.map((share) => 100 * share)];
  const curve = (item) => {
    const errors = [0, ...item.errors];
    const style =
      item === chosen ? { color: COLOURS[0], width: 2.5 } : { color: FADED, width: 1.5 };
    return line(errors, percentages, style, {
      hoverinfo: "text",
      hovertext: errors.map((error, index) =>
        hoverText(
          nameOf(item),
          `${figure(percentages[index])} % of points within ${error} ${unit}`,
        ),
      ),
    });
  };
  const reach = 1.15 * chosen.errors[shares.indexOf(0.95)] || 1;
  return {
    traces: [...rivals.filter((item) => item !== chosen), chosen].map(curve),
    layout: {
      xaxis: axis(`Absolute error, ${unit}`, { range: [0, reach] }),
      yaxis: axis("Points within that error, %", { range: [0, 101] }),
    },
  };
}

definePage("model", { start: startModel, hasId: true });
