"""`ildb check`."""

import json
import subprocess
import sys

import pytest

from ildb.analysis.check import submission
from ildb.analysis.check.checking import check_file
from ildb.analysis.check.deviation_plot import deviation_figure, write_deviation_plot
from ildb.errors import InputError
from ildb.home.folder import Home
from made_up import HEADER, TEMPERATURES, densities, write_table
from stewarded import LEVELS, RARE, own_points, snapshot, stewarded_home
from support import ildb, rows

GOOD = densities(at_298=1001.47)
CASES = {
    "agrees": GOOD,
    "offset": [(t, value * 1.02) for t, value in GOOD],
    "slope": [(t, value * (1 + 5e-4 * (t - 323.15))) for t, value in GOOD],
    "grams": [(t, value / 1e3) for t, value in GOOD],
    "celsius": [(t - 273.15, value) for t, value in GOOD],
    "negative": [(t, -value) for t, value in GOOD],
    "typo": [(t, value + 90 * (t == 313.15)) for t, value in GOOD],
    "far": [(t + 150, value - 120) for t, value in GOOD],
}


@pytest.fixture(scope="module")
def kept(built, tmp_path_factory):
    return Home(stewarded_home(built, tmp_path_factory))


@pytest.fixture(scope="module")
def cases(tmp_path_factory):
    path = tmp_path_factory.mktemp("cases") / "cases.csv"
    lines = [
        f"{RARE},density,{t:.2f},0.1,{value:.7g},kg/m3,{name}\n"
        for name, points in CASES.items()
        for t, value in points
    ]
    path.write_text(HEADER + "".join(lines))
    return path


@pytest.fixture(scope="module")
def checked(kept, cases):
    return check_file(kept, cases)


def test_each_kind_of_difference_gets_its_verdict_and_numbers(checked):
    series = checked.series.set_index("reference")
    assert series["verdict"].drop("far").to_dict() == {
        **{name: name for name in ("agrees", "offset", "slope")},
        **{"grams": "unit", "celsius": "unit", "negative": "impossible", "typo": "agrees"},
    }
    assert series.loc["offset", "offset_pct"] == pytest.approx(2, abs=0.1)
    assert series.loc["slope", "slope_pct_per_100_k"] == pytest.approx(5, abs=0.1)
    assert series.loc["grams", "factor"] == 1e-3
    assert "Celsius" in series.loc["celsius", "detail"]
    assert "1 point is stray" in series.loc["typo", "detail"]
    assert series.loc["far", "against"] == "learned"
    assert series["n_outside"][["agrees", "offset", "typo"]].tolist() == [0, 7, 1]
    assert series["n_impossible"][["agrees", "grams", "celsius"]].tolist() == [0, 7, 7]


def test_the_interval_is_for_a_new_laboratory(checked):
    first, (fit,) = checked.points.iloc[1], checked.recommended.itertuples()
    assert first["upper"] - first["lower"] > 1.3 * (fit.upper - fit.lower)
    assert first["position"] == "row 3" and first["expected"] == pytest.approx(996.4, abs=0.5)


def test_each_paper_and_model_is_compared(checked):
    papers = checked.papers[checked.papers["series"] == 1].set_index("doi")
    for author in ("Gale", "Hart", "Iqbal"):
        offset = papers.loc[f"10.5555/{author.lower()}", "offset"]
        # Gale measured at the same temperatures, so no smoothing comes between.
        assert offset == pytest.approx(
            1001.47 - LEVELS[author], abs=0.011 if author == "Gale" else 0.2
        )
    assert papers.loc["10.5555/jung", ["status", "verdict"]].tolist() == ["suspect", "offset"]
    one = checked.comparisons[checked.comparisons["position"] == "row 4"]
    assert one["kind"].value_counts()[["consensus", "paper"]].tolist() == [1, 4]
    assert "learned" in set(one["against"]) & set(checked.models["model"])
    assert set(papers.index) <= set(checked.citations["doi"])


