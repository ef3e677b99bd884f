"""Tables of mixtures load as blocks, or say what is unclear."""

from itertools import count

import numpy as np
import pytest
from tables import A, B, outcome_of, reading_of, workbook

from ildb.sources.containers import Member
from ildb.sources.reading import read_members
from ildb.sources.records import Phase, UnreadableError

NUMBERED = f"{A} (1) + water (2)"


def states_of(text, **options):
    """A line for each value of a mixture: its components, then all but T in SI; * is measured."""
    try:
        blocks = reading_of(text, **options).blocks
    except UnreadableError:
        return []
    lines = []
    for block in blocks:
        names = [{A: "A", B: "B"}.get(item.name, item.name) for item in block.components]
        for row in range(len(block.columns[0].values)):
            words = [" + ".join(names)]
            for column in block.columns[1:]:
                name = column.quantity
                if column.component is not None:
                    within = "".join(f"|{names[at]}" for at in column.solvent)
                    name += f"({names[column.component]}{within})"
                value = column.values[row] * column.conversion.scale
                words.append(f"{name}{'*' * bool(column.measured)} {value:g}")
            lines.append("; ".join(words))
    return lines


def one(amount, components="A + water"):
    return [f"{components}; {amount}; viscosity* 0.009"]


def table(header, cell, title=NUMBERED):
    return f"{title}\n{header};T/K;η/cP\n{cell};298;9"


def test_a_block_holds_what_was_reported():
    text = (
        f"Table 1. {NUMBERED} at 10 MPa\nDOI: 10.1000/x\nt/°C,w2 (%),ρ/g cm-3,u(ρ)\n"
        "25,0,1.2,0.001\n25,20,1.15,0.001\n35,100,0.994,"
    )
    reading = reading_of(text)
    [series], [block] = reading.series, reading.blocks
    assert (series.compound.name, series.values, series.pressures_mpa) == (A, [1.2], [10])
    assert [item.name for item in block.components] == [A, "water"] and block.phases == (Phase(),)
    assert [(c.quantity, list(c.values), c.conversion.scale) for c in block.columns] == [
        ("temperature", [298.15, 308.15], 1),
        ("pressure", [10, 10], 1e6),
        ("mass_fraction", [20, 100], 0.01),
        ("density", [1.15, 0.994], 1e3),
    ]
    measured = block.columns[-1].measured
    np.testing.assert_equal(measured.uncertainties, [0.002, np.nan])
    assert measured.positions == ["row 5", "row 6"] and block.citation.doi == "10.1000/x"
    assert reading.n_counted == 3 and not reading.set_aside
    assert "'w2 (%)' as the mass fraction of water" in reading.notes[-1]


@pytest.mark.parametrize(
    ("header", "cell", "amount"),
    [
        ("x1", 0.2, "mole_fraction(A) 0.2"),
        ("x₂", 0.2, "mole_fraction(water) 0.2"),
        ("x_IL", 0.2, "mole_fraction(A) 0.2"),
        (f"x({A})", 0.2, "mole_fraction(A) 0.2"),
        ("xH2O", 0.2, "mole_fraction(water) 0.2"),
        ("10³ x1", 2, "mole_fraction(A) 0.002"),
        ("100 w1", 20, "mass_fraction(A) 0.2"),
        ("w(water)", 0.2, "mass_fraction(water) 0.2"),
        ("wt% water", 20, "mass_fraction(water) 0.2"),
        ("wt% water", 0.2, "mass_fraction(water) 0.002"),
        ("Water content", "20 wt%", "mass_fraction(water) 0.2"),
        ("water (ppm)", 800, "mass_fraction(water) 0.0008"),
        ("water (mol %)", 70, "mole_fraction(water) 0.7"),
        ("Water (vol%)", 5, "volume_fraction(water) 0.05"),
        ("m1 / mol kg-1", 0.5, "molality(A) 0.5"),
        ("MolaLity of water, mol/kg => Liquid", 2, "molality(water) 2"),
        ("c(IL) / mmol L-1", 5, "molarity(A) 5"),
        ("IL (g/L)", 5, "mass_concentration(A) 5"),
        ("x1;x2", "0.2;0.8", "mole_fraction(A) 0.2"),
        ("c1/M;w1", "1.1;0.2", "mass_fraction(A) 0.2"),
    ],
)
def test_columns_of_amounts(header, cell, amount):
    assert states_of(table(header, cell)) == one(amount)


