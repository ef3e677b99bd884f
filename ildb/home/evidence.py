"""What a home knows of some liquids. With no database, that is what ships with ildb."""

from collections.abc import Collection

import pandas as pd

from ildb.consensus.correlations import as_recommended, shipped_recommended
from ildb.home.database import Connection, connect, has_table, sql_text
from ildb.home.folder import Home
from ildb.parameters import Parameters
from ildb.prediction.base import Evidence
from ildb.prediction.combined.table import as_curves
from ildb.schemas.tables.core import MEASUREMENTS

_DTYPES = {"VARCHAR": "str", "BOOLEAN": "bool"}


def load_evidence(home: Home, liquid_ids: Collection[str] | None = None) -> Evidence:
    """The measurements and curves of those liquids (by default all), and every correlation."""
    if not home.database.exists():
        return _shipped(home)
    with connect(home) as connection:
        chosen = "true"
        if liquid_ids is not None:
            # A long list is slow to pass, and most of a long one was never measured.
            query = "SELECT liquid_id FROM liquids UNION SELECT liquid_id FROM recommended"
            stored = {row[0] for row in connection.execute(query).fetchall()}
            wanted = sorted(stored & set(liquid_ids))
            chosen = f"liquid_id IN ({', '.join(map(sql_text, wanted))})" if wanted else "false"
        return _stored(home, connection, chosen, chosen)


def load_correlations(home: Home) -> Evidence:
    """Every liquid's curves and correlations, for questions that need no measurement."""
    if not home.database.exists():
        return _shipped(home)
    with connect(home) as connection:
        # An older release has no curves, and tells a salt's melting point only by its records.
        is_older = not has_table(connection, "combined_curves")
        return _stored(home, connection, f"{is_older} AND property = 'melting_temperature'", "true")


def _shipped(home: Home) -> Evidence:
    parameters = Parameters(home.parameters)
    return Evidence(no_measurements(), shipped_recommended(parameters), parameters)


def _stored(home: Home, connection: Connection, of_records: str, of_curves: str) -> Evidence:
    """The last two are conditions in SQL."""
    measurements = read_frame(connection, f"FROM measurements WHERE {of_records}")
    measurements = measurements.sort_values(list(MEASUREMENTS.order), ignore_index=True)
    recommended = as_recommended(read_frame(connection, "FROM recommended"))
    curves = None
    # A release from before this table has its curves fitted when they are asked for.
    if has_table(connection, "combined_curves"):
        query = f"FROM combined_curves WHERE n_papers > 0 AND {of_curves}"
        curves = as_curves(read_frame(connection, query))
    return Evidence(_typed(measurements), recommended, Parameters(home.parameters), curves=curves)


def no_measurements() -> pd.DataFrame:
    return _typed(pd.DataFrame(columns=MEASUREMENTS.names))


def read_frame(connection: Connection, query: str, parameters: object = None) -> pd.DataFrame:
    """A query's rows, with text in pandas' `str` type."""
    return connection.sql(query, params=parameters).to_arrow_table().to_pandas()


def _typed(measurements: pd.DataFrame) -> pd.DataFrame:
    return measurements.astype(
        {c.name: _DTYPES.get(c.type, "float64") for c in MEASUREMENTS.columns}
    )
