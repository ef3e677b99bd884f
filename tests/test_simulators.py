import json
import math
import re
import runpy

import numpy as np
import pandas as pd
import pytest
from chemicals.dippr import EQ100, EQ101, EQ106
from lxml import etree

import ildb
from ildb.chemistry.liquids import liquid_from_structure
from ildb.exports.simulators.sheet import MARK
from ildb.models.valderrama import pseudo_critical_constants
from support import ildb as command

LIQUID, G_MOL = "[C4mim][NTf2]", 419.364
# None but the ends is a temperature of the fit.
KELVIN = [280.0, 291.3, 317.7, 346.1, 373.9, 400.0]
CURVES = ("density", "heat_capacity", "viscosity", "thermal_conductivity", "surface_tension")
BMIM = "CCCCn1cc[n+](C)c1"


class Export:
    def __init__(self, folder):
        self.folder, home = folder, folder.parent / "no-home"
        with pytest.warns(UserWarning, match="no-home"):
            others = ["water", "ethanol", "CO2"]
            self.summary = ildb.export("simulator", folder, liquid=LIQUID, with_=others, home=home)
            self.truth = ildb.predict(LIQUID, CURVES, KELVIN, grid=True, best=True, home=home)

    def text(self, name):
        return (self.folder / name).read_text(encoding="utf-8")

    def holds(self, target, **curves):
        """Each is a function of T in ildb's units, and must be within the stated error."""
        stated = self.summary[self.summary["target"] == target].set_index("property")
        assert set(curves) == set(stated.index)
        for name, curve in curves.items():
            wanted = self.truth.loc[self.truth["property"] == name, "value"].tolist()
            error = stated.loc[name, "refit_error_pct"] / 100 + 1e-5
            assert [curve(kelvin) for kelvin in KELVIN] == pytest.approx(wanted, rel=error), name


@pytest.fixture(scope="module")
def export(tmp_path_factory):
    return Export(tmp_path_factory.mktemp("simulators") / "out")


@pytest.fixture(scope="module")
def in_thermo(export):
    return runpy.run_path(str(export.folder / "ildb_thermo.py"))


def test_a_well_measured_liquid_is_refitted_closely(export):
    worst = export.summary.groupby("property")["refit_error_pct"].max()
    assert (worst["density"] <= 0.1, worst["viscosity"] <= 2) == (True, True)
    assert export.summary[["t_min_k", "t_max_k"]].drop_duplicates().values.tolist() == [[280, 400]]


def test_coolprop_loads_it(export):
    import CoolProp.CoolProp as CP

    CP.add_fluids_as_JSON("INCOMP", export.text("coolprop.json"))

    def curve(key, factor=1):
        return lambda t: factor * CP.PropsSI(key, "T", t, "P", 1e5, "INCOMP::C4mim_NTf2")

    export.holds(
        "coolprop",
        density=curve("D"),
        heat_capacity=curve("C", G_MOL / 1e3),
        viscosity=curve("V"),
        thermal_conductivity=curve("L"),
    )


def test_thermo_loads_it(export, in_thermo):
    found = in_thermo["correlations"]

    def phase(kelvin):
        return in_thermo["liquid"].to(T=kelvin, P=1e5, zs=[1 - 3e-12, 1e-12, 1e-12, 1e-12])

    export.holds(
        "thermo",
        density=lambda t: G_MOL / 1e3 / phase(t).V(),
        heat_capacity=lambda t: phase(t).Cp(),
        viscosity=found.ViscosityLiquids[0].T_dependent_property,
        thermal_conductivity=found.ThermalConductivityLiquids[0].T_dependent_property,
        surface_tension=found.SurfaceTensions[0].T_dependent_property,
    )


def test_thermo_has_ildbs_activities_and_henry_constant(in_thermo):
    gammas = in_thermo["liquid"].to(T=350, P=1e5, zs=[0.2, 0.1, 0.7, 0.0]).gammas()
    mixture = "water=0.1; ethanol=0.7"
    wanted = ildb.predict(
        LIQUID, "activity_coefficient", 350, solute=["water", "ethanol"], with_=mixture
    )
    assert gammas[1:3] == pytest.approx(wanted["value"].tolist(), rel=1e-4)

    flash = in_thermo["flasher"].flash(T=320, P=1e5, zs=[0.5, 1e-9, 1e-9, 0.5 - 2e-9])
    henry = ildb.predict(LIQUID, "henry_constant", 320, solute="CO2")["value"][0]
    assert flash.liquid0.zs[3] == pytest.approx(1e5 / henry, rel=0.01)
    assert flash.gas.zs[0] < 1e-12


