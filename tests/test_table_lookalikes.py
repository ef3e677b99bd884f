"""Numbers that look like another quantity, scale or sample are read rightly, or asked about."""

import re
from itertools import count, permutations

import pytest
from tables import A, B, outcome_of, reading_of, workbook

MIXED = f"{A} (1) + water (2) at 298 K"


def loaded(text, **options):
    """The quantities of the mixtures that load, and all that the user is told."""
    said = outcome_of(text, **options)[1]
    blocks = reading_of(text, **options).blocks if "read as mixtures" in said else []
    return [block.columns[-1].quantity for block in blocks], said


def units_offered(text):
    rows, said = outcome_of(text)
    assert not rows and not loaded(text)[0]
    return [{key: unit} for key, unit in re.findall(r'--unit "(.+?)=(.+?)"', said)]


@pytest.mark.parametrize(
    ("words", "header"),
    [
        ("Excess volumes", "V/cm3 mol-1"),
        ("Densities and excess molar volumes", "Vm/cm3 mol-1"),
        ("Apparent molar volume", "V/cm3 mol-1"),
        ("Partial molar volumes", "V/cm3 mol-1"),
        ("Volumes of mixing", "V/cm3 mol-1"),
        ("Excess properties", "V/cm3 mol-1"),
        ("Viscosity deviations", "η/cP"),
        ("Excess viscosities", "η/cP"),
        ("Deviations in viscosity and refractive index", "nD"),
        ("Viscosity and refractive index deviations", "η/cP"),
        ("Apparent molar volumes and heat capacities", "Cp/J K-1 mol-1"),
        ("Interfacial tensions", "γ/mN m-1"),
    ],
)
def test_a_plain_header_under_a_derived_quantity_is_asked_about(words, header):
    found, said = loaded(f"{words} of {MIXED}\nNr;x1;{header}\n1;0.5;1.5")
    assert not found and f'--column "{header}=' in said and "what the table calls" in said


@pytest.mark.parametrize(
    "text",
    [
        f"Apparent molar volume (cm3/mol) of {A} in water\nm/mol kg-1;298 K;308 K\n0.5;180;181",
        f"{MIXED}\nx1;V/cm3 mol-1\n0.5;1\nV is the excess molar volume.",
        f"{MIXED}\nx1;η*/cP\n0.5;1\n* viscosity deviation",
        f"{MIXED}\n;Excess;Deviation\nx1;V/cm3 mol-1;η/cP\n0.5;1;5",
        f"Viscosity deviations of {MIXED}\n0.1 MPa\nx1;η/cP\n0.5;5\n\n9 MPa\nx1;η/cP\n0.5;4",
        workbook(Excess_volumes=[[MIXED], ["x1", "V/cm3 mol-1"], [0.5, 1]]),
    ],
    ids=count(),
)
def test_wherever_the_words_stand(text):
    found, said = loaded(text)
    assert not found and "what the table calls" in said


def test_the_option_says_which_it_is():
    text = f"Excess volumes of {MIXED}\nx1;V/cm3 mol-1\n0.5;-0.5"
    assert '--column "V/cm3 mol-1=excess_volume"' in loaded(text)[1]
    for meaning, stored in (("excess_volume", "excess_volume"), ("molar_volume", "density")):
        assert loaded(text, column={"V/cm3 mol-1": meaning})[0] == [stored]


@pytest.mark.parametrize(
    ("words", "header", "quantity"),
    [
        ("Excess volumes", "ρ/g cm-3;n", "density"),
        ("Excess molar volumes and viscosities", "η/cP;n", "viscosity"),
        ("Viscosities and viscosity deviations", "η/cP;n", "viscosity"),
        ("Viscosity deviations", "η/cP;Δη/cP", "viscosity"),
        ("Apparent molar volumes", "V/cm3 mol-1;Vφ/cm3 mol-1", "density"),
        ("Apparent viscosity", "η/cP;n", "viscosity"),
    ],
)
def test_the_property_itself_still_loads(words, header, quantity):
    assert loaded(f"{words} of {MIXED}\nx1;{header}\n0.5;1.1;2")[0] == [quantity]


@pytest.mark.parametrize("heading", ["ρ/kg m-3", "Δη/cP", "η/Pa s", "Viscosity deviations"])
def test_a_heading_that_starts_another_quantity(heading):
    rows, said = outcome_of(f"Viscosity (cP)\nIL;298 K\n{A};100\n{heading}\n{A};7")
    assert [row[-1] for row in rows] == [0.1] and heading in said


