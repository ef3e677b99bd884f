"""A citation from the free text of a reference."""

import re

from ildb.sources.records import Citation

UNPUBLISHED = "unpublished"
"""For rows with no reference. Ids rest on it, so it holds nothing of the file's name or path."""

_DOI = re.compile(r"10\.\d{4,9}/\S+")
_AUTHOR = re.compile(r"([^\W\d][^;,()\d]{0,40}), ((?:[^\W\d_a-z]\w?\.[ -]?)+)[;, ]*(?:(?:and|&) )?")
_YEAR = re.compile(r"\(((?:19|20)\d\d)\)|\b((?:19|20)\d\d)\b(?![./-]\d)")


def cite(reference: str, doi: str) -> Citation:
    reference = " ".join(reference.split())
    found = _DOI.search(doi) or _DOI.search(reference)
    identifier = found[0].rstrip(".,;").lower() if found else None
    if identifier and identifier.count(")") > identifier.count("("):
        identifier = identifier.removesuffix(")")
    authors, position = [], 0
    while author := _AUTHOR.match(reference, position):
        authors.append(f"{author[1]}, {author[2].strip(' -')}")
        position = author.end()
    years = _YEAR.findall(_DOI.sub("", reference))
    year = next((pair[index] for index in (0, 1) for pair in years if pair[index]), None)
    text = reference or identifier or doi or UNPUBLISHED
    return Citation(text, identifier, tuple(authors), int(year) if year else None)
