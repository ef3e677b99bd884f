// Shows the page that the address names: #/liquid/ID/PROPERTY, #/model/NAME/PROPERTY, #/map...
"use strict";

const main = document.querySelector("main");
const scrolledTo = new Map();
let visit = 0;
let shown = null;

async function showPage() {
  const mine = ++visit;
  const { kind, route, part, query } = readAddress();
  const { start, hasCharts } = pageKinds.get(kind) ?? {};
  // An entry of the history that has a mark was visited before, and gets its place back.
  const place = scrolledTo.get(history.state);
  if (!history.state) history.replaceState(Math.random(), "");
  const isSameView = route && route === shown && String(query) === view.shown;
  if (isSameView && kind === "liquid") return scrollToPart(part, place);

  if (hasCharts) loadPlotly();
  const page = route && pageKinds.has(kind) && (await load(route).catch(() => null));
  if (mine !== visit) return;
  for (const chart of main.querySelectorAll(".js-plotly-plot")) Plotly.purge(chart);
  const content = element("div");
  main.replaceChildren(content);
  shown = page && route;
  view.shown = String(query);
  document.body.dataset.page = page ? kind : "missing";
  document.title = `${page?.title ?? "No such page"} · ildb`;
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.hash.startsWith(`#/${kind}`) ? "page" : null;
  }
  if (!page)
    return content.append(element("p", { className: "notice" }, "This release has no such page."));

  // The templates escaped every text in it.
  content.innerHTML = page.html;
  content.querySelectorAll(".search").forEach(startSearch);
  const drawing = start?.(content, page.data, part);
  scrollToPart(part, place);
  await drawing;
  content.dataset.ready = route;
  // While the user reads or types, so that the next page opens at once.
  loadCatalog().then(loadPlotly);
}

function scrollToPart(part, place) {
  const target = part && document.getElementById(part);
  if (place === undefined && target) target.scrollIntoView();
  else scrollTo(0, place ?? 0);
}

for (const kind of ["home", "models", "audit", "sources"]) {
  if (!pageKinds.has(kind)) definePage(kind, { hasCharts: false });
}
history.scrollRestoration = "manual";
addEventListener("scroll", () => history.state && scrolledTo.set(history.state, scrollY));
addEventListener("hashchange", showPage);
// A link to the address that is already shown changes no hash, but should still scroll.
main.addEventListener("click", (event) => {
  if (event.target.closest("a")?.href === location.href) scrollToPart(readAddress().part);
});
startSearch(document.querySelector(".top .search"));
showPage();