@pytest.mark.parametrize(
    ("title", "header", "amount"),
    [
        (A, "wt% water", "mass_fraction(water) 0.08"),
        (
            f"Viscosities η of the binary system {{water (2) + {A} (1)}}",
            "w1/%",
            "mass_fraction(A) 0.08",
        ),
        (f"{A} in water", "m / mol kg-1", "molality(A) 8"),
        (f"Aqueous solutions of {A}", "c / mol L-1", "molarity(A) 8000"),
        (f"water in {A}", "wt%", "mass_fraction(water) 0.08"),
        (f"{A} + water; x1 is the mole fraction of water", "100 x1", "mole_fraction(water) 0.08"),
        (f"{{x1 {A} + (1 − x1) water}}", "100 x1", "mole_fraction(A) 0.08"),
    ],
)
def test_what_tells_whose_amount_it_is(title, header, amount):
    assert states_of(table(header, 8, f'"{title}"')) == one(amount)


@pytest.mark.parametrize("header", ["x1", "x", "w2", "m / mol kg-1", "c / mol L-1"])
def test_an_amount_of_no_one_is_asked_about_and_the_hint_suffices(header):
    text = table(header, 0.5, f"{A} + water")
    assert not states_of(text) and f'--amount "{header}=other"' in outcome_of(text)[1]
    assert "(water) " in states_of(text, amount={header: "other"})[0]
    assert "(water) " in states_of(text, amount={header: "water"})[0]
    assert "(A) " in states_of(text, amount={header: "liquid"})[0]


def test_options_supply_a_component_and_a_unit():
    text = table("IL (%)", 20, A)
    assert '--unit "IL (%)=UNIT"' in outcome_of(text)[1]
    unit = {"IL (%)": "wt%"}
    assert "--component NAME" in outcome_of(text, unit=unit)[1]
    assert states_of(text, unit=unit, component=["water"]) == one("mass_fraction(A) 0.2")
    assert '--unit "x1=UNIT"' in outcome_of(table("x1", 20))[1]
    plain = f"{A}\nT/K,η/cP\n298,9"
    assert states_of(plain, component=["water=2 wt%"]) == one("mass_fraction(water) 0.02")
    assert not outcome_of(plain, component=["water"])[0]


@pytest.mark.parametrize(
    ("text", "amount"),
    [
        (f"IL,Solvent,c/M,T/K,η/cP\n{A},water,0.5,298,9", "molarity(A) 500"),
        (f"Compound 1,Compound 2,x2,T/K,η/cP\n{A},water,0.3,298,9", "mole_fraction(water) 0.3"),
        (f"IL,Additive,T/K,η/cP\n{A},10 wt% water,298,9", "mass_fraction(water) 0.1"),
        (f"IL,with,T/K,η/cP\n{A},water=2 wt%,298,9", "mass_fraction(water) 0.02"),
        (f"System,x_IL,T/K,η/cP\n{A} + water,0.3,298,9", "mole_fraction(A) 0.3"),
        (f"IL,T/K,η/cP,Notes\n{A},298,9,with 10 wt% water", "mass_fraction(water) 0.1"),
        (f"{A} + 10 wt% water\nT/K,η/cP\n298,9", "mass_fraction(water) 0.1"),
        (f"0.5 M {A} in water\nT/K,η/cP\n298,9", "molarity(A) 500"),
        (f"{A} in water (0.5 M)\nT/K,η/cP\n298,9", "molarity(A) 500"),
        (f"{A}\nT/K,η/cP\n298,9\nwater content: 25 wt%", "mass_fraction(water) 0.25"),
        (f"{A} in water\nT/K;η/cP\nMolality of water, mol/kg = 2\n298;9", "molality(water) 2"),
        (f"{NUMBERED}\nx1 = 0.25\nT/K,η/cP\n298,9", "mole_fraction(A) 0.25"),
        (f"IL,{A}\nSolvent,water\nx_IL,0.3\nT/K,η/cP\n298,9", "mole_fraction(A) 0.3"),
        (workbook(water=[["IL", "x_IL", "T/K", "η/cP"], [A, 0.3, 298, 9]]), "mole_fraction(A) 0.3"),
    ],
    ids=count(),
)
def test_where_the_components_and_amounts_stand(text, amount):
    assert states_of(text) == one(amount)


