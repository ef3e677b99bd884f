"""What a column, title, footnote or mark says of the numbers is used, or stops them loading."""

import io

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from tables import A, B, outcome_of, reading_of, workbook

from ildb.chemistry.resolver import Resolver

BODY = "T/K,η/cP\n298,100"
ROW = (A, "viscosity", 298, None, 0.1)
COMPOSITIONS = (
    "wt% water; IL wt%; w(water); c (mol/L); m / mol kg-1; LiTFSI (mol/kg); Conc. (M); mol% DMSO; "
    "MOLFRC_A; x_IL; xIL; X(DMSO); x₁; xH2O; 100 w1; % water; Water (vol%); water (mol %); water; "
    "Water content; Ethanol (%); [LiTFSI]/M; c/M; C (mM); molality; Salt concentration; φ1; "
    "mole_fraction_1; Mole fraction of water => Liquid; IL:water; Molar ratio; w/%; x; DMSO content; "
    "mass percent IL; b/mol·kg⁻¹; x_solvent; water_wt_pct; Methanol; w; c (g/L); Weight % of PEG; "
    "wH2O; xA; c; % IL; IL (wt%); Solvent (mol/kg); m; Graphene %; Amount of water; HBD ratio; "
    "Water mass (g); C (mg/mL); [Li+]; glycine (m); R (Li/IL); φ; c_Li; m(glycine)/mol kg-1; c (μM)"
)


@pytest.mark.parametrize("header", COMPOSITIONS.split("; "))
def test_a_composition_is_never_taken_for_the_pure_liquid(header):
    rows, said = outcome_of(f"IL;{header};T/K;η/cP\n{A};20;298;9\n{A};40;298;5")
    assert not rows and "mixture" in said
    assert "=ignore" not in said or "if every row is of the pure liquid" in said


@pytest.mark.parametrize(
    "header",
    [
        "Solvent",
        "Compound 2",
        "cmp2",
        "component_B",
        "Co-solvent",
        "Additive",
        "Solute",
        "With",
        "Salt",
    ],
)
def test_a_second_component(header):
    rows, said = outcome_of(f"IL,{header},T/K,η/cP\n{A},,298,100\n{A},methanol,298,9")
    assert rows == [ROW] and "mixture" in said


@pytest.mark.parametrize(
    ("header", "pure", "mixed"),
    [
        ("x_IL", "1.00000000002", "0"),
        ("IL wt%", "100", "1"),
        ("wt% water", "0", "100"),
        ("water (mol %)", "0", "70"),
        ("LiTFSI (mol/kg)", "0.0", "1"),
        (f"Mole fraction of {A} => Liquid", "1", "0.999"),
    ],
)
def test_the_pure_end_of_a_mixture_loads(header, pure, mixed):
    text = f"{A} + other\nIL,{header},T/K,η/cP\n{A},{pure},298,100\n{A},{mixed},298,9"
    assert outcome_of(text)[0] == [ROW]


def test_the_hint_for_an_unexplained_fraction_loads_only_the_pure_rows():
    text = "x1,T/K,η/cP\n0,298,1\n0.5,298,9\n,308,7\n1,298,100"
    rows, said = outcome_of(text, liquid=A)
    assert not rows and '--amount "x1=liquid"' in said
    assert outcome_of(text, liquid=A, amount={"x1": "liquid"})[0] == [ROW]


@pytest.mark.parametrize(
    "words",
    [
        f"0.5 M LiTFSI in {A}",
        f"{A} in DMSO",
        f"{A} + water",
        f"{A}/acetonitrile",
        f"{A}–water system",
        f"{A} + {B}",
        f"CO2-saturated {A}",
        f"{A} with 10 wt% ethanol",
        "aqueous solutions",
        "Water content: 25 wt%",
        "Solvent: sulfolane",
        "x1 = 0.25",
        "xw=0.5",
        f"{A} & water",
        f"{A} with sucrose",
        f"{A} in N-methylformamide",
        f"{A} under CO2",
        f"{A}0.5{B}0.5",
        "Water content: 2 mol/kg",
        "10 wt% water",
    ],
)
def test_a_mixture_in_a_title_note_or_sheet_name(words):
    for text in (f"{words}\n{BODY}", f"{BODY}\n{words}", f"{words}\nIL,T/K,η/cP\n{A},298,9"):
        rows, said = outcome_of(text, liquid=A)
        assert not rows and "mixture" in said, text
    assert outcome_of(f"{BODY}\n{words}\n308,9", liquid=A)[0] == [ROW]
    book = workbook(**{"BMIM BF4 in DMSO": [["T/K", "η/cP"], [298, 9]]})
    assert not outcome_of(book, liquid=A)[0]


