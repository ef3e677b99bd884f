"""What a mixture's equations ask of each component on its own."""

import numpy as np
import pandas as pd

from ildb.chemistry.components import Component
from ildb.chemistry.properties import LIQUID_PHASES
from ildb.explorer.pure_curves import fit_columns
from ildb.explorer.writer import Row
from ildb.mixtures.basic_sites import basic_site
from ildb.mixtures.modelling import descriptors, molecules, wording
from ildb.mixtures.modelling.forms import ACTIVITY, GAS, OF_A_PHASE
from ildb.mixtures.modelling.gases import has_fluorine
from ildb.mixtures.modelling.knowledge import Knowledge
from ildb.mixtures.modelling.notes import Texts
from ildb.mixtures.pure_values import HANDBOOK_PROPERTIES, handbook_curve
from ildb.prediction.base import Evidence


def describe_salts(salts: list[Component], known: Knowledge) -> dict[str, Row]:
    ids = _ids(salts)
    any_molecule = next(key for key, item in known.components.items() if not item.is_ionic_liquid)
    blocks = descriptors.blocks(ACTIVITY, ids, np.array([any_molecule], object), known)
    cations, anions = (block.table[block.rows].tolist() for block in blocks[:2])
    volumes = descriptors.volumes(ids, known).tolist()
    return {
        item.component_id: {
            "molar_mass": item.molar_mass,
            "n_ions": item.n_ions,
            "volume": volume,
            "cation": cation,
            "anion": anion,
            "basic_site": basic_site(item.smiles),
            "has_fluorine": has_fluorine(item.smiles),
        }
        for item, volume, cation, anion in zip(salts, volumes, cations, anions, strict=True)
    }


def describe_molecules(items: list[Component], known: Knowledge) -> dict[str, Row]:
    ids = _ids(items)
    any_salt = next(key for key, item in known.components.items() if item.is_ionic_liquid)
    # A gas's descriptors begin with a solvent's.
    table, rows = descriptors.blocks(GAS, np.array([any_salt], object), ids, known)[2]
    volumes = descriptors.volumes(ids, known).tolist()
    return {
        item.component_id: {
            "formula": item.formula,
            "molar_mass": item.molar_mass,
            "volume": volume,
            "profile": profile,
            "critical": molecules.critical_constants(item.component_id).tolist(),
            **({} if item.is_gas else _as_a_liquid(item)),
        }
        for item, volume, profile in zip(items, volumes, table[rows].tolist(), strict=True)
    }


def _as_a_liquid(item: Component) -> Row:
    names = dict.fromkeys((*OF_A_PHASE, *HANDBOOK_PROPERTIES))
    curves = {name: molecules.shipped_curve(item.component_id, name) for name in names}
    tables = {name: handbook_curve(item, name) for name in HANDBOOK_PROPERTIES if not curves[name]}
    melting = molecules.melting_point(item.component_id)
    return {
        "curves": curves,
        "handbook": {name: x.tolist() for name, x in tables.items() if np.isfinite(x).any()},
        "melting_k": melting,
        "frozen_note": wording.FROZEN.format(formula=item.formula, kelvin=melting),
    }


def measured_ranges(evidence: Evidence, limits: pd.DataFrame) -> pd.DataFrame:
    """The correlations that say where a salt was measured, each with its property as `key`.

    Those of solutes are here, under the solute, only if `limits` has no curve for them.
    """
    fits = evidence.recommended[evidence.recommended["phase"].isin(LIQUID_PHASES)]
    pair = ["liquid_id", "solute_id"]
    has_curve = pd.MultiIndex.from_frame(fits[pair]).isin(pd.MultiIndex.from_frame(limits[pair]))
    is_of_solute = fits["property"] == ACTIVITY.property
    fits = fits[fits["property"].isin(OF_A_PHASE) | (is_of_solute & ~has_curve)]
    keyed = fit_columns(fits).assign(key=fits["solute_id"].fillna(fits["property"]))
    return keyed.drop(columns="property").assign(dois=fits["dois"], paper_ids=fits["paper_ids"])


def _ids(items: list[Component]) -> Texts:
    return np.array([item.component_id for item in items], object)
