"""Keeping users' text as text, and the short labels of papers."""

import re
import unicodedata
from functools import lru_cache

_FORMULA = re.compile(r"[=@\t\r]|[+-](?![\d.]+(?:[eE][+-]?\d+)?$)")
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_CONTROL_BUT_SPACE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]")
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


@lru_cache(maxsize=4096)
def inert(text: str) -> str:
    """Text for a CSV cell, which neither a spreadsheet nor a terminal will act on."""
    text = _CONTROL_BUT_SPACE.sub(" ", text)
    return f"'{text}" if _FORMULA.match(text.lstrip(" ")) else text


def without_controls(text: str) -> str:
    """With a space for each character that a terminal would obey, but for the ends of lines."""
    return _CONTROL.sub(" ", text)


def readable(file_name: str) -> str:
    """A name with each byte that is not UTF-8 spelt out, so that different names stay different."""
    try:
        return file_name.encode(errors="surrogateescape").decode(errors="backslashreplace")
    except UnicodeEncodeError:
        return file_name.encode(errors="backslashreplace").decode()


def for_xml(text: str) -> str:
    """With a space for each character that XML, and so a workbook, cannot hold."""
    return _NOT_XML.sub(" ", text)


def short_citation(reference: str) -> str:
    """The first author and year, or failing that the start of the reference."""
    if found := re.match(r"([^,;(]{1,40}),.*?\((\d{4})\)", reference):
        return f"{found[1]} {found[2]}"
    return reference if len(reference) <= 40 else f"{reference[:37]}..."


def has_label(reference: str, label: str) -> bool:
    """Whether reports print this reference as this label, give or take case and 'et al.'."""
    return _label_key(short_citation(reference)) == _label_key(label)


def _label_key(label: str) -> str:
    plain = unicodedata.normalize("NFKD", label.casefold().replace("et al", ""))
    return "".join(filter(str.isalnum, plain))
