"""Answer states, each from the model that is right for it."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ildb.arrays import Floats, Mask
from ildb.chemistry.molecules import StructureError
from ildb.chemistry.properties import AMBIENT_PRESSURE_MPA, PROPERTIES
from ildb.prediction.base import Evidence, answer
from ildb.prediction.learned import domain, estimates, solvency, staleness, store
from ildb.prediction.learned.domain import Notes, join, note_where
from ildb.prediction.learned.estimates import Estimate, States
from ildb.prediction.learned.features import VOLUME, describe
from ildb.prediction.learned.forms import (
    ACTIVITY,
    DERIVED,
    FORMS,
    PRESSURE_LIMIT_MPA,
    REFERENCE_K,
    TEMPERATURE_LIMITS_K,
)
from ildb.prediction.learned.salts import Salts
from ildb.prediction.learned.store import FULL, Fit
from ildb.prediction.learned.terms import Evaluator

VARIANT = "gaussian_process"


def calculate(states: pd.DataFrame, evidence: Evidence) -> pd.DataFrame:
    salt, structures = pd.factorize(states["smiles"], sort=True)
    liquid_ids = np.empty(len(structures), object)
    liquid_ids[salt] = states["liquid_id"].to_numpy(object)
    evaluator = Evaluator(Salts.of(structures.tolist()))
    temperature = states["temperature_k"].to_numpy(float, na_value=np.nan)
    pressure = states["pressure_mpa"].to_numpy(float, na_value=AMBIENT_PRESSURE_MPA)
    asked, names = pd.factorize(states["property"])

    values = np.full((3, len(states)), np.nan)
    notes, subsets, advice = np.full((3, len(states)), "", object)
    is_seen = np.zeros(len(states), bool)
    # Density comes first, so that what depends on it finds it done.
    for name in (name for name in (*FORMS, *DERIVED) if name in names):
        rows = np.flatnonzero(asked == names.get_loc(name))
        sources = DERIVED.get(name, (name,))
        paths = [evidence.parameters.path(store.file_name(source)) for source in sources]
        if not PROPERTIES[name].has_temperature:
            temperature = np.where(asked == names.get_loc(name), REFERENCE_K, temperature)
        notes[rows] = _refusals(sources[0], temperature[rows], pressure[rows])
        rows = rows[notes[rows] == ""]
        folds = np.full(len(liquid_ids), FULL)
        if evidence.comparing:
            folds = store.folds(paths[0], liquid_ids)
        else:
            is_withdrawn, remarks = stale(sources, evidence, liquid_ids)
            folds[is_withdrawn] = store.folds(paths[0], liquid_ids[is_withdrawn])
            advice[rows] = remarks[salt[rows]]
        folds = folds[salt]
        for fold in np.unique(folds[rows]).tolist():
            part = rows[folds[rows] == fold]
            fits = [store.read(path, fold) for path in paths]
            at = States(salt[part], temperature[part], pressure[part])
            if name == ACTIVITY:
                values[:, part], remarks = _activity(fits[0], evaluator, at, states.iloc[part])
            else:
                values[:, part], remarks = _pure(name, fits, evaluator, at)
            distinct, which = np.unique(at.salt, return_inverse=True)
            salts = evaluator.salts.take(distinct)
            notes[part] = join(
                remarks,
                domain.structure_notes(fits[0], salts)[which],
                domain.state_notes(fits[0], at.temperature, at.pressure),
            )
            subsets[part] = domain.unseen_ions(fits, salts)[which]
            is_seen[part] = domain.seen_liquids(fits, liquid_ids[distinct])[which]
    in_domain, notes = notes == "", join(notes, advice)
    return answer(
        states,
        VARIANT,
        values[0],
        np.array(["out_of_fold", "in_sample"], object)[is_seen.astype(int)],
        in_domain=in_domain,
        note=pd.Series(notes, dtype="str").replace("", None),
        lower=values[1],
        upper=values[2],
        subsets=np.where(subsets == "", None, subsets),
    )


def stale(sources: Sequence[str], evidence: Evidence, liquid_ids: Notes) -> tuple[Mask, Notes]:
    """The liquids to be answered by the model that never saw them, and what to say of each."""
    records, fits = evidence.measurements, evidence.recommended
    is_withdrawn, notes = np.zeros(len(liquid_ids), bool), np.full(len(liquid_ids), "", object)
    for name in sources:
        path = evidence.parameters.path(store.file_name(name))
        if len(records) and (
            lost := staleness.withdrawn(path, records[records["property"] == name])
        ):
            is_withdrawn |= np.array([key in lost for key in liquid_ids])
        if len(fits) and (more := staleness.many_unfitted(path, fits[fits["property"] == name])):
            notes[:] = f"the fit lacks {more:,} liquids that this home has data on; run `ildb fit`"
    notes[is_withdrawn] = (
        "fitted without this liquid, since the full fit used values that this home rejects; "
        "run `ildb fit`"
    )
    return is_withdrawn, notes


def _refusals(name: str, temperature: Floats, pressure: Floats) -> Notes:
    """Why there is no value at all."""
    low, high = FORMS[name].coldest_k, TEMPERATURE_LIMITS_K[1]
    return join(
        note_where(
            ~((temperature >= low) & (temperature <= high)),
            f"needs a temperature from {low:.0f} to {high:.0f} K",
        ),
        note_where(
            (pressure < 0) | (pressure > PRESSURE_LIMIT_MPA),
            f"needs a pressure from 0 to {PRESSURE_LIMIT_MPA:.0f} MPa",
        ),
    )


def _pure(name: str, fits: list[Fit], evaluator: Evaluator, at: States) -> tuple[Floats, Notes]:
    if name == "kinematic_viscosity":
        viscosity, density = (estimates.pure(fit, evaluator, at) for fit in fits)
        half_width = np.hypot(viscosity.half_width, density.half_width)
        estimate = Estimate(viscosity.centre - density.centre, half_width)
    elif name in DERIVED:
        by_pressure = name == "isothermal_compressibility"
        estimate = estimates.density_derivative(fits[0], evaluator, at, by_pressure=by_pressure)
    else:
        estimate = estimates.pure(fits[0], evaluator, at)
    return _finite(estimate, fits[0])


def _activity(
    fit: Fit, evaluator: Evaluator, at: States, states: pd.DataFrame
) -> tuple[Floats, Notes]:
    solute, structures = pd.factorize(states["solute_smiles"], sort=True)
    is_usable = np.array([*map(_is_readable, structures), False])[solute]
    values = np.full((3, len(states)), np.nan)
    notes = note_where(~is_usable, "needs a solute with a structure")
    if is_usable.any():
        used, first, solute = np.unique(solute[is_usable], return_index=True, return_inverse=True)
        table = solvency.solute_table(structures[used].tolist())
        solute_ids = states["solute_id"][is_usable].iloc[first].tolist()
        found = solvency.loadings(fit.arrays, solute_ids, table).take(solute)
        at = States(*(column[is_usable] for column in at))
        estimate = estimates.activity(fit, evaluator, at, found, table[solute, VOLUME])
        values[:, is_usable], remarks = _finite(estimate, fit)
        notes[is_usable] = join(remarks, note_where(~found.is_known, "unseen solute"))
    return values, notes


def _is_readable(smiles: str) -> bool:
    try:
        describe(smiles)
    except StructureError:
        return False
    return True


def _finite(estimate: Estimate, fit: Fit) -> tuple[Floats, Notes]:
    with np.errstate(over="ignore"):
        bounds = estimate.bounds(FORMS[fit.name])
    is_lost = np.asarray(~(np.isfinite(bounds) & (bounds > 0)).all(axis=0))
    bounds[:, is_lost] = np.nan
    return bounds, note_where(is_lost, "too far from the fitted data for any estimate")
