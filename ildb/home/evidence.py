"""What a home knows of some liquids. With no database, that is what ships with ildb."""

from collections.abc import Collection

import pandas as pd

from ildb.consensus.correlations import as_recommended, shipped_recommended
from ildb.home.database import Connection, connect, has_table
from ildb.home.folder import Home
from ildb.parameters import Parameters
from ildb.prediction.base import Evidence
from ildb.prediction.combined.table import as_curves
from ildb.schemas.tables.core import MEASUREMENTS

_DTYPES = {"VARCHAR": "str", "BOOLEAN": "bool"}


def load_evidence(home: Home, liquid_ids: Collection[str] | None = None) -> Evidence:
    """The measurements of those liquids (by default all), and every recommended correlation."""
    parameters = Parameters(home.parameters)
    if not home.database.exists():
        return Evidence(no_measurements(), shipped_recommended(parameters), parameters)
    with connect(home) as connection:
        if liquid_ids is None:
            measurements = read_frame(connection, "FROM measurements")
        else:
            stored = connection.execute("SELECT DISTINCT liquid_id FROM measurements").fetchall()
            wanted = sorted({row[0] for row in stored} & set(liquid_ids))
            query = "FROM measurements WHERE liquid_id IN (SELECT unnest(?::VARCHAR[]))"
            measurements = read_frame(connection, query, [wanted])
        recommended = as_recommended(read_frame(connection, "FROM recommended"))
        curves = None
        # A release from before this table has its curves fitted when they are asked for.
        if has_table(connection, "combined_curves"):
            curves = as_curves(read_frame(connection, "FROM combined_curves WHERE n_papers > 0"))
    measurements = measurements.sort_values(list(MEASUREMENTS.order), ignore_index=True)
    return Evidence(_typed(measurements), recommended, parameters, curves=curves)


def no_measurements() -> pd.DataFrame:
    return _typed(pd.DataFrame(columns=MEASUREMENTS.names))


def read_frame(connection: Connection, query: str, parameters: object = None) -> pd.DataFrame:
    """A query's rows, with text in pandas' `str` type."""
    return connection.sql(query, params=parameters).to_arrow_table().to_pandas()


def _typed(measurements: pd.DataFrame) -> pd.DataFrame:
    return measurements.astype(
        {c.name: _DTYPES.get(c.type, "float64") for c in MEASUREMENTS.columns}
    )
