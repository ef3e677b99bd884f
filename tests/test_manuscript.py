"""`ildb check --manuscript`, and the fits behind it."""

import re

import numpy as np
import openpyxl
import pandas as pd
import pytest
from laboratories import BMIM_NTF2, TRUTH, density, paper
from scipy.optimize import curve_fit

import ildb as api
from ildb.analysis.check.checking import check_file
from ildb.analysis.check.mixture_rows import as_compared
from ildb.analysis.check.own_fits import fit_binary, fit_pure
from ildb.analysis.figures import journal_style
from ildb.chemistry.components import WATER, of_liquid
from ildb.chemistry.liquids import liquid_from_structure
from ildb.chemistry.solutes import Solute
from ildb.errors import InputError
from ildb.exports.manuscript import figures
from ildb.exports.manuscript.comparison import _widest, comparisons
from ildb.exports.manuscript.folder import write_manuscript
from ildb.home.folder import Home
from ildb.mixtures.modelling.molecules import as_component
from made_up import densities
from made_up_mixtures import co2_fraction, density_in_ethanol

TITLE = "Table 1. Density of [C4mim][NTf2] at p = 0.1 MPa^a\nT/K,ρ/(kg·m–3)\n"
FOOTNOTE = '"aThe relative standard uncertainty is ur(ρ) = {}."\n'


def write(path, points, uncertainty=0.001):
    lines = "".join(f"{t},{value}\n" for t, value in points)
    path.write_text(TITLE + lines + FOOTNOTE.format(uncertainty), encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def checked(built, tmp_path_factory):
    points = densities(1.0, temperatures=(293.15, 298.15, 310, 330, 350))
    return check_file(Home(built), write(tmp_path_factory.mktemp("own") / "table.csv", points))


def fitted(rows):
    (piece,) = fit_pure(rows.assign(impossible=False)).pieces
    return piece.curve


def test_a_vft_fit_and_its_errors_are_scipys():
    t = np.linspace(283, 363, 9)
    value = TRUTH["viscosity"](t) * np.exp(np.random.default_rng(1).normal(0, 0.003, 9))
    curve = fitted(paper("a", "viscosity", t, value=value))
    found, covariance = curve_fit(
        lambda t, a, b, c: a + b / (t - c), t, np.log(1e3 * value), (-2, 800, 160)
    )
    assert curve.form.text == "A0 + A1 / (T - T0)"
    assert curve.coefficients == pytest.approx(found, rel=1e-3)
    assert curve.errors == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-2)


def test_a_line_stays_a_line_and_pressures_get_taits_equation():
    t = np.linspace(290, 350, 7)
    line = fitted(paper("a", t=t, value=1700 - 0.9 * t + np.array([1, -1, 0, 1, -1, 0, 1]) / 10))
    assert line.form.text == "A0 + A1 T" and line.coefficients[1] == pytest.approx(-0.9, abs=0.003)
    t, p = (x.ravel() for x in np.meshgrid(t, [0.1, 10, 30, 60, 100]))
    tait = fitted(paper("a", t=t, pressure_mpa=p, value=density(t, p).round(2)))
    found = dict(zip(tait.form.all_names, tait.coefficients, strict=True))
    assert (found["C"], found["B0"]) == pytest.approx((0.088, 180.1), rel=5e-3)


def test_a_fit_is_never_used_beyond_its_data():
    fit = fit_pure(paper("a", t=[300, 310, 320]).assign(impossible=False))
    states = paper("b", t=[305, 299, 321, 305], pressure_mpa=[0.1, 0.1, 0.1, 5])
    assert fit.at(states).notna().tolist() == [True, False, False, False]


def test_the_verdict_goes_by_the_stated_uncertainty(built, tmp_path):
    points = densities(at_298=1436.6 * 1.005)
    tight, loose = (
        check_file(Home(built), write(tmp_path / "table.csv", points, u)).series.iloc[0]
        for u in (0.0005, 0.005)
    )
    assert (tight["verdict"], loose["verdict"]) == ("offset", "agrees")
    assert tight["uncertainty_pct"] == pytest.approx(0.1) and tight["uncertainty_is_stated"]
    assert tight["percentile"] == 100 and tight["n_papers_below"] >= 3


