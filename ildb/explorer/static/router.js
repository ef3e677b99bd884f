// Shows the page that the address names: #/liquid/ID/PROPERTY, #/model/NAME/PROPERTY, #/map...
"use strict";

const main = document.querySelector("main");
const scrolledTo = new Map();
const NAV_SECTIONS = { model: "models", system: "mixtures", component: "mixtures" };
const NOT_LOADED = "The site's folder may be incomplete, or have been rebuilt: reload the page.";
let visit = 0;
let shown = null;

async function showPage() {
  const mine = ++visit;
  const { kind, route, part, query } = readAddress();
  const { start, hasCharts, loadPage = load } = pageKinds.get(kind) ?? {};
  // An entry of the history that has a mark was visited before, and gets its place back.
  const place = scrolledTo.get(history.state);
  if (!history.state) history.replaceState(Math.random(), "");
  const isSameView = route && route === shown && String(query) === view.shown;
  if (isSameView && ["liquid", "system"].includes(kind)) return goToPart(part, place);

  if (hasCharts) loadPlotly().catch(() => {});
  const page = route && pageKinds.has(kind) && (await loadPage(route).catch(() => null));
  const failure = !page && (await whyNoPage(kind, route));
  if (mine !== visit) return;
  for (const chart of main.querySelectorAll(".js-plotly-plot")) Plotly.purge(chart);
  const content = element("div");
  main.replaceChildren(content);
  shown = page && route;
  view.shown = String(query);
  document.body.dataset.page = page ? kind : "missing";
  document.title = `${page?.title ?? "No such page"} · ildb`;
  for (const link of document.querySelectorAll(".top nav a")) {
    link.ariaCurrent = link.hash === `#/${NAV_SECTIONS[kind] ?? kind}` ? "page" : null;
  }
  if (!page) return content.append(failureNotice(failure));

  // The templates escaped every text in it.
  content.innerHTML = page.html;
  content.querySelectorAll(".search").forEach(startSearch);
  showCommands(content);
  const drawing = start?.(content, page.data, part);
  goToPart(part, place);
  try {
    await drawing;
  } catch (error) {
    if (!(error instanceof LoadError)) throw error;
    return content.prepend(failureNotice(`${error.message}. ${NOT_LOADED}`));
  }
  content.dataset.ready = route;
  // While the user reads or types, so that the next page opens at once.
  loadCatalog()
    .then(loadPlotly)
    .catch(() => {});
}

/** A browser does not say why a script failed, so only a list of the pages can tell. */
async function whyNoPage(kind, route) {
  const { hasId, exists } = pageKinds.get(kind) ?? {};
  const isKnown = route && pageKinds.has(kind);
  const isThere = isKnown && (!hasId || (await exists?.(route.split("/")[1]).catch(() => true)));
  if (isThere) return `This page's file could not be loaded. ${NOT_LOADED}`;
  return `This release has no such page${isKnown && !exists ? ", or its file could not be loaded" : ""}.`;
}

function failureNotice(text) {
  return element("p", { className: "notice failure", role: "alert" }, text);
}

/** The focus goes along, unless the user is typing or the page has just been opened. */
function goToPart(part, place) {
  const target = part && document.getElementById(part);
  if (place === undefined && target) target.scrollIntoView();
  else scrollTo(0, place ?? 0);
  const heading = target || (visit > 1 && main.querySelector("h1"));
  if (!heading || document.activeElement.matches("input, select")) return;
  heading.tabIndex = -1;
  heading.focus({ preventScroll: true });
}

for (const kind of ["home", "models", "audit", "sources"]) {
  if (!pageKinds.has(kind)) definePage(kind, { hasCharts: false });
}
history.scrollRestoration = "manual";
addEventListener("scroll", () => history.state && scrolledTo.set(history.state, scrollY));
addEventListener("hashchange", showPage);
// A page on disk is not told of unhandled rejections, so the loader says when it fails.
addEventListener("loaderror", ({ error }) => {
  const content = main.querySelector("[data-ready]:not(:has(.failure))");
  const warning = `${error.message}, so this page may still show an earlier choice. ${NOT_LOADED}`;
  if (content?.dataset.ready === readAddress().route) content.prepend(failureNotice(warning));
});
main.addEventListener("click", (event) => {
  const link = event.target.closest("a");
  // A link to a part of this page keeps the choices made on it.
  if (link?.dataset.part) link.hash = addressOf(`${shown}/${link.dataset.part}`, view.shown);
  // A link to the address that is already shown changes no hash, but should still scroll.
  if (link?.href !== location.href || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  goToPart(readAddress().part);
});
startSearch(document.querySelector(".top .search"));
showPage();
