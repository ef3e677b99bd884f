// The calculator on a liquid's page. Its fields are ?property=P&T=40+C&P=5+bar&with=ID&amount=2+wt%25.
"use strict";

const TYPED_NUMBER = /^([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*)$/;

/** Such as "40 C" or "5bar", in the unit `wanted`. `units` has [scale, offset] for each spelling. */
function typedMeasure(text, wanted, units) {
  const [, number, typed] = text.trim().replace("−", "-").match(TYPED_NUMBER) ?? [];
  if (!Number.isFinite(Number(number))) throw new RangeError(`“${text}” is not a number`);
  const unit = (typed || wanted).normalize("NFKC").replace(/^(°|deg(rees?|\.)?|o(?=[CF]))\s*/i, "");
  // Case is forgiven, but a millipascal is no megapascal.
  const known = Object.keys(units).find((name) => name.toLowerCase() === unit.toLowerCase());
  if (!known || unit === "mPa")
    throw new RangeError(`“${typed}” is not one of the units ${Object.keys(units).join(", ")}`);
  return Number((number * units[known][0] + units[known][1]).toFixed(10));
}

function propertyLabel(name) {
  return (name[0].toUpperCase() + name.slice(1)).replaceAll("_", " ");
}

/** Whose value it is, with the basis of an amount that does not state its own. */
function askedSubject(property, liquid, other, amount) {
  if (!other) return liquid;
  if (property === "salt_solubility") return `${liquid} in ${other}`;
  const isActivity = property === "activity_coefficient";
  if (!amount) return `${other}${isActivity ? ", infinitely dilute" : ""} in ${liquid}`;
  const basis = amount >= 0 ? " (mole fraction)" : /ppm$/i.test(amount) ? " (by mass)" : "";
  return `${isActivity ? `${other} in ` : ""}${liquid} with ${other} = ${amount}${basis}`;
}

function startCalculator(section, liquid) {
  return new Calculator(section, liquid).update();
}

class Calculator {
  constructor(section, liquid) {
    Object.assign(this, { section, liquid, asked: 0, fields: {} });
    this.property = view.get("property");
    const text = (placeholder) =>
      element("input", {
        type: "text",
        placeholder,
        autocomplete: "off",
        autocapitalize: "off",
        spellcheck: false,
        maxLength: 300,
      });
    const field = (name, label, control, hint) => {
      this.fields[name] = Object.assign(control, { name });
      if (name !== "property") control.value = view.get(name, "");
      return element(
        "label",
        { className: name },
        element("span", {}, label, hint && element("small", {}, hint)),
        control,
      );
    };
    this.choices = element("datalist", { id: "second-components" });
    const form = element(
      "form",
      {
        onsubmit: (event) => event.preventDefault(),
        oninput: (event) => this.change(event.target),
      },
      field("property", "Property", element("select")),
      field("T", "Temperature", text("298.15 K"), "K, or 40 C"),
      field("P", "Pressure", text("0.101325 MPa"), "MPa, or 5 bar"),
      field("with", "Second component", text("such as water")),
      field("amount", "Amount", text("such as 2 wt%"), "x, wt% or ppm"),
      this.choices,
    );
    this.fields.with.setAttribute("list", this.choices.id);
    this.fields.with.onfocus = () => this.components();
    this.answer = element("div", { className: "answer", role: "status" });
    this.more = element("div", { className: "more" });
    section.append(
      element("div", {}, element("h2", {}, "Calculator"), form),
      this.answer,
      this.more,
    );
  }

  change(control) {
    if (control.name === "property") this.property = control.value;
    return this.update(true);
  }

  /** They are loaded only when they are wanted. */
  async components() {
    const all = (await mixtureComponents()).filter(({ id }) => id !== this.liquid.id);
    if (!this.choices.firstChild) {
      const option = ({ name, aliases }) =>
        element("option", {
          value: name,
          label: aliases
            .filter((x) => x !== name)
            .slice(0, 3)
            .join(", "),
        });
      this.choices.append(...all.map(option));
    }
    return all;
  }

  /** The component that the text names, if it has just one meaning. */
  async component(text) {
    const [all, catalog, molecules] = await Promise.all([
      this.components(),
      loadCatalog(),
      load("components"),
    ]);
    const spelt = all.filter(({ id, name }) => text === id || text === name);
    if (spelt.length === 1) return spelt[0];
    const { named, doubts } = search(catalog, text);
    const ids = [
      ...(doubts.length ? [] : named),
      ...searchComponents(catalog, molecules, text).named,
    ].map(({ id }) => id);
    const isNamed = ({ id, name, aliases }) =>
      ids.includes(id) ||
      [name, ...aliases].some((own) => own.toLowerCase() === text.toLowerCase());
    const found = all.filter(isNamed);
    if (found.length === 1) return found[0];
    if (ids.includes(this.liquid.id)) throw new RangeError("the liquid is named twice");
    throw new RangeError(
      found.length
        ? `“${text}” could be ${found
            .slice(0, 6)
            .map(({ name }) => name)
            .join(" or ")}`
        : `the page has no component “${text}”. Choose one from the list, or ask ildb predict, which takes any name or SMILES`,
    );
  }

  /** What the fields ask for. A fault in one is its `problem`. */
  async question() {
    const { properties, typedUnits } = await load("curves/index");
    const typed = (name) => this.fields[name].value.trim();
    const problems = {};
    const reading = async (name, read) => {
      try {
        return typed(name) ? await read(typed(name)) : undefined;
      } catch (error) {
        if (!(error instanceof RangeError)) throw error;
        problems[name] = error.message;
      }
    };
    const other = await reading("with", (text) => this.component(text));
    const offered = other
      ? mixtureProperties(other)
      : properties.map((item) => ({
          ...item,
          usesTemperature: item.hasTemperature,
          usesPressure: item.hasTemperature,
        }));
    const usual = other ? (other.isGas ? "gas_solubility" : "density") : "density";
    const about =
      [this.property, usual].map((name) => offered.find((x) => x.name === name)).find(Boolean) ??
      offered[0];
    const measure = (name, unit) =>
      reading(name, (text) => typedMeasure(text, unit, typedUnits[unit]));
    const temperatureK = about.usesTemperature ? await measure("T", "K") : undefined;
    const pressureMpa = about.usesPressure ? await measure("P", "MPa") : undefined;
    const takesAmount = Boolean(other) && about.amount !== "none";
    const amount = takesAmount ? typed("amount") : "";
    if (about.amount === "needed" && !amount)
      problems.amount = `give the amount of ${other.name}: a mole fraction, or as in 2 wt% or 500 ppm`;
    return { other, offered, about, temperatureK, pressureMpa, takesAmount, amount, problems };
  }

  async update(isTyped = false) {
    const mine = ++this.asked;
    this.section.ariaBusy = "true";
    const fail = (error) => mine === this.asked && this.fail(error);
    const question = await this.question().catch(fail);
    const parts = question && (await this.result(question).catch(fail));
    if (mine !== this.asked || !parts || !this.section.isConnected) return;
    this.showFields(question, isTyped);
    const opened = [...this.more.querySelectorAll("details[open]")].map((fold) => fold.className);
    this.answer.replaceChildren(...parts.answer);
    keepingFocus(this.section, () => this.more.replaceChildren(...parts.more));
    for (const fold of this.more.querySelectorAll("details"))
      fold.open = opened.includes(fold.className);
    this.section.ariaBusy = "false";
  }

  /** An answer to an earlier question must not stay on show. */
  fail(error) {
    this.answer.replaceChildren(failureNotice(`${error.message}.`));
    this.more.replaceChildren();
    this.section.ariaBusy = "false";
    if (!(error instanceof LoadError)) throw error;
  }

  showFields({ other, offered, about, takesAmount, problems }, isTyped) {
    const { property, T, P, amount, with: second } = this.fields;
    const names = offered.map(({ name }) => name);
    if (String(names) !== String([...property.options].map(({ value }) => value)))
      property.replaceChildren(
        ...names.map((value) => element("option", { value }, propertyLabel(value))),
      );
    property.value = about.name;
    [T.disabled, P.disabled, amount.disabled] = [
      !about.usesTemperature,
      !about.usesPressure,
      !takesAmount,
    ];
    for (const [name, control] of Object.entries(this.fields))
      control.ariaInvalid = name in problems ? "true" : null;
    if (other?.id === second.value && !isTyped) second.value = other.name;
    if (!isTyped) return;
    const typed = [T, P, amount].map(({ name, value }) => [name, value.trim()]);
    view.set({
      property: about.name,
      with: other?.id ?? second.value.trim(),
      ...Object.fromEntries(typed),
    });
  }

  async result(question) {
    const { other, about, amount, problems } = question;
    const { temperatureK = STANDARD_K, pressureMpa = AMBIENT_MPA } = question;
    const { liquid } = this;
    if (Object.keys(problems).length)
      return {
        answer: [
          element("p", { className: "value none" }, "No value"),
          noteList(Object.values(problems), false),
        ],
        more: [],
      };
    const state = { temperatureK, pressureMpa };
    const answer = other
      ? await mixtureAnswer({
          liquidId: liquid.id,
          otherId: other.id,
          property: about.name,
          amount,
          ...state,
        })
      : await pureAnswer(liquid.id, about.name, state);
    const at = [
      about.usesTemperature && `${figure(temperatureK, 7)} K`,
      about.usesPressure && `${figure(pressureMpa, 7)} MPa`,
    ].filter(Boolean);
    const subject = askedSubject(about.name, shortened(liquid.label, 60), other?.name, amount);
    const heading = `${propertyLabel(about.name)} of ${subject}${at.length ? ` at ${at.join(" and ")}` : ""}`;
    const words = [
      ...["predict", liquid.argument, about.name],
      ...(question.temperatureK === undefined ? [] : ["-T", temperatureK]),
      ...(question.pressureMpa === undefined ? [] : ["-P", pressureMpa]),
      ...(!other
        ? []
        : amount
          ? ["--with", `${other.argument}=${amount}`]
          : ["--solute", other.argument]),
      ...(answer.onlyModel ? ["--model", answer.onlyModel] : []),
      ...["--best", "--units", "field"],
    ];
    const folds =
      answer.value === null
        ? []
        : [
            papersFold(`${liquid.label} ${about.name} papers`, answer),
            await equationFold(liquid, about.name, answer),
          ];
    return { answer: answerParts(heading, about, answer), more: [commandBox(words), ...folds] };
  }
}
