// The screen's page: the plot of what passes, its ranking, and the liquids that are chosen from it.
"use strict";

const RANKS_AT_A_TIME = 15;

async function startScreen(page, { n, columns, ...about }) {
  const data = { ...about, salts: await saltsToScreen(n, columns) };
  const byId = new Map(data.salts.map((salt) => [salt.liquid_id, salt]));
  const part = (selector) => page.querySelector(selector);
  const chart = chartBox("The liquids that pass");
  const grid = element("div", { className: "charts wide" }, chart);
  const [key, caption] = ["key", "note caption"].map((className) => element("div", { className }));
  part(".figures").append(grid, key, caption);
  const more = element("button", { type: "button", className: "plain" });
  let latest;
  let shown = null;

  async function show() {
    const mine = (latest = Symbol());
    grid.ariaBusy = "true";
    try {
      const question = readQuestion(data);
      const [answer, warnings] = await Promise.all([
        screened(data, question),
        stateWarnings(),
        loadPlotly(),
      ]);
      if (latest !== mine) return;
      shown = { ...answer, question, warnings };
    } catch (error) {
      if (!(error instanceof RangeError || error instanceof LoadError)) throw error;
      if (latest !== mine) return;
      shown = null;
      part(".tally").textContent = error.message;
    }
    const hasRows = shown?.rows.length > 0;
    part(".figures").hidden = part("#ranking").hidden = !hasRows;
    part(".funnel").replaceChildren(...(shown?.steps ?? []).map(funnelStep));
    part(".same-command").replaceChildren(shown ? commandBox(screenCommand(shown.question)) : "");
    if (shown) {
      const { rows, steps } = shown;
      part(".tally").textContent = hasRows
        ? `${thousands(rows.length)} of ${count(n, "salt")} pass${rows.length === 1 ? "es" : ""}`
        : `No liquid is left: of ${thousands(steps.at(-2)?.n ?? 0)}, there are none ${steps.at(-1).condition}`;
    }
    if (hasRows && page.isConnected) {
      showRanking();
      await showPlot();
    }
    if (latest === mine) grid.ariaBusy = "false";
  }

  function showRanking() {
    const { rows, question } = shown;
    const listed = rows.slice(0, Math.max(RANKS_AT_A_TIME, Number(view.get("shown")) || 0));
    part(".shortlist").replaceChildren(rankingTable(listed, shown, data.liabilities, toggle));
    more.hidden = listed.length === rows.length;
    more.textContent = `Show more of the other ${thousands(rows.length - listed.length)}`;
    part(".ranking-note").textContent = [
      "Intervals are 95 %. Evaluated is from measurements within 25 K; estimated is from a model.",
      question.goals.size > 1 &&
        "Two goals rank by their product. Unbeaten: no other liquid is better on both.",
      !question.byValue &&
        "The worse end of the interval keeps a wide estimate from winning by luck.",
    ]
      .filter(Boolean)
      .join(" ");
    showTray();
  }

  async function showPlot() {
    const { traces, layout, unplotted, hasMisses } = screenFigure(shown);
    key.replaceChildren(
      ...DOT_KINDS.map(({ name, text }) => keyItem(`dot ${name}`, text)),
      hasMisses ? keyItem("dot missed", "Outside a limit") : "",
    );
    caption.replaceChildren(
      unplotted
        ? `${count(unplotted, "liquid")} in the ranking ${unplotted > 1 ? "have" : "has"} no usable value across, and no dot. `
        : "",
      "Numbers are ranks. Click a dot to choose its liquid and see its intervals. ",
      dataButton("screen", () => screenRows(data.salts, shown)),
    );
    await plot(chart, [...traces, chosenTrace(chosenSalts(), shown)], layout, toggle);
  }

  const chosenSalts = () =>
    listInAddress("chosen")
      .map((id) => byId.get(id))
      .filter(Boolean);

  function toggle(id) {
    const before = listInAddress("chosen");
    view.set({
      chosen: (before.includes(id) ? before.filter((x) => x !== id) : [...before, id]).join(","),
    });
    showTray();
    Plotly.deleteTraces(chart, -1);
    Plotly.addTraces(chart, chosenTrace(chosenSalts(), shown));
  }

  function showTray() {
    const { rows, dropped, question } = shown;
    const salts = chosenSalts();
    for (const box of page.querySelectorAll(".shortlist input"))
      box.checked = salts.includes(byId.get(box.value));
    const fate = (salt) =>
      dropped.has(salt)
        ? `not among those ${dropped.get(salt).condition}`
        : `rank ${thousands(rows.find((row) => row.salt === salt).rank)}`;
    const chip = (salt) =>
      element(
        "span",
        {},
        element("a", { href: `#/liquid/${salt.liquid_id}` }, shortened(salt.liquid, 60)),
        element("small", {}, fate(salt)),
        removeButton(salt.liquid, () => {
          toggle(salt.liquid_id);
          part(".tray a.plain").focus();
        }),
      );
    const sent = salts.length ? salts : rows.slice(0, RANKS_ON_THE_PLOT).map((row) => row.salt);
    const href = addressOf("compare", {
      liquids: sent.map((salt) => salt.liquid_id),
      property: [question.y, question.x].find((item) => item.isPredicted)?.name ?? "density",
      T: question.kelvin,
    });
    const words = salts.length ? `the ${salts.length} chosen` : `the first ${sent.length}`;
    part(".tray").replaceChildren(
      element("a", { href, className: "plain" }, `Compare ${words}`),
      element("div", { className: "chosen" }, ...salts.map(chip)),
    );
  }

  more.onclick = () => {
    const before = part(".shortlist tbody").children.length;
    view.set({ shown: before + 5 * RANKS_AT_A_TIME });
    showRanking();
    part(".shortlist tbody").children[before].querySelector("input").focus();
  };
  part(".below").append(more);
  const orders = [
    ["", "the worse end of the interval"],
    ["value", "the value"],
  ];
  part("#ranking .controls").append(
    menu("Rank by", orders, view.get("rank"), (rank) => {
      view.set({ rank });
      show();
    }),
  );
  startQuestion(part(".question"), data, show);
  await show();
}

