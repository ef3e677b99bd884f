"""The sheet beside a simulator's files: what was measured, what was estimated, and by whom."""

import pandas as pd

from ildb.analysis.heat_capacity_doubts import DOUBTFUL
from ildb.chemistry.properties import PROPERTIES
from ildb.chemistry.salt_classes import cautions
from ildb.exports.markdown import literal, table
from ildb.exports.simulators.fluid import (
    CURVES,
    VAPOR_PA_AT_298,
    VAPORIZATION_J_MOL,
    Fluid,
    Written,
)
from ildb.version import __version__

FILE = "README.md"
MARK = "Written by `ildb export simulator`"
_GAS_IN_SOLVENTS = (
    "**A gas has no constant in the other solvents.** The thermo module uses the salt's for the "
    "whole liquid, as if each mole of solvent dissolved as much as a mole of salt. With a poor "
    "solvent such as water that is too much: about twice, where half the moles are water."
)


def write_sheet(
    fluid: Fluid,
    written: dict[str, Written],
    fits: pd.DataFrame,
    papers: pd.DataFrame,
    terms: list[str],
) -> str:
    """`fits` are the liquid's rows of `recommended`, and `papers` what they cite."""
    liquid, (low, high) = fluid.liquid, fluid.range_k
    parts = [
        f"# {literal(fluid.label)}",
        f"{MARK}, version {__version__}. `{liquid.smiles}`, {liquid.formula}, "
        f"{liquid.molar_mass:.2f} g/mol. The curves are for **{low:g} to {high:g} K** at ambient "
        "pressure. `values.csv` has ildb's own values, with their 95 % intervals.",
        "## Liquid range",
        "\n".join(f"- {line}" for line in [*_transitions(fluid), *cautions(liquid)]),
        "## What the curves rest on",
        table(
            ["Property", "Measured", "Evaluated", "Estimated", "Outside the domain", "95 % within"],
            [_basis(fluid, name, fits) for name in CURVES],
        ),
        "Evaluated values are decided by measurements of this liquid, and estimated ones by a "
        "model. Outside the domain, a value is a guide at best.",
        *_notes(fluid),
        "## Stand-ins",
        _stand_ins(fluid),
        *_binaries(fluid),
    ]
    for title, item in written.items():
        rows = [[fit.property, fit.equation, f"{100 * fit.error:.2g} %"] for fit in item.refits]
        parts += [f"## {title}: {', '.join(item.files)}", item.advice]
        parts.append(table(["Property", "Equation", "Largest refit error"], rows))
    parts += ["## Papers", *_papers(fits, papers), "## Terms", *terms]
    return "\n\n".join(parts) + "\n"


def _transitions(fluid: Fluid) -> list[str]:
    lines = []
    for name, verb in (("melting", "It melts"), ("decomposition", "In a fast scan it decomposes")):
        row = fluid.rows(f"{name}_temperature").iloc[0]
        if pd.isna(row["value"]):
            lines.append(f"It has no {name} temperature: {literal(row['note'])}.")
        else:
            interval = f"{row['lower']:.0f} to {row['upper']:.0f} K"
            lines.append(f"{verb} at {row['value']:.0f} K ({row['kind']}, {interval}).")
    if (fluid.melting_k or 0) > fluid.range_k[0]:
        lines.append("Below the melting point the curves are those of the supercooled liquid.")
    lines.append(f"For long service, keep it below about {fluid.service_limit_k:.0f} K.")
    return lines


def _basis(fluid: Fluid, name: str, fits: pd.DataFrame) -> list[str]:
    rows = fluid.rows(name)
    measured = [
        f"{fit.t_min_k:.0f} to {fit.t_max_k:.0f} K, papers: {fit.n_papers:.0f}"
        for fit in fits[(fits["property"] == name) & (fits["phase"] == "liquid")].itertuples()
    ]
    kinds = (rows["in_domain"] & (rows["kind"] == kind) for kind in ("evaluated", "estimated"))
    widths = 100 * (rows["upper"] - rows["lower"]) / 2 / rows["value"]
    within = f"{_short(widths.min())} to {_short(widths.max())} %" if widths.notna().any() else ""
    spans = [_spans(rows["temperature_k"], flags) for flags in (*kinds, ~rows["in_domain"])]
    return [PROPERTIES[name].label, "".join(measured) or "no", *spans, within]


