"""A page for each model, and one that ranks them all."""

from typing import Any

from ildb.chemistry.mixture_properties import ANY_PROPERTY
from ildb.explorer.display import label, unit
from ildb.explorer.model_cases import write_cases
from ildb.explorer.rankings import rankings
from ildb.explorer.writer import Row, Site
from ildb.home.database import has_table

_EXAMPLE_LIQUID, _EXAMPLE_SOLUTE = "[C4mim][NTf2]", "benzene"

_OF_PURE_LIQUIDS = """
SELECT own.model, own.variant, own.property, own.basis, 1 AS n_components, rank,
    own.n_points, own.n_liquids AS n_subjects, own.aard_pct, own.ard_pct, own.coverage_pct,
    own.liquid_median_error AS median_error, own.liquid_error_unit AS error_unit,
    CASE WHEN learned.n_points = own.n_points THEN learned.liquid_median_error END AS learned_error
FROM model_scores own JOIN models USING (model, variant)
LEFT JOIN model_scores learned ON learned.model = 'learned' AND learned.basis = 'out_of_fold'
    AND learned.property = own.property
    AND learned.subset = 'records_of:' || own.model || '/' || own.variant
WHERE own.subset = 'default'
ORDER BY own.model, own.basis = 'in_sample', rank, own.n_points DESC, own.property, own.basis"""

_OF_MIXTURES = """
SELECT model, '' AS variant, property, basis, n_components, n_points, n_systems AS n_subjects,
    coverage_pct, system_median_error AS median_error, system_mean_error AS mean_error,
    ideal_median_error AS ideal_error, error_unit
FROM mixture_scores WHERE subset = 'default'
ORDER BY sum(n_points) OVER (PARTITION BY property) DESC, property, n_components, model DESC, basis
"""
_ERRORS = ("median_error", "mean_error", "learned_error", "ideal_error")


def write_model_pages(site: Site) -> None:
    variants = site.grouped("FROM models ORDER BY model, rank", "model")
    pure = [_in_customary_units(row) for row in site.rows(_OF_PURE_LIQUIDS)]
    mixed = site.rows(_OF_MIXTURES) if has_table(site.connection, "mixture_scores") else []
    mixed = [_in_customary_units(row) for row in mixed]
    cases = write_cases(site, [*pure, *mixed])
    for model, own_variants in variants.items():
        scores = [row for row in (*pure, *mixed) if row["model"] == model]
        scored = {row["property"] for row in pure if row["model"] == model}
        site.write_page(
            f"model/{model}",
            model,
            {"model": model, "cases": [case for case in cases if case["model"] == model]},
            model=own_variants[0],
            variants=own_variants,
            scores=scores,
            rankings=rankings([row for row in pure if row["property"] in scored], whole=model),
            example=_example(own_variants[0]),
        )
    site.write_page(
        "models",
        "Models",
        [_for_download(row) for row in (*pure, *mixed)],
        variants=variants,
        rankings=rankings(pure),
        mixtures=mixed,
    )


def _in_customary_units(score: Row) -> Row:
    name = score["property"]
    item = ANY_PROPERTY[name]
    if item.error_scale != "absolute":
        return score | {"error_unit": "in ln" if score["error_unit"] == "ln" else "%"}
    given = [key for key in _ERRORS if score.get(key) is not None]
    errors = {key: score[key] * item.customary_factor for key in given}
    return score | errors | {"error_unit": unit(name)}


def _for_download(score: Row) -> dict[str, Any]:
    return {
        "property": label(score["property"]),
        "components": score["n_components"],
        **{key: score[key] for key in ("model", "variant", "basis")},
        "liquids or systems": score["n_subjects"],
        "points": score["n_points"],
        "error of the median one": score["median_error"],
        "the same for learned": score.get("learned_error"),
        "the same for ideal mixing": score.get("ideal_error"),
        "unit of error": score["error_unit"],
        "inside the 95 % interval, %": score["coverage_pct"],
    }


def _example(model: Row) -> list[str]:
    """The words of a command that asks this model for a value."""
    name = model["properties"].split(", ")[0]
    solute = ["--solute", _EXAMPLE_SOLUTE] if ANY_PROPERTY[name].has_solute else []
    return ["predict", _EXAMPLE_LIQUID, name, *solute, "--model", model["model"]]
