// Loading data and making elements. These are classic scripts: modules do not load from disk.
"use strict";

const loading = new Map();
const received = new Map();

class LoadError extends Error {}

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
        const error = new LoadError(`${path} could not be loaded`);
        dispatchEvent(new ErrorEvent("loaderror", { error }));
        reject(error);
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

/** ildb's messages put names in backticks, as for a terminal. The twin of display.py's `prose`. */
function prose(text) {
  return text.replace(/`(.*?)`/g, "“$1”");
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

/** Redraws, and gives the focus back to the control that had it: by its `data-key`, label or text. */
function keepingFocus(root, redraw) {
  const controls = () => [...root.querySelectorAll("a, button, input, select, summary")];
  const nameOf = (control) => control.dataset.key ?? control.ariaLabel ?? control.textContent;
  const focused = document.activeElement;
  const place = controls().indexOf(focused);
  const result = redraw();
  if (place >= 0 && !focused.isConnected) {
    const now = controls();
    const same = now.find((control) => nameOf(control) === nameOf(focused));
    (same ?? now[place] ?? now.at(-1))?.focus({ preventScroll: true });
  }
  return result;
}

/** A value and its interval, to the figures that the width merits. The twin of `with_interval`. */
function withInterval(value, lower, upper) {
  const magnitude = (number) => (number ? Math.floor(Math.log10(Math.abs(number))) : 0);
  const show = (number, digits) =>
    number && !(Math.abs(number) >= 1e-4 && Math.abs(number) < 1e7)
      ? number.toExponential(digits - 1)
      : number.toFixed(Math.max(0, digits - 1 - magnitude(number))).replace("-", "−");
  if (!(upper - lower > 0 && upper - lower < Infinity)) return [show(value, 4), null];
  const lastPlace = magnitude((upper - lower) / 2) - 1;
  const [centre, low, high] = [value, lower, upper].map((number) =>
    show(number, Math.min(7, Math.max(2, magnitude(number) - lastPlace + 1))),
  );
  return [centre, `${low} to ${high}`];
}
