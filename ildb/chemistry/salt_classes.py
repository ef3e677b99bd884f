"""What kind of salt it is, and what is known to go wrong with that kind. All from structure."""

from functools import lru_cache
from typing import NamedTuple

from ildb.chemistry.families import family_of, is_protic
from ildb.chemistry.ions import Ion
from ildb.chemistry.liquids import Liquid

VOLATILE = "volatile"
LIABILITIES = {
    VOLATILE: "A protic salt of a weak acid evaporates as acid and base, or forms an amide",
    "hydrolysis": "Water breaks up the anion, faster when hot, and frees an acid such as HF",
    "corrosive": "Halides, halometallates and acidic ions attack steel",
    "energetic": "With a nitrate, perchlorate, nitro or azide group it may decompose violently",
    "polymerises": "An N-vinyl or acrylic group polymerises when hot",
}

_WEAK_ACIDS = ("carboxylate", "aminocarboxylate", "azolide", "phenolate")
_GROUPS = {
    # Perfluoroalkyl groups on boron or phosphorus protect the fluorines beside them.
    "hydrolysis": "[$([B,P,As,Sb,Si,Nb,Ta;!$(*[#6])]F),$([Al,Ga,Ti,Sn][Cl,Br]),$(FS(=O)=O),"
    "$([CX4]OS(=O)(=O)[O-]),$([B-]OC=O)]",
    "corrosive": "[$([F,Cl,Br,I;X0]),$([Cl,Br,I][!#6;!#7;!#8]),$([OH]S(=O)=O)]",
    "energetic": "[$([N+](=O)[O-]),$(N~[NX2;R0]~[NX1,NH]),$([Cl,Br,I](~O)(~O)~O)]",
    "polymerises": "[CH2]=[CH][n,$(C=O)]",
}
# Ionic liquids' cations have a core and at most a ring or two on their arms.
_RINGS_OF_A_DRUG = 3
_ATOMS_OF_A_DRUG = 11


class SaltClass(NamedTuple):
    """The fields are columns of `liquids` and of a screen."""

    cation_family: str
    anion_family: str
    is_protic: bool
    max_charge: int
    elements: str
    """Separated by spaces, like `liabilities`."""
    is_plausible: bool
    doubt: str | None
    """Why it is probably no ionic liquid."""
    liabilities: str | None


def classify(liquid: Liquid) -> SaltClass:
    """A salt with several kinds of ion takes the families of its first cation and last anion."""
    cations, anions = ([ion for ion, _ in side] for side in (liquid.cations, liquid.anions))
    protic = any(map(is_protic, cations))
    found = {name for ion in cations + anions for name in _liabilities(ion)}
    if protic and any(family_of(ion) in _WEAK_ACIDS for ion in anions):
        found.add(VOLATILE)
    doubt = next(filter(None, (_doubt(ion, liquid.anion) for ion in cations)), None)
    return SaltClass(
        family_of(liquid.cation),
        family_of(liquid.anion),
        protic,
        max(abs(ion.charge) for ion in cations + anions),
        " ".join(sorted({element for ion in cations + anions for element in ion.atoms})),
        doubt is None,
        doubt,
        " ".join(name for name in LIABILITIES if name in found) or None,
    )


def cautions(liquid: Liquid) -> list[str]:
    """Its doubt and its liabilities, as sentences."""
    found = classify(liquid)
    doubts = [f"It is probably not an ionic liquid: {found.doubt}."] if found.doubt else []
    return doubts + [f"{LIABILITIES[name]}." for name in (found.liabilities or "").split()]


@lru_cache(maxsize=65536)
def _liabilities(ion: Ion) -> tuple[str, ...]:
    return tuple(name for name, smarts in _GROUPS.items() if ion.count(smarts))


def _doubt(cation: Ion, anion: Ion) -> str | None:
    rings, is_dye, is_drug_like = _skeleton(cation)
    if is_dye:
        return "its cation is that of a dye or an alkaloid"
    if not is_protic(cation):
        return None
    # Fluorinated anions do make liquids of small drugs and of amino acids' esters.
    if rings >= _RINGS_OF_A_DRUG or (is_drug_like and "F" not in anion.atoms):
        return "it is the acid salt of a drug-like base"
    if family_of(cation) == "amidium" and family_of(anion) in _WEAK_ACIDS:
        return "an amide is too weak a base to take this acid's proton"
    return None


@lru_cache(maxsize=65536)
def _skeleton(cation: Ion) -> tuple[int, bool, bool]:
    atoms = cation.mol.GetNumAtoms()
    rings = cation.mol.GetNumBonds() - atoms + 1
    quinoid, three_fused = "[N+]=C1C=CC(=*)C=C1", "[a;R2]:[a;R1]:[a;R2]"
    is_dye = cation.count(quinoid) or (rings >= 3 and cation.count(three_fused))
    return rings, bool(is_dye), atoms >= _ATOMS_OF_A_DRUG and bool(cation.count("c1ccccc1"))
