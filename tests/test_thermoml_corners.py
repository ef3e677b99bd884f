"""What ThermoML allows and NIST's archive seldom uses. Every number here is invented."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from lxml import etree

from ildb.chemistry.resolver import Resolver
from ildb.sources.assemble import assemble
from ildb.sources.containers import Member
from ildb.sources.identify import identify
from ildb.sources.reading import read_members
from ildb.sources.thermoml import twins
from made_up import BMIM_PF6, block, densities, paper
from support import CORPUS

CASES = CORPUS.parent / "cases" / "thermoml"
DENSITY = "Mass density, kg/m3"
PAPER = paper([BMIM_PF6], [block(DENSITY, densities())])


def load(files, executor=None):
    read = read_members([Member(n, text.encode()) for n, text in files.items()], {}, executor)
    found = assemble([("test", identify(read, Resolver()))])
    counted = {file.member: file.reading.n_counted for file in read}
    assert found.ledger.groupby("member")["n_values"].sum().to_dict() == counted
    return found


def rows_of(text):
    return load({"a.xml": text}).measurements


@pytest.mark.parametrize(
    "title", ["Triple point temperature, K", "Molar enthalpy of transition or fusion, kJ/mol"]
)
@pytest.mark.parametrize(
    "mesophase",
    ["Smectic liquid crystal 2", "Nematic liquid crystal", "Liquid crystal of unknown type"],
)
def test_a_crystal_melts_to_a_liquid_crystal_which_then_clears(title, mesophase):
    changes = {
        320.0: ("Crystal", mesophase, "Gas"),
        450.0: (mesophase, "Liquid"),
        451.0: ("Liquid", mesophase),
        400.0: (mesophase, "Cholesteric liquid crystal"),
        200.0: ("Glass", mesophase),
    }
    blocks = [block(title, [(None, value)], phases=phases) for value, phases in changes.items()]
    found = load({"a.xml": paper([BMIM_PF6], blocks)})
    (row,) = found.measurements.itertuples()
    assert (row.reported_value, row.reported_phase) == (320, f"Crystal to {mesophase.lower()}")
    assert (
        found.ledger.set_index("reason").at["clearing point of a liquid crystal", "n_values"] == 2
    )


def assessment(number, content, kind="Comb"):
    tag = "CombinedUncertainty" if kind else "PropUncertainty"
    numbered = f"<n{kind}UncertAssessNum>{number}</n{kind}UncertAssessNum>"
    return f"<{tag}>{numbered}{content}</{tag}>"


def with_uncertainties(declared, *stated):
    text = paper([BMIM_PF6], [block(DENSITY, densities()[: len(stated)])])
    parts = text.replace("</CombinedUncertainty>", "<CombinedUncertainty>").split(
        "<CombinedUncertainty>"
    )
    parts[1::2] = [declared, *stated]
    rows = rows_of("".join(parts)).fillna({"uncertainty": 0})
    return list(zip(rows["uncertainty"], rows["uncertainty_source"], strict=True))


COMPILER = assessment(1, "<sCombUncertEvaluator>Data file compiler</sCombUncertEvaluator>")
AUTHOR = assessment(
    2,
    "<sCombUncertEvaluator>Author</sCombUncertEvaluator><nCombCoverageFactor>1</nCombCoverageFactor>",
)
OWN = assessment(1, "<sUncertEvaluator>Author</sUncertEvaluator>", kind="")
THREE = assessment(1, "<nCombExpandUncertValue>3</nCombExpandUncertValue>")
TENTH = assessment(2, "<nCombExpandUncertValue>0.1</nCombExpandUncertValue>")
HALF = assessment(1, "<nStdUncertValue>0.5</nStdUncertValue>", kind="")


@pytest.mark.parametrize(
    ("declared", "stated", "expected"),
    [
        (COMPILER + AUTHOR, [THREE + TENTH, TENTH + THREE], [(0.2, "authors")] * 2),
        (AUTHOR + COMPILER, [THREE], [(3, "compiler")]),
        (COMPILER + AUTHOR, [THREE + TENTH, THREE], [(3, "compiler")] * 2),
        (COMPILER + OWN, [HALF], [(1, "authors")]),
        (COMPILER + OWN, [THREE + HALF, HALF], [(3, "compiler"), (0, "unknown")]),
        (COMPILER, [TENTH], [(0.1, "unknown")]),
    ],
)
def test_an_uncertainty_keeps_its_own_evaluator_and_coverage(declared, stated, expected):
    assert with_uncertainties(declared, *stated) == expected


@pytest.mark.parametrize(
    ("kind", "tag", "expected"),
    [
        ("Comb", "AsymCombExpandUncert", 4),
        ("Comb", "AsymCombStdUncert", 8),
        ("", "AsymExpandUncert", 4),
        ("", "AsymStdUncert", 8),
    ],
)
def test_an_asymmetric_uncertainty_gives_its_larger_side(kind, tag, expected):
    sides = f"<{tag}><nPositiveValue>1</nPositiveValue><nNegativeValue>-4</nNegativeValue></{tag}>"
    assert with_uncertainties(COMPILER + OWN, assessment(1, sides, kind))[0][0] == expected


def test_water_in_mole_percent_is_stored_by_mass_from_the_last_step():
    by_mole = "<purity><nWaterMolPerCent>10</nWaterMolPerCent></purity>"
    last = rows_of(PAPER.replace("</purity>", f"</purity>{by_mole}"))["water_ppm"][0]
    assert last == pytest.approx(1e6 * 1.8015 / (1.8015 + 0.9 * 284.18), rel=1e-4)
    assert rows_of(PAPER.replace("<purity>", f"{by_mole}<purity>"))["water_ppm"][0] == 50


def twin_of(text):
    """In NIST's layout, but with the keys sorted."""

    def converted(element):
        if not len(element):
            is_number = etree.QName(element).localname.startswith("n")
            return json.loads(element.text) if is_number else element.text
        fields = {}
        for child in element:
            fields.setdefault(etree.QName(child).localname, []).append(converted(child))
        single = {name: items[0] for name, items in fields.items() if len(items) == 1}
        return fields | single | {"tml_elements": list(fields)}

    text = text.replace("</nVarValue>", "</nVarValue><nVarDigits>5</nVarDigits>")
    return json.dumps(converted(etree.fromstring(text.encode())), sort_keys=True)


