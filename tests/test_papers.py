import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ildb.schemas.dois import normal_doi
from ildb.sources.citations import author_key, author_keys, parse_reference
from ildb.sources.papers import unify_papers

COLUMNS = ["reference", "doi", "author_names", "year", "title", "journal", "volume", "pages"]
LINE = "Kabo, G. J.; Blokhin, A. V. (2004) J. Chem. Eng. Data 49, 453-461"
FULL = {
    "reference": LINE,
    "doi": "10.1021/je034102r",
    "author_names": "Kabo, Gennady J.; Blokhin, Andrey V.",
    "year": 2004,
    "title": "Thermodynamic properties of an ionic liquid in the condensed state",
    "volume": "49",
    "pages": "453-461",
}
SPELLINGS = [
    FULL,
    {**FULL, "doi": None, "reference": "Kabo, G. J. (2003) 49(3), 453", "year": 2003},
    {"reference": LINE.replace("49,", "49(3),") + "."},
    {"reference": "our copy", "doi": "https://doi.org/10.1021/JE034102R"},
    {"reference": "G. J. Kabo, A. V. Blokhin, J. Chem. Eng. Data 2004, 49, 453"},
    {"reference": "see doi:10.1021/je034102r."},
]


def unify(*citations):
    types = dict.fromkeys(COLUMNS, "str") | {"year": "float64"}
    papers, _, ids = unify_papers(pd.DataFrame(list(citations), columns=COLUMNS).astype(types))
    return papers, ids


@settings(derandomize=True, deadline=None, max_examples=15)
@given(st.permutations(SPELLINGS))
def test_every_spelling_is_one_paper_in_any_order(spellings):
    papers, ids = unify(*spellings)
    pd.testing.assert_frame_equal(papers, unify(FULL)[0].assign(journal=papers["journal"]))
    assert set(ids) == set(papers["paper_id"])
    assert papers["authors"].item() == "kabo g;blokhin a"


def test_different_papers_stay_apart():
    others = [
        {"reference": LINE.replace("453-461", "462-470")},
        {"reference": LINE.replace("Kabo", "Wang")},
        {"reference": "Kabo (2004)"},
        {**FULL, "doi": "10.1021/another"},
    ]
    assert unify(FULL, *others)[1].is_unique


def test_a_citation_that_fits_two_dois_joins_neither():
    _, ids = unify(FULL, {**FULL, "doi": "10.1021/another"}, {"reference": LINE})
    assert ids.is_unique


def test_a_first_author_who_lost_a_letter_is_still_that_papers():
    damaged = {**FULL, "doi": None, "reference": "Kbo", "author_names": "Kbo, G.; Blokhin, A."}
    assert unify(damaged, FULL)[0]["doi"].tolist() == [FULL["doi"]]


def test_no_series_give_no_papers():
    papers, ids = unify()
    assert papers.empty and ids.empty


@pytest.mark.parametrize(
    "names",
    [
        ("Nieto de Castro, C. A.", "de Castro, C. A. Nieto", "C. A. Nieto de Castro", "Castro CA"),
        ("Domańska, Urszula", "Domanska, U.", "U. Domanska"),
        ("Wlazło, M.", "Wlazlo, Michal"),
        ("Acree, W. E., Jr.", "Acree Jr., William"),
    ],
)
def test_an_author_has_one_key(names):
    assert len({author_key(name) for name in names}) == 1


@pytest.mark.parametrize(
    ("text", "keys", "year"),
    [
        (
            "Kabo, G. J., Li, X.-Y. and Tan, Z. (2004). J. Chem. 49(3), 453",
            "kabo g;li x;tan z",
            2004,
        ),
        ("G. J. Kabo, A.V. Blokhin, J. Chem. Eng. Data 2004, 49, 453", "kabo g;blokhin a", 2004),
        ("Kabo GJ, Blokhin AV. 2004", "kabo g;blokhin a", 2004),
        ("Kabo et al. 2004", "kabo", 2004),
        ("our lab notebook 2024", "", 2024),
        ("batch 7", "", None),
    ],
)
def test_authors_and_year_are_read_from_text(text, keys, year):
    parsed = parse_reference(text)
    assert (";".join(author_keys(parsed.author_names or "")), parsed.year) == (keys, year)


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.text("AaJ.,;()- 1290/&ł", max_size=40))
def test_any_text_gives_keys_without_separators(text):
    parsed = parse_reference(text + " 2004")
    assert all(key and ";" not in key for key in author_keys(parsed.author_names or text))
    assert normal_doi(f"{text} (doi: 10.1016/S0378(02)1).") == "10.1016/s0378(02)1"
