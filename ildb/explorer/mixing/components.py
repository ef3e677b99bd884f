"""What the page offers to mix a liquid with."""

import pandas as pd

from ildb.analysis.predict_mixtures import as_salt
from ildb.chemistry.components import Component
from ildb.chemistry.names.solute_names import FORMULA_OR_SMILES
from ildb.chemistry.solutes import Solute
from ildb.explorer.catalog import every_liquid
from ildb.explorer.mixtures.components import everyday_names, named_components
from ildb.explorer.writer import Row, Site
from ildb.mixtures.modelling.molecules import MOLECULES_FILE, as_component
from ildb.mixtures.modelling.stored import read_table
from ildb.parameters import SHIPPED


def listed_components(site: Site, pairs: pd.DataFrame) -> tuple[dict[str, Component], list[Row]]:
    """By id, as `predict` has them; and as `mixtureComponents` lists them."""
    everyday = everyday_names()
    # Of the rest, such as the large rings, next to nothing is known as liquids.
    shipped = set(read_table(SHIPPED / MOLECULES_FILE)["component_id"])
    names = {solute: own[0] for solute, own in everyday.items() if solute.solute_id in shipped}
    for key, row in named_components(site).items():
        if row["kind"] == "molecule":
            names[Solute(key, row["smiles"])] = row["name"]
    components, index = {}, []
    for solute, name in names.items():
        if (item := as_component(solute)).kind == "molecule":
            components[item.component_id] = item
            aliases = everyday.get(solute, [])
            structure = FORMULA_OR_SMILES.get(item.smiles, (None, item.smiles))[1]
            argument = name if name.lower() in aliases else next(iter(aliases), structure)
            index.append(_listed(item, name, [*aliases, item.formula], argument))
    measured = pairs["component_2"].value_counts().to_dict()
    index.sort(key=lambda row: (-measured.get(row["id"], 0), row["name"]))
    for row in site.rows(f"FROM ({every_liquid(site)}) ORDER BY n_measurements DESC, liquid_id"):
        components[row["liquid_id"]] = item = as_salt(row["liquid_id"], row["smiles"])
        index.append(_listed(item, row["label"], [row["name"]], row["smiles"]))
    return components, index


def _listed(item: Component, name: str, aliases: list[str], argument: str) -> Row:
    return {
        "id": item.component_id,
        "name": name,
        "aliases": [alias for alias in aliases if alias != name],
        "isGas": item.is_gas,
        "isSalt": item.is_ionic_liquid,
        "argument": argument,
    }
