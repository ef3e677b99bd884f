"""Every component that the site can name, also in a home that has only shipped correlations."""

from ildb.chemistry.molecules import StructureError
from ildb.chemistry.names import catalogues
from ildb.chemistry.names.display import display_name
from ildb.chemistry.names.solute_names import FORMULA_OR_SMILES, common_molecules
from ildb.chemistry.names.spelling import key_of
from ildb.chemistry.solutes import Solute, solute_from_structure
from ildb.explorer.catalog import LIQUIDS
from ildb.explorer.writer import Row, Site
from ildb.home.database import has_table
from ildb.mixtures.modelling.molecules import as_component

_PURE_LIQUIDS = f"""
SELECT liquid_id AS component_id, 'ionic_liquid' AS kind, name, abbreviation, smiles, formula,
    molar_mass, len(string_split(smiles, '.')) AS n_ions, false AS is_gas
FROM ({LIQUIDS})"""

_ALIASES = """
SELECT component_id, list(alias) AS aliases
FROM component_aliases JOIN components USING (component_id)
WHERE component_aliases.kind NOT IN ('id', 'smiles') AND components.kind <> 'ionic_liquid'
GROUP BY component_id"""


def has_mixtures(site: Site) -> bool:
    """A release from before ildb read mixtures has none of their tables."""
    return has_table(site.connection, "mixture_recommended")


def mixture_rows(site: Site, query: str) -> list[Row]:
    return site.rows(query) if has_mixtures(site) else []


def everyday_names() -> dict[Solute, list[str]]:
    names: dict[Solute, list[str]] = {}
    for name, smiles in common_molecules().items():
        names.setdefault(solute_from_structure(smiles), []).append(name)
    return names


def named_components(site: Site) -> dict[str, Row]:
    """By id, with the columns of `components`, a `label`, and a molecule's normalised `keys`.

    They are those of measured mixtures, the pure liquids, the solutes, and the molecules of
    shipped correlations. Those hold only ids, so a few of their compounds stay unknown.
    """
    stored = [*mixture_rows(site, "FROM components"), *site.rows(_PURE_LIQUIDS)]
    found = {row["component_id"]: row for row in stored}
    everyday = everyday_names()
    molecules = {
        Solute(row["solute_id"], row["smiles"]): row["name"] for row in site.rows("FROM solutes")
    }
    paired = mixture_rows(site, "SELECT DISTINCT component_2 AS id FROM mixture_recommended")
    lacking = {row["id"] for row in paired} - set(found)
    own = {solute: names[0] for solute, names in everyday.items() if solute.solute_id in lacking}
    lacking -= {solute.solute_id for solute in (*own, *molecules)}
    for solute, name in (_from_handbook(lacking) | own | molecules).items():
        if solute.solute_id not in found:
            found[solute.solute_id] = as_component(solute)._asdict() | {"name": name}

    aliases = {row["component_id"]: row["aliases"] for row in mixture_rows(site, _ALIASES)}
    for key, row in found.items():
        row["name"] = display_name(row["name"])
        row["label"] = row["abbreviation"] or row["name"]
        if row["kind"] != "ionic_liquid":
            names = [row["name"], *everyday.get(Solute(key, ""), ())]
            row["keys"] = sorted({*map(key_of, names), *aliases.get(key, ())})
            row["structures"] = [] if row["smiles"] in FORMULA_OR_SMILES else [row["smiles"]]
    return found


def _from_handbook(ids: set[str]) -> dict[Solute, str]:
    found = {}
    for key, (name, structure) in catalogues.by_inchi_keys(ids).items():
        try:
            solute = solute_from_structure(structure)
        except StructureError:
            continue
        if solute.solute_id == key:
            found[solute] = name
    return found
