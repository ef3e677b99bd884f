import csv
import io
from importlib.resources import files

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from tables import A, B, reading_of, rows_of, workbook

from ildb.sources.records import UnreadableError
from ildb.sources.table import read
from support import CORPUS, needs_corpus


@pytest.mark.parametrize(
    ("header", "cell", "name", "value"),
    [
        ("ρ / g·cm⁻³", 1.2, "density", 1200),
        ("10⁻³ρ/kg m-3", 1.2, "density", 1200),
        ("ρ (×10³ kg/m3)", 1.2, "density", 1200),
        ('"Density, ρ (g/mL)"', 1.2, "density", 1200),
        ("density_g_cm3", 1.2, "density", 1200),
        ("Densty exp [kg/m³]", 1200, "density", 1200),
        ("Density", "1.2 g/cm3", "density", 1200),
        ("10³ η/Pa s", 52, "viscosity", 0.052),
        ("η × 10³ / Pa s", 52, "viscosity", 0.052),
        ("η/10⁻³ Pa s", 52, "viscosity", 0.052),
        ("Viscosity cP", 52, "viscosity", 0.052),
        ("Viscosity (cSt)", 40, "kinematic_viscosity", 4e-5),
        ("u/m s-1", 1500, "speed_of_sound", 1500),
        ("σ/mN m-1", 44, "surface_tension", 0.044),
        ("σ/mS cm-1", 4, "electrical_conductivity", 0.4),
        ("κ (W/mK)", 0.18, "thermal_conductivity", 0.18),
        ("10^4 αp/K-1", 6.1, "thermal_expansion", 6.1e-4),
        ("nD", 1.42, "refractive_index", 1.42),
    ],
)
def test_journal_headers(header, cell, name, value):
    reading = reading_of(f"t (°C),{header}\n25,{cell}", liquid=A)
    assert rows_of(reading) == [(A, name, 298.15, None, value)]


@pytest.mark.parametrize(
    ("header", "conversion"),
    [
        ("Cp J/(g K)", (1e3, 0, False, True, False)),
        ("Cp / J cm-3 K-1", (1e6, 0, False, False, True)),
        ("Vm/cm3 mol-1", (1e-6, 0, True, True, False)),
        ("Specific volume (cm3/g)", (1e-3, 0, True, False, False)),
    ],
)
def test_other_forms_of_a_property(header, conversion):
    assert reading_of(f"T/K,{header}\n298,2", liquid=A).series[0].conversion == conversion


