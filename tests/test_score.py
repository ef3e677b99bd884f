"""`ildb score`, and the training sets that it goes with."""

import json
import subprocess
import sys
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ildb as api
from ildb.analysis.score import scoring
from ildb.analysis.score.parity_plot import parity_figure
from ildb.analysis.score.predictions import read_predictions
from ildb.analysis.score.scoring import score
from ildb.errors import InputError
from ildb.home.folder import Home
from ildb.parameters import Parameters
from ildb.parameters.folds import paper_folds
from support import ildb, rows, sql

FIGURES = [
    *("n_points", "n_liquids", "aard_pct", "ard_pct", "rmsd_pct", "max_pct", "mae", "rmse"),
    *("liquid_mean_error", "liquid_median_error", "coverage_pct"),
]


@pytest.fixture(scope="module")
def exported(built, tmp_path_factory):
    folder = tmp_path_factory.mktemp("training")
    assert ildb("export", "training", folder, "--home", built).exit_code == 0
    return folder


@pytest.fixture(scope="module")
def densities(exported):
    training = pd.read_parquet(exported / "training.parquet")
    return training[training["property"] == "density"].reset_index(drop=True)


@pytest.mark.parametrize("subset", ["all", "accepted", "default"])
def test_the_learned_rows_give_the_figures_of_model_scores(built, subset):
    query = "SELECT measurement_id, calculated, lower, upper, in_domain FROM comparisons WHERE model = 'learned'"
    found = score(Home(built), pd.DataFrame(sql(built, query)), subset).scores
    query = f"FROM model_scores WHERE model = 'learned' AND subset = '{subset}' ORDER BY property"
    expected = pd.DataFrame(sql(built, query))
    assert len(expected) > 4
    for model in ("yours", "learned"):
        own = found[found["model"] == model]
        assert own["liquid_error_unit"].tolist() == expected["liquid_error_unit"].tolist()
        assert own[FIGURES].to_numpy() == pytest.approx(expected[FIGURES].to_numpy(), rel=2e-5)


def test_every_row_and_every_gap_is_counted(built, densities, tmp_path):
    table = densities[2:].assign(calculated=1.02 * densities["value"])
    table.loc[2, "calculated"], table.loc[3, "measurement_id"] = None, "m-0"
    table[["measurement_id", "calculated"]].to_csv(path := tmp_path / "mine.csv", index=False)
    found = rows("score", path, "--home", built)
    assert [found[0][key] for key in ("model", "n_points", "aard_pct", "n_missing")] == [
        "yours",
        len(densities) - 4,
        2,
        4,
    ]
    assert all(
        row["n_points"] <= found[0]["n_points"] and row["yours_aard_pct"] == 2 for row in found
    )
    problems = rows("score", path, "--section", "problems", "--home", built)
    assert [(row["problem"], row["row"]) for row in problems] == [
        *(("no calculated value", 2), ("unknown id", 3)),
        *[("missing", None)] * 3,
    ]
    plot = tmp_path / "parity.svg"
    result = ildb("score", path, "--folds", "fold_anion", "--plot", plot, "--home", built)
    text = " ".join(result.stdout.split())
    assert (
        "no built-in score for fold_anion" in text and "unknown id: 1 (the first is row 3" in text
    )
    assert "Measured / kg/m3" in plot.read_text()


def test_several_models_intervals_and_a_wrong_unit(built, densities):
    value = densities["value"]
    near = densities.assign(
        model="near", calculated=value + 1, lower=value + value.index % 2, upper=value + 2
    )
    both = pd.concat([near, densities.assign(model="grams", calculated=value / 1e3)])
    with pytest.warns(UserWarning, match="grams is typically 0.001 times.*fold_paper only"):
        found = api.score(both, home=built)
    own = found[~found["is_built_in"]].set_index("model")
    assert own.loc["near", "coverage_pct"] == pytest.approx(50, abs=100 / len(value))
    assert own["mae"]["near"] == 1 and own["n_intervals"].to_dict() == {
        "grams": 0,
        "near": len(value),
    }


def test_mixtures_give_the_figures_of_mixture_scores(built):
    query = "SELECT measurement_id, calculated, lower, upper FROM mixture_comparisons WHERE model = 'learned'"
    scored = score(Home(built), pd.DataFrame(sql(built, query)))
    own = scored.scores[scored.scores["model"] == "yours"].set_index("property")
    expected = sql(built, "FROM mixture_scores WHERE model = 'learned' AND subset = 'all'")
    assert {"density", "gas_solubility"} <= set(own.index) == {row["property"] for row in expected}
    for row in expected:
        found = own.loc[row["property"], ["n_points", "liquid_median_error", "coverage_pct"]]
        wanted = [row[name] for name in ("n_points", "system_median_error", "coverage_pct")]
        assert found.tolist() == pytest.approx(wanted, rel=1e-4)
    assert len(parity_figure(scored).axes[0].collections[0].get_offsets()) == own["n_points"].max()


