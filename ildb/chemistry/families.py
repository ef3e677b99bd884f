"""The families of ions, by substructure."""

from functools import lru_cache

from ildb.chemistry.ions import Ion
from ildb.chemistry.molecules import has_metal

OTHER = "other"
METALLATE = "metallate"

# The first match counts. No pattern asks where a delocalised charge happens to be drawn.
CATION_FAMILIES = {
    "imidazolium": "[n+]1cncc1",
    "pyridinium": "[n+;R1]1[c;R1][c;R1][c;R1][c;R1][c;R1]1",
    "quinolinium": "[n+]1ccccc1",
    "pyrazolium": "[n+]1nccc1",
    "triazolium": "[$([n+]1nncc1),$([n+]1ncnc1),$([n+]1cnnc1),$([n+]1nccn1)]",
    "tetrazolium": "[$([n+]1nnnc1),$([n+]1nncn1)]",
    "thiazolium": "[n+]1cscc1",
    "cyclopropenium": "[N+]=[#6]1~[#6]~[#6]1",
    "guanidinium": "[N+]=C([NX3])[NX3]",
    "amidinium": "[N+]=C[NX3]",
    "amidium": "[NX4+]C=O",
    "pyrrolidinium": "[NX4+]1CCCC1",
    "piperidinium": "[NX4+]1CCCCC1",
    "morpholinium": "[NX4+]1CCOCC1",
    "cholinium": "[NX4+]([CH3])([CH3])([CH3])[CH2][CH2][OH]",
    "ammonium": "[NX4+]",
    "phosphonium": "[PX4+]",
    "sulfonium": "[SX3+]",
}
ANION_FAMILIES = {
    "halide": "[F,Cl,Br,I;X0]",
    "sulfonylimide": "[N-]S(=O)=O",
    "dicyanamide": "N#C[N-]C#N",
    "thiocyanate": "[$([S-]C#N),$([N-]=C=S)]",
    "tricyanomethanide": "[C-](C#N)(C#N)C#N",
    "cyanoborate": "[B-]C#N",
    "fluoroborate": "[B-]F",
    "borate": "[B-]",
    "fluorophosphate": "[PX6]F",
    "fluorosulfonate": "[O-]S(=O)(=O)CF",
    "sulfate": "[O-]S(=O)(=O)O",
    "sulfonate": "[O-]S(=O)(=O)[#6]",
    "phosphate": "[O-][#15]",
    "aminocarboxylate": "[O-]C(=O)[CX4][NX3;!$(NC=O)]",
    "carboxylate": "[O-]C=O",
    "nitrate": "[O-][N+](=O)[O-]",
    "azolide": "[n-]",
    "phenolate": "[O-]c",
}
FAMILIES = (*CATION_FAMILIES, *ANION_FAMILIES, METALLATE)


@lru_cache(maxsize=65536)
def family_of(ion: Ion) -> str:
    if ion.charge < 0 and has_metal(ion.mol):
        return METALLATE
    families = CATION_FAMILIES if ion.charge > 0 else ANION_FAMILIES
    return next((name for name, smarts in families.items() if ion.count(smarts)), OTHER)


@lru_cache(maxsize=65536)
def is_protic(cation: Ion) -> bool:
    """Whether it is a base with a proton, which it can give back."""
    on_charge = "[#7,#8,#15,#16;+;!H0]"
    shared_with_charge = "[$([nH]:c:[n+]),$([nH]:[n+]),$([NX3;!H0]C=[N+])]"
    return bool(cation.count(on_charge) or cation.count(shared_with_charge))