@pytest.mark.parametrize(
    "words",
    [
        "Water content: 50 ppm",
        "Water content < 0.01 wt%",
        "Mass fraction purity 0.99",
        "Purity > 99 wt%",
        "Calibrated with water at 20 °C and 10 MPa",
        "Dried at 80 °C and 1 kPa for 24 h",
        "Standard uncertainties are u(T) = 0.01 K and u(p) = 10 kPa",
        "Experimental viscosities of room-temperature ionic liquids from 293 to 343 K",
        "Measured with a glass capillary at atmospheric pressure",
        "Viscosity in mPa s",
        "Exported by Lab 3 on 2020-03-04, M. Smith",
    ],
)
def test_a_harmless_title_or_note_changes_nothing(words):
    for text in (f"{words}\n{BODY}", f"{BODY}\n{words}"):
        reading = reading_of(text, liquid=A)
        assert outcome_of(text, liquid=A)[0] == [ROW], text
        assert (reading.series[0].phase, reading.series[0].origin) == ("liquid", "measured")


@pytest.mark.parametrize(
    ("cell", "note"),
    [
        ("147*", "* measured at 80 °C"),
        ("147ᵃ", "ᵃAt 353.15 K."),
        ("147^b", "^a Supercooled. ^b T = 80 °C"),
        ("147 (a)", "(a) at 80 °C"),
        ("147a", "a,measured at 80 °C"),
        ("147†", "Note: † 80 °C"),
        ("147¹", "1 Measured at 80 °C"),
        ("147 (80 °C)", ""),
        ("147 cP at 80 °C", ""),
        ("147 @ 353.15 K [12]", ""),
    ],
)
def test_a_temperature_on_one_value(cell, note):
    rows, _ = outcome_of(f"IL,Viscosity at 25 °C (cP)\n{A},{cell}\n{B},33\n{note}")
    assert rows == [(A, "viscosity", 353.15, None, 0.147), (B, "viscosity", 298.15, None, 0.033)]


@pytest.mark.parametrize(
    "text",
    [
        f"IL,Viscosity at 25 °C (cP)*\n{A},147\n* measured at 80 °C",
        f"IL,Viscosity at 25 °C (cP)\n{A}*,147\n* measured at 80 °C",
        f"IL,Viscosity at 25 °C (cP)\n{A},147*\n* measured between 60 and 80 °C",
        f"IL,Viscosity at 25 °C (cP),Notes\n{A},147,measured at 80 °C",
    ],
)
def test_a_note_that_contradicts_the_table_is_named(text):
    rows, said = outcome_of(text)
    assert not rows and "80 °C" in said


@pytest.mark.parametrize(
    "text",
    [
        f"{BODY}\nAll values measured at 50 MPa",
        f"{BODY}\nNote: p = (50.0 ± 0.1) MPa; u(T) = 0.01 K",
        f"{BODY}\nPressure:,500 bar",
        "T/K,η^a/cP\n298,100\na At 50 MPa",
        f"Viscosity at p = 50 MPa^a\n{BODY}\naStandard uncertainties: u(p) = 0.1 MPa",
        f"Viscosity at 50 MPaa\n{BODY}\na Falling body",
        f"Viscosity at 50 MPa (u(p) = 0.1 MPa)\n{BODY}",
        workbook(**{"50 MPa": [["T/K", "η/cP"], [298, 100]]}),
        workbook(Data=[["T/K", "η/cP"], [298, 100]], Notes=[["All runs at 50 MPa"]]),
    ],
    ids=range(9),
)
def test_a_pressure_outside_the_columns(text):
    assert outcome_of(text, liquid=A)[0] == [(A, "viscosity", 298, 50, 0.1)]


def test_an_ambiguous_number_in_a_title_is_no_state():
    assert not outcome_of(f"Viscosity at 1,500 bar\n{BODY}", liquid=A)[0]


def test_odd_shapes_neither_raise_nor_hang():
    assert not outcome_of(";;;;IL;T/K;η/cP\na;b\n1;2")[0]
    assert outcome_of(f"Run {'0' * 30000}\n{BODY}", liquid=A)[0] == [ROW]


def test_a_footnote_stays_with_its_own_table():
    rows, _ = outcome_of(f"{A}\n{BODY}\nMeasured at 50 MPa\n\n{B}\n{BODY}")
    assert [row[3] for row in rows] == [50, None]


