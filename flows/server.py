"""A Prefect server on loopback that lives exactly as long as the command that needs it.

Nothing here imports Prefect, which reads its settings once, on import.
"""

import http.client
import os
import re
import secrets
import socket
import sqlite3
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import chdir, closing, contextmanager, nullcontext, suppress
from pathlib import Path

from ildb.errors import IldbError
from ildb.home.folder import Home
from ildb.network import hide_proxies

_HOST = "127.0.0.1"
_USUAL_PORT = 4200
_START_LIMIT_S = 300
_QUIET = {
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL",
    "PREFECT_LOGGING_INTERNAL_LEVEL": "CRITICAL",
    "PREFECT_LOGGING_TO_API_WHEN_MISSING_FLOW": "ignore",
}
_SERVER = {
    "PREFECT_API_BLOCKS_REGISTER_ON_START": "false",
    "PREFECT_MEMOIZE_BLOCK_AUTO_REGISTRATION": "false",
    # Relative, since the home's path may hold characters that mean something in a URL.
    "PREFECT_SERVER_DATABASE_CONNECTION_URL": "sqlite+aiosqlite:///prefect.db",
}
# A server for one run keeps its history, and has nobody to show it to or act for.
_BRIEF = {
    "PREFECT__SERVER_EPHEMERAL": "1",
    "PREFECT_UI_ENABLED": "0",
    "PREFECT_SERVER_SERVICES_TRIGGERS_ENABLED": "false",
    "PREFECT_SERVER_SERVICES_EVENT_PERSISTER_ENABLED": "false",
    "PREFECT_SERVER_EVENTS_STREAM_OUT_ENABLED": "false",
}


class Server:
    """`wait` returns once the API answers. With PREFECT_API_URL set, that server is used."""

    def __init__(
        self, home: Home, warn: Callable[[str], None], lasting: bool, port: int | None
    ) -> None:
        self._home, self._warn, self._lasting = home, warn, lasting
        self._process: subprocess.Popen[bytes] | None = None
        self.is_own = not os.environ.get("PREFECT_API_URL")
        if self.is_own:
            # They are meant for the user's own server, whose database this one would migrate.
            for name in [name for name in os.environ if name.upper().startswith("PREFECT_")]:
                del os.environ[name]
            hide_proxies()
        _switch_off_telemetry()
        os.environ.update(_QUIET)
        if self.is_own:
            home.prefect.mkdir(exist_ok=True)
            self._port = _free_port(
                [port] if port is not None else [_USUAL_PORT, 0] if lasting else [0]
            )
            os.environ.update(self._client_settings())
            self._start()

    @property
    def ui_address(self) -> str:
        return os.environ["PREFECT_API_URL"].rstrip("/").removesuffix("/api")

    @property
    def password_file(self) -> Path:
        return self._home.prefect / "password"

    @property
    def password(self) -> str:
        """A lasting server's. It is kept, so that the browser stays logged in across restarts."""
        path = self.password_file
        if not (path.exists() and re.fullmatch(rb"ildb:\w{16,}\s*", path.read_bytes())):
            path.unlink(missing_ok=True)
            path.touch(mode=0o600)
            path.write_text(f"ildb:{secrets.token_hex(16)}\n", encoding="ascii")
        return path.read_text(encoding="ascii").strip()

    def wait(self) -> None:
        if self._process is None or self._comes_up():
            return
        # A kill during the first start can leave Prefect's database half made.
        aside = self._home.prefect / f"damaged-{time.strftime('%Y%m%d-%H%M%S')}"
        aside.mkdir(exist_ok=True)
        for path in self._home.prefect.glob("prefect.db*"):
            path.replace(aside / path.name)
        self._warn(f"Prefect's run history would not open, and was moved to {aside}")
        self._start()
        if not self._comes_up():
            raise IldbError(f"the Prefect server did not start; see {self._log}")

    def stop(self) -> None:
        if self._process is None:
            return
        assert self._process.stdin is not None
        self._process.stdin.close()
        self._process.wait()
        del os.environ["PREFECT_API_URL"]

    @property
    def _log(self) -> Path:
        return self._home.prefect / "server.log"

    def _client_settings(self) -> dict[str, str]:
        secret = self.password if self._lasting else f"ildb:{secrets.token_hex(16)}"
        return {
            "PREFECT_HOME": str(self._home.prefect),
            "PREFECT_API_URL": f"http://{_HOST}:{self._port}/api",
            "PREFECT_API_AUTH_STRING": secret,
            "PREFECT_SERVER_API_AUTH_STRING": secret,
            # Else any web page that the user opens could edit the deployment, and start it.
            "PREFECT_SERVER_CORS_ALLOWED_ORIGINS": f"http://{_HOST}:{self._port}",
        }

    def _start(self) -> None:
        _create_history(self._home.prefect / "prefect.db")
        lasting = {
            "PREFECT_SERVER_UI_STATIC_DIRECTORY": str(self._home.prefect / "ui"),
            "PREFECT_SERVER_SERVICES_SCHEDULER_LOOP_SECONDS": "30",
        }
        settings = _SERVER | (lasting if self._lasting else _BRIEF)
        with self._log.open("wb") as log:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "ildb.flows.server_process", _HOST, str(self._port)],
                cwd=self._home.prefect,
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                env={k: v for k, v in os.environ.items() if k not in _QUIET} | settings,
                # Ctrl-C is for the command, which still needs the server to record that.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )

    def _comes_up(self) -> bool:
        assert self._process is not None
        deadline = time.monotonic() + _START_LIMIT_S
        while self._process.poll() is None:
            connection = http.client.HTTPConnection(_HOST, self._port, timeout=5)
            try:
                connection.request("GET", "/api/health")
                if connection.getresponse().status == http.HTTPStatus.OK:
                    return True
            except (OSError, http.client.HTTPException):
                pass
            finally:
                connection.close()
            if time.monotonic() > deadline:
                raise IldbError(f"the Prefect server did not answer in time; see {self._log}")
            time.sleep(0.05)
        return False


@contextmanager
def prefect_server(
    home: Home, warn: Callable[[str], None], *, lasting: bool = False, port: int | None = None
) -> Iterator[Server]:
    """Start a server without waiting for it. A lasting one has a scheduler and UI."""
    server = Server(home, warn, lasting, port)
    try:
        # Prefect reads settings from the working folder too: .env, prefect.toml, pyproject.toml.
        with chdir(home.prefect) if server.is_own else nullcontext():
            yield server
    finally:
        server.stop()


def _create_history(database: Path) -> None:
    """Prefect would spend ten seconds migrating an empty database through every past schema."""
    if database.exists():
        return
    partial = database.with_name(f".history.{os.getpid()}.partial")
    with closing(sqlite3.connect(partial)) as connection:
        connection.executescript(Path(__file__).with_name("empty_history.sql").read_text("utf-8"))
    partial.replace(database)


def _free_port(choices: list[int]) -> int:
    for wanted in choices:
        with suppress(OSError), socket.create_server((_HOST, wanted)) as probe:
            return int(probe.getsockname()[1])
    raise IldbError(f"cannot listen on {_HOST}:{choices[0]}; choose another port with --port")


def _switch_off_telemetry() -> None:
    """Call before importing Prefect."""
    os.environ.update(
        DO_NOT_TRACK="1",
        PREFECT_SERVER_ANALYTICS_ENABLED="false",
        PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY="false",
        PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS="false",
        GX_ANALYTICS_ENABLED="false",
    )
