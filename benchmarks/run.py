"""Run every benchmark, or those named, the most important first. `make docs` then writes the page.

python benchmarks/run.py CORPUS [NAME...] [--stale]
python benchmarks/run.py --check

CORPUS is a folder with the files of ARCHIVES, abraham-solutes.csv, decomposition.csv and
spreadsheets/. The two homes are built if a benchmark needs them and this code has not built them.
"""

import argparse
import subprocess
import sys
from pathlib import Path

from homes import is_current
from page import HERE, read_results
from recording import ROOT, code_digest

from ildb.home.folder import Home

sys.path.append(str(ROOT / "scripts"))

from direct_refresh import refresh

ARCHIVES = ("thermoml-2020.tgz", "ilthermo-2024.tgz", "ilthermo-2018.tgz")
ARGUMENTS = {
    "new_chemistry": "{thermoml} {full}",
    "corpus": "{full}",
    "learned": "{thermoml}",
    "mixtures": "{thermoml}",
    "combined": "{thermoml}",
    "published_methods": "{thermoml} {full}",
    "planted_faults": "{full}",
    "planted_mixture_faults": "{thermoml}",
    "evaluation": "{full}",
    "screening": "{thermoml}",
    "decomposition": "{corpus}/decomposition.csv",
    "solvation": "{thermoml} {corpus}/abraham-solutes.csv",
    "descriptors": "{corpus}/abraham-solutes.csv {thermoml}",
    "check": "{full}",
    "verdicts": "{thermoml}",
    "mixture_folds": "{thermoml}",
    "simulators": "",
    "names": "{corpus} {full}",
    "cas_numbers": "{corpus} {full}",
    "messy_tables": "",
    "downloads": "{corpus}",
    "throughput": "{thermoml}",
    "speed": f"{{corpus}}/{ARCHIVES[0]}",
    "site": "{full}",
    "kills": "--stages-only",
    "operations": "",
    "fuzz_tables": "",
    "fuzz_names": "",
}


def stale() -> dict[str, str]:
    """Why each benchmark's figures may no longer be those of this code."""
    results, found = read_results(), {}
    for name in ARGUMENTS:
        if name not in results:
            found[name] = "never run"
        elif parts := [x for x, was in results[name]["code"].items() if code_digest(x) != was]:
            found[name] = f"changed since it ran: {', '.join(parts)}"
    return found


def run(name: str, given: argparse.Namespace) -> bool:
    for kind, archives in (("thermoml", ARCHIVES[:1]), ("full", ARCHIVES)):
        home = Home.locate(getattr(given, kind))
        if f"{{{kind}}}" in ARGUMENTS[name] and not is_current(home):
            refresh(home, *(given.corpus / archive for archive in archives))
    print(f"\n=== {name}", flush=True)
    arguments = [word.format(**vars(given)) for word in ARGUMENTS[name].split()]
    return subprocess.run([sys.executable, HERE / f"{name}.py", *arguments]).returncode == 0


def main() -> str | None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("corpus", type=Path, nargs="?")
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(ARGUMENTS))
    parser.add_argument("--thermoml", type=Path, default=ROOT / "build" / "thermoml-home")
    parser.add_argument("--full", type=Path, default=ROOT / "build" / "full-home")
    parser.add_argument("--stale", action="store_true", help="Run only those that are stale.")
    parser.add_argument("--check", action="store_true", help="Only say which are stale.")
    given = parser.parse_intermixed_args()
    if given.check:
        return "\n".join(f"{name}: {why}" for name, why in stale().items()) or None
    if not given.corpus or not given.corpus.is_dir():
        parser.error("name the folder of the corpus")
    if unknown := set(given.names) - set(ARGUMENTS):
        parser.error(f"no such benchmark: {', '.join(sorted(unknown))}")
    wanted = stale() if given.stale else ARGUMENTS
    failed = [x for x in given.names or ARGUMENTS if x in wanted and not run(x, given)]
    return f"failed: {', '.join(failed)}" if failed else None


if __name__ == "__main__":
    sys.exit(main())
