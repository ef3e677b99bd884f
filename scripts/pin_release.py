"""Record what a release promises, for tests/test_released.py to hold later ones to.

python scripts/pin_release.py CHECKOUT

Run it with the Python that has CHECKOUT installed. It writes tests/released/COMMIT/: the commands,
their columns, the tables and documented imports; the manual's Python examples; and a small home.
"""

import csv
import dataclasses
import importlib
import inspect
import json
import re
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click
import click.testing
import duckdb

import ildb
from ildb.cli.main import cli
from ildb.digests import checksum_of

TESTS = Path(__file__).parents[1] / "tests"
ALWAYS_PUBLIC = ("ildb.cli.main.main", "ildb.flows.refresh.refresh_flow")
CURATION = """[[reject]]
dataset_id = "{dataset}"
reason = "A wet sample"

[[correct]]
measurement_id = "{measurement}"
offset = -1.5
reason = "An erratum"
"""


LIQUID = "[C4mim][NTf2]"
# Each prints CSV, whose columns programs may read by their places.
QUESTIONS = (
    *(["predict", LIQUID, "density", "--best"], ["resolve", LIQUID], ["sources"], ["diff"]),
    *(["audit"], ["audit", "--by", "measurement"], ["audit", "--fail-above", "0"]),
    *(["show", LIQUID, "--section", "property"], ["trace", "10.5555/ames"]),
    *(["check", "HOME/inbox/lab.csv"], ["predict", "mystery", "density"]),
)


def outputs(home: Path, folder: Path) -> dict[str, Any]:
    """The exit code and columns of each of QUESTIONS, and of each file of a training set."""

    def run(*words: str) -> click.testing.Result:
        words = tuple(word.replace("HOME", str(home)) for word in words)
        return click.testing.CliRunner().invoke(cli, [*words, "--format=csv", f"--home={home}"])

    results = {" ".join(words): run(*words) for words in QUESTIONS}
    texts = {name: (result.exit_code, result.stdout) for name, result in results.items()}
    exit_code = run("export", "training", str(folder)).exit_code
    texts |= {x.name: (exit_code, x.read_text("utf-8")) for x in sorted(folder.glob("*.csv"))}
    return {
        name: {"exit_code": code, "columns": next(csv.reader(text.splitlines()), [])}
        for name, (code, text) in texts.items()
    }


def commands(command: click.Command, path: str = "ildb") -> dict[str, dict[str, list[str]]]:
    """Each command's flags and arguments, with the choices of those that have any."""
    found = {
        path: {
            name: list(map(str, getattr(parameter.type, "choices", ())))
            for parameter in command.params
            for name in (*parameter.opts, *parameter.secondary_opts)
        }
    }
    context = click.Context(command)
    for name in command.list_commands(context) if isinstance(command, click.Group) else ():
        found |= commands(command.get_command(context, name), f"{path} {name}")
    return found


def relations(database: Path) -> dict[str, Any]:
    with duckdb.connect(database, read_only=True) as connection:
        columns = connection.execute(
            """SELECT table_name, list(column_name || ' ' || data_type ORDER BY column_index)
            FROM duckdb_columns() WHERE NOT internal GROUP BY ALL ORDER BY 1"""
        ).fetchall()
        macros = connection.execute(
            "SELECT function_name, parameters FROM duckdb_functions() WHERE NOT internal ORDER BY 1"
        ).fetchall()
    return {"tables": dict(columns), "macros": dict(macros)}


def find(dotted: str) -> Any:
    try:
        return importlib.import_module(dotted)
    except ImportError:
        module, _, name = dotted.rpartition(".")
        return getattr(find(module), name)


def parameters(item: Any) -> list[str]:
    function = getattr(item, "fn", item)
    is_called = inspect.isfunction(function) or dataclasses.is_dataclass(function)
    return list(inspect.signature(function).parameters) if is_called else []