@pytest.mark.parametrize(
    ("header", "note"),
    [
        ("Tm/K", "glass transition"),
        ("Tm/K", "No melting observed, Tg is given"),
        ("Tm/K", "decomposes"),
        ("Tg/K", "melting point"),
        ("η (298 K)/cP", "kinematic viscosity"),
        ("η (298 K)/cP", "in Pa s"),
        ("η (298 K)/cP", "×10³"),
        ("η (298 K)/cP", "upper limit of the instrument"),
    ],
)
def test_a_footnote_that_makes_a_value_something_else(header, note):
    rows, said = outcome_of(f"IL;{header}\n{A};190*\n{B};250\n* {note}")
    assert [row[0] for row in rows] == [B] and "the note" in said


def test_a_footnote_that_changes_a_columns_unit():
    text = f"{A}\nT/K;η/cP\n298;1000\nViscosities are multiplied by 10"
    assert units_offered(text) == [{"η/cP": "UNIT"}]
    assert outcome_of(text, unit={"η/cP": "1e-4 Pa s"})[0][0][-1] == 0.1


@pytest.mark.parametrize(("header", "scale"), [("10³ x_CO2", 1e-3), ("CO2 (mol%)", 1e-2)])
def test_an_uncertainty_beside_a_scaled_solubility(header, scale):
    def expanded(text, **options):
        column = reading_of(text, **options).blocks[0].columns[-1]
        return column.measured.uncertainties[0] * column.conversion.scale

    text = f"{A}\nT/K;p/MPa;{header};U(x)\n298;1;20;0.005"
    found = [expanded(text, unit=unit) for unit in units_offered(text)]
    assert found == pytest.approx([0.005 * scale, 0.005])
    assert expanded(text.replace("U(x)", "10⁴ U(x)")) == pytest.approx(5e-7)


@pytest.mark.parametrize(
    ("header", "wanted"), [("10³ η/Pa s;U(η)", [0.6, 600]), ("η/cP;Ur(η)", [0.6, 60])]
)
def test_an_uncertainty_of_doubtful_scale(header, wanted):
    text = f"{A}\nT/K;{header}\n298;100;0.6"
    found = [reading_of(text, unit=it).series[0].uncertainties[0] for it in units_offered(text)]
    assert found == pytest.approx(wanted)


@pytest.mark.parametrize(
    "table",
    [
        "T/K;10³ η/Pa s;±\n298;100;4",
        "T/K;10³ η/Pa s;10³ u(η)\n298;100;2",
        "T/K;10³ η/Pa s;u(η) × 10³\n298;100;2",
        "T/K;η/cP;100 ur(η)\n298;100;2",
        "T/K;η ± SD/cP\n298;100 ± 2",
        "T/K;η/cP\n298;100 ± 2\nValues are mean ± standard deviation",
        "T/K;η/cP\n298;100(2)\nStandard uncertainties are given in parentheses",
    ],
)
def test_an_uncertainty_whose_scale_is_stated(table):
    assert reading_of(table, liquid=A).series[0].uncertainties == [pytest.approx(4)]


@pytest.mark.parametrize("last", ["", "Total;160;", "Mean;80;\nSD;20;", ";160;Total"])
def test_a_footnote_holds_above_a_total_and_in_any_cell(last):
    body = "T/K;η/cP;Notes\n298;100;\n308;60;"
    for cells in permutations(["Note: u(η) = 3 mPa s", "", "checked twice"]):
        [series] = reading_of(f"{body}\n{';'.join(cells)}\n{last}", liquid=A).series
        assert series.uncertainties == [6, 6], cells
    for cells in permutations(["All values at 50 MPa", "", "checked twice"]):
        [series] = reading_of(f"{body}\n{';'.join(cells)}\n{last}", liquid=A).series
        assert series.pressures_mpa == [50, 50], cells


def test_two_uncertainties_for_one_symbol_serve_no_value():
    note = "u(η) = 1 mPa s, up to 100 mPa s, and u(η) = 30 mPa s, beyond that"
    assert reading_of(f"{A}\nT/K;η/cP\n298;900\n{note}").series[0].uncertainties == [None]


