// A gas's or solvent's page: the liquids that were measured with it, ranked at one state.
"use strict";

const asMassFraction = (x, own, other) => (x * own) / (x * own + (1 - x) * other);

// `byMass` takes the value and the molar masses of the liquid and of the other component.
const RANKED_FIGURES = {
  gas_solubility: {
    label: "Solubility",
    isFalling: true,
    unit: "mole fraction",
    byMass: ["mol per kg of liquid", (x, liquid) => (1000 * x) / (1 - x) / liquid],
    hint: "The pressure is that of the pure gas. By mole, heavy liquids look better than they do by mass.",
  },
  henry_constant: {
    label: "Henry constant",
    byMass: ["MPa kg/mol", (h, liquid) => (h * liquid) / 1000],
    hint: "The lower it is, the more dissolves at low pressure.",
  },
  absorption_enthalpy: {
    label: "Enthalpy of absorption",
    hint: "At infinite dilution, from how the solubility changes with temperature.",
  },
  activity_coefficient: {
    label: "Activity coefficient at infinite dilution",
    unit: "on mole fraction",
    byMass: ["on mass fraction", (gamma, liquid, other) => (gamma * liquid) / other],
    hint: "The lower it is, the more strongly the liquid holds a trace of it.",
  },
  solubility: {
    label: "Solubility in the ionic liquid",
    isFalling: true,
    unit: "mole fraction",
    byMass: ["mass fraction", (x, liquid, other) => asMassFraction(x, other, liquid)],
    hint: "Only pairs that were measured as two liquids are here; those that mix fully are not.",
  },
  salt_solubility: {
    label: "Solubility of the ionic liquid in it",
    unit: "mole fraction",
    byMass: ["mass fraction", asMassFraction],
    hint: "Only pairs that were measured as two liquids are here; those that mix fully are not.",
  },
  excess_enthalpy: {
    label: "Excess enthalpy of equal amounts",
    hint: "Below zero, mixing gives off heat.",
  },
};
const RANKED_SUBSETS = {
  all: ["All", () => true],
  measured: ["Measured at this state", (row) => row.standing === "measured"],
  physical: ["Physical solvents", (row) => !row.binds],
  binding: ["Those that may bind it", (row) => row.binds],
};
const STANDINGS = { extrapolated: "extrapolated", outside: "outside its domain", none: "no value" };

class Ranking {
  constructor(section, component, part) {
    const { columns } = component.ranking;
    const rows = columns.value.map((_, index) => rowAt(columns, index));
    Object.assign(this, { section, component, byFigure: groupBy(rows, (row) => row.property) });
    this.figures = Object.keys(RANKED_FIGURES).filter((name) => this.byFigure.has(name));
    this.name = this.figures.includes(part) ? part : this.figures[0];
  }

  choose(changes) {
    view.set(changes);
    keepingFocus(this.section, () => this.draw());
  }

  /** The rows at the chosen state. At first that is the one at which the most liquids were measured. */
  chosenState() {
    const all = this.byFigure.get(this.name);
    const nMeasured = (some) => some.filter((row) => row.standing === "measured").length;
    const states = [...groupBy(all, (row) => `${row.temperature_k} ${row.pressure_mpa}`).values()];
    const nChosen = ([row]) =>
      (row.temperature_k === +view.get("T")) + (row.pressure_mpa === +view.get("P"));
    return states.sort((a, b) => nChosen(b) - nChosen(a) || nMeasured(b) - nMeasured(a))[0];
  }

  /** In the shown unit and order. Only a value that was measured at this state takes a place. */
  ranked(rows, convert, isFalling, subset) {
    const { molarMass, ranking } = this.component;
    const shown = rows.filter(subset).map((row) => {
      const liquid = ranking.liquids[row.liquid];
      const [value, lower, upper] = [row.value, row.lower, row.upper].map((number) =>
        convert(number * ranking.axes[this.name].factor, liquid.molarMass, molarMass),
      );
      return { ...row, ...liquid, value, lower, upper };
    });
    const tier = (row) => ["outside", "none"].indexOf(row.standing);
    shown.sort((a, b) => tier(a) - tier(b) || (isFalling ? -1 : 1) * (a.value - b.value) || 0);
    shown.filter((row) => row.standing === "measured").forEach((row, n) => (row.place = n + 1));
    return shown;
  }

