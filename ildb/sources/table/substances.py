"""What can be told of a mixture's component from its name alone, before it is identified."""

import re
from functools import lru_cache

from ildb.chemistry.names.solute_names import common_molecules
from ildb.sources.table.captions import find_liquid
from ildb.sources.table.signs import OTHER_SUBSTANCE

LIQUID, OTHER = "the ionic liquid", "the other component"
"""Stand-ins, for the words that refer to a component without naming it."""
GAS = (
    r"(?<![a-z])(?:co2|h2s|so2|n2o|nh3|ch4|c2h[246]|c3h[68]|sf6|[hno]2|(?-i:Ar|Kr|Xe|CO)|"
    r"(?:carbon|sul\w+r) (?:di|mon)oxide|hydrogen(?: sul\w+ide)?|nitrous oxide|ammonia|nitrogen|"
    r"oxygen|argon|krypton|xenon|helium|(?:m?eth|prop|(?:n-|iso)?but)(?:ane|ene|ylene)|"
    r"(?:r|hf[co])-?\d{2,4}[a-z]{0,2})(?![a-z\d])"
)
_LIQUID = re.compile(r"(?i)(?:the )?(?:ils?|(?:ionic[ _-]?)?liquids?)")
_OTHER = re.compile(
    r"(?i)(?:the )?(?:(?:molecular|organic|polar|primary|linear) )?(?:(?:co-?)?solvent|additive|"
    r"diluent|other|gas(?:es)?|(?:1-|n-)?alkanol|alcohol|(?:n-)?alkane|hydrocarbon)s?"
)


def stand_in(name: str) -> str | None:
    if name in (LIQUID, OTHER):
        return name
    return LIQUID if _LIQUID.fullmatch(name) else OTHER if _OTHER.fullmatch(name) else None


def is_gas(name: str) -> bool:
    return re.fullmatch(GAS, name, re.IGNORECASE) is not None


@lru_cache(maxsize=4096)
def is_molecule(name: str) -> bool:
    """Whether it is known for something other than an ionic liquid."""
    is_listed = len(name) > 2 and name.lower() in common_molecules()
    is_usual = re.fullmatch(rf"(?:[\d,]+-|n-)?{OTHER_SUBSTANCE}", name[:80], re.IGNORECASE)
    return not stand_in(name) and bool(is_listed or is_usual or is_gas(name))


@lru_cache(maxsize=4096)
def is_liquid(name: str) -> bool:
    """Whether it has the form of an ionic liquid's name."""
    is_of_a_metal = re.match(r"(?i)(?:lithium|sodium|potassium|\w+[cs]ium|ammonium) |\[?Li", name)
    return not is_of_a_metal and find_liquid(name) == name


@lru_cache(maxsize=4096)
def identity(name: str) -> str:
    """Equal for 'H2O' and 'Water'. Two spellings of one liquid stay apart."""
    return common_molecules().get(name.lower()) or re.sub(r"[\s\[\]]", "", name).casefold()