function funnelStep({ n, condition, limit }) {
  const words = limit
    ? `with ${limit.quantity.label.toLowerCase()} ${limit.isLeast ? "≥" : "≤"} ${limit.bound} ${limit.quantity.unit}`
    : condition;
  return element(
    "li",
    { hidden: Boolean(limit?.isImplied) },
    element("strong", {}, thousands(n)),
    ` ${words}`,
  );
}

/** Those of the screen, with `predict`'s fuller words where it calls the salt solid. */
function warningsOn({ salt, notes }, { question, quantities, warnings }) {
  const isWarm = quantities.some((quantity) => quantity.hasState);
  const solid = isWarm && warnings.solid(salt.liquid_id, question.kelvin);
  const others = solid ? notes.filter((note) => note !== solidNote(salt, question.kelvin)) : notes;
  return [solid, ...others, salt.doubt && `probably no ionic liquid: ${salt.doubt}`].filter(
    Boolean,
  );
}

function rankingTable(rows, shown, liabilities, toggle) {
  const { question, quantities, cellOf } = shown;
  const hasLimits = question.limits.some((limit) => !limit.isImplied);
  const tick = ({ salt: { liquid_id: value, liquid } }) =>
    element("input", {
      type: "checkbox",
      value,
      ariaLabel: `Choose ${liquid}`,
      onchange: () => toggle(value),
    });
  const valueColumn = (quantity) => [
    withUnit(quantity.label, quantity.unit),
    ({ salt }) => {
      const href =
        quantity.isPredicted && calculatorAddress(salt.liquid_id, quantity, { T: question.kelvin });
      return valueCell(cellOf(salt, quantity), href);
    },
  ];
  const remarks = (row) => [
    ...warningsOn(row, shown).map((text) => element("small", { className: "caution" }, text)),
    hasLimits && !row.isCertain && element("small", {}, "not certain to meet the limits"),
    row.isPareto && badgeOf("accepted", "unbeaten"),
    ...row.salt.liabilities
      .split(" ")
      .filter(Boolean)
      .map((name) => Object.assign(badgeOf(name), { title: liabilities[name] })),
  ];
  return tableOf(rows, [
    ["Rank", (row) => element("label", { className: "switch" }, tick(row), thousands(row.rank))],
    [
      "Liquid",
      ({ salt }) => element("a", { href: `#/liquid/${salt.liquid_id}` }, salt.liquid),
      "subject",
    ],
    ...quantities.map(valueColumn),
    ["Notes", remarks, "remark"],
  ]);
}

/** Every salt: those that pass by their rank, and then the rest with the step that each failed. */
function screenRows(salts, shown) {
  const { rows, dropped, quantities, cellOf, question } = shown;
  return [
    ...rows,
    ...salts.filter((salt) => dropped.has(salt)).map((salt) => ({ salt, notes: [] })),
  ].map((row) => ({
    rank: row.rank,
    liquid: row.salt.liquid,
    liquid_id: row.salt.liquid_id,
    "not among those": dropped.get(row.salt)?.condition,
    "temperature, K": question.kelvin,
    ...Object.assign({}, ...quantities.map((item) => cellColumns(item, cellOf(row.salt, item)))),
    certain: question.limits.length ? row.isCertain : undefined,
    pareto: row.isPareto,
    note: warningsOn(row, shown).join("; "),
    liabilities: row.salt.liabilities,
  }));
}

definePage("screen", { start: startScreen });
