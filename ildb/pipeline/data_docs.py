"""Great Expectations' Data Docs, from the results that the current release was let through on."""

from pathlib import Path

from ildb.errors import IldbError
from ildb.files import replacing_folder
from ildb.home.folder import Home
from ildb.home.releases import VALIDATION_FILE, Releases
from ildb.pipeline.offline_pages import make_self_contained
from ildb.quality.expectations import write_data_docs


def build_data_docs(home: Home) -> Path:
    releases = Releases(home)
    current = releases.current()
    results = current and releases.sound_file(current, VALIDATION_FILE)
    if not (current and results):
        raise IldbError(
            "the current release has no results of Great Expectations; "
            "`ildb refresh --force --data-docs` builds one that has"
        )
    with replacing_folder(home.data_docs) as folder:
        write_data_docs(results, folder)
        make_self_contained(folder, f"release {current.release}")
    return home.data_docs / "index.html"
