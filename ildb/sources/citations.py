"""Reading citations: authors, and where a paper stands in its journal."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from ildb.schemas.dois import DOI

_YEAR = re.compile(r"(?<![\d/.-])(?:18|19|20)\d\d(?![\d/-])")
_PLACE = re.compile(
    r"(?P<journal>[^\d()]*?)[ ,]*(?P<volume>\d+(?:-\d+)?)\s*(?:\([^)]*\))?\s*[,:]\s*"
    r"(?:pp?\.\s*)?(?P<pages>[A-Za-z]?\d+(?:\s*[-–]\s*[A-Za-z]?\d+)?)"
)
_INITIALS = re.compile(r"(?:[A-Z][a-z]?\.[ -]*|[A-Z]\b[ -]*|-?[a-z]\.)+|[A-Z]{2,3}\.?")
_JOURNAL = re.compile(r"[a-z]{3}\.\s")
_UNACCENTED = str.maketrans({"ł": "l", "ø": "o", "đ": "d", "ß": "ss", "ı": "i", "'": "", "’": ""})
_NOT_SURNAMES = {"jr", "sr", "ii", "iii", "iv"}
_MAX_REFERENCE_LENGTH = 2000
_ACCENTABLE = "aeiouycdglnrstz"
_MOST_LOST = 3
_LONGEST_SURNAME = 30


class Parsed(NamedTuple):
    author_names: str | None = None
    year: int | None = None
    journal: str | None = None
    volume: str | None = None
    pages: str | None = None


def words(text: str) -> list[str]:
    """Lower case, without accents or punctuation."""
    plain = text.lower().translate(_UNACCENTED)
    if not plain.isascii():
        letters = unicodedata.normalize("NFKD", plain)
        plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.findall(r"[^\W_]+", plain)


@lru_cache(maxsize=65536)
def author_key(name: str) -> str:
    """The last word of the surname and the first initial: all that sources agree on.

    So 'Nieto de Castro, C. A.' and 'de Castro, Carlos Nieto' are both 'castro c'. Namesakes such
    as 'Wang, J.' count as one person, which can only understate how independent two papers are.
    """
    surname, comma, given = name.partition(",")
    parts = name.replace(".", ". ").split()
    if not comma and len(parts) > 1:
        names = [part for part in parts if not _INITIALS.fullmatch(part)] or parts[:1]
        trailing = [part for part in parts if part not in names] if parts[0] in names else []
        surname, given = names[-1], (trailing if parts[-1] in trailing else parts)[0]
    last = [word for word in words(surname) if word not in _NOT_SURNAMES][-1:]
    return " ".join(last + [word[0] for word in words(given)[:1]]) if last else ""


def author_keys(names: str) -> list[str]:
    """The distinct keys of names that are separated by semicolons, in order."""
    return [key for key in dict.fromkeys(author_key(n.strip()) for n in names.split(";")) if key]


def lost_letters(damaged: str, whole: str) -> bool:
    """Whether a surname is another less a few of the letters that can carry an accent."""
    short, full = (" ".join(words(name)) for name in (damaged, whole))
    pattern = "".join(re.escape(letter) + "?" * (letter in _ACCENTABLE) for letter in full)
    is_near = 0 < len(full) - len(short) <= _MOST_LOST and len(full) < _LONGEST_SURNAME
    return is_near and re.fullmatch(pattern, short) is not None


def fuller_names(names: str, others: str) -> str:
    """One citation's authors, with the surnames that another has kept whole."""
    own, theirs = ([name.strip() for name in text.split(";")] for text in (names, others))
    if len(own) != len(theirs):
        return names
    pairs = [(a.partition(","), b.partition(",")[0]) for a, b in zip(own, theirs, strict=True)]
    if not any(lost_letters(parts[0], other) for parts, other in pairs):
        return names
    return "; ".join(
        (other if lost_letters(surname, other) else surname) + comma + given
        for (surname, comma, given), other in pairs
    )


def parse_reference(text: str) -> Parsed:
    """What a one-line citation tells. Free text without a year tells nothing."""
    text = DOI.sub("", text[:_MAX_REFERENCE_LENGTH])
    years = list(_YEAR.finditer(text))
    if not years:
        return Parsed()
    year = next((found for found in years if text[: found.start()].endswith("(")), years[0])
    before, after = text[: year.start()].rstrip(" (,"), text[year.end() :].lstrip(" ).,;")
    place = _PLACE.match(after)
    if not place:
        return Parsed(_authors(before), int(year[0]))
    journal = place["journal"].strip() or None
    return Parsed(_authors(before), int(year[0]), journal, place["volume"], place["pages"])


def _authors(text: str) -> str | None:
    listed, et_al, _ = text.partition(" et al")
    pieces = [piece.strip() for piece in re.split(r"[;,&]|\band\b", listed) if piece.strip()]
    if ";" in listed:
        return "; ".join(name.strip() for name in listed.split(";") if name.strip()) or None
    names: list[str] = []
    for piece in pieces:
        # 'Kabo, G. J.' has its initials after a comma; 'G. J. Kabo, A. Blokhin' does not.
        awaits_initials = bool(names) and not _has_initials(names[-1])
        if awaits_initials and _INITIALS.fullmatch(piece):
            names[-1] += f", {piece}"
        else:
            names.append(piece)
    people = [name for name in names if _has_initials(name) and not _JOURNAL.search(name)]
    if people:
        return "; ".join(people)
    # Bare surnames, as in 'Kabo and Blokhin (2004)'; not a phrase such as 'our lab notebook'.
    bare = bool(names) and all(name.istitle() and " " not in name for name in names)
    return "; ".join(names) if bare or (et_al and names) else None


def _has_initials(name: str) -> bool:
    return any(_INITIALS.fullmatch(part) for part in name.split())
