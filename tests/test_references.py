"""Citations: whole names, recovered DOIs, BibTeX and RIS; and solutes' names in SQL."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import duckdb
import pytest

from ildb.exports.bibtex import bibtex_entry, ris_entry
from ildb.exports.references import Spellings, tidy_name
from ildb.sources.citations import fuller_names
from support import ildb, sql

WORK = {
    "DOI": "10.5555/Found",
    "author": [{"family": "Domańska", "given": "Urszula"}],
    "volume": "117",
    "page": "7034-7046",
    "issued": {"date-parts": [[2013, 6]]},
}


@pytest.fixture
def crossref(monkeypatch):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.asked.append(self.path)
            self.send_response(200)
            self.end_headers()
            self.wfile.write(json.dumps({"message": {"items": server.items}}).encode())

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.items = [], []
        monkeypatch.setenv("ILDB_CROSSREF_URL", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("ILDB_FETCH_PAUSE", "0")
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


def test_crossref_is_asked_only_on_request_and_only_a_true_match_counts(home, crossref):
    with duckdb.connect(home / "ildb.duckdb") as connection:
        connection.execute(
            """UPDATE papers SET doi = NULL, author_names = 'Domaska, U.', year = 2013,
            volume = '117(23)', pages = '7034' WHERE doi = '10.5555/gray'"""
        )
    command = ("export", "bibtex", "--with", "CO2", "--home", home)
    assert "1 of the 1 papers have no DOI" in ildb(*command).stderr and not crossref.asked
    near = [WORK | {"page": "7047"}, WORK | {"author": [{"family": "Smith"}]}]
    for items, is_found in (
        (near, False),
        ([WORK, WORK | {"DOI": "10.5555/b"}], False),
        ([*near, WORK], True),
    ):
        crossref.items = items
        (home / "crossref.json").unlink(missing_ok=True)
        assert ("doi = {10.5555/found}" in ildb(*command, "--crossref").stdout) == is_found
    text = ildb(*command).stdout
    assert "Domańska, Urszula" in text and "number = {23}" in text and len(crossref.asked) == 3
    (home / "crossref.json").unlink()
    crossref.items = "nonsense"
    assert "did not answer as Crossref does" in ildb(*command, "--crossref").stderr


def test_of_two_citations_of_a_paper_the_whole_names_are_kept():
    assert fuller_names("Gmez, D.; Li, X.", "Gomez, Diego; Lim, X.") == "Gomez, D.; Li, X."
    assert fuller_names("Gomez, D.", "Gmez, D.") == "Gomez, D."


def test_a_name_is_mended_only_from_its_owners_other_papers():
    lists = [
        "Rodriguez, H.; Soto, A.",
        "Zhuang, Y.; Soto, A.",
        "Zhang, Q.",
        "Gonzalez, B.; Tojo, J.",
    ]
    spellings = Spellings({"doi": "10.1/x", "author_names": names} for names in lists)
    found = spellings.mended("Rodrguez, H.; Soto, A.; Zhang, Y.; Gonzlez, B.; Rodrguez, P.")
    assert found == {"Rodrguez, H.": "Rodriguez, H."}


@pytest.mark.parametrize(
    "name", ["Jr., Richard L. Smith", "Smith Jr., Richard L.", "Smith, Richard L., Jr."]
)
def test_a_suffix_goes_where_each_format_wants_it(name):
    paper = dict.fromkeys(("doi", "remark", "volume"), None) | {
        **{"paper_id": "p-1234", "reference": "Smith, R. (2018)", "author_names": tidy_name(name)},
        **{"year": 2018, "title": "η & 5 %\nER  - ", "journal": "J.", "pages": "1-9"},
    }
    assert "author = {Smith, Jr., Richard L.}" in bibtex_entry(paper)
    assert r"{{$\eta$ \& 5 \% ER -}}" in bibtex_entry(paper)
    lines = ris_entry(paper).splitlines()
    assert {"AU  - Smith, Richard L., Jr.", "SP  - 1", "EP  - 9"} <= set(lines)
    assert [line for line in lines if line.startswith("ER")] == lines[-1:]


def test_a_solutes_synonym_is_found_and_a_typo_is_an_error(built):
    query = "SELECT recommended_value('[bmim][Tf2N]', 'activity_coefficient', 323{}) AS gamma"
    plain, other = (
        sql(built, query.format(f", solute_name := '{x}'")) for x in ("hexane", "n-Hexane")
    )
    assert plain == other and 10 < plain[0]["gamma"] < 15
    assert sql(built, "SELECT solute('EtOH') = solute('ethanol') AS same") == [{"same": True}]
    for ending, words in (
        (", solute_name := 'hexan'", "unknown solute 'hexan'"),
        ("", "needs a solute_name"),
    ):
        result = ildb("sql", query.format(ending), "--home", built)
        assert result.exit_code == 2 and words in result.stderr
