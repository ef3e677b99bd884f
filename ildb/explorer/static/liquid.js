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
  const calculating = startCalculator(page.querySelector("#calculator"), liquid);
  const cited = () => citedPapers({ paperIds: Object.keys(liquid.papers) });
  page.querySelector("#papers h2")?.after(citationButtons(`${liquid.label} papers`, cited));
  const panels = liquid.panels.map(
    (data) => new Panel(page.querySelector(`#${data.property}`), data, liquid),
  );
  const charted = panels.filter((panel) => panel.hasCharts);
  await Promise.all([calculating, drawNearestFirst(page, charted)]);
}

function unpacked(columns) {
  return (columns?.id ?? []).map((_, index) => {
    const { solute_id, paper_id, ...point } = rowAt(columns, index);
    return { ...point, solute: solute_id, paper: paper_id };
  });
}

class Panel {
  constructor(section, data, liquid) {
    Object.assign(this, { section, data, liquid, points: unpacked(data.points) });
    this.hasCharts = Boolean(data.points || data.hasTemperature);
    const solutes = new Set([...this.points, ...data.curves].map((item) => item.solute));
    this.solutes = [...solutes].filter(Boolean).map((id) => [id, liquid.solutes[id]]);
    this.solutes.sort((a, b) => (a[1].toLowerCase() < b[1].toLowerCase() ? -1 : 1));
    this.isCompressed = (item) =>
      Boolean(item.isotherm) || (data.hasTemperature && item.p > AMBIENT_RANGE_MPA[1]);
    const phases = new Set([...this.points, ...data.fits].map(phaseOf));
    this.phases = Object.entries(PHASES).filter(([phase]) => phases.has(phase));
    this.defaults = {
      phase: this.phases[0][0],
      compressed: false,
      solute: this.solutes.length === 1 ? this.solutes[0][0] : "all",
      model: data.lines[0]?.model ?? "none",
      paper: null,
      point: null,
      everyPoint: false,
      everyPaper: false,
    };
    this.choice = this.choiceInAddress();

    this.charts = [data.label, "Deviation"].map(chartBox);
    this.controls = section.querySelector(".controls");
    this.grid = element("div", { className: "charts" }, ...this.charts);
    this.picked = element("div", { className: "notice picked", role: "status", hidden: true });
    this.key = element("div", { className: "key" });
    this.chips = element("div", { className: "chips" });
    this.caption = element("p", { className: "note caption" });
    const download = dataButton(`${liquid.label} ${data.property}`, () => plottedRows(this.view));
    const actions = element("p", { className: "actions" }, download);
    const parts = [this.grid, this.picked, this.key, this.chips, this.caption, actions];
    if (this.hasCharts) section.querySelector(".figures").append(...parts);
    this.arrange();
  }

  /** Such as ?viscosity.paper=ID. What this panel does not offer is passed over. */
  choiceInAddress() {
    const offered = {
      phase: ["all", ...this.phases.map(([phase]) => phase)],
      solute: this.solutes.map(([id]) => id),
      model: ["none", ...this.data.lines.map((item) => item.model)],
    };
    const read = ([name, usual]) => {
      const text = view.get(`${this.data.property}.${name}`);
      if (typeof usual === "boolean") return [name, text === "true"];
      return [name, (offered[name]?.includes(text) ?? true) ? text : usual];
    };
    return Object.fromEntries(Object.entries(this.defaults).map(read));
  }

  remember() {
    const entry = ([name, value]) => [
      `${this.data.property}.${name}`,
      value === this.defaults[name] ? null : value,
    ];
    view.set(Object.fromEntries(Object.entries(this.choice).map(entry)));
  }

  choose(changes) {
    Object.assign(this.choice, changes);
    keepingFocus(this.section, () => this.arrange());
    this.remember();
    return this.hasCharts && loadPlotly().then(() => this.draw());
  }

