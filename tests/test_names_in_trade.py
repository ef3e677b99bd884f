"""CAS numbers, trade names, dications, eutectics, open ratios and displayed names."""

import csv

import pytest
from tables import reading_of

from ildb.chemistry.abbreviations import abbreviate
from ildb.chemistry.compounds import Compound
from ildb.chemistry.liquids import liquid_from_structure
from ildb.chemistry.names import catalogues
from ildb.chemistry.names.display import display_name
from ildb.chemistry.names.opsin import package_folder
from ildb.chemistry.names.products import cas_in, find_product, has_right_check_digit, products
from ildb.chemistry.resolver import Resolver
from ildb.sources.assemble import assemble
from ildb.sources.containers import Member
from ildb.sources.identify import identify
from ildb.sources.reading import read_members
from made_up import NTF2, block, densities, paper
from support import CORPUS, needs_corpus

RESOLVER = Resolver()


def resolve(name, **stated):
    return RESOLVER.liquids([Compound(name, **stated)])[0]


@pytest.mark.parametrize(
    ("label", "names"),
    {
        "[C4mim][NTf2]": ["174899-83-3", "CAS 174899-83-3", "CAS No. 174899–83–3", "[174899-83-3]"],
        "[P66614]Cl": ["Cyphos IL 101", "CYPHOS® IL101", "Cyphos(R) 101", "cyphos™ IL-101, 95%"],
        "[C2mim][OAc]": ["Basionics BC 01", "BASIONIC® BC01"],
        "[N1888]Cl": ["Aliquat 336", "5137-55-3"],
        "[N4444]Br": ["1643-19-2"],
    }.items(),
)
def test_names_that_buyers_use(label, names):
    assert [abbreviate(resolve(name).liquid) for name in names] == [label] * len(names)


def test_a_product_says_what_is_doubtful_about_it():
    assert "mixture" in resolve("Aliquat 336").note
    assert "model-written" in resolve("Cyphos IL 104").note
    assert resolve("Aliquat 336", molar_mass=442.0).liquid is None
    assert "[N1888]Cl (the nominal" in reading_of("IL,T/K,η/cP\nAliquat 336,298,1500").notes[-1]


def test_every_product_has_its_formula_and_check_digit():
    for product in products():
        assert resolve(product.liquid).liquid.formula == product.formula, product
        assert find_product(product.name) == product
    numbers = [product.name for product in products() if product.name[0].isdigit()]
    assert all(cas_in(number) and has_right_check_digit(number) for number in numbers)


def test_numbers_credited_to_chemicals_are_there():
    tables = ("*/Zabransky.tsv", "*/MagalhaesLJ.tsv")
    paths = (path for name in tables for path in package_folder("chemicals").glob(name))
    with_names_only = "".join(path.read_text(encoding="utf-8") for path in paths)
    credited = [it for it in products() if "chemicals" in it[3:5] and cas_in(it.name)]
    assert len(credited) > 40
    for product in credited:
        if structure := catalogues.by_cas_number(product.name):
            assert liquid_from_structure(structure) == resolve(product.name).liquid, product
        else:
            assert product.name in with_names_only


@needs_corpus
def test_numbers_agree_with_the_suppliers():
    with (CORPUS / "spreadsheets" / "supplier-names.tsv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    confirmed = [product for product in products() if product.agrees_with == "suppliers"]
    assert len(confirmed) > 50
    for product in confirmed:
        theirs = {liquid_from_structure(r["smiles"]) for r in rows if r["cas"] == product.name}
        assert resolve(product.name).liquid in theirs, product


def test_a_solvents_abbreviation_is_not_read_as_smiles():
    found = RESOLVER.solutes([Compound("PC"), Compound("SN")])
    assert all(item.solute is None or item.solute.smiles not in ("CP", "NS") for item in found)


def test_a_catalogued_structure_must_have_its_formula(monkeypatch):
    monkeypatch.setattr(catalogues, "_numbered", lambda _: {"64-17-5": ("CCCO", "C2H6O")})
    assert "unknown CAS number" in resolve("64-17-5").note


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("174899-83-4", "check digit"),
        ("9999999-99-5", "unknown CAS number"),
        ("883860-35-3", "[P66614][FAP], unconfirmed"),
        ("Cyphos IL 999", "unknown trade name"),
        ("Ammoeng 110", "unknown trade name"),
    ],
)
def test_an_unknown_product_is_called_what_it_is(name, said):
    found = resolve(name)
    assert found.liquid is None and not found.out_of_scope and said in found.note


@pytest.mark.parametrize(
    "name",
    [
        *("reline", "Ethaline 200", "glyceline", "choline chloride:urea", "ChCl/EG (1:2)"),
        *("[Ch]Cl + glycerol", "TBAB-levulinic acid 1:4", "a deep eutectic solvent"),
    ],
)
def test_a_eutectic_is_out_of_scope(name):
    found = resolve(name)
    assert found.out_of_scope and "eutectic" in found.note


