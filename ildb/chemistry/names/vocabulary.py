"""The ions that ildb can name by itself: families built by rule, and a table of the rest.

Only text is handled here, so that looking a label up costs no chemistry. A spelling that two
entries share is ambiguous.
"""

import csv
import re
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from itertools import product
from typing import NamedTuple

from ildb.chemistry.names.spelling import keys_of

ALKYL_STEMS = (
    *("meth", "eth", "prop", "but", "pent", "hex", "hept", "oct", "non", "dec", "undec", "dodec"),
    *("tridec", "tetradec", "pentadec", "hexadec", "heptadec", "octadec", "nonadec", "icos"),
)


class Entry(NamedTuple):
    smiles: str
    labels: list[str]
    """Best first."""
    names: list[str]


class Group(NamedTuple):
    """A substituent. Its SMILES starts at the atom by which it is attached."""

    smiles: str
    name: str
    codes: tuple[str, ...]


_INITIALS = {
    1: "m Me",
    2: "e Et",
    3: "p Pr",
    4: "b Bu",
    5: "Pe Pn",
    6: "h Hex",
    8: "o Oct",
    10: "d",
}
_ALKYLS = [
    Group("C" * n, f"{stem}yl", (f"C{n}", *_INITIALS.get(n, "").split()))
    for n, stem in enumerate(ALKYL_STEMS, start=1)
]
_METHYL = _ALKYLS[0]
_OTHER_GROUPS = [
    Group("CC=C", "allyl", ("A", "Allyl")),
    Group("C=C", "vinyl", ("V", "Vinyl")),
    Group("Cc2ccccc2", "benzyl", ("Bn", "Bz", "Bzl")),
    Group("C(C)C", "isopropyl", ("iC3", "iPr")),
    Group("CC(C)C", "isobutyl", ("iC4", "iBu", "iB")),
    Group("C(C)CC", "sec-butyl", ("sC4", "sBu")),
    Group("C(C)(C)C", "tert-butyl", ("tC4", "tBu")),
    Group("CCC(C)C", "isopentyl", ("iC5",)),
    Group("CCO", "2-hydroxyethyl", ("HOC2", "C2OH", "OHC2", "HOE", "HOEt", "EtOH", "OHE", "HE")),
    Group("CCCO", "3-hydroxypropyl", ("HOC3", "C3OH", "OHC3", "HOP")),
    Group("COC", "methoxymethyl", ("C1OC1", "COC", "MOM")),
    Group("CCOC", "2-methoxyethyl", ("C1OC2", "COC2", "MOE", "MeOE", "MeOEt")),
    Group("CCOCC", "2-ethoxyethyl", ("C2OC2", "EOE", "EtOEt")),
    Group("CCOCCOC", "2-(2-methoxyethoxy)ethyl", ("C1OC2OC2", "C5O2")),
    Group("CC#N", "cyanomethyl", ("NCC1", "C1CN")),
    Group("CCC#N", "2-cyanoethyl", ("NCC2", "C2CN")),
    Group("CCCC#N", "3-cyanopropyl", ("NCC3", "C3CN", "CP")),
    Group("CCN", "2-aminoethyl", ("H2NC2", "NH2C2", "C2NH2", "AE")),
    Group("CCCN", "3-aminopropyl", ("H2NC3", "NH2C3", "C3NH2")),
    Group("CC(=O)O", "carboxymethyl", ("HOOCC1", "HOOCCH2")),
    Group("CCCS(=O)(=O)O", "3-sulfopropyl", ("HO3SC3", "HSO3C3", "C3SO3H", "HSO3P")),
    Group("CCCCS(=O)(=O)O", "4-sulfobutyl", ("HO3SC4", "HSO3C4", "C4SO3H", "HSO3B")),
    Group("CCC(F)(F)C(F)(F)C(F)(F)C(F)(F)F", "3,3,4,4,5,5,6,6,6-nonafluorohexyl", ("C6F9",)),
    Group("CC" + "C(F)(F)" * 6 + "F", "3,3,4,4,5,5,6,6,7,7,8,8,8-tridecafluorooctyl", ("C8F13",)),
]
_GROUPS = _ALKYLS + [
    group._replace(name=f"({group.name})") if group.name[0].isdigit() else group
    for group in _OTHER_GROUPS
]

