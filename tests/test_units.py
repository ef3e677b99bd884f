import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ildb.chemistry.properties import MEASURABLE, PROPERTIES
from ildb.chemistry.units import convert, is_unit

SPELLINGS = [
    ("kg/m3", 1e3, ["g·cm⁻³", "g cm-3", "gcm−3", "G/CM3", "g/mL", "g/cc", "kg/dm^3", "g_cm3"]),
    ("kg/m3", 1e3, ["Mg/m3", "10³ kg m⁻³", "[g/cm³]", "g.cm-3", "g*cm**-3", "g per cm3"]),
    ("Pa s", 1e-3, ["mPa·s", "mPas", "mPa.s", "MPA S", "cP", "cp", "10^-3 Pa s", "1e-3 Pa*s"]),
    ("Pa s", 1e-6, ["µPa s", "μPa s", "uPa s"]),
    ("Pa s", 0.1, ["P", "poise"]),
    ("m2/s", 1e-6, ["cSt", "mm²·s⁻¹"]),
    ("J/(mol K)", 1, ["J/mol K", "J/mol/K", "J K-1 mol-1", "J/molK", "J·(mol·K)⁻¹", "kJ/(kmol K)"]),
    ("J/(kg K)", 1e3, ["J/(g K)", "J/g°C", "kJ kg-1 K-1"]),
    ("J/(kg K)", 4184, ["cal/(g K)"]),
    ("W/(m K)", 1, ["W/mK", "W/m·K", "Wm-1K-1"]),
    ("m/s", 1, ["ms-1", "m s⁻¹", "M/S"]),
    ("S/m", 0.1, ["mS/cm", "ms/cm", "mScm-1"]),
    ("S/m", 100, ["Ω⁻¹ cm⁻¹", "S/cm"]),
    ("N/m", 1e-3, ["mN/m", "MN/M", "dyn/cm", "mJ/m2"]),
    ("1/Pa", 1e-9, ["GPa-1", "1/GPa"]),
    ("MPa", 1e-3, ["kPa", "kpa"]),
    ("MPa", 1, ["MPA", "Mpa"]),
    ("MPa", 0.101325, ["atm"]),
    ("1", 1, ["", "-", "dimensionless"]),
]


@pytest.mark.parametrize(("wanted", "scale", "spellings"), SPELLINGS)
def test_spellings(wanted, scale, spellings):
    found = {spelling: convert(spelling, wanted) for spelling in spellings}
    assert found == dict.fromkeys(spellings, pytest.approx((scale, 0)))


@pytest.mark.parametrize(
    ("unit", "number"),
    [("°C", 25), ("℃", 25), ("ºC", 25), ("deg C", 25), ("C", 25), ("°F", 77), ("kelvin", 298.15)],
)
def test_temperatures(unit, number):
    scale, offset = convert(unit, "K")
    assert number * scale + offset == pytest.approx(298.15, abs=1e-9)


@pytest.mark.parametrize(
    ("unit", "wanted"),
    [
        ("Pa/s", "Pa s"),
        ("", "kg/m3"),
        ("mpa", "Pa"),
        ("mPa", "MPa"),
        ("MG/ML", "kg/m3"),
        ("psig", "MPa"),
        ("J/(mol K", "J/(mol K)"),
        ("%", "1"),
    ],
)
def test_a_wrong_or_ambiguous_unit_is_not_guessed(unit, wanted):
    assert convert(unit, wanted) is None


@pytest.mark.parametrize("name", MEASURABLE)
def test_pint_agrees_with_the_customary_factors(name):
    item = PROPERTIES[name]
    bracketed = f"({item.customary_unit})"
    assert convert(bracketed, item.unit).scale == pytest.approx(1 / item.customary_factor)


def test_the_plain_form_does_not_import_pint():
    code = (
        "import sys; from ildb.sources.table import read; "
        "text = b'liquid,property,temperature_k,pressure_mpa,value,unit\\n'; "
        "text += b'A,density,298,1,1,g/cm3'; "
        "assert read('a.csv', text, {}).series and 'pint' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.text("mgkPasKJ/()^-0123 ·°C_e", max_size=20), st.sampled_from(SPELLINGS))
def test_any_text_converts_or_is_refused(text, case):
    linear = convert(text, case[0])
    assert linear is None or (linear.scale > 0 and (case[0] == "1" or is_unit(text)))
