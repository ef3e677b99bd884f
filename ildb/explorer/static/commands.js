// Commands to paste into a shell.
"use strict";

/** The site's files name no path. On disk the home is the folder above; elsewhere it is unknown. */
function homeFolder() {
  const found = decodeURIComponent(location.pathname).match(/^(.*)\/site\/[^/]*$/);
  if (location.protocol !== "file:" || !found) return null;
  return location.host ? `//${location.host}${found[1]}` : found[1].replace(/^\/(?=\w:)/, "") || "/";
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
