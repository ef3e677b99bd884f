"""The equations that journals expect for a laboratory's own data, each list simplest first."""

from collections.abc import Callable, Sequence

import numpy as np

from ildb.analysis.check.curves import Form, Inner, States
from ildb.arrays import Floats
from ildb.chemistry.mixture_properties import ANY_PROPERTY

_Term = tuple[str, str, Callable[[States, Floats], Floats]]
"""A coefficient's name, what follows it in the text, and the term."""

_VFT = ("viscosity", "kinematic_viscosity", "electrical_conductivity")
_LEAST_SPAN_K = _LEAST_SPAN_MPA = 1.0
_CONSTANT: _Term = ("A0", "", lambda s, _: np.ones(len(s["T"])))


def _form(terms: Sequence[_Term], *inner: Inner) -> Form:
    return Form(
        " + ".join(name + text for name, text, _ in terms),
        tuple(name for name, _, _ in terms),
        lambda states, given: [term(states, given) for _, _, term in terms],
        inner,
    )


def _power(name: str, text: str, base: Callable[[States], Floats], n: int) -> _Term:
    return name, f"{text}^{n}" if n > 1 else text * n, lambda s, _: base(s) ** n


def _series(letter: str, text: str, base: Callable[[States], Floats], most: int) -> list[_Term]:
    return [_power(f"{letter}{n}", text, base, n) for n in range(most + 1)]


def varies(states: States) -> tuple[bool, bool]:
    """Whether temperature does, and whether pressure does."""
    return bool(np.ptp(states["T"]) >= _LEAST_SPAN_K), bool(np.ptp(states["p"]) >= _LEAST_SPAN_MPA)


def in_state(name: str, states: States) -> list[Form]:
    """For the value, or its logarithm, against whichever of temperature and pressure vary."""
    with_temperature, with_pressure = varies(states)
    if name == "density" and with_pressure:
        sizes = ((1, 0), (1, 1), (2, 1), (2, 2)) if with_temperature else ((0, 0),)
        plane = [_CONSTANT, *_series("A", " T", lambda s: s["T"], int(with_temperature))[1:]]
        return [_form([*plane, _IN_PRESSURE[0]]), *(_tait(*size) for size in sizes)]
    if not with_temperature:
        shapes: list[tuple[list[_Term], tuple[Inner, ...]]] = [([_CONSTANT], ())]
    elif ANY_PROPERTY[name].error_scale != "log":
        terms = _series("A", " T", lambda s: s["T"], 3)
        shapes = [(terms[:n], ()) for n in (2, 3, 4)]
    else:
        terms = _series("A", " / T", lambda s: 1 / s["T"], 2)
        shapes = [(terms[:2], ()), _vft(states) if name in _VFT else (terms, ())]
    pressed = [0]
    if with_pressure:
        pressed = [1, 2, 3, 4, 5] if with_temperature else [1, 2]
    forms = [_form([*terms, *_IN_PRESSURE[:n]], *inner) for terms, inner in shapes for n in pressed]
    return sorted(forms, key=lambda form: len(form.all_names))


_IN_PRESSURE: list[_Term] = [
    ("C1", " p", lambda s, _: s["p"]),
    ("C2", " p^2", lambda s, _: s["p"] ** 2),
    ("C3", " p T", lambda s, _: s["p"] * s["T"]),
    ("C4", " p T^2", lambda s, _: s["p"] * s["T"] ** 2),
    ("C5", " p^2 T", lambda s, _: s["p"] ** 2 * s["T"]),
]


def _vft(states: States) -> tuple[list[_Term], tuple[Inner, ...]]:
    coldest = float(states["T"].min())
    term: _Term = ("A1", " / (T - T0)", lambda s, inner: 1 / (s["T"] - inner[0]))
    return [_CONSTANT, term], (Inner("T0", 0.55 * coldest, 0, 0.97 * coldest),)


def _tait(in_density: int, in_bulk: int) -> Form:
    """The numbers are the degrees in temperature. About 300 K, B's terms start independent."""
    ambient = _form(_series("A", " T", lambda s: s["T"], in_density))
    bulk = _form(_series("B", " (T - 300)", lambda s: s["T"] - 300, in_bulk))

    def terms(states: States, inner: Floats) -> list[Floats]:
        b = bulk.at(states, inner[1:])
        squeezed = 1 - inner[0] * np.log((b + states["p"]) / (b + 0.1))
        return [term / squeezed for term in ambient.terms(states, inner)]

    starts = (Inner("B0", 200, 10, 5000), Inner("B1", -0.5), Inner("B2", 0.001))
    return Form(
        f"({ambient.text}) / (1 - C ln((B + p) / (B + 0.1))), B = {bulk.text}",
        ambient.names,
        terms,
        (Inner("C", 0.0894, 0.005, 1), *starts[: in_bulk + 1]),
    )


def redlich_kister() -> list[Form]:
    def of(n: int) -> Form:
        sum_of = _form(_series("A", " (x1 - x2)", lambda s: 2 * s["x"] - 1, n))
        return Form(
            f"x1 x2 ({sum_of.text})",
            sum_of.names,
            lambda s, inner: [s["x"] * (1 - s["x"]) * term for term in sum_of.terms(s, inner)],
        )

    return list(map(of, range(6)))


def in_composition(*, of_the_other: bool = False) -> list[Form]:
    """Polynomials, for what has no excess or no known ends."""
    if of_the_other:
        terms = _series("A", " x2", lambda s: 1 - s["x"], 5)
    else:
        terms = _series("A", " x1", lambda s: s["x"], 5)
    return [_form(terms[:n]) for n in range(2, 7)]


def casteel_amis() -> list[Form]:
    """For the logarithm of a conductivity, which rises from zero and may pass a maximum."""
    constant, *powers = _series("A", " x1", lambda s: s["x"], 4)
    rise: _Term = ("B", " ln(x1)", lambda s, _: np.log(s["x"]))
    return [_form([constant, rise, *powers[:n]]) for n in range(1, 5)]
