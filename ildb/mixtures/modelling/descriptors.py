"""The few numbers by which ions and molecules are alike as parts of a mixture.

Changing any of them calls for a new fit.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ildb.arrays import Floats, Indices
from ildb.mixtures.modelling.forms import Form
from ildb.mixtures.modelling.knowledge import Knowledge
from ildb.mixtures.modelling.molecules import critical_constants
from ildb.mixtures.modelling.notes import Texts
from ildb.prediction.learned.features import GROUPS, TOTALS, VOLUME, describe
from ildb.prediction.learned.salts import Salts

_PLACES = {name: place for place, name in enumerate((*GROUPS, *TOTALS))}
_COUNTED = (
    ("methylene", "ring methylene", "branched carbon", "methyl"),
    ("aromatic CH", "substituted aromatic carbon"),
    ("fluorine on carbon",),
    ("other fluorine",),
    ("ether",),
    ("hydroxyl",),
    ("water",),
    ("donors",),
    ("carbonyl",),
    ("carboxylate",),
    ("sulfonate or sulfate",),
    ("chloride", "bromine", "iodine"),
    ("bound chlorine", "metal"),
    ("nitrile",),
    ("ammonium hydrogen", "aromatic NH"),
    ("amine or amide NH",),
    ("tertiary nitrogen", "bare aromatic nitrogen"),
    ("azolium C2-H",),
    ("phosphonium", "phosphate"),
    ("alkene", "alkyne"),
    ("sulfonyl", "divalent sulfur", "sulfonium"),
    ("rings",),
)
# Roughly how well each accepts a hydrogen bond in an anion, after the order of Kamlet-Taft's beta.
_BASICITY = {
    "carboxylate": 1.2,
    "other oxyanion": 1.1,
    "chloride": 0.95,
    "bromine": 0.8,
    "bare aromatic nitrogen": 0.9,
    "sulfonate or sulfate": 0.75,
    "nitro or nitrate": 0.7,
    "iodine": 0.65,
    "nitrile": 0.55,
    "boron": 0.45,
}


class Block(NamedTuple):
    table: Floats
    """A row of descriptors for each distinct ion or molecule."""
    rows: Indices
    """Each pair's row."""


def blocks(form: Form, first: Texts, second: Texts, known: Knowledge) -> list[Block]:
    """Of the cation, the anion and the other component; for two salts, of how they differ."""
    cations, anions = _ions(first, known)
    if form.is_of_salts:
        pairs = zip((cations, anions), _ions(second, known), strict=True)
        (a, b), (c, d) = ([side.table[side.rows] for side in pair] for pair in pairs)
        return [Block(x, np.arange(len(x))) for x in (np.abs(a - b), np.abs(c - d), (c + d) / 2)]
    rows, distinct = pd.factorize(second, sort=True)
    table = _profile(np.array([describe(known.components[x].smiles).amounts for x in distinct]))
    if form.equation == "krichevsky_ilinskaya":
        kelvin, mpa, acentric = np.array([critical_constants(key) for key in distinct]).T
        table = np.column_stack([table, 3 * np.log(kelvin), 2 * np.log(mpa), 5 * acentric])
    return [cations, anions, Block(np.nan_to_num(table), rows)]


def volumes(ids: Texts, known: Knowledge) -> Floats:
    """McGowan's, in cm3/mol."""
    found, is_salt = np.empty(ids.shape), known.are_salts(ids)
    if is_salt.any():
        salts, rows = _salts(ids[is_salt], known)
        found[is_salt] = (salts.volume * salts.charge)[rows]
    rows, distinct = pd.factorize(known.each(ids[~is_salt], "smiles"))
    found[~is_salt] = np.array([describe(x).amounts[VOLUME] for x in distinct])[rows]
    return found


def _salts(ids: Texts, known: Knowledge) -> tuple[Salts, Indices]:
    if "salts" not in known.memory:
        every = {key: item.smiles for key, item in known.components.items() if item.is_ionic_liquid}
        known.memory["salts"] = Salts.of(list(every.values())), pd.Index(list(every), object)
    salts, index = known.memory["salts"]
    return salts, index.get_indexer(ids)


def _ions(ids: Texts, known: Knowledge) -> tuple[Block, Block]:
    every, rows = _salts(ids, known)
    salts = every.take(rows)
    return (
        Block(_profile(salts.cations.amounts), salts.cation),
        Block(_profile(salts.anions.amounts), salts.anion),
    )


def _profile(amounts: Floats) -> Floats:
    """Scaled so that 1 is a large difference."""

    def total(*names: str) -> Floats:
        return np.asarray(amounts[:, [_PLACES[name] for name in names]].sum(axis=1))

    volume = total("volume")
    basicity = np.max([weight * (total(x) > 0) for x, weight in _BASICITY.items()], axis=0)
    withdrawn = total("fluorine on carbon", "other fluorine", "bound chlorine", "nitrile")
    return np.column_stack(
        [
            *(np.log1p(total(*names)) for names in _COUNTED),
            2 * np.log(volume),
            volume / 100,
            2 * np.log(total("mass") / volume),
            10 * total("refraction") / volume,
            10 * total("hydrogens") / volume,
            2 * total("polar_area") / volume,
            4 * np.maximum(basicity, 0.3) / np.sqrt(1 + withdrawn / 3),
        ]
    )
