"""Turning a text file's bytes into text."""

import codecs
import contextlib
import re

from ildb.sources.records import UnreadableError

_MARKED = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LEGACY = ("cp1252", "mac_roman", "cp850", "cp1253", "gb18030", "cp932", "cp1250", "cp1251")
# What a table of measurements holds beyond ASCII: signs, accents in words, and Greek symbols.
_EXPECTED = re.compile(
    r"[\x00-\x7f\xa0°º±·¹²³µ×–—‘’“”…℃∞−Å]|(?<=[a-z])[À-ž]|[À-ž](?=[a-z]{2})"
    r"|(?<![a-z])[Δα-ω](?![a-z]{4})"
)
_SAMPLE_BYTES = 2**16


def decode(data: bytes, encoding: str | None) -> tuple[str, str]:
    """The text and the name of its encoding."""
    encoding = encoding or _detect(data)
    try:
        text = data.decode(encoding)
    except UnicodeError as error:
        raise UnreadableError(f"is not {encoding} text ({error}); give --encoding") from None
    except LookupError:
        raise UnreadableError(f"{encoding!r} is not a text encoding") from None
    text = text.rstrip("\0\x1a").replace("\ufeff", "")
    if "\0" in text[:_SAMPLE_BYTES]:
        raise UnreadableError("is not a text file or an xlsx workbook")
    if re.search("Â[°±·²³µ]|Ï\x81|Î·", text[:_SAMPLE_BYTES]):
        # UTF-8 that Excel opened as Windows text and saved again.
        with contextlib.suppress(UnicodeError):
            text = b"".join(c.encode("cp1252" if c > "\xff" else "latin-1") for c in text).decode()
    return text, encoding


def _detect(data: bytes) -> str:
    for mark, encoding in _MARKED:
        if data.startswith(mark):
            return encoding
    start = data[:2000]
    if start.count(0) > len(start) // 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    with contextlib.suppress(UnicodeError):
        data.decode()
        return "utf-8"
    # A statistical detector has too little to go on in a table of numbers, so it comes last.
    sample = b"\n".join([line for line in data.splitlines() if not line.isascii()][:200])
    for encoding in _LEGACY:
        with contextlib.suppress(UnicodeError):
            if not _EXPECTED.sub("", sample.decode(encoding)):
                return encoding
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=[*_LEGACY, "cp949", "big5"]).best()
    return best.encoding if best else "latin-1"
