"""Keeping users' text as text."""

import re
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