def test_a_mixtures_value_is_scored_as_reported_if_its_row_says_so(built, exported):
    training = pd.read_parquet(exported / "mixture_training.parquet")
    gas = training[training["compared_property"] == "gas_solubility"]
    gas = gas.assign(calculated=0.99 * gas["value"])
    for table, name in ((gas, "mole_fraction"), (gas.drop(columns="property"), "gas_solubility")):
        own, built_in = score(Home(built), table).scores.iloc[:2].itertuples()
        assert (own.property, own.kind, own.ard_pct, built_in.n_points) == (name, "binary", -1, 6)
    with pytest.raises(InputError, match=r"row 0: .* must be gas_solubility, or mole_fraction"):
        score(Home(built), gas.assign(property="density"))


@settings(derandomize=True, deadline=None, max_examples=25)
@given(
    st.lists(st.floats(1e-9, 1e9).map(lambda x: float(f"{x:.7g}")), min_size=1, max_size=5),
    st.sampled_from([(",", "."), (";", ","), ("\t", ","), ("\t", ".")]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    st.sampled_from(["", "My predictions\r\n\r\n"]),
)
def test_a_file_reads_the_same_however_it_was_saved(
    tmp_path_factory, values, marks, encoding, title
):
    values = [0.25, *values]
    lines = [f"m-{n}a{marks[0]}{value!r}".replace(".", marks[1]) for n, value in enumerate(values)]
    text = title + "\r\n".join([f"Measurement ID{marks[0]}Calculated", *lines, marks[0]])
    (path := tmp_path_factory.getbasetemp() / "saved.csv").write_bytes(text.encode(encoding))
    assert read_predictions(path, {}).rows["calculated"].tolist() == values


def test_a_workbook_and_parquet_read_alike(tmp_path):
    table = pd.DataFrame({"measurement_id": ["m-1", "m-2"], "calculated": [1.234, None]})
    table.to_parquet(tmp_path / "mine.parquet")
    book = openpyxl.Workbook()
    for row in (list(table), ["m-1", 1.234], ["m-2"]):
        book.active.append(row)
    book.save(tmp_path / "mine.xlsx")
    for name in ("mine.parquet", "mine.xlsx"):
        found = read_predictions(tmp_path / name, {}).rows
        assert found[list(table)].equals(table)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("m-1,1.5,,\nm-2,high,,", "row 3: calculated: 'high' is not a number"),
        ("m-1,1.5,,\nm-1,1.6,,", "row 3: m-1 is already in row 2"),
        ("m-1,1.5,2,1", "row 2: lower is above upper"),
        ("m-1,1.5,1,", "row 2: an interval needs both"),
        ("m-1,1.5,,\n,1.5,,", "row 3: measurement_id is empty"),
        ("m-1,1.5,1,2\nm-2,1,5,1,2", "row 3: the row has 5 cells"),
        ("", "no rows"),
    ],
)
def test_a_bad_file_is_refused_with_its_row_and_cause(tmp_path, body, words):
    (path := tmp_path / "bad.csv").write_text(f"measurement_id,calculated,lower,upper\n{body}\n")
    with pytest.raises(InputError, match=f"bad.csv.*{words}"):
        read_predictions(path, {})


def test_a_training_set_has_folds_weights_codes_and_a_card(built, exported, densities):
    papers = pd.DataFrame(sql(built, "SELECT liquid_id, year, paper_id FROM measurements"))
    assert densities["fold_paper"].tolist() == paper_folds(
        Parameters(), densities["liquid_id"], papers
    )
    assert densities.groupby("liquid_id")["weight"].sum().to_numpy() == pytest.approx(1)
    by_paper = densities[densities["liquid"] == "[C4mim][NTf2]"].groupby("paper_id")["weight"].sum()
    assert len(by_paper) > 2 and by_paper.to_numpy() == pytest.approx(1 / len(by_paper))
    ames = densities[densities["doi"] == "10.5555/ames"].iloc[0]
    assert ames[["year", "method", "water_ppm"]].tolist() == [2015, "Made up", 50]
    mixed = pd.read_parquet(exported / "mixture_training.parquet")
    assert mixed["fold_paper"].tolist() == paper_folds(Parameters(), mixed["component_1"])
    excluded = pd.read_parquet(exported / "excluded.parquet")
    assert excluded.loc[excluded["reason_code"] == "rejected", "errors"].str.contains("range").all()
    card = (exported / "DATA_CARD.md").read_text()
    for code, count in excluded["reason_code"].value_counts().items():
        assert any(
            line.startswith(f"| {code} ") and line.endswith(f" {count:,} |")
            for line in card.split("\n")
        )
    assert json.loads((exported / "datapackage.json").read_text())["pages"] == ["DATA_CARD.md"]


@pytest.mark.slow
def test_the_documented_script_trains_and_scores(built, tmp_path):
    script = Path(__file__).parents[1] / "examples" / "train_and_score.py"
    command = [sys.executable, script, built, tmp_path, "density"]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "yours" in output and "learned" in output and (tmp_path / "parity.png").exists()


def test_a_pure_liquids_value_of_zero_is_counted_and_not_scored():
    shared = {"value": 0.0, "calculated": 1.0, "status": "rejected", "in_domain": True}
    found = scoring._problems(pd.DataFrame(shared | {"kind": ["pure", "binary"]}), "all")
    assert found.fillna("").tolist() == ["the measured value is zero", ""]
