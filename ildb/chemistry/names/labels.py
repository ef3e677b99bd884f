"""Reading a label such as [C4mim][NTf2], BMIM-TFSI or choline acetate as a cation and an anion."""

from collections.abc import Iterable, Mapping
from functools import lru_cache

from ildb.chemistry.abbreviations import abbreviate_ion
from ildb.chemistry.ions import Ion
from ildb.chemistry.liquids import Liquid, ion_from_structure, liquid_from_structure
from ildb.chemistry.names import onium, vocabulary
from ildb.chemistry.names.spelling import key_of
from ildb.hints import nearest

LONGEST_KEY = 200

# Whole salts with an acronym of their own. These come before the rules, for which F is fluoride.
ACRONYMS = {
    "man": "N1000|NO3",
    "ean": "N2000|NO3",
    "pan": "N3000|NO3",
    "ban": "N4000|NO3",
    "etan": "2-HEA|NO3",
    "eoan": "2-HEA|NO3",
    "eaf": "N2000|HCOO",
    "eaa": "N2000|OAc",
    "heaf": "2-HEA|HCOO",
    "2heaf": "2-HEA|HCOO",
    "meaf": "2-HEA|HCOO",
    "heaa": "2-HEA|OAc",
    "2heaa": "2-HEA|OAc",
    "tbab": "N4444|Br",
    "tbac": "N4444|Cl",
    "ctab": "N1,1,1,16|Br",
    "ctac": "N1,1,1,16|Cl",
    "cpc": "C16py|Cl",
    "cpb": "C16py|Br",
}


@lru_cache(maxsize=65536)
def built_in_ions(key: str) -> tuple[Ion, ...]:
    """Every ion that a normalised label or name stands for."""
    listed = [entry.smiles for entry in vocabulary.index().get(key, ())]
    return tuple(dict.fromkeys(map(ion_from_structure, listed or onium.read(key))))


def salt_of(cation: Ion, anion: Ion) -> Liquid:
    liquid = Liquid.pair(cation, anion)
    # Between two multiply charged ions a proton may move.
    return liquid_from_structure(liquid.smiles) if cation.charge > 1 < -anion.charge else liquid


class Labels:
    """The grammar, with a user's own ions in front of the built-in ones."""

    def __init__(self, own_ions: Mapping[str, Ion]) -> None:
        self._own = own_ions
        self._near: dict[tuple[str, int], list[str]] = {}

    def ions(self, key: str) -> tuple[Ion, ...]:
        return (self._own[key],) if key in self._own else built_in_ions(key)

    def liquids(self, key: str) -> list[Liquid]:
        """Every salt that a normalised label stands for."""
        if key in ACRONYMS:
            return Labels({}).liquids(key_of(ACRONYMS[key]))
        if "|" in key:
            cuts = [key.partition("|")[::2]]
        else:
            cuts = [(key[:n], key[n:]) for n in range(1, len(key)) if len(key) <= LONGEST_KEY]
        found = (
            salt_of(cation, anion)
            for first, rest in cuts
            for cation in self.ions(first)
            if cation.charge > 0
            for anion in self._anions(rest, cation)
        )
        return list(dict.fromkeys(found))

    def _anions(self, key: str, cation: Ion) -> list[Ion]:
        """A count may follow either ion, as in [C4mim]2[SO4], if the charges bear it out."""
        found = list(self.ions(key))
        if key[:1] in ("2", "3", "4"):
            found += [
                i
                for i in self.ions(key[1:])
                if i.charge * cation.charge == -int(key[0]) and 1 in (cation.charge, -i.charge)
            ]
        if cation.charge > 1 and key.endswith(str(cation.charge)):
            found += [ion for ion in self.ions(key[:-1]) if ion.charge == -1]
        return [ion for ion in found if ion.charge < 0]

    def near_ions(self, key: str, sign: int = 0) -> list[str]:
        """Known spellings that look like an unknown one."""
        if (key, sign) not in self._near:
            own = {text: text for text, ion in self._own.items() if ion.charge * sign >= 0}
            self._near[key, sign] = near_matches(key, _spellings(sign, len(key) > 14) | own)
        return self._near[key, sign]

    def near_liquids(self, key: str) -> list[str]:
        """Known labels that differ from an unknown one in one ion, or a little in both."""
        if "|" in key:
            first, _, rest = key.partition("|")
        elif known := [n for n in range(2, min(len(key), LONGEST_KEY)) if self._signed(key[:n], 1)]:
            first, rest = key[: known[-1]], key[known[-1] :]
        elif known := [
            n for n in range(2, min(len(key), LONGEST_KEY)) if self._signed(key[n:], -1)
        ]:
            first, rest = key[: known[0]], key[known[0] :]
        else:
            return near_matches(key, {acronym: acronym.upper() for acronym in ACRONYMS})
        cations, anions = (
            [self._respelt(part, sign)] if self._signed(part, sign) else self.near_ions(part, sign)
            for part, sign in ((first, 1), (rest, -1))
        )
        pairs = [(cation, anion) for cation in cations for anion in anions]
        return [f"{c} {a}" if len(c) > 14 else f"[{c}][{a}]" for c, a in pairs[:3]]

    def _respelt(self, key: str, sign: int) -> str:
        """A readable spelling of a known key."""
        found = self.ions(key)
        label = abbreviate_ion(found[0]) if len(found) == 1 else None
        return _spellings(sign, len(key) > 14).get(key) or label or key

    def _signed(self, key: str, sign: int) -> bool:
        return any(ion.charge * sign > 0 for ion in self.ions(key))


def near_matches(key: str, spellings: Mapping[str, str]) -> list[str]:
    """The spellings whose keys are closest to a key."""
    alike: Iterable[str] = (other for other in spellings if abs(len(other) - len(key)) < 4)
    return [spellings[other] for other in nearest(key, alike, 3, 0.72)]


@lru_cache
def _spellings(sign: int, with_names: bool) -> dict[str, str]:
    found: dict[str, str] = {}
    for entry in vocabulary.entries():
        is_cation = entry.smiles.count("+") > entry.smiles.count("-")
        if sign in (0, 1 if is_cation else -1):
            names = entry.names[: 2 if with_names else 1 - is_cation]
            for text in entry.labels + names:
                found.setdefault(key_of(text), text)
    return found
