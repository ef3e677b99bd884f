// Points by paper, as every page draws and cites them. A point has an id, paper, status and reasons.
"use strict";

const MOST_POINTS = 1000;
const MOST_CHIPS = 10;
const SYMBOLS = [
  ["circle", "●"],
  ["square", "■"],
  ["diamond", "◆"],
  ["triangle-up", "▲"],
  ["star", "★"],
];

function isFlagged(point) {
  return point.status !== "accepted";
}

/** Evenly spaced points of the longest series, so that no paper and no kind of flag is lost. */
function thinned(points, seriesOf = () => "") {
  const keyOf = (point) => point.paper + point.status + seriesOf(point);
  const groups = [...groupBy(points, keyOf).values()];
  let most = MOST_POINTS;
  const total = () => groups.reduce((sum, group) => sum + Math.min(group.length, most), 0);
  while (most > 2 && total() > MOST_POINTS) most = Math.floor(most * 0.95);
  return groups.flatMap((group) => {
    if (group.length <= most) return group;
    const stride = (group.length - 1) / (most - 1);
    return Array.from({ length: most }, (_, step) => group[Math.round(step * stride)]);
  });
}

/** By paper, the one with most points first: {colour, symbol, glyph, points}. */
function paperStyles(points) {
  const papers = [...groupBy(points, (point) => point.paper)];
  papers.sort((a, b) => b[1].length - a[1].length);
  return new Map(
    papers.map(([id, own], place) => {
      const [symbol, glyph] = SYMBOLS[place % SYMBOLS.length];
      return [id, { colour: COLOURS[place % COLOURS.length], symbol, glyph, points: own }];
    }),
  );
}

/** `papers` has {short, reference} by id. `choose` is given {paper} or {everyPaper: true}. */
function paperChips({ styles, papers, chosen, showAll, choose }) {
  const isListed = ([id], place) =>
    showAll || styles.size <= MOST_CHIPS + 1 || place < MOST_CHIPS || id === chosen;
  const chips = [...styles].filter(isListed).map(([id, style]) => {
    const { glyph, colour } = style.points.every(isFlagged) ? { glyph: "✕", colour: FLAG } : style;
    const properties = {
      title: `${papers[id].reference}: ${count(style.points.length, "point")}`,
      onclick: () => choose({ paper: chosen === id ? null : id }),
      ariaPressed: String(chosen === id),
    };
    const mark = element("i", { style: `color: ${colour}`, ariaHidden: "true" }, glyph);
    return element("button", properties, mark, papers[id].short);
  });
  if (chips.length === styles.size) return chips;
  const onclick = () => choose({ everyPaper: true });
  const more = count(styles.size - chips.length, "more paper");
  return [...chips, element("button", { className: "link", onclick }, more)];
}

/** Flagged points do not set a scale, unless they are all that there is or are singled out. */
function settingScale(points, chosen) {
  const kept = points.filter((point) => !isFlagged(point) || point.paper === chosen);
  return kept.length ? kept : points;
}

/** The values that lie outside those held by less than their span, and so squash nothing. */
function within(held, values, isLog = false) {
  const { type, range } = scaleFor(held, isLog).options;
  const [low, high] = range;
  const place = (value) => (type === "log" ? Math.log10(value) : value);
  return values.filter((value) => place(value) > 2 * low - high && place(value) < 2 * high - low);
}

/** `x`, `y`, `describe` (lines of text) and `colourOf` take a point; `scale` is that of y. */
function pointTraces({ points, styles, chosen, x, y, scale, describe, colourOf }) {
  colourOf ??= (point) => styles.get(point.paper).colour;
  const size = points.length > 300 ? 5 : points.length > 60 ? 6.5 : 8;
  const isOffScale = (point) => scale.limit(y(point)) !== y(point);
  const symbol = (point) => {
    if (isOffScale(point))
      return `triangle-${scale.limit(y(point)) < y(point) ? "up" : "down"}-open`;
    return isFlagged(point) ? "x-thin-open" : styles.get(point.paper).symbol;
  };
  const layer = (point) => (isFlagged(point) ? 1 : 0) + (point.paper === chosen ? 2 : 0);
  const traces = [...groupBy(points, layer)]
    .sort((a, b) => a[0] - b[0])
    .map(([depth, some]) => {
      const flagged = isFlagged(some[0]);
      const colour = flagged ? FLAG : some.map((point) => translucent(colourOf(point), 0.85));
      return {
        name: flagged ? "flagged" : "accepted",
        mode: "markers",
        x: some.map(x),
        y: some.map((point) => scale.limit(y(point))),
        customdata: some.map((point) => point.id),
        hoverinfo: "text",
        hovertext: some.map((point) => (point.hover ??= hoverText(...describe(point)))),
        marker: {
          size: size + (flagged || depth >= 2 ? 1.5 : 0),
          symbol: some.map(symbol),
          color: chosen && depth < 2 ? FADED : colour,
          line: { width: flagged ? 1.6 : 0 },
        },
      };
    });
  return { traces, isClipped: points.some(isOffScale) };
}

