"""Reading a ThermoML data block of a mixture."""

from collections.abc import Callable, Collection, Mapping
from math import nan
from typing import Literal

import numpy as np
from lxml.etree import _Element as Element

from ildb.arrays import floats
from ildb.chemistry.compounds import Compound
from ildb.sources.records import Block, Citation, Column, Measured, Reading, SetAside
from ildb.sources.thermoml import mixture_terms, terms
from ildb.sources.thermoml.header import (
    local_name,
    method_and_origin,
    number_in,
    position_of,
    text_of,
)
from ildb.sources.thermoml.uncertainty import COMBINED, OWN, Assessed, Assessments, one_evaluator

_PHASE_TAGS = ("{*}ePropPhase", "{*}eVarPhase", "{*}eConstraintPhase")
Cells = Collection[tuple[int, str | None]]
"""Values of a block, each by the index of its row and the number of its property."""


class _Results:
    """A property's values, as the rows are read."""

    def __init__(self, column: Column, element: Element, n_rows: int, title: str) -> None:
        self.column, self.assessments = column, Assessments(element)
        self.needs_wavelength = "other wavelength" in title
        self.values, self.positions = [nan] * n_rows, [""] * n_rows
        self.assessed: list[Assessed] = [{}] * n_rows

    def finished(self) -> Column:
        assert self.column.measured
        evaluator, uncertainties = one_evaluator(self.assessed)
        self.column.values = floats(self.values)
        self.column.measured.uncertainties = np.array(uncertainties, dtype=float)
        self.column.measured.uncertainty_source = evaluator
        self.column.measured.positions = self.positions
        return self.column


