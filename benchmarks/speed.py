"""Speed and memory, as ratios measured in one run.

python benchmarks/speed.py ThermoML.tgz [--skip peer|bulk|tenfold] [--copies FILE] [--peer-step N]

`--copies` keeps the nine copies of each paper in a file, which takes minutes to write.
`--peer-step` has thermoml-io read only one file in so many, and scales its time up by bytes.
Ctrl-C during the long refresh of ten times the data skips it, and records the rest.
"""

import argparse
import contextlib
import csv
import io
import itertools
import random
import re
import statistics
import tarfile
import tempfile
import time
from pathlib import Path

import duckdb
from measuring import ILDB, Run, measure
from recording import PIPELINE, Results, recording

PURE_PROPERTIES = (
    *("density", "heat_capacity", "viscosity", "speed_of_sound", "surface_tension"),
    *("refractive_index", "electrical_conductivity", "thermal_conductivity", "melting_temperature"),
)
SMALL_TABLE = "liquid,property,temperature_k,pressure_mpa,value,unit\n" + "".join(
    f"[C4mim][NTf2],density,{t},0.1,{1436.1 - 0.95 * (t - 298):.1f},kg/m3\n"
    for t in range(290, 350, 7)
)


def query(home: Path, text: str) -> list[tuple]:
    with duckdb.connect(home / "ildb.duckdb", read_only=True) as connection:
        return connection.execute(text).fetchall()


def files_in(archive: Path):
    with tarfile.open(archive) as opened:
        for member in opened:
            if member.name.endswith(".xml"):
                yield member.name, opened.extractfile(member).read()


def peer_seconds(archive: Path, step: int) -> float:
    """thermoml-io parsing every paper and keeping none, with the time to unpack them."""
    from thermoml_io import parse_thermoml
    from thermoml_io.errors import ThermoMLError

    start, parsing, failures, n_bytes, n_parsed = time.perf_counter(), 0.0, 0, 0, 0
    for number, (_, data) in enumerate(files_in(archive)):
        n_bytes += len(data)
        if number % step:
            continue
        before = time.perf_counter()
        try:
            parse_thermoml(data)
        except ThermoMLError:
            failures += 1
        parsing += time.perf_counter() - before
        n_parsed += len(data)
    print(f"thermoml-io could not parse {failures} files")
    return time.perf_counter() - start + parsing * (n_bytes / n_parsed - 1)


def varied(data: bytes, copy: int, rng: random.Random) -> bytes:
    """The paper as from another laboratory, with its own bias, noise and temperatures."""
    bias, shift = rng.gauss(1, 0.001), rng.uniform(-0.3, 0.3)

    def value(match: re.Match) -> bytes:
        return b"<nPropValue>%.7g<" % (float(match[1]) * bias * rng.gauss(1, 0.0002))

    data = re.sub(rb"<nPropValue>([^<]+)<", value, data)
    data = re.sub(
        rb"<nVarValue>([23]\d\d\.\d+)<", lambda m: b"<nVarValue>%.2f<" % (float(m[1]) + shift), data
    )
    letter = b"%c" % (ord("A") + copy)
    for tag, mark in (
        (b"sAuthor", letter + b"q"),
        (b"sTitle", letter * 9),
        (b"sVol", b"9%d" % copy),
    ):
        data = data.replace(b"<%s>" % tag, b"<%s>%s" % (tag, mark))
    return data.replace(b"</sDOI>", b".copy%d</sDOI>" % copy)


def write_copies(archive: Path, home: Path, target: Path) -> None:
    """Nine varied copies of every paper that gave a measurement."""
    wanted = {
        row[0] for row in query(home, "SELECT member FROM ledger WHERE outcome LIKE 'loaded%'")
    }
    rng = random.Random(7)
    with tarfile.open(target, "w:gz", compresslevel=1) as output:
        for name, data in files_in(archive):
            for copy in range(1, 10) if name in wanted else ():
                entry, content = tarfile.TarInfo(f"{copy}/{name}"), varied(data, copy, rng)
                entry.size = len(content)
                output.addfile(entry, io.BytesIO(content))


def write_combinations(home: Path, target: Path) -> int:
    """100,000 salts of the home's own ions, and a few more ammonium ones to make up the number."""
    ions = "SELECT smiles, abs(charge) FROM ions WHERE charge IN ({}) ORDER BY abs(charge), ion_id"
    cations, anions = (query(home, ions.format(charges)) for charges in ("1, 2, 3", "-1, -2, -3"))
    cations += [("C" * n + "[N+](CC)(CCC)CCCC", 1) for n in range(1, 21)]
    pairs = list(itertools.islice(itertools.product(cations, anions), 100_000))
    salts = (
        ".".join([cation] * minus + [anion] * plus) for (cation, plus), (anion, minus) in pairs
    )
    with target.open("w", newline="") as stream:
        rows = itertools.product(salts, PURE_PROPERTIES)
        csv.writer(stream).writerows([("liquid", "property"), *rows])
    return len(pairs)


