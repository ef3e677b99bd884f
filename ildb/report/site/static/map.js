// The map of cations against anions.
"use strict";

// One hue from light to dark, which reads the same with any colour vision.
const MAP_COLOURS = [[0, "#cfe6f5"], [0.35, "#6cb8e3"], [0.7, "#0072b2"], [1, "#0b2545"]];
const MAP_SIZES = [[40, "Commonest 40"], [100, "Commonest 100"], [Infinity, "All"]];

async function startMap(page, holdings, wanted) {
  const chart = page.querySelector(".chart");
  const [catalog] = await Promise.all([loadCatalog(), loadPlotly()]);
  const choice = { holding: holdings.find((item) => item.property === wanted) ?? null, most: MAP_SIZES[0][0] };
  const choose = (changes) => show(Object.assign(choice, changes));
  const properties = [[null, "Any"], ...holdings.map((item) => [item, item.label])];
  page.querySelector(".controls").append(
    menu("Property", properties, choice.holding, (holding) => choose({ holding })),
    menu("Ions", MAP_SIZES, choice.most, (most) => choose({ most })),
  );
  const address = (liquid) => `#/liquid/${liquid.id}${choice.holding ? `/${choice.holding.property}` : ""}`;

  async function show({ holding, most }) {
    chart.ariaBusy = "true";
    const pointsOf = (liquid) => (holding ? holding.n[liquid.id] : liquid.n);
    const liquids = catalog.liquids.filter((liquid) => pointsOf(liquid) !== undefined);
    const [cations, anions] = ["cation", "anion"].map((side) =>
      [...groupBy(liquids, (liquid) => liquid[side])].sort((a, b) => b[1].length - a[1].length).map(([id]) => id),
    );
    const [rows, columns] = [cations, anions].map((ids) => ids.slice(0, most));
    const pairs = groupBy(liquids, (liquid) => `${liquid.cation} ${liquid.anion}`);
    const cells = rows.map((cation) => columns.map((anion) => pairs.get(`${cation} ${anion}`)));
    const each = (make) => cells.map((row) => row.map((found) => (found ? make(found) : null)));
    const total = (found) => found.reduce((sum, liquid) => sum + pointsOf(liquid), 0);
    const words = (found) => (total(found) ? count(total(found), "point") : "shipped correlations only");
    page.querySelector(".caption").textContent =
      `Showing ${rows.length} of ${count(cations.length, "cation")} and ${columns.length} of ${count(anions.length, "anion")}, ` +
      `which make ${cells.flat(2).filter(Boolean).length.toLocaleString("en")} of ${count(liquids.length, "liquid")}. ` +
      "Darker squares have more points.";

    const isNamed = most <= 100;
    const cell = isNamed ? (most > 40 ? 14 : 19) : 3;
    const margin = isNamed ? { l: 130, r: 30, t: 105, b: 70 } : { l: 30, r: 10, t: 30, b: 70 };
    const side = (ids, title, options) =>
      axis(isNamed ? "" : title, {
        tickvals: isNamed ? ids.map((_, place) => place) : [],
        ticktext: ids.map((id) => plain(shortened(catalog.ions[id].label, 15))),
        tickfont: { size: 11 },
        automargin: false,
        showline: false,
        gridcolor: "#f1f4f8",
        ...options,
      });
    const trace = {
      type: "heatmap",
      z: each((found) => Math.log10(Math.max(total(found), 1))),
      customdata: each((found) => found[0].id),
      hovertext: each((found) => hoverText(...found.map((liquid) => liquid.label), words(found))),
      hoverinfo: "text",
      hoverongaps: false,
      xgap: isNamed ? 2 : 0,
      ygap: isNamed ? 2 : 0,
      zmin: 0,
      zmax: 3.5,
      colorscale: MAP_COLOURS,
      colorbar: {
        orientation: "h", x: 0, xanchor: "left", y: 0, yanchor: "top", lenmode: "pixels", len: 190, thickness: 10,
        outlinewidth: 0, tickvals: [0, 1, 2, 3], ticktext: ["≤ 1", "10", "100", "1,000"],
      },
    };
    const layout = {
      margin,
      width: Math.max(columns.length * cell, 190) + margin.l + margin.r,
      height: Math.max(rows.length * cell, 40) + margin.t + margin.b,
      xaxis: side(columns, "Anions", { side: "top", tickangle: -60, range: [-0.5, columns.length - 0.5] }),
      yaxis: side(rows, "Cations", { range: [rows.length - 0.5, -0.5] }),
    };
    Object.assign(chart.style, { width: `${layout.width}px`, height: `${layout.height}px` });
    await plot(chart, [trace], layout, (id) => (location.hash = address(catalog.byId.get(id))));
    chart.on("plotly_hover", ({ points: [point] }) => point.customdata && preview(catalog.byId.get(point.customdata)));
    chart.ariaBusy = "false";
  }

  function preview(liquid) {
    const drawing = (id) => element("img", { src: `ions/${id}.svg`, alt: catalog.ions[id].label });
    page.querySelector(".preview").replaceChildren(
      element("a", { href: address(liquid) }, element("strong", {}, liquid.label)),
      element("small", {}, liquid.name),
      drawing(liquid.cation),
      drawing(liquid.anion),
    );
  }
  if (page.isConnected) await show(choice);
}
