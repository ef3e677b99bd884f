// The page that compares liquids: choosing them, their plot, and their values at one state.
"use strict";

const COMPARED_COLOURS = [...COLOURS, FLAG, INK, ESTIMATE];
const USUAL_SPAN_K = [273.15, 373.15];

async function startCompare(page, quantities) {
  const part = (selector) => page.querySelector(selector);
  const chart = chartBox("The liquids compared");
  const grid = element("div", { className: "charts wide" }, chart);
  const [key, caption] = ["key", "note caption"].map((className) => element("div", { className }));
  part(".figures").append(grid, key, caption);
  const catalog = await loadCatalog();
  let latest;

  const choose = (changes) => {
    view.set(changes);
    show();
  };
  // It is the site's own search, whose links here add a liquid and do not open it.
  const picker = part(".choosing .search");
  picker.dataset.only = "liquids";
  picker.querySelector("input").ariaLabel = "Add a liquid";
  picker.addEventListener("click", (event) => {
    const link = event.target.closest("a");
    if (!link) return;
    event.preventDefault();
    picker.querySelector("input").focus();
    const id = link.hash.match(/^#\/liquid\/([\w-]+)/)?.[1];
    if (id) choose({ liquids: [...new Set([...listInAddress("liquids"), id])].join(",") });
  });
  const options = quantities.map(({ name, label }) => [name, label]);
  const spanFields = ["from", "to"].map((name, end) =>
    addressNumber(`${end ? "To" : "From"}, K`, name, USUAL_SPAN_K[end], show),
  );
  part(".filters").append(
    menu("Property", options, view.get("property", "viscosity"), (property) =>
      choose({ property }),
    ),
    ...spanFields,
    addressNumber("Pressure, MPa", "P", AMBIENT_MPA, show),
  );
  part("#values .controls").append(addressNumber("Temperature, K", "T", STANDARD_K, show));
  const example = catalog.liquids.slice(0, 4).map(({ id }) => id);
  part(".example").href = addressOf("compare", { liquids: example });
  part(".every").open = view.get("every") === "1";
  part(".every").ontoggle = ({ target: { open } }) =>
    open !== (view.get("every") === "1") && choose({ every: open ? 1 : null });

  function chip(id, place) {
    const label = catalog.byId.get(id)?.label ?? id;
    const remove = removeButton(label, () => {
      picker.querySelector("input").focus();
      choose({
        liquids: listInAddress("liquids")
          .filter((other) => other !== id)
          .join(","),
      });
    });
    if (!catalog.byId.has(id)) return element("span", {}, label, remove);
    const swatch = element("i", { style: `background: ${COMPARED_COLOURS[place] ?? "none"}` });
    return element(
      "span",
      {},
      swatch,
      element("a", { href: `#/liquid/${id}` }, shortened(label, 60)),
      remove,
    );
  }

  async function show() {
    const mine = (latest = Symbol());
    grid.ariaBusy = "true";
    const ids = listInAddress("liquids");
    const liquids = ids.map((id) => catalog.byId.get(id)).filter(Boolean);
    const unknown = ids.filter((id) => !catalog.byId.has(id));
    const name = view.get("property", "viscosity");
    const quantity = quantities.find((item) => item.name === name);
    const [T, P] = [Number(view.get("T", STANDARD_K)), Number(view.get("P", AMBIENT_MPA))];
    const span = ["from", "to"].map((end, n) => Number(view.get(end, USUAL_SPAN_K[n])));
    const refusal =
      (!quantity && `this page cannot compare “${name}”`) ||
      [T, ...span].map((kelvin) => whyNoState(kelvin, P)).find(Boolean) ||
      (span[0] >= span[1] && "the plot must run from a lower temperature to a higher");
    const remarks = [
      refusal && `Nothing is shown, as ${refusal}.`,
      unknown.length && `This release has no liquid with the id ${unknown.join(" or ")}.`,
      liquids.length > COMPARED_COLOURS.length &&
        `The plot has the first ${COMPARED_COLOURS.length} liquids; the table and the download have all.`,
    ].filter(Boolean);
    const chips = [...liquids.map(({ id }) => id), ...unknown].map(chip);
    keepingFocus(page, () => part(".chosen").replaceChildren(...chips));
    part(".problem").textContent = remarks.join(" ");
    part(".problem").hidden = !remarks.length;
    part(".empty").hidden = ids.length > 0;
    part("#values").hidden = !liquids.length;
    part(".figures").hidden =
      part(".at-state").hidden =
      part(".every").hidden =
        !liquids.length || refusal;
    for (const field of spanFields) field.hidden = !quantity?.hasState;
    if (liquids.length && !refusal) {
      const [series] = await Promise.all([comparedSeries(liquids, quantity, P), loadPlotly()]);
      if (latest !== mine || !page.isConnected) return;
      const state = `at ${T} K and ${P === AMBIENT_MPA ? "ambient pressure" : `${P} MPa`}`;
      part("#values h2").textContent = `${quantity.label} ${quantity.hasState ? state : ""}`.trim();
      part(".at-state").replaceChildren(stateTable(series, quantity, { T, P }));
      await showPlot(series, quantity, span, { T, P });
      const every = part(".every").open && (await everyProperty(liquids, quantities, { T, P }));
      if (latest !== mine) return;
      part(".every .scroll").replaceChildren(every.table ?? "");
      part(".every .below").replaceChildren(every.download ?? "");
    }
    grid.ariaBusy = "false";
  }

  async function showPlot(series, quantity, span, { T, P }) {
    const drawn = series.filter(({ colour }) => colour);
    const found = quantity.hasState
      ? curvesFigure(drawn, quantity, span, T)
      : intervalsFigure(drawn, quantity);
    const pointsOf = (item) => (quantity.hasState ? curvePoints(item, span) : [item.answerAt()]);
    const absent = drawn.filter((item) => !pointsOf(item).some(hasValue));
    const rows = () =>
      series.flatMap((item) =>
        pointsOf(item).map((point) =>
          comparedRow(item.liquid, point.kelvin, P, cellColumns(quantity, point)),
        ),
      );
    key.replaceChildren(...found.key);
    caption.replaceChildren(
      absent.length
        ? `No value for ${absent.map(({ liquid }) => liquid.label).join(", ")}; the table says why. `
        : "",
      dataButton(`compare-${quantity.name}`, rows),
    );
    await plot(chart, found.traces, found.layout);
  }
  await show();
}

async function comparedSeries(liquids, quantity, pressureMpa) {
  const [answerOf, warnings] = await Promise.all([pureEvaluator(quantity.name), stateWarnings()]);
  return liquids.map((liquid, place) => ({
    liquid,
    colour: COMPARED_COLOURS[place],
    solidNoteAt: (kelvin) => warnings.solid(liquid.id, kelvin),
    answerAt(temperatureK) {
      const answer = answerOf(liquid.id, { temperatureK, pressureMpa });
      return { ...answerAsCell(answer, quantity.scale), range: answer.range };
    },
  }));
}

function comparedRow({ id, label }, kelvin, mpa, columns) {
  const state = kelvin && { "temperature, K": kelvin, "pressure, MPa": mpa };
  return { liquid: label, liquid_id: id, ...state, ...columns };
}

function stateTable(series, quantity, state) {
  const rows = series.map((item) => ({ ...item, cell: item.answerAt(state.T) }));
  const name = ({ liquid, colour }) => [
    element("i", { className: "swatch", style: `background: ${colour ?? "none"}` }),
    element("a", { href: `#/liquid/${liquid.id}` }, liquid.label),
  ];
  const value = ({ liquid, cell }) =>
    valueCell(cell, calculatorAddress(liquid.id, quantity, state));
  const noteOf = (text) =>
    element("small", { className: isCaution(text) ? "caution" : "" }, prose(text));
  return tableOf(rows, [
    ["Liquid", name, "subject"],
    [withUnit("Value", quantity.unit), value],
    ["What it rests on, and warnings", ({ cell }) => restsOn(cell).map(noteOf), "remark"],
  ]);
}

function restsOn({ notes, kind }) {
  return notes.length || !kind.startsWith("estimated") ? notes : ["from structure"];
}

/** Of `predict`'s notes, those on the state of the salt or on a doubted value. */
function isCaution(note) {
  return /^(probably solid|for the supercooled|a glass,|too hot|above its decomp|a protic salt|doubtful)/.test(
    note,
  );
}

async function everyProperty(liquids, quantities, state) {
  const rows = await Promise.all(
    quantities.map(async (quantity) => {
      const series = await comparedSeries(liquids, quantity, state.P);
      return { quantity, cells: series.map((item) => item.answerAt(state.T)) };
    }),
  );
  const column = (liquid, place) => [
    shortened(liquid.label, 24),
    ({ quantity, cells }) => [
      valueCell(cells[place], calculatorAddress(liquid.id, quantity, state)),
      ...cells[place].notes
        .filter(isCaution)
        .map((title) => element("small", { className: "caution", title }, title.split(":")[0])),
    ],
  ];
  const title = ({ quantity }) => [quantity.label, " ", element("small", {}, quantity.unit)];
  const wide = (liquid, place) =>
    comparedRow(
      liquid,
      state.T,
      state.P,
      Object.assign({}, ...rows.map((row) => cellColumns(row.quantity, row.cells[place]))),
    );
  return {
    table: tableOf(rows, [["Property", title], ...liquids.map(column)]),
    download: dataButton("compare", () => liquids.map(wide)),
  };
}

definePage("compare", { start: startCompare });