DENSITY = {"property": "density", "unit": {"value": "g/cm3"}}
LAYOUTS = {
    "block": (f"IL,T/K,ρ/g cm-3\n,-,-\n{A},298,1.2\n,308,1.19\n{B},298,1.52\n,308,1.51", {}),
    "headings": (f"T/K,ρ/g cm-3\n{A}\n298,1.2\n308,1.19\n{B}\n298,1.52\n308,1.51\n* own work", {}),
    "stacked": (
        f"Table 1. Density of {A}\nT/K,ρ/g cm-3\n298,1.2\n308,1.19\n\n"
        f"Liquid:,{B}\nT,Density\nK,kg/m3\n298,1520\n308,1510",
        {"liquid": "one that only fills gaps"},
    ),
    "indented": (
        f",{A}\n,T/K,ρ/g cm-3\n,298,1.2\n,308,1.19\n,,{B}\n,T/K,ρ/g cm-3\n,298,1.52\n,308,1.51",
        {},
    ),
    "liquids across": (f"Density (g/cm3)\nT/K,{A},{B}\n298,1.2,1.52\n308,1.19,1.51", {}),
    "temperatures across": (f"Liquid,298 K,T = 308 K\n{A},1.2,1.19\n{B},1.52,1.51", DENSITY),
    "spanning": (f"Liquid,T/K,\n,298,308\n{A},1.2,1.19\n{B},1.52,1.51", DENSITY),
    "conditions": (f"Name,ρ(298 K)/g cm-3,ρ at 308 K (g/mL)\n{A},1.2,1.19\n{B},1.52,1.51", {}),
    "side by side": (
        f"{A},,{B},\nT/K,ρ/g cm-3,T/K,ρ/g cm-3\n298,1.2,308,1.51\n308,1.19,298,1.52",
        {},
    ),
    "transposed": (f"Property,{A},{B}\nρ (298 K)/g cm-3,1.2,1.52\nρ (308 K)/g cm-3,1.19,1.51", {}),
    "ions": (
        "cation,anion,T/K,d (g/cm3)\nbmim,BF4,298,1.2\nbmim,BF4,308,1.19\n"
        "[emim]+,[NTf2]-,298,1.52\nemim,NTf2,308,1.51",
        {},
    ),
    "state headings": (
        f"IL,ρ/g cm-3\nT = 298 K\n{A},1.2\n{B},1.52\nT/K = 308\n{A},1.19\n{B},1.51",
        {},
    ),
    "named by options": (
        f"Stoff,Wärme,Wert [g/ml]\n{A},298,1.2\n{A},308,1.19\n{B},298,1.52\n{B},308,1.51",
        {"column": {"wärme": "temperature", "C": "density"}, "unit": {"temperature": "K"}},
    ),
    "sheets": (
        workbook(
            Notes=[["measured in May"]],
            One=[[A], [], ["T/K", "ρ/g cm-3"], [298, 1.2], [308, 1.19]],
            Two=[["T/K", "ρ/g cm-3"], [298, "1,52"], [308, 1.51]],
        ),
        {"liquid": B},
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_give_the_same_measurements(layout):
    text, options = LAYOUTS[layout]
    reading = reading_of(text, **options)
    values = [(A, 298, 1200), (A, 308, 1190), (B, 298, 1520), (B, 308, 1510)]
    assert rows_of(reading) == [(name, "density", t, None, value) for name, t, value in values]
    assert not reading.set_aside


PLAIN = [
    ["liquid", "property", "temperature_k", "pressure_mpa", "value", "unit"],
    [A, "density", 298.15, 10.0, 1.201, "g/cm3"],
    ["1-butyl-2,3-dimethylimidazolium chloride", "viscosity", 353.15, "", 1250.5, "mPa s"],
    ["EAN", "melting_temperature", "", "", 12.5, "°C"],
]


@settings(derandomize=True, deadline=None, max_examples=80)
@given(
    separator=st.sampled_from(",;\t|"),
    mark=st.sampled_from(".,"),
    case=st.sampled_from([str.upper, str.title, str.lower]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252", "mac_roman"]),
    title=st.sampled_from(["", "Results; May, 2020\n\n", "# Source: bench 3\n"]),
    ending=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    order=st.permutations(range(6)),
)
def test_variations_of_the_plain_form(separator, mark, case, encoding, title, ending, order):
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=separator, lineterminator=ending)
    for row in [list(map(case, PLAIN[0])), *PLAIN[1:]]:
        cells = [str(c).replace(".", mark) if isinstance(c, float) else c for c in row]
        writer.writerow([cells[place] for place in order])
    reading = reading_of((title + stream.getvalue()).encode(encoding))
    assert rows_of(reading) == [
        (PLAIN[2][0], "viscosity", 353.15, None, 1.2505),
        ("EAN", "melting_temperature", None, None, 285.65),
        (A, "density", 298.15, 10, 1201),
    ]
    assert {series.citation.reference for series in reading.series} == {"unpublished"}


def test_the_optional_columns():
    [series] = reading_of(
        "liquid,smiles,property,temperature_k,value,unit,uncertainty,solute,phase,origin,method,"
        "reference,doi\n"
        "L,C[NH3+].[Cl-],activity_coefficient,313,50,1,2%,hexane,supercooled,quoted,GLC,"
        "Ng (2020),https://doi.org/10.1000/ABC"
    ).series
    assert (series.compound[:2], series.solute.name) == (("L", "C[NH3+].[Cl-]"), "hexane")
    assert (series.phase, series.origin, series.method) == ("supercooled", "quoted", "GLC")
    assert (series.uncertainties, series.uncertainty_source) == ([1.0], "authors")
    assert series.citation[:2] == ("Ng (2020)", "10.1000/abc")


def test_bad_rows_are_set_aside_and_good_ones_load():
    rows = {
        "A,densty,298,,1,kg/m3": "did you mean density",
        "A,density,,,1200,kg/m3": "no temperature",
        "A,density,298,,abc,kg/m3": "'abc' is not a number",
        "A,density,298,,1,200,kg/m3": "has 7 cells",
        "A,density,298,,1200,": "no unit",
        "A,viscosity,298,,3,mm2/s": "not a unit of viscosity",
        "A,density,298,,,kg/m3": "no value",
        ",density,298,,1200,kg/m3": "no liquid",
        'A,density,298,,"1,200",kg/m3': "--decimal",
        "A,activity_coefficient,298,,5,1": "no solute",
    }
    header = ",".join(PLAIN[0])
    reading = reading_of("\n".join([header, "A,density,298,,1200,kg/m3", *rows]))
    assert rows_of(reading) == [("A", "density", 298, None, 1200)]
    reasons = {entry.position: entry.reason for entry in reading.set_aside}
    for number, cause in enumerate(rows.values(), start=3):
        assert cause in reasons[f"row {number}"]
    assert reading.set_aside.total() == len(rows)


@pytest.mark.parametrize(
    ("text", "message", "remedy"),
    [
        ("T/K,ρ\n298,1.2", '--unit "ρ=UNIT"', {"unit": {"ρ": "g/cm3"}}),
        ("T,ρ/g cm-3\n298,1.2", '--unit "T=UNIT"', {"unit": {"T": "K"}}),
        ("T/K,ρ g/cm2\n298,1.2", "not a unit of density", {"unit": {"density": "g/cm3"}}),
        ("T/K,10³ρ/kg m-3\n298,1.2", "power of ten", {"unit": {"B": "g/cm3"}}),
        ("no.,ρ/g cm-3\n1,1.2", "--temperature", {"temperature": "298 K"}),
        ("T/K,y\n298,1.2", '--column "y=PROPERTY"', {"column": {"y": "density (g/cm3)"}}),
        ("T/K,ρ/g cm-3,ρ/g cm-3\n298,1.2,1.3", "C=ignore", {"column": {"C": "ignore"}}),
        ("T/K,ρ/g cm-3,Gauge (bar)\n298,1.2,5", "may be the pressure", {"column": {"C": "ignore"}}),
    ],
)
def test_what_is_lacking_is_named_and_can_be_supplied(text, message, remedy):
    with pytest.raises(UnreadableError, match=message):
        reading_of(text, liquid=A)
    assert rows_of(reading_of(text, liquid=A, **remedy)) == [(A, "density", 298, None, 1200)]


def test_all_that_is_lacking_is_said_at_once():
    with pytest.raises(UnreadableError, match=r"ρ=UNIT.*T=UNIT.*--liquid") as raised:
        reading_of("T,ρ\n298,1.2\n308,1.19")
    assert raised.value.n_values == 2


@pytest.mark.parametrize(
    "text",
    [
        "T/K,ρ/g cm-3,ln η,1000/T,ρ calc/g cm-3,n\n298,1.2,3,3.3,1.1,4",
        "T/K,ρ/g cm-3\n298,1.2\nfoo,bar\n308,7",
        "T/K,ρ/g cm-3\n298,1.2\nT/K,Δ\n308,7",
        "Density (g/cm3)\nT/K,value\n298,1.2\nViscosity\n298,7",
        f"T/K,ρ {A} / g cm-3\n298,1.2\nEAN\n298,1.3",
        f"liquid,T/K,ρ/g cm-3\n,298,1.3\n{A},298,1.2",
        "x_IL,T/K,ρ/g cm-3\n1,298,1.2\n0.5,298,1.1",
        "T/K,ρ/g cm-3,water (wt%)\n298,1.2,0.01\n298,1.1,20",
        "Run,T/K,ρ/g cm-3\na,298,1.2\nMean,298,1.2",
    ],
)
def test_what_is_not_a_measurement_of_the_liquid_is_never_loaded(text):
    assert rows_of(reading_of(text, liquid=A)) == [(A, "density", 298, None, 1200)]


def test_a_title_with_two_liquids_names_none():
    with pytest.raises(UnreadableError, match="--liquid"):
        reading_of(f"Density of {A} and {B}\nT/K,ρ/g cm-3\n298,1.2")


def test_an_unknown_heading_never_inherits_the_liquid_above():
    reading = reading_of(f"T/K,η/cP\n{A}\n298,100\nEAN\n298,35")
    assert [series.compound.name for series in reading.series] == [A, "EAN"]


def test_a_title_gives_the_liquid_and_state_but_not_their_uncertainties():
    name = "1-butyl-2,3-dimethyl imidazolium ethyl sulfate"
    reading = reading_of(f"Viscosity of {name} at 10 MPa\nu(p) = 1 kPa\nT/K,η/cP\n298,100")
    assert rows_of(reading) == [(name, "viscosity", 298, 10, 0.1)]


def test_a_point_that_may_divide_thousands_is_queried():
    text = "T ± 0.01 K;ρ/kg m-3;η/cP\n298;1.200;1.500"
    reasons = [entry.reason for entry in reading_of(text, liquid=A).set_aside]
    assert len(reasons) == 2 and all("--decimal" in reason for reason in reasons)
    assert [row[-1] for row in rows_of(reading_of(text, liquid=A, decimal="comma"))] == [1200, 1.5]
    long = reading_of("property;T/K;value;unit\ndensity;298;1.200;kg/m3", liquid=A)
    assert not long.series and "--decimal" in next(iter(long.set_aside)).reason


def test_blank_pressures():
    blocks = reading_of("p/MPa,T/K,η/cP\n1,298,1\n,308,2\n10,298,3\n,308,4", liquid=A)
    assert blocks.series[0].pressures_mpa == [1, 1, 10, 10]
    doubtful = reading_of("p/MPa,T/K,η/cP\n,298,1\n10,298,3\n,308,4", liquid=A)
    assert doubtful.series[0].pressures_mpa == [None, 10]
    assert [entry.position for entry in doubtful.set_aside] == ["row 4"]


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("U(ρ)/kg m-3", 2, 0.002),
        ("u(ρ)", 0.001, 0.002),
        ("Ur(ρ)", 0.01, 0.012),
        ("±", 0.002, 0.002),
        ("density uncertainty (%)", 1, 0.012),
        ("u(T)/K", 0.01, None),
    ],
)
def test_columns_of_uncertainties(header, cell, expected):
    [series] = reading_of(f"T/K,ρ/g cm-3,{header}\n298,1.2,{cell}", liquid=A).series
    assert series.uncertainties == [pytest.approx(expected)]


