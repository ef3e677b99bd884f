"""The shape of the `findings` table."""

from typing import Any

import pandas as pd


def as_findings(
    ids: Any = (), rule: Any = (), severity: Any = (), messages: Any = ()
) -> pd.DataFrame:
    """Each argument but the ids may be one text for all. With none, the table is empty."""
    columns = {"measurement_id": list(ids), "rule": rule, "severity": severity, "message": messages}
    return pd.DataFrame(columns).astype("str")
