"""What the resolver answers."""

from collections.abc import Sequence
from dataclasses import dataclass

from ildb.chemistry.ions import Ion
from ildb.chemistry.liquids import Liquid
from ildb.chemistry.names.products import has_right_check_digit
from ildb.chemistry.solutes import Solute

_ADVICE = "give a systematic name, SMILES or InChI, or add it to names.toml"


@dataclass(frozen=True)
class Resolution:
    liquid: Liquid | None
    note: str = ""
    """Why there is no liquid, with candidates or near matches; or a remark on how it was read."""
    out_of_scope: bool = False
    """True when the compound is known, and is not an ionic liquid."""


@dataclass(frozen=True)
class IonResolution:
    ion: Ion | None
    note: str = ""


@dataclass(frozen=True)
class SoluteResolution:
    solute: Solute | None
    note: str = ""


def ambiguous(candidates: Sequence[str]) -> str:
    return f"ambiguous: could be {' or '.join(candidates)}"


def unknown_cas(cas: str) -> str:
    if not has_right_check_digit(cas):
        return "not a valid CAS number: its check digit is wrong"
    return f"unknown CAS number; {_ADVICE}"


def unknown_trade_name() -> str:
    return f"unknown trade name; if it is one pure salt, {_ADVICE}"


def unknown(near: Sequence[str]) -> str:
    if near:
        return f"unknown name; did you mean {' or '.join(near)}?"
    return f"unknown name; {_ADVICE}"