# Meanings that authors also give to a label, beside the one that the rules below give it.
_SECOND_MEANINGS = {
    "Cn1cc[n+](C)c1": ["dmim"],
    "CCCCCn1cc[n+](C)c1": ["pmim"],
    "CCCCCCn1cc[n+](C)c1": ["Hmim"],
    "Cn1cc[nH+]c1": ["Hmim"],
    "CCn1cc[nH+]c1": ["heim"],
    "CCCCn1cc[nH+]c1": ["hbim"],
    "CCCCCC[N+]1(C)CCCC1": ["Hmpyr"],
    "C[NH+]1CCCC1": ["Hmpyr", "mpyr"],
    "C1CC[NH2+]C1": ["hpyr"],
    "c1cc[nH+]cc1": ["hpyr"],
    "CC[n+]1ccn(CC)c1": ["deim"],
    "CCCC[n+]1ccn(CCCC)c1": ["dbim"],
    "CCCn1cc[n+](C)c1C": ["dmpim"],
    "CCCCn1cc[n+](C)c1C": ["dmbim"],
}

# The heads of dications: codes, SMILES from the atom on the chain, and name.
_HEADS = (
    ("mim C1im", "n1cc[n+](C)c1", "3-methylimidazolium"),
    ("eim C2im", "n1cc[n+](CC)c1", "3-ethylimidazolium"),
    ("bim C4im", "n1cc[n+](CCCC)c1", "3-butylimidazolium"),
    ("vim", "n1cc[n+](C=C)c1", "3-vinylimidazolium"),
    ("mmim m2im", "n1cc[n+](C)c1C", "2,3-dimethylimidazolium"),
    ("py", "[n+]1ccccc1", "pyridinium"),
    ("mpyr mpyrr", "[N+]1(C)CCCC1", "1-methylpyrrolidinium"),
    ("mpip", "[N+]1(C)CCCCC1", "1-methylpiperidinium"),
    ("mmor", "[N+]1(C)CCOCC1", ""),
    ("N111", "[N+](C)(C)C", ""),
    ("N222", "[N+](CC)(CC)CC", ""),
)

_CARBOXYLATES = {
    0: ("HCOO For Fo HCO2 OFm", "formate methanoate"),
    1: ("OAc Ac AcO CH3COO CH3CO2 MeCOO MeCO2 Ace", "acetate"),
    2: ("C2COO Prop Pro OPr EtCOO", "propionate"),
    3: ("C3COO But", "butyrate"),
    4: ("C4COO Pent Pen", "valerate"),
    5: ("C5COO Hex", "caproate"),
    7: ("C7COO Oct", "caprylate"),
    9: ("C9COO Dec", "caprate"),
    11: ("C11COO Lau", "laurate"),
    13: ("C13COO", "myristate"),
    15: ("C15COO", "palmitate"),
    17: ("C17COO", "stearate"),
}
_CHAIN_CODES = {1: "Me", 2: "Et", 3: "Pr", 4: "Bu", 6: "Hex", 8: "Oc Oct", 12: "DD"}
_SULFATE_LABELS = {2: ["ESO4"], 12: ["DS"]}
_SULFONATE_LABELS = {1: ["OMs", "MsO"]}

# Each pair of words is interchangeable in the names of anions.
_SAME_WORDS = (
    ("ylsulfon", "anesulfon"),
    (")imide", ")amide"),
    (")imide", ")azanide"),
    ("sulfonyl)imide", "sulfon)imide"),
    ("sulf", "sulph"),
)
_CHIRAL = re.compile(r"[a-z]+(?:inate|ine|amate|artate|phan|phanate|onate)|lactate")


def _pairs(first: Group, second: Group, at: tuple[str, str]) -> list[str]:
    """The prefixes that name two groups at two positions, such as 1-butyl-3-methyl."""
    one, two = at
    if first == second:
        return [f"{one},{two}-di{first.name}", f"{one},{two}-bis{first.name}"]
    return [f"{one}-{first.name}-{two}-{second.name}", f"{two}-{second.name}-{one}-{first.name}"]


def _joined(*parts: tuple[str, ...] | list[str]) -> list[str]:
    return ["".join(choice) for choice in product(*parts)]


