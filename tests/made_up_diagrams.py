"""Made-up papers with enough states for each kind of diagram. The numbers are inventions."""

import math

from made_up import BMIM_NTF2, BMIM_PF6, EMIM_BF4, WATER, paper
from made_up_mixtures import (
    CO2,
    DENSITY,
    ETHANOL,
    L1,
    L2,
    Column,
    M,
    P,
    T,
    W,
    X,
    co2_fraction,
    density_block,
    mixture,
)

LOUD_AUTHOR = "&lt;i&gt;Irwin&lt;/i&gt;"
OVER_GAS, TWO_LIQUIDS = {"phases": ("Liquid", "Gas")}, {"phases": (L1, L2)}
BOILING = "Boiling temperature at pressure P, K"
ROOM = [Column(T, 298.15), Column(P, 101)]


def write_diagrams(folder, markup):
    """More on the systems of `write_mixtures`, and others. One solvent is named by `markup`."""
    compounds = [BMIM_NTF2, ETHANOL, CO2, BMIM_PF6, EMIM_BF4, WATER, (markup, "CS(C)=O")]
    compounds.append(("sodium chloride", "[Na+].[Cl-]"))
    blocks = [*_binaries(), *_ternaries()]
    text = paper(compounds, blocks, author=LOUD_AUTHOR, doi="10.5555/irwin")
    (folder / "irwin.xml").write_text(text)
    wrong = [density_block((0.15, 0.3, 0.45, 0.6, 0.8), 1.08, (298.15,))]
    (folder / "judd.xml").write_text(paper(compounds[:2], wrong, author="Judd", doi="10.5555/judd"))
    return folder


def _isotherms(of, factor, temperatures):
    states = [(t, kpa) for t in temperatures for kpa in (100, 400, 900, 1300, 1800)]
    return mixture(
        [Column(T, [t for t, _ in states]), Column(P, [kpa for _, kpa in states])],
        [Column(X, [co2_fraction(kpa, t, factor) for t, kpa in states], 3)],
        of=(of, 3),
        **OVER_GAS,
    )


def _binaries():
    yield density_block((0.03, 0.15, 0.25, 0.4, 0.6, 0.9), 1.0004, (298.15, 318.15))
    yield _isotherms(1, 1.03, (298.15, 333.15))
    yield _isotherms(4, 0.62, (313.15,))
    henry = Column("Henry's Law constant (mole fraction scale), kPa", [3050, 3900, 5100], 3)
    yield mixture(
        [Column(T, [298.15, 313.15, 333.15]), Column(X, 0, 3)], [henry], of=(1, 3), **OVER_GAS
    )
    yield mixture(
        [Column(P, 101.3), Column(X, [0.05, 0.15, 0.25, 0.35, 0.45], 1)],
        [Column(BOILING, [352.2, 353.4, 354.9, 357.3, 360.4])],
        **OVER_GAS,
    )
    yield mixture(
        [Column(T, [288.15, 298.15, 308.15, 318.15]), Column(P, 101)],
        [
            Column(X, [0.0011, 0.0013, 0.0015, 0.0018], 4, L1),
            Column(X, [0.24, 0.27, 0.31, 0.35], 6, L2),
        ],
        of=(4, 6),
        **TWO_LIQUIDS,
    )
    for solid, fractions, kelvin in ((4, (0.7, 0.8, 0.9), 268), (7, (0.3, 0.2, 0.1), 272)):
        melting = Column(
            "Solid-liquid equilibrium temperature, K", [kelvin + 6 * n for n in range(3)]
        )
        yield mixture(
            [Column(P, 101), Column(X, list(fractions), 4)],
            [melting],
            of=(4, 7),
            phases=("Liquid", ("Crystal", solid)),
        )
    molalities = [0.2, 0.5, 1.0, 1.5, 2.0]
    osmotic = [round(0.9 - 0.2 * math.sqrt(m), 3) for m in molalities]
    yield mixture(
        [Column(T, 298.15), Column(M, molalities, 5)],
        [Column("Osmotic coefficient", osmotic, solvent=(6,))],
        of=(5, 6),
        **OVER_GAS,
    )
    yield mixture(
        [*ROOM, Column(X, [0.2, 0.4, 0.6, 0.8], 1)],
        [Column(DENSITY, [1386.0, 1401.6, 1414.9, 1426.4])],
        of=(1, 4),
    )
    # A saturated liquid whose composition was not reported.
    yield mixture(ROOM, [Column(DENSITY, [1422.5], phase=L1)], of=(1, 6), **TWO_LIQUIDS)


def _ternaries():
    salt, ethanol = [0.1] * 4 + [0.2] * 4, [0.2, 0.4, 0.6, 0.8] * 2
    mixed = [Column(X, salt, 5), Column("Solvent: " + X, ethanol, 2)]
    states = list(zip(salt, ethanol, strict=True))
    boiling = [round(362 - 10 * e + 30 * s, 2) for s, e in states]
    vapour = [round(3 * e / (1 + 2 * e) + s / 10, 3) for s, e in states]
    yield mixture(
        [Column(P, 101.3), *mixed],
        [Column(BOILING, boiling, solvent=(2, 6)), Column(X, vapour, 2, "Gas", (2, 6))],
        of=(5, 2, 6),
        **OVER_GAS,
    )
    sound = [round(1600 - 350 * e + 300 * s, 1) for s, e in states]
    yield mixture(
        [*ROOM, *mixed], [Column("Speed of sound, m/s", sound, solvent=(2, 6))], of=(5, 2, 6)
    )
    yield mixture(
        [*ROOM, Column(W, [0.03, 0.06, 0.1, 0.15], 8, L1)],
        [Column(W, [0.5, 0.36, 0.24, 0.15], 5, L1)],
        of=(5, 8, 6),
        **TWO_LIQUIDS,
    )
    yield mixture(
        [*ROOM, Column(W, [0.1, 0.2, 0.3], 5)],
        [Column(W, [0.22, 0.18, 0.14], 8)],
        of=(5, 8, 6),
        phases=("Liquid", ("Crystal", 8)),
    )
    yield mixture(
        [Column(T, 300), Column(P, [300, 600, 900]), Column("Solvent: " + X, 0.3, 6)],
        [Column(X, [0.025, 0.05, 0.07], 3, solvent=(5, 6))],
        of=(5, 3, 6),
        **OVER_GAS,
    )