@pytest.mark.parametrize("damaged", [PAPER.replace("Made up", "Made & up"), PAPER[:1500], ""])
@pytest.mark.parametrize("order", [1, -1])
def test_a_malformed_paper_is_read_from_its_twin(damaged, order, monkeypatch):
    monkeypatch.setattr(twins, "_UNCOMPRESSED_BYTES", order)
    files = dict([("p/a.xml", damaged), ("p/a.json", twin_of(PAPER))][::order])
    with ThreadPoolExecutor(1) as executor:
        found = load(files, executor)
    columns = ["measurement_id", "temperature_k", "value", "uncertainty", "water_ppm", "doi"]
    assert found.measurements[columns].equals(rows_of(PAPER)[columns])
    assert found.measurements.loc[1, ["member", "position"]].tolist() == [
        "p/a.json",
        "PureOrMixtureData/NumValues[2]/PropertyValue/nPropValue",
    ]
    assert "JSON twin was read" in found.ledger.set_index("member").at["p/a.xml", "reason"]


def test_a_whole_paper_is_read_once():
    found = load({"a.json": twin_of(PAPER), "a.xml": PAPER})
    assert found.measurements["member"].tolist() == ["a.xml"] * 7


@pytest.mark.parametrize(
    "twin",
    [
        {"a.json": twin_of(PAPER)[:-9]},
        {"b.json": twin_of(PAPER)},
        {"a.json": twin_of(paper([BMIM_PF6], [block(DENSITY, densities()[:3])]))},
    ],
)
def test_a_damaged_shorter_or_other_twin_is_no_stand_in(twin):
    found = load({"a.xml": PAPER.replace("Made up", "Made & up")} | twin)
    assert found.measurements.empty
    assert found.ledger.set_index("member").at["a.xml", "outcome"] == "unreadable"


@pytest.mark.skipif(not CASES.is_dir(), reason=f"no cases at {CASES}")
@pytest.mark.parametrize(
    ("name", "expected"),
    {
        "smectic-clearing-point": None,
        "crystal-to-smectic": {"property": "melting_temperature", "value": 323},
        "two-assessments": {"uncertainty": 0.2, "uncertainty_source": "authors"},
        "asymmetric": {"uncertainty": 2, "uncertainty_source": "authors"},
        "water-in-mole-percent": {"water_ppm": pytest.approx(19_203, abs=2)},
    }.items(),
)
def test_the_reported_cases(name, expected):
    rows = rows_of((CASES / f"{name}.xml").read_text())
    assert rows[list(expected or ["value"])].to_dict("records") == ([expected] if expected else [])
