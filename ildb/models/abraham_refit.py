"""Ion-specific Abraham coefficients refitted on a home's data, for many more ions."""

from typing import Any, NamedTuple

import numpy as np

from ildb.chemistry.liquids import Liquid
from ildb.models.abraham import Coefficients, Form
from ildb.models.descriptors import Descriptors
from ildb.parameters import Parameters
from ildb.parameters.files import read_json
from ildb.schemas.declare import Basis

FILE = "abraham-ions.json"


class Refitted(NamedTuple):
    coefficients: Coefficients
    basis: Basis
    half_width: float
    """95 % of the errors on liquids held out were smaller; NaN if there were too few."""
    lowest: Descriptors
    highest: Descriptors
    """The range of descriptors that both ions were fitted over."""


def refitted_equation(
    liquid: Liquid,
    quantity: str = "solvation_enthalpy",
    form: Form = "L",
    parameters: Parameters | None = None,
    *,
    held_out: bool = False,
) -> Refitted | None:
    """A liquid's equation for `solvation_enthalpy` (kJ/mol) or `log_k`, if both ions have one.

    With `held_out`, it is from a fit without this liquid, where that still covers its ions.
    """
    fit = load(parameters or Parameters()).get(f"{quantity} {form}")
    ions = (liquid.cation.ion_id, liquid.anion.ion_id)
    if not fit or not liquid.is_simple or any(ion not in fit["ions"] for ion in ions):
        return None
    cation, anion = (fit["ions"][ion] for ion in ions)
    coefficients = Coefficients(*cation["coefficients"]).plus(anion["coefficients"])
    basis: Basis = "in_sample" if liquid.liquid_id in fit["liquids"] else "out_of_fold"
    if held_out and (without := fit["liquids"].get(liquid.liquid_id)):
        coefficients, basis = Coefficients(*without), "out_of_fold"
    half_width = fit["half_width"]
    if held_out and liquid.liquid_id in fit.get("folds", ()):
        half_width = fit["half_widths"][fit["folds"][liquid.liquid_id]]
    return Refitted(
        coefficients,
        basis,
        half_width or np.nan,
        Descriptors(*map(max, cation["lowest"], anion["lowest"])),
        Descriptors(*map(min, cation["highest"], anion["highest"])),
    )


def load(parameters: Parameters) -> Any:
    path = parameters.path(FILE)
    return read_json(path) if path.exists() else {}