def test_pressures_that_are_spoken_of_and_not_given_are_asked_for():
    text = f"Viscosity at pressures up to 50 MPa\n{BODY}"
    assert "--pressure" in outcome_of(text, liquid=A)[1]
    assert outcome_of(text, liquid=A, pressure="10 MPa")[0][0][3] == 10


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize(
    "cells",
    [
        ("Note: u(η) = 3 mPa s", "", "checked twice"),
        ("u(T) = 0.02 K", "u(η) = 3 mPa s", "u(p) = 1 kPa"),
        ("Standard uncertainty", "u(η) = 3 mPa s", "see the text"),
    ],
)
def test_a_footnotes_uncertainty_ends_with_its_cell(separator, cells):
    text = f"{BODY.replace(',', separator)}\n308{separator}60\n{separator.join(cells)}"
    (series,) = reading_of(text, liquid=A).series
    assert series.uncertainties == [6, 6]


def test_a_footnote_gives_uncertainties():
    note = '"aStandard uncertainties: u(T) = 0.02 K, u(ρ) = 0.5 kg·m–3, and Ur(η) = 0.02."'
    series = reading_of(f"T/K,ρ/g cm-3,η/cP\n298,1.2,100\n{note}", liquid=A).series
    assert [item.uncertainties for item in series] == [[pytest.approx(0.001)], [2]]


@pytest.mark.parametrize(
    ("note", "expanded"),
    [
        ("Expanded uncertainties are u(T) = 0.02 K and u(η) = 3 mPa·s", 3),
        ("Standard uncertainty u(T) = 0.02 K; expanded uncertainty (95 %) ur(η) = 0.03", 3),
        ("Standard uncertainties are U(T) = 0.02 K, U(η) = 3 mPa·s", 6),
        ("Standard uncertainties are U(η) = 3 mPa·s (0.95 level of confidence)", 3),
        ("The standard uncertainty of T is 0.02 K, and U(η) = 3 mPa·s", 3),
        ("Expanded uncertainty U(T) = 0.02 K, and u(η) = 3 mPa·s", 6),
        ("Uncertainty: U(η) = 3 mPa·s (k = 3)", 2),
        ("Uncertainty: u(η) = 3 mPa·s (k = 2)", 3),
        ("Uncertainties: u(T) = 0.02 K (k = 1), U(η) = 3 mPa·s", 3),
        ("Expanded uncertainty Uc(η) = 0.03η (0.95 level of confidence)", 3),
        ("Standard uncertainty u(η) = 0.03·η.", 6),
        ("Standard uncertainty u(η)/η = 0.03.", 6),
    ],
)
def test_a_footnotes_words_say_whether_an_uncertainty_is_expanded(note, expanded):
    (series,) = reading_of(f'{BODY}\n"a{note}"', liquid=A).series
    assert series.uncertainties == [pytest.approx(expanded)]


@pytest.mark.parametrize(
    ("text", "phase"),
    [
        ("Heat capacity of the crystalline salt\nT/K,Cp/J K-1 mol-1\n240,181", "crystal"),
        ("T/K,Cp/J K-1 mol-1,phases\n240,181,Crystal 2", "crystal"),
        ("T/K,Cp/J K-1 mol-1,Remarks\n240,181,solid", "crystal"),
        ("T/K,Cp (solid) / J K-1 mol-1\n240,181", "crystal"),
        ("T/K,Heat_capacity[Glass]/J/K/mol\n240,181", "glass"),
        ("T/K,Cp/J K-1 mol-1\n240*,181\n* supercooled liquid", "supercooled"),
        ("T/K;Heat capacity at constant pressure, J/K/mol => Crystal\n240;181", "crystal"),
        ("Crystal and liquid\nT/K,Cp/J K-1 mol-1\n240,181", None),
        ("T/K,Cp/J K-1 mol-1\n240,181\nValues below 250 K are for the solid", None),
    ],
)
def test_a_phase_is_used_or_asked_for(text, phase):
    assert [series.phase for series in reading_of(text, liquid=A).series] == [phase] * bool(phase)


@pytest.mark.parametrize(
    "text",
    [
        "T/K,η/cP,Data type\n298,100,experimental\n308,7,predicted",
        "T/K,η/cP,origin\n298,100,exp\n308,7,calc",
        "T/K,η/cP,method\n298,100,capillary\n308,7,COSMO-RS",
        "T/K,η/cP,is_predicted\n298,100,False\n308,7,True",
        "T/K,η/cP\n298,100\n308,7*\n* extrapolated",
        "T/K,η/cP\n298,100\n308,7 (est.)",
        "T/K,η/cP\nExperimental\n298,100\nPredicted\n308,7",
        f"{BODY}\n\nPredicted viscosities\nT/K,η/cP\n308,7",
        "T/K,This work,Literature\n,η/cP,η/cP\n298,100,7",
        ",Calculated,,Experimental,\nT/K,η/cP,ln η,η/cP,ln η\n298,7,2,100,4",
        "T/K,η/cP,\n,exp.,lit.\n298,100,7",
        "Viscosity and calculated density\nT/K,η/cP,ρ/g cm-3\n298,100,1.2",
    ],
)
def test_calculated_values_and_those_for_comparison_do_not_load(text):
    assert outcome_of(text, liquid=A)[0] == [ROW]


