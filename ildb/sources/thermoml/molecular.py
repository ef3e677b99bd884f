"""What ThermoML's papers without a salt say of molecular liquids, alone and in pairs.

No home holds these values. They are read only to fit the solvents' curves that ship.
"""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import pandas as pd
from lxml import etree
from lxml.etree import _Element as Element

from ildb.sources.thermoml.reader import _PARSER, _surely_has_no_salt

_OF_ONE_LIQUID = {
    "Mass density, kg/m3": "density",
    "Viscosity, Pa*s": "viscosity",
    "Speed of sound, m/s": "speed_of_sound",
    "Refractive index (Na D-line)": "refractive_index",
    "Surface tension liquid-gas, N/m": "surface_tension",
    "Molar heat capacity at constant pressure, J/K/mol": "heat_capacity",
}
_OF_A_PAIR = ("density", "viscosity")
_TEMPERATURE, _PRESSURE, _FRACTION = "Temperature, K", "Pressure, kPa", "Mole fraction"
_OF_THE_STATE = {
    "Vapor or sublimation pressure, kPa": _PRESSURE,
    "Boiling temperature at pressure P, K": _TEMPERATURE,
    "Liquid-liquid equilibrium temperature, K": _TEMPERATURE,
    _FRACTION: _FRACTION,
}
_TWO_LIQUIDS = {"Liquid mixture 1", "Liquid mixture 2"}


class Row(NamedTuple):
    paper: str
    first: str
    """An InChIKey; of two, the earlier."""
    second: str | None
    quantity: str
    """A property, `vapor_pressure` (of a pair, its bubble pressure) or `cloud_point`."""
    temperature_k: float
    pressure_mpa: float
    x: float
    """The first's mole fraction in the liquid."""
    value: float


def read_molecular(files: Iterable[bytes]) -> tuple[pd.DataFrame, dict[str, str]]:
    """The rows, and each molecule's InChI by its key."""
    rows: list[Row] = []
    structures: dict[str, str] = {}
    for data in filter(_surely_has_no_salt, files):
        try:
            root = etree.fromstring(data, _PARSER)
        except etree.XMLSyntaxError:
            continue
        keys = {}
        for compound in root.iterchildren("{*}Compound"):
            inchi, key = (compound.findtext(f"{{*}}sStandardInChI{end}") for end in ("", "Key"))
            if inchi and key and "." not in inchi:
                keys[_number(compound)], structures[key] = key, inchi
        paper = root.findtext("{*}Citation/{*}sDOI") or ""
        for block in root.iterchildren("{*}PureOrMixtureData"):
            rows += _rows(block, keys, paper)
    return pd.DataFrame(rows, columns=Row._fields), structures


def _number(element: Element) -> str:
    return element.findtext(".//{*}nOrgNum") or ""


def _rows(block: Element, keys: dict[str, str], paper: str) -> Iterator[Row]:
    ids = sorted(keys.get(_number(item), "") for item in block.iterchildren("{*}Component"))
    phases = {item.findtext("{*}ePhase") or "" for item in block.iterchildren("{*}PhaseID")}
    phases.discard("Air at 1 atmosphere")
    is_split = len(ids) == 2 and phases == _TWO_LIQUIDS
    if len(ids) not in (1, 2) or not all(ids):
        return
    if not is_split and phases not in ({"Liquid"}, {"Liquid", "Gas"}):
        return

    def meaning(element: Element, name: str, phase_tag: str) -> tuple[str, bool]:
        """Its name here, and whether it is the second component's fraction."""
        if name != _FRACTION:
            return name, False
        phase = element.findtext(f".//{{*}}{phase_tag}") or ""
        return f"x {phase}", keys.get(_number(element)) != ids[0]

    meanings, fixed = {}, {}
    for item in block.iterchildren("{*}Constraint"):
        name, is_second = meaning(item, _type(item, "Constraint"), "eConstraintPhase")
        value = float(item.findtext("{*}nConstraintValue") or "nan")
        fixed[name] = 1 - value if is_second else value
    for item in block.iterchildren("{*}Variable"):
        place = "VariableValue", item.findtext("{*}nVarNumber")
        meanings[place] = meaning(item, _type(item, "Variable"), "eVarPhase")
    for item in block.iterchildren("{*}Property"):
        name = item.findtext(".//{*}ePropName") or ""
        is_wanted = name in _OF_THE_STATE or (
            name in _OF_ONE_LIQUID
            and item.findtext(".//{*}ePropPhase") == "Liquid"
            and (len(ids) == 1 or _OF_ONE_LIQUID[name] in _OF_A_PAIR)
        )
        if is_wanted and item.findtext("{*}ePresentation") == "Direct value, X":
            place = "PropertyValue", item.findtext("{*}nPropNumber")
            meanings[place] = meaning(item, _OF_THE_STATE.get(name, name), "ePropPhase")
    if not any(kind == "PropertyValue" for kind, _ in meanings):
        return
    for numbers in block.iterchildren("{*}NumValues"):
        state = dict(fixed)
        for cell in numbers:
            known = meanings.get((cell.tag.rpartition("}")[2], cell[0].text))
            if known and cell[1].tag.endswith("Value"):
                value = float(cell[1].text)
                state[known[0]] = 1 - value if known[1] else value
        temperature, pressure = (state.get(key, math.nan) for key in (_TEMPERATURE, _PRESSURE))
        x = state.get("x Liquid", 1.0 if len(ids) == 1 else math.nan)
        found = [(name, x, state[key]) for key, name in _OF_ONE_LIQUID.items() if key in state]
        if is_split:
            sides = (state.get(f"x {phase}", math.nan) for phase in sorted(_TWO_LIQUIDS))
            found = [("cloud_point", side, 1.0) for side in sides]
        elif "Gas" in phases and not found:
            found = [("vapor_pressure", x, pressure * 1e3)]
        second = ids[1] if len(ids) == 2 else None
        for name, x, value in found:
            if temperature > 0 and value > 0 and 0 <= x <= 1:
                yield Row(paper, ids[0], second, name, temperature, pressure / 1e3, x, value)


def _type(element: Element, kind: str) -> str:
    return element.findtext(f".//{{*}}{kind}Type/*") or ""
