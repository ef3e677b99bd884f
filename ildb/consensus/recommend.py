"""The `recommended` table: each group's consensus, with its range, papers and interval."""

import re
from collections import Counter
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ildb.arrays import Floats, Indices, Mask
from ildb.chemistry.properties import (
    AMBIENT_PRESSURE_MPA,
    AMBIENT_RANGE_MPA,
    STANDARD_TEMPERATURE_K,
)
from ildb.consensus import forms
from ildb.consensus.correlations import REACH_K, as_recommended, curve, reduced, with_intervals
from ildb.consensus.points import Points, Runs, changes
from ildb.consensus.pooling import COVERAGE, Fit, Studies, laboratory_variance, shared_authors
from ildb.consensus.region import measured_region
from ildb.consensus.surface import Surface

SOLID_MISFIT_LIMIT = 3.0
"""In scatters. A solid that no smooth curve follows has a transition, and gets no correlation."""

REIDENTIFIED = "liquid re-identified by curation"
"""In a row's `conversion`. Its reported name is then that of another liquid."""

_LABELS = ("liquid", "property", "solute", "unit", "liquid_id", "smiles")
_NAME = re.compile(r"[a-z]{5}")

Columns = dict[str, Any]


def fit_consensus(measurements: pd.DataFrame) -> pd.DataFrame:
    """The `recommended` rows of any selection of evaluated measurements, from its accepted ones."""
    if measurements.empty:
        return as_recommended()
    points = Points(measurements)
    usable = points.can_be_fitted & points.among("status", "accepted")
    return recommend(Surface(points), shared_authors(points), usable, np.zeros_like(usable))


def recommend(
    surface: Surface, shared: sparse.csr_array, usable: Mask, disputed: Mask
) -> pd.DataFrame:
    """`disputed` marks rows in a conflict. Their group's fit takes no side."""
    points, groups = surface.points, surface.points.groups
    if not usable.any():
        return as_recommended()
    studies = Studies(surface, shared, usable)
    is_disputed = groups.any(disputed & usable)
    fit = studies.pool_groups(np.ones(len(groups), dtype=bool), is_disputed)
    first, by_group = groups.starts, Runs(changes(studies.group))
    table: Columns = {
        name: (by_group.min if "min" in name else by_group.max)(ends, studies.is_active)
        for name, ends in studies.ranges.items()
    }
    table |= measured_region(points, usable, table)
    table["scale"] = np.where(points.is_ln[first], "ln", "linear")
    table |= _equations(surface, fit, table, usable)

    with np.errstate(all="ignore"):
        by_row = {name: column[groups.of] for name, column in table.items()}
        published = curve(by_row, points.temperature, points.pressure)
        smooth = np.einsum("ij,ij->i", surface.terms, fit.coefficients[groups.of])
        smooth = surface.expected + smooth * points.scatter
        form_error = groups.mean((published - smooth) ** 2, usable)
        worst = groups.max(np.abs(published - points.y) / points.scatter, usable)
    table |= _intervals(surface, fit, table, form_error)

    state = {
        "temperature_k": np.clip(STANDARD_TEMPERATURE_K, table["t_min_k"], table["t_max_k"]),
        "pressure_mpa": np.fmax(AMBIENT_PRESSURE_MPA, table["p_min_mpa"]),
    }
    state["pressure_mpa"][state["pressure_mpa"] <= AMBIENT_RANGE_MPA[1]] = AMBIENT_PRESSURE_MPA
    table |= with_intervals(table, *state.values()) | state
    table["pressure_mpa"] = np.where(points.has_pressure[first], state["pressure_mpa"], np.nan)
    table |= {name: points.labels(name, first) for name in (*_LABELS, "solute_id", "solute_smiles")}
    table |= _papers(points, studies) | {
        "phase": points.phase[first],
        "name": _names(points)[points.liquids.of[first]],
        "n_papers": fit.n_papers,
        "n_laboratories": fit.n_laboratories.round(2),
        "n_points": groups.sum(usable),
        "disputed": is_disputed,
        "source": "home",
    }
    keep = np.isfinite(table["upper"]) & ~(points.is_solid[first] & (worst > SOLID_MISFIT_LIMIT))
    return as_recommended(table)[keep & (fit.n_papers > 0)].reset_index(drop=True)


