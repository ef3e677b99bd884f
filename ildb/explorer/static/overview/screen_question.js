// What a screen is asked: in the address, in its form, and as a command.
"use strict";

const USUAL_SCREEN = { y: "electrical_conductivity", x: "viscosity", ygoal: "high", xgoal: "show" };
const SCREEN_GOALS = [
  ["high", "Higher is better"],
  ["low", "Lower is better"],
  ["show", "Only shown"],
];
// `name` is in the address, and is the command's flag. The box of one that `allows` is ticked without it.
const SCREEN_SWITCHES = [
  { key: "evaluatedOnly", name: "evaluated-only", label: "Measured only" },
  { key: "allowSolid", name: "allow-solid", label: "Liquid at this temperature", allows: true },
  {
    key: "allowUnstable",
    name: "allow-unstable",
    label: "Should last at this temperature",
    allows: true,
  },
  { key: "outOfDomain", name: "out-of-domain", label: "Within the model's domain", allows: true },
  { key: "anySalt", name: "any-salt", label: "Plausibly an ionic liquid", allows: true },
];

/** Each is [quantity's name, least, most], as texts. */
function rangesInAddress() {
  return listInAddress("where").map((text) => [...text.split("~"), "", ""].slice(0, 3));
}

/** Throws a RangeError, in words for the user, if the address asks what cannot be answered. */
function readQuestion({ quantities, traits }) {
  const refuse = (message) => {
    throw new RangeError(message);
  };
  const quantityOf = (name) =>
    quantities.find((item) => item.name === name) ??
    refuse(`This page cannot screen by “${name}”.`);
  const numberOf = (text) => (Number.isFinite(+text) ? +text : refuse("A limit must be a number."));
  const chosen = (name) => view.get(name, USUAL_SCREEN[name]);
  const [x, y] = ["x", "y"].map((name) => quantityOf(chosen(name)));
  const kelvin = Number(view.get("T", STANDARD_K));
  const problem = whyNoState(kelvin, AMBIENT_MPA);
  if (problem) refuse(`${problem[0].toUpperCase()}${problem.slice(1)}.`);

  const goals = new Map([[y, chosen("ygoal") === "low" ? -1 : 1]]);
  const sign = { high: 1, low: -1 }[chosen("xgoal")];
  if (Math.abs(sign) === 1 && x !== y) goals.set(x, sign);
  const limits = rangesInAddress().flatMap(([name, ...ends]) =>
    ends.flatMap((text, end) =>
      text ? [{ quantity: quantityOf(name), isLeast: !end, bound: numberOf(text) }] : [],
    ),
  );
  const switches = Object.fromEntries(
    SCREEN_SWITCHES.map(({ key, name }) => [key, view.get(name) === "1"]),
  );
  // The command lets an estimate stand in a column that is only shown.
  if (switches.evaluatedOnly && !goals.has(x) && !limits.some((limit) => limit.quantity === x))
    limits.push({ quantity: x, isLeast: true, bound: 0, isImplied: true });
  const [only, without] = ["only", "without"].map(traitsInAddress);
  for (const word of [...only, ...without].flatMap((text) => text.split(" or ")))
    if (!Object.hasOwn(traits, word))
      refuse(`No salt here has the trait, element or ion “${word}”.`);
  const byValue = view.get("rank") === "value";
  return { x, y, kelvin, goals, limits, show: [x], only, without, byValue, ...switches };
}

function screenCommand(question) {
  const { goals, limits, show, kelvin } = question;
  const asked = [...goals.keys(), ...limits.map((limit) => limit.quantity)];
  return [
    "screen",
    ...[...goals].flatMap(([{ name }, sign]) => [sign > 0 ? "--maximize" : "--minimize", name]),
    ...show.filter((item) => !asked.includes(item)).flatMap(({ name }) => ["--show", name]),
    ...limits.flatMap((limit) => ["--where", limitText(limit)]),
    ...["only", "without"].flatMap((side) => question[side].flatMap((text) => [`--${side}`, text])),
    ...["-T", kelvin],
    ...SCREEN_SWITCHES.filter(({ key }) => question[key]).map(({ name }) => `--${name}`),
    ...(question.byValue ? ["--rank", "value"] : []),
  ];
}

