"""What structure says of a curve before any paper is read."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ildb.arrays import Floats
from ildb.parameters import Parameters
from ildb.prediction.combined import shapes
from ildb.prediction.combined.curves import ERROR_COLUMNS
from ildb.prediction.combined.shapes import COMPRESSION, FORM_COLUMNS, SHAPES, SLOPE, Shape
from ildb.prediction.learned.forms import DERIVED, FORMS
from ildb.prediction.learned.priors import PROBES, probe
from ildb.schemas.tables.combined import N_COEFFICIENTS

TERMS = [0, SLOPE, COMPRESSION]


@dataclass
class Prior:
    """An item or row for each subject."""

    shape: dict[str, np.ndarray]
    """The fields of Shape."""
    coefficients: Floats
    half_widths: Floats
    """Of the 95 % intervals of TERMS."""
    value: Floats
    """In SI, at the reference state."""
    columns: dict[str, np.ndarray]
    """Those of `combined_curves` that say where the structure's estimate holds."""

    @classmethod
    def of(
        cls,
        subjects: pd.DataFrame,
        parameters: Parameters,
        *,
        held_out: bool,
        records: pd.DataFrame | None = None,
    ) -> "Prior":
        kind, names = pd.factorize(subjects["property"])
        shape = {
            field: np.array([getattr(SHAPES[name], field) for name in names])[kind]
            for field in Shape._fields
        }
        found, size = probe(subjects, parameters, held_out=held_out, records=records), len(subjects)
        z, upper = (shapes.to_scale(shape["scale"][:, None], x) for x in found[:2])
        steps = np.column_stack(
            [
                shapes.temperature_variable(shape, np.full(size, PROBES[1, 0])),
                shapes.pressure_variable(shape, *np.tile(PROBES[2], (size, 1)).T),
            ]
        )
        steps[steps == 0] = np.inf
        coefficients = np.zeros((size, N_COEFFICIENTS))
        coefficients[:, TERMS] = np.column_stack([z[:, 0], (z[:, 1:] - z[:, :1]) / steps])
        squares = (upper - z) ** 2
        growth = (squares[:, 1:] - squares[:, :1]).clip(0) / steps**2
        lowest = [FORMS[DERIVED.get(name, (name,))[0]].coldest_k for name in names]
        columns = dict(
            zip(
                ("t_domain_min_k", "t_domain_max_k", "p_domain_max_mpa"),
                found.limits.T,
                strict=True,
            )
        )
        columns["t_lowest_k"] = np.array(lowest)[kind]
        columns["structure_note"] = found.notes.to_numpy(object, na_value=None)
        half_widths = np.sqrt(np.column_stack([squares[:, 0], growth]))
        return cls(shape, coefficients, half_widths, found.values[:, 0], columns)

    @property
    def is_known(self) -> np.ndarray:
        return np.asarray(np.isfinite(np.hstack([self.coefficients, self.half_widths])).all(axis=1))

    def as_columns(self) -> dict[str, np.ndarray]:
        """Of `combined_curves`, for curves that rest on nothing else."""
        level, slope, compression = self.half_widths.T
        return {
            **{name: self.shape[name] for name in FORM_COLUMNS},
            **self.columns,
            **{f"c{n}": column for n, column in enumerate(self.coefficients.T)},
            **dict.fromkeys(ERROR_COLUMNS, np.zeros(len(level))),
            **{"u_lower": level, "u_upper": level, "u_slope": slope, "u_pressure": compression},
        }
