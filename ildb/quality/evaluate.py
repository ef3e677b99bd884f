"""Judging measurements: duplicates, rules, verdicts and recommended values."""

import pandas as pd


def evaluate(measurements: pd.DataFrame, findings: pd.DataFrame) -> dict[str, pd.DataFrame]:
    rejected = findings.loc[findings["severity"] == "critical", "measurement_id"]
    status = measurements["status"].mask(measurements["measurement_id"].isin(rejected), "rejected")
    return {"measurements": measurements.assign(status=status), "findings": findings}


def compare_across_liquids(measurements: pd.DataFrame, recommended: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(columns=["measurement_id", "rule", "severity", "message"], dtype="str")
