"""Every family of models. A new one is a module with a FAMILY, and a line here."""

from functools import cache
from importlib import import_module

from ildb.models.base import Family, Model

# `predict` lists models in this order, within those that are in their domain.
_MODULES = (
    "consensus",
    "compression",
    "learned",
    "heat_capacity",
    "solvation",
    "volume_based",
    "thermal",
    "reproductions",
)


@cache
def families() -> dict[str, Family]:
    return {name: import_module(f"ildb.models.{name}").FAMILY for name in _MODULES}


def models() -> dict[str, Model]:
    return {model.name: model for family in families().values() for model in family.models}
