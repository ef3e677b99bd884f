// The map of cations against anions. It is plain HTML, so that its labels stay in view as it scrolls.
"use strict";

// One hue from light to dark, which reads the same with any colour vision. Each is from so many points.
const MAP_SHADES = [
  [0, "#c5ccd6"],
  [1, "#9fd0ee"],
  [10, "#4ea6d9"],
  [100, "#0072b2"],
  [1000, "#0b2545"],
];
const MAP_SIZES = [
  ["40", "Commonest 40"],
  ["100", "Commonest 100"],
  ["all", "All"],
];
const MAP_CELL = 19;

function startMap(page, { liquids, ions, holdings }, wanted) {
  const box = page.querySelector(".ion-map");
  const notice = page.querySelector(".unmapped");
  const cursor = element("div", { className: "cursor", hidden: true });
  const holdingOf = (property) => holdings.find((item) => item.property === property);
  let map;
  let place = null;

  const properties = [["", "Any"], ...holdings.map((item) => [item.property, item.label])];
  page.querySelector(".controls").append(
    menu("Property", properties, wanted, (property) => {
      view.setPart(property);
      notice.hidden = true;
      show();
    }),
    menu("Ions", MAP_SIZES, view.get("ions"), (size) => {
      view.set({ ions: size === MAP_SIZES[0][0] ? null : size });
      show();
    }),
  );
  if (wanted && !holdingOf(wanted)) {
    notice.hidden = false;
    notice.textContent = `This release has no ${wanted.replaceAll("_", " ")}, so the map is of any property.`;
  }
  const hasShipped = holdings.some((item) => Object.values(item.n).includes(0));
  page
    .querySelector(".map-key")
    .append(
      ...MAP_SHADES.slice(hasShipped ? 0 : 1).map(([least, colour]) =>
        element(
          "span",
          {},
          element("i", { style: `background: ${colour}` }),
          least ? `${thousands(least)}+` : "no points",
        ),
      ),
    );

  function show() {
    const holding = holdingOf(readAddress().part);
    const size = MAP_SIZES.find(([name]) => name === view.get("ions")) ?? MAP_SIZES[0];
    map = laidOut(liquids, holding ? [holding] : holdings, Number(size[0]) || Infinity);
    map.holding = holding;
    place = null;
    cursor.hidden = true;
    const { rows, columns, squares } = map;
    const labels = (className, ids) =>
      element("div", { className }, ...ids.map((id) => element("span", {}, ions[id].label)));
    const field = element(
      "div",
      { className: "field" },
      ...[...squares.values()].map(square),
      cursor,
    );
    field.style.cssText = `width: ${columns.length * MAP_CELL}px; height: ${rows.length * MAP_CELL}px`;
    const follow = ({ clientX, clientY }) => {
      const { left, top } = field.getBoundingClientRect();
      moveTo(Math.floor((clientY - top) / MAP_CELL), Math.floor((clientX - left) / MAP_CELL));
    };
    // A click holds a gap until the pointer has left the map, so that its command can be reached.
    field.onclick = (event) => {
      follow(event);
      field.onpointermove = null;
    };
    field.onpointerenter = () => (field.onpointermove = follow);
    box.replaceChildren(
      element("div", { className: "corner" }),
      labels("anions", columns),
      labels("cations", rows),
      field,
    );
    const shown = [...squares.values()].flatMap((item) => item.liquids);
    page.querySelector(".caption").replaceChildren(
      `Showing ${rows.length} of ${count(map.nCations, "cation")} and ${columns.length} of ${count(map.nAnions, "anion")}, ` +
        `which make ${thousands(shown.length)} of ${count(map.held.length, "liquid")}. ` +
        "Darker squares have more points. ",
      dataButton(`map-${holding?.property ?? "any"}`, () =>
        map.held.map(({ id, label, cation, anion, points }) => ({
          ...{
            liquid_id: id,
            liquid: label,
            cation: ions[cation].smiles,
            anion: ions[anion].smiles,
          },
          points,
        })),
      ),
    );
  }

  const addressOfLiquid = ({ id }) =>
    `#/liquid/${id}${map.holding ? `/${map.holding.property}` : ""}`;

  function square({ row, column, liquids: [first, ...others] }) {
    const points = others.reduce((sum, liquid) => sum + liquid.points, first.points);
    const [, colour] = MAP_SHADES.findLast(([least]) => points >= least);
    const style = `top: ${row * MAP_CELL}px; left: ${column * MAP_CELL}px; background: ${colour}`;
    return element("a", {
      href: addressOfLiquid(first),
      tabIndex: -1,
      ariaLabel: first.label,
      style,
    });
  }

  function moveTo(row, column) {
    if (!map.rows[row] || !map.columns[column] || String(place) === `${row},${column}`) return;
    place = [row, column];
    cursor.hidden = false;
    cursor.style.cssText = `top: ${row * MAP_CELL}px; left: ${column * MAP_CELL}px`;
    for (const label of box.querySelectorAll(".current")) label.className = "";
    box.querySelector(".cations").children[row].className = "current";
    box.querySelector(".anions").children[column].className = "current";
    page.querySelector(".preview").replaceChildren(...preview(map.rows[row], map.columns[column]));
  }

  function preview(cation, anion) {
    const held = map.squares.get(String(place))?.liquids;
    const stored = liquids.filter((liquid) => liquid.cation === cation && liquid.anion === anion);
    const lack = map.holding
      ? `No ${map.holding.label.toLowerCase()} of the pure liquid in this release`
      : "Measured in mixtures only";
    const link = (liquid, words) =>
      element(
        "p",
        {},
        element("a", { href: addressOfLiquid(liquid) }, element("strong", {}, liquid.label)),
        element("small", {}, liquid.name === liquid.label ? "" : liquid.name),
        element("small", {}, words),
      );
    const drawing = (id) =>
      element(
        "figure",
        {},
        element("img", { src: `ions/${id}.svg`, alt: "" }),
        element("figcaption", {}, ions[id].name ?? ions[id].smiles),
      );
    const lines = held
      ? held.map((x) => link(x, x.points ? count(x.points, "point") : "Shipped correlations only"))
      : stored.map((liquid) => link(liquid, lack));
    if (!lines.length) {
      const property = map.holding?.property ?? "density";
      const solute = map.holding?.hasSolute ? ["--solute", "benzene"] : [];
      lines.push(
        element(
          "p",
          {},
          element("strong", {}, `[${ions[cation].label}][${ions[anion].label}]`),
          element("small", {}, "No pure-liquid data in this release. To ask for an estimate:"),
        ),
        commandBox(["predict", saltOf(ions[cation], ions[anion]), property, ...solute]),
      );
    }
    return [...lines, drawing(cation), drawing(anion)];
  }

  box.onkeydown = (event) => {
    const step = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] }[
      event.key
    ];
    if (event.key === "Enter" && place) page.querySelector(".preview a")?.click();
    if (!step) return;
    event.preventDefault();
    moveTo(...(place ? [place[0] + step[0], place[1] + step[1]] : [0, 0]));
    cursor.scrollIntoView({ block: "nearest", inline: "nearest" });
  };
  show();
}

