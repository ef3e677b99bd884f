"""The map of cations against anions."""

from collections import Counter

from rdkit.Chem.rdMolDescriptors import CalcMolFormula

from ildb.chemistry.molecules import read_structure
from ildb.chemistry.properties import PROPERTIES
from ildb.explorer.catalog import listed_liquids
from ildb.explorer.display import FILTERS, label
from ildb.explorer.writer import Row, Site

HOLDINGS = """
SELECT property, liquid_id, sum(n)::BIGINT AS n FROM (
    SELECT property, liquid_id, 1 AS n FROM measurements WHERE status <> 'duplicate'
    UNION ALL SELECT property, liquid_id, 0 FROM recommended
) GROUP BY property, liquid_id
ORDER BY count(*) OVER (PARTITION BY property) DESC, property, liquid_id"""

_LONGEST_LABEL = 16


def write_map_page(site: Site) -> None:
    labels = short_labels(site.ions)
    liquids = listed_liquids(site)
    data = {
        "liquids": [_on_the_map(liquid) for liquid in liquids],
        "ions": {
            ion_id: {"label": labels[ion_id], "name": ion.get("ion_name")}
            | {key: ion[key] for key in ("smiles", "charge")}
            for ion_id, ion in site.ions.items()
        },
        "holdings": [
            {
                "property": name,
                "label": label(name),
                "hasSolute": PROPERTIES[name].has_solute,
                "n": {row["liquid_id"]: row["n"] for row in rows},
            }
            for name, rows in site.grouped(HOLDINGS, "property").items()
        ],
    }
    unmapped = sum(liquid["is_in_mixtures_only"] for liquid in liquids)
    site.write_page("map", "Map of ions", data, in_mixtures_only=unmapped)


def _on_the_map(liquid: Row) -> Row:
    return {
        "id": liquid["liquid_id"],
        "label": liquid["label"],
        "name": liquid["name"],
        "cation": liquid["cation_id"] or liquid["ions"][0][0]["ion_id"],
        "anion": liquid["anion_id"] or liquid["ions"][-1][0]["ion_id"],
    }


def short_labels(ions: dict[str, Row]) -> dict[str, str]:
    """Each ion's abbreviation, or else its formula. Those that would be alike are numbered."""
    labels = {ion_id: _short_label(ion) for ion_id, ion in ions.items()}
    uses, seen = Counter(labels.values()), Counter[str]()
    for ion_id, text in labels.items():
        if uses[text] > 1:
            seen[text] += 1
            labels[ion_id] = f"{text} ({seen[text]})"
    return labels


def _short_label(ion: Row) -> str:
    text: str = ion["abbreviation"] or ""
    if not 0 < len(text) <= _LONGEST_LABEL:
        formula = CalcMolFormula(read_structure(ion["smiles"]))
        text = FILTERS["formula"](formula.split("+")[0].split("-")[0])
    return text
