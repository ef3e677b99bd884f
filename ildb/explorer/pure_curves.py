"""What `pureAnswer` needs to answer as `predict` does: all that does not depend on the state.

There is a file for each property, with every liquid. The notes are written by `predict`'s own code.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ildb.analysis.answers import answer_states, with_doubted_inputs
from ildb.analysis.heat_capacities import PER_AMOUNT
from ildb.chemistry.liquids import liquid_from_structure
from ildb.chemistry.properties import (
    AMBIENT_PRESSURE_MPA,
    PROPERTIES,
    STANDARD_TEMPERATURE_K,
    Property,
)
from ildb.chemistry.units import convert
from ildb.consensus.correlations import RANGE_COLUMNS, REACH_K
from ildb.consensus.region import REGION_COLUMNS
from ildb.explorer.columns import as_columns
from ildb.explorer.display import label, rounded, typeset
from ildb.explorer.writer import Row, Site
from ildb.prediction import runner
from ildb.prediction.base import STATE_COLUMNS, Evidence
from ildb.prediction.combined import COMBINED, table
from ildb.prediction.combined.answers import curves_for, note_on
from ildb.prediction.combined.curves import ERROR_COLUMNS, EVALUATED, STRUCTURE
from ildb.prediction.combined.prior import Prior
from ildb.prediction.decomposition.service import heat_notes, service_limits
from ildb.prediction.learned import store
from ildb.prediction.learned.domain import state_notes
from ildb.prediction.learned.forms import DERIVED, REFERENCE_K, TEMPERATURE_LIMITS_K
from ildb.prediction.learned.prediction import stale
from ildb.prediction.registry import models
from ildb.prediction.solidity import solid_below_k, solidity, why_not_liquid
from ildb.quality.rules.heat_capacity_volume import LIMIT, PER_VOLUME
from ildb.schemas.tables.combined import N_COEFFICIENTS

_PURE = {name: item for name, item in PROPERTIES.items() if not item.has_solute}
_TRANSITIONS = [name for name, item in _PURE.items() if not item.has_temperature]
_CURVED = [name for name in COMBINED.properties if name in _PURE and name not in _TRANSITIONS]
_AT_STANDARD_STATE = [name for name in _PURE if name not in (*_TRANSITIONS, *_CURVED)]

_COEFFICIENTS = [*(f"c{n}" for n in range(N_COEFFICIENTS)), *ERROR_COLUMNS]
_FORM = ["scale", "t_equation", "t_zero_k", "p_equation"]
_DOMAIN = ["t_lowest_k", "t_domain_min_k", "t_domain_max_k", "p_domain_max_mpa"]
_REGION = [name for name in (*RANGE_COLUMNS, *REGION_COLUMNS) if name != "p_min_mpa"]
_FIT = [
    *("scale", "equation", "pressure_equation", "n_papers", "source", "disputed"),
    *(*RANGE_COLUMNS, *REGION_COLUMNS, "t_best_k", "u_best", "u_per_k", "u_per_mpa"),
    *(f"{letter}{n}" for letter, size in (("a", 4), ("b", 5), ("c", 4)) for n in range(size)),
]
_FIXED = ["liquid_id", "model", "variant", "value", "lower", "upper", "in_domain", "note"]
_PAPERS = ["liquid_id", "property", "dois", "paper_ids", "disputed", "t_min_k", "t_max_k"]
_TYPED_UNITS = {
    "K": ("K", "kelvin", "C", "celsius", "F", "fahrenheit"),
    "MPa": (
        "Pa",
        "hPa",
        "kPa",
        "MPa",
        "GPa",
        "mbar",
        "bar",
        "kbar",
        "atm",
        "psi",
        "psia",
        "torr",
        "mmHg",
    ),
}
_DIGITS = 9


def write_pure_curves(site: Site, liquids: pd.DataFrame, evidence: Evidence) -> None:
    """`liquids` has `liquid_id` and `smiles`."""
    fits = table.for_liquids(evidence.recommended)
    fits = fits[fits["solute_id"].isna()]
    curves = curves_for(evidence, fits)
    curves = curves[curves["solute_id"].isna() & curves["property"].isin(_CURVED)]
    parts = {
        "papers": fits[_PAPERS],
        "combined": curve_columns(curves),
        "consensus": fit_columns(_consulted(fits, curves)),
        "learned": _learned(liquids, evidence),
        "transition": _transitions(liquids, evidence),
    }
    standard = list(_at_standard_state(liquids, evidence))
    site.write_data("curves/liquids", as_columns(_limits(liquids, evidence)))
    density_fit = store.numbers(evidence.parameters.path(store.file_name("density")))
    for name in _PURE:
        data: Row = {key: _of_property(rows, name) for key, rows in parts.items()}
        data["standard"] = [own for rows in standard if (own := _of_property(rows, name))]
        data["intervalFactor"] = density_fit["factor"]
        site.write_data(f"curves/{name}", data)
    site.write_data(
        "curves/index",
        {
            "properties": [_described(item) for item in (_PURE | PER_AMOUNT).values()],
            "heatCapacity": {"usual": PER_VOLUME, "limit": LIMIT},
            "typedUnits": {
                wanted: {text: convert(text, wanted) for text in texts}
                for wanted, texts in _TYPED_UNITS.items()
            },
            "models": {
                name: {"equation": model.equation, "units": model.units, "from": model.reference}
                for name, model in models().items()
            },
        },
    )


def curve_columns(curves: pd.DataFrame) -> pd.DataFrame:
    """Rows of `curves_for`, as `combinedAnswer` takes them."""
    rows = curves.to_dict("records")
    variants = [STRUCTURE if row["is_overruled"] else EVALUATED for row in rows]
    inside, outside = (
        [note_on(row, variant, is_in, False) for row, variant in zip(rows, variants, strict=True)]
        for is_in in (True, False)
    )
    kept = curves[["liquid_id", "property", "is_overruled", *_FORM, *_DOMAIN, *_REGION]]
    return kept.assign(
        **{name: rounded(curves[name], _DIGITS) for name in _COEFFICIENTS},
        note=inside,
        outside_note=[
            whole.removeprefix(f"{start}; ") for start, whole in zip(inside, outside, strict=True)
        ],
    )


def fit_columns(fits: pd.DataFrame) -> pd.DataFrame:
    """Rows of `recommended`, as `consensusAnswer` takes them."""
    return fits[["liquid_id", "property", *_FIT]]


def _of_property(rows: pd.DataFrame, name: str) -> Row | None:
    own = rows[rows["property"] == name]
    return as_columns(own.drop(columns="property")) if len(own) else None


def _described(item: Property) -> Row:
    return {
        "name": item.name,
        "label": label(item.name),
        "unit": item.unit,
        "customaryUnit": typeset(item.customary_unit),
        "customaryFactor": item.customary_factor,
        "hasTemperature": item.has_temperature,
        "isCombined": item.name in COMBINED.properties or item.name in PER_AMOUNT,
    }


def _states(liquids: pd.DataFrame, names: list[str], **state: object) -> pd.DataFrame:
    states = liquids.merge(pd.DataFrame({"property": names}, dtype="str"), how="cross")
    states = states.assign(**state).reindex(columns=STATE_COLUMNS)
    return states.astype(dict.fromkeys(STATE_COLUMNS[6:], "str"))


def _consulted(fits: pd.DataFrame, curves: pd.DataFrame) -> pd.DataFrame:
    """The correlations that can come first: those that reach a state where `combined` is silent."""
    lowest = table.keys(fits).map(curves["t_lowest_k"])
    is_covered = fits["t_min_k"] - REACH_K >= lowest
    is_covered &= fits["t_max_k"] + REACH_K <= TEMPERATURE_LIMITS_K[1]
    return fits[~is_covered & ~fits["property"].isin(_TRANSITIONS)]


def _learned(liquids: pd.DataFrame, evidence: Evidence) -> pd.DataFrame:
    states = _states(liquids, _CURVED)
    prior = Prior.of(states, evidence.parameters, held_out=False, records=evidence.measurements)
    curves = pd.DataFrame(prior.as_columns())
    sources = {name: DERIVED.get(name, (name,)) for name in _CURVED}
    ids = liquids["liquid_id"].to_numpy(object)
    advice = np.column_stack([stale(names, evidence, ids)[1] for names in sources.values()]).ravel()
    too_high = {}
    for name, (source, *_) in sources.items():
        fit = store.read(evidence.parameters.path(store.file_name(source)), store.FULL)
        (too_high[name],) = state_notes(fit, np.array([REFERENCE_K]), np.array([np.inf]))
    notes = zip(curves["structure_note"].fillna(""), advice, strict=True)
    return states[["liquid_id", "property"]].assign(
        **curves[[*_FORM, *_DOMAIN]],
        **{
            name: rounded(curves[name], _DIGITS)
            for name in ("c0", "c1", "c10", "u_lower", "u_slope", "u_pressure")
        },
        structure_note=[note.removesuffix(f"; {remark}") for note, remark in notes],
        pressure_note=states["property"].map(too_high),
        advice=advice,
    )


def _transitions(liquids: pd.DataFrame, evidence: Evidence) -> pd.DataFrame:
    """These have no state, so the answer is whole."""
    states = _states(liquids, _TRANSITIONS, phase="transition", pressure_mpa=AMBIENT_PRESSURE_MPA)
    return _fixed(answer_states(states, evidence, None, None, True), states)


def _at_standard_state(liquids: pd.DataFrame, evidence: Evidence) -> Iterator[pd.DataFrame]:
    """For each model that has one value, for 298.15 K, whatever the state asked for."""
    at = {"temperature_k": STANDARD_TEMPERATURE_K, "pressure_mpa": AMBIENT_PRESSURE_MPA}
    states = _states(liquids, _AT_STANDARD_STATE, phase="liquid", **at)
    chosen = [model for name, model in models().items() if name != "consensus"]
    answers = runner.calculate(chosen, states, evidence)
    answers = with_doubted_inputs(answers, states, chosen, evidence)
    for _, own in answers.groupby("model", sort=False):
        yield _fixed(own, states)


def _fixed(answers: pd.DataFrame, states: pd.DataFrame) -> pd.DataFrame:
    rows = answers.rename(columns={"calculated": "value"}).join(states[["liquid_id", "property"]])
    numbers = {name: rounded(rows[name], _DIGITS) for name in ("value", "lower", "upper")}
    return rows[[*_FIXED, "property"]].assign(**numbers)


def _limits(liquids: pd.DataFrame, evidence: Evidence) -> pd.DataFrame:
    """The temperatures at which each warning starts, and its words."""
    known, service = solidity(liquids, evidence), service_limits(liquids, evidence)
    cold = pd.Series(-np.inf, liquids.index)
    warm = liquids.assign(temperature_k=np.nextafter(service["limit_k"], np.inf))
    hot = pd.concat([warm, liquids.assign(temperature_k=np.inf)], ignore_index=True)
    heat = heat_notes(hot, evidence).reindex(hot.index).array
    return liquids[["liquid_id"]].assign(
        g_mol=[liquid_from_structure(smiles).molar_mass for smiles in liquids["smiles"]],
        solid_k=solid_below_k(known),
        solid_note=why_not_liquid(known.assign(glass_k=np.nan), cold),
        glass_k=known["glass_k"],
        glass_note=why_not_liquid(known, cold).where(known["glass_k"].notna()),
        service_k=service["limit_k"],
        service_note=heat[: len(liquids)],
        onset_k=service["onset_k"],
        onset_note=heat[len(liquids) :],
    )
