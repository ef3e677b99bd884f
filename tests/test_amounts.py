import pytest
from hypothesis import given
from hypothesis import strategies as st

from ildb.chemistry.amounts import parse_amount, parse_portion
from ildb.errors import InputError
from ildb.sources.registry import checked_options


@pytest.mark.parametrize(
    ("texts", "basis", "value"),
    [
        ("0.2; .2; 2e-1; 20 mol%; 20mol %; 20 mole percent; 20 % mol", "mole_fraction", 0.2),
        ("2 wt%; 2 wt. %; 2 mass%; 2 % w/w; 2 %(w/w); 20000 ppm; 2e4 mg/kg", "mass_fraction", 0.02),
        ("0.5 mol/kg; 0.5 mol·kg⁻¹; 0.5 m; 0.5 molal; 500 mmol/kg", "molality", 0.5),
        ("0.5 mol/kg solution", "amount_per_mass", 0.5),
        ("0.5 M; 0.5 mol/L; 0.5 mol dm-3; 500 mM; 500 mol/m³; 5e5 μM", "molarity", 500),
        ("5 vol%; 5 % v/v", "volume_fraction", 0.05),
        ("1 % w/v; 10 g/L; 10 mg/mL", "mass_concentration", 10),
    ],
)
def test_amounts(texts, basis, value):
    assert {parse_amount(text) for text in texts.split("; ")} == {(basis, value)}


@pytest.mark.parametrize(
    ("text", "cause"),
    {
        "water=2": "a bare number is a mole fraction",
        "water=101 wt%": "more than the whole",
        "water=2 %": "'%' is not a unit",
        "water=2 g/kg": "not a unit",
        "water=2 mm": "not a unit",
        "water=1,5 wt%": "not an amount",
        "water=-0.1": "not an amount",
        "water=1e999 M": "too large",
        "water": "NAME=AMOUNT",
        "=0.2": "NAME=AMOUNT",
    }.items(),
)
def test_a_doubtful_portion_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_portion(text)


def test_a_name_may_hold_bonds():
    assert parse_portion("O=C=O = 0.2") == ("O=C=O", ("mole_fraction", 0.2))
    assert checked_options({"component": ["O=C=O"]}) == {"component": ["O=C=O"]}
    with pytest.raises(InputError, match="not a unit"):
        checked_options({"component": ["water=2 %"]})


@given(st.floats(0, 100).filter(lambda it: it == 0 or it > 1e-90))
def test_any_percentage_reads_back(percent):
    assert parse_amount(f"{abs(percent)!r} wt%").value == pytest.approx(percent / 100)
