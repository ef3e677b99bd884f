"""Reading a table of predictions, and refusing one that cannot be meant."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet

from ildb.errors import InputError
from ildb.sources.registry import Options
from ildb.sources.table.grid import MAX_ROWS
from ildb.sources.table.numbers import StoredNumber
from ildb.sources.table.plain import NamedColumns, read_named_columns

YOURS = "yours"
_REQUIRED = ("measurement_id", "calculated")
_OPTIONAL = ("lower", "upper", "model", "variant", "in_domain", "property")
_TRUTHS = {
    **dict.fromkeys(("", "true", "yes", "1", "1.0", "t", "y", "wahr", "vrai"), True),
    **dict.fromkeys(("false", "no", "0", "0.0", "f", "n", "falsch", "faux"), False),
}


@dataclass(frozen=True)
class Predictions:
    rows: pd.DataFrame
    """`row`, and every column that a file may have. `calculated` is NaN where it is blank."""
    ignored: list[str]
    name: str


def read_predictions(given: Path | pd.DataFrame, options: Options) -> Predictions:
    """Raises InputError, naming the row and the cause."""
    if isinstance(given, pd.DataFrame):
        table = _from_frame(given, Path("the DataFrame"), first_row=0)
    elif given.suffix.lower() == ".parquet":
        table = _from_frame(_parquet(given), given, first_row=1)
    else:
        table = read_named_columns(given, _REQUIRED, _OPTIONAL, options)
    if not len(table):
        raise InputError(f"{table.path}: there are no rows under the header")
    texts = {
        name: pd.Series(list(map(str, table.columns[name])), dtype="str")
        for name in ("measurement_id", "model", "variant", "in_domain", "property")
    }
    rows = pd.DataFrame(
        {
            "row": table.row_numbers,
            "measurement_id": texts["measurement_id"].str.lower(),
            "model": texts["model"].replace("", YOURS),
            "variant": texts["variant"],
            "named_property": texts["property"].str.lower(),
            **{name: table.strict_numbers(name) for name in ("calculated", "lower", "upper")},
            "in_domain": texts["in_domain"].str.lower().map(_TRUTHS),
        }
    )
    _refuse_faults(rows, table.path)
    return Predictions(rows.astype({"in_domain": bool}), table.ignored, str(table.path))


def _parquet(path: Path) -> pd.DataFrame:
    try:
        with path.open("rb") as stream, pyarrow.parquet.ParquetFile(stream) as file:
            _require_within_limit(file.metadata.num_rows, path)
            return file.read().to_pandas()
    except (OSError, pa.ArrowException) as error:
        raise InputError(f"{path}: cannot be read as Parquet: {error}") from None


def _require_within_limit(n_rows: int, name: Path) -> None:
    if n_rows > MAX_ROWS:
        raise InputError(f"{name}: is past the limit of {MAX_ROWS:,} rows")


def _from_frame(frame: pd.DataFrame, name: Path, first_row: int) -> NamedColumns:
    """As text, so that it meets the same checks as a file."""
    _require_within_limit(len(frame), name)
    if "measurement_id" in frame.index.names and "measurement_id" not in frame.columns:
        frame = frame.reset_index()
    headers = list(map(str, frame.columns))
    columns = {}
    for wanted in (*_REQUIRED, *_OPTIONAL):
        if headers.count(wanted) > 1:
            raise InputError(f"{name}: has two columns named {wanted}")
        if wanted in _REQUIRED and wanted not in headers:
            raise InputError(f"{name}: has no column {wanted}; it needs {', '.join(_REQUIRED)}")
        cells = frame[wanted].tolist() if wanted in headers else [None] * len(frame)
        columns[wanted] = list(map(_as_text, cells))
    numbers = list(range(first_row, first_row + len(frame)))
    return NamedColumns(name, columns, numbers, [x for x in headers if x not in columns], {})


def _as_text(cell: object) -> str:
    if cell is None or pd.isna(cell) is True:
        return ""
    return StoredNumber(repr(float(cell))) if isinstance(cell, float) else str(cell).strip()


def _refuse_faults(rows: pd.DataFrame, name: Path) -> None:
    numbers = rows[["calculated", "lower", "upper"]]
    faults = {
        "measurement_id is empty": rows["measurement_id"] == "",
        "a number is infinite; leave the cell empty if there is none": np.isinf(numbers).any(
            axis=1
        ),
        "an interval needs both lower and upper": rows["lower"].isna() != rows["upper"].isna(),
        "lower is above upper": rows["lower"] > rows["upper"],
        "in_domain must be true or false": rows["in_domain"].isna(),
    }
    for cause, is_faulty in faults.items():
        if is_faulty.any():
            raise InputError(f"{name}, row {rows.loc[is_faulty, 'row'].iloc[0]}: {cause}")
    refuse_repeats(rows, str(name))


def refuse_repeats(rows: pd.DataFrame, name: str) -> None:
    """Averaging them, or taking either, would change the score unasked."""
    first = rows.groupby(["model", "variant", "measurement_id"])["row"].transform("first")
    if (is_repeat := rows["row"] != first).any():
        row = rows[is_repeat].iloc[0]
        raise InputError(
            f"{name}, row {row['row']}: {row['measurement_id'][:40]} is already in row "
            f"{first[is_repeat].iloc[0]}; give it once, or tell the rows apart in a column `model`"
        )
