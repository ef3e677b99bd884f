// The box that narrows a page's lists to the names that hold some words.
"use strict";

/** Case, brackets and the like do not count, so that "c4mim ntf2" finds [C4mim][NTf2]. */
function nameMatcher(text) {
  const bare = (words) =>
    words
      .toLowerCase()
      .normalize("NFKD")
      .replace(/[[\](){},-]/g, "");
  const words = bare(text).split(/\s+/);
  return (name) => words.every((word) => bare(name).includes(word));
}

/** `more()` redraws whatever else the filter narrows, and says how many rows that leaves. */
function startNameFilter(content, more = () => 0) {
  const [input, tally] = content.querySelectorAll(".name-filter input, .name-filter small");
  const apply = () => {
    const matches = nameMatcher(input.value);
    let nShown = more();
    for (const group of content.querySelectorAll("[data-group]")) {
      const items = [...group.querySelectorAll(".entry, tbody tr")];
      for (const item of items)
        item.hidden = !matches(`${item.firstChild.textContent} ${item.dataset.words ?? ""}`);
      const n = items.filter((item) => !item.hidden).length;
      group.hidden = !n;
      nShown += n;
    }
    tally.textContent = !input.value.trim()
      ? ""
      : nShown
        ? `${thousands(nShown)} found`
        : "No name here holds these words.";
  };
  input.value = view.get("q", "");
  input.oninput = () => {
    view.set({ q: input.value.trim() });
    apply();
  };
  apply();
}

definePage("mixtures", { start: (content) => startNameFilter(content), hasCharts: false });