def _notes(fluid: Fluid) -> list[str]:
    """Those of `predict`, which tell of papers that conflict and of values that are doubted."""
    middles = [(rows := fluid.rows(name)).iloc[len(rows) // 2] for name in CURVES]
    notes = [
        f"- {PROPERTIES[row['property']].label.capitalize()}: {literal(row['note'])}."
        for row in middles
        if pd.notna(row["note"])
    ]
    parts = [f"At {middles[0]['temperature_k']:.0f} K:", "\n".join(notes)] if notes else []
    rows = fluid.rows("heat_capacity")
    if spans := _spans(rows["temperature_k"], rows["note"].str.contains(DOUBTFUL)):
        parts.append(f"**It has a {DOUBTFUL} at {spans}**, which does not suit its volume.")
    return parts


def _short(number: float) -> str:
    return f"{float(f'{number:.2g}'):g}"


def _spans(kelvin: pd.Series, flags: pd.Series) -> str:
    runs = kelvin[flags].groupby((flags != flags.shift()).cumsum())
    return ", ".join(f"{run.min():.0f} to {run.max():.0f} K" for _, run in runs)


def _stand_ins(fluid: Fluid) -> str:
    tb, tc, pc, vc, omega, liberties = fluid.constants
    return f"""Simulators require these. They are not properties of the liquid.

- Tb = {tb:.1f} K, Tc = {tc:.1f} K, pc = {pc / 1e6:.3f} MPa, Vc = {vc * 1e6:.0f} cm³/mol and ω = \
{omega:.3f} are by the method of Valderrama and Robles (2007)\
{"".join(f"; {text}" for text in liberties)}. **Do not use an equation of state for the liquid**: \
it would take a vapour pressure from them, and evaporate the salt.
- The vapour pressure is {VAPOR_PA_AT_298:g} Pa at 298 K, with a constant enthalpy of vaporization \
of {VAPORIZATION_J_MOL / 1e3:g} kJ/mol. It keeps the salt out of the vapour, and says nothing \
of losses.
- The ideal gas has the liquid's heat capacity, so that an enthalpy reached by way of the gas is \
right. The enthalpy of formation is zero, so the salt must not react."""


def _binaries(fluid: Fluid) -> list[str]:
    partners = fluid.partners
    if not partners.names:
        return []
    names = [fluid.label, *partners.names]
    rows = [
        [f"{names[pair.first]} + {names[pair.second]}", "NRTL", pair.kind, pair.note]
        for pair in partners.pairs
    ]
    rows += [
        [f"{names[gas.place]} in {names[0]}", "Henry", gas.kind, gas.note] for gas in partners.gases
    ]
    return [
        "## Other components",
        table(["Pair", "Equation", "Kind", "Note"], rows),
        "`binaries.csv` has the parameters, to be typed into a program whose file has no place for "
        "them. In NRTL, τ = a + b/T, and an ion pair counts as one molecule. In Henry's law, "
        "ln(H/Pa) = a + b/T + c ln T, on the mole fraction.",
        *[_GAS_IN_SOLVENTS] * bool(partners.gases and partners.pairs),
    ]


def _papers(fits: pd.DataFrame, papers: pd.DataFrame) -> list[str]:
    uses: dict[str, list[str]] = {}
    for fit in fits.itertuples():
        for key in f"{fit.paper_ids} {fit.dois}".split():
            uses.setdefault(key, []).append(fit.property.replace("_", " "))
    lines = []
    for paper in papers.fillna("").itertuples():
        used = ", ".join(dict.fromkeys(uses.get(paper.paper_id) or uses.get(paper.doi, [])))
        words = [paper.reference, paper.doi and f"doi:{paper.doi}", used and f"({used})"]
        lines.append(f"- {literal(' '.join(filter(None, words)))}")
    return ["\n".join(lines) or "None: every value is estimated from the structure."]
