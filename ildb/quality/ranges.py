"""The rule that rejects values and states outside the physical ranges."""

import pandas as pd

from ildb.quality.findings import as_findings
from ildb.schemas.ranges import RANGES


def range_findings(measurements: pd.DataFrame) -> pd.DataFrame:
    rows = measurements.assign(value_per_gram=measurements["value"] / measurements["molar_mass"])
    found = [as_findings()]
    for bounds in RANGES:
        number = rows[bounds.column].to_numpy(float)
        outside = (number < bounds.low) | (number > bounds.high)
        if bounds.property:
            outside &= (rows["property"] == bounds.property).to_numpy(bool)
        if not outside.any():
            continue
        outside &= rows["phase"].isin(bounds.phases).to_numpy(bool)
        messages = [bounds.why_outside(value) for value in number[outside]]
        found.append(
            as_findings(rows["measurement_id"][outside], bounds.rule, "critical", messages)
        )
    return pd.concat(found, ignore_index=True)
