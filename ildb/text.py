"""Keeping users' text as text."""

import re
from functools import lru_cache

_FORMULA = re.compile(r"[=@\t\r]|[+-](?![\d.]+(?:[eE][+-]?\d+)?$)")
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


@lru_cache(maxsize=4096)
def inert(text: str) -> str:
    """Text for a CSV cell, with an apostrophe in front if a spreadsheet would run it."""
    return f"'{text}" if _FORMULA.match(text) else text


def readable(file_name: str) -> str:
    """A name with each byte that is not UTF-8 spelt out, so that different names stay different."""
    try:
        return file_name.encode(errors="surrogateescape").decode(errors="backslashreplace")
    except UnicodeEncodeError:
        return file_name.encode(errors="backslashreplace").decode()


def for_xml(text: str) -> str:
    """With a space for each character that XML, and so a workbook, cannot hold."""
    return _NOT_XML.sub(" ", text)
