import tarfile
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ildb.chemistry.resolver import Resolver
from ildb.sources.assemble import assemble
from ildb.sources.containers import Member, members
from ildb.sources.identify import identify
from ildb.sources.reading import read_members
from made_up import BMIM_NTF2, BMIM_PF6, HEXANE, WATER, block, densities, paper
from support import CORPUS, needs_corpus

DENSITY = "Mass density, kg/m3"


def load(*texts, source="test"):
    files = [Member(f"{number}.xml", text.encode()) for number, text in enumerate(texts)]
    return assemble([(source, identify(read_members(files, {}), Resolver()))])


def fates(assembled):
    return assembled.ledger.groupby("reason")["n_values"].sum().to_dict()


def test_a_value_comes_with_its_description():
    text = paper([BMIM_PF6], [block(DENSITY, [(298.15, 1367.0)], kpa=5000)])
    row = load(text).measurements.iloc[0]
    assert (row["value"], row["temperature_k"], row["pressure_mpa"]) == (1367.0, 298.15, 5.0)
    assert (row["uncertainty"], row["uncertainty_source"]) == (13.7, "compiler")
    assert (row["purity_pct"], row["water_ppm"], row["method"]) == (99.5, 50, "Made up")
    assert (row["liquid"], row["doi"]) == ("[C4mim][PF6]", "10.5555/ames")
    assert "1367.0" in text.splitlines()[int(row["position"].removeprefix("line ")) - 1]


@pytest.mark.parametrize(
    ("title", "reported", "name", "value"),
    [
        ("Molar volume, m3/mol", 2.08e-4, "density", 0.284184 / 2.08e-4),
        ("Specific volume, m3/kg", 1 / 1367, "density", 1367),
        ("Amount density, mol/m3", 4810.0, "density", 4810 * 0.284184),
        ("Specific heat capacity at constant pressure, J/K/kg", 1435.0, "heat_capacity", 407.8),
        ("Molar heat capacity at saturation pressure, J/K/mol", 408.0, "heat_capacity", 408),
        ("Isothermal compressibility, 1/kPa", 4.2e-7, "isothermal_compressibility", 4.2e-10),
        ("Vapor or sublimation pressure, kPa", 2e-6, "vapor_pressure", 2e-3),
        (
            "Molar enthalpy of vaporization or sublimation, kJ/mol",
            150.0,
            "vaporization_enthalpy",
            15e4,
        ),
    ],
)
def test_every_form_goes_into_si(title, reported, name, value):
    row = load(paper([BMIM_PF6], [block(title, [(298.15, reported)])])).measurements.iloc[0]
    assert (row["property"], row["reported_value"]) == (name, reported)
    assert row["value"] == pytest.approx(value, rel=1e-4)
    assert row["uncertainty"] == pytest.approx(value / 100, rel=1e-2)


def test_heat_capacity_per_volume_needs_a_density():
    per_volume = block("Heat capacity at constant pressure per volume, J/K/m3", [(298.15, 1.961e6)])
    found = load(
        paper([BMIM_PF6], [per_volume, block(DENSITY, densities(at_298=1367))])
    ).measurements
    assert found.loc[found["property"] == "heat_capacity", "value"].item() == pytest.approx(
        407.7, abs=0.1
    )
    assert load(paper([BMIM_PF6], [per_volume])).ledger["outcome"].tolist() == ["unresolved"]


@pytest.mark.parametrize(
    ("phases", "expected"),
    [
        (("Crystal", "Liquid", "Gas"), [("melting_temperature", "transition")]),
        (("Metastable crystal", "Liquid"), [("melting_temperature", "other")]),
        (("Glass", "Liquid", "Gas"), [("glass_temperature", "transition")]),
        (("Crystal 2", "Crystal 1", "Gas"), []),
    ],
)
def test_triple_points_are_told_apart(phases, expected):
    text = paper([BMIM_PF6], [block("Triple point temperature, K", [(None, 250.0)], phases=phases)])
    found = load(text).measurements
    assert list(zip(found["property"], found["phase"], strict=True)) == expected


def test_only_infinite_dilution_in_the_liquid_is_an_activity_coefficient():
    gamma = ("Activity coefficient", [(313.15, 13.0)])
    blocks = [
        block(*gamma, of=(1, 2), solute=2),
        block(*gamma, of=(1, 2), solute=2, fraction=0.1),
        block(*gamma, of=(1, 2), solute=1),
    ]
    text = paper([BMIM_NTF2, HEXANE], blocks)
    assert load(text).measurements["solute"].tolist() == ["hexane"]
    (file,) = read_members([Member("a.xml", text.encode())], {})
    assert [item.n_values for item in file.reading.blocks] == [1, 1]


def test_salts_are_picked_by_structure():
    compounds = [("sodium chloride", "[Na+].[Cl-]"), WATER, ("EAN", "CCN.O[N+](=O)[O-]")]
    loaded = load(
        paper(compounds, [block(DENSITY, [(298.15, 1210.0)], of=(n,)) for n in (1, 2, 3)])
    )
    assert loaded.measurements["smiles"].tolist() == ["CC[NH3+].O=[N+]([O-])[O-]"]
    assert fates(loaded) == {"loaded": 1, "not an ionic liquid": 2}


def test_differences_and_bad_numbers_are_counted_not_loaded():
    difference = "<ePresentation>Difference with the reference state, X-X(REF)</ePresentation>"
    blocks = [
        block(DENSITY, [(298.15, 3.0)], extra=difference),
        block(DENSITY, [(298.15, "n/a"), (None, 1367.0)]),
    ]
    loaded = load(paper([BMIM_PF6], blocks))
    assert loaded.measurements.empty
    assert loaded.ledger.groupby("outcome")["n_values"].sum().to_dict() == {
        "out_of_scope": 1,
        "unreadable": 2,
    }