  /** Returns the number of rows. */
  draw() {
    const { name, component } = this;
    const [kind, rows] = [RANKED_FIGURES[name], this.chosenState()];
    const [{ temperature_k: t, pressure_mpa: p }] = rows;
    const isByMass = Boolean(kind.byMass) && view.get("basis") === "mass";
    const [unit, convert] = isByMass
      ? kind.byMass
      : [kind.unit ?? component.ranking.axes[name].unit, (x) => x];
    const isFalling = view.get("order") ? view.get("order") === "falling" : Boolean(kind.isFalling);
    const subsets = Object.keys(RANKED_SUBSETS).slice(0, rows.some((row) => row.binds) ? 4 : 2);
    const subset = subsets.find((key) => key === view.get("show")) ?? "all";
    const ranked = this.ranked(rows, convert, isFalling, RANKED_SUBSETS[subset][1]);
    const matches = nameMatcher(view.get("q", ""));
    const listed = ranked.filter((row) => matches(row.label));

    const values = (column, suffix) =>
      [...new Set(this.byFigure.get(name).map((row) => row[column]))]
        .sort((a, b) => a - b)
        .map((value) => [value, `${value} ${suffix}`]);
    const hasPressure = name === "gas_solubility";
    const controls = [
      menu(
        "Rank by",
        this.figures.map((key) => [key, RANKED_FIGURES[key].label]),
        name,
        (key) => {
          view.setPart((this.name = key));
          this.choose({ order: null });
        },
      ),
      menu("Temperature", values("temperature_k", "K"), t, (T) =>
        this.choose({ T, P: hasPressure ? p : null }),
      ),
      menu("Pressure", values("pressure_mpa", "MPa"), p, (P) => this.choose({ T: t, P })),
      menu(
        "Basis",
        kind.byMass
          ? [
              [false, "By mole"],
              [true, "By mass"],
            ]
          : [],
        isByMass,
        (is) => this.choose({ basis: is ? "mass" : null }),
      ),
      menu(
        "Order",
        [
          [true, "Highest first"],
          [false, "Lowest first"],
        ],
        isFalling,
        (is) => this.choose({ order: is ? "falling" : "rising" }),
      ),
      menu(
        "Show",
        subsets.map((key) => [key, RANKED_SUBSETS[key][0]]),
        subset,
        (show) => this.choose({ show: show === "all" ? null : show }),
      ),
    ];
    const nMeasured = ranked.filter((row) => row.place).length;
    const state = `${t} K${hasPressure ? ` and ${p} MPa` : ""}`;
    const bar = intervalBars(ranked, component.ranking.axes[name].scale === "log");
    const headings = ["Place", "Liquid", "Value", "95 % interval", "Rests on"];
    const columns = headings.map((title, n) => [title, (cells) => cells[n]]);
    const table = longTable(
      "Ranking",
      listed.map((row) => this.cells(row, bar)),
      columns,
    );
    table.classList.add("by-figure");
    table.querySelectorAll("tbody tr").forEach((line, n) => (line.className = listed[n].standing));
    this.section.replaceChildren(
      element("h2", {}, `${kind.label} at ${state} `, element("small", {}, unit)),
      element("div", { className: "controls" }, ...controls),
      element(
        "p",
        { className: "note" },
        `${kind.hint} The values are those of ildb predict, from each pair's own papers. `,
        `Of ${count(ranked.length, "liquid")}, the ${thousands(nMeasured)} whose data reach this state have a place. `,
        "Where intervals overlap, the order is not certain. ",
        dataButton(`${component.name} ${name}`, () =>
          listed.map((row) => rankingRow(row, kind, unit)),
        ),
      ),
      table,
    );
    return listed.length;
  }

  cells(row, bar) {
    const { id } = this.component;
    const calculator = addressOf(`liquid/${row.liquid}/calculator`, {
      property: this.name,
      T: row.temperature_k,
      ...(this.name === "gas_solubility" && { P: row.pressure_mpa }),
      with: id,
      ...(this.name.startsWith("excess") && { amount: 0.5 }),
    });
    const panel = { solubility: "lle", salt_solubility: "lle", excess_enthalpy: "excess_enthalpy" };
    const points =
      this.name === "activity_coefficient"
        ? addressOf(`liquid/${row.liquid}/${this.name}`, { [`${this.name}.solute`]: id })
        : addressOf(`system/${row.system}/${panel[this.name] ?? "gas_solubility"}`);
    const [value, interval] = Number.isFinite(row.value)
      ? withInterval(row.value, row.lower, row.upper)
      : [];
    const range = row.t_max_k - row.t_min_k >= 1 ? [row.t_min_k, row.t_max_k] : [row.t_min_k];
    const basis = `${count(row.n_papers, "paper")}, ${range.map(Math.round).join(" to ")} K`;
    return [
      String(row.place ?? "–"),
      element(
        "div",
        {},
        element("a", { href: points }, row.label),
        " ",
        row.standing !== "measured" && badgeOf(row.standing, STANDINGS[row.standing]),
        " ",
        row.binds && badgeOf("binds", "may bind it chemically"),
        element("small", {}, prose(row.note).replace(/^with [^;]*chemically(; |$)/, "")),
      ),
      value && element("a", { href: calculator, title: "Open it in the calculator" }, value),
      value && element("div", {}, bar(row), element("small", {}, interval)),
      row.n_papers > 0 && element("small", {}, basis),
    ];
  }
}

/** Gives a row's value and interval as a mark, on a scale that holds every value in the domain. */
function intervalBars(rows, isLog) {
  const held = rows.filter((row) => row.standing !== "outside").map((row) => row.value);
  const {
    type,
    range: [low, high],
  } = scaleFor(held, isLog).options;
  const percent = (value) => {
    const share = ((type === "log" ? Math.log10(value) : value) - low) / (high - low);
    return `${(100 * Math.min(Math.max(share, 0), 1)).toFixed(1)}%`;
  };
  return ({ value, lower, upper }) =>
    element("span", {
      className: "interval",
      style: `--lower: ${percent(lower)}; --value: ${percent(value)}; --upper: ${percent(upper)}`,
    });
}

function rankingRow(row, { label }, unit) {
  const number = (value) => Number(figure(value, 6));
  return {
    place: row.place,
    liquid: row.label,
    liquid_id: row.liquid,
    "temperature, K": row.temperature_k,
    "pressure, MPa": row.pressure_mpa,
    [withUnit(label, unit)]: number(row.value),
    "lower end of the 95 % interval": number(row.lower),
    "upper end of the 95 % interval": number(row.upper),
    standing: STANDINGS[row.standing] ?? row.standing,
    "may bind it chemically": row.binds,
    papers: row.n_papers,
    "measured from, K": row.t_min_k || null,
    "measured to, K": row.t_max_k || null,
    note: row.note,
  };
}

function startComponent(content, component, part) {
  const ranking =
    component.ranking && new Ranking(content.querySelector("#ranking"), component, part);
  startNameFilter(content, () => ranking?.draw() ?? 0);
}

definePage("component", { start: startComponent, hasId: true, hasCharts: false });