def _imidazoliums() -> Iterator[Entry]:
    rings = ("imidazolium", "-1H-imidazolium", "imidazol-3-ium", "-1H-imidazol-3-ium")
    for number, group in enumerate(_GROUPS):
        codes, name = group.codes, group.name
        is_alkyl = group in _ALKYLS
        # Longer pairs of unlike chains are all but unheard of.
        partners = _ALKYLS[: min(number + 1, 6)] + ([group] if 5 < number < len(_ALKYLS) else [])
        for other in partners if is_alkyl else [_METHYL, _ALKYLS[1], _ALKYLS[3]]:
            labels = _joined(codes, ["mim"]) if other is _METHYL else []
            labels += _joined(codes[:1], other.codes[:1], ["im"])
            if other is _METHYL and name in ("ethyl", "butyl", "hexyl", "octyl"):
                labels.append(f"{codes[1].upper()}MI")
            labels += _joined(other.codes[:1], codes[:1], ["im"])
            if other is not _METHYL and len(other.smiles) in (2, 4):
                labels += _joined(codes, other.codes[1:2], ["im"])
                labels += _joined(other.codes[1:2], codes[1:2], ["im"])
            if other is group:
                labels.append(f"({codes[0]})2im")
            prefixes = _pairs(group, other, ("1", "3")) + _pairs(group, other, ("3", "1"))
            smiles = f"n1({group.smiles})cc[n+]({other.smiles})c1"
            yield Entry(smiles, labels, _joined(prefixes, rings))
        yield Entry(
            f"n1({group.smiles})cc[n+](C)c1C",
            [f"{codes[0]}C1mim", f"{codes[0]}C1C1im", *_joined(codes, ["mmim", "dmim", "m2im"])],
            _joined(
                _joined([f"1-{name}-2,3-dimethyl", f"3-{name}-1,2-dimethyl"])
                + _joined([f"1,2-dimethyl-3-{name}", f"2,3-dimethyl-1-{name}"]),
                rings,
            ),
        )
        if is_alkyl:
            labels = [f"H{codes[0]}im", f"{codes[0]}Him", f"{codes[0]}imH"]
            labels += ["mimH"] if group is _METHYL else []
            names = _joined([f"1-{name}", f"N-{name}"], rings)
            yield Entry(f"n1({group.smiles})cc[nH+]c1", labels, names)


def _pyridiniums() -> Iterator[Entry]:
    rings = ("pyridinium", "pyridin-1-ium")
    for group in _GROUPS:
        codes, start = group.codes, f"[n+]1({group.smiles})"
        labels = _joined(["", "1-", "N-"], codes, ["py"]) + _joined(codes, ["pyr"])
        yield Entry(f"{start}ccccc1", labels, _joined(["1-", "N-"], [group.name], rings))
        for place, ring in (("2", "c(C)cccc1"), ("3", "cc(C)ccc1"), ("4", "ccc(C)cc1")):
            labels = _joined(codes, [f"-{place}-"], ["mpy", "C1py", "Mepy"])
            labels += _joined([f"{place}-"], codes, ["mpy"])
            labels += _joined(codes, [f"m{'αβγ'[int(place) - 2]}py"])
            if place != "2":
                labels += _joined(codes, ["mpy"]) + _joined(codes[:1], ["C1py"])
            named = Group("C", "methyl", ())
            prefixes = _pairs(group, named, ("1", place)) + _pairs(group, named, ("N", place))
            prefixes += [f"1,{place}-dimethyl"] if group is _METHYL else []
            yield Entry(start + ring, labels, _joined(prefixes, rings))
        if group in _ALKYLS:
            for ring, codes_of_ring, prefix in (
                ("ccc(N(C)C)cc1", ["(dmN)py", "DMAP"], "4-(dimethylamino)"),
                ("cc(C)cc(C)c1", ["-3,5-dmpy"], "3,5-dimethyl"),
                ("cc(C#N)ccc1", ["-3-CNpy"], "3-cyano"),
                ("ccc(C#N)cc1", ["-4-CNpy"], "4-cyano"),
            ):
                prefixes = [f"1-{group.name}-{prefix}", f"{prefix}-1-{group.name}"]
                yield Entry(
                    start + ring, _joined(codes[:1], codes_of_ring), _joined(prefixes, rings)
                )


