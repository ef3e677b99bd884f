"""Tables of correlations: their files, and choosing between shipped rows and a home's."""

from pathlib import Path

import numpy as np
import pandas as pd

from ildb.arrays import Floats
from ildb.mixtures.modelling.forms import N_COEFFICIENTS
from ildb.parameters import Parameters
from ildb.parameters.files import until_changed
from ildb.schemas.tables.mixture_models import MIXTURE_RECOMMENDED

RECOMMENDED_FILE, MOLECULAR_FILE = "mixture_recommended.parquet", "molecule_pairs.parquet"
COEFFICIENTS = [f"a{n}" for n in range(N_COEFFICIENTS)]
KEY = ["form", "component_1", "component_2"]


@until_changed
def read_table(path: Path) -> pd.DataFrame:
    return pd.read_parquet(path)


def write_table(table: pd.DataFrame, path: Path) -> None:
    table.to_parquet(path, index=False, compression="zstd", compression_level=12)


def as_correlations(rows: pd.DataFrame | None = None) -> pd.DataFrame:
    frame = (pd.DataFrame() if rows is None else rows).reindex(columns=MIXTURE_RECOMMENDED.names)
    return frame.astype(MIXTURE_RECOMMENDED.pandas_types)


def shipped_correlations(parameters: Parameters) -> pd.DataFrame:
    path = parameters.path(RECOMMENDED_FILE)
    return as_correlations(read_table(path) if path.exists() else None)


def not_held(shipped: pd.DataFrame, dois: set[str]) -> pd.DataFrame:
    """Without those whose papers a home holds, or rejecting one there would bring it back."""
    is_held = [dois.issuperset(text.split()) for text in shipped["dois"].fillna("none")]
    return shipped[~np.array(is_held, bool)]


def merged(own: pd.DataFrame, shipped: pd.DataFrame) -> pd.DataFrame:
    """The home's own, unless the shipped one rests on more papers."""
    both = pd.concat([own, shipped], ignore_index=True)
    best = both.sort_values("n_papers", ascending=False, kind="stable").drop_duplicates(KEY)
    return best.sort_values(KEY, ignore_index=True)


def covariances(texts: pd.Series, k: int) -> Floats:
    factors = np.zeros((len(texts), k, k))
    numbers = np.array([text.split() for text in texts], float)
    factors[:, *np.tril_indices(k)] = numbers.reshape(len(texts), k * (k + 1) // 2)
    return factors @ factors.transpose(0, 2, 1)


def as_texts(covariance: Floats) -> list[str]:
    """Cholesky factors, since rounding those leaves a matrix positive."""
    k = covariance.shape[1]
    jitter = 1e-10 * np.trace(covariance, axis1=1, axis2=2)[:, None, None] * np.eye(k)
    factors = np.linalg.cholesky((covariance + covariance.transpose(0, 2, 1)) / 2 + jitter)
    return [" ".join(map("{:.4g}".format, row)) for row in factors[:, *np.tril_indices(k)].tolist()]