def test_the_folder_cites_exactly_the_papers_that_it_shows(built, checked, tmp_path):
    folder = tmp_path / "paper"
    write_manuscript(Home(built), checked, folder, ["Ames 2015", "https://doi.org/10.5555/COSTA"])
    table = pd.read_csv(folder / "literature.csv").set_index("paper")
    assert table.index.tolist() == ["This work", "Ames 2015", "Costa 2015"]
    assert table.loc["This work", ["temperature_k", "uncertainty"]].tolist() == [298.15, 2.9]
    assert table.loc["Ames 2015", ["method", "purity_pct", "water_ppm"]].tolist() == [
        "Made up",
        99.5,
        50,
    ]
    assert table.loc["Ames 2015", "deviation"] == pytest.approx(-100 / 1440, abs=0.002)
    keys = table["citation_key"].dropna().tolist()
    assert re.findall(r"@article\{(\w+)", (folder / "references.bib").read_text()) == keys
    assert re.findall(r"ID  - (\w+)", (folder / "references.ris").read_text()) == keys
    assert re.findall(r"\\cite\{(\w+)", (folder / "literature.tex").read_text()) == keys
    a0, a1 = pd.read_csv(folder / "fits.csv")["value"]
    assert a0 + a1 * 298.15 == pytest.approx(1437.6, abs=0.01)
    assert openpyxl.load_workbook(folder / "tables.xlsx")["literature"].max_row == 4
    assert "ends in 2019" in (folder / "summary.md").read_text(encoding="utf-8")
    assert (folder / "1-density-deviations.pdf").read_bytes().startswith(b"%PDF")

    with pytest.raises(InputError, match="did you mean Ames 2015"):
        write_manuscript(Home(built), checked, folder, ["Amis 2015"])
    with pytest.raises(InputError, match="holds other files"):
        write_manuscript(Home(built), checked, tmp_path)


def test_the_figure_has_error_bars_and_its_whole_legend(checked):
    (each,) = comparisons(checked, (), 10)
    each.others["label"] = "Ebrahiminejadhasanabadi " + each.others["label"].str[0]
    with journal_style():
        figure = figures.deviation_figure(each)
        figure.draw_without_rendering()
    box, plot = figure.legends[0].get_window_extent(), figure.axes[0].get_tightbbox()
    assert 0 <= box.x0 < box.x1 <= figure.bbox.x1 and 0 <= box.y0 < box.y1 <= plot.y0
    bars = figure.axes[0].collections[0].get_segments()
    assert [np.ptp(bar[:, 1]) for bar in bars] == pytest.approx([0.4] * 5, rel=1e-3)


def test_a_binary_gets_its_excess_volume_and_meets_the_literature(built, tmp_path):
    states = [(t, x) for t in (298.15, 308.15) for x in (0, 0.15, 0.3, 0.45, 0.6, 0.8, 1)]
    lines = "".join(f"{t},{x},{density_in_ethanol(x, t):.2f}\n" for t, x in states)
    path = tmp_path / "binary.csv"
    path.write_text(f"[C4mim][NTf2] (1) + ethanol (2)\nT/K,x1,density / kg m-3\n{lines}")
    papers = api.check(path, section="papers", manuscript=tmp_path / "paper", home=built)
    assert papers.loc[papers["doi"] == "10.5555/gray", "verdict"].tolist() == ["agrees"]
    excess = pd.read_csv(tmp_path / "paper" / "excess.csv")
    assert len(excess) == 14
    assert excess["excess"].to_numpy() == pytest.approx(
        (-excess["x1"] * (1 - excess["x1"])).to_numpy(), abs=0.002
    )
    fits = pd.read_csv(tmp_path / "paper" / "fits.csv").query("series == 2 and coefficient == 'A0'")
    assert fits["value"].tolist() == pytest.approx([-1, -1], abs=0.005)
    assert (tmp_path / "paper" / "2-density-excess.png").exists()