def test_solutes_across_columns_and_phases_as_headings():
    reading = reading_of(f"Activity coefficients in {A}\nT/K,N2,water\n313,60,2.4")
    assert [(s.solute.name, s.values) for s in reading.series] == [
        ("N2", [60]),
        ("water", [2.4]),
    ]
    reading = reading_of("T/K,Cp/J K-1 mol-1\nCrystal\n100,200\nLiquid\n300,400", liquid=A)
    assert [series.phase for series in reading.series] == ["crystal", "liquid"]


def test_notes_say_how_columns_were_read_and_positions_name_the_sheet():
    data = workbook(Runs=[[], ["T/K", "ρ/g cm-3", "operator"], [298, 1.2, "Jo"], [308, "?", "Jo"]])
    reading = reading_of(data, liquid=A, unit={"nothing": "K"})
    notes = "\n".join(reading.notes)
    for said in ("'ρ/g cm-3' as density in g cm-3", "ignored 'operator'", "ambient", "nothing"):
        assert said in notes
    assert reading.series[0].positions == ["sheet Runs, row 3"]
    assert [entry.position for entry in reading.set_aside] == ["sheet Runs, row 4"]
    with pytest.raises(UnreadableError, match="one of: Runs"):
        reading_of(data, sheet=["Other"])


