"""The literature that a check compares with: without the named authors, or the file's own data."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import pandas as pd

from ildb.analysis.sections import HOW_TO_FETCH, short_citation
from ildb.consensus.correlations import merge_recommended
from ildb.errors import InputError
from ildb.hints import nearest
from ildb.home.database import connect
from ildb.home.evidence import load_evidence, read_frame
from ildb.home.folder import Home
from ildb.prediction.base import Evidence
from ildb.quality.duplicates import find_duplicates
from ildb.quality.evaluate import evaluate
from ildb.quality.findings import as_findings
from ildb.sources.citations import author_key

_MOST_NAMED = 6
_LAST_SHIPPED_YEAR = 2019


def subject_of(frame: pd.DataFrame) -> pd.Series:
    """One text for each liquid, property and solute."""
    return frame["liquid_id"] + " " + frame["property"] + " " + frame["solute_id"].fillna("")


@dataclass
class Literature:
    evidence: Evidence
    """What is known of the file's liquids, less what was left out."""
    circular: set[str]
    """The subjects whose consensus still rests on the file's own data."""
    remarks: list[str]
    own_papers: set[str]
    """The ids under which the home holds the file's data, where they have had to stay in."""


def load_literature(home: Home, own: pd.DataFrame, without_authors: Sequence[str]) -> Literature:
    liquids = own["liquid_id"].unique().tolist()
    evidence = load_evidence(home, liquids)
    records = evidence.measurements
    fits = evidence.recommended[evidence.recommended["liquid_id"].isin(liquids)]
    relevant = records[subject_of(records).isin(subject_of(own))]
    asked = fits[subject_of(fits).isin(subject_of(own))]
    shipped = asked[asked["source"] == "shipped"]

    remarks = [text for name in without_authors for text in _on_author(name, relevant, asked)]
    dropped = wrote(records, without_authors)
    withheld = wrote(fits, without_authors) & (fits["source"] == "shipped")
    if dropped[relevant.index].any() or withheld[asked.index].any():
        remarks.append("The models are not refitted; `basis` says what each one rests on.")

    relevant, shipped = relevant[~dropped[relevant.index]], shipped[~withheld[shipped.index]]
    is_own = _own_data(own, relevant)
    others = relevant[~is_own & (relevant["status"] == "accepted")]
    copies = relevant[is_own]
    is_alone = ~subject_of(copies).isin({*subject_of(others), *subject_of(shipped)})
    dropped[copies.index[~is_alone]] = True
    if not is_alone.all():
        remarks.append(f"Left out as this file's own data: {listed(copies[~is_alone])}.")
    if is_alone.any():
        remarks.append(
            "Where no other paper has data, the file meets its own copy in the home, which is no "
            f"independent check: {listed(copies[is_alone])}."
        )
    own_dois = {*own["doi"].dropna(), *copies["doi"].dropna()}
    citing = shipped.loc[[not own_dois.isdisjoint(x.split()) for x in shipped["dois"].fillna("")]]
    if len(citing):
        remarks.append(
            "The shipped consensus includes this file's own paper. Leaving it out needs the "
            f"measurements: run {HOW_TO_FETCH}."
        )
    return Literature(
        _without(home, replace(evidence, recommended=fits), dropped, withheld),
        {*subject_of(copies[is_alone]), *subject_of(citing)},
        remarks,
        set(copies.loc[is_alone, "paper_id"]),
    )


def last_year(home: Home) -> int:
    """That of the newest paper in the archives. A user's own newer table does not extend them."""
    if not home.database.exists():
        return _LAST_SHIPPED_YEAR
    with connect(home) as connection:
        query = "SELECT max(year) FROM measurements WHERE source_kind <> 'table'"
        ((year,),) = connection.execute(query).fetchall()
    return max(year or 0, _LAST_SHIPPED_YEAR)


def without_rows(home: Home, evidence: Evidence, dropped: pd.Series) -> Evidence:
    return _without(home, evidence, dropped, pd.Series(False, evidence.recommended.index))


def _without(home: Home, evidence: Evidence, dropped: pd.Series, withheld: pd.Series) -> Evidence:
    """Less these measurements and these shipped correlations, with their liquids fitted afresh."""
    records, fits = evidence.measurements, evidence.recommended
    # Another paper's copy of the same numbers goes too.
    dropped = dropped | records["measurement_id"].isin(records.loc[dropped, "duplicate_of"])
    dropped |= records["duplicate_of"].isin(records.loc[dropped, "measurement_id"])
    # A withheld correlation may have stood in front of a fit to the home's own papers.
    touched = {*records.loc[dropped, "liquid_id"], *fits.loc[withheld, "liquid_id"]}
    is_touched = records["liquid_id"].isin(touched)
    if not touched:
        return evidence
    judged = _evaluated_again(home, records[is_touched & ~dropped])
    is_stale = fits["liquid_id"].isin(touched) & (fits["source"] == "home")
    return replace(
        evidence,
        measurements=pd.concat([records[~is_touched], judged["measurements"]], ignore_index=True),
        recommended=merge_recommended(judged["recommended"], fits[~is_stale & ~withheld]),
    )


def _on_author(name: str, records: pd.DataFrame, fits: pd.DataFrame) -> Iterator[str]:
    theirs = records[wrote(records, [name])]
    count = (wrote(fits, [name]) & (fits["source"] == "shipped")).sum()
    if len(theirs):
        yield f"Left out for {name}: {listed(theirs)}."
    if count:
        yield (
            f"{name} is an author behind {count} of the shipped correlations needed here, which "
            f"are therefore not used. Refitting them needs the measurements: run {HOW_TO_FETCH}."
        )
    if theirs.empty and not count:
        yield _matches_nobody(name, pd.concat([records["authors"], fits["authors"]]))


def wrote(rows: pd.DataFrame, names: Sequence[str]) -> pd.Series:
    """A name with no initial, on either side, is anyone of that surname."""
    wanted = [_key(name).partition(" ")[::2] for name in names]

    def matches(keys: str) -> bool:
        people = (key.partition(" ")[::2] for key in keys.split(";"))
        return any(
            surname == other and (initial == theirs or not initial or not theirs)
            for (surname, initial), (other, theirs) in product(wanted, people)
        )

    return rows["authors"].isin(list(filter(matches, rows["authors"].dropna().unique())))


def _key(name: str) -> str:
    if key := author_key(name.strip()):
        return key
    raise InputError(f"--without-author needs a surname, not {name!r}")


def _matches_nobody(name: str, authors: pd.Series) -> str:
    surnames = {key.partition(" ")[0] for keys in authors.dropna() for key in keys.split(";")}
    near = nearest(_key(name).split()[0], sorted(surnames), most=2)
    hint = f"; did you mean {' or '.join(map(str.title, near))}?" if near else "."
    return f"{name} matches nobody among the authors on these liquids and properties{hint}"


def listed(records: pd.DataFrame) -> str:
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
    accepted = findings.loc[findings["rule"] == "curation.accept", "measurement_id"]
    verdict = records["measurement_id"].isin(accepted).map({True: "accept"}).astype("str")
    return evaluate(records.assign(verdict=verdict), findings.astype("str"))
