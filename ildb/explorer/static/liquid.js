// A liquid's page: for each property, its controls, key and caption. liquid_charts.js draws.
"use strict";

const PHASES = {
  liquid: "Liquid",
  transition: "Usual",
  crystal: "Crystal",
  glass: "Glass",
  other: "Other or metastable",
};
const PRESSURES = [
  [false, "Ambient"],
  [true, "Above ambient"],
];

function phaseOf(item) {
  return item.phase === "supercooled" ? "liquid" : item.phase;
}

async function startLiquid(page, liquid) {
  const waiting = liquid.panels
    .filter((data) => data.points || data.hasTemperature)
    .map((data) => new Panel(page.querySelector(`#${data.property}`), data, liquid));
  await loadPlotly();
  const distance = (panel) => Math.abs(panel.grid.getBoundingClientRect().top);
  while (waiting.length && page.isConnected) {
    // Whatever the user has scrolled to comes next.
    await waiting
      .sort((a, b) => distance(a) - distance(b))
      .shift()
      .draw();
    await pause();
  }
}

function unpacked(columns) {
  const item = ({ values, codes }, index) => values[codes ? codes[index] : 0];
  return (columns?.id ?? []).map((id, index) => ({
    id,
    t: columns.t[index],
    p: columns.p[index],
    y: columns.y[index],
    u: columns.u[index],
    deviation: columns.deviation[index],
    phase: item(columns.phase, index),
    solute: item(columns.solute_id, index),
    status: item(columns.status, index),
    origin: item(columns.origin, index),
    paper: item(columns.paper_id, index),
    reasons: item(columns.reasons, index),
  }));
}

class Panel {
  constructor(section, data, liquid) {
    Object.assign(this, { data, liquid, points: unpacked(data.points) });
    const solutes = new Set([...this.points, ...data.curves].map((item) => item.solute));
    this.solutes = [...solutes].filter(Boolean).map((id) => [id, liquid.solutes[id]]);
    this.solutes.sort((a, b) => (a[1].toLowerCase() < b[1].toLowerCase() ? -1 : 1));
    this.isCompressed = (item) =>
      Boolean(item.isotherm) || (data.hasTemperature && item.p > liquid.ambientUpTo);
    const phases = new Set([...this.points, ...data.curves].map(phaseOf));
    this.phases = Object.entries(PHASES).filter(([phase]) => phases.has(phase));
    this.choice = {
      phase: this.phases[0][0],
      compressed: false,
      solute: this.solutes.length === 1 ? this.solutes[0][0] : "",
      model: data.lines[0]?.model ?? "",
      paper: null,
      everyPoint: false,
      everyPaper: false,
    };

    this.charts = [data.label, "Deviation"].map(chartBox);
    this.controls = section.querySelector(".controls");
    this.grid = element("div", { className: "charts" }, ...this.charts);
    this.key = element("div", { className: "key" });
    this.chips = element("div", { className: "chips" });
    this.caption = element("p", { className: "note caption" });
    this.picked = element("p", { className: "notice picked", hidden: true });
    section
      .querySelector(".figures")
      .append(this.grid, this.key, this.chips, this.caption, this.picked);
    this.arrange();
  }

  choose(changes) {
    Object.assign(this.choice, changes);
    const focused = document.activeElement?.ariaLabel;
    this.arrange();
    [...this.controls.querySelectorAll("select")]
      .find((item) => item.ariaLabel === focused)
      ?.focus();
    return loadPlotly().then(() => this.draw());
  }

  /** Works out what the choices leave in view, and lays out everything but the charts. */
  arrange() {
    const { data, choice } = this;
    const bySolute = this.solutes.length > 1 && !choice.solute;
    const chosen = (item) => bySolute || item.solute === choice.solute;
    const inPhase = (item) => chosen(item) && (!choice.phase || phaseOf(item) === choice.phase);
    const held = new Set([...this.points, ...data.curves].filter(inPhase).map(this.isCompressed));
    const pressures = PRESSURES.filter(([compressed]) => held.has(compressed));
    if (!held.has(choice.compressed)) choice.compressed = held.has(true);
    const inView = (item) => inPhase(item) && this.isCompressed(item) === choice.compressed;
    const all = this.points.filter(inView);
    const papers = [...groupBy(all, (point) => point.paper)].sort(
      (a, b) => b[1].length - a[1].length,
    );
    const styles = new Map(
      papers.map(([id], place) => {
        const [symbol, glyph] = SYMBOLS[place % SYMBOLS.length];
        return [id, { colour: COLOURS[place % COLOURS.length], symbol, glyph }];
      }),
    );
    if (!styles.has(choice.paper)) choice.paper = null;
    const others = all.filter((point) => point.paper !== choice.paper);
    const isModelled =
      !bySolute && !choice.compressed && ["liquid", "transition", ""].includes(choice.phase);
    const lines = isModelled ? data.lines.filter(chosen) : [];
    this.view = {
      data,
      all,
      styles,
      bySolute,
      liquid: this.liquid,
      compressed: choice.compressed,
      paper: choice.paper,
      points: [
        ...(choice.everyPoint ? others : thinned(others, (point) => point.solute)),
        ...all.filter((point) => point.paper === choice.paper),
      ],
      curves: data.curves.filter(inView),
      estimate: lines.find((item) => item.model === choice.model),
    };
    const models = lines.length
      ? [...lines.map((item) => [item.model, item.model]), ["", "None"]]
      : [];
    const solutes = this.solutes.length > 1 ? [["", "All"], ...this.solutes] : [];
    const phases = this.phases.length > 1 ? [...this.phases, ["", "All"]] : [];
    this.controls.replaceChildren(
      menu("Solute", solutes, choice.solute, (solute) => this.choose({ solute })),
      menu("Phase", phases, choice.phase, (phase) => this.choose({ phase })),
      menu("Pressure", pressures, choice.compressed, (compressed) => this.choose({ compressed })),
      menu("Model", models, this.view.estimate?.model ?? "", (model) => this.choose({ model })),
    );
    // For a lone point or a transition, the deviations would be the same picture again.
    const nCompared = all.filter((point) => Number.isFinite(point.deviation)).length;
    this.charts[1].hidden =
      !data.hasTemperature || !nCompared || (all.length === 1 && all[0].deviation === 0);
    this.grid.className = `charts${bySolute ? " wide" : ""}${data.hasTemperature ? "" : " low"}`;
    this.grid.ariaBusy = "true";
    this.key.replaceChildren(...this.keyItems().filter(Boolean));
    this.chips.replaceChildren(...this.paperChips(papers));
  }

