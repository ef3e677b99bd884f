import pandas as pd
import pytest
from laboratories import TEMPERATURES, TRUTH, agreeing, paper, remarks, statuses

from ildb.chemistry.resolver import Resolver
from ildb.errors import InputError
from ildb.quality.curation import Curation
from ildb.quality.evaluate import evaluate

DUNN = 'doi = "https://doi.org/10.1000/DUNN"\nreason = "see the erratum"\n'
SLIPPED = TRUTH["density"](TEMPERATURES).round(1) / 1000


@pytest.fixture
def curate(tmp_path):
    def run(text, *papers):
        path = tmp_path / "curation.toml"
        if text is not None:
            path.write_text(text)
        curated = Curation(path, Resolver()).apply(pd.concat(papers, ignore_index=True))
        return curated | evaluate(curated["measurements"], curated["findings"])

    return run


def test_no_file_is_no_curation(curate):
    result = curate(None, paper("ames"))
    assert result["curation"].empty and result["findings"].empty
    pd.testing.assert_frame_equal(result["measurements"], paper("ames"))


def test_accepting_overrules_a_rule_but_keeps_its_finding(curate):
    result = curate(f"[[accept]]\n{DUNN}", *agreeing(), paper("dunn", bias=0.02))
    assert statuses(result)["dunn"] == "accepted"
    assert set(remarks(result, "dunn")) == {"off_consensus", "curation.accept"}
    assert result["recommended"]["n_papers"].item() == 4


def test_rejecting_settles_a_conflict(curate):
    result = curate(f"[[reject]]\n{DUNN}", paper("ames"), paper("dunn", bias=0.2))
    assert statuses(result) == {"ames": "accepted", "dunn": "rejected"}
    assert remarks(result) == {"curation.reject": "rejected by the steward: see the erratum"}


def test_selectors_narrow_and_stale_entries_are_counted(curate):
    text = f"[[reject]]\n{DUNN}temperature_k = [298.15, 310]\n[[reject]]\n{DUNN}property = 'Cp'\n"
    result = curate(text, paper("dunn"))
    assert list(result["curation"]["n_matched"]) == [2, 0]
    assert list(result["measurements"]["status"][:4]) == ["accepted", *["rejected"] * 2, "accepted"]


def test_a_correction_keeps_ids_and_what_was_reported(curate):
    slipped = paper("dunn", value=SLIPPED, uncertainty=0.001)
    result = curate(f"[[correct]]\n{DUNN}property = 'density'\nfactor = 1000", slipped)
    rows = result["measurements"]
    assert list(rows["measurement_id"]) == list(slipped["measurement_id"])
    assert rows["value"].to_numpy() == pytest.approx(rows["reported_value"].to_numpy() * 1000)
    assert rows["uncertainty"].to_numpy() == pytest.approx(1)
    assert rows["conversion"].str.contains("factor = 1000").all()
    assert list(remarks(result)) == ["curation.correct"] and statuses(result) == {
        "dunn": "accepted"
    }


@pytest.mark.parametrize(("action", "change"), [("correct", "factor = 1000"), ("reject", "")])
def test_a_decision_on_one_copy_does_not_bring_back_the_other(curate, action, change):
    copies = [paper("dunn", value=SLIPPED, source=x, dataset_id=x) for x in ("first", "second")]
    result = curate(f"[[{action}]]\ndataset_id = 'second'\nreason = 'slip'\n{change}", *copies)
    assert list(result["measurements"]["status"] == "duplicate") == [True] * 7 + [False] * 7


def test_reidentifying_moves_the_rows_and_rescales_values_per_mass(curate):
    per_gram = paper("dunn", "heat_capacity", conversion="reported * 1000 * 0.41936 kg/mol")
    text = f"[[reidentify]]\n{DUNN}to = 'CCCCn1cc[n+](C)c1.F[B-](F)(F)F'"
    named = paper("dunn", reported_compound="the wrong name")
    result = curate(text, per_gram, named, paper("ames"))
    assert set(result["recommended"]["name"]) == {"[C4mim][BF4]", "the liquid"}
    rows = result["measurements"]
    moved = rows[:14]
    assert moved["liquid_id"].nunique() == 1 and rows["liquid_id"].nunique() == 2
    assert moved["molar_mass"].to_numpy() == pytest.approx(226.03, abs=0.01)
    assert moved["smiles"].str.contains("B-").all() and set(moved["liquid"]) == {"[C4mim][BF4]"}
    ratio = moved["value"] / moved["reported_value"]
    assert ratio.to_numpy() == pytest.approx([226.03 / 419.36] * 7 + [1] * 7, rel=1e-4)
    assert "0.226" in moved["conversion"][0]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[[reject]\n", "cannot be read as TOML"),
        ("a = " + "[" * 5000, "cannot be read as TOML"),
        (f"[[rejet]]\n{DUNN}", "did you mean reject"),
        (f"[reject]\n{DUNN}", "double brackets"),
        (f"[[reject]]\n{DUNN}[[reject]]\ndoi = '10.1000/x'", r"\[\[reject\]\] entry 2: it needs a reason"),
        ("[[reject]]\nreason = 'why'\nproperty = 'density'", "which data"),
        ("[[reject]]\nreason = 'why'\ndoi = 'je0497'", "not a DOI"),
        (f"[[reject]]\n{DUNN}propety = 'density'", "did you mean property"),
        (f"[[reject]]\n{DUNN}property = 'colour'", "unknown property"),
        (f"[[reject]]\n{DUNN}temperature_k = [310, 300]", "low to high"),
        (f"[[correct]]\n{DUNN}", "it needs value"),
        (f"[[correct]]\n{DUNN}factor = 10", "needs a property"),
        (f"[[correct]]\n{DUNN}property = 'density'\nfactor = nan", "finite"),
        (f"[[correct]]\n{DUNN}property = 'density'\nvalue = 1400", "matches 7"),
        (f"[[correct]]\n{DUNN}property = 'density'\nfactor = 10\n" * 2, "already decides"),
        (f"[[accept]]\n{DUNN}[[reject]]\n{DUNN}", "already decides"),
        (f"[[reidentify]]\n{DUNN}to = 'CCO'", "entry 1: to = 'CCO'"),
    ],
    ids=lambda text: text[-25:],
)  # fmt: skip
def test_a_malformed_file_names_the_entry_and_the_cause(curate, text, words):
    with pytest.raises(InputError, match=f"curation.toml.*{words}"):
        curate(text, paper("dunn"))


def test_a_pressure_factor_leaves_an_assumed_pressure_ambient(curate):
    stated = paper("dunn", pressure_mpa=0.02)
    assumed = paper("dunn", "viscosity", pressure_assumed=True)
    rows = curate(f"[[correct]]\n{DUNN}pressure_factor = 1000", stated, assumed)["measurements"]
    pressures = rows.groupby("property")["pressure_mpa"].max().to_dict()
    assert pressures == pytest.approx({"density": 20, "viscosity": 0.101325})
