import json
import os
import queue
import shutil
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from filelock import FileLock

import made_up
from exploring import browser, explored, page, tab  # noqa: F401
from made_up_mixtures import write_mixtures
from support import build

# These start first, so that no worker is left with a long file at the end.
SLOWEST = ("schedule", "flow", "gate", "stages", "ids", "released", "random_operations")


def pytest_collection_modifyitems(items):
    ranks = {f"test_{name}": rank for rank, name in enumerate(SLOWEST)}
    items.sort(key=lambda item: ranks.get(item.path.stem, len(ranks)))


@pytest.fixture(autouse=True)
def _no_outside_settings(monkeypatch, tmp_path):
    for name in list(os.environ):
        if name.startswith(("ILDB_", "PREFECT_API")):
            monkeypatch.delenv(name)
    monkeypatch.setenv("ILDB_HOME", str(tmp_path / "default-home"))


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """A home with the bundled papers and the made-up ones. Do not change it."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if os.environ.get("PYTEST_XDIST_WORKER") else base
    with FileLock(shared / "built.lock"):
        if not (shared / "built" / "ildb.duckdb").exists():
            build(shared / "built", write_mixtures(made_up.write_papers(shared / "papers")))
    return shared / "built"


@pytest.fixture
def home(built, tmp_path):
    """A copy of that home, to change at will."""
    return shutil.copytree(built, tmp_path / "home")


@pytest.fixture
def webhook():
    received = queue.Queue()

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            received.put(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_response(204)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/hook", received
        server.shutdown()
