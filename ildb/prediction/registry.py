"""Every family of models. A new one is a module with a FAMILY, and a line here."""

import warnings
from functools import cache
from importlib import import_module

from ildb import installed
from ildb.prediction import plugins
from ildb.prediction.base import Family, Model

# `predict` lists models in this order, within those that are in their domain.
_MODULES = (
    "combined",
    "consensus",
    "compression.family",
    "learned",
    "heat_capacity.family",
    "solvation.family",
    "volume_based.family",
    "thermal",
    "decomposition",
    "reproductions",
)


@cache
def families() -> dict[str, Family]:
    return {
        path.partition(".")[0]: import_module(f"ildb.prediction.{path}").FAMILY for path in _MODULES
    }


def models() -> dict[str, Model]:
    return {model.name: model for family in families().values() for model in family.models}


def with_plugins() -> dict[str, Model]:
    """The built-in models, and then other packages'. A refresh runs those apart."""
    return models() | _plugins()


@cache
def _plugins() -> dict[str, Model]:
    found = {}
    for name in installed.offered(installed.MODELS):
        try:
            found[name] = plugins.load(name, models())
        except plugins.PluginError as error:
            warnings.warn(f"the plugin model {name} is left out: {error}", stacklevel=1)
    return found
