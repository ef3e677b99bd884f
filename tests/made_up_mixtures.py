"""Made-up papers on mixtures, as ThermoML. The numbers are smooth inventions, not data."""

import math
from typing import NamedTuple

from made_up import BMIM_NTF2, WATER, paper

ETHANOL, CO2 = ("ethanol", "CCO"), ("carbon dioxide", "O=C=O")
TOLUENE, HEPTANE = ("toluene", "Cc1ccccc1"), ("heptane", "CCCCCCC")
T, P, X, W, M = (
    "Temperature, K",
    "Pressure, kPa",
    "Mole fraction",
    "Mass fraction",
    "Molality, mol/kg",
)
DENSITY, BUBBLE = "Mass density, kg/m3", "Vapor or sublimation pressure, kPa"
L1, L2 = "Liquid mixture 1", "Liquid mixture 2"
FRACTIONS = (0.0, 0.05, 0.1, 0.2, 0.35, 0.5, 0.7, 0.85, 1.0)


class Column(NamedTuple):
    """`values` is a list, or one number for a constraint. Compounds go by their numbers, from 1."""

    title: str
    values: object
    of: int | None = None
    phase: str = "Liquid"
    solvent: tuple = ()
    extra: str = ""


def _number(index):
    return f"<RegNum><nOrgNum>{index}</nOrgNum></RegNum>" if index else ""


def mixture(conditions, results, *, of=(1, 2), phases=("Liquid",)):
    """One PureOrMixtureData. A phase is a name, or a name and the compound that it consists of."""
    parts = [f"<Component>{_number(index)}</Component>" for index in of]
    for number, column in enumerate(results, start=1):
        solvent = "".join(map(_number, column.solvent))
        parts.append(
            f"<Property><nPropNumber>{number}</nPropNumber><Property-MethodID><PropertyGroup><Group>"
            f"<ePropName>{column.title}</ePropName></Group></PropertyGroup>{_number(column.of)}"
            f"</Property-MethodID><PropPhaseID><ePropPhase>{column.phase}</ePropPhase></PropPhaseID>"
            f"{column.extra}{solvent and f'<Solvent>{solvent}</Solvent>'}</Property>"
        )
    for phase in phases:
        name, index = (phase, None) if isinstance(phase, str) else phase
        parts.append(f"<PhaseID><ePhase>{name}</ePhase>{_number(index)}</PhaseID>")
    variables = [column for column in conditions if isinstance(column.values, list)]
    for column in conditions:
        kind, short = ("Variable", "Var") if column in variables else ("Constraint", "Constraint")
        own = (
            f"<nVarNumber>{variables.index(column) + 1}</nVarNumber>"
            if column in variables
            else f"<nConstraintValue>{column.values}</nConstraintValue>"
        )
        parts.append(
            f"<{kind}>{own}<{kind}ID><{kind}Type><eType>{column.title}</eType></{kind}Type>"
            f"{_number(column.of)}</{kind}ID><{short}PhaseID><e{short}Phase>{column.phase}"
            f"</e{short}Phase></{short}PhaseID></{kind}>"
        )
    for row in range(len(results[0].values)):
        cells = [
            f"<{tag}Value><n{short}Number>{number}</n{short}Number>"
            f"<n{short}Value>{column.values[row]}</n{short}Value></{tag}Value>"
            for tag, short, columns in (
                ("Variable", "Var", variables),
                ("Property", "Prop", results),
            )
            for number, column in enumerate(columns, start=1)
        ]
        parts.append(f"<NumValues>{''.join(cells)}</NumValues>")
    return "<PureOrMixtureData>\n" + "\n".join(parts) + "\n</PureOrMixtureData>"


def density_in_ethanol(x, t=298.15):
    """Of [C4mim][NTf2] + ethanol, with a small excess volume."""
    masses, densities = (
        (419.36, 46.069),
        (1436.6 - 0.95 * (t - 298.15), 785.5 - 0.87 * (t - 298.15)),
    )
    parts = (x * masses[0], (1 - x) * masses[1])
    volume = parts[0] / densities[0] + parts[1] / densities[1] - 1e-3 * x * (1 - x)
    return sum(parts) / volume


def density_block(fractions=FRACTIONS, factor=1.0, temperatures=(298.15, 308.15), filed_as=None):
    """`filed_as` turns each true mole fraction of the ionic liquid into the one that is filed."""
    states = [(x, t) for x in fractions for t in temperatures]
    filed = [round((filed_as or float)(x), 4) for x, _ in states]
    return mixture(
        [Column(T, [t for _, t in states]), Column(X, filed, 1), Column(P, 101)],
        [Column(DENSITY, [round(factor * density_in_ethanol(*state), 2) for state in states])],
    )


def co2_fraction(kpa, t=313.15, factor=1.0):
    ratio = factor * kpa / 3000 * math.exp(1500 * (1 / t - 1 / 298.15))
    return round(ratio / (1 + ratio), 4)


def co2_block(pressures=(200, 500, 1000, 1500, 2000, 3000), factor=1.0, of=(1, 2)):
    return mixture(
        [Column(T, 313.15), Column(P, list(pressures))],
        [Column(X, [co2_fraction(kpa, factor=factor) for kpa in pressures], of[1])],
        of=of,
        phases=("Liquid", "Gas"),
    )


def write_mixtures(folder):
    """[C4mim][NTf2] with ethanol, CO2, water, and toluene + heptane: each kind of state."""
    folder.mkdir(parents=True, exist_ok=True)
    here = [Column(T, 313.15), Column(P, 101)]
    blocks = [
        density_block(),
        co2_block(of=(1, 3)),
        mixture(
            [Column(T, 313.15), Column(X, [0.1, 0.3, 0.5, 0.7], 1)],
            [Column(BUBBLE, [17.0, 15.5, 12.4, 8.1])],
            phases=("Liquid", "Gas"),
        ),
        mixture(
            [Column(T, [293.15, 303.15, 313.15]), Column(P, 101)],
            [Column(X, [0.24, 0.27, 0.31], 4, L1)],
            of=(1, 4),
            phases=(L1, L2),
        ),
        mixture(
            [*here, Column(X, [0.1, 0.3, 0.6], 5, L1)],
            [
                Column(X, [0.9, 0.7, 0.4], 6, L1),
                Column(X, [0.12, 0.31, 0.55], 5, L2),
                Column(X, [0.05, 0.04, 0.03], 6, L2),
            ],
            of=(1, 5, 6),
            phases=(L1, L2),
        ),
    ]
    compounds = [BMIM_NTF2, ETHANOL, CO2, WATER, TOLUENE, HEPTANE]
    (folder / "gray.xml").write_text(paper(compounds, blocks, author="Gray", doi="10.5555/gray"))
    return folder
