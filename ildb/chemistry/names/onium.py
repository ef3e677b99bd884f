"""Open-chain ammonium, phosphonium and sulfonium ions, which are too many to list."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import permutations

from rdkit import Chem

from ildb.chemistry.molecules import pattern
from ildb.chemistry.names.vocabulary import ALKYL_STEMS, Entry

_ARMS = {"N": 4, "P": 4, "S": 3}
_FAMILIES = {"N": "ammonium", "P": "phosphonium", "S": "sulfonium"}
_MULTIPLIERS = ("", "di", "tri", "tetra")
# An arm's SMILES, with its code and name. A hydrogen is the empty arm.
_ARM_WORDS = {
    "": ("0", ""),
    **{"C" * n: (str(n), f"{stem}yl") for n, stem in enumerate(ALKYL_STEMS, start=1)},
    "CCO": ("2OH", "2-hydroxyethyl"),
    "CCCO": ("3OH", "3-hydroxypropyl"),
    "Cc1ccccc1": ("Bn", "benzyl"),
}
_BY_CODE = {code.lower(): arm for arm, (code, _) in _ARM_WORDS.items()} | {"h": ""}
_BY_NAME = {name.replace("-", ""): arm for arm, (_, name) in _ARM_WORDS.items() if name}
_LABEL = re.compile(r"(h?)([nps])((?:[\d,h]|oh|bn){3,16})")
# The multiplier is lazy, so that "tetradecyl" is one chain of fourteen and not four of ten.
_NAMED_ARM = re.compile(rf"(?:n,)*n??(di|tri|tetra|)??({'|'.join(_BY_NAME)})")
_NAME = re.compile(r"(.{5,90}yl)(ammonium|azanium|phosphonium|sulfonium|sulphonium)")
_CENTRE = "[N+X4,P+X4,S+X3;R0]"


def read(key: str) -> list[str]:
    """The SMILES of each ion that a normalised label or name can stand for."""
    if match := _LABEL.fullmatch(key):
        element = match[2].upper()
        code = match[3] + (",h" if "," in match[3] else "h") * len(match[1])
        readings = _arms_in_label(code, _ARMS[element])
    elif match := _NAME.fullmatch(key):
        element = {"a": "N", "p": "P", "s": "S"}[match[2][0]]
        readings = _arms_in_name(match[1], element)
    else:
        return []
    usable = (arms for arms in readings if any(arms) and (element == "N" or all(arms)))
    return sorted({_smiles(element, arms) for arms in usable})


def _smiles(element: str, arms: list[str]) -> str:
    hydrogens = f"H{arms.count('')}" if "" in arms else ""
    return f"[{element}{hydrogens}+]" + "".join(f"({arm})" for arm in sorted(arms) if arm)


def _arms_in_label(code: str, count: int) -> list[list[str]]:
    if "," in code:
        parts = code.split(",")
        is_whole = len(parts) == count and all(part in _BY_CODE for part in parts)
        return [[_BY_CODE[part] for part in parts]] if is_whole else []
    readings = []
    for arms in _cuts(code, count):
        lengths = [len(arm) for arm in arms if arm == "C" * len(arm)]
        # Without commas, two-digit chains are only written in order, and never beside a hydrogen.
        in_order = lengths in (sorted(lengths), sorted(lengths, reverse=True)) and all(arms)
        hydrogens_together = not re.search("H.*C.*H", "".join(arm or "H" for arm in arms))
        if hydrogens_together and (in_order or max(lengths, default=0) < 10):
            readings.append(arms)
    return readings


def _cuts(code: str, count: int) -> Iterator[list[str]]:
    if count == 0 or not code:
        yield from [[]] if count == 0 and not code else []
        return
    for size in range(1, min(len(code), 3) + 1):
        if code[:size] in _BY_CODE:
            yield from ([_BY_CODE[code[:size]], *rest] for rest in _cuts(code[size:], count - 1))


def _arms_in_name(prefix: str, element: str) -> list[list[str]]:
    arms: list[str] = []
    position = 0
    while match := _NAMED_ARM.match(prefix, position):
        arms += [_BY_NAME[match[2]]] * (_MULTIPLIERS.index(match[1] or "") + 1)
        position = match.end()
    spare = _ARMS[element] - len(arms)
    return [arms + [""] * spare] if position == len(prefix) and spare >= 0 else []


def describe(mol: Chem.Mol) -> Entry | None:
    """Every label and name of an ion of these families, some of which may be ambiguous."""
    centres = mol.GetSubstructMatches(pattern(_CENTRE))
    if len(centres) != 1:
        return None
    text = Chem.MolToSmiles(mol, rootedAtAtom=centres[0][0])
    element, arms = text[1], [arm for arm in re.split("[()]", text.partition("]")[2]) if arm]
    branches = mol.GetAtomWithIdx(centres[0][0]).GetDegree()
    if not arms or len(arms) != branches or not all(arm in _ARM_WORDS for arm in arms):
        return None
    arms.sort(key=lambda arm: (arm != "C" * len(arm), len(arm)))
    spare = _ARMS[element] - len(arms)
    codes = [_ARM_WORDS[arm][0] for arm in (arms[::-1] + [""] * spare if spare else arms)]
    is_plain = all(len(code) == 1 for code in codes)
    labels = [
        element + separator.join(order)
        for order in dict.fromkeys(permutations(codes))
        for separator in (("", ",") if is_plain else (",", ""))
    ]
    if spare:
        labels += [re.sub("0" if is_plain else r"\b0", "H", label) for label in labels]
        labels += [f"H{label[:-1].rstrip(',')}" for label in labels if label.endswith("0")]
    words = [
        [_MULTIPLIERS[count - 1] + _ARM_WORDS[arm][1] for arm, count in order]
        for order in permutations(Counter(arms).items())
    ]
    names = ["".join(parts) + _FAMILIES[element] for parts in words]
    return Entry(_smiles(element, arms + [""] * spare), labels, names)
