"""The JSON twin that NIST puts beside each paper, which is read only if the XML cannot be."""

import json
import re
import zlib
from typing import Any

from lxml import etree
from lxml.etree import _Element as Element

from ildb.sources.records import Reading, UnreadableError
from ildb.sources.thermoml import reader

_SECTIONS = ("Citation", "Compound", "PureOrMixtureData", "ReactionData")
_ELEMENT_NAME = re.compile(r"[A-Za-z][A-Za-z0-9-]*")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_INCHI = re.compile(rb'"sStandardInChI"\s*:\s*"([^"]*)"')
# The reader takes these two by their place, as the schema lets it. JSON's keys have no order.
_FIRST = {"nVarNumber": 0, "nVarValue": 1}
_UNCOMPRESSED_BYTES = 128 * 2**20


def is_twin(data: bytes) -> bool:
    return b'"Citation"' in data and b'"Compound"' in data


def read(data: bytes) -> Reading:
    try:
        paper = json.loads(data, parse_float=str, parse_int=str, strict=False)
        root = etree.Element("DataReport")
        _fill(root, {name: paper[name] for name in _SECTIONS if name in paper})
    except (RecursionError, TypeError, ValueError) as error:
        raise UnreadableError(f"not ThermoML's JSON: {error}") from None
    return reader.read_tree(root)


def _fill(parent: Element, fields: dict[str, Any]) -> None:
    for name in sorted(filter(_ELEMENT_NAME.fullmatch, fields), key=lambda n: _FIRST.get(n, 2)):
        for value in fields[name] if isinstance(fields[name], list) else [fields[name]]:
            if isinstance(value, dict):
                _fill(etree.SubElement(parent, name), value)
            elif value is not None:
                etree.SubElement(parent, name).text = _NOT_IN_XML.sub("", str(value))


class Spares:
    """Twins that may yet be needed. An archive is read once, and either file may come first."""

    def __init__(self) -> None:
        self._held: dict[str, tuple[str, bytes, bool]] = {}
        self._n_bytes = 0
        self._not_needed: set[str] = set()

    def hold(self, name: str, data: bytes) -> None:
        paper = _paper_of(name)
        if paper in self._not_needed or _has_no_salt(data):
            return
        is_packed = self._n_bytes > _UNCOMPRESSED_BYTES
        self._held[paper] = (name, zlib.compress(data, 1) if is_packed else data, is_packed)
        self._n_bytes += len(self._held[paper][1])

    def release(self, xml_name: str) -> None:
        paper = _paper_of(xml_name)
        self._not_needed.add(paper)
        if held := self._held.pop(paper, None):
            self._n_bytes -= len(held[1])

    def take(self, xml_name: str) -> tuple[str, bytes] | None:
        """The name and content of a file's twin."""
        if (held := self._held.pop(_paper_of(xml_name), None)) is None:
            return None
        name, data, is_packed = held
        return name, zlib.decompress(data) if is_packed else data


def _paper_of(name: str) -> str:
    return name.rpartition(".")[0]


def _has_no_salt(data: bytes) -> bool:
    inchis = [item.decode("ascii", "replace").replace("\\/", "/") for item in _INCHI.findall(data)]
    return bool(inchis) and not any(map(reader.may_be_salt, inchis))
