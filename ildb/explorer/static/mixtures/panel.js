// One quantity of a system: its controls, charts, key and caption. Its choices are in the address.
"use strict";

const FITTED_AS = {
  henry_constant: "gas_solubility",
  excess_volume: "density",
  kinematic_viscosity: "viscosity",
  ...Object.fromEntries(["vle", "lle", "activity"].map((name) => [name, "activity_coefficient"])),
};

class MixturePanel {
  constructor(system, quantity) {
    const values = system.series
      .filter((series) => series.quantity === quantity)
      .flatMap((series) => seriesValues(series, system.members.length));
    const fit = system.fits.find((item) => item.property === (FITTED_AS[quantity] ?? quantity));
    const needsStandIns =
      fit && (fit.source === "shipped" || (quantity === "henry_constant" && fit.henry_pa));
    const points = [
      ...mixturePoints(quantity, values),
      ...(needsStandIns ? standIns(fit, quantity) : []),
    ];
    Object.assign(this, { system, quantity, values, fit, points, title: system.titles[quantity] });

    const part = (tag, className) => element(tag, { className });
    [this.menus, this.beside] = [part("div", "menus"), part("div", "menus")];
    const controls = element("div", { className: "controls" }, this.menus, this.beside);
    this.charts = [chartBox(this.title), chartBox(this.title)];
    this.grid = element("div", { className: "charts" }, ...this.charts);
    [this.keys, this.chips, this.caption] = [
      part("div", "keys"),
      part("div", "chips"),
      part("div", "note caption"),
    ];
    this.actions = part("p", "actions");
    this.picked = element("div", { className: "notice picked", role: "status", hidden: true });
    this.section = element(
      "section",
      { className: "panel card mixture", id: quantity },
      element(
        "header",
        {},
        element("h2", {}, this.title),
        element("small", {}, quantityTally(system, quantity)),
      ),
      ...[controls, this.grid, this.picked, this.keys, this.chips, this.caption, this.actions],
      fit?.source === "shipped" && shippedNotice(fit),
      findingsFold(values, system),
      quantityPapers(system, quantity, fit),
      values.length > 0 && valueTable(values, system, `${system.label} ${quantity} all`),
    );
    this.arrange();
  }

  choice(name) {
    return view.get(`${this.quantity}.${name}`);
  }

  remember(changes) {
    view.set(
      Object.fromEntries(
        Object.entries(changes).map(([name, value]) => [`${this.quantity}.${name}`, value]),
      ),
    );
  }

  choose(changes) {
    // Another plot holds other things constant.
    const stale =
      "plot" in changes || "of" in changes ? ["T", "P", "x", "share", "beside", "scale"] : [];
    this.remember({
      ...Object.fromEntries(stale.map((name) => [name, null])),
      point: null,
      ...changes,
    });
    keepingFocus(this.section, () => this.arrange());
    return loadPlotly().then(() => this.draw());
  }

  /** Lays out everything that needs no calculation. */
  arrange() {
    const shown = (this.shown = chosenView(this, (name) => this.choice(name)));
    const menus = shown.menus.map(({ name, label, options, chosen }) =>
      menu(label, options, chosen, (value) => this.choose({ [name]: value })),
    );
    this.menus.replaceChildren(...menus);
    this.grid.ariaBusy = "true";
    const chips = paperChips({
      styles: shown.styles ?? new Map(),
      papers: this.system.papers,
      chosen: shown.paper,
      showAll: this.choice("everyPaper"),
      choose: (changes) => this.choose(changes),
    });
    this.chips.replaceChildren(...chips);
    this.picked.hidden = true;
  }

  /** The curves, deviations and excesses. */
  async calculate(shown) {
    const { system, quantity } = this;
    const { models = [], points, charts } = shown;
    for (const point of this.points) Object.assign(point, { hover: null, deviation: NaN });
    const along = { ...shown.along, isLog: shown.isLogScale };
    Object.assign(
      shown,
      await recommendedCurves(system, models, along, shown.held, shown.reaching),
    );
    if (charts.some((chart) => chart.isDeviation)) await addDeviations(system, shown);
    if (charts.some((chart) => chart.isExcess)) {
      await addExcesses(system, quantity, points);
      await addCurveExcesses(system, quantity, shown.curves);
    }
  }

  /** One at a time, since each writes on the same points. */
  draw() {
    const { shown } = this;
    this.drawing = Promise.allSettled([this.drawing]).then(
      () => shown === this.shown && this.paint(shown),
    );
    return this.drawing;
  }

