"""The small elements that every part of a ThermoML file is made of."""

import re
from typing import Any

from lxml.builder import ElementMaker

from ildb.text import for_xml

_NAMESPACE = "http://www.iupac.org/namespaces/ThermoML"
_MAKER = ElementMaker(namespace=_NAMESPACE, nsmap={None: _NAMESPACE})
_EVALUATORS = {"authors": "Author", "compiler": "Data file compiler", "unknown": None}


def element(tag: str, *content: Any) -> Any:
    """Nothing, if all that it would hold is missing."""
    present = [item for item in content if item is not None]
    texts = (
        re.sub(r"[\t\r\n]", " ", for_xml(str(i))) if isinstance(i, str | int) else i
        for i in present
    )
    return _MAKER(tag, *texts) if present else None


def with_digits(tag: str, digits_tag: str, value: float | None) -> list[Any]:
    if value is None:
        return []
    text = f"{value:.12g}"
    digits = len(text.partition("e")[0].replace(".", "").lstrip("-0")) or 1
    return [element(tag, text), element(digits_tag, digits)]


def registered(number: int | None) -> Any:
    return element("RegNum", element("nOrgNum", number))


def assessment(uncertainty_source: str) -> Any:
    return element(
        "CombinedUncertainty",
        element("nCombUncertAssessNum", 1),
        element("sCombUncertEvaluator", _EVALUATORS[uncertainty_source]),
        element("eCombUncertEvalMethod", "Propagation of evaluated standard uncertainties"),
        element("nCombUncertLevOfConfid", 95),
    )


def variable_value(number: int, value: float) -> Any:
    return element(
        "VariableValue",
        element("nVarNumber", number),
        *with_digits("nVarValue", "nVarDigits", value),
    )


def property_value(number: int, value: float, uncertainty: float | None, scale: float) -> Any:
    """`scale` takes ThermoML's unit to SI."""
    stated = uncertainty and element(
        "CombinedUncertainty",
        element("nCombUncertAssessNum", 1),
        element("nCombExpandUncertValue", f"{uncertainty / scale:.12g}"),
    )
    return element(
        "PropertyValue",
        element("nPropNumber", number),
        *with_digits("nPropValue", "nPropDigits", value / scale),
        stated if uncertainty else None,
    )
