// Shows the page that the address names: #/liquid/ID/PROPERTY, #/model/NAME/PROPERTY, #/map...
"use strict";

const WITH_CHARTS = { liquid: startLiquid, model: startModel, map: startMap };
const ROUTE = /^#\/(?:((?:liquid|model)\/[\w-]+|models|map|audit|sources)(?:\/(\w+))?)?$/;

const main = document.querySelector("main");
const scrolledTo = new Map();
let visit = 0;
let shown = null;

async function showPage() {
  const mine = ++visit;
  const match = ROUTE.exec(location.hash || "#/");
  const [route, part] = [match?.[1] ?? "home", match?.[2]];
  const kind = route.split("/")[0];
  const start = WITH_CHARTS[kind];
  // An entry of the history that has a mark was visited before, and gets its place back.
  const place = scrolledTo.get(history.state);
  if (!history.state) history.replaceState(Math.random(), "");
  if (match && route === shown && kind === "liquid") return scrollToPart(part, place);

  if (start) loadPlotly();
  const page = match && (await load(route).catch(() => null));
  if (mine !== visit) return;
  for (const chart of main.querySelectorAll(".js-plotly-plot")) Plotly.purge(chart);
  const content = element("div");
  main.replaceChildren(content);
  shown = page && route;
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

history.scrollRestoration = "manual";
addEventListener("scroll", () => history.state && scrolledTo.set(history.state, scrollY));
addEventListener("hashchange", showPage);
// A link to the address that is already shown changes no hash, but should still scroll.
main.addEventListener("click", (event) => {
  if (event.target.closest("a")?.href === location.href) scrollToPart(location.hash.split("/")[3]);
});
startSearch(document.querySelector(".top .search"));
showPage();
