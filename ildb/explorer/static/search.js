// Search by any name. Exact matches follow the SQL macro liquid(); partial ones come after.
"use strict";

const MOST_RESULTS = 60;
let catalogReady;

function loadCatalog() {
  catalogReady ??= load("catalog").then(indexed);
  return catalogReady;
}

function indexed({ liquids, ions, ambiguous, characters: [from, to], rewrites }) {
  const patterns = rewrites.map(([old, flags, replacement]) => [
    new RegExp(old, flags),
    replacement,
  ]);
  const keyOf = (text) => {
    const translated = text.replace(/[^ -~]/g, (letter) => to[from.indexOf(letter)] ?? letter);
    return patterns.reduce((key, rewrite) => key.replace(...rewrite), translated).toLowerCase();
  };
  const ionsByKey = new Map();
  for (const [id, ion] of Object.entries(ions)) {
    for (const key of ion.keys) ionsByKey.set(key, [...(ionsByKey.get(key) ?? []), id]);
  }
  for (const liquid of liquids) {
    liquid.keys.push(keyOf(liquid.label), keyOf(liquid.name));
    liquid.text = [...liquid.keys, liquid.formula.toLowerCase()].join(" ").replaceAll("|", "");
  }
  const byId = new Map(liquids.map((liquid) => [liquid.id, liquid]));
  return { liquids, byId, ions, ionsByKey, keyOf, ambiguous: new Map(ambiguous) };
}

/** The cation and anion that a key spells, as "cation anion", with the aliases that say so. */
function ionPairs({ ions, ionsByKey }, key) {
  const pairs = new Map();
  if (ionsByKey.has(key)) return pairs;
  for (let cut = 1; cut < key.length; cut++) {
    const head = key.slice(0, cut);
    const rest = key.slice(cut).replace(/^\|/, "");
    for (const cation of ionsByKey.get(head) ?? []) {
      // A count may stand before a doubly charged anion, or after the anion of such a cation.
      const readings = [[rest, () => true]];
      readings.push([rest.slice(1), (anion) => ions[anion].charge === -rest[0]]);
      readings.push([rest.slice(0, -1), () => ions[cation].charge === +rest.at(-1)]);
      for (const [tail, fits] of readings) {
        for (const anion of (ionsByKey.get(tail) ?? []).filter(fits)) {
          pairs.set(`${cation} ${anion}`, [head, tail]);
        }
      }
    }
  }
  return pairs;
}

function search(catalog, text) {
  const key = catalog.keyOf(text);
  const pairs = ionPairs(catalog, key);
  const words = text
    .split(/\s+/)
    .map(catalog.keyOf)
    .flatMap((word) => word.split("|"));
  const hasIon = (liquid, word) =>
    catalog.ionsByKey.get(word)?.some((id) => id === liquid.cation || id === liquid.anion);
  const exact = [
    (liquid) => liquid.id === text || liquid.structures.includes(text),
    (liquid) => pairs.has(`${liquid.cation} ${liquid.anion}`),
    (liquid) => liquid.keys.includes(key) || liquid.formula.toLowerCase() === key,
  ];
  const partial = [
    (liquid) => hasIon(liquid, key) || liquid.structures[0]?.split(".").includes(text),
    (liquid) => key && words.every((word) => hasIon(liquid, word) || liquid.text.includes(word)),
  ];
  const matching = (tests) => new Set(tests.flatMap((test) => catalog.liquids.filter(test)));
  const named = matching(exact);
  const doubts = [...new Set([key, ...[...pairs.values()].flat()])]
    .filter((alias) => catalog.ambiguous.has(alias))
    .map((alias) => `“${alias.replace("?", "")}” could be ${catalog.ambiguous.get(alias)}.`);
  return { named, found: [...new Set([...named, ...matching(partial)])], doubts };
}

function resultList({ named, found, doubts }) {
  const remark = (text) => element("p", {}, text);
  const links = found
    .slice(0, MOST_RESULTS)
    .map((liquid) =>
      element(
        "a",
        { href: `#/liquid/${liquid.id}`, className: named.has(liquid) ? "exact" : "" },
        element("strong", {}, liquid.label),
        element(
          "span",
          { className: "number" },
          liquid.n ? count(liquid.n, "point") : "curves only",
        ),
        element("small", {}, liquid.name === liquid.label ? liquid.formula : liquid.name),
      ),
    );
  const list = [...doubts.map(remark), ...links];
  if (found.length > MOST_RESULTS) list.push(remark(`${found.length - MOST_RESULTS} more match.`));
  if (!found.length) {
    list.push(
      remark(
        "No stored liquid has this name. The command “ildb resolve” reads more names and any SMILES.",
      ),
    );
  }
  return list;
}

function startSearch(box) {
  const input = box.querySelector("input");
  const results = box.querySelector(".results");
  const update = async () => {
    const catalog = await loadCatalog();
    const text = input.value.trim();
    const answer = text ? search(catalog, text) : null;
    results.hidden = !answer;
    results.replaceChildren(...(answer ? resultList(answer) : []));
    return answer;
  };
  input.oninput = input.onfocus = update;
  box.onkeydown = async (event) => {
    const stops = [input, ...results.querySelectorAll("a")];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      event.preventDefault();
      stops[stops.indexOf(document.activeElement) + step]?.focus();
    } else if (event.key === "Escape") {
      results.hidden = true;
    } else if (event.key === "Enter" && event.target === input) {
      // Never choose between liquids for the user.
      const answer = await update();
      const isClear =
        answer && !answer.doubts.length && (answer.named.size || answer.found.length) === 1;
      results.querySelector("a")?.[isClear ? "click" : "focus"]();
    }
  };
  results.onclick = (event) => {
    if (!event.target.closest("a")) return;
    input.value = "";
    input.blur();
    results.hidden = true;
  };
}

document.addEventListener("click", (event) => {
  for (const box of document.querySelectorAll(".search")) {
    if (!box.contains(event.target)) box.querySelector(".results").hidden = true;
  }
});