@pytest.mark.parametrize(
    "text",
    [
        f"{NUMBERED}\nT/K,x1,η/cP\n298,0.2,9\n298,0.4,20\n308,0.2,7\n308,0.4,15",
        f"{NUMBERED}\nx1,T/K,η/cP\n0.2,298,9\n,308,7\n0.4,298,20\n,308,15",
        f"{NUMBERED}\nT/K,η/cP\nx1 = 0.2\n298,9\n308,7\nx1 = 0.4\n298,20\n308,15",
        f"{NUMBERED}\nx1,η/cP\nT = 298 K\n0.2,9\n0.4,20\nT = 308 K\n0.2,7\n0.4,15",
        f"{NUMBERED}\nx1 = 0.2\nT/K,η/cP\n298,9\n308,7\n\nx1 = 0.4\nT/K,η/cP\n298,20\n308,15",
        f"Viscosity (cP) of {NUMBERED}\nx1,298 K,308 K\n0.2,9,7\n0.4,20,15",
        f"Viscosity (cP) of {NUMBERED}\nT/K,x1 = 0.2,x1 = 0.4\n298,9,20\n308,7,15",
        f"Viscosity (cP) of {NUMBERED}\nT/K,x1,\n,0.2,0.4\n298,9,20\n308,7,15",
        f"Viscosity (cP) of {A} + water\nT/K,20 mol% IL,40 mol% IL\n298,9,20\n308,7,15",
        f"{NUMBERED}\nT/K,η/cP,\n,x1 = 0.2,x1 = 0.4\n298,9,20\n308,7,15",
        f"{NUMBERED}\n,x1 = 0.2,x1 = 0.4\nT/K,η/cP,η/cP\n298,9,20\n308,7,15",
        f"{NUMBERED}\nT/K,η (x1 = 0.2)/cP,η (x1 = 0.4)/cP\n298,9,20\n308,7,15",
        f"{NUMBERED}\n298 K,,308 K,\nx1,η/cP,x1,η/cP\n0.2,9,0.4,15\n0.4,20,0.2,7",
    ],
    ids=count(),
)
def test_layouts(text):
    found = {
        (t, x * amount.conversion.scale, value)
        for temperature, amount, values in (block.columns for block in reading_of(text).blocks)
        for t, x, value in zip(temperature.values, amount.values, values.values, strict=True)
    }
    assert found == {(298, 0.2, 9), (298, 0.4, 20), (308, 0.2, 7), (308, 0.4, 15)}
    assert all(line.startswith("A + water; mole_fraction(A)") for line in states_of(text))


@pytest.mark.parametrize(
    ("text", "pure", "n_mixed"),
    [
        (f"{NUMBERED}\nx1,T/K,η/cP\n0,298,1\n1,298,100", [A], 1),
        (f"water (1) + {A} (2)\nx1,T/K,η/cP\n1,298,1\n0,298,100", [A], 1),
        (f"cmp1,cmp2,x1,T/K,η/cP\nwater,{A},1,298,1\nwater,{A},0,298,100", [A], 1),
        (f"{A} (1) + {B} (2)\nx1,T/K,η/cP\n1,298,100\n0.5,298,1\n0,298,100", [A, B], 1),
        ("EAN + water\nx_IL,T/K,η/cP\n0,298,1\n1,298,100", ["EAN"], 1),
        (f"{A} in water\nm/mol kg-1,T/K,η/cP\n0,298,1\n1,298,2", [], 2),
        (f"Viscosity (cP) of {A}\nT/K,neat,20 wt% water,water\n298,100,9,1", [A], 2),
        (f"{NUMBERED}\nT/K,η/cP\nPure water\n298,1\nx1 = 0.5\n298,9\nPure IL\n298,100", [A], 2),
        (f"IL,Solvent,c/M,T/K,η/cP\n{A},none,,298,100\n{A},water,1,298,2", [A], 1),
        (f"IL,water (wt%),T/K,η/cP\n{A},0.01,298,100\n{A},2,298,60\n{A},20,298,9", [A], 2),
    ],
    ids=count(),
)
def test_only_the_liquids_own_end_is_a_series(text, pure, n_mixed):
    rows, _ = outcome_of(text)
    assert [(row[0], row[-1]) for row in rows] == [(name, 0.1) for name in pure]
    assert len(states_of(text)) == n_mixed


