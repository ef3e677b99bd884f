"""The stage for tables that rest on no measurement: models, rules and reproductions."""

import pandas as pd

from ildb.digests import digest
from ildb.mixtures.evaluate import ALL_RULES
from ildb.parameters import Parameters
from ildb.pipeline.artifacts import Artifact, StageCache, Tables, pack
from ildb.pipeline.fingerprint import CALCULATING, code_digest
from ildb.pipeline.plan import Inputs
from ildb.pipeline.runner import Resources
from ildb.prediction import runner
from ildb.prediction.registry import families, models
from ildb.quality.rules import rule_table
from ildb.schemas.catalog import TABLES
from ildb.schemas.ranges import RANGES


def tabulate_methods(_: Resources, inputs: Inputs) -> Artifact:
    cache = StageCache(inputs.home, "methods")
    key = digest([code_digest(CALCULATING), inputs.fingerprint["parameters"]])
    return cache.get(key) or cache.put(key, pack(_tables(Parameters(inputs.home.parameters))))


def _tables(parameters: Parameters) -> Tables:
    rules = [(item.rule, "critical", item.describe()) for item in RANGES]
    rules += [rule for family in families().values() for rule in family.rules]
    rules += [(rule.id, rule.severity, rule.description) for rule in ALL_RULES]
    tables = {
        "models": runner.describe(models().values()),
        "rules": pd.concat([rule_table(), pd.DataFrame(rules, columns=TABLES["rules"].names)]),
    }
    for family in families().values():
        tables |= family.tabulate(parameters) if family.tabulate else {}
    return tables
