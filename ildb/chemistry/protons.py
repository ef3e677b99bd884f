"""Where protons sit: acid and base sites, and proton transfer between the parts of a salt."""

from rdkit import Chem

from ildb.chemistry.molecules import charge_of, has_carbon, pattern, shift_proton

# Strongest first; the first atom of each pattern is the site.
_ACID_SITES = (
    "[FH,ClH,BrH,IH]",
    "[OH][Cl,Br,I]",
    "[NH]([#16X4,#15X4])[#16X4,#15X4]",
    "[CH]([#16X4,$(C#N)])([#16X4,$(C#N)])[#16X4,$(C#N)]",
    "[OH][#16X4,#34X4,$([N+]=O)]",
    "[NH]([#16X4,$(C#N)])[$(C=O),$(C#N)]",
    "[OH,SH,SeH]C#N",
    "[NH]=C=[O,S,Se]",
    "[OH][#15,#16]",
    "[SH][#15,$(C=[O,S])]",
    "[OH]C(=O)[$(CF),$(CCl)]",
    "[OH]C(=O)C[NX3]",
    "[OH]C=O",
    "[NH][N+](=O)[O-]",
    "[nH;$(n1nnnc1),$(n1nncn1)]",
    "[OH][n,N]",
    "[SH]c",
    "[OH]c",
    "[NH]([$(C=O)])C=O",
    "[nH]",
    "[CH2,CH](C=O)C=O",
)
_FEEBLE_ACID_SITES = (
    "[NX3;!H0][#16X4]",
    "[SH,SH2]",
    "[OH]C=C",
    "[NX3;!H0]C=O",
    "[OH,OH2]",
    "[#7;!H0]",
)
_AMINE = "NX3+0;!$(N[!#6;!#1]);!$(N[#6]=,#,:*)"
_BASE_SITES = (
    "[O-,S-,N-,n-;!$(*[+,+2,+3])]",
    "[NX2+0]=C([NX3])[NX3]",
    "[NX2+0;!$(N[!#6])]=C[NX3]",
    f"[{_AMINE};!$(NCC=O)]",
    f"[{_AMINE}]",
    "[nX2+0]:c:[nX3+0]",
    "[nX2+0;r6]",
    "[NX3+0;!$(N[#6]=[O,S,N]);$(N[#7X3,#8X2])]",
    "[NX2+0;!$(N[!#6])]=C",
    "[NX3+0;$(Nc);!$(N[#6]=[O,S]);!$(N[!#6])]",
    "[nX2+0]",
    "[PX3+0]([#6])([#6])[#6]",
    "[NX3+0][#6]=[O,S]",
    "[NX3+0;!$(N[!#6])]",
    "[NX2+0]=c",
)
_PROTONATED = "[#7+,#8+,#15+;!H0;!$(*[-])]"
_DEPROTONATED = "[#7-,#8-,#16-,F-,Cl-,Br-,I-;X0,X1,X2]"


def _best_site(mol: Chem.Mol, sites: tuple[str, ...]) -> tuple[int, int] | None:
    """The rank of the strongest kind of site present, and its first atom in canonical order."""
    for rank, smarts in enumerate(sites):
        atoms = {match[0] for match in mol.GetSubstructMatches(pattern(smarts), uniquify=False)}
        if atoms:
            order = Chem.CanonicalRankAtoms(mol)
            return rank, min(atoms, key=lambda index: order[index])
    return None


def without_protonation(mol: Chem.Mol) -> Chem.Mol:
    """The parent acid or base: every charge that a proton accounts for is undone."""
    while match := mol.GetSubstructMatch(pattern(_PROTONATED)):
        mol = shift_proton(mol, match[0], -1)
    # An oxide that balances its neighbour's charge, as in a nitro group, stays as it is.
    spare = {atom.GetIdx(): atom.GetFormalCharge() for atom in mol.GetAtoms()}
    for (index,) in mol.GetSubstructMatches(pattern(_DEPROTONATED)):
        neighbours = [atom.GetIdx() for atom in mol.GetAtomWithIdx(index).GetNeighbors()]
        partner = next((other for other in neighbours if spare[other] > 0), None)
        if partner is None:
            mol = shift_proton(mol, index, +1)
        else:
            spare[partner] -= 1
    return mol


