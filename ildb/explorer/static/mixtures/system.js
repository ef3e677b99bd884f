// The page of two or three components: a panel for each quantity that is known of them.
"use strict";

/** Systems share files, by the first two digits of their ids. */
async function findSystem(id) {
  const file = id.match(/^sys-([\da-f]{2})/)?.[1];
  const [systems, shared] = file
    ? await Promise.all([file, "shared"].map((name) => load(`systems/${name}`)))
    : [];
  return systems?.[id] && { id, ...systems[id], ...shared };
}

async function loadSystemPage(route) {
  const system = await findSystem(route.split("/")[1]);
  return system && { title: system.label, html: "", data: system };
}

/** To the first liquid's calculator, with the other component and, if given, a state filled in. */
function calculatorLink({ members }, text, property, state) {
  const choices = {
    property,
    T: state && property !== "bubble_temperature" && figure(state.t),
    P: state?.p > 0 && !/bubble_pressure|henry/.test(property) && figure(state.p, 4),
    with: members[1].id,
    amount: !WITHOUT_AN_AMOUNT.includes(property) && figure(state?.x[1] ?? 0.5, 4),
  };
  const href = addressOf(
    `liquid/${members[0].id}/calculator`,
    Object.entries(choices).filter(([, value]) => value),
  );
  return element("a", { href }, text);
}

function memberCard({ id, kind, label, name, formula, molarMass }) {
  const subscripted = formula.replace(/\d/g, (digit) => "₀₁₂₃₄₅₆₇₈₉"[digit]);
  return element(
    "a",
    {
      className: "card",
      href: addressOf(`${kind === "ionic_liquid" ? "liquid" : "component"}/${id}`),
    },
    element("strong", {}, label),
    name !== label && element("small", {}, name),
    element("small", {}, `${subscripted} · ${molarMass.toFixed(2)} g/mol`),
  );
}

function systemHeading(system, panels) {
  const { id, label, members } = system;
  const link = ({ quantity, title }) => {
    const made = element("a", { href: addressOf(`system/${id}/${quantity}`) }, title);
    made.dataset.part = quantity;
    return made;
  };
  const isModelled = members.length === 2 && ["molecule", "ionic_liquid"].includes(members[1].kind);
  const property = members[1].isGas ? "gas_solubility" : "density";
  return [
    element("p", { className: "crumb" }, element("a", { href: "#/mixtures" }, "Mixtures")),
    element("h1", { className: label.length > 40 ? "long" : "" }, label),
    element(
      "p",
      { className: "note" },
      `${quantityTally(system)} · `,
      element("code", {}, id),
      isModelled && " · ",
      isModelled && calculatorLink(system, "Calculate any property and state", property),
      members.length > 2 && " · Ternaries are not fitted, so they have no recommended curves",
    ),
    element("div", { className: "members" }, ...members.map(memberCard)),
    panels.length > 1 && element("div", { className: "quantities" }, ...panels.map(link)),
  ];
}

function relatedSystems({ related, members }) {
  const entries = related.map(([id, label]) =>
    element("a", { className: "entry", href: addressOf(`system/${id}`) }, label),
  );
  const title = element("h2", {}, members.length === 2 ? "With a third component" : "Its binaries");
  const list = element("div", { className: "entries" }, ...entries);
  return (
    related.length > 0 && element("section", { className: "card", id: "related" }, title, list)
  );
}

function startSystem(content, system) {
  // A gas's correlation gives its Henry constant, whether or not one was reported.
  const derived = system.fits.some((fit) => fit.henry_pa) ? ["henry_constant"] : [];
  const quantities = Object.keys(system.titles).filter((name) =>
    [...system.quantities, ...derived].includes(name),
  );
  const panels = quantities.map((quantity) => new MixturePanel(system, quantity));
  const papers = element(
    "section",
    { className: "card", id: "papers" },
    element("h2", {}, "Papers"),
    quantityPapers(system, null),
  );
  const parts = [
    ...systemHeading(system, panels),
    ...panels.map((panel) => panel.section),
    relatedSystems(system),
    papers,
  ];
  content.append(...parts.filter(Boolean));
  // An equilibrium is also found under the property that it was reported as.
  for (const { property, quantity } of system.series) {
    if (!document.getElementById(property))
      document.getElementById(quantity).prepend(element("div", { id: property }));
  }
  return drawWhenNear(content, panels);
}

/** A system may have over a dozen panels, so those out of sight wait until they are scrolled to. */
async function drawWhenNear(content, panels) {
  await loadPlotly();
  const isInSight = ({ top, bottom }) => top < innerHeight && bottom > 0;
  const near = panels.filter((panel) => isInSight(panel.grid.getBoundingClientRect()));
  await drawNearestFirst(content, near);
  for (const panel of panels.filter((item) => !near.includes(item))) {
    const onSight = (entries, observer) => {
      if (!entries.some((entry) => entry.isIntersecting)) return;
      observer.disconnect();
      panel.draw();
    };
    new IntersectionObserver(onSight, { rootMargin: "200px" }).observe(panel.section);
  }
}

definePage("system", {
  start: startSystem,
  hasId: true,
  loadPage: loadSystemPage,
  exists: async (id) => Boolean(await findSystem(id)),
});