  /** Works out what the choices leave in view, and lays out everything but the charts. */
  arrange() {
    const { data, choice } = this;
    const bySolute = this.solutes.length > 1 && choice.solute === "all";
    const chosen = (item) => choice.solute === "all" || item.solute === choice.solute;
    const inPhase = (item) => chosen(item) && ["all", phaseOf(item)].includes(choice.phase);
    const held = new Set([...this.points, ...data.curves].filter(inPhase).map(this.isCompressed));
    if (!held.has(choice.compressed)) choice.compressed = held.has(true);
    const inView = (item) => inPhase(item) && this.isCompressed(item) === choice.compressed;
    const all = this.points.filter(inView);
    const styles = paperStyles(all);
    if (!styles.has(choice.paper)) choice.paper = null;
    const others = all.filter((point) => point.paper !== choice.paper);
    const isModelled =
      !bySolute && !choice.compressed && ["liquid", "transition", "all"].includes(choice.phase);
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
    this.showMenus(lines, held);
    // For a lone point or a transition, the deviations would be the same picture again.
    const nCompared = all.filter((point) => Number.isFinite(point.deviation)).length;
    this.charts[1].hidden = !data.hasTemperature || !nCompared || all.length === 1;
    this.grid.className = `charts${bySolute ? " wide" : ""}${data.hasTemperature ? "" : " low"}`;
    this.grid.ariaBusy = "true";
    this.key.replaceChildren(...this.keyItems().filter(Boolean));
    const chips = { styles, papers: this.liquid.papers, chosen: choice.paper };
    const choose = (changes) => this.choose(changes);
    this.chips.replaceChildren(...paperChips({ ...chips, showAll: choice.everyPaper, choose }));
    this.showPoint();
    this.showPapers(data.fits.filter(inPhase), this.points.filter(inPhase));
  }

