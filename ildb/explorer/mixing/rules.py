"""The constants, texts and fits of mixtures/modelling, so that the page need not repeat them."""

import json
from dataclasses import asdict
from types import ModuleType
from typing import Any

import numpy as np

from ildb.analysis import predict_mixtures, salt_remarks
from ildb.chemistry import amounts, units
from ildb.chemistry.compositions import BASES
from ildb.chemistry.mixture_properties import CALCULATED, OF_A_SOLUTE
from ildb.explorer.display import label, typeset
from ildb.explorer.writer import Row
from ildb.mixtures import pure_values
from ildb.mixtures.modelling import (
    calculation,
    estimates,
    forms,
    gases,
    molecules,
    nrtl_fits,
    one_phase,
    pairs,
    process,
    solution,
    solvents,
    splits,
    wording,
)
from ildb.models import krichevsky, nrtl
from ildb.parameters import Parameters
from ildb.parameters.files import read_json

_MODULES = (
    *(amounts, units, predict_mixtures, salt_remarks, pure_values, krichevsky, nrtl),
    *(calculation, estimates, forms, gases, molecules, nrtl_fits, one_phase, pairs, process),
    *(solution, solvents, splits, wording),
)
_EQUATIONS = {
    "redlich_kister": "The ideal mixture of the pure liquids, with Redlich-Kister terms",
    "conductivity": "The salt's conductivity, diluted by mass, with Redlich-Kister terms",
    "krichevsky_ilinskaya": "Krichevsky-Ilinskaya, with the Peng-Robinson fugacity",
    "nrtl": "NRTL, under an ideal vapour",
    "dilute": "A van 't Hoff curve at infinite dilution, from structure and any papers",
}
# The others take a pressure only to say whether it is in their domain.
_WITHOUT_PRESSURE = ("henry_constant", "absorption_enthalpy", "bubble_pressure")


def rules(parameters: Parameters) -> Row:
    intervals = parameters.path(calculation.INTERVALS_FILE)
    return {
        "constants": {x.__name__.rpartition(".")[2]: _constants(x) for x in _MODULES},
        "properties": [_property(x) for x in CALCULATED if 2 in calculation.METHODS[x].sizes],
        "forms": {name: _form(form, parameters) for name, form in forms.FORMS.items()},
        "equations": _EQUATIONS,
        "intervals": read_json(intervals) if intervals.exists() else {},
        "bases": {
            name: x._asdict() | {"is_fraction": x.is_fraction, "needs_density": x.needs_density}
            for name, x in BASES.items()
        },
        # Not every browser can match case in a part only. Those units are by volume, and refused.
        "spellings": [
            unit._asdict() | {"words": words.replace("(?-i:", "(?:")}
            for words, unit in amounts.UNIT_SPELLINGS.items()
        ],
    }


def _constants(module: ModuleType) -> Row:
    """All that JSON can hold, without the underscore of a private one."""
    found = {}
    for name, value in vars(module).items():
        if name.isupper():
            try:
                found[name.lstrip("_")] = json.loads(json.dumps(value, default=np.ndarray.tolist))
            except TypeError:
                continue
    return found


def _property(name: str) -> Row:
    item, method = CALCULATED[name], calculation.METHODS[name]
    first, *rest = method.find.__name__.split("_")
    return {
        "name": name,
        "label": label(name),
        "unit": item.unit,
        "customaryUnit": typeset(item.customary_unit),
        "customaryFactor": item.customary_factor,
        "amount": "none" if name in OF_A_SOLUTE else "optional" if item.has_solute else "needed",
        "usesTemperature": name != "bubble_temperature",
        "usesPressure": name not in _WITHOUT_PRESSURE,
        "isInLn": item.error_scale != "absolute",
        "others": method.others,
        "method": first + "".join(map(str.capitalize, rest)),
    }


def _form(form: forms.Form, parameters: Parameters) -> Row:
    """`reach` is null if too few such mixtures are measured for a fit."""
    reach: Row | None = None
    if fit := process.fitted(parameters, form.name):
        (low, high), most = fit["temperatures"].tolist(), max(float(fit["most_pressure"]), 1.0)
        reach = {"low": low, "high": high, "most": most}
        reach["temperature_note"] = wording.FAR_TEMPERATURE.format(**reach)
        reach["pressure_note"] = wording.FAR_PRESSURE.format(**reach)
    return asdict(form) | {"n_terms": forms.n_terms(form), "reach": reach}


def process_of(fit: process.Fitted) -> Row:
    """The fit to everything, without those of the folds."""
    whole = ("amplitude", "covariance", "least_novelty", "most_novelty", "others")
    blocks: list[dict[str, Any]] = [
        {name: fit[f"{name}_{n}"].tolist() for name in ("table", "rows", "scales")}
        | {"weight": weight}
        for n, weight in enumerate(fit["mixing"].tolist())
    ]
    weights = fit["weights"][process.FULL].tolist()
    return {name: fit[name].tolist() for name in whole} | {"blocks": blocks, "weights": weights}
