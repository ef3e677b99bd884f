"""The table `combined_curves`: what ships, and which curve stands for each liquid and property."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ildb.chemistry.properties import PROPERTIES
from ildb.consensus.transitions import measured_transitions
from ildb.frames import among
from ildb.parameters import Parameters
from ildb.parameters.files import read_table
from ildb.prediction.combined.prior import Prior
from ildb.prediction.learned.forms import ACTIVITY, FORMS
from ildb.schemas.tables.combined import COMBINED_CURVES, N_COEFFICIENTS

SHIPPED_FILE = "combined.parquet"


def as_curves(columns: Any = None) -> pd.DataFrame:
    """A frame with the table's columns and types; by default an empty one."""
    frame = pd.DataFrame(columns, columns=COMBINED_CURVES.names)
    return frame.astype(COMBINED_CURVES.pandas_types)


def keys(frame: pd.DataFrame) -> pd.Series:
    text = frame[list(COMBINED_CURVES.key)].astype("str").fillna("")
    return text["liquid_id"] + text["property"] + text["solute_id"]


def ship(curves: pd.DataFrame, folder: Path) -> None:
    """Seven digits are far more than any curve is known to, and halve the file."""
    short = [f"c{n}" for n in range(N_COEFFICIENTS)]
    short += [name for name in curves.columns if name.startswith(("u_", "x_"))]
    table = curves.assign(source="shipped").sort_values(list(COMBINED_CURVES.key))
    table.astype(dict.fromkeys(short, "float32")).to_parquet(
        folder / SHIPPED_FILE, index=False, compression="zstd", compression_level=12
    )


def for_liquids(recommended: pd.DataFrame) -> pd.DataFrame:
    """The rows of `recommended` that a curve may stand for."""
    return recommended[recommended["phase"].isin(["liquid", "transition"])]


def with_shipped(
    own: pd.DataFrame, recommended: pd.DataFrame, parameters: Parameters
) -> pd.DataFrame:
    """A shipped curve stands wherever the shipped correlation does."""
    path = parameters.path(SHIPPED_FILE)
    taken = keys(for_liquids(recommended[recommended["source"] == "shipped"]))
    if taken.empty or not path.exists():
        return own
    stored = read_table(path)
    is_wanted = among(stored["liquid_id"].to_pandas(), recommended["liquid_id"])
    shipped = as_curves(stored.filter(is_wanted.to_numpy()).to_pandas())
    parts = [own[~among(keys(own), taken)], shipped[among(keys(shipped), taken)]]
    return pd.concat(parts, ignore_index=True)


def from_structure(
    records: pd.DataFrame, recommended: pd.DataFrame, parameters: Parameters
) -> pd.DataFrame:
    """Curves of `learned` for what the records' liquids have no data on, for SQL."""
    names = pd.DataFrame({"property": [name for name in FORMS if name != ACTIVITY]}, dtype="str")
    liquids = records.drop_duplicates("liquid_id")
    wanted = liquids[["liquid_id", "liquid", "smiles"]].merge(names, how="cross")
    wanted[["solute_id", "solute_smiles"]] = pd.DataFrame(columns=[0, 1], dtype="str")
    is_glass = measured_transitions(wanted["liquid_id"], recommended)["is_glass_former"]
    is_withheld = is_glass & (wanted["property"] == "melting_temperature")
    is_measured = among(keys(wanted), keys(for_liquids(recommended)))
    wanted = wanted[~is_withheld & ~is_measured].reset_index(drop=True)
    if wanted.empty:
        return as_curves()
    prior = Prior.of(wanted, parameters, held_out=False, records=records)
    table = wanted.assign(
        **prior.as_columns(),
        unit=wanted["property"].map({name: item.unit for name, item in PROPERTIES.items()}),
        n_papers=0,
        source="home",
        is_overruled=False,
    )
    return as_curves(table[np.asarray(prior.is_known)])