def median_seconds(*command: object) -> float:
    return statistics.median(measure(*command).seconds for _ in range(5))


def row(what: str, seconds: float, ratio: str | None = None, run: Run | None = None) -> list:
    cells = [what, f"{seconds:.{0 if seconds >= 20 else 1 if seconds >= 2 else 2}f} s", ratio]
    print(*filter(None, cells), (run and run.peak_gb) or "", sep="; ", flush=True)
    return [*cells, run and f"{run.peak_gb:.2f} GB"]


def seconds_to_add_nine_rows(home: Path, folder: Path) -> float:
    times = []
    for number in range(3):
        table = folder / f"small-{number}.csv"
        table.write_text(SMALL_TABLE.replace(",0.1,", f",{number + 1},"))
        times.append(measure(ILDB, "refresh", table, "--home", home).seconds)
    return statistics.median(times)


def quick_commands(home: Path) -> list[list]:
    commands = {
        "`sql`, counting the measurements": ["sql", "SELECT count(*) FROM measurements"],
        "`predict`, one viscosity": ["predict", "[C4mim][NTf2]", "viscosity", "-T", 313],
        "`predict`, one density at 50 MPa": ["predict", "[C4mim][NTf2]", "density", "-P", 50],
        "A refresh with nothing changed": ["refresh"],
    }
    timed = (row(what, median_seconds(ILDB, *x, "--home", home)) for what, x in commands.items())
    return [row("`--help`", median_seconds(ILDB, "--help")), *timed]


def time_bulk(home: Path, folder: Path) -> list:
    count = write_combinations(home, pairs := folder / "pairs.csv")
    bulk = measure(
        ILDB, "predict", "--input", pairs, "--format", "csv", "--home", home, memory=True
    )
    what = f"`predict --input`, {count:,} salts by {len(PURE_PROPERTIES)} properties, every model"
    return row(what, bulk.seconds, run=bulk)


def time_tenfold(results: Results, sources: list[Path], home: Path, cold: Run) -> list:
    run = measure(ILDB, "refresh", *sources, "--home", home, memory=True)
    counts = """SELECT count(*), count(*) FILTER (status = 'duplicate') FROM (
        SELECT status FROM measurements UNION ALL SELECT status FROM mixture_measurements)"""
    ((n_values, n_duplicates),), ratio = query(home, counts), run.seconds / cold.seconds
    results.note(tenfold_ratio=ratio, tenfold_gb=run.peak_gb)
    results.note(tenfold_values=n_values, tenfold_duplicates=n_duplicates)
    return row("A cold refresh of ten times the data", run.seconds, f"{ratio:.1f} times cold", run)


def main(results: Results, asked: argparse.Namespace, folder: Path) -> None:
    archive, home = asked.archive, folder / "home"
    cold = measure(ILDB, "refresh", archive, "--home", home, memory=True)
    rows = [row("Cold refresh, with mixtures and every check and model", cold.seconds, run=cold)]
    added = seconds_to_add_nine_rows(home, folder)
    rows.append(row("After adding nine rows", added, f"{added / cold.seconds:.2f} of cold"))
    results.note(cold_seconds=cold.seconds, cold_gb=cold.peak_gb, added_seconds=added)
    if "peer" not in asked.skip:
        peer = peer_seconds(archive, asked.peer_step)
        rows.append(row("thermoml-io, parsing", peer, f"cold is {cold.seconds / peer:.2f} of it"))
        results.note(peer_seconds=peer, peer_step=asked.peer_step)
    rows += quick_commands(home)
    if "bulk" not in asked.skip:
        rows.append(time_bulk(home, folder))
    if "tenfold" not in asked.skip:
        copies = asked.copies or folder / "copies.tgz"
        if not copies.exists():
            write_copies(archive, home, copies)
        with contextlib.suppress(KeyboardInterrupt):
            rows.append(time_tenfold(results, [archive, copies], folder / "large", cold))
    results.table("times", ["", "Time", "Ratio", "Memory"], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("archive", type=Path)
    parser.add_argument("--skip", action="append", default=[], choices=["peer", "bulk", "tenfold"])
    parser.add_argument("--copies", type=Path)
    parser.add_argument("--peer-step", type=int, default=1)
    arguments = parser.parse_args()
    code = [*PIPELINE, "flows", "ildb/cli", "ildb/home"]
    with (
        recording("speed", inputs=[arguments.archive], code=code) as recorded,
        tempfile.TemporaryDirectory() as scratch,
    ):
        main(recorded, arguments, Path(scratch))