@pytest.mark.parametrize("header", ["wt% ethanol", "water (wt%)", "LiTFSI (mol/kg)"])
@pytest.mark.parametrize("place", [0, 2, 3])
def test_an_amount_that_is_left_out_is_not_zero(header, place):
    def outcome(cell):
        amounts = ["10", "10", "20"]
        amounts.insert(place, cell)
        rows = (f"{A};{amount};{298 + at};9" for at, amount in enumerate(amounts))
        return outcome_of("\n".join([f"IL;{header};T/K;η/cP", *rows]))

    for cell in ("", "n/a"):
        assert not outcome(cell)[0] and "write 0" in outcome(cell)[1]
    assert len(outcome("0")[0]) == len(outcome("-")[0]) == 1


def test_a_blank_is_none_in_a_list_of_mostly_pure_liquids():
    text = f"IL;wt% ethanol;T/K;η/cP\n{A};;298;9\n{A};;308;7\n{B};10;298;5"
    assert len(outcome_of(text)[0]) == 2


def test_tables_side_by_side_need_not_spell_their_headers_alike():
    rows, _ = outcome_of(f"{A}\nTemp (K);ρ/g cm-3;T/K;η/cP\n298;1.2;308;60")
    assert [row[2] for row in rows] == [298, 308]
    for one, other in permutations(["IL", "Compound"]):
        rows, _ = outcome_of(f"{one};Tm/K;{other};Tm/K\n{A};200;{B};250")
        assert [(row[0], row[-1]) for row in rows] == [(A, 200), (B, 250)]


def test_amounts_side_by_side_on_two_bases():
    text = f"{MIXED}\nT/K;x1;η/cP;T/K;w1;η/cP\n298;0.5;9;308;0.2;2"
    amounts = [block.columns[1] for block in reading_of(text).blocks]
    assert [(it.quantity, *it.values) for it in amounts] == [
        ("mole_fraction", 0.5),
        ("mass_fraction", 0.2),
    ]


@pytest.mark.parametrize("heading", ["p = 10", "10", "P: 10"])
def test_rows_do_not_keep_the_state_above_a_heading_that_cannot_be_read(heading):
    rows, said = outcome_of(f"{A}\nT/K;η/cP\np = 1 MPa\n298;100\n{heading}\n298;110")
    assert rows == [(A, "viscosity", 298, 1, 0.1)] and "follows" in said


def test_a_row_with_no_value_is_no_heading():
    assert len(outcome_of(f"{A}\nT/K;η/cP\np = 1 MPa\n298;100\n308;\n318;40")[0]) == 2


def test_a_heading_in_two_cells():
    rows, _ = outcome_of(f"{A}\nT/K;η/cP\np/MPa;1\n298;100\np/MPa;2\n298;110")
    assert [row[3] for row in rows] == [1, 2]
    [block] = reading_of(f"{MIXED}\nT/K;η/cP\nx1 = 0.2\n298;9\nx1;0.4\n298;20").blocks
    assert list(block.columns[1].values) == [0.2, 0.4]


@pytest.mark.parametrize(
    "rest",
    [
        f";;K;Pa s\n2;{A};308;0.06",
        *(f"{label};{A};298;1.4" for label in ("Avg", "Std dev", "RSD %", "Standard deviation")),
    ],
)
def test_statistics_and_rows_under_another_unit_do_not_load(rest):
    rows, _ = outcome_of(f"Run;IL;T/K;η/cP\n1;{A};298;100\n{rest}")
    assert rows == [(A, "viscosity", 298, None, 0.1)]


@pytest.mark.parametrize("note", ["Temperature compensated to 25 °C", "Confined in silica"])
def test_a_conductivity_that_is_not_the_liquids_at_that_temperature(note):
    assert not outcome_of(f"{A}\nT/K;κ/mS cm-1\n308;3.5\n{note}")[0]


def test_a_heading_right_under_the_header_is_no_row_of_units():
    text = f"{A} (1) + water (2)\nx1;η/cP\nT/K = 298\n0.5;9\nT/K = 308\n0.5;7"
    assert list(reading_of(text).blocks[0].columns[0].values) == [298, 308]


@pytest.mark.parametrize(
    "table",
    [
        "T/K;η/cP\n298;100\nDried at T = 350 K\n308;60",
        "T/K;Conductivity/W m-1 K-1\n298;0.18*\n308;0.17\n* Thermal conductivity by hot wire",
        "T/K;ρ/g cm-3\n298;1.2*\n308;1.19\n* Viscosity correction applied",
    ],
)
def test_a_harmless_remark_stops_nothing(table):
    assert len(outcome_of(table, liquid=A)[0]) == 2
