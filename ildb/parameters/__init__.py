"""Fitted parameters: those that ship, how their files are read, and the folds behind them."""

from dataclasses import dataclass
from pathlib import Path

SHIPPED = Path(__file__).parent / "fitted"


@dataclass(frozen=True)
class Parameters:
    """Fitted parameters by file name: a home's own where it has them, else those that ship."""

    folder: Path | None = None

    def path(self, name: str) -> Path:
        own = self.folder / name if self.folder else None
        return own if own and own.exists() else SHIPPED / name