  keyItems() {
    const { curves, estimate, bySolute, compressed, all } = this.view;
    const hasBands =
      curves.some((curve) => curve.x.length > 1 || !this.data.hasTemperature) && !bySolute;
    return [
      curves.length && keyItem(hasBands ? "curve" : "range", "Recommended, with its 95 % interval"),
      hasBands && !compressed && keyItem("laboratory", "95 % range of a new laboratory's result"),
      estimate && keyItem("estimate", `Estimate by ${estimate.model}`),
      all.some(isFlagged) && keyItem("flag", "Flagged, and not in the fit"),
    ];
  }

  paperChips(papers) {
    const { choice, view } = this;
    const listed =
      choice.everyPaper || papers.length <= MOST_CHIPS + 1 ? papers : papers.slice(0, MOST_CHIPS);
    const chips = listed.map(([id, points]) => {
      const { short, reference } = this.liquid.papers[id];
      const { glyph, colour } = points.every(isFlagged)
        ? { glyph: "✕", colour: FLAG }
        : view.styles.get(id);
      const mark = element("i", { style: `color: ${colour}` }, glyph);
      const onclick = () => this.choose({ paper: choice.paper === id ? null : id });
      const title = `${reference}: ${count(points.length, "point")}`;
      return element(
        "button",
        { title, onclick, ariaPressed: String(choice.paper === id) },
        mark,
        short,
      );
    });
    if (listed.length < papers.length) {
      const onclick = () => this.choose({ everyPaper: true });
      chips.push(
        element(
          "button",
          { className: "link", onclick },
          `${papers.length - listed.length} more papers`,
        ),
      );
    }
    return chips;
  }

  async draw() {
    const { view } = this;
    const pick = (id) => this.pick(this.points.find((point) => point.id === id));
    const figures = [valueFigure, deviationFigure]
      .slice(0, this.charts[1].hidden ? 1 : 2)
      .map((make) => make(view));
    for (const [index, { traces, layout }] of figures.entries()) {
      await plot(this.charts[index], traces, layout, pick);
    }
    const uncompared = view.all.filter((point) => !Number.isFinite(point.deviation)).length;
    const derived = view.all.filter((point) => point.origin === "derived").length;
    const onclick = () => this.choose({ everyPoint: true });
    const remarks = [
      view.bySolute && "The points are at various temperatures: choose a solute to see them. ",
      view.bySolute &&
        view.curves.length &&
        "A recommended value is drawn for the middle of its range. ",
      derived && `${count(derived, "point")} derived by ildb from other measurements. `,
      figures.some((item) => item.isClipped) &&
        "Points off the scale are drawn at its edge, as open arrows. ",
      figures.length > 1 && uncompared && `No correlation covers ${count(uncompared, "point")}. `,
    ];
    if (view.points.length < view.all.length) {
      remarks.push(
        `The longest series are evenly thinned, to ${thousands(view.points.length)} of ${count(view.all.length, "point")}. `,
      );
      remarks.push(element("button", { className: "link", onclick }, "Draw all"));
    }
    this.caption.replaceChildren(...remarks.filter(Boolean));
    this.grid.ariaBusy = "false";
  }

  pick(point) {
    this.picked.hidden = false;
    this.picked.replaceChildren(
      element("strong", {}, describePoint(point, this.view).slice(1).filter(Boolean).join("; ")),
      element("br"),
      `${this.liquid.papers[point.paper].reference} `,
      element("code", {}, `ildb trace ${point.id}`),
    );
  }
}

definePage("liquid", { start: startLiquid, hasId: true });
