"""The one spelling in which DOIs are stored."""

import re
from urllib.parse import unquote

DOI = re.compile(r"10\.\d{4,9}/\S+")


def normal_doi(text: str) -> str | None:
    """The DOI in a text, bare and in lower case, however it was written."""
    found = DOI.search(unquote(text))
    if not found:
        return None
    doi = found[0].rstrip(".,;").lower()
    return doi[:-1] if doi.endswith(")") and doi.count(")") > doi.count("(") else doi
