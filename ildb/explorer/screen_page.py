"""The pages that screen and compare: what `ildb screen` knows of each salt before it is asked."""

from collections import defaultdict

import pandas as pd

from ildb.analysis.screen.candidates import TRAITS, candidates, having
from ildb.analysis.screen.recipes import RECIPES, find_recipe
from ildb.chemistry.abbreviations import ion_ids_of
from ildb.chemistry.names.display import display_name
from ildb.chemistry.properties import PROPERTIES
from ildb.chemistry.salt_classes import LIABILITIES
from ildb.consensus.correlations import as_recommended
from ildb.consensus.transitions import measured_transitions
from ildb.explorer.catalog import every_liquid
from ildb.explorer.columns import as_columns
from ildb.explorer.display import label, typeset
from ildb.explorer.writer import Row, Site
from ildb.home.evidence import read_frame
from ildb.prediction.decomposition.service import MILD_K
from ildb.quality.rules.heat_capacity_volume import LIMIT, PER_VOLUME

_COLUMNS = [
    *("liquid_id", "liquid", "molar_mass", "max_charge", "is_plausible", "doubt", "liabilities"),
    *("is_measured", "is_glass_former", "glass_k", "coldest_liquid_k"),
]
_LABELS = {"prandtl": "Prandtl number", "mouromtseff": "Mouromtseff number"}


def write_screen_pages(site: Site) -> None:
    recommended = as_recommended(read_frame(site.connection, "FROM recommended"))
    salts = candidates(recommended, combinations=False)
    salts = salts.join(measured_transitions(salts["liquid_id"], recommended))
    salts["liquid"] = salts["liquid"].map(display_name)
    quantities = _quantities()
    (stored,) = site.rows(f"SELECT count(*) AS n FROM ({every_liquid(site)})")
    site.write_page(
        "screen",
        "Screen",
        {
            "n": len(salts),
            "columns": as_columns(salts[_COLUMNS]),
            "traits": _traits(salts, site.ions),
            "quantities": quantities,
            "liabilities": LIABILITIES,
            "mildK": MILD_K,
            "usualHeatCapacity": {"value": PER_VOLUME, "within": LIMIT},
        },
        n_without_values=stored["n"] - len(salts),
    )
    site.write_page("compare", "Compare", [item for item in quantities if item["isPredicted"]])


def _quantities() -> list[Row]:
    """Those of a pure liquid. What needs a solute is left to the command."""
    measurable = [name for name, item in PROPERTIES.items() if item.measurable]
    found = []
    for name in dict.fromkeys([*measurable, *RECIPES, *PROPERTIES]):
        recipe = find_recipe(name)[1]
        item = PROPERTIES.get(name)
        if not recipe.n_solutes:
            found.append(
                {
                    "name": name,
                    "label": _LABELS.get(name, label(name)),
                    "unit": typeset(recipe.unit),
                    "typedUnit": "" if recipe.unit == "1" else recipe.unit,
                    "scale": recipe.scale,
                    "factors": [(factor.property, factor.power) for factor in recipe.factors],
                    "hasState": recipe.has_state,
                    "isLog": item.error_scale == "log" if item else name == "prandtl",
                    "isPredicted": bool(item) or name.endswith("_heat_capacity"),
                }
            )
    return found


def _traits(salts: pd.DataFrame, ions: dict[str, Row]) -> dict[str, list[int]]:
    """For each word that `--only` takes, the places of the salts that it chooses."""
    found = {word: salts.index[having(salts, word)].tolist() for word in TRAITS}
    by_ion: dict[str, list[int]] = defaultdict(list)
    by_element: dict[str, list[int]] = defaultdict(list)
    for place, (salt, elements) in enumerate(zip(salts["salt"], salts["elements"], strict=True)):
        for ion, _ in salt.ions:
            by_ion[ion.ion_id].append(place)
        for element in elements.split():
            by_element[element].append(place)
    for ion_id in sorted(by_ion, key=lambda ion_id: -len(by_ion[ion_id])):
        if text := ions.get(ion_id, {}).get("abbreviation"):
            found[f"[{text}]"] = sorted({n for x in ion_ids_of(text) for n in by_ion.get(x, ())})
    found |= sorted(by_element.items())
    return {word: places for word, places in found.items() if places}