def test_ternaries():
    title = f"{A} (1) + ethanol (2) + water (3)"
    both = one("mole_fraction(A) 0.1; mole_fraction(ethanol) 0.2", "A + ethanol + water")
    assert states_of(table("x1;x2", "0.1;0.2", title)) == both
    assert states_of(table("x1;x2;x3", "0.1;0.2;0.7", title)) == both
    assert states_of(table("x1;x2", "0.1;0", title)) == one("mole_fraction(A) 0.1")

    text = table("m1/mol kg-1;x2'", "0.1;0.2", title)
    assert '--amount "m1/mol kg-1=' in outcome_of(text)[1]
    amount = {"m1/mol kg-1": "liquid in ethanol + water", "x2'": "ethanol in water"}
    assert states_of(text, amount=amount) == one(
        "molality(A|ethanol|water) 0.1; mole_fraction(ethanol|ethanol|water) 0.2",
        "A + ethanol + water",
    )
    columns = reading_of(text, amount=amount).blocks[0].columns
    assert [column.is_within_solvent for column in columns] == [False, False, True, False]


@pytest.mark.parametrize(
    ("header", "found"),
    [
        ("V^E / cm3 mol-1", "excess_volume* -5e-07"),
        ("Vᴱ (cm³/mol)", "excess_volume* -5e-07"),
        ("10⁶ VmE/m3 mol-1", "excess_volume* -5e-07"),
        ("Excess molar volume (cm3/mol)", "excess_volume* -5e-07"),
        ("H^E / kJ mol-1", "excess_enthalpy* -500"),
        ("Enthalpy of mixing (J/mol)", "excess_enthalpy* -0.5"),
    ],
)
def test_excess_properties_stay_in_the_block_at_both_ends(header, found):
    text = f"{NUMBERED} at 298 K\nx1;{header}\n0.5;-0.5\n1;0"
    assert states_of(text)[0] == f"A + water; mole_fraction(A) 0.5; {found}"
    assert len(states_of(text)) == 2 and not outcome_of(text)[0]
    assert not outcome_of(f"{A} at 298 K\nNo;{header}\n1;-0.5")[0]


@pytest.mark.parametrize(
    "header",
    ["Δη/cP", "η^E/cP", "ηᴱ (cP)", "Vφ/cm3 mol-1", "CpE/J K-1 mol-1", "Excess viscosity/cP"],
)
def test_a_deviation_is_not_the_property(header):
    assert not states_of(f"{NUMBERED} at 298 K\nx1;{header}\n0.5;5")


@pytest.mark.parametrize(
    ("title", "header", "cell", "amount"),
    [
        (A, "x_CO2", 0.2, "mole_fraction(CO2)* 0.2"),
        (f"CO2 (1) + {A} (2)", "x1", 0.2, "mole_fraction(CO2)* 0.2"),
        (f"CO2 (1) + {A} (2)", "x1;m1/mol kg-1", "0.2;1.1", "mole_fraction(CO2)* 0.2"),
        (f"Solubility of CO2 in {A}", "x", 0.2, "mole_fraction(CO2)* 0.2"),
        (f"CO2 + {A}", "m / mol kg-1", 0.2, "molality(CO2)* 0.2"),
        (A, "CO2 solubility (mol/kg)", 0.2, "molality(CO2)* 0.2"),
        (A, "α (mol CO2/mol IL)", 0.2, "mole_ratio(CO2)* 0.2"),
        (A, "Gas;Solubility (mol %)", "CO2;20", "mole_fraction(CO2)* 0.2"),
    ],
)
def test_gas_solubility(title, header, cell, amount):
    text = f"{title}\nT/K;p/bar;{header}\n298;10;{cell}"
    assert states_of(text) == [f"A + CO2; pressure 1e+06; {amount}"]
    assert reading_of(text).blocks[0].phases == (Phase(), Phase("gas", "Gas"))


