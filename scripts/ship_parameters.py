"""Refit every parameter file that ships with ildb, on the ThermoML archive alone.

python scripts/ship_parameters.py ThermoML.v2020-09-30.tgz [FAMILY...]

With --check in place of the families, it fits nothing, and fails if a pure one is stale.
Besides the families of pure liquids there are `molecules` and `mixtures`, which are fitted last.
"""

import sys
import tempfile
from pathlib import Path

import ildb
from ildb.chemistry.resolver import Resolver
from ildb.home.database import connect
from ildb.home.folder import Home
from ildb.mixtures.modelling.molecule_fits import fit_molecules
from ildb.parameters import SHIPPED, Parameters
from ildb.pipeline.assess import evaluate_and_derive
from ildb.pipeline.fitting import fit_families, fit_mixtures_of
from ildb.pipeline.provenance import describe_fits, record_fits, stale_fits
from ildb.prediction.base import Evidence
from ildb.prediction.registry import families
from ildb.sources.assemble import assemble
from ildb.sources.containers import members
from ildb.sources.identify import identify
from ildb.sources.reading import read_members
from ildb.sources.thermoml.molecular import read_molecular

_OF_MIXTURES = ("molecules", "mixtures")


def main(archive: Path, names: list[str]) -> None:
    names = names or [*families(), *_OF_MIXTURES]
    if pure := [name for name in names if name not in _OF_MIXTURES]:
        ship_pure(archive, pure)
    if set(names) & set(_OF_MIXTURES):
        with tempfile.TemporaryDirectory() as folder:
            ildb.refresh(archive, home=folder)
            ship_mixtures(archive, Home.locate(Path(folder)), names)


def ship_mixtures(archive: Path, home: Home, names: list[str]) -> None:
    """`home` is built from the archive, beside the papers that are bundled with ildb."""
    with connect(home) as connection:
        kinds = connection.execute("SELECT DISTINCT source_kind FROM mixture_datasets").fetchall()
        used = connection.execute(
            "SELECT component_id FROM components UNION SELECT solute_id FROM solutes"
        ).fetchall()
    if others := {kind for (kind,) in kinds} - {"thermoml"}:
        sys.exit(f"only ThermoML may go into shipped parameters, and this holds {others}")
    if "molecules" in names:
        files = (x.data for x in members(archive, archive.name) if x.name.endswith(".xml"))
        print(fit_molecules(*read_molecular(files), sorted(key for (key,) in used), SHIPPED))
    if "mixtures" in names:
        fit_mixtures_of(home, SHIPPED, print, ships=True)


def ship_pure(archive: Path, names: list[str]) -> None:
    files = read_members(members(archive, archive.name), {})
    if others := {file.kind for file in files if file.reading.series} - {"thermoml"}:
        sys.exit(f"only ThermoML may go into shipped parameters, and this holds {others}")
    measurements = assemble([("thermoml", identify(files, Resolver()))]).measurements
    tables = evaluate_and_derive(measurements, None, Parameters())
    evidence = Evidence(tables["measurements"], tables["recommended"])
    now = describe_fits(evidence.measurements)
    if names == ["--check"]:
        stale = stale_fits(SHIPPED, now)
        sys.exit(f"stale, and why: {stale}" if stale else 0)
    fit_families(names, evidence, SHIPPED, print)
    record_fits(SHIPPED, names, now)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
