// A model's page: its scores, plots and worst points, for one property and variant at a time.
"use strict";

const SUBJECTS_OF_A_CASE = [
  [1, "Pure liquids"],
  [2, "Binary mixtures"],
  [3, "Ternary mixtures"],
];

async function startModel(page, { model, cases }, wanted) {
  if (!cases.length) return;
  const charts = ["Parity", "Deviation", "Cumulative error"].map(chartBox);
  const [grid, key, caption] = ["charts", "key", "note caption"].map((className) =>
    element("div", { className }),
  );
  grid.append(...charts);
  page.querySelector(".figures").append(grid, key, caption);
  const scores = [...page.querySelectorAll("[data-case]")];
  const nameOf = (item) => scores[cases.indexOf(item)].dataset.label;
  const notice = page.querySelector(".unscored");
  let current;

  /** The first case that is like `wish`, whose earlier entries count for more. */
  const nearest = (wish) =>
    Object.entries(wish).reduce((left, [name, value]) => {
      const alike = left.filter((item) => item[name] === value);
      return alike.length ? alike : left;
    }, cases)[0];

  function choose(wish) {
    const { property, n_components, variant, basis } = current;
    const chosen = nearest({ ...wish, ...{ n_components, property, variant, basis }, ...wish });
    const isUsual =
      chosen === nearest({ property: chosen.property, n_components: chosen.n_components });
    view.setPart(chosen.property);
    view.set({
      components: chosen.n_components > 1 ? chosen.n_components : null,
      variant: isUsual ? null : chosen.variant,
      basis: isUsual ? null : chosen.basis,
    });
    notice.hidden = true;
    return show(chosen);
  }

  function showChoices(chosen, rivals) {
    const kin = cases.filter((item) => item.n_components === chosen.n_components);
    const properties = [...new Map(kin.map((item) => [item.property, item.label]))];
    const kinds = SUBJECTS_OF_A_CASE.filter(([n]) => cases.some((item) => item.n_components === n));
    const variants = rivals.map((item) => [item, nameOf(item)]);
    const controls = page.querySelector(".controls");
    keepingFocus(controls, () =>
      controls.replaceChildren(
        menu("Of", kinds, chosen.n_components, (n_components) => choose({ n_components })),
        menu("Property", properties, chosen.property, (property) =>
          choose({ n_components: chosen.n_components, property }),
        ),
        menu("Variant", variants, chosen, ({ n_components, property, variant, basis }) =>
          choose({ n_components, property, variant, basis }),
        ),
      ),
    );
    page.querySelector(".panel h2").textContent = `${chosen.label}, against measurements`;
    scores.forEach((box, index) => (box.hidden = cases[index] !== chosen));
    page.querySelector(".rankings").hidden = chosen.n_components > 1;
    for (const box of page.querySelectorAll(".ranking"))
      box.hidden = box.dataset.property !== chosen.property;
  }

  async function show(chosen) {
    current = chosen;
    grid.ariaBusy = "true";
    const rivals = cases.filter(
      (item) => item.property === chosen.property && item.n_components === chosen.n_components,
    );
    showChoices(chosen, rivals);
    const [data] = await Promise.all([load(chosen.file), loadPlotly()]);
    if (current !== chosen) return;
    const points = casePoints(chosen, data);
    const figures = [...scatterFigures(chosen, points), cumulativeFigure(chosen, rivals, nameOf)];
    const isThinned = points.worst.length > 0;
    key.replaceChildren(
      keyItem("chosen", nameOf(chosen)),
      rivals.length > 1 ? keyItem("others", "Its other variants") : "",
      isThinned ? keyItem("worst", "The worst points") : "",
    );
    caption.replaceChildren(
      isThinned
        ? `Of ${count(points.n, "point")}, the dots are the ${points.worst.length} furthest out and a random ` +
            `${thousands(points.sample.length)}. The scores, the cumulative curve and the download rest on all. `
        : "",
      figures[1].isClipped ? "The largest deviations are drawn at the edge, as open arrows. " : "",
      "Click a dot to open its page. ",
      dataButton(`${model}-${chosen.property}`, () => caseRows(chosen, points)),
    );
    page.querySelector(".worst.scroll").replaceChildren(worstTable(chosen, points.listed));
    for (const [index, { traces, layout }] of figures.entries()) {
      if (!page.isConnected || current !== chosen) return;
      await plot(charts[index], traces, layout, (address) => (location.hash = address));
      await pause();
    }
    grid.ariaBusy = "false";
  }

  const first = nearest({
    property: wanted,
    n_components: Number(view.get("components", 1)),
    variant: view.get("variant"),
    basis: view.get("basis"),
  });
  if (wanted && wanted !== first.property) {
    notice.hidden = false;
    notice.append(
      `This release has no score of ${model} for ${wanted.replaceAll("_", " ")}. `,
      `Below is its ${first.label.toLowerCase()}; see also `,
      element("a", { href: "#/models" }, "the other models"),
      ".",
    );
  }
  await show(first);
}

function worstTable(item, points) {
  const unit = (title) => withUnit(title, item.unit);
  const subject = item.n_components > 1 ? "Mixture" : "Liquid";
  return tableOf(points, [
    [subject, (point) => element("a", { href: point.address }, point.label)],
    ["State", (point) => stateOfPoint(point)],
    [unit("Measured"), (point) => figure(point.measured, 4), "number"],
    [unit("Calculated"), (point) => figure(point.calculated, 4), "number"],
    ["Off by", (point) => deviationText(item, point), "number"],
    ["To trace", (point) => element("code", {}, point.id), "number"],
  ]);
}

function startModels(page, scores) {
  page.querySelector(".jumps").append(dataButton("model-scores", () => scores));
}

definePage("model", { start: startModel, hasId: true });
definePage("models", { start: startModels, hasCharts: false });
