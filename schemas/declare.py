"""How a table, view or macro is declared. The database, checks and manual all derive from this."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

SqlType = Literal["VARCHAR", "DOUBLE", "INTEGER", "BIGINT", "BOOLEAN", "TIMESTAMP"]
Basis = Literal[
    "published", "reconstructed", "out_of_fold", "other_papers", "own_ambient", "in_sample"
]

_PANDAS_TYPES = {
    **{"VARCHAR": "str", "DOUBLE": "float64", "BOOLEAN": "bool"},
    **{"INTEGER": "int64", "BIGINT": "int64"},
}


class Column(NamedTuple):
    name: str
    type: SqlType
    comment: str
    required: bool = False
    allowed: tuple[str, ...] = ()


@dataclass(frozen=True)
class Table:
    name: str
    comment: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()
    """Columns that are unique together."""
    order: tuple[str, ...] = ()
    """Columns to store the rows by; by default the key, or else all of them."""
    is_in_order: bool = False
    """Its parts come in a fixed order, which spares a large table the sorting."""

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    @property
    def pandas_types(self) -> dict[str, str]:
        """For a table with no null among its whole numbers and flags."""
        return {column.name: _PANDAS_TYPES[column.type] for column in self.columns}


@dataclass(frozen=True)
class View:
    name: str
    comment: str
    query: str
    """SQL that DuckDB 1.0 understands."""
    comments: Mapping[str, str] = field(default_factory=dict)
    """By column. One that is left out takes the comment of the first table column of its name."""


@dataclass(frozen=True)
class Macro:
    name: str
    parameters: str
    """As in SQL, such as "liquid_name, t_k, p_mpa := 0.101325"."""
    body: str
    """An expression, or "TABLE SELECT ...", that DuckDB 1.0 understands."""
    comment: str


Declaration = Table | View | Macro