def with_charge(parent: Chem.Mol, charge: int) -> Chem.Mol | None:
    """Add or remove protons at the strongest sites to reach a charge; None if there are too few."""
    mol = parent
    while (missing := charge - charge_of(mol)) != 0:
        site = _best_site(mol, _BASE_SITES if missing > 0 else _ACID_SITES + _FEEBLE_ACID_SITES)
        if site is None:
            return None
        mol = shift_proton(mol, site[1], 1 if missing > 0 else -1)
    return mol


def transfer_protons(parts: list[Chem.Mol]) -> list[Chem.Mol]:
    """Ionise acids and bases, making the fewest charges that leave no part neutral.

    Parts that cannot be ionised, such as water of hydration, come back neutral.
    """
    free = sum(part.GetNumHeavyAtoms() == 0 for part in parts)
    parts = [part for part in parts if part.GetNumHeavyAtoms()]
    for _ in range(free):
        if base := _choose(parts, _BASE_SITES, +1, neutral_only=False):
            parts[base[0]] = shift_proton(parts[base[0]], base[1], +1)
    _undo_excess(parts)
    while any(charge_of(part) == 0 for part in parts):
        base = _choose(parts, _BASE_SITES, +1, neutral_only=True)
        acid = _choose(parts, _ACID_SITES, -1, neutral_only=True, other_than=base)
        if acid is None and (only := _choose(parts, _ACID_SITES, -1, neutral_only=True)):
            # The strongest base is also the only acid, as an amino acid beside a weak base is.
            weaker = _choose(parts, _BASE_SITES, +1, neutral_only=True, other_than=only)
            acid, base = (only, weaker) if weaker else (acid, base)
        if acid is None and base is None:
            break
        # The last neutral acid or base meets an ion that can take or give one more proton.
        base = base or _choose(parts, _BASE_SITES, +1, neutral_only=False, other_than=acid)
        acid = acid or _choose(parts, _ACID_SITES, -1, neutral_only=False, other_than=base)
        if acid is None or base is None:
            break
        parts[acid[0]] = shift_proton(parts[acid[0]], acid[1], -1)
        parts[base[0]] = shift_proton(parts[base[0]], base[1], +1)
    return parts


def _choose(
    parts: list[Chem.Mol],
    sites: tuple[str, ...],
    change: int,
    *,
    neutral_only: bool,
    other_than: tuple[int, int] | None = None,
) -> tuple[int, int] | None:
    """The part and atom that most readily gain (+1) or lose (-1) a proton."""
    taken = Chem.MolToSmiles(parts[other_than[0]]) if other_than else None
    candidates = []
    for number, part in enumerate(parts):
        charge = charge_of(part)
        # An ion may gain a charge, or lose one of several, but never turns neutral.
        if (charge != 0 and neutral_only) or charge + change == 0:
            continue
        if Chem.MolToSmiles(part) == taken or (change > 0 and charge >= 0 and not has_carbon(part)):
            continue
        if site := _best_site(part, sites):
            candidates.append((charge * change, site[0], Chem.MolToSmiles(part), number, site[1]))
    return min(candidates)[3:] if candidates else None


def _undo_excess(parts: list[Chem.Mol]) -> None:
    """Make a protic dication with a dianion the same salt as its singly charged form."""
    while True:
        givers = [
            (number, match[0])
            for number, part in enumerate(parts)
            if charge_of(part) > 1 and (match := part.GetSubstructMatch(pattern(_PROTONATED)))
        ]
        takers = [
            (number, site[1])
            for number, part in enumerate(parts)
            if charge_of(part) < -1 and (site := _best_site(part, _BASE_SITES[:1]))
        ]
        if not (givers and takers):
            return
        for (number, atom), change in ((givers[0], -1), (takers[0], +1)):
            parts[number] = shift_proton(parts[number], atom, change)
