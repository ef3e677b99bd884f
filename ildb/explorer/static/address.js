// The address holds the whole view: #/KIND, then any /ID, any /PART, and ?name=value for each choice.
"use strict";

const pageKinds = new Map();

/**
 * `start(content, data, part)` brings a page of this kind to life, once its HTML is shown. If given,
 * `loadPage(route)` stands for `load`, and `exists(id)` tells a wrong address from a failed load.
 */
function definePage(kind, { hasId = false, hasCharts = true, ...functions }) {
  pageKinds.set(kind, { hasId, hasCharts, ...functions });
}

/** `route` names the page's file under data/. It is null for an address of no known shape. */
function readAddress() {
  const [path, query = ""] = location.hash.replace(/^#\/?/, "").split(/\?(.*)/);
  const [kind = "home", ...rest] = path.split("/").filter(Boolean);
  const id = pageKinds.get(kind)?.hasId ? (rest.shift() ?? "") : null;
  const route = id === null ? kind : `${kind}/${id}`;
  const isSound = /^[a-z]+(\/[\w-]+)?$/.test(route) && /^\w*$/.test(rest.join("/"));
  return { kind, route: isSound ? route : null, part: rest[0], query: new URLSearchParams(query) };
}

function addressOf(path, choices = {}) {
  const query = String(new URLSearchParams(choices));
  return `#/${path}${query && "?"}${query}`;
}

/** The choices made on the page. Changing one adds nothing to the history. */
const view = {
  /** The query that the page on show stands for. */
  shown: "",

  get(name, fallback = null) {
    return readAddress().query.get(name) ?? fallback;
  },

  /** A null or empty value leaves the address, so that a default takes no room in it. */
  set(changes) {
    const { query } = readAddress();
    for (const [name, value] of Object.entries(changes)) {
      if (value === null || value === undefined || value === "") query.delete(name);
      else query.set(name, value);
    }
    view.shown = String(query);
    const path = location.hash.replace(/^#\/?/, "").split("?")[0];
    history.replaceState(history.state, "", addressOf(path, query));
  },

  setPart(part) {
    const { route, query } = readAddress();
    history.replaceState(history.state, "", addressOf(part ? `${route}/${part}` : route, query));
  },
};
