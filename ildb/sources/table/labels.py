"""What a row's cells of text say: its liquid, paper, phase, origin and water."""

import re

from ildb.chemistry.compounds import Compound
from ildb.chemistry.properties import PHASES, Property
from ildb.chemistry.units import plain_notation
from ildb.schemas.dois import normal_doi
from ildb.sources.records import Citation, Outcome
from ildb.sources.table.columns import Column
from ildb.sources.table.numbers import NumberError, parse_cell
from ildb.sources.table.signs import (
    CALCULATED,
    CARRIED,
    DISCARDED,
    MOST_WATER_PPM,
    UNSURE,
    origin_in,
)
from ildb.sources.table.vocabulary import WATER_UNITS, phase_of

UNPUBLISHED = "unpublished"
"""The reference of rows with none. Ids rest on it, so it says nothing of the file."""
_DRY = re.compile(r"(?i)[<≤]|dry|dried|anhydrous|trace|below|less|not |unknown|\?")


class RowError(Exception):
    """Why one value is not loaded."""

    def __init__(self, reason: str, outcome: Outcome = "unreadable") -> None:
        super().__init__(reason)
        self.outcome: Outcome = outcome


class ColumnError(Exception):
    """Something that the whole column lacks, and the option that supplies it."""


def compound_in(cells: dict[str, str], default: str | None) -> Compound | None:
    """`cells` is by role."""
    ions = cells.get("cation_smiles"), cells.get("anion_smiles")
    structure = cells.get("smiles") or (".".join(map(str, ions)) if all(ions) else None)
    name = cells.get("liquid") or cells.get("smiles") or _salt(cells) or structure or default
    if not name:
        return None
    formula = plain_notation(re.sub(r"(?i)</?sub>|[_{}]", "", cells.get("formula", "")))
    formula = re.sub(r"\^?[+-]|[.·](?=[A-Z])", "", formula)
    is_named = "liquid" in cells or name != structure
    return Compound(name, structure if is_named else None, formula or None)


def _salt(cells: dict[str, str]) -> str | None:
    """One name from a column of cations and a column of anions."""
    cation, anion = cells.get("cation"), cells.get("anion")
    if not cation or not anion:
        return None
    if re.search(r"\[[\w@]{1,4}\+\d?\]", cation) and re.search(r"\[[\w@]{1,4}-\d?\]", anion):
        return f"{cation}.{anion}"
    if re.search("(?i)(ium|choline)$", cation):
        return f"{cation} {anion}"
    return "".join(f"[{ion.rstrip('+-⁺⁻−').strip('[]')}]" for ion in (cation, anion))


def cite(reference: str, doi: str) -> Citation:
    identifier = normal_doi(doi) or normal_doi(reference)
    return Citation(" ".join(reference.split()) or identifier or doi or UNPUBLISHED, identifier)


def phase_for(text: str, item: Property) -> str:
    """The text may list the phases in equilibrium, as ILThermo's 'Crystal;Liquid' does."""
    if text == UNSURE:
        if not item.has_temperature:
            return "transition"
        raise RowError("a title or note leaves the phase open; give each row's in a column 'phase'")
    parts = [text] if phase_of(text) else re.split(r" ?[;,+] ?", text)
    listed = [phase_of(part) for part in parts if not re.fullmatch("(?i)gas|air.*", part)]
    phases = {phase for phase in listed if phase}
    if not listed or None in listed or (item.has_temperature and len(phases) > 1):
        raise RowError(f"phase {text!r} is not one of {', '.join(PHASES)}")
    if item.has_temperature:
        return phases.pop()
    is_melting = item.name in ("melting_temperature", "fusion_enthalpy")
    if is_melting and len(parts) > 1 and phases != {"crystal", "liquid"}:
        raise RowError(f"a transition of {text!r} is not melting", "out_of_scope")
    return "other" if phases == {"other"} else "transition"


def origin_for(cell: str | None, said: str | None) -> str:
    """From the row's own cell, else from what a title, header or note said."""
    origin = (origin_in(cell)[0] or UNSURE) if cell else said or "measured"
    if origin == CALCULATED:
        raise RowError("marked as calculated or predicted, not measured", "out_of_scope")
    if said == DISCARDED:
        raise RowError("a heading marks it as not to be used", "out_of_scope")
    if origin == CARRIED:
        raise RowError(
            "an origin that heads an earlier liquid's or table's rows may hold for these too; "
            "head them with their own, such as 'This work' or 'Literature'"
        )
    if origin == UNSURE and cell:
        raise RowError(f"origin {cell!r} is not measured, smoothed or quoted")
    if origin == UNSURE:
        raise RowError(
            "a title or note leaves open whether it was measured; say so in a column 'origin'"
        )
    return origin


def water_ppm(cell: str, column: Column) -> float | None:
    if _DRY.match(cell):
        return None
    try:
        # Of a range, the upper end.
        number = parse_cell(
            re.sub(r"^(?:[~≈>≥]|ca\.?|[\d.]+ ?[-–](?= ?\d)) ?", "", cell), column.style
        )
    except NumberError as error:
        raise RowError(f"{column.title}: {error}, so the row may be of a mixture") from None
    unit = plain_notation(number.unit or column.heading.unit)
    scale = WATER_UNITS.get(unit.lower().replace(" ", ""))
    if scale is None and number.value:
        raise RowError(f"{column.title}: {cell!r} is not in ppm or mass %, and may mark a mixture")
    ppm = number.value * (scale or 0) / column.heading.factor
    if ppm > MOST_WATER_PPM:
        raise RowError(f"{column.title}: {cell!r} marks a mixture, and is no exact amount")
    return ppm if cell[0].isdigit() else None