def test_idaes_loads_it(export):
    from idaes.models.properties.modular_properties import GenericParameterBlock
    from pyomo.environ import ConcreteModel, value

    model = ConcreteModel()
    module = runpy.run_path(str(export.folder / "ildb_idaes.py"))
    model.properties = GenericParameterBlock(**module["configuration"])
    model.states = model.properties.build_state_block([0], defined_state=True)
    state = model.states[0]
    state.mole_frac_phase_comp["Liq", "C4mim_NTf2"].fix(1)

    def curve(name):
        def at(kelvin):
            state.temperature.fix(kelvin)
            return value(getattr(state, name)["Liq"])

        return at

    export.holds(
        "idaes",
        density=curve("dens_mass_phase"),
        heat_capacity=curve("cp_mol_phase"),
        viscosity=curve("visc_d_phase"),
        thermal_conductivity=curve("therm_cond_phase"),
    )


def test_the_sheets_examples_run(export, monkeypatch):
    monkeypatch.chdir(export.folder)
    monkeypatch.syspath_prepend(export.folder)
    names = {}
    # CoolProp's comes first, and its own test has added the fluid.
    for example in re.findall(r"(?s)```python\n(.*?)```", export.text("README.md"))[1:]:
        exec(example, names)
    assert names["state"].liquid0.rho_mass() == pytest.approx(1390, rel=0.02)


def dippr(number, constants, factor=1.0):
    equation = {"100": EQ100, "101": EQ101}[str(number)]
    return lambda kelvin: factor * equation(kelvin, *map(float, constants))


def test_dwsims_equations(export):
    entry = json.loads(export.text("dwsim.json"))

    def curve(equation, constants, factor=1.0):
        numbers = [entry[f"{constants}_{letter}"] for letter in "ABCDE"]
        return dippr(entry[f"{equation}Equation"], numbers, factor)

    export.holds(
        "dwsim",
        density=curve("LiquidDensity", "Liquid_Density_Const"),
        heat_capacity=curve("LiquidHeatCapacity", "Liquid_Heat_Capacity_Const", 1e-3),
        viscosity=curve("LiquidViscosity", "Liquid_Viscosity_Const"),
        thermal_conductivity=curve(
            "LiquidThermalConductivity", "Liquid_Thermal_Conductivity_Const"
        ),
        surface_tension=curve("SurfaceTension", "Surface_Tension_Const"),
    )
    assert 0 < curve("VaporPressure", "Vapor_Pressure_Constant")(450) < 0.01
    assert (entry["OriginalDB"], entry["IsSalt"], entry["IsIon"]) == ("User", False, False)


def test_chemseps_equations(export):
    (compound,) = etree.parse(export.folder / "chemsep.xml").getroot()

    def curve(tag, factor=1.0):
        parts = {part.tag: part.get("value") for part in compound.find(tag)}
        return dippr(parts["eqno"], [parts[letter] for letter in "ABCDE"], factor)

    export.holds(
        "chemsep",
        density=curve("LiquidDensity", G_MOL),
        heat_capacity=curve("LiquidHeatCapacityCp", 1e-3),
        viscosity=curve("LiquidViscosity"),
        thermal_conductivity=curve("LiquidThermalConductivity"),
        surface_tension=curve("SurfaceTension"),
    )


def test_aspens_equations(export, in_thermo):
    text = export.text("aspen.inp")
    assert max(map(len, text.splitlines())) <= 80
    text = re.sub(r" &\n +", " ", text)
    found = {
        name: list(map(float, numbers.split()))
        for name, numbers in re.findall(r"PROP-LIST (\w+)\n +PVAL IL (.*)", text)
    }
    export.holds(
        "aspen",
        density=dippr(100, found["DNLDIP"][:5], G_MOL),
        heat_capacity=dippr(100, found["CPLDIP"][:5], 1e-3),
        viscosity=dippr(101, found["MULDIP"][:5]),
        thermal_conductivity=dippr(100, found["KLDIP"][:5]),
        surface_tension=lambda kelvin: EQ106(kelvin, found["TC"][0], *found["SIGDIP"][:5]),
    )
    a, b = map(float, re.search(r"BPVAL C1 IL (\S+) (\S+)", text).groups())
    taus = in_thermo["liquid"].to(T=350, P=1e5, zs=[0.25] * 4).GibbsExcessModel.taus()
    assert a + b / 350 == pytest.approx(taus[1][0])
    table = pd.read_csv(export.folder / "binaries.csv").set_index(["i", "j"])
    row = table.loc["water", "C4mim_NTf2"]
    energy = row["A_cal_mol"] + 350 * row["B_cal_mol_k"]
    assert energy / (1.987204 * 350) == pytest.approx(taus[1][0], rel=1e-5)


