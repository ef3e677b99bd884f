"""Structures of the liquids that the papers' tables name."""

import re

_CATIONS = {
    r"C(\d+)mim": "{}n1cc[n+](C)c1",
    r"C(\d+)py": "{}[n+]1ccccc1",
    r"C(\d+)\(dmN\)py": "{}[n+]1ccc(N(C)C)cc1",
    r"C(\d+)mpyr": "{}[N+]1(C)CCCC1",
    r"C(1)mpim": "{}n1cc[n+](CCC)c1C",
    r"m3opy": "CCCCCCCC[n+]1cccc(C)c1",
    r"N(\d)111": "{}[N+](C)(C)C",
    r"N8881": "CCCCCCCC[N+](C)(CCCCCCCC)CCCCCCCC",
}
_NTF2 = "O=S(=O)([N-]S(=O)(=O)C(F)(F)F)C(F)(F)F"
_ANIONS = {
    "PF6": "F[P-](F)(F)(F)(F)F",
    "BF4": "F[B-](F)(F)F",
    "Tf2N": _NTF2,
    "NTf2": _NTF2,
    "Br": "[Br-]",
    "EtSO4": "CCOS(=O)(=O)[O-]",
    "OcSO4": "CCCCCCCCOS(=O)(=O)[O-]",
    "CF3SO3": "O=S(=O)([O-])C(F)(F)F",
}


def smiles_of(label: str) -> str:
    """For a label in a paper's own notation, such as [C4(dmN)py][Tf2N]."""
    cation, anion = label[1:-1].split("][")
    for form, template in _CATIONS.items():
        if match := re.fullmatch(form, cation):
            chains = ("C" * int(length) for length in match.groups())
            return f"{template.format(*chains)}.{_ANIONS[anion]}"
    raise KeyError(label)