/** Fills the form once. After each change it sets the address, and calls `show`. */
function startQuestion(form, data, show) {
  const choose = (changes) => {
    view.set({ ...changes, shown: null });
    show();
  };
  const options = data.quantities.map(({ name, label }) => [name, label]);
  const choice = (label, name, items) =>
    menu(label, items, view.get(name, USUAL_SCREEN[name]), (value) =>
      choose({ [name]: value === USUAL_SCREEN[name] ? null : value }),
    );
  form.onsubmit = (event) => event.preventDefault();
  form
    .querySelector(".axes")
    .append(
      choice("Up", "y", options),
      choice("Goal up", "ygoal", SCREEN_GOALS.slice(0, 2)),
      choice("Across", "x", options),
      choice("Goal across", "xgoal", SCREEN_GOALS),
      addressNumber("Temperature, K", "T", STANDARD_K, show),
    );
  startLimits(form.querySelector(".limits"), data.quantities, choose);
  startTraits(form.querySelector(".traits"), data.traits, choose);
  form.querySelector(".switches").append(
    ...SCREEN_SWITCHES.map(({ name, label, allows = false }) => {
      const box = element("input", {
        type: "checkbox",
        checked: (view.get(name) === "1") !== allows,
      });
      box.onchange = () => choose({ [name]: box.checked !== allows ? 1 : null });
      return element("label", { className: "switch" }, box, label);
    }),
  );
}

function startLimits(fieldset, quantities, choose) {
  const ranges = rangesInAddress();
  const keep = () => choose({ where: ranges.map((range) => range.join("~")).join(",") });
  const options = [["", "a limit on…"], ...quantities.map(({ name, label }) => [name, label])];
  const select = menu("Property to limit", options, "", () => {}).querySelector("select");
  // By a button, since the arrow keys change a menu's value at every step.
  const add = element(
    "button",
    { type: "button", className: "plain", ariaLabel: "Add the limit" },
    "Add",
  );
  add.onclick = () => {
    if (!select.selectedIndex) return select.focus();
    ranges.push([options[select.selectedIndex][0], "", ""]);
    select.selectedIndex = 0;
    addRow(ranges.at(-1)).querySelector("input").focus();
    keep();
  };
  const last = element("div", { className: "adding" }, select, add);
  fieldset.append(last);

  function addRow(range) {
    const { label = range[0], unit } = quantities.find(({ name }) => name === range[0]) ?? {};
    const ends = ["from", "to"].map((word, end) => {
      const field = numberField(word, range[end + 1], (text) => {
        range[end + 1] = text;
        keep();
      });
      field.querySelector("input").ariaLabel = `${label} ${word}`;
      return field;
    });
    const remove = removeButton(`the limit on ${label.toLowerCase()}`, () => {
      ranges.splice(ranges.indexOf(range), 1);
      select.focus();
      row.remove();
      keep();
    });
    const title = element("strong", {}, withUnit(label, unit));
    const row = element("div", { className: "range" }, title, ...ends, remove);
    last.before(row);
    return row;
  }
  ranges.forEach(addRow);
}

function startTraits(fieldset, traits, choose) {
  const words = Object.keys(traits);
  const problem = element("small", { className: "refusal", role: "alert" });

  /** As `--only` spells it. An ion may go by any name that search knows. */
  async function spelt(word) {
    const found = [word, word.toLowerCase(), `[${word}]`].find((text) =>
      Object.hasOwn(traits, text),
    );
    if (found) return found;
    const { ions, ionsByKey, keyOf } = await loadCatalog();
    const labels = (ionsByKey.get(keyOf(word)) ?? []).map((id) => `[${ions[id].label}]`);
    return labels.length === 1 && Object.hasOwn(traits, labels[0]) ? labels[0] : null;
  }

  for (const [name, label, placeholder] of [
    ["only", "Only", "imidazolium or pyridinium"],
    ["without", "Without", "halogen, [PF6], F"],
  ]) {
    const chips = element("div", { className: "chosen" });
    const field = textField(label, "", () => (problem.textContent = ""), { placeholder });
    const input = field.querySelector("input");
    input.setAttribute("list", "traits");
    const keep = (texts) => {
      choose({ [name]: texts.join(";") });
      showChips();
    };
    const chip = (text) =>
      element(
        "span",
        {},
        text,
        removeButton(text, () => {
          input.focus();
          keep(traitsInAddress(name).filter((other) => other !== text));
        }),
      );
    const showChips = () => chips.replaceChildren(...traitsInAddress(name).map(chip));
    input.onchange = async () => {
      // An ion's name may hold a comma, but never one before a space.
      const groups = input.value
        .split(/,\s+/)
        .map((text) => text.trim())
        .filter(Boolean);
      const typed = groups.map((text) => text.split(/\s+or\s+/));
      const known = await Promise.all(typed.map((group) => Promise.all(group.map(spelt))));
      const unknown = typed.flat()[known.flat().indexOf(null)];
      problem.textContent = unknown
        ? `No salt here has the trait, element or ion “${unknown}”.`
        : "";
      if (unknown) return;
      input.value = "";
      keep([...new Set([...traitsInAddress(name), ...known.map((group) => group.join(" or "))])]);
    };
    showChips();
    fieldset.append(field, chips);
  }
  const list = element(
    "datalist",
    { id: "traits" },
    ...words.map((value) => element("option", { value })),
  );
  fieldset.append(problem, list);
}

/** An ion's label may hold a comma. */
function traitsInAddress(name) {
  return listInAddress(name, ";");
}
