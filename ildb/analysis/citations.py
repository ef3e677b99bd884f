"""The papers behind recommended values and measurements."""

from collections.abc import Iterable

import pandas as pd

from ildb.home.database import connect
from ildb.home.evidence import read_frame
from ildb.home.folder import Home

COLUMNS = ["reference", "doi", "title", "paper_id"]
THERMOML = ("NIST Thermodynamics Research Center, ThermoML archive", "10.18434/mds2-2422")


def cite_papers(home: Home, fits: pd.DataFrame, paper_ids: Iterable[str] = ()) -> pd.DataFrame:
    """Of these correlations, and these papers besides. One that the home lacks has only a DOI."""
    ids = sorted({*paper_ids, *" ".join(fits["paper_ids"]).split()})
    found = pd.DataFrame(columns=COLUMNS, dtype="str")
    if home.database.exists():
        with connect(home) as connection:
            query = f"""SELECT {", ".join(COLUMNS)} FROM papers
                WHERE paper_id IN (SELECT unnest(?::VARCHAR[])) ORDER BY year DESC, reference"""
            found = read_frame(connection, query, [ids])
    lacking = sorted(set(" ".join(fits["dois"].dropna()).split()) - set(found["doi"].dropna()))
    extra: list[tuple[str | None, str]] = [(None, doi) for doi in lacking]
    if (fits["source"] == "shipped").any():
        extra.insert(0, THERMOML)
    bare = pd.DataFrame(extra, columns=COLUMNS[:2], dtype="str")
    return pd.concat([found, bare], ignore_index=True).astype("str")