/** The commonest ions come first. `squares` is by "row,column". */
function laidOut(liquids, holdings, most) {
  const held = liquids.flatMap((liquid) => {
    const counts = holdings.map((item) => item.n[liquid.id]).filter((n) => n !== undefined);
    return counts.length ? [{ ...liquid, points: counts.reduce((a, b) => a + b) }] : [];
  });
  const [cations, anions] = ["cation", "anion"].map((side) =>
    [...groupBy(held, (liquid) => liquid[side])]
      .sort((a, b) => b[1].length - a[1].length)
      .map(([id]) => id),
  );
  const [rows, columns] = [cations, anions].map((ids) => ids.slice(0, most));
  const squares = new Map();
  for (const liquid of held) {
    const [row, column] = [rows.indexOf(liquid.cation), columns.indexOf(liquid.anion)];
    const key = `${row},${column}`;
    if (row < 0 || column < 0) continue;
    squares.set(key, { row, column, liquids: [...(squares.get(key)?.liquids ?? []), liquid] });
  }
  return { held, rows, columns, squares, nCations: cations.length, nAnions: anions.length };
}

/** The SMILES of two ions, in the numbers that balance their charges. */
function saltOf(cation, anion) {
  const [nCations, nAnions] =
    cation.charge === -anion.charge ? [1, 1] : [-anion.charge, cation.charge];
  return [...Array(nCations).fill(cation.smiles), ...Array(nAnions).fill(anion.smiles)].join(".");
}

definePage("map", { start: startMap, hasCharts: false });
