"""Rewriting Data Docs, whose scripts and styles are on the web, as pages that load nothing."""

import shutil
from pathlib import Path
from typing import Any
from urllib.parse import quote

import lxml.html
from lxml.html import builder as tag

# The browser enforces this, whatever a later Great Expectations or a quoted value puts in a page.
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_LOADING = "//script | //link | //style | //img | //iframe | //object | //embed"
_NEEDING_SCRIPTS = (
    "//footer | //button | //*[@class='sticky'] | //*[contains(@class, 'modal')]"
    " | //a[@data-toggle='collapse']"
)
_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; max-width: 60rem; margin: auto; padding: 0 1rem }
table { border-collapse: collapse; width: 100% }
td, th { border-top: 1px solid #ccc; padding: .3rem .6rem; text-align: left; vertical-align: top }
h4, h5, h6 { font-size: 1.1em; margin: .6rem 0 }
.breadcrumb { display: flex; gap: 1rem; list-style: none; padding: 0 }
.alert { background: #eee; margin-top: 1rem; padding: .2rem .6rem }
.badge { background: #eee; border-radius: .2rem; padding: 0 .3rem }
.cooltip .top { display: none }
.text-success { color: #17692e } .text-danger { color: #b3261e }
.fa-check-circle::before { content: "passed" } .fa-times::before { content: "failed" }
.fa-exclamation-triangle::before { content: "crashed" }
"""


def make_self_contained(folder: Path, run_name: str) -> None:
    shutil.rmtree(folder / "static")
    rows = []
    for path in sorted(folder.glob("*/**/*.html")):
        page = lxml.html.document_fromstring(path.read_text(encoding="utf-8"))
        for element in page.xpath(f"{_LOADING} | {_NEEDING_SCRIPTS}"):
            element.drop_tree()
        _write(page, path)
        kind, *suite = path.relative_to(folder).parts[:-3] or [""]
        if kind == "validations":
            link = tag.A(".".join(suite), href=quote(path.relative_to(folder).as_posix()))
            (status,) = page.xpath("//*[@id='section-1-content-block-1-subheader']//i/@class")
            rows.append(tag.TR(tag.TD(link), tag.TD(tag.I(tag.CLASS(status)))))
    # Great Expectations' own index is drawn by a script.
    title = f"Data Docs of {run_name}"
    table = tag.TABLE(tag.TR(tag.TH("Suite"), tag.TH("Result")), *rows)
    index = tag.HTML(tag.HEAD(tag.TITLE(title)), tag.BODY(tag.H1(title), table))
    _write(index, folder / "index.html")


def _write(page: Any, path: Path) -> None:
    policy = tag.META({"http-equiv": "Content-Security-Policy", "content": _POLICY})
    page.head[:0] = [tag.META(charset="utf-8"), policy, tag.STYLE(_STYLE)]
    path.write_bytes(lxml.html.tostring(page, doctype="<!DOCTYPE html>", encoding="utf-8"))
