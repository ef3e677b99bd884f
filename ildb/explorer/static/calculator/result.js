// How the calculator shows an answer.
"use strict";

const ORIGIN_NOTE =
  /^(evaluated|extrapolated|from |the slope of|viscosity \(|the onset in|estimated)/;
const ADVICE_NOTE = /^the fit lacks/;

function asSentence(note) {
  const text = prose(note).replace(/cm3\b/, "cm³");
  return /^[a-z]+\b(?!:)/.test(text) && !text.startsWith("ildb")
    ? text[0].toUpperCase() + text.slice(1)
    : text;
}

function noteList(notes, hasNumber) {
  const kindOf = (note) =>
    ADVICE_NOTE.test(note) ? "advice" : hasNumber && ORIGIN_NOTE.test(note) ? "plain" : "warning";
  // The remark on a conflict follows what the curve rests on, in one text.
  const parts = notes.flatMap((note) =>
    /^(evaluated|extrapolated|from structure, against|the slope of)/.test(note)
      ? note.split(/; (.*)/s)
      : [note],
  );
  const items = parts
    .filter(Boolean)
    .map((note) => element("li", { className: kindOf(note) }, asSentence(note)));
  return element("ul", { className: "notes" }, ...items);
}

/** `about` is the property, and `heading` says what was asked. */
function answerParts(heading, about, answer) {
  const title = element("p", { className: "asked" }, heading);
  if (answer.value === null)
    return [
      title,
      element("p", { className: "value none" }, "No value"),
      noteList(answer.notes, false),
    ];
  const ends = [answer.value, answer.lower, answer.upper].map(
    (end) => (end ?? NaN) * about.customaryFactor,
  );
  const [number, interval] = withInterval(...ends);
  const ofPureNumber = about.name.endsWith("solubility") ? "mole fraction" : "";
  const unit = ["", "1"].includes(about.customaryUnit) ? ofPureNumber : about.customaryUnit;
  const badge = (kind, text) => element("span", { className: `badge ${kind}` }, text);
  const origin =
    answer.variant === "structure" && !answer.sources?.length ? ["from structure alone"] : [];
  const model =
    answer.model && answer.model !== "combined" ? [`from the model ${answer.model}`] : [];
  return [
    title,
    element(
      "p",
      { className: `value ${answer.kind}` },
      element("strong", {}, number),
      ` ${unit} `,
      badge(answer.kind, answer.kind),
      " ",
      !answer.inDomain && badge("suspect", "outside its domain"),
    ),
    element(
      "p",
      { className: "interval" },
      interval ? `95 % interval: ${interval} ${unit}`.trim() : "No interval is known",
    ),
    noteList([...origin, ...model, ...answer.notes], true),
  ];
}

async function equationFold(liquid, property, answer) {
  const [{ models }, { of }] = await Promise.all([load("curves/index"), stateWarnings()]);
  const fold = (...parts) =>
    element("details", { className: "equation" }, element("summary", {}, "Equation"), ...parts);
  const words = (text) => element("p", { className: "note" }, prose(text));
  if (answer.curves?.length && !answer.equation) {
    const text = equationLines(property, answer, of(liquid.id).g_mol).join("\n");
    return fold(
      words(
        `T is in K, P in MPa, and the result in ${answer.unit === "1" ? "no unit" : answer.unit}. log is the natural logarithm.`,
      ),
      element("pre", {}, element("code", {}, text)),
      element(
        "p",
        { className: "actions" },
        copyButton("Copy the equation", () => text),
      ),
    );
  }
  if (answer.equation) return fold(words(answer.equation));
  const model = models[answer.model];
  if (!model) return "";
  if (!["combined", "consensus"].includes(answer.model))
    return fold(words(`${model.equation}. Units: ${model.units}. Source: ${model.from}.`));
  const origins = [
    answer.sources?.length && "the accepted measurements",
    answer.model === "combined" && "the structure",
  ];
  return fold(words(`A single value, from ${origins.filter(Boolean).join(" and ")}.`));
}

function papersFold(name, { paperIds = [], dois = [] }) {
  const size = Math.max(paperIds.length, dois.length);
  return size ? paperFold(`${count(size, "paper")} behind it`, name, { paperIds, dois }) : "";
}