@pytest.mark.parametrize(
    "text",
    [
        "T/K,Wavelength (nm),nD\n298,405,1.44\n298,589.3,1.42",
        "T/K,λ/μm,Refractive index\n298,1.55,1.44\n298,0.589,1.42",
        "T/K,RI (633 nm),RI (589 nm)\n298,1.44,1.42",
        "T/K,Refractive index\nλ = 405 nm\n298,1.44\nλ = 589 nm\n298,1.42",
        "T/K,Refractive index\n298,1.44*\n298,1.42\n* at 1550 nm",
    ],
)
def test_only_the_sodium_line_loads(text):
    rows, said = outcome_of(text, liquid=A)
    assert [row[-1] for row in rows] == [1.42] and "sodium" in said


def raised(*parts):
    """Every second part is a superscript."""
    font = InlineFont(vertAlign="superscript")
    return CellRichText([TextBlock(font, p) if at % 2 else p for at, p in enumerate(parts)])


@pytest.mark.parametrize(
    ("header", "cell", "value"),
    [
        ("η/cP", raised("104", "12"), 0.104),
        ("η/cP", raised("104", "a,b"), 0.104),
        ("η/cP", raised("110", "3,4"), 0.11),
        ("η/cP", raised("2.1×10", "4"), 21),
        ("η/cP", raised("10", "3"), None),
        ("Tm", raised("14", "3", " °C"), 287.15),
        (raised("10", "3", " η / Pa s"), 104, 0.104),
        (raised("Viscosity", "7", " (cP)"), 104, 0.104),
        (raised("ρ / g cm", "-3"), 1.2, 1200),
    ],
    ids=range(9),
)
def test_superscripts_in_a_workbook(header, cell, value):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["T/K", header])
    book.active.append([298, cell])
    book.save(stream)
    assert [row[-1] for row in outcome_of(stream.getvalue(), liquid=A)[0]] == [value] * bool(value)


@pytest.mark.parametrize(
    "header",
    ["Density temperature (K)", "T_density_K", "T(ρ)/K", "Tρ (K)", "Density measured at (K)"],
)
def test_a_property_with_its_own_temperature(header):
    rows, _ = outcome_of(f"ρ/g cm-3,{header},η/cP,T/K\n1.2,293,100,298", liquid=A)
    assert rows == [(A, "density", 293, None, 1200), ROW]


@pytest.mark.parametrize("header", ["Oven temp (K)", "Shear rate (1/s)", "Humidity", "Filler (%)"])
def test_an_unknown_condition_is_asked_about(header):
    rows, said = outcome_of(f"T/K,η/cP,{header}\n298,100,1\n298,90,300", liquid=A)
    assert not rows and f' "{header}=' in said


def test_a_formula_must_agree_with_the_structure():
    text = f"Molecular formula,IL,T/K,η/cP\nC₈H₁₅BF₄N₂,{A},298,100\nC8H15F6N2P,{A},298,100"
    found = Resolver().liquids([series.compound for series in reading_of(text).series])
    assert [bool(item.liquid) for item in found] == [True, False]


@pytest.mark.parametrize(
    ("header", "name", "value"),
    [
        ("Specific density, kg/m<SUP>3</SUP>", "density", 2),
        ("Viscosity, Pa&#8226;s => Liquid", "viscosity", 2),
        ("Viscosity, Pa•s Liquid", "viscosity", 2),
        ("Surface tension liquid-gas, N/m => Liquid", "surface_tension", 2),
        ("Normal melting temperature, K", "melting_temperature", 2),
        ("Refractive index (Na D-line) => Liquid", "refractive_index", 2),
        ("Electrical_conductivity[Liquid]/S/m", "electrical_conductivity", 2),
        ("TC/W m-1 K-1", "thermal_conductivity", 2),
        ("EC (mS/cm)", "electrical_conductivity", 0.2),
        ("Dyn. Visc. [mPa·s]", "viscosity", 0.002),
        ("Kin. Visc. [mm²/s]", "kinematic_viscosity", 2e-6),
        ("Tdecomp_Celcius", "decomposition_temperature", 275.15),
    ],
)
def test_headers_of_databases_and_instruments(header, name, value):
    [row] = outcome_of(f"Sample Temp. (deg-C)\t{header}\tC\tH\tP\n25\t2\t8\t15\t1", liquid=A)[0]
    assert (row[1], row[3], row[4]) == (name, None, value) and row[2] in (298.15, None)