  showMenus(lines, held) {
    const { choice } = this;
    const models = lines.length
      ? [...lines.map(({ model }) => [model, model]), ["none", "None"]]
      : [];
    const solutes = this.solutes.length > 1 ? [["all", "All"], ...this.solutes] : [];
    const phases = this.phases.length > 1 ? [...this.phases, ["all", "All"]] : [];
    const pressures = PRESSURES.filter(([compressed]) => held.has(compressed));
    this.controls.replaceChildren(
      menu("Solute", solutes, choice.solute, (solute) => this.choose({ solute })),
      menu("Phase", phases, choice.phase, (phase) => this.choose({ phase })),
      menu("Pressure", pressures, choice.compressed, (compressed) => this.choose({ compressed })),
      menu("Model", models, this.view.estimate?.model ?? "none", (model) => this.choose({ model })),
    );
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

  /** The papers behind the recommended values in view, and apart from them the rest. */
  showPapers(fits, points) {
    const distinct = (name) => [...new Set(fits.flatMap((fit) => fit[name]))];
    const behind = { paperIds: distinct("paperIds"), dois: distinct("dois") };
    const byPaper = groupBy(points, (point) => point.paper);
    const isBehind = (id) =>
      behind.paperIds.includes(id) || behind.dois.includes(this.liquid.papers[id].doi);
    const others = [...byPaper.keys()].filter((id) => !isBehind(id));
    const remarkOn = ({ id }) => {
      const own = byPaper.get(id);
      if (!own) return "";
      const accepted = own.filter((point) => !isFlagged(point)).length;
      return `${this.liquid.papers[id].short} · ${count(own.length, "point")}, ${accepted ? thousands(accepted) : "none"} accepted`;
    };
    const summary = fits.length
      ? `${count(behind.paperIds.length, "paper")} behind the recommended value${this.view.bySolute ? "s" : ""}` +
        (others.length ? `, and ${count(others.length, "other")}` : "")
      : count(others.length, "paper");
    const place = this.section.querySelector(".cited");
    const name = `${this.liquid.label} ${this.data.property} papers`;
    const fold = paperFold(summary, name, behind, { others, remarkOn });
    fold.open = Boolean(place.firstChild?.open);
    place.replaceChildren(fold);
  }

  showPoint() {
    const point = this.view.all.find(({ id }) => id === this.choice.point);
    this.picked.hidden = true;
    if (!point) return (this.choice.point = null);
    const { reference } = this.liquid.papers[point.paper];
    showPicked(this.picked, describePoint(point, this.view).slice(1), reference, point.id);
  }

  pick(id) {
    this.choice.point = id;
    this.showPoint();
    this.remember();
    this.picked.scrollIntoView({ block: "nearest" });
  }

  async draw() {
    const { view } = this;
    const figures = [valueFigure, deviationFigure]
      .slice(0, this.charts[1].hidden ? 1 : 2)
      .map((make) => make(view));
    for (const [index, { traces, layout }] of figures.entries()) {
      await plot(this.charts[index], traces, layout, (id) => this.pick(id));
    }
    const uncompared = view.all.filter((point) => !Number.isFinite(point.deviation)).length;
    const derived = view.all.filter((point) => point.origin === "derived").length;
    const onclick = () => this.choose({ everyPoint: true });
    const remarks = [
      view.bySolute && "The points are at various temperatures: choose a solute to see them. ",
      view.bySolute &&
        view.curves.length &&
        "A recommended value is drawn for the middle of its range. ",
      view.curves.some((curve) => curve.isEstimate) &&
        "Where one laboratory's values do not suit the structure and are not believed, the recommended value is an estimate from structure. ",
      view.curves.length &&
        view.data.followsFrom.length &&
        `The recommended curve follows from the ${view.data.followsFrom.join(" and ")}, which more papers have measured. `,
      derived && `ildb derived ${count(derived, "point")} from other measurements. `,
      figures.some((item) => item.isClipped) &&
        "Points off the scale are drawn at its edge, as open arrows. ",
      figures.length > 1 &&
        uncompared &&
        `There is no recommended value to compare with ${count(uncompared, "point")}. `,
    ];
    if (view.points.length < view.all.length) {
      remarks.push(
        `The longest series are evenly thinned, to ${thousands(view.points.length)} of ${count(view.all.length, "point")}. `,
        element("button", { className: "link", onclick }, "Draw all"),
      );
    }
    keepingFocus(this.section, () => this.caption.replaceChildren(...remarks.filter(Boolean)));
    this.grid.ariaBusy = "false";
  }
}

/** All that a panel's charts stand for: its points, recommended curves and model. */
function plottedRows({ data, liquid, all, curves, estimate }) {
  const named = (label) => withUnit(label, data.unit);
  const row = (series, item, kelvin, mpa, value) => ({
    series,
    ...(item.solute && { solute: liquid.solutes[item.solute] }),
    phase: item.phase,
    ...(data.hasTemperature && { "temperature, K": kelvin, "pressure, MPa": mpa }),
    [named(data.label.toLowerCase())]: value,
  });
  const measured = all.map((point) => ({
    ...row(point.origin, point, point.t, point.p, point.y),
    [named("uncertainty")]: point.u,
    [`deviation from recommended, ${deviationUnit(data)}`]: point.deviation,
    status: point.status,
    reasons: point.reasons,
    reference: liquid.papers[point.paper].reference,
    doi: liquid.papers[point.paper].doi,
    measurement_id: point.id,
  }));
  const recommended = curves.flatMap((curve) =>
    curve.x.map((x, index) => ({
      ...row(
        curve.isEstimate ? "estimated from structure" : "recommended",
        curve,
        ...(curve.isotherm ? [curve.isotherm, x] : [x, AMBIENT_MPA]),
        curve.y[index],
      ),
      [named("lower end of the 95 % interval")]: curve.lower[index],
      [named("upper end of the 95 % interval")]: curve.upper[index],
    })),
  );
  const estimated = (estimate?.x ?? []).map((x, index) =>
    row(`estimate by ${estimate.model}`, estimate, x, AMBIENT_MPA, estimate.y[index]),
  );
  return [...measured, ...recommended, ...estimated];
}

definePage("liquid", {
  start: startLiquid,
  hasId: true,
  exists: async (id) => (await loadCatalog()).byId.has(id),
});
