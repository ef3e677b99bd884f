// The audit page: its downloads, and the list of every data set that has a finding.
"use strict";

const SETS_AT_A_TIME = 20;
const SET_VERDICTS = {
  flagged: (set) => set.rejected + set.suspect,
  rejected: (set) => set.rejected,
  suspect: (set) => set.suspect,
  warned: (set) => set.warned,
};
// Each is also an option of `ildb audit`.
const SET_FILTERS = {
  rule: (set) => set.reasons.map((reason) => reason.rule),
  property: (set) => [set.property],
  only: (set) => [set.path.startsWith("system") ? "mixtures" : "pure"],
  source: (set) => [set.source],
};

function startAudit(page, { verdicts, ...found }) {
  page.querySelector("#verdicts").append(dataButton("verdicts", () => verdicts));
  page.querySelector("#ledger")?.append(
    dataButton("not-loaded", async () => {
      const { n, columns } = await load("ledger");
      return Array.from({ length: n }, (_, index) => rowAt(columns, index));
    }),
  );
  startSets(page.querySelector("#sets"), found);
}

function startSets(section, { sets, papers, labels }) {
  const choose = (changes) => {
    view.set({ shown: null, ...changes });
    show();
  };
  const filter = (title, name, values, textOf = (value) => value) => {
    // A choice that matches nothing here must still be seen, and be undone.
    const all = [...new Set([...values, view.get(name, "")])].filter(Boolean);
    const options = [["", "Any"], ...all.map((value) => [value, textOf(value)])];
    return menu(title, options, view.get(name), (value) => choose({ [name]: value }));
  };
  const valuesOf = (name) => sets.flatMap(SET_FILTERS[name]).sort();
  section.querySelector(".filters").append(
    filter("Verdict", "verdict", Object.keys(SET_VERDICTS)),
    filter("Rule", "rule", valuesOf("rule")),
    filter("Property", "property", valuesOf("property"), (name) => labels[name] ?? name),
    filter("Of", "only", ["pure", "mixtures"], (kind) => kind.replace("pure", "pure liquids")),
    filter("Source", "source", valuesOf("source")),
    textField("Words", view.get("q", ""), (q) => choose({ q }), {
      type: "search",
      placeholder: "liquid, author, DOI or id",
    }),
  );
  const list = section.querySelector(".sets");
  let found;
  const more = element("button", { type: "button", className: "plain" });
  more.onclick = () => {
    const before = list.children.length;
    choose({ shown: before + 5 * SETS_AT_A_TIME });
    list.children[before].querySelector("a").focus();
  };
  const command = element("div");
  const rows = () => found.flatMap((set) => setRows(set, papers[set.paper_id]));
  section.querySelector(".below").append(more, dataButton("findings", rows), command);

  function show() {
    const chosen = Object.keys(SET_FILTERS).filter((name) => view.get(name));
    const [rule, verdict] = [view.get("rule"), view.get("verdict")];
    const words = view.get("q", "").toLowerCase().split(/\s+/).filter(Boolean);
    const isVerdict = Object.hasOwn(SET_VERDICTS, verdict);
    const ofRule = (set) => set.reasons.find((reason) => reason.rule === rule).n;
    const sizeOf = rule ? ofRule : SET_VERDICTS[isVerdict ? verdict : "flagged"];
    const textOf = (set) =>
      [set.dataset_id, set.liquid, set.solute, set.paper_id, ...Object.values(papers[set.paper_id])]
        .join(" ")
        .toLowerCase();
    found = sets
      .filter((set) => chosen.every((name) => SET_FILTERS[name](set).includes(view.get(name))))
      .filter((set) => !verdict || (isVerdict && SET_VERDICTS[verdict](set)))
      .filter((set) => words.every((word) => textOf(set).includes(word)))
      .sort((a, b) => sizeOf(b) - sizeOf(a));
    const total = (of) => thousands(found.reduce((sum, set) => sum + of(set), 0));
    const { rejected, suspect, warned } = SET_VERDICTS;
    section.querySelector(".tally").textContent = found.length
      ? `${count(found.length, "data set")}, the largest first. ` +
        (rule
          ? `Values that ${rule} found: ${total(ofRule)}.`
          : `Of their values: ${total(rejected)} rejected, ${total(suspect)} suspect, ${total(warned)} warned.`)
      : "No such data set has a finding.";
    const shown = found.slice(0, Math.max(SETS_AT_A_TIME, Number(view.get("shown")) || 0));
    list.replaceChildren(...shown.map((set) => setItem(set, papers[set.paper_id], labels)));
    more.hidden = shown.length === found.length;
    more.textContent = `Show more of the other ${thousands(found.length - shown.length)}`;
    const options = chosen.flatMap((name) => [`--${name}`, view.get(name)]);
    const remark = verdict || words.length ? "Whatever their verdict and words:" : "The same list:";
    command.replaceChildren(
      ...(found.length
        ? [element("small", {}, remark), commandBox(["audit", "--by", "dataset", ...options])]
        : []),
    );
  }
  show();
}

function setItem(set, paper, labels) {
  const property = `${labels[set.property].toLowerCase()}${set.solute ? ` of ${set.solute}` : ""}`;
  const verdicts = ["rejected", "suspect", "warned"]
    .filter((verdict) => set[verdict])
    .map((verdict) => badgeOf(verdict, `${thousands(set[verdict])} ${verdict}`));
  const reasons = set.reasons.map(({ rule, severity, n, varies, message }) =>
    element(
      "p",
      {},
      element("a", { href: addressOf("audit/sets", { rule }), className: "rule" }, rule),
      element("small", {}, ` ${severity} on ${count(n, "value")}${varies ? ", such as" : ""}: `),
      prose(message),
    ),
  );
  return element(
    "li",
    {},
    element(
      "div",
      { className: "heading" },
      element(
        "a",
        { href: addressOf(set.path) },
        element("strong", {}, set.liquid),
        `, ${property}`,
      ),
      ...verdicts,
      element(
        "small",
        {},
        `of ${count(set.n, "value")} · ${paper.short}${paper.doi ? ` · ${paper.doi}` : ""}`,
      ),
    ),
    ...reasons,
    element("small", {}, element("code", {}, ildbCommand("trace", set.dataset_id))),
  );
}

/** A row for each of its reasons. */
function setRows({ reasons, n, path, ...set }, paper) {
  return reasons.map((reason) => ({
    ...set,
    "liquid or system id": path.split("/")[1],
    ...{
      paper: paper.short,
      doi: paper.doi,
      values: n,
      rule: reason.rule,
      severity: reason.severity,
    },
    "values found by the rule": reason.n,
    "its commonest message": reason.message,
  }));
}

definePage("audit", { start: startAudit, hasCharts: false });
