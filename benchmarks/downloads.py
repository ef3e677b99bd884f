"""Replay the corpus from a faulty loopback server, and check what the downloads make of it.

Usage: python benchmarks/downloads.py ../shared/corpus
"""

import hashlib
import json
import random
import sys
import tempfile
from collections import Counter
from contextlib import closing
from pathlib import Path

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
    print(f"  {label}: {len(after):,} values, {added} added, {removed} removed, {changed} changed")
    return bool(after) and before == after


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
    print(f"ThermoML: {len(data):,} bytes, {len(faults)} faults, {resumed} requests with a range")
    print(f"  identical to the original: {is_same}")
    return is_same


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
        print(f"ILThermo: asked for {len(asked):,} of {len(sets):,} sets")
        results = [compare("against the saved replies", measurements(original, resolver), first)]
        fetch(server, download_ilthermo, folder)
        print(f"  unchanged release: {server.count('ilset')} requests for sets")
        results.append(server.count("ilset") == 0)
        server.publish(2)
        second = measurements(fetch(server, download_ilthermo, folder), resolver)
        results.append(compare("new release, ids and keys shuffled", first, second))
    print("  faults:", ", ".join(f"{dealt[name]} {name}" for name in FAULTS))
    return all(results)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        passed = [
            check(Path(sys.argv[1]), Path(scratch)) for check in (check_thermoml, check_ilthermo)
        ]
    sys.exit(not all(passed))