def test_the_sheet_says_what_was_not_loaded_and_what_was_measured(export):
    sheet = export.text("README.md")
    untested = re.findall(r"\*\*(.*) itself has not loaded", sheet)
    assert untested == ["DWSIM", "ChemSep", "Aspen Plus"]
    assert re.search(r"\| viscosity \| 2\d\d to \d+ K, papers: \d\d", sheet)
    assert re.search(r"- doi:10\.\S+ \(.*density.*\)", sheet)
    assert re.search(r"- doi:10\.\S+ \(.*with CO2.*\)", sheet)


@pytest.mark.slow
def test_a_second_export_replaces_the_first_and_keeps_to_the_liquid_range(tmp_path):
    for target in ("aspen", "coolprop"):
        result = command(
            "export", "simulator", tmp_path / "out", "--liquid", "[C4mim]Cl", "--to", target
        )
        assert result.exit_code == 0, result.output
    assert {path.name for path in (tmp_path / "out").iterdir()} == {
        "README.md",
        "values.csv",
        "coolprop.json",
    }
    assert 330 < json.loads((tmp_path / "out" / "coolprop.json").read_text())[0]["Tmin"] < 350


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--liquid", LIQUID, "-T", "400:300"], "must rise"),
        (["--liquid", LIQUID, "-T", "20:100"], "choose another range"),
        (["--liquid", LIQUID, "--with", "[C2mim][BF4]"], "no molecule"),
        (["--liquid", "[C2mim][OAc]", "--with", "CO2"], "chemically"),
    ],
)
def test_what_cannot_be_exported(tmp_path, arguments, message):
    result = command("export", "simulator", tmp_path / "out", *arguments)
    assert (result.exit_code, message in result.stderr) == (2, True), result.stderr
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("anion", "printed"),
    [
        ("F[P-](F)(F)(F)(F)F", (554.6, 719.4, 17.28, 762.5, 0.7917)),
        ("F[B-](F)(F)F", (495.2, 643.2, 20.38, 655.0, 0.8877)),
        ("O=S(=O)([N-]S(=O)(=O)C(F)(F)F)C(F)(F)F", (862.4, 1269.9, 27.65, 990.1, 0.3004)),
    ],
)
def test_pseudo_critical_constants(anion, printed):
    found = pseudo_critical_constants(liquid_from_structure(f"{BMIM}.{anion}"))
    assert np.array(found[:5]) * [1, 1, 1e-5, 1e6, 1] == pytest.approx(printed, rel=4e-4)
    assert found.liberties == ()


def test_a_salt_beyond_the_groups_says_so():
    found = pseudo_critical_constants(liquid_from_structure(f"{BMIM}.Cl[Fe-](Cl)(Cl)Cl"))
    assert "Fe has no group" in found.liberties[0]
    assert math.isfinite(found.acentric)


def test_in_thermo_a_gas_takes_no_part_in_nrtl(in_thermo):
    solvents = np.array([0.5, 0.4, 0.1, 0.0])
    lean, rich = (
        in_thermo["liquid"].to(T=320, P=1e6, zs=list(zs)).gammas()
        for zs in (solvents, 0.8 * solvents + [0, 0, 0, 0.2])
    )
    assert rich == pytest.approx([*lean[:3], 1])
    flash = in_thermo["flasher"].flash(T=320, P=1e5, zs=[0.3, 0.1, 0.05, 0.55])
    henry = ildb.predict(LIQUID, "henry_constant", 320, solute="CO2")["value"][0]
    assert flash.liquid0.zs[3] == pytest.approx(1e5 * flash.gas.zs[3] / henry, rel=0.01)


def test_another_export_keeps_a_file_that_the_last_did_not_write(tmp_path):
    (tmp_path / "README.md").write_text(f"{MARK}\n## CoolProp: coolprop.json", encoding="utf-8")
    for name in ("coolprop.json", "aspen.inp"):
        (tmp_path / name).touch()
    ildb.export("simulator", tmp_path, liquid=LIQUID, to="dwsim")
    assert {x.name for x in tmp_path.iterdir()} == {
        "README.md",
        "aspen.inp",
        "dwsim.json",
        "values.csv",
    }


def test_aspen_gets_a_name_for_a_structure_and_the_sheet_its_doubts(tmp_path):
    ildb.export("simulator", tmp_path, liquid="[C6mim][DCA]", to="aspen", with_="CCO")
    assert 'C1 "ETHANOL"' in (tmp_path / "aspen.inp").read_text(encoding="utf-8")
    assert "doubtful heat capacity" in (tmp_path / "README.md").read_text(encoding="utf-8")
