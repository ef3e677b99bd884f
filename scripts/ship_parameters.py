"""Refit every parameter file that ships with ildb, on the ThermoML archive alone.

python scripts/ship_parameters.py ThermoML.v2020-09-30.tgz [FAMILY...]

With --check in place of the families, it fits nothing, and fails if any of them is stale.
"""

import sys
from pathlib import Path

from ildb.chemistry.resolver import Resolver
from ildb.parameters import SHIPPED, Parameters
from ildb.pipeline.assess import evaluate_and_derive
from ildb.pipeline.fitting import fit_families
from ildb.pipeline.provenance import describe_fits, record_fits, stale_fits
from ildb.prediction.base import Evidence
from ildb.prediction.registry import families
from ildb.sources.assemble import assemble
from ildb.sources.containers import members
from ildb.sources.identify import identify
from ildb.sources.reading import read_members


def main(archive: Path, names: list[str]) -> None:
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
    fit_families(names or list(families()), evidence, SHIPPED, print)
    record_fits(SHIPPED, names or families(), now)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
