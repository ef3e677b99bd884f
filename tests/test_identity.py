"""One id for every way of writing a salt, and different ids for different salts."""

import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rdkit import Chem

from ildb.chemistry import liquids
from ildb.chemistry.liquids import NotASaltError, ion_from_structure, liquid_from_structure
from ildb.chemistry.molecules import StructureError, read_structure
from ildb.chemistry.solutes import solute_from_structure
from ildb.consensus.correlations import shipped_recommended
from ildb.parameters import Parameters

BMIM = "CCCCn1cc[n+](C)c1"
NTF2 = "O=S(=O)([N-]S(=O)(=O)C(F)(F)F)C(F)(F)F"
CATIONS = [
    *(BMIM, "CCCC[N+]1(C)CCCC1", "CCCC[n+]1ccc(N(C)C)cc1", "C[N+](C)(C)CCO", "CC[NH3+]"),
    *("Cn1cc[nH+]c1", "CCCC[P+](C)(CCCC)CCCC", "CC[S+](CC)CC", "CN(C)C(=[NH2+])N(C)C"),
]
ANIONS = [
    *(NTF2, "[Cl-]", "F[B-](F)(F)F", "F[P-](F)(F)(F)(F)F", "N#C[N-]C#N", "N#C[C-](C#N)C#N"),
    *("N#C[S-]", "CC(=O)[O-]", "O=[N+]([O-])[O-]", "CCOS(=O)(=O)[O-]", "NCC(=O)[O-]"),
    *("Cl[Fe-](Cl)(Cl)Cl", "N#C[B-](C#N)(C#N)C#N", "O=C1O[B-]2(OC1=O)OC(=O)C(=O)O2"),
    "O=S(=O)([C-](S(=O)(=O)C(F)(F)F)S(=O)(=O)C(F)(F)F)C(F)(F)F",
]


def liquid_id(text):
    return liquid_from_structure(text).liquid_id


@pytest.mark.parametrize(
    "forms",
    [
        [f"{c}.[Cl-]" for c in (BMIM, "CCCC[n+]1ccn(C)c1", "CCCCN1C=CN(C)[CH+]1")],
        [f"{BMIM}.{a}" for a in (NTF2, "O=S([O-])(=NS(=O)(=O)C(F)(F)F)C(F)(F)F")],
        [f"{BMIM}.{a}" for a in ("N#C[S-]", "[N-]=C=S")],
        [f"{BMIM}.{a}" for a in ("N#C[C-](C#N)C#N", "[N-]=C=C(C#N)C#N")],
        [f"{BMIM}.{a}" for a in ("CC(=O)[CH-]C(C)=O", "CC(=O)C=C(C)[O-]")],
        [f"{BMIM}.{a}" for a in ("F[B-](F)(F)F", "FB(F)F.[F-]", "[B+3].[F-].[F-].[F-].[F-]")],
        [f"{BMIM}.F[P-](F)(F)(F)(F)F", f"{BMIM}.[F-][P+5]([F-])([F-])([F-])([F-])[F-]"],
        [
            f"{BMIM}.{a}"
            for a in ("Cl[Fe-](Cl)(Cl)Cl", "Cl[Fe](Cl)Cl.[Cl-]", "[Fe+3]" + ".[Cl-]" * 4)
        ],
        ["CC[NH3+].CC(=O)[O-]", "CCN.CC(=O)O", "CCN.[H+].CC(=O)[O-]"],
        ["Cn1cc[nH+]c1.NCC(=O)[O-]", "Cn1ccnc1.NCC(=O)O"],
        ["CC[NH3+].CC[NH3+].[O-]S(=O)(=O)[O-]", "CCN.CCN.OS(=O)(=O)O"],
        [f"{BMIM}.{BMIM}.Cl[Co-2](Cl)(Cl)Cl", f"{BMIM}.[Cl-].Cl[Co]Cl.[Cl-].{BMIM}"],
        [f"{BMIM}.[Br-]", f"[Br-].{BMIM}.[Br-].{BMIM}"],
        [f"{BMIM}.C[C@H](O)C(=O)[O-]", f"{BMIM}.C[C@@H](O)C(=O)[O-]"],
    ],
)
def test_forms_of_one_salt_have_one_id(forms):
    assert len({liquid_id(form) for form in forms}) == 1