def test_gas_solubility_in_other_layouts():
    wanted = [f"A + CO2; pressure 1e+06; mole_fraction(CO2)* {x}" for x in (0.2, 0.1)]
    for text in (
        f"Solubility (mole fraction) of CO2 in {A}\np/MPa,298 K,313 K\n1,0.2,0.1",
        f"{A}\n298 K,,313 K,\np/MPa,xCO2,p/MPa,xCO2\n1,0.2,1,0.1",
        f"IL,T/K,p_CO2/MPa,x(CO2),u(x)\n{A},298,1,0.2,0.001\n{A},313,1,0.1,0.001",
    ):
        assert states_of(text) == wanted, text
    assert list(reading_of(text).blocks[0].columns[-1].measured.uncertainties) == [0.002] * 2
    assert "--pressure" in outcome_of(f"{A}\nT/K,x_CO2\n298,0.2")[1]
    assert states_of(f"{A} + 10 wt% water\nT/K,p/MPa,x_CO2\n298,1,0.2") == [
        "A + water + CO2; pressure 1e+06; mole_fraction(CO2)* 0.2; mass_fraction(water|A|water) 0.1"
    ]


@pytest.mark.parametrize(
    "text",
    [
        table("x_IL", 1, f"0.5 M LiTFSI in {A} + water"),
        table("x_IL", 1, f"CO2-saturated {A} + water"),
        table("x1", 0.5, f"{NUMBERED} with added sucrose"),
        table("x1", 0.5, f"{NUMBERED} + ethanol (3)"),
        table("x1", 0.5, f"Ternary mixtures of {NUMBERED}"),
        table("x1", -0.5),
        table("x1", "0.1-0.2"),
        table("y1", 0.5),
        table("1-x_IL", 1, A),
        table("x_IL/x_water", 1, A),
        table("m(glycine)/mol kg-1", 1, A).replace("η/cP", "Tm/K"),
        *(
            table(header, 0.3, f"{A} in water")
            for header in (
                "c^1/2 (mol/L)",
                "√c (M)",
                "103 c (M)",
                "w (g/kg)",
                "w (g)",
                "w (‰)",
                "x (ppm)",
            )
        ),
        f"IL,T/K,p/MPa,x_CO2,x_H2S\n{A},298,1,0.1,0.2",
        table("x1 × 10^-3", 0.5),
        table("x_IL;x_water", "0.2;0.3", A),
        table("w_IL;m(glycine)/mol kg-1", "0.2;0.3", A),
        table("x_IL", 0.5, f"{A} + {B}"),
        table("x_water", 0.5, f"{A} + 10 wt% water"),
        table("x_IL", 0.5, f"{A} + 20 wt% aqueous ethanol"),
        f"{A}/water (80 wt%)\nT/K,η/cP\n298,9",
        f"{A} + 10-20 wt% water\nT/K,η/cP\n298,9",
        f"{A} + water\nT/K,η/cP\n298,9",
        f"{NUMBERED}\nx1,Tm/K\n0.5,250",
        f"{NUMBERED}\nT/K,p/kPa,x1\n298,2,0.5",
        f"{NUMBERED}\nx1,T/K,η/cP,phase\n0.5,250,9,glass",
    ],
    ids=count(),
)
def test_what_is_unclear_or_out_of_scope_does_not_load(text):
    rows, said = outcome_of(text)
    assert not rows and not states_of(text) and said


@pytest.mark.parametrize(
    "rest",
    [
        "x1 0.4\n298,20",
        "second sample\n298,20",
        f"{A} (1) + ethanol (2)\n298,20",
        "\nTable 2. Viscosity\nT/K,η/cP\n298,20",
    ],
)
def test_an_amount_does_not_pass_to_rows_that_it_may_not_be_for(rest):
    text = f"{NUMBERED}\nT/K,η/cP\nx1 = 0.2\n298,9\n{rest}"
    assert states_of(text, liquid=A) == one("mole_fraction(A) 0.2")
    assert not outcome_of(text, liquid=A)[0]