def test_a_paper_that_lies_between_the_files_points_is_still_met(kept, tmp_path):
    path = write_table(tmp_path / "wide.csv", densities(at_298=1005, temperatures=(290, 360)), RARE)
    gale = check_file(kept, path).papers.set_index("doi").loc["10.5555/gale"]
    assert gale["n_compared"] == 7 and gale["offset"] == pytest.approx(5, abs=0.5)


def test_without_authors_refits_the_consensus(kept, tmp_path):
    path = write_table(tmp_path / "mine.csv", GOOD, RARE)
    found = check_file(kept, path, {}, ["gale", "A. Hart", "Jung, A.", "Iqbal, Z.", "Ikbal"])
    (series,) = found.series.itertuples()
    assert series.n_papers == 1 and series.offset == pytest.approx(-0.83, abs=0.2)
    assert found.papers["doi"].tolist() == found.citations["doi"].dropna().tolist()
    assert found.papers["doi"].tolist() == ["10.5555/iqbal"]
    text = " ".join(found.remarks)
    assert "Iqbal, Z. matches nobody" in text and "did you mean Iqbal?" in text


def test_a_verdict_falls_with_the_papers_that_it_rested_on(kept, tmp_path):
    path = write_table(tmp_path / "mine.csv", densities(at_298=1040.4), RARE)
    found = check_file(kept, path, {}, ["Gale", "Hart", "Iqbal"])
    assert found.series[["against", "verdict"]].values.tolist() == [["consensus", "agrees"]]


def test_a_shipped_correlation_is_withheld_if_it_includes_the_author(tmp_path):
    path = write_table(tmp_path / "mine.csv", densities(at_298=1436.5), "[bmim][Tf2N]")
    found = check_file(Home(tmp_path / "none"), path, {}, ["Jacquemin"])
    assert found.series["against"].tolist() == ["learned"]
    assert "--fetch thermoml" in found.remarks[0]


def test_data_that_the_home_holds_are_not_their_own_reference(kept, tmp_path):
    path = write_table(tmp_path / "mine.csv", own_points("Gale"), RARE, "Gale, A. (2024) Draft")
    found = check_file(kept, path)
    assert "10.5555/gale" not in set(found.papers["doi"]) and found.series["offset"][0] < -1.2
    assert found.remarks == ["Left out as this file's own data: Gale 2018."]


def test_a_file_that_only_meets_itself_is_told_so(kept, tmp_path):
    path = write_table(tmp_path / "mine.csv", own_points("Gale"), RARE)
    found = check_file(kept, path, {}, ["Hart", "Iqbal", "Jung"])
    assert found.series["includes_own_data"][0] and "not independent" in found.series["detail"][0]


def test_a_spreadsheet_in_grams_and_celsius_with_no_home(tmp_path):
    path, home = tmp_path / "lab.csv", tmp_path / "none"
    path.write_text("t / °C;ρ / (g/cm³)\n20;1,3765\n25;1,3720\n30;oops\n40;1,3583\n", "utf-8")
    arguments = ("check", path, "--liquid", "[hmim][Tf2N]", "--home", home)
    points = rows(*arguments)
    assert [(p["temperature_k"], p["value"]) for p in points][1] == (298.15, 1372)
    assert [p["inside"] for p in points] == [True] * 3
    result = ildb(*arguments)
    assert "as temperature in °C" in result.stderr and "row 4" in result.stderr
    assert "in agreement" in result.stdout and "--fetch" in result.stdout
    assert not home.exists()


def test_a_mixture_is_never_checked_as_the_pure_liquid(tmp_path):
    table = tmp_path / "wet.csv"
    head, wet = "IL,wt% water,T/K,η/cP\n", "[C4mim][BF4],20,298.15,9\n"
    table.write_text(f"{head}{wet}[C4mim][BF4],0,298.15,104\n", encoding="utf-8")
    found = check_file(Home(tmp_path / "none"), table).points
    assert found[["liquid", "value"]].values.tolist() == [
        ["[C4mim][BF4]", 0.104],
        ["[C4mim][BF4] + water", 0.009],
    ]
    assert found["x_il"][1] == pytest.approx(0.2417, abs=1e-4)


