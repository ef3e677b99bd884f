"""Reading an ILThermo set of a mixture."""

import re
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np

from ildb.chemistry.compounds import Compound
from ildb.sources.ilthermo.cells import Header, Row, plain
from ildb.sources.records import Block, Citation, Column, Measured, Phase, Reading, SetAside
from ildb.sources.thermoml import mixture_terms, terms

# ILThermo's words in lower case, without the compound, where they differ from ThermoML's.
_WORDS = {
    "weight fraction": "Mass fraction",
    "molality, mol/kg": "Molality, mol/kg",
    "molarity, mol/dm3": "Amount concentration (molarity), mol/dm3",
    "moles per mass of solution, mol/kg": "Amount per mass of solution, mol/kg",
    "mass per volume of solution, kg/m3": "Mass concentration, kg/m3",
    "mole ratio to solvent": "Amount ratio of solute to solvent",
    "mass ratio to solvent": "Mass ratio of solute to solvent",
    "volume ratio to solvent": "Volume ratio of solute to solvent",
    "mole ratio to other component of binary solvent": "Amount ratio of solute to solvent",
    "weight ratio to other component of binary solvent": "Mass ratio of solute to solvent",
    "volume ratio to other component of binary solvent": "Volume ratio of solute to solvent",
    "activity": "(Relative) activity",
    "excess volume, m3/mol": "Excess molar volume, m3/mol",
    "excess enthalpy, kj/mol": "Excess molar enthalpy (molar enthalpy of mixing), kJ/mol",
    "enthalpy of solution, kj/mol": "Molar enthalpy of solution, kJ/mol",
    "henry's law constant, kpa": "Henry's Law constant (mole fraction scale), kPa",
    "henry's law constant for mole fraction, kpa": (
        "Henry's Law constant (mole fraction scale), kPa"
    ),
    "henry's law constant for molality, kpa*kg/mol": (
        "Henry's Law constant (molality scale), kPa*kg/mol"
    ),
    "equilibrium pressure, kpa": "Vapor or sublimation pressure, kPa",
}
_PURE_PHASE = re.compile(r"(?P<name>.*?) of pure (?P<compound>.*)")


def read_mixture(
    reply: dict[str, Any],
    compounds: Sequence[Compound],
    citation: Citation,
    headers: Sequence[Header],
    rows: Sequence[Row],
    reading: Reading,
) -> None:
    """Add these rows of a set to `reading`."""
    meanings = _Meanings(reply, [compound.name for compound in compounds], headers)
    result, conditions = meanings.result(headers[-1]), list(map(meanings.condition, headers[:-1]))
    if reason := next((item for item in (result, *conditions) if isinstance(item, str)), None):
        reading.set_aside[SetAside("out_of_scope", reason)] += len(rows)
        if reason != terms.NOT_DIRECT:
            reading.notes.append(f"{len(rows)} values are not loaded; {reason}")
        return
    assert isinstance(result, Column) and result.measured
    lengths = [place for place, item in enumerate(headers) if item.text.startswith("Wavelength")]
    needs_wavelength = headers[-1].quantity == "Refractive index"
    kept = []
    for row in rows:
        if row.value is None:
            reading.set_aside[
                SetAside("unreadable", "the value is not a number", row.position)
            ] += 1
        elif needs_wavelength and not any(
            mixture_terms.is_sodium_line(row.state[place]) for place in lengths
        ):
            reading.set_aside[SetAside("out_of_scope", mixture_terms.OFF_THE_SODIUM_LINE)] += 1
        else:
            kept.append(row)
    if not kept:
        return
    columns = []
    for place, column in enumerate(conditions):
        if isinstance(column, Column):
            column.values = np.array([row.state[place] for row in kept], dtype=float)
            columns.append(column)
    if "Pressure of 1 atm" in (reply.get("constr") or ()):
        to_pascal = mixture_terms.CONDITIONS["Pressure, kPa"].conversion
        columns.append(Column("pressure", np.full(len(kept), 101.325), "kPa", to_pascal))
    result.values = np.array([row.value for row in kept], dtype=float)
    result.measured.uncertainties = np.array([row.uncertainty for row in kept], dtype=float)
    result.measured.positions = [row.position for row in kept]
    reading.blocks.append(Block(citation, tuple(compounds), [*columns, result], meanings.phases))


