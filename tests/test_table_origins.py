"""How far a heading's origin holds, and what a title about a fit leaves measured."""

import pytest
from tables import A, B, outcome_of, reading_of

C = "[hmim][PF6]"
ETA, RHO = "T/K;η/cP", "T/K;ρ/g cm-3"
HEADINGS = {"Literature": "quoted", "Calculated": None, "Outliers": None, "VFT parameters": None}
AMID = {"Smith et al.": "quoted", "VFT fit": "smoothed", "Eq. 3": None}


def origins(lines):
    """By value, of those that load."""
    return {v: s.origin for s in reading_of(lines.replace("|", "\n")).series for v in s.values}


def expected(measured, headed, origin):
    return dict.fromkeys(measured, "measured") | dict.fromkeys(headed if origin else (), origin)


@pytest.mark.parametrize(("heading", "origin"), (HEADINGS | AMID).items())
def test_an_origin_ends_with_its_liquid_or_table(heading, origin):
    start = f"{A}|{ETA}|298;100|{heading}|308;50"
    for rest in (f"{B}|298;2", f"{B}|{ETA}|298;2", f"|{RHO}|298;2"):
        assert origins(f"{start}|{rest}") == expected([100, 2], [50], origin)
    assert origins(f"{start}|{ETA}|318;30") == expected([100], [50, 30], origin)


@pytest.mark.parametrize(("heading", "origin"), (HEADINGS | AMID).items())
def test_an_origin_above_a_liquid_heads_a_section(heading, origin):
    start = f"{A}|{ETA}|298;100|{heading}|{B}|298;33"
    for rest in (f"{C}|298;2", f"{C}|{ETA}|298;2", f"at 10 MPa|{ETA}|298;2"):
        assert origins(f"{start}|{rest}") == expected([100], [33, 2], origin)
    for rest in (f"This work|{C}|298;2", f"Table 2. Density of {C}|{RHO}|298;2"):
        assert origins(f"{start}|{rest}") == expected([100, 2], [33], origin)


@pytest.mark.parametrize(
    ("heading", "origin"),
    [
        ("Predicted by COSMO-RS", None),
        ("Calculated from eq 1", None),
        ("Data taken from the literature", "quoted"),
    ],
)
def test_a_wordy_origin_heads_a_section(heading, origin):
    assert origins(f"{ETA}|{heading}|{B}|298;33|{C}|298;450") == expected([], [33, 450], origin)


def test_a_title_above_the_next_liquid_ends_a_section_and_one_below_it_does_not():
    start = f"Literature|{A}|{ETA}|298;100|"
    assert origins(f"{start}|Our data|{B}|{ETA}|298;33") == {100: "quoted", 33: "measured"}
    assert origins(f"{start}|{B}|Notes to follow|{ETA}|298;33") == {100: "quoted", 33: "quoted"}


def test_an_origin_within_a_section_or_beside_a_name():
    text = f"Literature|{A}|{ETA}|298;100|VFT fit|308;50|{B}|298;33"
    assert origins(text) == {100: "quoted", 50: "smoothed", 33: "quoted"}
    text = f"{A}|{ETA}|298;100|{B} (literature)|298;33|{C}|298;44"
    assert origins(text) == expected([100, 44], [33], "quoted")
    text = f"Literature viscosities of {A}|{ETA}|298;100|{B}|298;33"
    assert origins(text) == expected([], [100, 33], "quoted")


@pytest.mark.parametrize("start", [f"{A}|{ETA}|Literature", f"{A}|Literature|{ETA}"])
def test_an_origin_that_may_head_one_liquid_or_all_is_reported(start):
    text = f"{start}|298;100|{B}|298;33"
    assert origins(text) == {100: "quoted"}
    assert "may hold for these too" in outcome_of(text.replace("|", "\n"))[1]
    assert origins(f"{start}|298;100|{B}|This work|298;33") == {100: "quoted", 33: "measured"}


@pytest.mark.parametrize("listed", ["A;B;T0|0.2;800;160", "A;0.2|B;800", "A = 0.2|T0 = 160"])
def test_a_table_after_parameters_loads(listed):
    text = f"{A}|{ETA}|298;100||Fit parameters|{listed}||{RHO}|298;1.2"
    assert origins(text) == expected([100, 1.2], [], None)
    assert {row[0] for row in outcome_of(text.replace("|", "\n"))[0]} == {A}


def test_parameters_by_temperature_may_fill_two_tables():
    assert origins(f"{A}|{ETA}|298;100|Fit parameters|{RHO}|298;1.2|T/K;κ/S m-1|298;2") == {
        100: "measured"
    }


@pytest.mark.parametrize(
    ("title", "loaded"),
    [
        ("Table 2. VFT parameters of viscosity and glass transition temperatures", {1.2, 190}),
        ("VFT parameters of viscosity and measured densities", {1.2, 190}),
        (f"VFT parameters, together with the measured viscosity of {A}", {100, 1.2, 190}),
        (f"Linear coefficients of thermal expansion and densities of {A}", {100, 1.2, 190}),
        ("VFT parameters: A 0.2, B 800", {100, 1.2, 190}),
        ("Fit parameters for density and viscosity", set()),
        ("Fit parameters obtained with the measured viscosity", set()),
        ("VFT parameters of viscosity and ideal glass transition temperatures", set()),
        ("VFT parameters (eq 3), T 293 to 353 K", set()),
    ],
)
def test_what_a_title_about_a_fit_leaves_measured(title, loaded):
    assert origins(f"{title}|IL;{ETA};ρ/g cm-3;Tg/K|{A};298;100;1.2;190").keys() == loaded


def test_a_line_of_parameters_names_no_liquid():
    rows, _ = outcome_of(f"{A}\n{ETA}\n298;100\nVFT parameters: A 0.2, B 800\n308;50")
    assert [row[0] for row in rows] == [A, A]
