import os
import shutil

import pytest
from filelock import FileLock

import made_up
from support import build


@pytest.fixture(autouse=True)
def _no_outside_settings(monkeypatch, tmp_path):
    for name in list(os.environ):
        if name.startswith(("ILDB_", "PREFECT_API")):
            monkeypatch.delenv(name)
    monkeypatch.setenv("ILDB_HOME", str(tmp_path / "default-home"))


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """A home with the bundled papers and those of made_up.write_papers. Do not change it."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if os.environ.get("PYTEST_XDIST_WORKER") else base
    with FileLock(shared / "built.lock"):
        if not (shared / "built" / "ildb.duckdb").exists():
            build(shared / "built", made_up.write_papers(shared / "papers"))
    return shared / "built"


@pytest.fixture
def home(built, tmp_path):
    """A copy of that home, to change at will."""
    return shutil.copytree(built, tmp_path / "home")
