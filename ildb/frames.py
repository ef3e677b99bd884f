"""What pandas does slowly."""

import pandas as pd


def among(column: pd.Series, values: pd.Series) -> pd.Series:
    """As `isin`, which takes seconds to convert a few hundred thousand strings one by one."""
    return pd.Series(pd.Index(values.unique()).get_indexer(column) >= 0, column.index)
