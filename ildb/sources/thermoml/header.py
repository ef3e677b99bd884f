"""What a ThermoML file says before its data: the citation, the compounds and their samples."""

import math
from functools import lru_cache

from lxml.etree import _Element as Element

from ildb.chemistry.compounds import Compound
from ildb.sources.records import Citation, Series
from ildb.sources.thermoml.terms import origin_of


@lru_cache(maxsize=1024)
def local_name(tag: str) -> str:
    return tag.rpartition("}")[2]


def text_of(element: Element, path: str) -> str | None:
    found = element.findtext("{*}" + path.replace("/", "/{*}"))
    return " ".join(found.split()) or None if found else None


def number_in(text: str | None) -> float | None:
    try:
        number = float(text) if text else None
    except ValueError:
        return None
    return number if number is not None and math.isfinite(number) else None


def position_of(element: Element) -> str:
    """A tree that was made from JSON has no lines."""
    line = element.sourceline
    return f"line {line}" if line else str(element.getroottree().getelementpath(element))


def method_and_origin(group: Element, name: str) -> tuple[str | None, str]:
    """Of a property, from the element in its `PropertyGroup`."""
    method = text_of(group, "eMethodName") or text_of(group, "sMethodName")
    if group.find("{*}Prediction") is not None:
        return method, "smoothed"
    if group.find("{*}CriticalEvaluation") is not None:
        return method, "quoted"
    return method, origin_of(name, method)


def read_compound(element: Element) -> Compound:
    names = [
        " ".join(item.text.split())
        for item in element.iterchildren("{*}sCommonName", "{*}sIUPACName", "{*}sCASName")
        if item.text and item.text.strip()
    ]
    structure = text_of(element, "sStandardInChI") or text_of(element, "sSmiles")
    formula = text_of(element, "sFormulaMolec")
    name = names[0] if names else structure or formula or "unnamed compound"
    return Compound(name, structure, formula, synonyms=tuple(names[1:]))


def describe_sample(series: Series, compound: Element, number: str | None) -> None:
    """Purity and water content after the last step of purification that states each."""
    samples = list(compound.iterchildren("{*}Sample"))
    chosen = [item for item in samples if text_of(item, "nSampleNm") == number]
    for sample in chosen or (samples if len(samples) == 1 else []):
        for step in sample.iterchildren("{*}purity"):
            fields = {local_name(item.tag): number_in(item.text) for item in step}
            for tag in ("nUnknownPerCent", "nPurityVol", "nPurityMol", "nPurityMass"):
                series.purity_pct = fields.get(tag) or series.purity_pct
            if (water := fields.get("nWaterMassPerCent")) is not None:
                series.set_water(water, by_mole=False)
            elif (water := fields.get("nWaterMolPerCent")) is not None:
                series.set_water(water, by_mole=True)


def read_citation(element: Element | None) -> Citation:
    if element is None:
        return Citation("no citation")
    authors = tuple(
        item.text.partition("[")[0].strip()
        for item in element.iterchildren("{*}sAuthor")
        if item.text
    )
    year = number_in(text_of(element, "yrPubYr"))
    journal, volume, pages = (text_of(element, tag) for tag in ("sPubName", "sVol", "sPage"))
    title, doi = text_of(element, "sTitle"), text_of(element, "sDOI")
    place = ", ".join(filter(None, (" ".join(filter(None, (journal, volume))), pages)))
    parts = ("; ".join(authors), year and f"({year:.0f})", place)
    reference = " ".join(part for part in parts if part) or title or doi or "no citation"
    return Citation(
        reference, doi, authors, int(year) if year else None, title, journal, volume, pages
    )
