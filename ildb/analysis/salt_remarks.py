"""What would be said of a mixture's salt on its own, and still matters in the mixture."""

import numpy as np
import pandas as pd

from ildb.analysis.heat_capacity_doubts import doubts_at
from ildb.arrays import Mask
from ildb.consensus.correlations import DISPUTED
from ildb.frames import among
from ildb.mixtures.modelling import notes, wording
from ildb.mixtures.modelling.forms import OF_A_PHASE
from ildb.mixtures.modelling.knowledge import Knowledge
from ildb.mixtures.modelling.states import FRACTIONS, IDS
from ildb.pipeline.workers import one_thread
from ildb.prediction import runner
from ildb.prediction.base import STATE_COLUMNS, Evidence
from ildb.prediction.combined import COMBINED, table
from ildb.prediction.combined.answers import curves_for
from ildb.prediction.decomposition.service import heat_notes
from ildb.prediction.solidity import solidity, why_not_liquid

_MOSTLY_SALT = 0.5
# The property of the pure salt that each of a mixture starts from.
_STARTS_FROM = {name: name for name in OF_A_PHASE if name in COMBINED.properties} | {
    "kinematic_viscosity": "viscosity"
}


def on_the_salt(rows: pd.DataFrame, found: pd.DataFrame, known: Knowledge) -> notes.Texts:
    """That it is solid or too hot, or that its own value is in doubt. `found` are the answers."""
    salts, is_present, is_most = _main_salts(rows, known)
    is_present &= found["calculated"].notna().to_numpy()
    is_most &= is_present
    is_boiling = (salts["property"] == "bubble_temperature").to_numpy()
    salts.loc[is_boiling, "temperature_k"] = found["calculated"].to_numpy()[is_boiling]
    # A little solvent or gas may not melt it, but a mixture that was measured is liquid.
    cold = salts[is_most & ~is_boiling & ~found["is_measured"].to_numpy()]
    thermal = salts[is_most & (salts["property"] == "heat_capacity")]
    parts = []
    with one_thread():
        if len(cold):
            parts.append(why_not_liquid(solidity(cold, known.pure), cold["temperature_k"]))
        parts.append(heat_notes(salts[is_present], known.pure))
        if len(thermal):
            molar = runner.calculate([COMBINED], thermal, known.pure)["calculated"]
            parts.append(doubts_at(thermal, known.pure, molar))
        # Outside the pure liquid's domain, the answer already quotes all that is said of it.
        is_quoted = found["note"].str.contains(wording.PURE_SALT, regex=False).to_numpy(bool)
        parts.append(_conflicts(salts[is_present & ~is_quoted], known.pure))
    remarks = ("the salt alone, " + part.astype("str").reindex(salts.index) for part in parts)
    return notes.join(*(part.to_numpy(object, na_value="") for part in remarks))


def _conflicts(salts: pd.DataFrame, pure: Evidence) -> pd.Series:
    """Of the salt's papers with each other, or with its structure."""
    key = ["liquid_id", "property"]
    asked = salts.assign(property=salts["property"].map(_STARTS_FROM).astype("str"))[key].dropna()
    fits = pure.recommended[among(pure.recommended["property"], asked["property"])]
    fits = table.for_liquids(fits[among(fits["liquid_id"], asked["liquid_id"])])
    if fits.empty:
        return pd.Series(dtype="str")
    curves = curves_for(pure, fits)
    said = notes.join(
        curves["conflict"].to_numpy(object, na_value=""),
        notes.where(curves["disputed"].to_numpy(bool), DISPUTED),
    )
    return asked.join(curves.assign(said=said)[said != ""].set_index(key), on=key)["said"]


def _main_salts(rows: pd.DataFrame, known: Knowledge) -> tuple[pd.DataFrame, Mask, Mask]:
    """The state of each row's ionic liquid of most mass; whether there is any, or mostly that."""
    x, ids = rows[FRACTIONS].to_numpy(float), rows[IDS].to_numpy(object)
    g_mol = {key: item.molar_mass for key, item in known.components.items()}
    masses = np.nan_to_num(x * np.column_stack([rows[n].map(g_mol).to_numpy(float) for n in IDS]))
    is_salt = rows[IDS].isin([k for k, item in known.components.items() if item.is_ionic_liquid])
    main = np.arange(len(rows)), np.where(is_salt, masses, -1).argmax(axis=1)
    salts = rows[["property", "temperature_k", "pressure_mpa"]].reset_index(drop=True)
    salts = salts.assign(liquid_id=ids[main], smiles=known.each(ids[main], "smiles"))
    salts = salts.assign(phase="liquid").reindex(columns=STATE_COLUMNS)
    texts = [name for name in STATE_COLUMNS if name not in ("temperature_k", "pressure_mpa")]
    is_most = (masses[main] > _MOSTLY_SALT * masses.sum(axis=1)) | (x[main] > _MOSTLY_SALT)
    return salts.astype(dict.fromkeys(texts, "str")), x[main] != 0, is_most