  async paint(shown) {
    const failure = await this.calculate(shown).catch((error) => {
      if (!(error instanceof LoadError)) throw error;
      Object.assign(shown, { curves: [], refusals: null });
      return failureNotice(`The curves are missing: ${error.message}. ${NOT_LOADED}`);
    });
    if (shown !== this.shown || !this.section.isConnected) return;
    const centres = shown.curves.flatMap((curve) => curve.steps.map((step) => step.centre));
    const [first, ...others] = shown.charts.filter((chart) =>
      [...shown.points, ...(chart.isDeviation ? [] : centres)].some((point) =>
        isPlaced(chart, point),
      ),
    );
    const nameOf = (chart) => String(shown.charts.indexOf(chart));
    const second = others.find((chart) => nameOf(chart) === this.choice("beside")) ?? others[0];
    const options = others.map((chart) => [
      nameOf(chart),
      shortened(chart.y.title ?? "Triangle", 28),
    ]);
    const besideMenu = menu("Beside it", options, nameOf(second), (beside) =>
      this.choose({ beside }),
    );
    const charts = [first, second].filter(Boolean);
    const figures = charts.map((chart) => mixtureFigure(chart, shown));
    this.charts.forEach((box, n) => (box.hidden = n >= figures.length));
    keepingFocus(this.section, () => {
      this.beside.replaceChildren(besideMenu);
      this.keys.replaceChildren(...mixtureKeys(shown, figures));
      this.caption.replaceChildren(failure ?? mixtureCaption(this, shown, charts, figures));
      this.actions.replaceChildren(...this.actionItems(shown, charts).filter(Boolean));
    });
    for (const [n, { traces, layout, name }] of figures.entries()) {
      this.charts[n].ariaLabel = name;
      await plot(this.charts[n], traces, layout, (id) =>
        this.pick(id)?.scrollIntoView({ block: "nearest" }),
      );
    }
    this.pick(this.choice("point"));
    if (shown === this.shown) this.grid.ariaBusy = "false";
  }

  pick(id) {
    const point = this.shown.points.find((item) => item.id === id);
    if (!point) return null;
    this.remember({ point: id });
    const [, ...lines] = describeMixturePoint(point, this.shown);
    showPicked(this.picked, [...lines, point.note], this.system.papers[point.paper].reference, id);
    return this.picked;
  }

  actionItems(shown, charts) {
    const { system, quantity } = this;
    const [curve] = shown.curves;
    const state = curve?.steps[Math.floor(curve.steps.length / 2)].centre;
    return [
      charts.length && dataButton(`${system.label} ${quantity}`, () => mixtureRows(shown, charts)),
      curve && calculatorLink(system, "Calculate it at another state", curve.model.property, state),
    ];
  }
}

/** Each value in view with what its charts make of it, and then each step of the curves. */
function mixtureRows({ system, points, curves }, charts) {
  const variables = charts
    .flatMap((chart) => [chart.x, chart.y])
    .filter((variable) => variable.title);
  const short = (number) => Number(figure(number ?? NaN, 7));
  const plotted = (point) =>
    Object.fromEntries(
      variables.map(({ title, unit, of }) => [
        `plotted: ${withUnit(title, unit)}`,
        short(of(point)),
      ]),
    );
  // Of a tie line, each value goes with its own end.
  const isOwn = (value, point) =>
    !isTieLine(point) ||
    point.values.length < 2 ||
    (value.phase === "second_liquid") === (point.phase === "second_liquid");
  const measured = points.flatMap((point) =>
    point.values
      .filter((value) => isOwn(value, point))
      .map((value) => ({ ...valueRow(value, system), ...plotted(point) })),
  );
  const calculated = curves.flatMap(({ model, steps }) => {
    const { label, unit, factor } = system.axes[model.property];
    return steps.map(({ centre, answer }) => ({
      property: label,
      value: short(answer.value * factor),
      unit,
      "temperature, K": short(centre.t),
      ...(model.property !== "henry_constant" && {
        "pressure, MPa": short(centre.partial >= 0 ? centre.partial : centre.p),
        ...fractionColumns(centre.x, "liquid", system.members),
      }),
      status: "recommended",
      note: answer.notes.join("; "),
      "lower end of the 95 % interval": short(answer.lower * factor),
      "upper end of the 95 % interval": short(answer.upper * factor),
      ...plotted(centre),
    }));
  });
  return [...measured, ...calculated];
}
