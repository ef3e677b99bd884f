"""The suites of the Great Expectations checkpoint that gates a release, as plain data.

They judge values. Each table's declaration, and the accounts between tables, are checked in SQL.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

from ildb.installed import PLUGIN_VARIANT
from ildb.schemas.ranges import RANGES

TOLERATED_OUT_OF_RANGE = 0.5
"""The share of a source's values that may be outside the physical ranges, by default."""

# A model or a curve may stray at an odd state. One in twenty astray means that it is broken.
_MOSTLY_IN_RANGE = 0.95
_FINITE = {"min_value": -1e300, "max_value": 1e300}


class Suite(NamedTuple):
    name: str
    table: str
    query: str
    """The rows that it is about, from the candidate release."""
    expectations: list[dict[str, Any]]
    """In Great Expectations' JSON form, each with a `check_id` in its `meta`."""
    file: str | None = None
    """Where a steward's own suite is written."""


class CheckResult(NamedTuple):
    """A row of `checks`, and whether failing it holds the release back."""

    check_id: str
    table_name: str
    n_rows: int
    n_failing: int
    passed: bool
    problem: str | None
    is_critical: bool = True


def source_check(source: str, prefix: str = "") -> str:
    """`prefix` is that of the tables: none, or `mixture_`."""
    return f"{prefix}source.{source}.in_range"


def release_suites(pure: Mapping[str, float], mixed: Mapping[str, float]) -> list[Suite]:
    """Each has the share that may be out of range, for the sources that have such rows."""
    of_mixtures = [_sources(mixed, "mixture_"), _compositions()] if mixed else []
    return [_sources(pure), _recommended(), _predictions(), *of_mixtures]


def _expect(check_id: str, kind: str, what: str, **arguments: Any) -> dict[str, Any]:
    return {
        "type": f"expect_{kind}",
        "kwargs": arguments,
        "meta": {"check_id": check_id, "what": what},
    }


def _mostly_in_range(check_id: str, share: float, **arguments: Any) -> dict[str, Any]:
    return _expect(
        check_id,
        "column_values_to_be_in_set",
        "outside the physical ranges",
        column="in_physical_range",
        value_set=[True],
        mostly=share,
        **arguments,
    )


def _in_range(value: str) -> str:
    cases = " ".join(
        f"WHEN {x.applies_sql()} THEN {x.holds_sql(value)}" for x in RANGES if x.property
    )
    return f"CASE {cases} END AS in_physical_range"


def decided_by_steward(*actions: str, prefix: str = "") -> str:
    """SQL for whether a measurement has one of these decisions."""
    rules = ", ".join(f"'curation.{action}'" for action in actions)
    return (
        f"measurement_id IN (SELECT measurement_id FROM {prefix}findings WHERE rule IN ({rules}))"
    )


def _sources(tolerated: Mapping[str, float], prefix: str = "") -> Suite:
    """A value that the steward has accepted or rejected no longer counts against its source."""
    decided = decided_by_steward("accept", "reject", prefix=prefix)
    loaded = "n_loaded_mixture" if prefix else "n_loaded"
    query = f"""
        SELECT source_number, {decided} OR measurement_id NOT IN (
            SELECT measurement_id FROM {prefix}findings WHERE rule LIKE 'range.%'
        ) AS in_physical_range
        FROM {prefix}measurements JOIN (
            SELECT source, row_number() OVER (ORDER BY source) AS source_number
            FROM sources WHERE {loaded} > 0) USING (source)
        WHERE {"true" if prefix else "origin <> 'derived'"}"""
    # By number, since the condition is evaluated as code, and a source's name is a user's text.
    expectations = [
        _mostly_in_range(
            source_check(name, prefix),
            1 - share,
            row_condition=f"source_number == {number}",
            condition_parser="pandas",
        )
        for number, (name, share) in enumerate(tolerated.items(), start=1)
    ]
    return Suite(f"{prefix}sources", f"{prefix}measurements", query, expectations)


def _compositions() -> Suite:
    expectations = [
        _expect(
            f"mixture_compositions.{column}",
            "column_values_to_be_between",
            "not between 0 and 1",
            column=column,
            min_value=0,
            max_value=1,
        )
        for column in ("mole_fraction", "mass_fraction")
    ]
    query = "SELECT mole_fraction, mass_fraction FROM mixture_compositions"
    return Suite("mixture_compositions", "mixture_compositions", query, expectations)


def _calculated(table: str, value: str) -> list[dict[str, Any]]:
    def ordered(name: str, greater: str, lesser: str) -> dict[str, Any]:
        return _expect(
            f"{table}.{name}",
            "column_pair_values_a_to_be_greater_than_b",
            "outside their own interval",
            column_A=greater,
            column_B=lesser,
            or_equal=True,
            ignore_row_if="either_value_is_missing",
        )

    return [
        _expect(
            f"{table}.finite", "column_values_to_be_between", "not finite", column=value, **_FINITE
        ),
        ordered("above_lower", value, "lower"),
        ordered("below_upper", "upper", value),
        _mostly_in_range(f"{table}.in_range", _MOSTLY_IN_RANGE),
    ]


def _recommended() -> Suite:
    query = f"""
        SELECT value, lower, upper, {_in_range("value")}
        FROM recommended LEFT JOIN (SELECT liquid_id, molar_mass FROM liquids) USING (liquid_id)"""
    return Suite("recommended", "recommended", query, _calculated("recommended", "value"))


def _predictions() -> Suite:
    """Only a value within its model's domain, for an accepted record, has to be physical."""
    query = f"""
        SELECT calculated, lower, upper,
            CASE WHEN in_domain AND status = 'accepted' THEN in_physical_range END
                AS in_physical_range
        FROM (SELECT *, {_in_range("calculated")} FROM comparisons
            WHERE variant <> '{PLUGIN_VARIANT}')"""
    return Suite("predictions", "predictions", query, _calculated("predictions", "calculated"))
