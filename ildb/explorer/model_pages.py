"""A page for each model, and one that ranks them all."""

from typing import Any

from ildb.chemistry.properties import PROPERTIES
from ildb.explorer.display import axis, rounded
from ildb.explorer.writer import Row, Site

MOST_POINTS = 1500
"""Drawn of one variant and property. Scores and the cumulative curve rest on them all."""

_CASE = ("model", "variant", "property", "basis")
_SHARES = [step / 200 for step in range(1, 201)]
_ABSOLUTE = [name for name, item in PROPERTIES.items() if item.error_scale == "absolute"]
_SCORED = "FROM comparisons WHERE status = 'accepted' AND in_domain"

_SCORES = """
SELECT own.*, learned.liquid_median_error AS learned_error, learned.n_points AS learned_points
FROM model_scores own JOIN models USING (model, variant)
LEFT JOIN model_scores learned ON learned.model = 'learned' AND learned.basis = 'out_of_fold'
    AND learned.property = own.property
    AND learned.subset = 'records_of:' || own.model || '/' || own.variant
WHERE own.subset = 'default'
ORDER BY own.model, own.basis = 'in_sample', rank, own.n_points DESC, own.property, own.basis"""

# Ordering by a hash of the id picks the same points at every build, blind to their errors.
_SAMPLES = f"""
SELECT {", ".join(_CASE)}, list(liquid_id ORDER BY place) AS liquid,
    list(temperature_k ORDER BY place) AS t, list(value ORDER BY place) AS measured,
    list(calculated ORDER BY place) AS calculated
FROM (
    SELECT {", ".join(_CASE)}, liquid_id, temperature_k, value, calculated,
        row_number() OVER (PARTITION BY {", ".join(_CASE)} ORDER BY hash(measurement_id)) AS place
    {_SCORED} QUALIFY place <= {MOST_POINTS}
) GROUP BY ALL"""

_QUANTILES = f"""
SELECT {", ".join(_CASE)}, quantile_disc(
    abs(CASE WHEN property IN {_ABSOLUTE} THEN calculated - value ELSE deviation_pct END),
    {_SHARES}) AS errors
{_SCORED} GROUP BY ALL"""


def write_model_pages(site: Site) -> None:
    variants = site.grouped("FROM models ORDER BY model, rank", "model")
    scores = [_in_customary_units(row) for row in site.rows(_SCORES)]
    rankings = _rankings(scores)
    samples = site.grouped(_SAMPLES, *_CASE)
    quantiles = site.grouped(_QUANTILES, *_CASE)
    for model, own_variants in variants.items():
        own = [row for row in scores if row["model"] == model]
        cases = [_case(row, samples[_key(row)][0], quantiles[_key(row)][0]) for row in own]
        site.write_page(
            f"model/{model}",
            model,
            {"cases": cases, "shares": _SHARES},
            model=own_variants[0],
            variants=own_variants,
            scores=own,
            rankings={
                name: rows
                for name, rows in rankings.items()
                if any(row["property"] == name for row in own)
            },
        )
    site.write_page("models", "Models", variants=variants, rankings=rankings)


def _key(row: Row) -> tuple[Any, ...]:
    return tuple(row[name] for name in _CASE)


def _in_customary_units(score: Row) -> Row:
    name = score["property"]
    factor = PROPERTIES[name].customary_factor if name in _ABSOLUTE else 1
    errors = {
        key: None if score[key] is None else score[key] * factor
        for key in ("liquid_median_error", "learned_error")
    }
    unit = axis(name)["unit"] if name in _ABSOLUTE else score["liquid_error_unit"]
    return score | errors | {"liquid_error_unit": "in ln" if unit == "ln" else unit}


def _rankings(scores: list[Row]) -> dict[str, list[Row]]:
    """Each model's leading variant by property. One scored on its own data is not ranked."""
    leading: dict[str, dict[str, Row]] = {name: {} for name in PROPERTIES}
    for row in scores:
        if row["liquid_median_error"] is not None:
            leading[row["property"]].setdefault(row["model"], row)
    return {
        name: sorted(
            rows.values(), key=lambda row: (row["basis"] == "in_sample", row["liquid_median_error"])
        )
        for name, rows in leading.items()
        if rows
    }


def _case(score: Row, sample: Row, quantiles: Row) -> Row:
    name = score["property"]
    factor = PROPERTIES[name].customary_factor
    scale = factor if name in _ABSOLUTE else 1
    return axis(name) | {
        "variant": score["variant"],
        "basis": score["basis"],
        "n": score["n_points"],
        "liquid": sample["liquid"],
        "t": rounded(sample["t"], 5),
        "measured": rounded([value * factor for value in sample["measured"]], 6),
        "calculated": rounded([value * factor for value in sample["calculated"]], 6),
        "errors": rounded([error * scale for error in quantiles["errors"]], 3),
    }
