"""Narrowing a list of liquids, with a record of each step and of why nothing was left."""

from dataclasses import dataclass, field

import pandas as pd


@dataclass
class Funnel:
    rows: pd.DataFrame
    steps: list[str] = field(default_factory=list)
    why_empty: str | None = None

    def keep(self, passes: pd.Series, condition: str, advice: str = "") -> None:
        """`condition` follows a count, as in '12 that are liquid at 298 K'."""
        if self.why_empty:
            return
        before = len(self.rows)
        self.rows = self.rows[passes.loc[self.rows.index].astype(bool)]
        self.steps.append(f"{len(self.rows):,} {condition}")
        if self.rows.empty:
            self.why_empty = f"No liquid is left: of {before:,}, there are none {condition}."
            self.why_empty += f" {advice}" * bool(advice)
