"""The Prefect server's process. It ends with its parent, which holds its standard input open."""

import gc
import os
import sys
import threading
import time
from contextlib import suppress

_USED = {
    *("/flows", "/flow_runs", "/task_runs", "/logs", "/events", "/artifacts"),
    *("/admin", "/csrf-token"),
}


def _exit_with_parent() -> None:
    if sys.platform == "win32":
        import _winapi
        import msvcrt

        # There, a read that waits on standard input would hang the loading of some libraries.
        with suppress(OSError):
            while True:
                _winapi.PeekNamedPipe(msvcrt.get_osfhandle(sys.stdin.fileno()))
                time.sleep(0.1)
    else:
        while os.read(sys.stdin.fileno(), 1):
            pass
    # SQLite has committed all that was acknowledged, so there is nothing to shut down.
    os._exit(0)


def main() -> None:
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    # Start-up builds a great many long-lived objects, which the collector would keep revisiting.
    gc.disable()
    import uvicorn
    from prefect.server.api import server

    # A router is built when a request first passes it, so those that a run needs go first.
    routers = sorted(server.API_ROUTERS, key=lambda router: router.prefix not in _USED)
    vars(server)["API_ROUTERS"] = tuple(routers)
    app = server.create_app()
    gc.freeze()
    gc.enable()
    uvicorn.run(app, host=sys.argv[1], port=int(sys.argv[2]), log_level="warning")


if __name__ == "__main__":
    main()