class _Meanings:
    """Of one set's headers. Names hold commas and plus signs, so they are matched, never split."""

    def __init__(self, reply: dict[str, Any], names: list[str], headers: Sequence[Header]) -> None:
        self._reply, self._names = reply, names
        self._longest_first = sorted(range(len(names)), key=lambda index: -len(names[index]))
        listed = [self._phase(plain(item)) for item in reply.get("phases") or ()]
        self.phases = tuple(mixture_terms.phases_of(listed, (item.phase or "" for item in headers)))
        solvent = f" + {plain(reply.get('solvent') or '')} + "
        self._solvent = tuple(i for i, name in enumerate(names) if f" + {name} + " in solvent)

    def condition(self, header: Header) -> Column | str | None:
        """None for one that makes no difference."""
        if header.text.startswith(("Wavelength", "Frequency")):
            return None
        text = header.text.removeprefix(mixture_terms.WITHIN_SOLVENT)
        title, component = self._title(text)
        if not (term := mixture_terms.CONDITIONS.get(title)):
            return mixture_terms.UNKNOWN_CONDITION + header.text
        column = self._column(term, title, header, component)
        column.is_within_solvent = text != header.text
        return column

    def result(self, header: Header) -> Column | str:
        is_marked = header.quantity.endswith("*")
        title, component = self._title(header.text.replace("*", "", is_marked))
        if title == "Equilibrium temperature, K":
            title = self._equilibrium_temperature()
        if not (term := mixture_terms.result_named(title, self.phases)):
            return terms.NOT_COVERED + header.text
        column = self._column(term, title, header, component)
        footer = plain(self._reply.get("footer") or "")
        is_of_solution = term.quantity == "solution_enthalpy" and "pure solute" in footer
        if is_marked and not is_of_solution:
            kinds: tuple[Literal["difference", "ratio"], ...] = ("difference", "ratio")
            kind = next((item for item in kinds if f"given as the {item}" in footer), None)
            if kind is None or "state: pure solvent" not in footer:
                return terms.NOT_DIRECT
            column.relative_to_solvent = kind
        method = self._reply.get("expmeth")
        method = plain(method) or None if isinstance(method, str) else None
        origin = terms.origin_of(term.quantity, method)
        column.measured = Measured(column.values, [], "compiler", origin, method)
        return column

    def _column(
        self, term: mixture_terms.Term, title: str, header: Header, component: int | None
    ) -> Column:
        liquids = (index for index, item in enumerate(self.phases) if item.state == "liquid")
        own = self._phase(header.phase or "")
        return Column(
            term.quantity,
            np.empty(0),
            title.partition(", ")[2] or "1",
            term.conversion,
            self.phases.index(own) if own in self.phases else next(liquids, 0),
            component,
            self._solvent,
        )

    def _title(self, text: str) -> tuple[str, int | None]:
        """ThermoML's title for a header, and the component that the header names."""
        component = None
        for index in self._longest_first:
            name = re.escape(self._names[index])
            if named := re.fullmatch(rf"(.*?)(?: of|:) {name}(, \S+| to other .*)?", text):
                text, component = named[1] + (named[2] or ""), index
                break
        quantity, _, unit = text.partition(", ")
        return _WORDS.get(text.lower()) or terms.from_ilthermo(quantity, unit or None), component

    def _phase(self, name: str) -> Phase:
        pure = _PURE_PHASE.fullmatch(name)
        if pure and pure["compound"] in self._names:
            return mixture_terms.phase_named(pure["name"], self._names.index(pure["compound"]))
        return mixture_terms.phase_named(name)

    def _equilibrium_temperature(self) -> str:
        states = {phase.state for phase in self.phases}
        if "solid" in states:
            return "Solid-liquid equilibrium temperature, K"
        if "gas" in states:
            return "Boiling temperature at pressure P, K"
        return "Liquid-liquid equilibrium temperature, K"
