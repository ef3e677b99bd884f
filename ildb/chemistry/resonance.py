"""Moving charges and mobile hydrogens to where chemists usually draw them."""

from itertools import pairwise

from rdkit import Chem

from ildb.chemistry.molecules import pattern, tidy

# Each is a path whose bonds rise and fall in order by turns, carrying something from its first
# atom to its last: an electron pair, or a hydrogen atom.
_ELECTRON_PATHS = (
    "[N-]=C=C",
    "[O-]C=[C;$(CC=O)]",
    "[O-]S=C",
    "[NX3+0][C+]",
    "[nX3+0;r6]:c:c:c=[N+]",
    "[nX3+0;r6]:c=[OX2H0+]",
)
_HYDROGEN_PATHS = (
    "[OH,SH][C,S,P]=[NX2+0]",
    "[NH]=C=S",
    "[NH]=C=[N;$(NC#N)]",
)
_MAX_MOVES = 20


def usual_form(mol: Chem.Mol) -> Chem.Mol:
    for smarts in _ELECTRON_PATHS + _HYDROGEN_PATHS:
        for _ in range(_MAX_MOVES):
            path = mol.GetSubstructMatch(pattern(smarts))
            if not path:
                break
            mol = _move(mol, path, is_hydrogen=smarts in _HYDROGEN_PATHS)
    return mol


def _move(mol: Chem.Mol, path: tuple[int, ...], *, is_hydrogen: bool) -> Chem.Mol:
    edited = Chem.Mol(mol)
    Chem.Kekulize(edited, clearAromaticFlags=True)
    for index, gain in ((path[0], -1), (path[-1], +1)):
        atom = edited.GetAtomWithIdx(index)
        atom.SetNumExplicitHs(mol.GetAtomWithIdx(index).GetTotalNumHs() + gain * is_hydrogen)
        atom.SetNoImplicit(True)
        atom.SetFormalCharge(atom.GetFormalCharge() - gain * (not is_hydrogen))
    for step, ends in enumerate(pairwise(path)):
        bond = edited.GetBondBetweenAtoms(*ends)
        bond.SetBondType(Chem.BondType.values[int(bond.GetBondType()) + (-1) ** step])
        bond.SetStereo(Chem.BondStereo.STEREONONE)
    return tidy(edited)