/** The box of a clicked point. After a click, bring it into view with `scrollIntoView`. */
function showPicked(box, lines, reference, id) {
  box.hidden = false;
  box.replaceChildren(
    element("strong", {}, lines.filter(Boolean).join("; ")),
    element("p", {}, reference),
    commandBox(["trace", id]),
  );
}

/** Each is {id, reference, title, doi}. A paper that the home lacks has only its DOI. */
async function citedPapers({ paperIds = [], dois = [] }) {
  const table = await load("papers");
  const [byId, byDoi] = ["id", "doi"].map((key) => rowsById(table, key));
  const held = [...paperIds.map(byId.get), ...dois.map(byDoi.get)].filter(Boolean);
  const lacking = dois.filter((doi) => !byDoi.get(doi)).map((doi) => ({ doi }));
  const papers = [...new Map(held.map((paper) => [paper.id, paper])).values()];
  return [
    ...papers.sort((a, b) => b.year - a.year || (a.reference < b.reference ? -1 : 1)),
    ...lacking,
  ];
}

function asCitations(papers) {
  const parts = ({ reference, title, doi }) => [reference, title, doi && `https://doi.org/${doi}`];
  return papers.map((paper) => `${parts(paper).filter(Boolean).join(" ")}\n`).join("");
}

async function asBibtex(papers) {
  const entries = await load("bibtex");
  const bare = (doi) =>
    `@misc{${doi.replace(/\W+/g, "_")},\n  doi = {${doi.replace(/[{}\\]/g, "")}},\n}\n`;
  return papers.map(({ id, doi }) => entries[id] ?? bare(doi)).join("\n");
}

function citationList(papers, remarkOn = () => "") {
  const item = (paper) => {
    const href = `https://doi.org/${encodeURI(paper.doi).replace(/[#?]/g, encodeURIComponent)}`;
    return element(
      "li",
      {},
      paper.title && element("strong", {}, paper.title),
      paper.reference && `${paper.reference} `,
      paper.doi && element("a", { href, rel: "noreferrer" }, paper.doi),
      remarkOn(paper) && element("small", {}, remarkOn(paper)),
    );
  };
  return element("ol", { className: "citations", tabIndex: 0 }, ...papers.map(item));
}

function citationButtons(name, papersOf) {
  const [text, bibtex] = [asCitations, asBibtex].map((as) => async () => as(await papersOf()));
  return element(
    "p",
    { className: "actions" },
    copyButton("Copy as text", text),
    copyButton("Copy as BibTeX", bibtex),
    downloadButton("Download as text", `${name}.txt`, text),
    downloadButton("Download as BibTeX", `${name}.bib`, bibtex),
  );
}

/**
 * A fold that lists papers to copy or download, once it is opened. `behind` has `paperIds` and `dois`,
 * and `others` the ids of papers that are listed apart, as having no part in the value.
 */
function paperFold(summary, name, behind, { others = [], remarkOn } = {}) {
  const fold = element("details", { className: "papers" }, element("summary", {}, summary));
  fold.ontoggle = async () => {
    const [used, unused] = await Promise.all([behind, { paperIds: others }].map(citedPapers));
    const parts = [
      ...(used.length ? [citationButtons(name, () => used), citationList(used, remarkOn)] : []),
      used.length && unused.length && element("h3", {}, "Not behind it"),
      unused.length && citationList(unused, remarkOn),
    ];
    if (fold.children.length === 1) fold.append(...parts.filter(Boolean));
  };
  return fold;
}