def test_ilthermopy_gives_errors_and_phases_in_equilibrium():
    header = "T/K|Viscosity, Pa&#8226;s => Liquid|Error of viscosity, Pa&#8226;s => Liquid"
    assert reading_of(f"{header}\n298|0.1|0.003", liquid=A).series[0].uncertainties == [0.003]
    text = "cmp1,cmp2,phases,Tm/K\nX,,Crystal;Liquid,300\nX,,Crystal 2;Crystal 1,250"
    assert [row[-1] for row in outcome_of(text)[0]] == [300]


@pytest.mark.parametrize(
    "text",
    [
        "cation_smiles,anion_smiles,Tg/K\nC[NH3+],[Cl-],190",
        "SMILES (anion),Cation SMILES,Tg/K\n[Cl-],C[NH3+],190",
        "Normalized SMILES,Tg/K\nC[NH3+].[Cl-],190",
        "isomeric_smiles,Tg/K\nC[NH3+].[Cl-],190",
    ],
)
def test_structures(text):
    assert outcome_of(text)[0] == [("C[NH3+].[Cl-]", "glass_temperature", None, None, 190)]


@pytest.mark.parametrize(
    "text",
    [
        f"Temperature\tViscosity\tViscosity\nK\tcP\tcP\n\t{A}\t{B}\n298\t100\t30",
        f"T/K,{A},{B}\n,η/cP,η/cP\n298,100,30",
        f",{A},{B}\nT,η,η\nK,cP,cP\n298,100,30",
        f"T/K,η/cP,η/cP\nSample,{A},{B}\n298,100,30",
    ],
)
def test_liquids_in_a_row_of_the_header_stay_apart(text):
    assert outcome_of(text)[0] == [ROW, (B, "viscosity", 298, None, 0.03)]


def test_the_hint_names_the_column_with_a_unit_and_then_suffices():
    text = "Index;T/K;y calc, mPa s;y, mPa s\n1;298;7;100"
    assert '--column "y, mPa s=PROPERTY"' in outcome_of(text, liquid=A)[1]
    assert outcome_of(text, liquid=A, column={"y, mPa s": "viscosity"})[0] == [ROW]


@pytest.mark.parametrize("row", ["298,1,2", "298,15,1,2", "298.15,1,2"])
def test_an_unquoted_decimal_comma_in_a_short_row(row):
    rows, said = outcome_of(f"T/K,ρ/g cm-3,U(ρ),reference,notes\n{row}", liquid=A)
    assert not rows and "decimal comma" in said
    assert outcome_of("T/K,η/cP,notes\n298,100", liquid=A)[0] == [ROW]


def test_columns_of_two_sources_or_liquids_are_never_merged():
    rows, said = outcome_of("T/K,η/cP,\n,This work,Smith et al.\n298,100,90", liquid=A)
    assert [row[-1] for row in rows] == [0.1] and "ignored 'η/cP Smith et al.'" in said
    rows, said = outcome_of("T/K,η/cP,\n,This work,Smith\n298,100,90", liquid=A)
    assert not rows and "repeats" not in said
    assert [row[0] for row in outcome_of("T/K,EAN,PAN\n,η/cP,η/cP\n298,30,60")[0]] == ["EAN", "PAN"]


def test_an_amount_in_a_name_or_a_mark_in_a_column():
    text = f"IL,T/K,η/cP,Note\n{A},298,100,\n{A} (80 wt%),298,9,\n{A},308,7,*\n* predicted"
    assert outcome_of(text)[0] == [ROW]


@pytest.mark.parametrize(
    "title",
    [
        "Viscosities of dried ILs",
        "Viscosities of the freshly synthesized and degassed ILs",
        "Viscosities of water-miscible ILs",
        "High-precision viscosities of ILs",
        "Viscosities and their uncertainties for ILs",
        "Viscosities of ILs (dried at 80 °C and 1 kPa)",
        "Viscosities of ILs (purity 99 %)",
        "Viscosities in the temperature interval 298 to 308 K of ILs",
    ],
)
def test_a_word_in_passing_hides_nothing_after_it(title):
    body = f"IL;T/K;η/cP\n{A};298;100"
    assert outcome_of(f"{title} at 10 MPa\n{body}")[0] == [(A, "viscosity", 298, 10, 0.1)]
    assert not outcome_of(f"{title} + 10 wt% water\n{body}")[0]
