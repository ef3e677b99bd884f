"""Speed and memory, as ratios measured in one run.

python benchmarks/speed.py ThermoML.tgz [--skip peer|bulk|tenfold] [--copies FILE]

`--copies` keeps the nine copies of each paper in a file, which takes minutes to write.
"""

import argparse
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
from measuring import ILDB, measure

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


def peer_seconds(archive: Path) -> float:
    """thermoml-io parsing every paper and keeping none."""
    from thermoml_io import parse_thermoml
    from thermoml_io.errors import ThermoMLError

    start, failures = time.perf_counter(), 0
    for _, data in files_in(archive):
        try:
            parse_thermoml(data)
        except ThermoMLError:
            failures += 1
    print(f"thermoml-io could not parse {failures} files")
    return time.perf_counter() - start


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


def time_bulk(home: Path, folder: Path) -> None:
    count = write_combinations(home, folder / "pairs.csv")
    bulk = measure(
        ILDB,
        "predict",
        "--input",
        folder / "pairs.csv",
        "--format",
        "csv",
        "--home",
        home,
        memory=True,
    )
    print(
        f"{count:,} combinations x {len(PURE_PROPERTIES)} properties, every model: "
        f"{bulk.seconds:.1f} s, {bulk.peak_gb:.2f} GB, {bulk.output.count(chr(10)):,} rows"
    )


def main(archive: Path, skip: list[str], folder: Path, copies: Path) -> None:
    home = folder / "home"
    cold = measure(ILDB, "refresh", archive, "--home", home, memory=True)
    print(f"cold refresh: {cold.seconds:.1f} s, {cold.peak_gb:.2f} GB")
    if "peer" not in skip:
        peer = peer_seconds(archive)
        print(f"thermoml-io parsing: {peer:.0f} s; cold refresh / that = {cold.seconds / peer:.3f}")
    print(f"nothing changed: {median_seconds(ILDB, 'refresh', '--home', home):.2f} s")
    times, recomputed, cache = [], [], home / "cache"
    for number in range(3):
        table = folder / f"small-{number}.csv"
        table.write_text(SMALL_TABLE.replace(",0.1,", f",{number + 1},"))
        before = set(cache.glob("assess*/*"))
        times.append(measure(ILDB, "refresh", table, "--home", home).seconds)
        recomputed.append(len(set(cache.glob("assess*/*")) - before))
    added = statistics.median(times)
    print(
        f"one small file added: {min(times):.1f} to {max(times):.1f} s, "
        f"median {added:.1f} s; / cold = {added / cold.seconds:.2f}; "
        f"partitions recomputed, of {len(before)}: {recomputed}"
    )
    for arguments in (
        ["--help"],
        ["sql", "SELECT count(*) FROM measurements", "--home", home],
        ["predict", "[C4mim][NTf2]", "viscosity", "-T", 313, "--home", home],
        ["predict", "[C4mim][NTf2]", "density", "-P", 50, "--home", home],
    ):
        print(f"{' '.join(map(str, arguments[:3]))}: {median_seconds(ILDB, *arguments):.2f} s")
    if "bulk" not in skip:
        time_bulk(home, folder)
    if "tenfold" not in skip:
        if not copies.exists():
            write_copies(archive, home, copies)
        large = folder / "large"
        tenfold = measure(ILDB, "refresh", archive, copies, "--home", large, memory=True)
        counts = """SELECT count(*), count(*) FILTER (status = 'duplicate') FROM (
            SELECT status FROM measurements UNION ALL SELECT status FROM mixture_measurements)"""
        print(
            f"tenfold: {query(large, counts)[0]} measurements and duplicates against "
            f"{query(home, counts)[0]}; {tenfold.seconds:.0f} s, "
            f"/ cold = {tenfold.seconds / cold.seconds:.1f}, {tenfold.peak_gb:.2f} GB"
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("archive", type=Path)
    parser.add_argument("--skip", action="append", default=[], choices=["peer", "bulk", "tenfold"])
    parser.add_argument("--copies", type=Path)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        main(
            arguments.archive,
            arguments.skip,
            Path(scratch),
            arguments.copies or Path(scratch, "copies.tgz"),
        )
