"""Replay the corpus from a faulty loopback server, and check what the downloads make of it.

Usage: python benchmarks/downloads.py CORPUS
"""

import hashlib
import json
import random
import sys
import tempfile
from collections import Counter
from contextlib import closing
from pathlib import Path

from recording import recording

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from ildb.chemistry.resolver import Resolver
from ildb.sources.assemble import assemble
from ildb.sources.containers import members
from ildb.sources.downloads.client import Client
from ildb.sources.downloads.ilthermo import download_ilthermo
from ildb.sources.downloads.thermoml import download_thermoml
from ildb.sources.identify import identify
from ildb.sources.reading import read_members
from replay_server import FAULTS, Replay, serving

PROPERTY_OF_FOLDER = {
    "density": "Density",
    "meltingtemp": "Normal melting temperature",
    "refindex": "Refractive index",
}
FAULT_RATE = 0.05


def measurements(archive, resolver):
    files = read_members(members(archive, archive.name), {})
    rows = assemble([("ilthermo", identify(files, resolver))]).measurements
    return dict(zip(rows["measurement_id"], rows["value"], strict=True))


def compare(label, before, after):
    changed = sum(before[key] != after[key] for key in before.keys() & after.keys())
    added, removed = len(after.keys() - before.keys()), len(before.keys() - after.keys())
    found = f"{len(after):,} values: {added} added, {removed} removed, {changed} changed"
    return label, found, bool(after) and before == after


def fetch(server, download, folder, **environment):
    server.requests.clear()
    with closing(Client(server.settings(**environment))) as client:
        return download(client, folder, lambda *step: None, lambda message: None)


def check_thermoml(corpus, folder):
    data = (corpus / "thermoml-2020.tgz").read_bytes()
    faults = ["truncated", "cut", "429", "500", "cut", "drop", "page", "errors", "cut", "empty"]
    with serving(Replay(archive=data)) as server:
        server.fail("archive", *faults)
        digest = hashlib.sha256(data).hexdigest()
        archive = fetch(server, download_thermoml, folder, ILDB_THERMOML_SHA256=digest)
        is_same = archive.read_bytes() == data
        resumed = sum("Range" in headers for _, _, headers in server.requests)
    label = f"ThermoML, {len(data) / 1e6:.0f} MB, with {len(faults)} faults"
    found = f"{'Identical' if is_same else 'Different'} bytes, after {resumed} resumptions"
    return [(label, found, is_same)]


def check_ilthermo(corpus, folder):
    original = corpus / "ilthermo-2024.tgz"
    sets = [
        (PROPERTY_OF_FOLDER[Path(member.name).parent.name], json.loads(member.data))
        for member in members(original, original.name)
    ]
    chance, dealt, resolver = random.Random(0), Counter(), Resolver()

    def fault(page):
        chosen = chance.choice(FAULTS) if chance.random() < FAULT_RATE else None
        dealt[chosen] += 1
        return chosen

    with serving(Replay(sets=sets)) as server:
        server.fault = fault
        first = measurements(fetch(server, download_ilthermo, folder), resolver)
        asked = {query["set"] for page, query, _ in server.requests if page == "ilset"}
        label = f"ILThermo, {len(asked):,} of {len(sets):,} sets, against the saved replies"
        rows = [compare(label, measurements(original, resolver), first)]
        fetch(server, download_ilthermo, folder)
        count = server.count("ilset")
        rows.append(("The same release again", f"{count} requests for a set", count == 0))
        server.publish(2)
        second = measurements(fetch(server, download_ilthermo, folder), resolver)
        rows.append(compare("A new release, with all ids and keys shuffled", first, second))
    print("faults:", ", ".join(f"{dealt[name]} {name}" for name in FAULTS))
    return rows


if __name__ == "__main__":
    inputs = ["thermoml-2020.tgz", "ilthermo-2024.tgz"]
    code = [*(f"ildb/sources/{x}" for x in ("downloads", "ilthermo")), "tests/replay_server.py"]
    with (
        recording("downloads", inputs, [*code, "ildb/network.py"]) as results,
        tempfile.TemporaryDirectory() as scratch,
    ):
        places = Path(sys.argv[1]), Path(scratch)
        replays = [*check_thermoml(*places), *check_ilthermo(*places)]
        results.table("replays", ["Replay", "Result"], [row[:2] for row in replays])
        results.note(fault_rate=FAULT_RATE)
    sys.exit(not all(passed for *_, passed in replays))
