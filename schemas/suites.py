"""The Great Expectations suites, derived from the table declarations and the physical ranges.

Results come back in any order, so each expectation carries its rule's id in `meta`.
"""

import great_expectations.expectations as gxe
from great_expectations.expectations.expectation import Expectation

from ildb.schemas.declare import Table
from ildb.schemas.ranges import Range


def structure_suite(table: Table) -> list[Expectation]:
    """Columns, required values, vocabularies and keys."""

    def meta(check: str) -> dict[str, str]:
        return {"rule": f"table.{table.name}.{check}"}

    suite: list[Expectation] = [
        gxe.ExpectTableRowCountToBeBetween(min_value=1, meta=meta("has_rows")),
        gxe.ExpectTableColumnsToMatchSet(
            column_set=table.names, exact_match=False, meta=meta("columns")
        ),
    ]
    for column in table.columns:
        if column.required:
            suite.append(
                gxe.ExpectColumnValuesToNotBeNull(
                    column=column.name, meta=meta(f"{column.name}.present")
                )
            )
        if column.allowed:
            suite.append(
                gxe.ExpectColumnValuesToBeInSet(
                    column=column.name,
                    value_set=list(column.allowed),
                    meta=meta(f"{column.name}.allowed"),
                )
            )
    suite += [gxe.ExpectColumnValuesToBeUnique(column=name, meta=meta("key")) for name in table.key]
    return suite


def range_suite(bounds: Range) -> list[Expectation]:
    return [
        gxe.ExpectColumnValuesToBeBetween(
            column=bounds.column,
            min_value=bounds.low,
            max_value=bounds.high,
            meta={"rule": bounds.rule},
        )
    ]