@pytest.mark.parametrize("name", ["Ch-Gly", "[Ch] Gly", "choline glycolate"])
def test_a_choline_salt_is_no_eutectic(name):
    assert resolve(name).liquid.is_simple


@pytest.mark.parametrize(
    ("smiles", "labels"),
    {
        f"C[n+]1ccn(c1)CCCCCCn1cc[n+](C)c1.{NTF2}.{NTF2}": [
            *("[C6(mim)2][NTf2]2", "[C₆(MIM)₂][Tf₂N]₂", "[(mim)2C6][NTf2]2", "C6(mim)2-2TFSI"),
        ],
        "c1cccc[n+]1CCC[n+]1ccccc1.[Br-].[Br-]": ["[C3(py)2]Br2", "[C3(Py)2][Br]2"],
        "C[n+]1ccn(c1)CCCCn1cc[n+](C)c1.[O-]S(=O)(=O)[O-]": ["[C4(mim)2][SO4]"],
        "CCCCn1cc[n+](C)c1.CCCCn1cc[n+](C)c1.[O-]S(=O)(=O)[O-]": [
            *("[C4mim]2[SO4]", "(C4mim)2SO4", "bis(1-butyl-3-methylimidazolium) sulfate"),
        ],
    }.items(),
)
def test_dications_and_pairs_of_cations(smiles, labels):
    salt = liquid_from_structure(smiles)
    assert [resolve(label).liquid for label in labels] == [salt] * len(labels)
    assert abbreviate(salt) == labels[0]


def test_a_name_that_leaves_the_ratio_open_is_ambiguous():
    candidates = {
        "1-hexyl-2,3-dimethylimidazolium sulfate": ["[C6C1mim][HSO4]", "[C6C1mim]2[SO4]"],
        "[C4mim][SO4]": ["[C4mim][HSO4]", "[C4mim]2[SO4]"],
        "bis(2-hydroxyethyl)ammonium carbonate": ["[HCO3]", "2[CO3]"],
        "tetrapentylammonium phosphate": ["[H2PO4]", "2[HPO4]", "3[PO4]"],
        "N-nonylethylenediammonium nitrate": ["CCCCCCCCCNCC[NH3+]", "[NH2+]CC[NH3+]"],
        "1-nonylpyridinium succinate": ["C(=O)O", " or "],
        "1-nonylpyridinium methylphosphonate": ["[MeOHPO2]", "CP(=O)([O-])O"],
    }
    found = RESOLVER.liquids([Compound(name) for name in candidates])
    for item, expected in zip(found, candidates.values(), strict=True):
        assert item.liquid is None and all(text in item.note for text in expected), item


@pytest.mark.parametrize(
    ("name", "stated", "label"),
    [
        ("1-butylpyridinium sulfate", {"formula": "C9H15NO4S"}, "[C4py][HSO4]"),
        ("1-butylpyridinium sulfate", {"molar_mass": 368.5}, "[C4py]2[SO4]"),
        ("1-ethyl-3-methylimidazolium methylphosphonate", {}, "[C2mim][MeOHPO2]"),
        (
            "1-ethyl-3-methylimidazolium methylphosphonate",
            {"molar_mass": 206.2},
            "[C2mim][MeOHPO2]",
        ),
        ("1-butylpyridinium, sulfate (1:1)", {}, "[C4py][HSO4]"),
        ("1-butylpyridinium tetrachlorocobaltate", {}, "[C4py]2[CoCl4]"),
    ],
)
def test_what_settles_a_ratio(name, stated, label):
    assert abbreviate(resolve(name, **stated).liquid) == label


def test_a_diamine_with_a_count_is_not_ambiguous():
    names = ["ethylenediammonium dinitrate", "ethylenediamine dihydrochloride"]
    found = RESOLVER.liquids([Compound(name) for name in names])
    assert [item.note for item in found] == ["read as a 1:2 salt"] * 2


@pytest.mark.parametrize(
    ("reported", "shown"),
    {
        ".gamma.-butyrolactam formate": "γ-butyrolactam formate",
        "(.+-.)-.alpha.-pinene": "(±)-α-pinene",
        "1-nonyl-3-metylimizodalium tetraflouroborate": "1-nonyl-3-methylimidazolium tetrafluoroborate",
        "pyridinium, 1-nonyl- iodide": "pyridinium, 1-nonyl- iodide",
    }.items(),
)
def test_displayed_names_are_clean(reported, shown):
    assert display_name(reported) == shown


def test_a_reported_name_is_kept_beside_the_clean_one():
    name = ".gamma.-butyrolactam nitrate"
    text = paper([(name, "O=C1CCCN1.O[N+](=O)[O-]")], [block("Mass density, kg/m3", densities())])
    files = read_members([Member("a.xml", text.encode())], {})
    row = assemble([("test", identify(files, RESOLVER))]).measurements.iloc[0]
    assert (row["liquid"], row["reported_compound"]) == ("γ-butyrolactam nitrate", name)