@pytest.mark.slow
def test_a_gas_is_compared_in_pressure_and_ranked_in_solubility(built, tmp_path):
    lines = "".join(
        f"313.15,{kpa / 1e3},{co2_fraction(kpa, factor=1.3)}\n"
        for kpa in (150, 600, 1200, 2200, 3100)
    )
    (path := tmp_path / "gas.csv").write_text(f"CO2 in [C4mim][NTf2]\nT/K,p/MPa,x_CO2\n{lines}")
    found = check_file(Home(built), path)
    (gray,) = found.papers.itertuples()
    assert gray.offset_pct == pytest.approx(100 / 1.3 - 100, abs=1) and gray.verdict == "offset"
    assert found.series["percentile"].item() == 100
    assert any("a gas is compared in pressure" in remark for remark in found.remarks)


def test_water_explains_a_low_viscosity_and_never_a_high_density(tmp_path):
    path = tmp_path / "table.csv"
    lines = "298.15,1207.4,91.8\n313.15,1196.7,45.6\n333.15,1182.7,21.8\n"
    path.write_text(f"[C4mim][BF4]\nT/K,density / kg m-3,viscosity / mPa s\n{lines}")
    dense, thin = check_file(Home(tmp_path / "none"), path).series.itertuples()
    assert (dense.verdict, thin.verdict) == ("offset", "offset") and not thin.uncertainty_is_stated
    assert "the other way" in dense.water and 0.15 < thin.water_wt_pct < 1


@pytest.mark.slow
def test_a_mixture_that_the_home_holds_does_not_vouch_for_itself(built, tmp_path):
    verdicts = []
    for fractions, factor in (
        ((0.1, 0.2, 0.5, 0.7), 1),
        ((0.15, 0.3, 0.6), 1),
        ((0.15, 0.3, 0.6), 1.05),
    ):
        lines = "".join(f"298.15,{x},{factor * density_in_ethanol(x):.2f}\n" for x in fractions)
        path = tmp_path / "binary.csv"
        path.write_text(f"[C4mim][NTf2] (1) + ethanol (2)\nT/K,x1,density / kg m-3\n{lines}")
        found = check_file(Home(built), path)
        verdicts.append(
            (found.series["verdict"].item(), "10.5555/gray" in set(found.papers["doi"]))
        )
        assert any("own data: Gray 2015" in text for text in found.remarks) == (len(verdicts) == 1)
    assert verdicts == [("agrees", False), ("agrees", True), ("offset", True)]


def test_a_conductivity_passes_through_its_maximum():
    x = np.array([0.01, 0.03, 0.08, 0.15, 0.3, 0.5, 0.7, 0.9])
    value = 60 * x**0.8 * np.exp(-9 * x + 4 * x**2)
    rows = paper("a", "electrical_conductivity", [298.15] * 8, value=value)
    rows = rows.assign(x_il=x, kind="single_phase", impossible=False)
    pair = [of_liquid(liquid_from_structure(BMIM_NTF2)), as_component(Solute(WATER, "O"))]
    assert fit_binary(rows, pair, None).at(rows).to_numpy() == pytest.approx(value, rel=1e-4)


def test_a_pressure_takes_its_uncertainty_from_the_volatile_amount_in_the_liquid():
    shared = {"kind": "vle", "property": "mole_fraction", "unit": "1", "uncertainty": 0.002}
    shared |= {"component_1": "il", "component_3": None, "x_2": 0.1, "pressure_mpa": 0.01}
    own = {"component_id": ["w", "il", "w"], "phase": ["liquid", "liquid", "gas"]}
    found = as_compared(pd.DataFrame(shared | own | {"value": [0.1, 0.9, 0.999]}))
    assert found["uncertainty"].tolist() == pytest.approx([200, 200, np.nan], nan_ok=True)


def test_a_mixtures_papers_are_chosen_by_composition_before_temperature():
    own = pd.DataFrame({"temperature_k": [298, 308], "pressure_mpa": 0.1, "x_il": [0, 1]})
    dilute = own.assign(x_il=[0.001, 0.1], paper_id="dilute", year=2018)
    whole = own.assign(temperature_k=298, paper_id="whole", year=2005)
    assert _widest(pd.concat([dilute, whole]), own) == ["whole", "dilute"]