CELLS = [*PLAIN[0], "T/K", "ρ/g cm-3", "u", "10³ η/Pa s", "298 K", A, "1.2", "1,234", "", "K", '"']


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.lists(st.lists(st.sampled_from(CELLS) | st.text(max_size=6), max_size=5), max_size=6))
def test_any_table_loads_or_is_refused(rows):
    try:
        reading = reading_of("\n".join(map(";".join, rows)), liquid=A)
    except UnreadableError as error:
        assert str(error)
    else:
        assert reading.series or reading.set_aside
        assert all(len(s.values) == len(s.positions) > 0 for s in reading.series)


def test_every_bundled_value_loads():
    tables = [path for path in files("ildb.raw").iterdir() if path.name.endswith(".csv")]
    readings = [read(path.name, path.read_bytes(), {}) for path in tables]
    assert readings and not any(reading.set_aside for reading in readings)


@needs_corpus
@pytest.mark.parametrize(
    ("name", "units", "n_values"),
    [
        ("speed-of-sound.csv", {"SS-exp": "m/s"}, 5702),
        ("viscosity-wrong-unit.csv", {"Viscosity Pa/s": "Pa s"}, 10),
        ("conductivity-notes.xlsx", {"Electronic conductivity": "S/m", "pressure": "kPa"}, 13),
    ],
)
def test_researchers_sheets_say_what_to_supply_and_then_load(name, units, n_values):
    data = (CORPUS / "spreadsheets" / name).read_bytes()
    try:
        said = " ".join(read(name, data, {}).notes)
    except UnreadableError as error:
        said = str(error)
    assert all(f'--unit "{column}=UNIT"' in said for column in units)
    assert len(rows_of(read(name, data, {"unit": units}))) == n_values
