"""Models from other packages. Whatever one does wrong costs only its own rows."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import partial
from typing import Any, get_args

import numpy as np
import pandas as pd

from ildb import installed
from ildb.chemistry.properties import find_property
from ildb.parameters.folds import fold_of, paper_folds
from ildb.prediction.base import Evidence, Model, Variant, answer
from ildb.schemas.declare import Basis

FAILED = "the plugin failed: "
"""How the note of a state begins if the model raised an error, or gave nonsense."""
_GIVEN = [
    *("liquid_id", "smiles", "property", "temperature_k", "pressure_mpa"),
    *("solute_id", "solute_smiles"),
]


@dataclass(frozen=True)
class Plugin:
    """What an entry point of the group `ildb.models` names. See docs/plugins.md."""

    properties: Sequence[str]
    calculate: Callable[[pd.DataFrame], Any]
    """From states to a value in SI for each; or to a frame with `calculated`, and perhaps `lower`,
    `upper`, `in_domain` and `note`. NaN is no answer."""
    _: KW_ONLY
    basis: Basis = "in_sample"
    description: str = "A model from another package"
    equation: str = "Not stated"
    domain: str = "Not stated"
    reference: str = "Not stated"


class PluginError(Exception):
    """A plugin cannot be used at all."""


def load(name: str, taken: Collection[str]) -> Model:
    """`taken` are the names of the built-in models. Raises PluginError."""
    if name in taken or not re.fullmatch(r"[A-Za-z]\w{0,39}", name):
        raise PluginError("its name must be a word that no built-in model has")
    try:
        plugin = installed.offered(installed.MODELS)[name].load()
        if not isinstance(plugin, Plugin):
            raise TypeError("the entry point must name an ildb.plugins.Plugin")
        if plugin.basis not in get_args(Basis):
            raise ValueError(f"basis must be one of {', '.join(get_args(Basis))}")
        listed = [plugin.properties] if isinstance(plugin.properties, str) else plugin.properties
        properties = tuple(dict.fromkeys(find_property(item).name for item in listed))
    except (Exception, SystemExit) as error:
        raise PluginError(installed.in_words(error)) from error
    variant = Variant(installed.PLUGIN_VARIANT, str(plugin.description))
    about = map(str, (plugin.equation, "SI", plugin.domain, plugin.reference))
    equation, units, domain, reference = about
    calculate = partial(_calculate, plugin)
    return Model(name, properties, calculate, (variant,), equation, units, domain, reference)


def _calculate(plugin: Plugin, states: pd.DataFrame, evidence: Evidence) -> pd.DataFrame:
    """It is never shown a measured value."""
    given = states[_GIVEN].reset_index(drop=True)
    liquids = given["liquid_id"].unique().tolist()
    for name, folds in (
        ("fold_paper", paper_folds(evidence.parameters, liquids, evidence.measurements)),
        ("fold_liquid", map(fold_of, liquids)),
    ):
        given[name] = given["liquid_id"].map(dict(zip(liquids, folds, strict=True)))
    found = _attempt(plugin, given).sort_index()
    return found.set_axis(states.index)


def _attempt(plugin: Plugin, states: pd.DataFrame) -> pd.DataFrame:
    """After an error, each half of the liquids is tried apart, down to those that cause it."""
    try:
        return _checked(plugin, states, plugin.calculate(states.reset_index(drop=True).copy()))
    except (Exception, SystemExit) as error:
        note = FAILED + installed.in_words(error)
    subjects = pd.factorize(states["liquid_id"] + states["property"])[0]
    if not subjects.any():
        return answer(
            states, installed.PLUGIN_VARIANT, np.nan, plugin.basis, in_domain=False, note=note
        )
    is_first = subjects <= subjects.max() // 2
    return pd.concat([_attempt(plugin, states[half]) for half in (is_first, ~is_first)])


def _checked(plugin: Plugin, states: pd.DataFrame, result: Any) -> pd.DataFrame:
    if isinstance(result, pd.Series):
        result = result.to_frame("calculated")
    elif not isinstance(result, pd.DataFrame):
        result = pd.DataFrame({"calculated": np.asarray(result, dtype=float)})
    # By its index, so that a model may sort or group the states.
    if not result.index.sort_values().equals(pd.RangeIndex(len(states))):
        raise ValueError("it must return one row for each state, with the states' index")
    result = result.sort_index()
    optional = {name: result[name] for name in ("lower", "upper", "note") if name in result}
    is_inside = (
        result["in_domain"].astype("boolean").fillna(False) if "in_domain" in result else True
    )
    found = answer(
        states,
        installed.PLUGIN_VARIANT,
        result["calculated"],
        plugin.basis,
        in_domain=is_inside,
        **optional,
    )
    value, lower, upper = (found[name] for name in ("calculated", "lower", "upper"))
    is_bounded = np.isfinite(lower) & np.isfinite(upper) & value.between(lower, upper)
    is_sound = np.isfinite(value) & (is_bounded | (lower.isna() & upper.isna()))
    cause = FAILED + "a value is infinite, or is not between two finite ends of its interval"
    found["note"] = found["note"].mask(value.notna() & ~is_sound, cause)
    found.loc[~is_sound, ["calculated", "lower", "upper"]] = np.nan
    return found
