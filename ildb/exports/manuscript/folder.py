"""Writing a manuscript's folder."""

import json
from collections.abc import Callable, Sequence
from pathlib import Path

import pandas as pd
import pyarrow as pa

from ildb.analysis.check.checked import Checked
from ildb.analysis.figures import journal_style
from ildb.exports.bibtex import bibtex_entry, citation_key, ris_entry
from ildb.exports.folder import filling
from ildb.exports.manuscript import figures
from ildb.exports.manuscript.comparison import Comparison, comparisons
from ildb.exports.manuscript.summary import summary
from ildb.exports.manuscript.tables import tables
from ildb.exports.manuscript.typeset import typeset
from ildb.exports.package import Resource, write_workbook
from ildb.exports.references import citable
from ildb.exports.selection import terms_of_papers
from ildb.home.folder import Home
from ildb.text import inert

USUAL_PAPERS = 10
_LISTING = ".ildb-manuscript.json"
_SUMMARY = "summary.md"


def write_manuscript(
    home: Home,
    checked: Checked,
    folder: Path,
    papers: Sequence[str] = (),
    most_papers: int | None = None,
    ask_crossref: bool = False,
    report: Callable[[str], None] = lambda _: None,
) -> None:
    """The folder must be new, empty, or an earlier manuscript's, whose own files are replaced."""
    found = comparisons(checked, papers, most_papers or USUAL_PAPERS)
    shown = {key for each in found for key in each.shown["paper_id"]}
    remarks: list[str] = []

    def remark(text: str) -> None:
        report(text)
        remarks.append(text)

    with filling(folder, _earlier_files(folder)) as incoming:
        cited = citable(home, shown, ask_crossref, remark)
        keys = {x["paper_id"]: {"doi": x["doi"], "citation_key": citation_key(x)} for x in cited}
        frames, terms = tables(found, keys), terms_of_papers(home, shown)
        drawn = {each.series["series"]: _draw(each, incoming) for each in found}
        texts = {
            "references.bib": "\n".join(map(bibtex_entry, cited)),
            "references.ris": "\n".join(map(ris_entry, cited)),
            _SUMMARY: summary(
                checked, found, drawn, list(frames), bool(papers), [*remarks, *terms.values()]
            ),
        }
        for name, frame in frames.items():
            safe = frame.map(lambda cell: inert(cell) if isinstance(cell, str) else cell)
            texts[f"{name}.csv"] = safe.to_csv(index=False, lineterminator="\n")
            if latex := typeset(name, frame):
                texts[f"{name}.tex"] = latex
        write_workbook(incoming / "tables.xlsx", [_sheet(*pair) for pair in frames.items()], terms)
        texts[_LISTING] = json.dumps(sorted([*texts, *(path.name for path in incoming.iterdir())]))
        for name, text in texts.items():
            (incoming / name).write_text(text, encoding="utf-8")
    report(f"Wrote the manuscript's files to {folder}. Begin with {_SUMMARY}.")


def _sheet(name: str, frame: pd.DataFrame) -> Resource:
    return Resource(name, "", pa.Table.from_pandas(frame, preserve_index=False), {})


def _earlier_files(folder: Path) -> list[str] | None:
    try:
        listed = json.loads((folder / _LISTING).read_bytes())
        return [_LISTING, *(Path(name).name for name in listed)]
    except (OSError, ValueError, TypeError):
        return None


def _draw(comparison: Comparison, folder: Path) -> list[str]:
    """The names of its figures. A lone value that meets no paper has none."""
    kinds = {}
    if comparison.own["deviation"].count() > 1 or len(comparison.shown):
        kinds["deviations"] = figures.deviation_figure
    if figures.with_excess(comparison):
        kinds["excess"] = figures.excess_figure
    names = []
    with journal_style():
        for kind, draw in kinds.items():
            names.append(f"{comparison.series['series']}-{comparison.item.name}-{kind}")
            figure = draw(comparison)
            figure.savefig(folder / f"{names[-1]}.pdf", metadata={"CreationDate": None})
            figure.savefig(folder / f"{names[-1]}.png", dpi=600)
    return names
