"""The points behind each score, in a file for each model, variant, property and basis."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ildb.chemistry.mixture_properties import ANY_PROPERTY
from ildb.chemistry.names.display import display_name
from ildb.explorer.columns import as_columns
from ildb.explorer.display import axis, rounded
from ildb.explorer.writer import Row, Site
from ildb.home.evidence import read_frame

_CASE = ["model", "variant", "property", "basis", "n_components"]
_SHARES = np.arange(1, 201) / 200

# In the order of a hash, the first points are a fair sample, and the same at every build.
_POINTS = """
SELECT model, property, basis, measurement_id, temperature_k, pressure_mpa, value, calculated, {}
WHERE status = 'accepted' AND in_domain AND calculated IS NOT NULL
ORDER BY hash(measurement_id), measurement_id"""
_OF_PURE_LIQUIDS = _POINTS.format(
    "variant, 1 AS n_components, liquid_id AS subject, liquid AS label, solute FROM comparisons"
)
_OF_MIXTURES = _POINTS.format(
    "'' AS variant, n_components, system_id AS subject, system AS label, x_il "
    "FROM mixture_comparisons"
)


def write_cases(site: Site, scores: list[Row]) -> list[Row]:
    """For each score, what its charts need before its points are loaded."""
    places = {tuple(score[name] for name in _CASE): n for n, score in enumerate(scores)}
    cases = {}
    for key, points in _points(site, has_mixtures=any(key[-1] > 1 for key in places)):
        if (place := places.get(key)) is None:
            continue
        score = scores[place]
        factor = ANY_PROPERTY[score["property"]].customary_factor
        measured, calculated = (
            points[name].to_numpy() * factor for name in ("value", "calculated")
        )
        site.write_data(f"cases/{place}", _columns(points, measured, calculated))
        cases[place] = axis(score["property"]) | {
            **{name: score[name] for name in _CASE},
            "file": f"cases/{place}",
            "errors": _quantiles(score["property"], measured, calculated),
        }
    return [cases[place] for place in range(len(scores))]


def _points(site: Site, *, has_mixtures: bool) -> Iterator[tuple[Any, pd.DataFrame]]:
    for query in (_OF_PURE_LIQUIDS, _OF_MIXTURES)[: 1 + has_mixtures]:
        yield from read_frame(site.connection, query).groupby(_CASE, sort=False)


def _columns(points: pd.DataFrame, measured: Any, calculated: Any) -> Row:
    codes, ids = pd.factorize(points["subject"])
    labels = points.drop_duplicates("subject")["label"].map(display_name)
    states = points.filter(["temperature_k", "pressure_mpa", "x_il"])
    repeating = points.filter(["solute"]).assign(**{x: rounded(states[x], 6) for x in states})
    return {
        "subjects": list(zip(ids, labels, strict=True)),
        "columns": as_columns(repeating)
        | {
            "id": points["measurement_id"].tolist(),
            "subject": codes.tolist(),
            "measured": rounded(measured, 6),
            "calculated": rounded(calculated, 6),
        },
    }


def _quantiles(name: str, measured: Any, calculated: Any) -> list[float]:
    """Of the absolute errors, at even steps up to the largest."""
    with np.errstate(all="ignore"):
        is_absolute = ANY_PROPERTY[name].error_scale == "absolute"
        errors = np.abs(calculated - measured if is_absolute else 100 * (calculated / measured - 1))
    return rounded(np.nanquantile(errors, _SHARES, method="inverted_cdf"), 3)
