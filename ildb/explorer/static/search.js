// The search box: liquids from catalog.js, and the gases and solvents that they were measured with.
"use strict";

const MOST_RESULTS = 60;
const MOST_COMPONENTS = 8;

function searchComponents(catalog, components, text) {
  const key = catalog.keyOf(text);
  const isNamed = ({ id, keys, structures, formula }) =>
    [id, formula, ...structures].includes(text) || keys.includes(key);
  const isNear = ({ keys }) => key.length > 2 && keys.some((own) => own.includes(key));
  const named = components.filter(isNamed);
  return { named, near: components.filter((item) => !named.includes(item) && isNear(item)) };
}

function resultLink(href, isExact, title, amount, detail) {
  return element(
    "a",
    { href, className: isExact ? "exact" : "" },
    element("strong", {}, title),
    element("span", { className: "number" }, amount),
    element("small", {}, detail),
  );
}

function resultList({ named, found, doubts, remarks, isIon }, components) {
  const remark = (text) => element("p", {}, text);
  const liquidLink = (liquid) => {
    const held = liquid.isInMixturesOnly ? "mixtures only" : "curves only";
    const detail = liquid.name === liquid.label ? liquid.formula : liquid.name;
    const amount = liquid.n ? count(liquid.n, "point") : held;
    return resultLink(`#/liquid/${liquid.id}`, named.has(liquid), liquid.label, amount, detail);
  };
  const componentLink = (item) => {
    const kind = item.isGas
      ? "Gas"
      : item.kind === "molecule"
        ? "Solvent or solute"
        : "Other component";
    const amount = `with ${count(item.nLiquids, "liquid")}`;
    const isExact = components.named.includes(item);
    return resultLink(
      `#/component/${item.id}`,
      isExact,
      item.name,
      amount,
      `${kind}, ${item.formula}`,
    );
  };
  const liquids = found.slice(0, MOST_RESULTS).map(liquidLink);
  const near = [
    ...(isIon ? [] : components.near.slice(0, MOST_COMPONENTS).map(componentLink)),
    ...liquids.slice(named.size),
  ];
  return [
    ...[...doubts, ...(components.named.length && !named.size ? [] : remarks)].map(remark),
    ...liquids.slice(0, named.size),
    ...components.named.map(componentLink),
    ...(near.length
      ? [remark(isIon ? "Liquids with this ion, and near matches" : "Near matches"), ...near]
      : []),
    ...(found.length > MOST_RESULTS ? [remark(`And ${found.length - MOST_RESULTS} more.`)] : []),
  ];
}

function startSearch(box) {
  const input = box.querySelector("input");
  const results = box.querySelector(".results");
  const molecules = () => (box.dataset.only === "liquids" ? [] : load("components"));
  /** Resolves to whether the text has just one meaning. */
  const update = async () => {
    const loaded = await Promise.all([loadCatalog(), molecules()]).catch((error) => error);
    const text = input.value.trim();
    results.hidden = !text || !box.contains(document.activeElement);
    if (loaded instanceof Error)
      return results.replaceChildren(element("p", {}, `${loaded.message}.`));
    if (!text) return results.replaceChildren();
    const [liquids, components] = [search(loaded[0], text), searchComponents(...loaded, text)];
    results.replaceChildren(...resultList(liquids, components));
    return (
      liquids.named.size + components.named.length === 1 && !liquids.doubts.length && !liquids.isIon
    );
  };
  input.oninput = input.onclick = update;
  input.onfocus = (event) => box.contains(event.relatedTarget) || update();
  box.onkeydown = async (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      event.preventDefault();
      if (results.hidden) return update();
      const stops = [input, ...results.querySelectorAll("a")];
      stops[stops.indexOf(document.activeElement) + step]?.focus();
    } else if (event.key === "Escape" && !results.hidden) {
      event.preventDefault();
      input.focus();
      results.hidden = true;
    } else if (event.key === "Enter" && event.target === input) {
      // Never choose for the user, nor leave a near match one more Enter away.
      if (await update()) results.querySelector("a").click();
    }
  };
  box.addEventListener("focusout", ({ relatedTarget }) => {
    if (relatedTarget && !box.contains(relatedTarget)) results.hidden = true;
  });
  results.onclick = (event) => {
    if (!event.target.closest("a")) return;
    input.value = "";
    input.blur();
    results.hidden = true;
  };
}

function closeResults(event) {
  for (const box of document.querySelectorAll(".search")) {
    if (!event.composedPath().includes(box)) box.querySelector(".results").hidden = true;
  }
}

document.addEventListener("click", closeResults);
addEventListener("hashchange", closeResults);