def _saturated_rings() -> Iterator[Entry]:
    for ring, stem, place, endings, starts in (
        (
            "CCCC1",
            "pyrrolidin",
            "1",
            ["pyr", "pyrr", "pyrro", "pyrrol", "pl"],
            ["Pyr", "Pyrr", "P"],
        ),
        ("CCCCC1", "piperidin", "1", ["pip"], ["Pip", "PP"]),
        ("CCOCC1", "morpholin", "4", ["mor", "morph"], ["Mor", "Morph"]),
    ):
        rings = (f"{stem}ium", f"{stem}-{place}-ium")
        for group, other in product(_GROUPS, _ALKYLS[:2]):
            if group is _METHYL and other is not _METHYL:
                continue
            short, long = len(other.smiles), len(group.smiles)
            labels = _joined(group.codes, other.codes[1:2], endings)
            labels += _joined(group.codes[:1], other.codes[:1], endings)
            labels += _joined(other.codes[:1], group.codes[:1], endings)
            if other is _METHYL and "pyr" in endings:
                labels += _joined(group.codes, ["mpy"]) + _joined(group.codes[:1], ["C1py"])
                labels += _joined(group.codes[:1], ["pyr"])
                labels += ["BMP"] if group.name == "butyl" else []
            if group in _ALKYLS:
                labels += _joined(["m"], group.codes[1:2], endings) if other is _METHYL else []
                numbers = [f"{short}{long}", f"{short},{long}", f"{long},{short}"]
                labels += _joined(starts, numbers + ([f"{long}{short}"] if long < 10 else []))
            prefixes = _pairs(group, other, (place, place)) + _pairs(group, other, ("N", "N"))
            prefixes += [group.name + other.name] if group in _ALKYLS[1:] else []
            yield Entry(
                f"[N+]1({group.smiles})({other.smiles}){ring}", labels, _joined(prefixes, rings)
            )


def _dications() -> Iterator[Entry]:
    """Two like heads on one chain, as in C6(mim)2."""
    for n, stem in enumerate(ALKYL_STEMS[1:16], start=2):
        for codes, head, name in _HEADS:
            names = [
                f"1,{n}-bis({name}-1-yl){stem}ane",
                f"1,1'-({stem}ane-1,{n}-diyl)bis({name})",
            ]
            labels = [f"C{n}({code})2" for code in codes.split()]
            yield Entry(f"C({head}){'C' * (n - 1)}{head}", labels, names if name else [])


def _homologous_anions() -> Iterator[Entry]:
    for n, stem in enumerate(ALKYL_STEMS, start=1):
        chain, formula = "C" * n, f"C{n if n > 1 else ''}H{2 * n + 1}"
        codes = [*_CHAIN_CODES.get(n, "").split(), f"C{n}", formula]
        codes = codes if n < 3 else [f"C{n}", *codes]
        labels = _joined(codes, ["SO4", "OSO3"]) + _SULFATE_LABELS.get(n, [])
        yield Entry(f"{chain}OS(=O)(=O)[O-]", labels, [f"{stem}yl sulfate", f"n-{stem}yl sulfate"])
        labels = _joined(codes, ["SO3"]) + _SULFONATE_LABELS.get(n, [])
        names = [f"{stem}ylsulfonate", f"{stem}ane-1-sulfonate"] + ["mesylate"] * (n == 1)
        yield Entry(f"{chain}S(=O)(=O)[O-]", labels, names)
    for n, stem in enumerate(ALKYL_STEMS):
        short, trivial = _CARBOXYLATES.get(n, ("", ""))
        codes = [f"C{n}", f"C{n}H{2 * n + 1}"] if n else []
        labels = short.split() + _joined(codes, ["COO", "CO2"])
        yield Entry("C" * n + "C(=O)[O-]", labels, [f"{stem}anoate", *trivial.split()])


def _tabulated() -> Iterator[Entry]:
    table = files(__package__).joinpath("ions.csv").read_text(encoding="utf-8")
    for smiles, labels, names in list(csv.reader(table.splitlines()))[1:]:
        listed = names.split(";") if names else []
        if "C(=O)[O-]" in smiles or "C([O-])C1" in smiles:
            listed += _joined(["L-", "DL-", "D-"], list(filter(_CHIRAL.fullmatch, listed)))
        yield Entry(smiles, labels.split(), listed)


def _with_variants(entry: Entry) -> Entry:
    names = entry.names
    for word, same in _SAME_WORDS:
        names = names + [name.replace(word, same) for name in names if word in name]
    return entry._replace(names=names)


@cache
def entries() -> list[Entry]:
    return [
        *map(_with_variants, (*_tabulated(), *_homologous_anions())),
        *_imidazoliums(),
        *_pyridiniums(),
        *_saturated_rings(),
        *_dications(),
        *(Entry(smiles, labels, []) for smiles, labels in _SECOND_MEANINGS.items()),
    ]


@cache
def index() -> dict[str, list[Entry]]:
    """The entries that each key stands for."""
    spelt = [(entry, entry.labels + entry.names) for entry in entries()]
    keys = iter(keys_of([text for _, texts in spelt for text in texts]))
    found: dict[str, list[Entry]] = {}
    for entry, texts in spelt:
        for _, key in zip(texts, keys, strict=False):
            found.setdefault(key, []).append(entry)
    return found
