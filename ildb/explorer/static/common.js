// Loading data and making elements. These are classic scripts: modules do not load from disk.
"use strict";

const loading = new Map();
const received = new Map();

/** Every file under data/ is one call of this. */
function receive(name, data) {
  received.set(name, data);
}

function loadScript(path) {
  if (!loading.has(path)) {
    const arrival = new Promise((resolve, reject) => {
      const src = `${path}?${document.documentElement.dataset.stamp}`;
      const onerror = () => {
        loading.delete(path);
        reject(new Error(`${path} could not be loaded`));
      };
      document.head.append(element("script", { src, onload: resolve, onerror }));
    });
    loading.set(path, arrival);
  }
  return loading.get(path);
}

async function load(name) {
  await loadScript(`data/${name}.js`);
  return received.get(name);
}

/** Children that are strings become text, never markup. */
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  return made;
}

/** A labelled menu of [value, text] pairs, which is left out if there is nothing to choose. */
function menu(label, options, chosen, choose) {
  if (options.length < 2) return "";
  const select = element(
    "select",
    { ariaLabel: label, onchange: () => choose(options[select.selectedIndex][0]) },
    ...options.map(([value, text]) => element("option", { selected: value === chosen }, text)),
  );
  return element("label", {}, element("span", {}, label), select);
}

function thousands(number) {
  return String(number).replace(/\B(?=(\d{3})+$)/g, ",");
}

function count(number, noun) {
  return `${thousands(number)} ${noun}${number === 1 ? "" : "s"}`;
}

function figure(value, digits = 5) {
  return String(Number(value.toPrecision(digits)));
}

function shortened(text, length) {
  return text.length > length ? `${text.slice(0, length - 1)}…` : text;
}

function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return groups;
}

/** Lets the browser paint and answer the user between two charts. */
function pause() {
  return new Promise((resolve) => setTimeout(resolve));
}
