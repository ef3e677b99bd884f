"""A writer of the explorer that another process can import."""

import os
import time


def fail_elsewhere(site):
    """Waits until two processes are here, and fails in the one that the other started."""
    site.write(f"{os.getpid()}.pid", "")
    deadline = time.monotonic() + 300
    while len(list(site.folder.glob("*.pid"))) < 2:
        assert time.monotonic() < deadline
        time.sleep(0.05)
    if (site.folder / f"{os.getppid()}.pid").exists():
        raise OSError("No space left on device")
