"""Which of several columns of a state or an amount a value takes."""

import pytest
from tables import A, outcome_of, reading_of

from ildb.errors import InputError
from ildb.sources.table.requests import read_requests

RHO, ETA, KAPPA = "ρ/g cm-3", "η/cP", "κ/S m-1"
MIXED = f"{A} (1) + water (2) at 298 K"


def amounts(text):
    """By value, the amount that it loads at."""
    found = {}
    for block in reading_of(text).blocks:
        [measured] = [it for it in block.columns if it.measured]
        [amount] = [it for it in block.columns if it.component is not None]
        found.update(zip(measured.values, amount.values, strict=True))
    return found


def temperatures(text):
    series = reading_of(text).series
    return {v: t for s in series for v, t in zip(s.values, s.temperatures_k, strict=True) if t}


@pytest.mark.parametrize(
    ("header", "row", "right"),
    [
        (f"{RHO};x1;{ETA};w1;{ETA}", "1.2;0.2;5;0.9;20", {1.2: 0.2, 5: 0.2, 20: 0.9}),
        (f"{RHO};x1;{ETA};x1;{ETA}", "1.2;0.2;5;0.9;20", {1.2: 0.2, 5: 0.2, 20: 0.9}),
        (f"Tg/K;x1;T/K;{ETA};w1;T/K;{ETA}", "190;0.2;298;5;0.9;298;20", {5: 0.2, 20: 0.9}),
        (f"x1;{ETA};w1;{RHO}", "0.2;5;0.9;1.2", {5: 0.2, 1.2: 0.9}),
        (
            f"w1;{RHO};x1;{ETA}",
            "0.1;1.01;;1.1\n0.18;1.03;0.017;1.3",
            {1.01: 0.1, 1.1: 0.1, 1.03: 0.18, 1.3: 0.18},
        ),
        (f"x1;w1;{ETA};{RHO}", "0.2;0.758;5;1.2", {5: 0.2, 1.2: 0.2}),
        (f"x1;{ETA};w1;{ETA};{RHO}", "0.2;5;0.9;20;1.2", {5: 0.2, 20: 0.9, 1.2: 0.9}),
        (
            f"{ETA};x1;{RHO};{ETA};w1;{RHO}",
            "5;0.2;1.1;20;0.9;1.2",
            {5: 0.2, 1.1: 0.2, 20: 0.9, 1.2: 0.9},
        ),
    ],
)
def test_amounts_side_by_side(header, row, right):
    assert amounts(f"{MIXED}\n{header}\n{row}") == right


def test_one_amount_of_a_ternary_repeated_on_another_basis():
    title = f"{A} (1) + water (2) + ethanol (3) at 298 K"
    blocks = reading_of(f"{title}\nx1;x2;{RHO};w1;{ETA}\n0.2;0.3;1.05;0.614;5").blocks
    found = [[it.values[0] for it in x.columns if it.component is not None] for x in blocks]
    assert found == [[0.2, 0.3]] * 2


@pytest.mark.parametrize(
    ("header", "row", "right"),
    [
        (f"Tm/K;Temperature (K);{ETA};{RHO};T (°C)", "250;298;100;1.2;22", {100: 298, 1.2: 298}),
        (f"Tm/K;T/K;{ETA};T/K;{RHO}", "250;298;100;313;1.2", {100: 298, 1.2: 313}),
        (f"Tm/K;{ETA};T/K;{RHO};T/K;Tg/K", "250;100;298;1.2;313;190", {100: 298, 1.2: 313}),
        (f"{RHO};T/K;{ETA};T/K;{ETA}", "1.2;298;100;313;50", {1.2: 298, 100: 298, 50: 313}),
        (
            f"κ (300 K)/S m-1;T/K;{ETA};T/K;{RHO}",
            "2;298;100;313;1.2",
            {2: 300, 100: 298, 1.2: 313},
        ),
        (f"{RHO};T/K;{ETA};T/K;{KAPPA}", "1.2;298;100;298;2", {1.2: 298, 100: 298, 2: 298}),
    ],
)
def test_temperatures_side_by_side(header, row, right):
    assert temperatures(f"{A}\n{header}\n{row}") == right


def test_a_value_that_may_belong_to_either_side_is_reported():
    text = f"{A}\n{RHO};T/K;{ETA};T/K;{KAPPA}\n1.2;298;100;313;2"
    assert temperatures(text) == {1.2: 298, 2: 313}
    assert "may be in column B ('T/K') or D ('T/K')" in outcome_of(text)[1]
    text = f"{MIXED}\n{RHO};x1;{ETA};x1;{KAPPA}\n1.2;0.2;100;0.9;2"
    assert amounts(text) == {1.2: 0.2, 2: 0.9}
    assert "the amount of column 'η/cP' may be" in outcome_of(text)[1]


def test_requests_take_their_states_likewise(tmp_path):
    path, text = tmp_path / "a.csv", f"liquid;Tm/K;T/K;{ETA};T/K;{RHO}\n{A};;298;;313;"
    path.write_text(text, encoding="utf-8")
    assert read_requests(path).columns["temperature_k"][1:] == [298, 313]
    path.write_text(text.replace("Tm/K", KAPPA), encoding="utf-8")
    with pytest.raises(InputError, match="may be in column C"):
        read_requests(path)
