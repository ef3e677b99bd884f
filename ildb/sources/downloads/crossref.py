"""Asking Crossref for the DOI of a citation."""

import json
import re
from collections.abc import Mapping
from typing import Any

import httpx

from ildb.errors import IldbError
from ildb.schemas.dois import normal_doi
from ildb.sources.citations import lost_letters, words
from ildb.sources.downloads.client import Client

_MOST_BYTES = 5 * 2**20
_FIELDS = "DOI,title,author,volume,page,article-number,issued"


def look_up(client: Client, paper: Mapping[str, Any]) -> dict[str, str]:
    """The `doi` and `author_names` of the one work that fits a row of `papers`; else empty.

    Crossref always answers with something, so its ranking counts for nothing here.
    """
    text = " ".join(filter(None, (paper["reference"], paper["title"])))[:1000]
    query = {"query.bibliographic": text, "rows": "5", "select": _FIELDS}
    url = httpx.URL(f"{client.settings.crossref_url}/works", params=query)
    body = client.retrying(lambda: _body(client, url))
    try:
        works = [work for work in json.loads(body)["message"]["items"] if _fits(work, paper)]
        dois = {normal_doi(work["DOI"]) for work in works}
        if len(dois) != 1 or not (doi := dois.pop()):
            return {}
        people = (
            ", ".join(person[part] for part in ("family", "suffix", "given") if person.get(part))
            for person in works[0].get("author", ())
        )
        return {"doi": doi, "author_names": "; ".join(filter(None, people))}
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise IldbError(f"{url.host} did not answer as Crossref does") from None


def _body(client: Client, url: httpx.URL) -> bytes:
    body = b""
    with client.get(url, {}) as response:
        for chunk in response.iter_bytes():
            if len(body := body + chunk) > _MOST_BYTES:
                raise IldbError(f"{url.host} sent more than {_MOST_BYTES >> 20} MB for one paper")
    return body


def _fits(work: Mapping[str, Any], paper: Mapping[str, Any]) -> bool:
    """The same year, volume and first page; and the same first author or title."""
    year = work.get("issued", {}).get("date-parts", [[None]])[0][0]
    page = work.get("page") or work.get("article-number")
    place = [_first_number(text) for text in (paper["volume"], paper["pages"])]
    if not (year and paper["year"] and abs(year - paper["year"]) <= 1 and all(place)):
        return False
    if place != [_first_number(work.get("volume")), _first_number(page)]:
        return False
    ours = (paper["author_names"] or "").partition(",")[0]
    theirs = (work.get("author") or [{}])[0].get("family", "")
    title = words(re.sub("<[^<>]*>", "", (work.get("title") or [""])[0]))
    is_title = bool(title) and "".join(title) == "".join(words(paper["title"] or ""))
    return is_title or (bool(ours) and words(ours) == words(theirs)) or lost_letters(ours, theirs)


def _first_number(text: str | None) -> str | None:
    found = re.search(r"\d+", text or "")
    return found[0].lstrip("0") if found else None