def test_entities_are_never_expanded(tmp_path):
    secret = tmp_path / "secret"
    secret.write_text("1234")
    text = paper([BMIM_PF6], [block(DENSITY, [(298.15, "&x;")])]).replace(
        "<DataReport", f'<!DOCTYPE d [<!ENTITY x SYSTEM "{secret.as_uri()}">]><DataReport', 1
    )
    loaded = load(text)
    assert loaded.measurements.empty
    assert "DOCTYPE" in loaded.ledger["reason"].item()


def test_ids_are_pinned_and_depend_on_no_value_or_path():
    def ids(value, source):
        found = load(paper([BMIM_PF6], [block(DENSITY, [(298.15, value)] * 2)]), source=source)
        return found.measurements[["dataset_id", "measurement_id"]].to_numpy().tolist()

    assert (
        ids(1367.0, "a")
        == ids(1400.0, "b")
        == [["ds-b90f018fd8bf", "m-79451ca2db93a88b"], ["ds-b90f018fd8bf", "m-32afb88801ecca00"]]
    )


@settings(derandomize=True, deadline=None, max_examples=25)
@given(
    start=st.integers(0, 3000), length=st.integers(0, 200), junk=st.text('<>/&"0e-. ', max_size=6)
)
def test_a_mangled_file_is_read_or_reported(start, length, junk):
    text = paper([BMIM_PF6], [block(DENSITY, densities())])
    loaded = load(text[:start] + junk + text[start + length :])
    assert len(loaded.ledger) > 0
    assert len(loaded.measurements) == fates(loaded).get("loaded", 0) <= 7


@pytest.fixture(scope="module")
def sample():
    path = CORPUS / "thermoml-sample.tgz"
    return assemble([("sample", identify(read_members(members(path, path.name), {}), Resolver()))])


@needs_corpus
def test_every_value_of_the_sample_is_accounted_for(sample):
    with tarfile.open(CORPUS / "thermoml-sample.tgz") as archive:
        counts = {
            m.name: archive.extractfile(m).read().count(b"<nPropValue>")
            for m in archive
            if m.isfile()
        }
    found, path = sample.ledger.groupby("member")["n_values"].sum(), CORPUS / "thermoml-sample.tgz"
    assert counts == {
        file.member: found.get(file.member, 0) + sum(item.n_values for item in file.reading.blocks)
        for file in read_members(members(path, path.name), {})
    }


@needs_corpus
@pytest.mark.slow
def test_the_sample_agrees_with_thermoml_io(sample):
    from thermoml_io import parse_thermoml

    theirs = Counter()
    with tarfile.open(CORPUS / "thermoml-sample.tgz") as archive:
        for member in archive:
            if member.name in set(sample.measurements["member"]):
                document = parse_thermoml(archive.extractfile(member).read())
                theirs.update((member.name, *point) for point in _points(document))
    ours = sample.measurements
    stated = (ours["pressure_mpa"] * 1e3).round(6).mask(ours["pressure_assumed"]).fillna(-1)
    columns = (ours["member"], ours["reported_value"], ours["temperature_k"].fillna(-1), stated)
    assert len(ours) > 10_000
    assert Counter(zip(*columns, strict=True)) <= theirs


def _points(document):
    for dataset in document.datasets:
        names = {variable.number: variable.name for variable in dataset.variables}
        for point in dataset.points:
            state = {item.name: float(item.value) for item in dataset.constraints}
            state |= {names[item.number]: float(item.value) for item in point.variable_values}
            for cell in point.property_values:
                pressure = round(state.get("Pressure, kPa", -1), 6)
                yield float(cell.value), state.get("Temperature, K", -1), pressure


def test_two_numberings_of_compounds_are_kept_apart():
    text = paper([BMIM_PF6, BMIM_NTF2], [block(DENSITY, [(298.15, 1367.0)])])
    for number, index in ((1, 2), (2, 1)):
        registered = f"<RegNum><nOrgNum>{number}</nOrgNum></RegNum>"
        text = text.replace(
            f"<Compound>{registered}", f"<Compound><nCompIndex>{index}</nCompIndex>{registered}"
        )
    text = text.replace(
        "<Component><RegNum><nOrgNum>1</nOrgNum></RegNum>", "<Component><nCompIndex>2</nCompIndex>"
    )
    assert load(text).measurements["liquid"].tolist() == ["[C4mim][PF6]"]


def test_an_uncertainty_is_brought_to_95_percent():
    text = paper([BMIM_PF6], [block(DENSITY, [(298.15, 1367.0)])])
    text = text.replace(
        "</sCombUncertEvaluator>",
        "</sCombUncertEvaluator><nCombCoverageFactor>1</nCombCoverageFactor>",
    )
    assert load(text).measurements["uncertainty"].tolist() == [27.4]


@pytest.mark.parametrize("compound", [WATER, BMIM_PF6])
@pytest.mark.parametrize("damage", [("</NumValues>", ""), ("Made up", "Made & up")])
def test_a_malformed_paper_is_unreadable_with_or_without_a_salt(compound, damage):
    text = paper([compound], [block(DENSITY, densities())]).replace(*damage, 1)
    (row,) = load(text).ledger.itertuples()
    assert (row.outcome, row.n_values, "not well-formed" in row.reason) == ("unreadable", 7, True)