def test_a_blank_amount_is_carried_down_only_within_a_block():
    for rest in ("0.3,298,9\n,308,7", ",298,100"):
        text = f"{NUMBERED}\nx2,T/K,η/cP\n0.2,298,9\n{rest}"
        assert "a blank under 'x2'" in outcome_of(text)[1] and not outcome_of(text)[0]


def test_each_heading_or_title_may_name_its_own_solvent():
    wanted = one("mole_fraction(A) 0.2") + one("mole_fraction(A) 0.2", "A + ethanol")
    head, row = "x_IL,T/K,η/cP", "0.2,298,9"
    for text in (
        f"{A} + solvents\n{head}\nwater\n{row}\nethanol\n{row}",
        f"{A} + water\n{head}\n{row}\n{A} + ethanol\n{row}",
        f"{A} + water\n{head}\n{row}\n\n{A} + ethanol\n{head}\n{row}",
    ):
        assert states_of(text) == wanted, text
    wide = f"Viscosity (cP) of {A} + solvents at 298 K\nx_IL,water,ethanol\n0.2,9,9"
    assert states_of(wide) == [
        one("mole_fraction(A) 0.2", f"{s} + A")[0] for s in ("water", "ethanol")
    ]


@pytest.mark.parametrize(
    "text",
    [
        "liquid,T / K,Massenanteil Wasser,density / kg m-3\n[bmim][BF4],298.15,0.2,1150\n",
        "liquid,T / K,Molenbruch,density / kg m-3\n[bmim][BF4],298.15,0.2,1150\n",
        "Densities at m = 0.5\nliquid,T / K,density / kg m-3\n[bmim][BF4],298.15,1020\n",
    ],
)
def test_a_composition_that_is_not_understood_never_passes_for_the_pure_liquid(text):
    (file,) = read_members([Member("a.csv", text.encode())], {})
    assert file.reading.series == [] and file.reading.n_counted == 1


def test_a_title_above_subheadings_holds_for_every_table():
    body = "T/K;η/cP\n298;9"
    text = f"{{}}\n{A}\n{body}\n\n{B}\n{body}"
    assert [row[3] for row in outcome_of(text.format("Viscosities at 10 MPa"))[0]] == [10, 10]
    assert not outcome_of(text.format("Predicted viscosities"))[0]
    assert states_of(text.format("Viscosities of ionic liquids with 10 wt% water")) == [
        *one("mass_fraction(water) 0.1"),
        *one("mass_fraction(water) 0.1", "B + water"),
    ]
    own = f"{A} at 10 MPa\nOperator: Kim\n{body}\n\n{B}\n{body}"
    assert [row[3] for row in outcome_of(own)[0]] == [10, None]


def test_an_amount_above_the_headings_of_liquids_holds_for_each():
    amount, rows = "With 10 wt% water", "298;9"
    first = one("mass_fraction(water) 0.1")
    second = one("mass_fraction(water) 0.1", "B + water")
    assert states_of(f"T/K;η/cP\n{amount}\n{A}\n{rows}\n{B}\n{rows}") == first + second
    assert states_of(f"T/K;η/cP\n{A}\n{amount}\n{rows}\n{B}\n{rows}") == first


@pytest.mark.parametrize(
    "other", ["ethylene glycol (2)", "propylene carbonate (2)", "water (2), under nitrogen"]
)
def test_a_composition_is_no_solubility_without_a_gas(other):
    text = f"{A} (1) + {other}\nT/K;p/MPa;x1;Δη/cP\n298;0.1;0.2;-3"
    assert not states_of(text) and not outcome_of(text)[0]


def test_an_unlisted_gas_loads_when_its_column_is_named():
    text = f"{A} (1) + fluoroform (2)\nT/K;p/MPa;x2\n298;1;0.2"
    assert states_of(text, column={"x2": "solubility"}) == [
        "A + fluoroform; pressure 1e+06; mole_fraction(fluoroform)* 0.2"
    ]


@pytest.mark.parametrize("unit", ["(mole fraction) × 10³", "in mole fraction × 100"])
def test_a_factor_in_a_title_is_not_dropped_from_a_solubility(unit):
    text = f"Solubility of N2 {unit} at 1 bar\nIL;298 K;308 K\n{A};0.5;0.4"
    assert not states_of(text) and "--unit" in outcome_of(text)[1]
