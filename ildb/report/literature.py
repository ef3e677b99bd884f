"""The literature that a check compares with: without the named authors, or the file's own data."""

import difflib
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ildb.errors import InputError
from ildb.models.base import Evidence
from ildb.models.correlations import merge_recommended
from ildb.quality.duplicates import find_duplicates
from ildb.quality.evaluate import evaluate
from ildb.quality.findings import as_findings
from ildb.report.sections import HOW_TO_FETCH, short_citation
from ildb.sources.citations import author_key
from ildb.warehouse.database import connect
from ildb.warehouse.evidence import load_evidence, read_frame
from ildb.warehouse.home import Home

_MOST_NAMED = 6


def subject_of(frame: pd.DataFrame) -> pd.Series:
    """One text for each liquid, property and solute."""
    return frame["liquid_id"] + " " + frame["property"] + " " + frame["solute_id"].fillna("")


def load_literature(
    home: Home, own: pd.DataFrame, without_authors: Sequence[str]
) -> tuple[Evidence, list[str]]:
    """What is known of the file's liquids, and remarks on what was left out."""
    liquids = own["liquid_id"].unique().tolist()
    evidence = load_evidence(home, liquids)
    records = evidence.measurements
    fits = evidence.recommended[evidence.recommended["liquid_id"].isin(liquids)]
    subjects = set(subject_of(own))
    is_relevant, is_asked = subject_of(records).isin(subjects), subject_of(fits).isin(subjects)
    is_shipped = fits["source"] == "shipped"

    remarks = []
    dropped, tainted = pd.Series(False, records.index), pd.Series(False, fits.index)
    for name in dict.fromkeys(without_authors):
        wrote, fitted = _wrote(records["authors"], name), _wrote(fits["authors"], name) & is_shipped
        dropped, tainted = dropped | wrote, tainted | fitted
        if (wrote & is_relevant).any():
            remarks.append(f"Left out for {name}: {_listed(records[wrote & is_relevant])}.")
        if count := (fitted & is_asked).sum():
            remarks.append(
                f"{name} is an author behind {count} of the shipped correlations needed here, so "
                f"these are not used. Refitting them needs the measurements: run {HOW_TO_FETCH}."
            )
        if not (wrote & is_relevant).any() and not count:
            known = pd.concat([records.loc[is_relevant, "authors"], fits.loc[is_asked, "authors"]])
            remarks.append(_matches_nobody(name, known))

    same = _own_data(own, records[is_relevant]).reindex(records.index, fill_value=False) & ~dropped
    others = records[(records["status"] == "accepted") & ~same & ~dropped]
    has_others = subject_of(records).isin({*subject_of(others), *subject_of(fits[is_shipped])})
    if (same & has_others).any():
        remarks.append(f"Left out as this file's own data: {_listed(records[same & has_others])}.")
    if (same & ~has_others).any():
        remarks.append(
            "No other paper has some of these data, so they are compared with their own copy in "
            f"the home, which is no independent check: {_listed(records[same & ~has_others])}."
        )
    dropped |= same & has_others
    cited = set(" ".join(fits.loc[is_shipped & is_asked & ~tainted, "dois"].dropna()).split())
    if own_dois := sorted(cited & {*own["doi"], *records.loc[same, "doi"]}):
        remarks.append(
            f"The shipped consensus includes this file's own papers ({', '.join(own_dois[:3])}). "
            f"Leaving them out needs the measurements: run {HOW_TO_FETCH}."
        )
    if without_authors and (dropped.any() or tainted.any()):
        remarks.append("The models are not refitted; `basis` says what each one rests on.")

    # Another paper's copy of the same numbers goes too.
    dropped |= records["measurement_id"].isin(records.loc[dropped, "duplicate_of"])
    dropped |= records["duplicate_of"].isin(records.loc[dropped, "measurement_id"])
    is_touched = records["liquid_id"].isin(records.loc[dropped, "liquid_id"])
    is_stale = fits["liquid_id"].isin(records.loc[dropped, "liquid_id"]) & ~is_shipped
    judged = _evaluated_again(home, records[is_touched & ~dropped])
    # A withheld shipped correlation may have stood in front of a fit to the home's own papers.
    is_hidden = records["liquid_id"].isin(fits.loc[tainted, "liquid_id"]) & ~is_touched
    hidden = _evaluated_again(home, records[is_hidden])["recommended"]
    kept = fits[~is_stale & ~tainted]
    return replace(
        evidence,
        measurements=pd.concat([records[~is_touched], judged["measurements"]], ignore_index=True),
        recommended=merge_recommended(pd.concat([judged["recommended"], hidden]), kept),
    ), remarks


def _wrote(authors: pd.Series, name: str) -> pd.Series:
    """A name with no initial, on either side, is anyone of that surname."""
    surname, _, initial = author_key(name.strip()).partition(" ")
    if not surname:
        raise InputError(f"--without-author needs a surname, not {name!r}")

    def matches(keys: str) -> bool:
        people = (key.partition(" ") for key in keys.split(";"))
        return any(a == surname and (not b or not initial or b == initial) for a, _, b in people)

    return authors.isin([keys for keys in authors.dropna().unique() if matches(keys)])


def _matches_nobody(name: str, authors: pd.Series) -> str:
    surnames = {key.partition(" ")[0] for keys in authors.dropna() for key in keys.split(";")}
    near = difflib.get_close_matches(author_key(name.strip()).split()[0], sorted(surnames), n=2)
    hint = f"; did you mean {' or '.join(map(str.title, near))}?" if near else "."
    return f"{name} matches nobody among the authors on these liquids and properties{hint}"


def _listed(records: pd.DataFrame) -> str:
    papers = records.drop_duplicates("paper_id")["reference"].map(short_citation).sort_values()
    rest = f" and {len(papers) - _MOST_NAMED} more" if len(papers) > _MOST_NAMED else ""
    return ", ".join(papers[:_MOST_NAMED]) + rest


def _own_data(own: pd.DataFrame, records: pd.DataFrame) -> pd.Series:
    """The records that are of the file's papers, or in a data set that repeats its numbers."""
    if records.empty:
        return pd.Series(False, records.index)
    # Having no reference does not make two files one paper.
    apart = own[records.columns].assign(paper_id="own-" + own["paper_id"])
    both = pd.concat([apart, records], ignore_index=True)
    kept = find_duplicates(both)
    is_copy = np.isin(kept[len(own) :], kept[: len(own)])
    same_paper = (subject_of(records) + records["doi"]).isin(
        (subject_of(own) + own["doi"]).dropna()
    )
    same_file = records["checksum"].isin(own["checksum"].dropna())
    return records["dataset_id"].isin(records.loc[is_copy, "dataset_id"]) | same_paper | same_file


def _evaluated_again(home: Home, records: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Verdicts that rested on the papers left out fall with them; ranges and curation stand."""
    records = records[records["origin"] != "derived"].reset_index(drop=True)
    findings = as_findings()
    if len(records):
        with connect(home) as connection:
            query = """FROM findings WHERE (rule LIKE 'curation.%' OR severity = 'critical')
                AND measurement_id IN (SELECT unnest(?::VARCHAR[]))"""
            findings = read_frame(connection, query, [records["measurement_id"].tolist()])
    vouched = findings.loc[findings["rule"] == "curation.accept", "measurement_id"]
    verdict = records["measurement_id"].isin(vouched).map({True: "accept"}).astype("str")
    return evaluate(records.assign(verdict=verdict), findings.astype("str"))
