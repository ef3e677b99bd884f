"""Write flows/empty_history.sql: what Prefect's migrations make of an empty database.

python scripts/dump_prefect_schema.py

Run it with the oldest Prefect that ildb allows. A later one migrates on from there.
"""

import os
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from importlib.metadata import version
from pathlib import Path

TARGET = Path(__file__).parents[1] / "flows" / "empty_history.sql"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        settings = {k: v for k, v in os.environ.items() if not k.startswith("PREFECT_")}
        settings |= {"PREFECT_HOME": folder, "DO_NOT_TRACK": "1"}
        upgrade = [sys.executable, "-m", "prefect", "server", "database", "upgrade", "--yes"]
        subprocess.run(upgrade, env=settings, cwd=folder, check=True)
        with closing(sqlite3.connect(Path(folder, "prefect.db"))) as connection:
            statements = [" ".join(statement.split()) for statement in connection.iterdump()]
    notice = (
        f"-- The schema of Prefect {version('prefect')} (Apache-2.0), from {Path(__file__).name}."
    )
    TARGET.write_text("\n".join([notice, *statements]) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
