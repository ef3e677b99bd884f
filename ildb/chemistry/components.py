"""The components of mixtures: ionic liquids, molecules and other salts, each by its structure."""

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from rdkit import Chem
from rdkit.Chem.Descriptors import MolWt

from ildb.chemistry import solute_properties
from ildb.chemistry.abbreviations import abbreviate
from ildb.chemistry.compounds import Compound
from ildb.chemistry.formulas import atoms_of, hill_formula
from ildb.chemistry.liquids import Liquid, NotASaltError, liquid_from_structure
from ildb.chemistry.molecules import StructureError, charge_of
from ildb.chemistry.names.solute_names import common_molecules
from ildb.chemistry.properties import AMBIENT_PRESSURE_MPA, STANDARD_TEMPERATURE_K
from ildb.chemistry.resolver import Resolver
from ildb.chemistry.solutes import Solute

WATER = "XLYOFNOQVPJJNP-UHFFFAOYSA-N"
CARBON_DIOXIDE = "CURLTUGMZLYLDI-UHFFFAOYSA-N"

# No gas has more. Looking a molecule up in the handbooks takes milliseconds.
_MOST_CARBONS_IN_A_GAS = 5


class Component(NamedTuple):
    """The fields are columns of `components`."""

    component_id: str
    kind: str
    abbreviation: str | None
    smiles: str
    formula: str
    molar_mass: float
    """In g/mol."""
    n_ions: int
    is_gas: bool

    @property
    def is_ionic_liquid(self) -> bool:
        return self.kind == "ionic_liquid"


def resolve_components(resolver: Resolver, compounds: Sequence[Compound]) -> list[Component | str]:
    """Each compound as a component, or else the reason that it is not known."""
    may_be_ionic = [item for item in compounds if _may_be_ionic(item)]
    liquids = dict(zip(may_be_ionic, resolver.liquids(may_be_ionic), strict=True))
    rest = [item for item in compounds if not (item in liquids and liquids[item].liquid)]
    molecules = dict(zip(rest, resolver.solutes(rest), strict=True))
    found: list[Component | str] = []
    for compound in compounds:
        as_liquid, as_molecule = liquids.get(compound), molecules.get(compound)
        if as_liquid and as_liquid.liquid:
            found.append(of_liquid(as_liquid.liquid))
        elif as_molecule and as_molecule.solute and not _is_ionic_liquid(as_molecule.solute):
            found.append(of_molecule(as_molecule.solute))
        elif as_liquid and not as_liquid.out_of_scope:
            found.append(as_liquid.note)
        else:
            found.append((as_molecule and as_molecule.note) or "its structure is not known")
    return found


@lru_cache(maxsize=8192)
def of_liquid(liquid: Liquid) -> Component:
    return Component(
        liquid.liquid_id,
        "ionic_liquid",
        abbreviate(liquid),
        liquid.smiles,
        liquid.formula,
        round(liquid.molar_mass, 4),
        sum(count for _, count in liquid.ions),
        False,
    )


def of_molecule(solute: Solute) -> Component:
    mol = Chem.MolFromSmiles(solute.smiles) or Chem.MolFromSmiles(solute.smiles, sanitize=False)
    mol.UpdatePropertyCache(strict=False)
    parts = Chem.GetMolFrags(mol, asMols=True, sanitizeFrags=False)
    n_ions = sum(charge_of(part) != 0 for part in parts)
    # InChI writes an ammonium salt as ammonia beside the acid.
    if not n_ions and 0 < solute.smiles.split(".").count("N") == len(parts) - 1:
        n_ions = len(parts)
    kind = "salt" if n_ions > 1 else "molecule" if len(parts) == 1 and not n_ions else "other"
    atoms = atoms_of(mol)
    return Component(
        solute.solute_id,
        kind,
        None,
        solute.smiles,
        hill_formula(atoms),
        round(MolWt(mol), 4),
        n_ions,
        kind == "molecule" and _is_gas(solute.solute_id, atoms),
    )


def _may_be_ionic(compound: Compound) -> bool:
    if compound.structure:
        return "." in compound.structure or "+" in compound.structure
    return compound.name.strip().lower() not in common_molecules()


def _is_ionic_liquid(solute: Solute) -> bool:
    """Then it is one that the resolver of liquids had reason to refuse."""
    with suppress(NotASaltError, StructureError):
        return bool("." in solute.smiles and liquid_from_structure(solute.smiles))
    return False


def _is_gas(solute_id: str, atoms: dict[str, int]) -> bool:
    """At 298.15 K and ambient pressure."""
    carbons = atoms.get("C", 0)
    if carbons > _MOST_CARBONS_IN_A_GAS or (carbons > 2 and atoms.get("O", 0) > 1):
        return False
    if pressure := solute_properties.vapor_pressure(solute_id, STANDARD_TEMPERATURE_K):
        return pressure.value > AMBIENT_PRESSURE_MPA * 1e6
    critical_k = solute_properties.critical_temperature(solute_id)
    if critical_k and critical_k < STANDARD_TEMPERATURE_K + 100:
        return True
    # The newer refrigerants are in no handbook.
    elements = {name for name, count in atoms.items() if count}
    return 0 < carbons < _MOST_CARBONS_IN_A_GAS and elements <= {"C", "H", "F"}