def _equations(surface: Surface, fit: Fit, ranges: Columns, usable: Mask) -> Columns:
    points, groups = surface.points, surface.points.groups
    equation = points.equation[groups.starts]
    powers = surface.coefficients(fit.coefficients)
    a, b = powers[:, :4].copy(), powers[:, 4:].copy()
    a[equation == "van_t_hoff"] = forms.van_t_hoff(a[equation == "van_t_hoff"])
    chosen = np.flatnonzero((equation == "vft") & (fit.n_papers > 0))
    temperature = forms.nodes(ranges["t_min_k"][chosen], ranges["t_max_k"][chosen])
    ambient = np.full_like(temperature, AMBIENT_PRESSURE_MPA)
    centre, variance = _fitted_at(surface, fit, chosen, temperature, ambient)
    # The three constants are to hold where the data are; the remainder covers the far ends.
    a[chosen] = forms.vft(temperature, centre, variance**-2)
    c = np.full_like(a, np.nan)
    c[chosen] = forms.vft_remainder(temperature, centre, a[chosen])

    is_compressed = ~np.isnan(ranges["t_min_compressed_k"])
    pressure_equation = np.where(is_compressed, "logarithmic", np.array(None))
    b[~is_compressed] = np.nan
    for group, rows in groups.each(usable & points.of("density") & ~points.is_ambient):
        # Also a little to either side, so that a single isotherm has a slope.
        temperature = (points.temperature[rows] + np.array([[-2], [2]])).reshape(1, -1)
        pressure = np.tile(points.pressure[rows], (1, 2))
        at, at_ambient = (
            _fitted_at(surface, fit, np.array([group]), temperature, p)[0][0]
            for p in (pressure, np.full_like(pressure, AMBIENT_PRESSURE_MPA))
        )
        found = forms.tait(reduced(temperature[0]), pressure[0], at - at_ambient)
        if found is not None:
            b[group], pressure_equation[group] = found, "tait"
    return {
        "equation": equation,
        "pressure_equation": pressure_equation,
        **{f"a{index}": column for index, column in enumerate(a.T)},
        **{f"b{index}": column for index, column in enumerate(b.T)},
        **{f"c{index}": column for index, column in enumerate(c.T)},
    }


def _fitted_at(
    surface: Surface,
    fit: Fit,
    groups: Indices,
    temperature: Floats,
    pressure: Floats,
) -> tuple[Floats, Floats]:
    """The consensus and its variance at a row of states for each of these groups."""
    rows = np.repeat(surface.points.groups.starts[groups], temperature.shape[1])
    terms, expected = surface.at(rows, temperature.ravel(), pressure.ravel())
    terms = (terms * surface.points.scatter[rows, None]).reshape(*temperature.shape, terms.shape[1])
    centre = expected.reshape(temperature.shape)
    centre += np.einsum("gki,gi->gk", terms, fit.coefficients[groups])
    return centre, np.einsum("gki,gki->gk", terms @ fit.covariance[groups], terms)


def _intervals(surface: Surface, fit: Fit, table: Columns, form_error: Floats) -> Columns:
    """The fit's variance, as a floor and a growth with temperature and pressure that cover it."""
    everyone = np.arange(len(fit.variance))
    temperature = forms.nodes(table["t_min_k"], table["t_max_k"])
    ambient = np.full_like(temperature, AMBIENT_PRESSURE_MPA)
    variance = _fitted_at(surface, fit, everyone, temperature, ambient)[1]
    best = np.nan_to_num(variance).argmin(axis=1)
    t_best, floor = temperature[everyone, best], variance[everyone, best]

    ends = np.column_stack([table["t_min_k"] - REACH_K / 2, table["t_max_k"] + REACH_K / 2])
    at_ends = _fitted_at(surface, fit, everyone, ends, ambient[:, :2])[1]
    per_k = ((at_ends - floor[:, None]) / (ends - t_best[:, None]) ** 2).max(axis=1)
    middle = (table["t_min_compressed_k"] + table["t_max_compressed_k"]) / 2
    top = np.nan_to_num(table["p_max_mpa"])
    at_top = _fitted_at(surface, fit, everyone, middle[:, None], top[:, None])[1][:, 0]
    with np.errstate(all="ignore"):
        per_mpa = (at_top - floor - per_k * (middle - t_best) ** 2) / top**2
    scatter = surface.points.scatter[surface.points.groups.starts]
    return {
        "t_best_k": t_best.round(2),
        "u_best": COVERAGE * np.sqrt(floor + form_error),
        "u_per_k": COVERAGE * np.sqrt(np.fmax(per_k, 0)),
        "u_per_mpa": COVERAGE * np.sqrt(np.fmax(per_mpa, 0)),
        "u_laboratory": COVERAGE * scatter * np.sqrt(laboratory_variance(fit.variance)),
    }


def _papers(points: Points, studies: Studies) -> Columns:
    rows, owners = points.studies.starts[studies.is_active], studies.group[studies.is_active]
    joined = {}
    for name, column, separator in (
        ("dois", "doi", " "),
        ("paper_ids", "paper_id", " "),
        ("authors", "authors", ";"),
    ):
        items: list[set[str]] = [set() for _ in range(len(points.groups))]
        for group, text in zip(owners.tolist(), points.labels(column, rows), strict=True):
            if isinstance(text, str):
                items[group].update(text.split(separator))
        joined[name] = [separator.join(sorted(some)) or None for some in items]
    return joined


def _names(points: Points) -> np.ndarray:
    """Each liquid's commonest reported name, or else its label."""
    rows = points.datasets.starts
    rows = rows[[REIDENTIFIED not in str(text) for text in points.labels("conversion", rows)]]
    counts: list[Counter[str]] = [Counter() for _ in range(len(points.liquids))]
    reported = points.labels("reported_compound", rows)
    for liquid, name in zip(points.liquids.of[rows].tolist(), reported, strict=True):
        counts[liquid][name] += 1
    names = []
    for count, label in zip(counts, points.labels("liquid", points.liquids.starts), strict=True):
        ranked = sorted((-n, x) for x, n in count.items() if isinstance(x, str) and _NAME.search(x))
        names.append(ranked[0][1] if ranked else label)
    return np.array(names, dtype=object)
