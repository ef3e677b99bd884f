"""Refit the parameter files that ship with ildb, on the ThermoML archive alone.

python scripts/ship_parameters.py ThermoML.v2020-09-30.tgz [FAMILY...] [--stale | --check]

After the families of pure liquids come `molecules` and `mixtures`, which build on them.
`decomposition` has a table of its own, and is fitted only if that is given.
"""

import argparse
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import fit_decomposition
from direct_refresh import refresh

from ildb.chemistry.resolver import Resolver
from ildb.home.database import connect
from ildb.home.folder import Home
from ildb.home.mixture_records import load_records
from ildb.mixtures.modelling.molecule_fits import fit_molecules
from ildb.parameters import SHIPPED, Parameters
from ildb.pipeline import provenance
from ildb.pipeline.assess import evaluate_and_derive
from ildb.pipeline.fitting import fit_families, fit_mixtures_of
from ildb.pipeline.provenance import PURE_FAMILIES, Record, record_fits, stale_fits
from ildb.pipeline.workers import one_thread
from ildb.prediction.base import Evidence
from ildb.sources.assemble import assemble
from ildb.sources.containers import members
from ildb.sources.identify import identify
from ildb.sources.reading import read_members
from ildb.sources.thermoml.molecular import read_molecular

OF_MIXTURES = ("molecules", "mixtures")
FAMILIES = (*PURE_FAMILIES, *OF_MIXTURES, "decomposition")
START = time.monotonic()


def report(message: str) -> None:
    print(f"[{time.monotonic() - START:4.0f} s] {message}", flush=True)


def require_thermoml(kinds: set[str]) -> None:
    if others := kinds - {"thermoml"}:
        sys.exit(f"only ThermoML may go into shipped parameters, and this holds {others}")


def pure_evidence(archive: Path) -> Evidence:
    """Not from a home, where the bundled papers would have a say."""
    files = read_members(members(archive, archive.name), {})
    require_thermoml({file.kind for file in files if file.reading.series})
    measurements = assemble([("thermoml", identify(files, Resolver()))]).measurements
    tables = evaluate_and_derive(measurements, None, Parameters())
    return Evidence(tables["measurements"], tables["recommended"])


def ship_molecules(archive: Path, used: list[str]) -> None:
    files = (x.data for x in members(archive, archive.name) if x.name.endswith(".xml"))
    with one_thread():
        report(fit_molecules(*read_molecular(files), used, SHIPPED))


def main(given: argparse.Namespace, home: Home) -> None:
    asked, now = given.families or FAMILIES, Record()

    def ship(described: Record, fit: Callable[[list[str]], object]) -> None:
        now.update(described)
        names = [x for x in (stale_fits(SHIPPED, now) if given.stale else now) if x in asked]
        if (names := [name for name in names if name in described]) and not given.check:
            fit(names)
            record_fits(SHIPPED, names, now)

    onsets = provenance.describe_decomposition(given.onsets, Path(fit_decomposition.__file__))
    if given.onsets:
        ship(onsets, lambda _: report(fit_decomposition.ship(given.onsets)))
    now.update(onsets)
    if set(asked) & set(PURE_FAMILIES):
        evidence = pure_evidence(given.archive)
        fit = partial(fit_families, evidence=evidence, folder=SHIPPED, report=report)
        ship(provenance.describe_fits(evidence.measurements), fit)
    if set(asked) & set(OF_MIXTURES):
        refresh(home, given.archive)
        with connect(home) as connection:
            kinds = connection.sql("SELECT DISTINCT source_kind FROM mixture_datasets").fetchall()
            query = "SELECT component_id FROM components UNION SELECT solute_id FROM solutes"
            used = sorted(key for (key,) in connection.sql(query).fetchall())
            records = load_records(connection, Parameters())
        require_thermoml({kind for (kind,) in kinds})
        report("Built the home that mixtures are fitted on")
        molecules = provenance.describe_molecules(given.archive, used)
        ship(molecules, lambda _: ship_molecules(given.archive, used))
        mixtures = provenance.describe_mixtures(records, SHIPPED)
        ship(mixtures, lambda _: fit_mixtures_of(home, SHIPPED, report, ships=True))
    if stale := stale_fits(SHIPPED, now):
        sys.exit(f"stale, and why: {stale}")
    report(f"Current: {', '.join(now)}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("archive", type=Path)
    parser.add_argument("families", nargs="*", metavar="FAMILY", help=", ".join(FAMILIES))
    parser.add_argument("--onsets", type=Path, help="The table of decomposition temperatures.")
    parser.add_argument("--home", type=Path, help="Build the home for mixtures here, and keep it.")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--stale", action="store_true", help="Fit only what is stale.")
    mode.add_argument("--check", action="store_true", help="Fit nothing; fail if any is stale.")
    arguments = parser.parse_intermixed_args()
    if unknown := set(arguments.families) - set(FAMILIES):
        parser.error(f"no such family: {', '.join(sorted(unknown))}")
    if "decomposition" in arguments.families and not (arguments.onsets or arguments.check):
        parser.error("decomposition needs --onsets")
    with tempfile.TemporaryDirectory() as scratch:
        main(arguments, Home.locate(arguments.home or Path(scratch)))
