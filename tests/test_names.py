"""Names, abbreviations and structures, as the resolver and `ildb resolve` read them."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ildb.chemistry.abbreviations import abbreviate
from ildb.chemistry.compounds import Compound
from ildb.chemistry.liquids import Liquid, ion_from_structure, liquid_from_structure
from ildb.chemistry.names import catalogues, vocabulary
from ildb.chemistry.names.opsin import Opsin
from ildb.chemistry.resolver import Resolver
from ildb.errors import InputError
from support import ildb

BMIM = "CCCCn1cc[n+](C)c1"
EMIM = "CCn1cc[n+](C)c1"
NTF2 = "FC(F)(F)S(=O)(=O)[N-]S(=O)(=O)C(F)(F)F"
BF4 = "F[B-](F)(F)F"
P66614 = "CCCCCC[P+](CCCCCC)(CCCCCC)CCCCCCCCCCCCCC"


def resolve(name, resolver=None, **stated):
    return (resolver or Resolver()).liquids([Compound(name, **stated)])[0]


@pytest.fixture
def no_java(monkeypatch):
    monkeypatch.setattr(Opsin, "_run", lambda _, names: pytest.fail(f"Java started for {names}"))


@pytest.mark.parametrize(
    ("smiles", "labels"),
    {
        f"{BMIM}.{NTF2}": [
            *("[C4mim][NTf2]", "[bmim][Tf2N]", "BMIM-TFSI", "[C4C1im][NTf2]", "[BMIM]+[TFSA]-"),
            "1-Butyl-3-methylimidazolium bis[(trifluoromethyl)sulfonyl]amide, 99.5%",
            "3-butyl-1-methyl-1H-imidazolium bis(trifluoromethanesulphonyl)imide",
            "1-butyl-3-methylimidazolium [TF2N]",
        ],
        f"{EMIM}.[Cl-]": ["[Emim]Cl", "EMI/Cl", "1-ethyl-3-methylimidazolium chloride ([emim]Cl)"],
        f"{EMIM}.{BF4}": ["[C₂mim][BF₄]", " emimBF4\n"],
        f"CCCC[N+]1(C)CCCC1.{NTF2}": ["Pyr14TFSI", "[C4mpyr][NTf2]", "[C4C1pyrr][NTf2]"],
        f"{P66614}.N#C[N-]C#N": ["[P66614][DCA]", "[P14666][N(CN)2]"],
        f"{P66614}.[Cl-]": ["[P6,6,6,14]Cl", "trihexyl(tetradecyl)phosphonium chloride"],
        f"CCCC[N+](C)(C)C.{NTF2}": ["[N4111][NTf2]", "[N1,1,1,4][NTf2]"],
        "C[N+](C)(C)CCO.NCC(=O)[O-]": ["[Ch][Gly]", "[N1112OH][Gly]", "choline glycinate"],
        "C[N+](C)(C)CCO.[O-]C(=O)c1ccccc1": ["choline benzoate"],
        "CC[NH3+].[O-][N+](=O)[O-]": ["EAN", "ethylammonium nitrate", "[N2HHH][NO3]"],
        "CC[NH3+].[O-]C=O": ["EAF"],
        f"CCCC[n+]1ccc(N(C)C)cc1.{NTF2}": ["[C4(dmN)py][Tf2N]"],
        f"{BMIM}.CCCCCCCCOS(=O)(=O)[O-]": ["[C4mim][OcSO4]", "[BMIM] octyl sulfate"],
        f"{EMIM}.N#C[B-](C#N)(C#N)C#N": ["[EMIM][TCB]"],
        f"{BMIM}.{BMIM}.Cl[Co-2](Cl)(Cl)Cl": ["[C4mim]2[CoCl4]"],
        "CCCCCCCCCCCCCCCC[n+]1ccccc1.[Cl-]": ["CPC"],
    }.items(),
)
def test_spellings_of_one_liquid(smiles, labels, no_java):
    for label in labels:
        assert resolve(label).liquid == liquid_from_structure(smiles), label


@pytest.mark.parametrize(
    ("label", "candidates"),
    [
        ("[dmim][NTf2]", ["[C1mim]", "[C10mim]"]),
        ("[bmpy][BF4]", ["[C4-3-mpy]", "[C4-4-mpy]", "[C4mpyr]"]),
        ("[Hmim]Cl", ["[C6mim]", "[HC1im]"]),
    ],
)
def test_an_ambiguous_label_gets_its_candidates(label, candidates, no_java):
    found = resolve(label)
    assert found.liquid is None and not found.out_of_scope
    assert all(candidate in found.note for candidate in candidates)


def test_a_molar_mass_can_settle_an_ambiguous_label():
    assert abbreviate(resolve("[dmim]Cl", molar_mass=132.6).liquid) == "[C1mim]Cl"


@pytest.mark.parametrize(
    ("label", "said"),
    [
        ("[bmin][BF4]", "[bmim][BF4]"),
        ("bmim", "single ion"),
        ("[N1112OH]", "single ion"),
        ("il-4fbe6ed22590", "database"),
        ("", "empty"),
        ("x" * 5000, "longer than"),
        ("PBS", "unknown"),
        ("[bmim][BF4][PF6]", "PF6"),
        ("1-butyl-3-methylimidazolium chloride [emim]", "[emim] is"),
        ("CCN.CC(=O)O[2H]", "isotope"),
        (f"{BMIM}.[Cl-].[Cl-]", "charges add up"),
    ],
)
def test_what_cannot_be_read_says_why(label, said, monkeypatch):
    monkeypatch.setattr(Opsin, "_run", lambda _, names: [""] * len(names))
    found = resolve(label)
    assert found.liquid is None and not found.out_of_scope
    assert said in found.note


@pytest.mark.parametrize(
    "name", ["water", "NaCl", "sodium acetate", "CCO", "CHBr3", "[Li+].[Cl-]", "glycerol"]
)
def test_known_substances_are_out_of_scope(name, no_java):
    assert resolve(name).out_of_scope


def test_a_structure_must_agree_with_its_source(no_java, monkeypatch):
    for table in ("compounds", "molecules"):
        monkeypatch.setattr(catalogues, table, lambda: pytest.fail("a table was loaded"))
    salt = f"{BMIM}.[Cl-]"
    assert resolve("sample", structure=salt, formula="C8H15ClN2").liquid
    assert "C8H17ClN2" in resolve("sample", structure=salt, formula="C8H17ClN2").note
    assert resolve("sample", structure=salt, molar_mass=175.7).liquid is None
    doubled = resolve("sample", structure=salt, formula="C16H30Cl2N4")
    assert doubled.liquid is None and "2 formula units" in doubled.note


@pytest.mark.parametrize("formula", [None, "C8H15ClN2"])
def test_a_name_that_contradicts_its_smiles_is_unresolved(formula, no_java):
    found = resolve("[C4mim]Cl", structure="CC(C)Cn1cc[n+](C)c1.[Cl-]", formula=formula)
    assert found.liquid is None
    assert "[C4mim]Cl" in found.note and "[iC4mim]Cl" in found.note


def test_opsin_needs_no_system_java_and_its_cache_may_be_damaged(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    monkeypatch.chdir(tmp_path)
    cases = {
        Compound("1-heptyl-6-methylquinolinium [NTf2]"): f"CCCCCCC[n+]1cccc2cc(C)ccc12.{NTF2}",
        Compound("choline\n3-chlorobenzoate"): "C[N+](C)(C)CCO.[O-]C(=O)c1cccc(Cl)c1",
        Compound("tetra(decyl)ammonium iodide"): "[N+]" + "(CCCCCCCCCC)" * 4 + ".[I-]",
        Compound("1-nonylquinolinium sulfate", formula="C18H27NO4S"): (
            "CCCCCCCCC[n+]1cccc2ccccc12.OS(=O)(=O)[O-]"
        ),
        Compound("1-nonylquinolinium iodide", molar_mass=300.0): None,
        Compound("nonylmethylquinolinium iodide"): None,
        Compound("methyl" * 500): None,
    }
    expected = [smiles and liquid_from_structure(smiles) for smiles in cases.values()]

    def read():
        return [item.liquid for item in Resolver(cache_dir=tmp_path / "c").liquids(list(cases))]

    assert read() == expected
    (cache,) = (path for path in tmp_path.rglob("*") if path.is_file())
    cache.write_bytes(cache.read_bytes()[:50])
    assert read() == expected
    monkeypatch.setattr(Opsin, "_run", None)
    assert read() == expected


def test_solutes(no_java):
    names = {
        **dict.fromkeys(("hexane", "n-Hexane", "110-54-3", "CCCCCC"), "CCCCCC"),
        **{"1-Hexene": "C=CCCCC", "m-xylene": "Cc1cccc(C)c1", "water": "O", "THF": "C1CCOC1"},
        **{"CO2": "O=C=O", "InChI=1S/CH4O/c1-2/h2H,1H3": "CO", "aniline": "Nc1ccccc1"},
        **{"CO": None, "": None},
    }
    found = Resolver().solutes([Compound(name) for name in names])
    assert [item.solute and item.solute.smiles for item in found] == list(names.values())
    assert Resolver().solutes([Compound("hexane", "CCO")])[0].solute is None


def test_single_ions(no_java):
    found = Resolver().ions(["[bmim]+", "TFSI", "[Cl-]", "dmim"])
    assert [item.ion for item in found] == [*map(ion_from_structure, (BMIM, NTF2, "[Cl-]")), None]


def test_own_names(tmp_path, no_java):
    path = tmp_path / "names.toml"
    path.write_text(
        '[ions]\nbmpy = "C4mpyr"\n[liquids]\n"IL 7" = "[bmpy][BF4]"\n[solutes]\nS1 = "hexane"\n'
    )
    resolver = Resolver(path)
    assert abbreviate(resolve("il-7", resolver).liquid) == "[C4mpyr][BF4]"
    assert abbreviate(resolve("BMPY-Cl", resolver).liquid) == "[C4mpyr]Cl"
    assert resolver.solutes([Compound("s1")])[0].solute.smiles == "CCCCCC"


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("[liquids]\na = \n", "line 2"),
        ('[salts]\na = "EAN"\n', "'salts'"),
        ("[liquids]\na = 3\n", "'a' must be"),
        ('[liquids]\na = "[dmim]Cl"\n', "ambiguous"),
        ('[liquids]\n"IL-1" = "EAN"\n"il 1" = "PAN"\n', "same name"),
    ],
)
def test_faults_in_own_names(tmp_path, text, said):
    (tmp_path / "names.toml").write_text(text)
    with pytest.raises(InputError, match=f"names.toml.*{said}"):
        resolve("EAN", Resolver(tmp_path / "names.toml"))


def test_the_command_needs_no_home(tmp_path, no_java):
    home = tmp_path / "none"
    result = ildb("resolve", "BMIM-TFSI", "[dmim]Cl", "--format", "json", "--home", home)
    known, ambiguous = json.loads(result.stdout)
    assert (known["liquid_id"], known["abbreviation"]) == ("il-4fbe6ed22590", "[C4mim][NTf2]")
    assert ambiguous["smiles"] is None and "ambiguous" in ambiguous["note"]
    assert result.exit_code == 0 and not home.exists()


def test_every_listed_ion_has_a_label_that_reads_back():
    ions = {ion_from_structure(entry.smiles) for entry in vocabulary.entries() if entry.labels}
    partners = {1: ion_from_structure("[Br-]"), -1: ion_from_structure(BMIM)}
    salts = [
        Liquid.pair(ion, partners[1]) if ion.charge > 0 else Liquid.pair(partners[-1], ion)
        for ion in ions
    ]
    labelled = {salt: label for salt in salts if (label := abbreviate(salt))}
    found = Resolver().liquids([Compound(label) for label in labelled.values()])
    assert [item.liquid for item in found] == list(labelled)
    assert len(labelled) > 0.99 * len(salts)


@settings(derandomize=True, deadline=None)
@given(st.sampled_from("NP"), st.lists(st.integers(1, 20), min_size=4, max_size=4))
def test_onium_labels_read_back(element, chains):
    salt = liquid_from_structure(f"[{element}+]{''.join('(' + 'C' * n + ')' for n in chains)}.[I-]")
    assert resolve(f"[{element}{','.join(map(str, chains))}]I").liquid == salt
    assert resolve(abbreviate(salt)).liquid == salt


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.text(max_size=20) | st.text("[]()CNOPHcnim+-.,=#1234 ", max_size=20))
def test_any_text_gets_an_answer(text):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Opsin, "_run", lambda _, names: [""] * len(names))
        resolver = Resolver()
        found, ion = resolve(text, resolver), resolver.ions([text])[0]
        solute = resolver.solutes([Compound(text)])[0]
    assert (found.liquid or found.note) and (ion.ion or ion.note) and (solute.solute or solute.note)