class MixtureReader:
    """`components` are by the keys that `key_of` gives for an element that refers to one."""

    def __init__(
        self,
        block: Element,
        components: Mapping[str | None, Compound],
        key_of: Callable[[Element], str | None],
    ) -> None:
        self._block, self._key_of = block, key_of
        # One order in every block of a paper, so that those of one equilibrium can be joined.
        self._keys = sorted(components, key=str)
        self._components = tuple(components[key] for key in self._keys)
        listed = [
            mixture_terms.phase_named(name, self._component(item))
            for item in block.iterchildren("{*}PhaseID")
            if (name := text_of(item, "ePhase"))
        ]
        columns = block.iterchildren("{*}Property", "{*}Variable", "{*}Constraint")
        used = (
            (item.text or "").strip() for column in columns for item in column.iter(*_PHASE_TAGS)
        )
        self._phases = tuple(sorted(mixture_terms.phases_of(listed, used), key=str))
        self._rows = list(block.iterchildren("{*}NumValues"))

    def read(self, citation: Citation, reading: Reading, only: Cells | None = None) -> None:
        """Add the block to `reading`: all its values, or `only` some."""
        properties = list(self._block.iterchildren("{*}Property"))
        # It is the properties that say what the solvent of a molality is, and not always each.
        solvent = next(filter(None, map(self._solvent, properties)), ())
        results = {
            text_of(item, "nPropNumber"): self._results(item, solvent) for item in properties
        }
        variables = self._variables()
        conditions, wavelengths, unknown = self._conditions(variables, solvent)
        if unknown:
            reason = mixture_terms.UNKNOWN_CONDITION + unknown
            results = {key: x if isinstance(x, str) else reason for key, x in results.items()}
        self._read_values(results, wavelengths, reading, only)
        columns = [item.finished() for item in results.values() if isinstance(item, _Results)]
        if columns := [column for column in columns if column.n_values]:
            reading.blocks.append(
                Block(citation, self._components, [*conditions, *columns], self._phases)
            )

    def _component(self, element: Element | None) -> int | None:
        key = None if element is None else self._key_of(element)
        return self._keys.index(key) if key is not None and key in self._keys else None

    def _solvent(self, element: Element) -> tuple[int, ...]:
        """Each child of `Solvent` is itself a reference to a compound."""
        found = map(self._component, element.iterfind("{*}Solvent/*"))
        return tuple(sorted({index for index in found if index is not None}))

    def _phase(self, element: Element, kind: str) -> int:
        identity = element.find(f"{{*}}{kind}PhaseID")
        name = None if identity is None else text_of(identity, f"e{kind}Phase")
        component = self._component(identity)

        def likeness(index: int) -> tuple[bool, bool, bool]:
            phase = self._phases[index]
            return phase.name == name, phase.component == component, phase.state == "liquid"

        return max(range(len(self._phases)), key=likeness)

    def _results(self, element: Element, solvent: tuple[int, ...]) -> _Results | str:
        """Where a property's values go, or the reason that they are out of scope."""
        group = element.find("{*}Property-MethodID/{*}PropertyGroup/*")
        title = (group is not None and text_of(group, "ePropName")) or "unnamed"
        if not (term := mixture_terms.result_named(title, self._phases)):
            return terms.NOT_COVERED + title
        presentation = text_of(element, "ePresentation") or "Direct"
        reference = text_of(element, "eRefStateType") or ""
        relative: Literal["difference", "ratio"] | None = None
        is_difference = presentation.startswith("Difference with the reference state")
        if reference.startswith("Pure solvent") and is_difference:
            relative = "difference"
        elif reference.startswith("Pure solvent") and presentation.startswith("Ratio with"):
            relative = "ratio"
        elif not presentation.startswith("Direct") and not (
            term.quantity == "solution_enthalpy" and reference.startswith("Pure solute")
        ):
            return terms.NOT_DIRECT
        method, origin = method_and_origin(group, term.quantity)
        column = Column(
            term.quantity,
            floats(()),
            title.partition(", ")[2] or "1",
            term.conversion,
            self._phase(element, "Prop"),
            self._component(element.find("{*}Property-MethodID")),
            self._solvent(element) or solvent,
            relative_to_solvent=relative,
            measured=Measured(floats(()), [], origin=origin, method=method),
        )
        return _Results(column, element, len(self._rows), title)

    def _variables(self) -> dict[str | None, list[float | None]]:
        variables: dict[str | None, list[float | None]] = {
            text_of(item, "nVarNumber"): [None] * len(self._rows)
            for item in self._block.iterchildren("{*}Variable")
        }
        for index, row in enumerate(self._rows):
            for cell in row.iterchildren("{*}VariableValue"):
                if len(cell) > 1 and (values := variables.get((cell[0].text or "").strip())):
                    values[index] = number_in(cell[1].text)
        return variables

    def _conditions(
        self, variables: dict[str | None, list[float | None]], solvent: tuple[int, ...]
    ) -> tuple[list[Column], list[float | None], str | None]:
        """What was set, the wavelength in each row, and the name of a condition not understood."""
        columns, unknown = [], None
        wavelengths: list[float | None] = [None] * len(self._rows)
        for element in self._block.iterchildren("{*}Variable", "{*}Constraint"):
            kind = local_name(element.tag)
            name = text_of(element, f"{kind}ID/{kind}Type/*") or "unnamed"
            if kind == "Variable":
                values = variables[text_of(element, "nVarNumber")]
            else:
                values = [number_in(text_of(element, "nConstraintValue"))] * len(self._rows)
            title = name.removeprefix(mixture_terms.WITHIN_SOLVENT)
            if term := mixture_terms.CONDITIONS.get(title):
                columns.append(
                    Column(
                        term.quantity,
                        np.array(values, dtype=float),
                        title.partition(", ")[2] or "1",
                        term.conversion,
                        self._phase(element, "Var" if kind == "Variable" else kind),
                        self._component(element.find(f"{{*}}{kind}ID")),
                        self._solvent(element) or solvent,
                        is_within_solvent=title != name,
                    )
                )
            elif name.startswith("Wavelength"):
                wavelengths = values
            elif not name.startswith("Frequency"):
                unknown = name
        return columns, wavelengths, unknown

    def _read_values(
        self,
        results: Mapping[str | None, _Results | str],
        wavelengths: list[float | None],
        reading: Reading,
        only: Cells | None,
    ) -> None:
        for index, row in enumerate(self._rows):
            for cell in row.iterchildren("{*}PropertyValue"):
                children = [(local_name(item.tag), item) for item in cell]
                fields = dict(children)
                number = (
                    (fields["nPropNumber"].text or "").strip() if "nPropNumber" in fields else None
                )
                if only is not None and (index, number) not in only:
                    continue
                own, written = results.get(number), fields.get("nPropValue", cell)
                position, value = position_of(written), number_in(written.text)
                if own is None:
                    problem = SetAside("unreadable", "no such property number", position)
                elif isinstance(own, str):
                    problem = SetAside("out_of_scope", own)
                elif "PropLimit" in fields:
                    problem = SetAside("out_of_scope", terms.A_LIMIT)
                elif value is None:
                    problem = SetAside("unreadable", "the value is not a number", position)
                elif own.positions[index]:
                    problem = SetAside("unreadable", "a property is twice in its row", position)
                elif own.needs_wavelength and not mixture_terms.is_sodium_line(wavelengths[index]):
                    problem = SetAside("out_of_scope", mixture_terms.OFF_THE_SODIUM_LINE)
                else:
                    own.values[index], own.positions[index] = value, position
                    stated = [child for child in children if child[0] in (COMBINED, OWN)]
                    own.assessed[index] = own.assessments.read(stated)
                    continue
                reading.set_aside[problem] += 1
