// Commands to paste into a shell.
"use strict";

/** The site's files name no path. On disk the home is the folder above; elsewhere it is unknown. */
function homeFolder() {
  const found = decodeURIComponent(location.pathname).match(/^(.*)\/site\/[^/]*$/);
  if (location.protocol !== "file:" || !found) return null;
  return location.host
    ? `//${location.host}${found[1]}`
    : found[1].replace(/^\/(?=\w:)/, "") || "/";
}

function shellWord(word) {
  if (/^[\w@%+:,./-][\w@%+=:,./-]*$/.test(word)) return word;
  // Windows knows only double quotes, and within them these mean nothing to any shell.
  if (!/["$`\\!\n]|%.*%/.test(word)) return `"${word}"`;
  return `'${word.replaceAll("'", `'"'"'`)}'`;
}

function ildbCommand(...words) {
  return ["ildb", ...words, "--home", homeFolder() ?? "HOME"].map(String).map(shellWord).join(" ");
}

function commandBox(words) {
  const text = ildbCommand(...words);
  return element(
    "div",
    { className: "command" },
    element("code", {}, text),
    copyButton("Copy the command", () => text),
    !homeFolder() && element("small", {}, "HOME is the folder that this site was built from."),
  );
}

/** Fills in what the macro `command` left. */
function showCommands(root) {
  for (const code of root.querySelectorAll("code[data-words]"))
    code.textContent = ildbCommand(...JSON.parse(code.dataset.words));
}
