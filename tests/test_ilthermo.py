"""ILThermo's replies. Every number here is invented."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ildb.chemistry.resolver import Resolver
from ildb.sources import ilthermo
from ildb.sources.identify import identify
from ildb.sources.reading import FileReading
from ildb.sources.records import UnreadableError

SALT = {
    "name": "1-butyl-3-methylimidazolium chloride",
    "formula": "C<SUB>8</SUB>H<SUB>15</SUB>ClN<SUB>2</SUB>",
    "mw": "174.67",
    "sample": [
        ["Final purity:", "0.02 water mass %;0.1 halide impurity mass %(dried by vacuum heating)"],
        ["Initial purity:", "98 mass %;0.5 water mass %"],
    ],
}
HEXANE = {"name": "hexane", "formula": "C<SUB>6</SUB>H<SUB>14</SUB>", "mw": "86.18"}
STATE = [["Temperature, K", None], ["Pressure, kPa", None]]


def reply(header="Specific density, kg/m<SUP>3</SUP>", value="1050", **changes):
    return {
        "title": "Volumetric properties: Density",
        "ref": {"title": "T", "full": "Müller, A.; Roe, B. C. (2011) J. Mol. Liq. 12(3), 45-67."},
        "components": [SALT],
        "phases": ["Liquid"],
        "expmeth": False,
        "constr": [],
        "dhead": [*STATE, [header, "Liquid"]],
        "data": [[["350"], ["200"], [value, "2"]]],
    } | changes


def read(document, encoding="utf-8"):
    return ilthermo.read("a.json", json.dumps(document, ensure_ascii=False).encode(encoding), {})


def stored(document):
    return identify([FileReading("a.json", "ilthermo", "", read(document))], Resolver())


def fates(reading):
    return {(entry.outcome, entry.reason): count for entry, count in reading.set_aside.items()}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "iso-8859-1"])
def test_a_set_with_its_citation_and_sample(encoding):
    (series,) = read(reply(), encoding).series
    assert (series.values, series.uncertainties) == ([1050], [2])
    assert (series.temperatures_k, series.pressures_mpa) == ([350], [0.2])
    assert (series.purity_pct, series.water_ppm, series.method) == (98, 200, None)
    assert series.uncertainty_source == "compiler"
    assert series.citation[2:] == (
        ("Müller, A.", "Roe, B. C."),
        *(2011, "T", "J. Mol. Liq.", "12", "45-67"),
    )


@pytest.mark.parametrize(
    ("header", "value", "name", "expected"),
    [
        ("Molar volume, m<SUP>3</SUP>/mol", "1.7467e-4", "density", 1000),
        ("Viscosity, Pa&#8226;s", "0.1", "viscosity", 0.1),
        ("Kinematic viscosity, m<SUP>2</SUP>/s", "1e-4", "kinematic_viscosity", 1e-4),
        ("Heat capacity at constant pressure, J/K/mol", "320", "heat_capacity", 320),
        ("Heat capacity at vapor saturation pressure, J/K/kg", "2000", "heat_capacity", 349.34),
        ("Isothermal compressibility, 1/kPa", "4e-7", "isothermal_compressibility", 4e-10),
    ],
)
def test_the_header_says_what_was_measured(header, value, name, expected):
    found = stored(reply(header, value))
    assert found.series["property"].item() == name
    assert found.points["value"].item() == pytest.approx(expected, rel=1e-4)


def test_a_melting_point():
    document = reply(
        dhead=[["Normal melting temperature, K"]],
        data=[[["340", "1"]]],
        phases=["Crystal", "Liquid"],
        constr=["Pressure of 1 atm"],
    )
    (series,) = read(document).series
    assert (series.property, series.phase) == ("melting_temperature", "transition")
    assert (series.temperatures_k, series.pressures_mpa) == ([None], [pytest.approx(0.101325)])


@pytest.mark.parametrize("header", ["Activity coefficient", "Activity coefficient of hexane"])
def test_only_infinite_dilution_is_a_pure_liquids_value(header):
    document = reply(
        components=[HEXANE, SALT],
        dhead=[STATE[0], ["Mole fraction of hexane", "Liquid"], [header, "Liquid"]],
        data=[[["350"], ["0"], ["90", "4"]], [["350"], ["0.01"], ["70", "4"]]],
    )
    found = stored(document)
    assert found.series[["abbreviation", "solute_smiles"]].values.tolist() == [
        ["[C4mim]Cl", "CCCCCC"]
    ]
    assert found.points["value"].tolist() == [90]
    (rest,) = read(document).blocks
    assert [column.values.tolist() for column in rest.columns] == [[350], [0.01], [70]]


@pytest.mark.parametrize(
    ("document", "reason"),
    [
        (reply(components=[SALT, *[HEXANE] * 3]), "more than three"),
        (reply("Specific density<SUP>*</SUP>, kg/m<SUP>3</SUP>"), "reference state"),
        (reply("Specific density, g/cm<SUP>3</SUP>"), "not covered"),
        (reply("Refractive index", "1.5"), "sodium line"),
    ],
)
def test_values_out_of_scope_are_counted(document, reason):
    reading = read(document)
    (((outcome, said), count),) = fates(reading).items()
    assert (outcome, count, reading.series) == ("out_of_scope", 1, [])
    assert reason in said


def test_bad_rows_are_set_aside_and_good_ones_load():
    rows = [[["300"], ["100"], ["nan"]], [["300"], ["100"], ["1100"]], [["300"]]]
    reading = read(reply(data=rows))
    assert reading.series[0].values == [1100]
    assert [entry.position for entry in reading.set_aside] == ["row 1", "row 3"]


def test_a_name_that_disagrees_with_its_molar_mass_does_not_load(monkeypatch):
    monkeypatch.setattr("ildb.chemistry.names.opsin.Opsin._run", lambda _, names: [""] * len(names))
    found = stored(reply(components=[SALT | {"formula": "", "mw": "202.7"}]))
    assert found.series.empty
    assert found.set_aside[["outcome", "n_values"]].values.tolist() == [["unresolved", 1]]


def test_replies_that_are_not_sets():
    assert "search reply" in next(iter(read({"res": [["x"]], "errors": []}).set_aside)).reason
    for data, said in [
        (b'{"errors": ["no such set"]}', "no such set"),
        (b"[1, 2]", "not an ILThermo set"),
        (b'{"data": [', "line 1"),
        (b"[" * 100_000, "nested"),
        (json.dumps(reply(dhead=[["Temperature, C", None], *reply()["dhead"][1:]])).encode(), "K"),
    ]:
        with pytest.raises(UnreadableError, match=said):
            ilthermo.read("a.json", data, {})


ANY_JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.text(max_size=4),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner),
    max_leaves=6,
)


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.sampled_from(sorted(reply())), ANY_JSON)
def test_a_damaged_set_loses_no_row(field, damage):
    document = reply(**{field: damage})
    try:
        reading = read(document)
        counted = reading.set_aside.total() + sum(len(item.values) for item in reading.series)
    except UnreadableError as error:
        counted = error.n_values
    assert counted == (len(document["data"]) if isinstance(document["data"], list) else 0)


def test_water_in_mole_percent_is_stored_by_mass():
    wet = SALT | {"sample": [["Final purity:", "99 mass %;2 water mol %"]]}
    (row,) = stored(reply(components=[wet])).series.itertuples()
    assert row.purity_pct == 99
    assert row.water_ppm == pytest.approx(1e6 * 0.3603 / (0.3603 + 0.98 * 174.67), rel=1e-4)
