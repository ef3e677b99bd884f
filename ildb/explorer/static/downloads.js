// Taking text and tables away from a page.
"use strict";

/** Rows are objects, whose keys become the header. */
function asCsv(rows) {
  const columns = [...new Set(rows.flatMap(Object.keys))];
  const lines = [columns, ...rows.map((row) => columns.map((name) => row[name]))];
  return lines.map((cells) => `${cells.map(csvCell).join(",")}\r\n`).join("");
}

function csvCell(value) {
  if (typeof value === "number") return Number.isFinite(value) ? String(value) : "";
  // A spreadsheet would run a text that starts like a formula.
  const text = String(value ?? "").replace(/^[=+\-@\t\r]/, "'$&");
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function save(fileName, text) {
  // Without the mark, Excel does not read a CSV file as UTF-8.
  const mark = fileName.endsWith(".csv") ? "\ufeff" : "";
  const href = URL.createObjectURL(new Blob([mark, text], { type: "text/plain;charset=utf-8" }));
  element("a", { href, download: fileName.replace(/[^\w.+-]+/g, "_") }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function downloadButton(label, fileName, textOf) {
  const onclick = async () => save(fileName, await textOf());
  return element("button", { type: "button", className: "link download", onclick }, label);
}

/** For a plot. `rowsOf` gives all of its data, whatever was thinned or left off the scale. */
function dataButton(name, rowsOf) {
  return downloadButton("Download the data", `${name}.csv`, async () => asCsv(await rowsOf()));
}

function copyButton(label, textOf) {
  const button = element("button", { type: "button", className: "link", ariaLive: "polite" }, label);
  button.onclick = async () => {
    try {
      await navigator.clipboard.writeText(await textOf());
      button.textContent = "Copied";
    } catch {
      button.textContent = "The browser refused to copy";
    }
    setTimeout(() => (button.textContent = label), 2000);
  };
  return button;
}
