// The map of cations against anions.
"use strict";

// One hue from light to dark, which reads the same with any colour vision.
const MAP_SHADES = {
  colorscale: [
    [0, "#bcdcf1"],
    [0.35, "#6cb8e3"],
    [0.7, "#0072b2"],
    [1, "#0b2545"],
  ],
  cmin: 0,
  cmax: 3.5,
  colorbar: {
    orientation: "h",
    x: 0,
    xanchor: "left",
    y: 0,
    yanchor: "top",
    lenmode: "pixels",
    len: 190,
    thickness: 10,
    outlinewidth: 0,
    tickvals: [0, 1, 2, 3],
    ticktext: ["≤ 1", "10", "100", "1,000"],
  },
};
const MAP_SIZES = [
  [40, "Commonest 40"],
  [100, "Commonest 100"],
  [Infinity, "All"],
];

async function startMap(page, holdings, wanted) {
  const chart = page.querySelector(".chart");
  const [catalog] = await Promise.all([loadCatalog(), loadPlotly()]);
  const choice = {
    holding: holdings.find((item) => item.property === wanted) ?? null,
    most: MAP_SIZES[0][0],
  };
  const choose = (changes) => show(Object.assign(choice, changes));
  const properties = [[null, "Any"], ...holdings.map((item) => [item, item.label])];
  page.querySelector(".controls").append(
    menu("Property", properties, choice.holding, (holding) => choose({ holding })),
    menu("Ions", MAP_SIZES, choice.most, (most) => choose({ most })),
  );
  const address = (liquid) =>
    `#/liquid/${liquid.id}${choice.holding ? `/${choice.holding.property}` : ""}`;

  async function show({ holding, most }) {
    chart.ariaBusy = "true";
    const pointsOf = (liquid) => (holding ? holding.n[liquid.id] : liquid.n);
    const liquids = catalog.liquids.filter((liquid) => pointsOf(liquid) !== undefined);
    const [cations, anions] = ["cation", "anion"].map((side) =>
      [...groupBy(liquids, (liquid) => liquid[side])]
        .sort((a, b) => b[1].length - a[1].length)
        .map(([id]) => id),
    );
    const [rows, columns] = [cations, anions].map((ids) => ids.slice(0, most));
    const shown = liquids.filter(
      (liquid) => rows.includes(liquid.cation) && columns.includes(liquid.anion),
    );
    const squares = [...groupBy(shown, (liquid) => `${liquid.cation} ${liquid.anion}`).values()];
    const total = (found) => found.reduce((sum, liquid) => sum + pointsOf(liquid), 0);
    const words = (found) =>
      total(found) ? count(total(found), "point") : "shipped correlations only";
    page.querySelector(".caption").textContent =
      `Showing ${rows.length} of ${count(cations.length, "cation")} and ${columns.length} of ${count(anions.length, "anion")}, ` +
      `which make ${thousands(shown.length)} of ${count(liquids.length, "liquid")}. ` +
      "Darker squares have more points.";

    const longest = Math.max(rows.length, columns.length);
    const isNamed = longest <= 100;
    const cell = isNamed ? (longest > 40 ? 14 : 19) : 3.5;
    const margin = isNamed ? { l: 112, r: 30, t: 105, b: 70 } : { l: 30, r: 10, t: 30, b: 70 };
    const side = (ids, title, options) =>
      axis(isNamed ? "" : title, {
        tickvals: isNamed ? ids.map((_, place) => place) : [],
        ticktext: ids.map((id) => plain(shortened(catalog.ions[id].label, 15))),
        tickfont: { size: 11 },
        automargin: false,
        showline: false,
        fixedrange: true,
        gridcolor: "#f1f4f8",
        ...options,
      });
    const trace = {
      mode: "markers",
      x: squares.map(([liquid]) => columns.indexOf(liquid.anion)),
      y: squares.map(([liquid]) => rows.indexOf(liquid.cation)),
      customdata: squares.map(([liquid]) => liquid.id),
      hovertext: squares.map((found) =>
        hoverText(...found.map((liquid) => liquid.label), words(found)),
      ),
      hoverinfo: "text",
      marker: {
        ...MAP_SHADES,
        symbol: "square",
        size: isNamed ? cell - 2 : cell,
        color: squares.map((found) => Math.log10(Math.max(total(found), 1))),
      },
    };
    const layout = {
      margin,
      hoverdistance: 3,
      width: Math.max(columns.length, 14) * cell + margin.l + margin.r,
      height: Math.max(rows.length, 4) * cell + margin.t + margin.b,
      xaxis: side(columns, "Anions", {
        side: "top",
        tickangle: -60,
        range: [-0.5, Math.max(columns.length, 14) - 0.5],
      }),
      yaxis: side(rows, "Cations", { range: [Math.max(rows.length, 4) - 0.5, -0.5] }),
    };
    Object.assign(chart.style, { width: `${layout.width}px`, height: `${layout.height}px` });
    await plot(chart, [trace], layout, (id) => (location.hash = address(catalog.byId.get(id))));
    chart.on(
      "plotly_hover",
      ({ points: [point] }) => point.customdata && preview(catalog.byId.get(point.customdata)),
    );
    chart.ariaBusy = "false";
  }

  function preview(liquid) {
    const drawing = (id) => element("img", { src: `ions/${id}.svg`, alt: catalog.ions[id].label });
    page
      .querySelector(".preview")
      .replaceChildren(
        element("a", { href: address(liquid) }, element("strong", {}, liquid.label)),
        element("small", {}, liquid.name),
        drawing(liquid.cation),
        drawing(liquid.anion),
      );
  }
  if (page.isConnected) await show(choice);
}

definePage("map", { start: startMap });
