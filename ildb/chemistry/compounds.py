"""A compound as a source or a user describes it, before it is identified."""

from typing import NamedTuple


class Compound(NamedTuple):
    name: str
    """A name, abbreviation, SMILES or InChI, exactly as given."""
    structure: str | None = None
    """SMILES or InChI, where the source gives one beside the name."""
    formula: str | None = None
    molar_mass: float | None = None
    """In g/mol."""
    synonyms: tuple[str, ...] = ()
