"""The one resolver behind every command and reader: from a label to a structure."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ildb.chemistry.compounds import Compound
from ildb.chemistry.liquids import Liquid, NotASaltError, liquid_from_structure
from ildb.chemistry.molecules import StructureError
from ildb.chemistry.solutes import Solute, solute_from_structure


@dataclass(frozen=True)
class Resolution:
    liquid: Liquid | None
    note: str = ""
    """Why there is no liquid, with candidates or near matches; or a remark on how it was read."""
    out_of_scope: bool = False
    """True when the compound is known, and is not an ionic liquid."""


@dataclass(frozen=True)
class SoluteResolution:
    solute: Solute | None
    note: str = ""


class Resolver:
    def __init__(self, user_names: Path | None = None, cache_dir: Path | None = None) -> None:
        self._user_names = user_names
        self._cache_dir = cache_dir

    def liquids(self, compounds: Sequence[Compound]) -> list[Resolution]:
        """A resolution for each compound, in order. Pass them together: lookups are batched."""
        results = []
        for compound in compounds:
            try:
                results.append(
                    Resolution(liquid_from_structure(compound.structure or compound.name))
                )
            except NotASaltError as error:
                results.append(Resolution(None, str(error), out_of_scope=True))
            except StructureError as error:
                results.append(Resolution(None, str(error)))
        return results

    def solutes(self, compounds: Sequence[Compound]) -> list[SoluteResolution]:
        results = []
        for compound in compounds:
            try:
                results.append(
                    SoluteResolution(solute_from_structure(compound.structure or compound.name))
                )
            except StructureError as error:
                results.append(SoluteResolution(None, str(error)))
        return results