def test_a_slope_in_pressure_and_a_thousandfold_estimate(tmp_path):
    lines = [f"[hmim][Tf2N],density,298.15,{p},{1372 + 1.1 * p},kg/m3,\n" for p in (1, 30, 60, 90)]
    lines += [f"{RARE},viscosity,{t},0.1,{v},Pa s,\n" for t, v in ((298.15, 170), (313.15, 85))]
    lines += ["[hmim][Tf2N],melting_temperature,,,-1,K,\n", f"{RARE},vapor_pressure,400,,1,Pa,\n"]
    (tmp_path / "mine.csv").write_text(HEADER + "".join(lines))
    found = check_file(Home(tmp_path / "none"), tmp_path / "mine.csv")
    assert found.series["verdict"].tolist() == ["slope", "unit", "unit", "unchecked"]
    assert "at 90 MPa" in found.series["detail"][0] and found.series["factor"][1] == 1000
    assert "Celsius" in found.series["detail"][2]
    assert deviation_figure(found).axes[0].get_xlabel() == "p / MPa"


def test_the_report_prints_and_stores_nothing(kept, cases, tmp_path):
    before = snapshot(kept.root)
    result = ildb("check", cases, "--plot", tmp_path / "plot.pdf", "--home", kept.root)
    text = " ".join(result.stdout.split())
    for words in ("impossible 1, unit 2", "factor of 1000", "physically impossible", "Hart 2018"):
        assert words in text
    assert (tmp_path / "plot.pdf").read_bytes().startswith(b"%PDF")
    assert snapshot(kept.root) == before


def test_the_plot_shows_the_differences_and_keeps_text_as_text(kept, tmp_path):
    found = check_file(kept, write_table(tmp_path / "mine.csv", GOOD, RARE))
    lines = {line.get_label(): line for line in deviation_figure(found).axes[0].lines}
    assert list(lines["This work"].get_xdata()) == list(TEMPERATURES)
    assert list(lines["This work"].get_ydata()) == list(found.points["difference_pct"])
    assert lines["Iqbal 2018"].get_ydata().min() > 0 > lines["Gale 2018"].get_ydata().max()
    found.points["liquid"] = r"$\oops{$ <b>"
    write_deviation_plot(found, tmp_path / "plot.svg")
    assert r"$\oops{$ &lt;b&gt;" in (tmp_path / "plot.svg").read_text()


def test_unusable_input_is_refused_with_its_cause(tmp_path, monkeypatch):
    good = write_table(tmp_path / "good.csv", GOOD, RARE)
    (tmp_path / "empty.csv").write_text("")
    (tmp_path / "bare.csv").write_text("T/K,density\n300,1.2\n")
    for arguments, words in (
        ((tmp_path / "absent.csv",), "no such file"),
        ((tmp_path / "empty.csv",), "is empty"),
        ((tmp_path / "bare.csv",), "--liquid"),
        ((good, "--plot", tmp_path / "plot.gif"), ".png, .svg, .pdf"),
        ((good, "--plot", tmp_path / "absent" / "plot.png"), "no folder"),
        ((good, "--without-author", "?"), "needs a surname"),
    ):
        result = ildb("check", *arguments)
        assert result.exit_code == 2 and words in result.stderr
    monkeypatch.setattr(submission, "MOST_VALUES", 6)
    with pytest.raises(InputError, match="holds 7 values"):
        check_file(Home(tmp_path / "none"), good)


def test_no_report_imports_prefect_or_great_expectations(kept, cases):
    commands = [["audit"], ["trace", "10.5555/gale"], ["check", str(cases.parent)]]
    script = f"""
import json, sys, ildb.analysis.show, ildb.analysis.trace_liquid
from click.testing import CliRunner
from ildb.cli.main import cli
codes = [CliRunner().invoke(cli, [*c, "--home", {str(kept.root)!r}]).exit_code for c in {commands!r}]
print(json.dumps([codes, sorted({{"prefect", "great_expectations"}} & set(sys.modules))]))"""
    output = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout
    assert json.loads(output) == [[0, 0, 0], []]
