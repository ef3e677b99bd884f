"""What in an ionic liquid can bind an acid gas chemically."""

from functools import lru_cache

from rdkit import Chem

from ildb.chemistry.molecules import pattern

_BASIC_SITES = {
    "a carboxylate": "[O-]C(=O)[#1,!$(C(F)F)]",
    "a formate": "[O-][CH]=O",
    "an alkoxide or phenolate": "[O-][c,CX4]",
    "an azolide": "[n-]",
    "an amide or imide anion": "[N-;!$([N-]S);!$([N-]C#N);!$([N-]=*)]",
    "an amine": "[NX3;H1,H2;!$(N[C,S,P]=[O,S,N])]",
    "a hydroxide": "[OH-]",
}


def basic_site(smiles: str) -> str | None:
    """Its name, such as 'a carboxylate'; None for a physical solvent."""
    found = [site for ion in smiles.split(".") for site in _sites(ion)]
    return next((name for name in _BASIC_SITES if name in found), None)


@lru_cache(maxsize=16384)
def _sites(ion: str) -> tuple[str, ...]:
    mol = Chem.MolFromSmiles(ion, sanitize=False)
    mol.UpdatePropertyCache(strict=False)
    return tuple(
        name for name, smarts in _BASIC_SITES.items() if mol.HasSubstructMatch(pattern(smarts))
    )