@pytest.mark.parametrize(
    "salts",
    [
        [f"CCCC[n+]1{ring}.[Br-]" for ring in ("c(C)cccc1", "cc(C)ccc1", "ccc(C)cc1")],
        [f"{chain}n1cc[n+](C)c1.[Br-]" for chain in ("CCCC", "CC(C)C", "CCC(C)")],
        [f"{chain}n1cc[n+](C)c1.[Br-]" for chain in ("C=CCC", "CC=CC", "CCC=C")],
        [f"{BMIM}.{anion}" for anion in ("c1nc[n-]n1", "c1c[n-]nn1")],
        [f"{BMIM}.OS(=O)(=O)[O-]", f"{BMIM}.{BMIM}.[O-]S(=O)(=O)[O-]"],
        [f"{BMIM}.Cl[Al-](Cl)(Cl)Cl", f"{BMIM}.[Cl-].Cl[Al](Cl)Cl.Cl[Al](Cl)Cl"],
    ],
)
def test_isomers_and_other_ratios_stay_apart(salts):
    assert len({liquid_id(salt) for salt in salts}) == len(salts)


@pytest.mark.parametrize(
    "text",
    ["[Na+].[Cl-]", "O", BMIM, f"{BMIM}.[Cl-].O", f"{BMIM}.[Cl-].[Cl-]", "CCO.CCC", "[NH4+].[Cl-]"],
)
def test_other_substances_are_not_liquids(text):
    with pytest.raises(NotASaltError):
        liquid_from_structure(text)


@pytest.mark.parametrize("text", ["", "C(C.[Cl-]", "InChI=1S/x", "*[N+](C)(C)C.[Cl-]", "C" * 3000])
def test_unreadable_structures_are_refused(text):
    with pytest.raises(StructureError):
        liquid_from_structure(text)


def test_ids_are_pinned():
    assert liquid_id(f"{BMIM}.{NTF2}") == "il-4fbe6ed22590"
    assert liquid_id("CCn1cc[n+](C)c1.F[B-](F)(F)F") == "il-04328da74db2"
    assert liquid_id("CCN.O[N+](=O)[O-]") == "il-8ec32d905688"


def test_a_two_to_one_salt_has_the_mass_of_its_formula_unit():
    liquid = liquid_from_structure(f"{BMIM}.{BMIM}.[O-]S(=O)(=O)[O-]")
    assert (liquid.formula, liquid.is_simple) == ("C16H30N4O4S", False)
    assert liquid.molar_mass == pytest.approx(374.50, abs=0.02)
    assert pickle.loads(pickle.dumps(liquid)).smiles == liquid.smiles


def test_solutes_keep_cis_and_trans_apart():
    assert solute_from_structure("C/C=C/C") != solute_from_structure("C/C=C\\C")
    assert solute_from_structure("OCC") == solute_from_structure(
        "InChI=1S/C2H6O/c1-2-3/h3H,2H2,1H3"
    )


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.sampled_from(CATIONS), st.sampled_from(ANIONS), st.integers(1, 10**6))
def test_any_atom_order_and_the_inchi_give_the_same_liquid(cation, anion, seed):
    liquid = liquid_from_structure(f"{cation}.{anion}")
    mol = read_structure(liquid.smiles)
    (shuffled,) = Chem.MolToRandomSmilesVect(mol, 1, randomSeed=seed)
    assert liquid_from_structure(shuffled) == liquid
    assert liquid_from_structure(Chem.MolToInchi(mol, logLevel=None)) == liquid
    assert liquid_from_structure(liquid.smiles).smiles == liquid.smiles
    assert (liquid.cation, liquid.anion) == (ion_from_structure(cation), ion_from_structure(anion))


def test_a_zwitterionic_sulfate_from_inchi_is_drawn_with_ordinary_valences():
    smiles = "CCC[n+]1ccccc1Oc1ccc(Cl)c[n+]1CCOS(=O)(=O)[O-].F[B-](F)(F)F"
    liquid = liquid_from_structure(Chem.MolToInchi(Chem.MolFromSmiles(smiles)))
    assert (liquid.smiles, liquid.liquid_id) == (smiles, "il-b4056961d980")


def test_a_remembered_ion_is_drawn_as_a_freshly_read_one(monkeypatch):
    stored = {
        x for salt in set(shipped_recommended(Parameters())["smiles"]) for x in salt.split(".")
    }
    read = liquids._lone_ion.__wrapped__
    monkeypatch.setattr(liquids, "_remembered", {})
    fresh = {x: ion for x in stored | {"N=[N+]=Nc1ncc[nH]1"} if (ion := read(x))}
    liquids.remember_ions((smiles, ion.ion_id) for smiles, ion in fresh.items())
    assert len(liquids._remembered) > 500
    assert [x for x, ion in fresh.items() if read(x).smiles != ion.smiles] == []
