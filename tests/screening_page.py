"""Reading the explorer's screen and downloads, and asking `ildb screen` the same."""

import io
import shlex
from urllib.parse import urlencode

import numpy as np
import pandas as pd

from support import rows

_LABELS = {"prandtl": "Prandtl number", "mouromtseff": "Mouromtseff number"}
# What the button would save, without the browser's slow round trip through a file.
_SAVED = """button => new Promise((resolve) => {
    const before = save;
    window.save = (name, text) => (window.save = before, resolve(text));
    button.click();
})"""


def reopen(page, address):
    """As by a link, even if that kind of page is on show."""
    page.evaluate(
        """address => {
            document.querySelector("[data-ready]")?.removeAttribute("data-ready");
            if (location.hash === `#/${address}`) showPage();
            else location.hash = `#/${address}`;
        }""",
        address,
    )
    page.wait_for_selector("[data-ready]")


def downloaded(page, within="main"):
    buttons = page.locator(f"{within} .download:visible", has_text="Download the data")
    text = buttons.first.evaluate(_SAVED)
    return pd.read_csv(io.StringIO(text))


def words_of(command):
    """Without the leading `ildb`."""
    return shlex.split(command)[1:]


def both_screens(page, choices):
    """The liquids that pass on the page, and by the command that it prints."""
    reopen(page, f"screen?{urlencode(choices)}")
    theirs = rows(*words_of(page.inner_text(".same-command code")), "--top", 0)
    if page.is_hidden("#ranking"):
        return pd.DataFrame(columns=["liquid_id"]), pd.DataFrame(theirs)
    return downloaded(page).dropna(subset="rank"), pd.DataFrame(theirs)


def screen_differences(ours, theirs):
    """The largest relative gap of any number, and the names of whatever else differs."""
    if set(ours["liquid_id"]) != set(theirs.get("liquid_id", ())):
        return np.inf, ["liquids"]
    if ours.empty:
        return 0.0, []
    theirs = theirs.set_index("liquid_id").loc[ours["liquid_id"]].reset_index()
    gap, differing = 0.0, []
    for column in (name.removesuffix("_kind") for name in theirs if name.endswith("_kind")):
        name = column.partition("@")[0]
        label = _LABELS.get(name, name.replace("_", " ").capitalize())
        at = ours.columns.get_loc(f"{label}, kind")
        one = ours.iloc[:, at - 3 : at].to_numpy(float)
        other = theirs[[column + end for end in ("", "_lower", "_upper")]].to_numpy(float)
        is_same = (one == other) | (np.isnan(one) & np.isnan(other))
        gap = max(gap, np.nan_to_num(np.abs(one / other - 1), nan=np.inf)[~is_same].max(initial=0))
        if ours.iloc[:, at].fillna("").tolist() != theirs[f"{column}_kind"].fillna("").tolist():
            differing.append(f"kinds of {name}")
    for flag in theirs.columns.intersection(["rank", "certain", "pareto"]):
        if ours[flag].tolist() != theirs[flag].tolist():
            differing.append(flag)
    # The page may have `predict`'s fuller words for a solid.
    for own, note in zip(ours["note"].fillna(""), theirs["note"].fillna(""), strict=True):
        lacking = [part for part in note.split("; ") if part not in own]
        if lacking and not (len(lacking) == 1 and own.startswith(("probably solid", "a glass"))):
            differing.append(f"note {note!r}")
    return gap, differing
