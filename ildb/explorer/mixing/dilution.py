"""Activity coefficients at infinite dilution: the measured curves, and the factors of `learned`."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ildb.chemistry.components import Component
from ildb.explorer.pure_curves import curve_columns
from ildb.explorer.writer import Row
from ildb.prediction.base import Evidence
from ildb.prediction.combined import table
from ildb.prediction.combined.answers import curves_for
from ildb.prediction.learned import domain, solvency, store
from ildb.prediction.learned.forms import ACTIVITY, FACTORS, FORMS, REFERENCE_K
from ildb.prediction.learned.prediction import stale
from ildb.prediction.learned.salts import Salts
from ildb.prediction.learned.terms import Evaluator


class Learned(NamedTuple):
    """A liquid whose fitted values the home rejects is answered by the fold that never saw it."""

    salts: dict[str, Row]
    molecules: dict[str, dict[int, Row]]
    """Loadings, by solute and fold."""
    folds: dict[int, Row]


def measured_dilution(evidence: Evidence) -> pd.DataFrame:
    fits = table.for_liquids(evidence.recommended)
    fits = fits[fits["property"] == ACTIVITY]
    curves = curves_for(evidence, fits)
    curves = curves[curves["property"] == ACTIVITY]
    papers = fits[["solute_id", "dois", "paper_ids"]].set_axis(table.keys(fits))
    return curve_columns(curves).drop(columns="property").join(papers, how="inner")


def learned_dilution(
    salts: list[Component], molecules: list[Component], evidence: Evidence
) -> Learned:
    path = evidence.parameters.path(store.file_name(ACTIVITY))
    ids = np.array([item.component_id for item in salts], object)
    is_withdrawn, advice = stale([ACTIVITY], evidence, ids)
    folds = np.full(len(ids), store.FULL)
    folds[is_withdrawn] = store.folds(path, ids[is_withdrawn])
    evaluator = Evaluator(Salts.of([item.smiles for item in salts]))
    solutes = [item.component_id for item in molecules]
    described = solvency.solute_table([item.smiles for item in molecules])
    found = Learned({}, {key: {} for key in solutes}, {})
    for fold in np.unique(folds).tolist():
        fit, rows = store.read(path, fold), np.flatnonzero(folds == fold)
        found.folds[fold] = _domain(fit)
        terms = [evaluator.mean_and_variance(fit.terms, (ACTIVITY, x), rows) for x in FACTORS]
        factors, variances = np.stack(terms, axis=2).tolist()
        notes = domain.structure_notes(fit, evaluator.salts.take(rows))
        for place, row in enumerate(rows):
            found.salts[ids[row]] = {
                "fold": fold,
                "factors": factors[place],
                "variances": variances[place],
                "structure_note": notes[place],
                "advice": advice[row],
            }
        loadings = solvency.loadings(fit.arrays, solutes, described)._asdict()
        for place, key in enumerate(solutes):
            found.molecules[key][fold] = {name: x[place].tolist() for name, x in loadings.items()}
    return found


def _domain(fit: store.Fit) -> Row:
    """As `learnedAnswer` takes it, with what scales the intervals."""
    return {
        "factor": fit.numbers["factor"],
        "floor": fit.numbers["floor"],
        "t_lowest_k": FORMS[ACTIVITY].coldest_k,
        "t_domain_min_k": np.floor(fit.numbers["t_min_k"]),
        "t_domain_max_k": np.ceil(fit.numbers["t_max_k"]),
        "p_domain_max_mpa": fit.numbers["p_max_mpa"],
        "pressure_note": domain.state_notes(fit, np.array([REFERENCE_K]), np.array([np.inf]))[0],
    }
