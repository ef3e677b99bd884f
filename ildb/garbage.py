"""Python's garbage collector, in the processes that ildb starts."""

import gc


def collect_garbage_rarely() -> None:
    """They mostly import modules and fill arrays, which the collector need not revisit."""
    gc.set_threshold(200_000)
