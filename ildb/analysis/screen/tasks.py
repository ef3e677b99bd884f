"""Ready screens. Each is only a set of conditions, and favours no liquid."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from ildb.analysis.screen import yardsticks
from ildb.analysis.screen.question import Question
from ildb.errors import InputError
from ildb.hints import hint

_LISTS = ("only", "without", "where", "maximize", "minimize", "show")
_HAZARDS = ("energetic", "polymerises")


class Task(NamedTuple):
    conditions: Callable[[float, str, str], Question]
    """For a temperature, the compound to take out, and the one to leave."""
    temperature_k: float
    separate: str | None
    yardstick: yardsticks.Yardstick
    caveat: str


def _capture(kelvin: float, gas: str, rest: str) -> Question:
    return Question(
        without=_HAZARDS,
        where=("viscosity < 200 mPa s",),
        maximize=(f"working_capacity({gas})@{kelvin:g},1MPa to {kelvin + 40:g},0.1MPa",),
        show=(f"gas_selectivity({gas}/{rest})",),
    )


def _distillation(_: float, light: str, heavy: str) -> Question:
    return Question(
        without=_HAZARDS,
        where=("viscosity < 100 mPa s",),
        maximize=(f"relative_volatility({light}=0.9/{heavy} at 40 wt%)",),
    )


def _extraction(_: float, solute: str, carrier: str) -> Question:
    return Question(
        without=_HAZARDS,
        where=("viscosity < 100 mPa s",),
        maximize=(f"selectivity({carrier}/{solute})", f"capacity_per_mass({solute})"),
    )


def _heat_transfer(*_: object) -> Question:
    return Question(
        without=(*_HAZARDS, "corrosive"),
        where=("melting_point < 273 K", "viscosity@298.15 < 100 mPa s"),
        maximize=("mouromtseff",),
        show=("decomposition_temperature", "volumetric_heat_capacity", "prandtl"),
    )


def _electrolyte(*_: object) -> Question:
    return Question(
        only=("aprotic",),
        without=(*_HAZARDS, "corrosive"),
        maximize=("electrical_conductivity",),
        show=("viscosity", "melting_point"),
    )


TASKS = {
    "capture": Task(
        _capture,
        313.15,
        "CO2/N2",
        yardsticks.SULFOLANE,
        "A chemical solvent thickens as it loads, and takes more heat to strip; neither is ranked.",
    ),
    "distillation": Task(
        _distillation,
        353.15,
        "ethanol/water",
        yardsticks.GLYCOL,
        "Stripping the salt takes a vacuum or more heat than the column; test its stability there.",
    ),
    "extraction": Task(
        _extraction,
        313.15,
        "toluene/heptane",
        yardsticks.SULFOLANE,
        "These are values at infinite dilution; selectivity falls as the solvent loads.",
    ),
    "heat-transfer": Task(
        _heat_transfer,
        353.15,
        None,
        yardsticks.GLYCOL,
        "The Mouromtseff number is for turbulent flow, which a viscous liquid may not reach.",
    ),
    "electrolyte": Task(
        _electrolyte,
        298.15,
        None,
        yardsticks.CARBONATE_ELECTROLYTE,
        "ildb knows no electrochemical windows, and a dissolved salt lowers the conductivity.",
    ),
}


def with_task(question: Question) -> Question:
    """With the task's conditions before the user's. Goals of the user's replace the task's."""
    if question.task is not None and question.task not in TASKS:
        raise InputError(f"unknown task {question.task!r}; {hint(question.task, TASKS)}")
    task = TASKS.get(question.task or "")
    if question.separate and not (task and task.separate):
        names = ", ".join(name for name, item in TASKS.items() if item.separate)
        raise InputError(f"--separate goes with one of the tasks {names}")
    if task is None:
        return question
    pair = [name.strip() for name in (question.separate or task.separate or "/").split("/")]
    if len(pair) != 2 or (task.separate and not all(pair)):
        raise InputError(f"--separate takes two compounds, as in {task.separate}")
    kelvin = task.temperature_k if question.temperature_k is None else question.temperature_k
    own = task.conditions(kelvin, *pair)
    if question.maximize or question.minimize:
        own = replace(own, maximize=(), show=(*own.maximize, *own.show))
    merged = {name: getattr(own, name) + getattr(question, name) for name in _LISTS}
    return replace(question, temperature_k=kelvin, **merged)


def spelt_out(question: Question) -> str:
    """Its conditions as options of `ildb screen`."""
    words = [f"-T {question.temperature_k:g}"]
    for name in _LISTS:
        for text in getattr(question, name):
            words.append(f"--{name} {text}" if text.isidentifier() else f'--{name} "{text}"')
    return " ".join(words)
