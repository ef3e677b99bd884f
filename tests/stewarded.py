"""A home for the tests of audit, trace, show and check: an unmeasured liquid, copies and curation."""

import hashlib
import os
import shutil
import tarfile

from filelock import FileLock

from made_up import HEADER, TEMPERATURES, densities
from support import build

# No shipped correlation exists for it, so its consensus is the home's own.
RARE = "CCCCCCCCCCC[n+]1cccc(CC)c1.N#C[N-]C#N"
LEVELS = {"Gale": 1000.0, "Hart": 1001.1, "Iqbal": 1002.3, "Jung": 1040.0}
CURATION = """
[[correct]]
doi = "10.5555/jung"
property = "density"
temperature_k = 356.15
offset = -38.9
reason = "An erratum"

[[reject]]
doi = "10.5555/nobody"
reason = "Withdrawn"
"""


def reference(author):
    return f"{author}, A. (2018) J. Made Up 3, {sum(map(ord, author))}"


def own_points(author):
    step = list(LEVELS).index(author)
    return densities(at_298=LEVELS[author], temperatures=[t + step for t in TEMPERATURES])


def _write(path, author, scale=1, unit="kg/m3"):
    cited = f"{reference(author)} doi:10.5555/{author.lower()}"
    lines = [
        f'{RARE},density,{t:.2f},0.1,{value * scale:.6g},{unit},"{cited}"\n'
        for t, value in own_points(author)
    ]
    path.write_text(HEADER + "".join(lines))


def stewarded_home(built, factory):
    """Built once on top of the fixture `built`. Do not change it."""
    base = factory.getbasetemp()
    shared = (base.parent if os.environ.get("PYTEST_XDIST_WORKER") else base) / "stewarded"
    with FileLock(f"{shared}.lock"):
        if not shared.exists():
            (labs := shared / "labs").mkdir(parents=True)
            for author in ("Gale", "Hart", "Jung"):
                _write(labs / f"{author.lower()}.csv", author)
            _write(shared / "iqbal.csv", "Iqbal", 1e-3, "g/cm3")
            with tarfile.open(labs / "packed.tgz", "w:gz") as archive:
                archive.add(shared / "iqbal.csv", "iqbal.csv")
            _write(shared / "again.csv", "Gale", 1e-3, "g/cm3")
            shutil.copytree(built, shared / "home")
            (shared / "home" / "curation.toml").write_text(CURATION)
            build(shared / "home", labs, shared / "again.csv")
    return shared / "home"


def snapshot(folder):
    return {
        path: path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest()
        for path in folder.rglob("*")
    }
