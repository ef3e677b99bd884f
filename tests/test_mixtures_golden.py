"""Values of real mixtures that were worked out by hand. Each is found by DOI, block and row."""

import tarfile

import pytest
from lxml import etree

from ildb import open as open_home
from support import CORPUS, build, needs_corpus

pytestmark = needs_corpus

# By number: the place, and what must hold. A name in `x` or `y` is a component's; `il` is the salt.
GOLDEN = {
    1: ("10.1016/j.fluid.2013.03.030", 2, 1, {"x": {"il": 5.2079e-5}, "property": "viscosity", "scale": 1}),
    2: ("10.1016/j.jct.2007.01.007", 3, 6, {"x": {"water": 0.18280}, "property": "density", "scale": 1}),
    3: ("10.1016/j.jct.2005.05.008", 4, 6, {"x": {"il": 0.0028273}}),
    4: ("10.1016/j.jct.2017.12.019", 8, 37, {"x": {"il": 0.0025663}, "value": 1002.1}),
    5: ("10.1021/acs.jced.8b00958", 7, 72, {"x": {"fructose": 0.0028506, "il": 0.0053672}}),
    6: ("10.1016/j.jct.2003.09.010", 14, 2, {"x": {"il": 0.017689, "leucine": 0.00041675}}),
    7: ("10.1021/je050386z", 19, 10, {"x": {"il": 0.774}, "pressure_mpa": 0.2496, "kind": "gas_solubility"}),
    8: ("10.1016/j.jct.2012.11.030", 1, 1, {"x": {"CO2": 0.039574}, "pressure_mpa": 0.38}),
    9: ("10.1016/j.fluid.2012.07.006", 2, 1, {"x": {"CO2": 0.1983}, "pressure_mpa": 0.27, "status": "suspect"}),
    10: ("10.1021/je034023f", 1, 1, {"property": "henry_constant", "value": 4.2226e6}),
    11: ("10.1016/j.jct.2016.12.024", 1, 1, {"x": {"CO2": 0.031205, "water": 0.91004, "il": 0.058759}}),
    12: ("10.1021/je2003447", 6, 5, {"x": {"1-propanol": 0.082441, "water": 0.86516, "il": 0.0524}, "y": {"1-propanol": 0.258, "water": 0.742, "il": 0}, "temperature_k": 366.07, "pressure_mpa": 0.1, "n_values": 2}),
    13: ("10.1021/je0301287", 1, 3, {"x": {"il": 0.0029911, "dioxane": 0.17049}}),
    14: ("10.1021/je100509q", 1, 3, {"x": {"il": 0.8479}, "second": {"il": 0}, "kind": "lle", "n_values": 3}),
    15: ("10.1021/acs.jced.9b00226", 1, 1, {"x": {"il": 0.21912, "(NH4)2SO4": 0.0034675, "water": 0.77741}, "kind": "lle"}),
    16: ("10.1016/j.jct.2008.07.011", 1, 47, {"x": {"il": 0.0016151}, "activity": {"water": 0.997176}}),
    17: ("10.1016/j.jct.2011.01.010", 7, 7, {"x": {"il": 0.040823}, "status": "suspect"}),
    18: ("10.1021/je800152d", 10, 9, {"property": "electrical_conductivity", "value": 6.9613e-4}),
    19: ("10.1021/je700294p", 12, 27, {"property": "excess_enthalpy", "value": 262}),
}  # fmt: skip
COMPOSITIONS = {
    "x": ("liquid", "mole_fraction"),
    "y": ("gas", "mole_fraction"),
    "second": ("second_liquid", "mole_fraction"),
    "activity": ("liquid", "activity"),
}


@pytest.fixture(scope="module")
def loaded(tmp_path_factory):
    folder, wanted = (
        tmp_path_factory.mktemp("golden"),
        {f"{doi}.xml" for doi, *_ in GOLDEN.values()},
    )
    with tarfile.open(CORPUS / "thermoml-2020.tgz", "r|gz") as archive:
        for member in archive:
            if member.name in wanted:
                (folder / member.name.replace("/", "_")).write_bytes(
                    archive.extractfile(member).read()
                )
    build(home := tmp_path_factory.mktemp("home"), folder)
    return folder, open_home(home)


@pytest.mark.parametrize("number", GOLDEN)
def test_a_golden_value(loaded, number):
    (folder, database), (doi, block, row, expected) = loaded, GOLDEN[number]
    tree = etree.parse(folder / f"{doi}.xml".replace("/", "_"))
    (own,) = (
        item
        for item in tree.iterfind("{*}PureOrMixtureData")
        if item.findtext("{*}nPureOrMixtureDataNumber") == str(block)
    )
    written = own.findall("{*}NumValues")[row - 1].find("{*}PropertyValue/{*}nPropValue")
    found = database.query(
        """SELECT m.*, kind, value / reported_value AS scale,
            (SELECT count(*) FROM mixture_measurements WHERE point_id = m.point_id) AS n_values
        FROM mixture_measurements m JOIN mixture_points USING (point_id) WHERE doi = ? AND position = ?""",
        [doi, f"line {written.sourceline}"],
    )
    (found,) = found.to_dict("records")
    for name, value in expected.items():
        if name not in COMPOSITIONS:
            assert found[name] == (
                value if isinstance(value, str) else pytest.approx(value, rel=1e-4)
            ), name
            continue
        phase, column = COMPOSITIONS[name]
        for component, share in value.items():
            which = (
                "component_id LIKE 'il-%'"
                if component == "il"
                else f"component_id = component('{component}')"
            )
            query = f"SELECT {column} FROM mixture_compositions WHERE point_id = ? AND phase = ? AND {which}"
            assert database.query(query, [found["point_id"], phase]).iloc[0, 0] == pytest.approx(
                share, rel=1e-4
            ), component
