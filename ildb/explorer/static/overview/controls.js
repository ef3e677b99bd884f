// The fields, tables and cells that the pages about many liquids share.
"use strict";

/** A labelled input. A number is reported once it is complete, and other text as it is typed. */
function textField(label, value, choose, properties = {}) {
  const input = element("input", { ariaLabel: label, autocomplete: "off", ...properties, value });
  const typed = () => (input.validity.badInput ? "NaN" : input.value.trim());
  input[input.type === "number" ? "onchange" : "oninput"] = () => choose(typed());
  return element("label", {}, element("span", {}, label), input);
}

function numberField(label, value, choose, placeholder = "") {
  return textField(label, value, choose, { type: "number", step: "any", placeholder });
}

/** The field for a number of the address, which stands for `usual` while it is empty. */
function addressNumber(label, name, usual, show) {
  const choose = (text) => {
    view.set({ [name]: text });
    show();
  };
  return numberField(label, view.get(name, ""), choose, String(usual));
}

function listInAddress(name, separator = ",") {
  return [...new Set(view.get(name, "").split(separator).filter(Boolean))];
}

/** Each column is [title, cellOf, className]. A cell is a node, a text, or a list of them. */
function tableOf(rows, columns) {
  const header = columns.map(([title, , className = ""]) => element("th", { className }, title));
  const cells = (row) =>
    columns.map(([title, cellOf, className = ""]) => {
      const cell = element("td", { className }, ...[cellOf(row)].flat());
      cell.dataset.title = title;
      return cell;
    });
  return element(
    "table",
    {},
    element("thead", {}, element("tr", {}, ...header)),
    element("tbody", {}, ...rows.map((row) => element("tr", {}, ...cells(row)))),
  );
}

function badgeOf(kind, text = kind) {
  return element("span", { className: `badge ${kind}` }, text);
}

function removeButton(what, onclick) {
  const properties = { type: "button", className: "remove", ariaLabel: `Remove ${what}`, onclick };
  return element("button", properties, "×");
}

/** A cell is {value, lower, upper, kind, notes}, in the quantity's unit, with NaN for what it lacks. */
function valueCell({ value, lower, upper, kind, notes }, href) {
  const title = prose(notes.join("; "));
  if (Number.isNaN(value)) return element("small", { title }, "no value");
  const [first, ...doubts] = kind.split(", ");
  if (title.includes("cannot be right")) doubts.push("against its structure");
  const [amount, interval] = withInterval(value, lower, upper);
  return element(
    "span",
    { className: `cell is-${first}`, title },
    element(href ? "a" : "span", { className: "amount", ...(href && { href }) }, amount),
    ...(first === "exact"
      ? []
      : [" ", badgeOf(first), element("small", {}, interval ?? "no interval")]),
    ...doubts.map((doubt) => badgeOf("suspect", doubt)),
  );
}

/** The columns of a download for one cell. */
function cellColumns({ label, unit }, { value, lower, upper, kind, notes }) {
  return {
    [withUnit(label, unit)]: value,
    [withUnit(`${label}, lower`, unit)]: lower,
    [withUnit(`${label}, upper`, unit)]: upper,
    [`${label}, kind`]: kind,
    [`${label}, note`]: notes.join("; "),
  };
}

/** Where a liquid's own page gives the same value. */
function calculatorAddress(liquidId, { name, hasState }, state) {
  return addressOf(`liquid/${liquidId}`, { property: name, ...(hasState && state) });
}
