"""What the process that runs Great Expectations does. It imports no more than it needs."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd


def warm_up() -> None:
    from ildb.quality.expectations import load_library

    load_library()


def run_suites(packed: dict[str, bytes]) -> "tuple[pd.DataFrame, pd.DataFrame]":
    from ildb.pipeline.cache import unpack
    from ildb.quality import expectations

    return expectations.run_suites(unpack(packed))
