// A liquid's page: for each property, its controls, key and caption. liquid_charts.js draws.
"use strict";

const MOST_POINTS = 1000;
const MOST_CHIPS = 10;
const SYMBOLS = [
  ["circle", "●"],
  ["square", "■"],
  ["diamond", "◆"],
  ["triangle-up", "▲"],
  ["star", "★"],
];

async function startLiquid(page, liquid, wanted) {
  const panels = liquid.panels
    .filter((data) => data.points || data.hasTemperature)
    .map((data) => new Panel(page.querySelector(`#${data.property}`), data, liquid))
    .sort((a, b) => (b.data.property === wanted) - (a.data.property === wanted));
  await loadPlotly();
  for (const panel of panels) {
    if (!page.isConnected) return;
    await panel.draw();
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

/** Evenly spaced points of the longest series, so that no paper and no kind of flag is lost. */
function thinned(points) {
  const groups = [...groupBy(points, (point) => point.paper + point.status + point.solute).values()];
  let most = MOST_POINTS;
  const total = () => groups.reduce((sum, group) => sum + Math.min(group.length, most), 0);
  while (most > 2 && total() > MOST_POINTS) most = Math.floor(most * 0.95);
  return groups.flatMap((group) => {
    if (group.length <= most) return group;
    const stride = (group.length - 1) / (most - 1);
    return Array.from({ length: most }, (_, step) => group[Math.round(step * stride)]);
  });
}

class Panel {
  constructor(section, data, liquid) {
    Object.assign(this, { data, liquid, points: unpacked(data.points) });
    const solutes = new Set([...this.points, ...data.curves].map((item) => item.solute));
    this.solutes = [...solutes].filter(Boolean).map((id) => [id, liquid.solutes[id]]);
    this.solutes.sort((a, b) => a[1].localeCompare(b[1], "en", { numeric: true }));
    this.isCompressed = (point) => data.hasTemperature && point.p > liquid.ambientUpTo;
    const ambient = this.points.some((point) => !this.isCompressed(point)) || data.curves.some((curve) => !curve.isotherm);
    const compressed = this.points.some(this.isCompressed) || data.curves.some((curve) => curve.isotherm);
    this.pressures = [ambient && [false, "Ambient"], compressed && [true, "Above ambient"]].filter(Boolean);
    this.choice = {
      compressed: !ambient,
      solute: this.solutes.length === 1 ? this.solutes[0][0] : "",
      model: data.lines[0]?.model ?? "",
      paper: null,
      everyPoint: false,
      everyPaper: false,
    };

    // Without points there is no deviation, and without a temperature it is the same picture.
    const names = [data.label, "Deviation"].slice(0, data.points && data.curves.length && data.hasTemperature ? 2 : 1);
    this.charts = names.map(chartBox);
    this.controls = section.querySelector(".controls");
    this.grid = element("div", { className: "charts" }, ...this.charts);
    this.key = element("div", { className: "key" });
    this.chips = element("div", { className: "chips" });
    this.caption = element("p", { className: "note caption" });
    this.picked = element("p", { className: "notice picked", hidden: true });
    section.querySelector(".figures").append(this.grid, this.key, this.chips, this.caption, this.picked);
    this.arrange();
  }

  choose(changes) {
    Object.assign(this.choice, changes);
    const focused = document.activeElement?.ariaLabel;
    this.arrange();
    [...this.controls.querySelectorAll("select")].find((item) => item.ariaLabel === focused)?.focus();
    return loadPlotly().then(() => this.draw());
  }

  /** Works out what the choices leave in view, and lays out everything but the charts. */
  arrange() {
    const { data, choice } = this;
    const bySolute = this.solutes.length > 1 && !choice.solute;
    const chosen = (item) => bySolute || item.solute === choice.solute;
    const all = this.points.filter((point) => chosen(point) && this.isCompressed(point) === choice.compressed);
    const papers = [...groupBy(all, (point) => point.paper)].sort((a, b) => b[1].length - a[1].length);
    const styles = new Map(
      papers.map(([id], place) => {
        const [symbol, glyph] = SYMBOLS[place % SYMBOLS.length];
        return [id, { colour: COLOURS[place % COLOURS.length], symbol, glyph }];
      }),
    );
    if (!styles.has(choice.paper)) choice.paper = null;
    const others = all.filter((point) => point.paper !== choice.paper);
    const lines = bySolute || choice.compressed ? [] : data.lines.filter(chosen);
    this.view = {
      data,
      all,
      styles,
      bySolute,
      liquid: this.liquid,
      compressed: choice.compressed,
      paper: choice.paper,
      points: [...(choice.everyPoint ? others : thinned(others)), ...all.filter((point) => point.paper === choice.paper)],
      curves: data.curves.filter((curve) => chosen(curve) && Boolean(curve.isotherm) === choice.compressed),
      estimate: lines.find((item) => item.model === choice.model),
    };
    const models = lines.length ? [...lines.map((item) => [item.model, item.model]), ["", "None"]] : [];
    const solutes = this.solutes.length > 1 ? [["", "All"], ...this.solutes] : [];
    this.controls.replaceChildren(
      menu("Solute", solutes, choice.solute, (solute) => this.choose({ solute })),
      menu("Pressure", this.pressures, choice.compressed, (compressed) => this.choose({ compressed })),
      menu("Model", models, this.view.estimate?.model ?? "", (model) => this.choose({ model })),
    );
    this.grid.classList.toggle("wide", bySolute);
    this.key.replaceChildren(...this.keyItems().filter(Boolean));
    this.chips.replaceChildren(...this.paperChips(papers));
  }

  keyItems() {
    const { curves, estimate, bySolute, compressed, all } = this.view;
    const hasBands = curves.some((curve) => curve.x.length > 1 || !this.data.hasTemperature) && !bySolute;
    return [
      curves.length && keyItem(hasBands ? "curve" : "range", "Recommended, with its 95 % interval"),
      hasBands && !compressed && keyItem("laboratory", "95 % range of a new laboratory's result"),
      estimate && keyItem("estimate", `Estimate by ${estimate.model}`),
      all.some(isFlagged) && keyItem("flag", "Flagged, and not in the fit"),
    ];
  }

  paperChips(papers) {
    const { choice, view } = this;
    const listed = choice.everyPaper || papers.length <= MOST_CHIPS + 1 ? papers : papers.slice(0, MOST_CHIPS);
    const chips = listed.map(([id, points]) => {
      const { short, reference } = this.liquid.papers[id];
      const mark = element("i", {}, view.styles.get(id).glyph);
      mark.style.color = view.styles.get(id).colour;
      const onclick = () => this.choose({ paper: choice.paper === id ? null : id });
      const title = `${reference}: ${count(points.length, "point")}`;
      return element("button", { title, onclick, ariaPressed: String(choice.paper === id) }, mark, short);
    });
    if (listed.length < papers.length) {
      const onclick = () => this.choose({ everyPaper: true });
      chips.push(element("button", { className: "link", onclick }, `${papers.length - listed.length} more papers`));
    }
    return chips;
  }

  async draw() {
    const { view } = this;
    const pick = (id) => this.pick(this.points.find((point) => point.id === id));
    const figures = [valueFigure, deviationFigure].slice(0, this.charts.length).map((make) => make(view));
    for (const [index, { traces, layout }] of figures.entries()) {
      await plot(this.charts[index], traces, layout, pick);
    }
    const uncompared = view.all.filter((point) => !Number.isFinite(point.deviation)).length;
    const onclick = () => this.choose({ everyPoint: true });
    const remarks = [
      view.bySolute && "Each solute's points are at several temperatures, and its bar is at the middle of their range. Choose a solute to see its curve. ",
      figures.some((item) => item.isClipped) && "Points off the scale are drawn at its edge, as open arrows. ",
      figures.length > 1 && uncompared && `No correlation covers ${count(uncompared, "point")}. `,
    ];
    if (view.points.length < view.all.length) {
      remarks.push(`The longest series are evenly thinned, to ${view.points.length.toLocaleString("en")} of ${count(view.all.length, "point")}. `);
      remarks.push(element("button", { className: "link", onclick }, "Draw all"));
    }
    this.caption.replaceChildren(...remarks.filter(Boolean));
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
