"""docs/validation.md and the README's figures, from the results and the methods beside them."""

import json
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

import jinja2

HERE = Path(__file__).resolve().parent
# The order of the page. Each is NAME.py, with methods/NAME.md and results/NAME.json.
SECTIONS = (
    *("new_chemistry", "corpus", "evaluation", "learned", "combined", "published_methods"),
    *("solvation", "descriptors", "decomposition", "mixtures", "mixture_folds"),
    *("planted_faults", "planted_mixture_faults", "verdicts", "check", "screening", "simulators"),
    *("names", "cas_numbers", "messy_tables", "downloads", "speed", "throughput", "site"),
    *("kills", "operations", "fuzz_names", "fuzz_tables"),
)
_BLOCK = re.compile(r"(?s)(?<=<!-- figures -->\n).*?(?=<!-- /figures -->)")


def read_results(folder: Path = HERE / "results") -> dict[str, dict]:
    return {path.stem: json.loads(path.read_bytes()) for path in sorted(folder.glob("*.json"))}


def validation_page(results: Mapping[str, dict]) -> str:
    parts = [_filled("introduction", results)]
    for name in SECTIONS:
        if name in results:
            parts += [_filled(name, results), _provenance(results[name])]
        elif (method := HERE / "methods" / f"{name}.md").exists():
            headings = re.findall(r"(?m)\A#+ .+$|^## .+$", method.read_text(encoding="utf-8"))
            parts += [*headings, f"Not measured: `benchmarks/{name}.py` has recorded no result."]
    return "\n\n".join(parts) + "\n"


def with_headlines(readme: str, results: Mapping[str, dict]) -> str:
    return _BLOCK.sub(lambda _: _filled("headlines", results) + "\n", readme)


def markdown(table: Mapping[str, list]) -> str:
    rows = [table["columns"], ["---"] * len(table["columns"]), *table["rows"]]
    return "\n".join(f"| {' | '.join(x.replace('|', '&#124;') for x in row)} |" for row in rows)


def _filled(name: str, results: Mapping[str, dict]) -> str:
    environment = jinja2.Environment(undefined=jinja2.StrictUndefined, lstrip_blocks=True)
    environment.filters |= {
        "number": lambda value, places=0: f"{value:,.{places}f}",
        "percent": lambda share, places=0: f"{100 * share:.{places}f} %",
        "listed": _listed,
    }

    def cell(benchmark: str, table: str, row: str, column: str) -> str:
        found = results[benchmark]["tables"][table]
        (cells,) = (cells for cells in found["rows"] if cells[0] == row)
        return cells[found["columns"].index(column)]

    template = (HERE / "methods" / f"{name}.md").read_text(encoding="utf-8")
    # A line that holds only a statement leaves no empty line, which would end a table.
    template = re.sub(r"(?m)^(\{%(?:(?!%\}).)*%\})\n", r"\1", template)
    text = environment.from_string(template).render(
        {benchmark: result["figures"] for benchmark, result in results.items()},
        table=lambda benchmark, table: markdown(results[benchmark]["tables"][table]),
        cell=cell,
        machines=sorted({result["hardware"] for result in results.values()}),
    )
    return re.sub(r"\n{3,}", "\n\n", text).strip()


def _provenance(result: Mapping) -> str:
    inputs = f", from {_listed(result['inputs'])}" if result["inputs"] else ""
    commit = f" at commit {result['commit']}" if result["commit"] else ""
    return f"<sub>Measured on {result['date']}{commit} by `{result['command']}`{inputs}.</sub>"


def _listed(items: Iterable[str]) -> str:
    *others, last = [*items] or ["none"]
    return f"{', '.join(others)} and {last}" if others else last