def documented(manual: str) -> Iterator[str]:
    """The names that the manual imports or mentions, and the functions beside them."""
    yield from (*ALWAYS_PUBLIC, *(f"ildb.{name}" for name in ildb.__all__), "ildb.Database.query")
    for module, names in re.findall(r"(?m)^from (ildb\S*) import (.*)$", manual):
        yield from (f"{module}.{name.strip()}" for name in names.split(","))
    for name in EQUATION_MODULES:
        module = importlib.import_module(f"ildb.models.{name}")
        for function, item in vars(module).items():
            is_own = getattr(item, "__module__", None) == module.__name__
            is_wanted = name != "abraham_refit" or function.lower().startswith("refitted")
            if is_own and is_wanted and not function.startswith("_"):
                yield f"{module.__name__}.{function}"
    for module, name in re.findall(r"\b(\w+)\.([A-Z][A-Z0-9_]+)\b", manual):
        if module in EQUATION_MODULES:
            yield f"ildb.models.{module}.{name}"


EQUATION_MODULES = (
    *("gardas", "azadfar", "ahmadi", "farahani", "rostami", "muller_albert", "ft_eos"),
    *("glasser", "kabo", "verevkin", "interstice", "homologue"),
    *("abraham", "sprunger", "partition", "descriptors", "abraham_refit"),
    *("chromatography", "virial", "van_t_hoff"),
    *("calorimetry", "transitions", "reduced_polynomial", "thermodynamic_functions"),
)


def write_home(home: Path) -> None:
    """Two releases. The sources lie inside the home, so that it names no path outside itself."""
    sys.path.insert(0, str(TESTS))
    import made_up

    papers = made_up.write_papers(home / "inbox" / "papers")
    table = made_up.write_table(home / "inbox" / "lab.csv", made_up.densities(at_298=1280))
    repeats = [(300, 1279.0), (300, 1279.4), (310, 1271.0)]
    second = made_up.write_table(home / "inbox" / "repeats.csv", repeats)
    found = ildb.refresh(papers, table, second, home=home).query(
        "SELECT source, min(dataset_id), min(measurement_id) FROM measurements GROUP BY ALL"
    )
    ids = {source: pair for source, *pair in found.itertuples(index=False)}
    text = CURATION.format(dataset=ids["lab.csv"][0], measurement=ids["repeats.csv"][1])
    (home / "curation.toml").write_text(text, encoding="utf-8")
    ildb.refresh(home=home)


def forget_location(home: Path) -> None:
    """Great Expectations records where its batches lay, in a file that the manifest vouches for."""
    for results in home.glob("releases/*/validation.json"):
        before, manifest = checksum_of(results), results.with_name("manifest.json")
        results.write_bytes(results.read_bytes().replace(bytes(home.parent), b"."))
        text = manifest.read_text(encoding="utf-8").replace(before, checksum_of(results))
        manifest.write_text(text, encoding="utf-8")


def main(checkout: Path) -> None:
    commit = subprocess.check_output(["git", "-C", checkout, "rev-parse", "--short=7", "HEAD"])
    target = TESTS / "released" / commit.decode().strip()
    target.mkdir(parents=True, exist_ok=True)
    pages = {p.stem: p.read_text(encoding="utf-8") for p in sorted(checkout.glob("docs/**/*.md"))}
    with tempfile.TemporaryDirectory() as scratch:
        home = Path(scratch, "home")
        write_home(home)
        forget_location(home)
        surface = {
            "commands": commands(cli),
            **relations(home / "ildb.duckdb"),
            "outputs": outputs(home, Path(scratch, "training")),
            "imports": {
                name: parameters(find(name))
                for name in sorted(set(documented("\n".join(pages.values()))))
            },
            "examples": {
                name: found
                for name, text in pages.items()
                if (found := re.findall(r"(?s)```python\n(.*?)```", text))
            },
        }
        with tarfile.open(target / "home.tar.xz", "w:xz", preset=9) as archive:
            for path in sorted(home.iterdir()):
                if path.name not in ("cache", "prefect"):
                    archive.add(path, path.name)
    (target / "surface.json").write_text(json.dumps(surface, indent=1) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
