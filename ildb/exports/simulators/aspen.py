"""Property paragraphs in Aspen Plus's input language."""

import re
import textwrap
from collections.abc import Iterable

from rdkit import Chem

from ildb.chemistry.names.solute_names import common_molecules
from ildb.exports.simulators.compound_files import NOT_LOADED
from ildb.exports.simulators.fluid import VAPOR_PRESSURE, VAPORIZATION_J_MOL, Fluid, Written
from ildb.exports.simulators.partners import Partners
from ildb.exports.simulators.refits import dippr_101, dippr_106, polynomial

FILE = "aspen.inp"
_SALT = "IL"
_WIDTH = 70


def write(fluid: Fluid) -> Written:
    constants, limits = fluid.constants, fluid.range_k
    fits = {
        "DNLDIP": polynomial(fluid.curve("density").times(1 / fluid.liquid.molar_mass)),
        "CPLDIP": polynomial(fluid.curve("heat_capacity").times(1e3)),
        "MULDIP": dippr_101(fluid.curve("viscosity")),
        "KLDIP": polynomial(fluid.curve("thermal_conductivity")),
        "SIGDIP": dippr_106(fluid.curve("surface_tension"), round(constants.critical_k, 1)),
    }
    parameters: dict[str, list[float]] = {
        "MW": [round(fluid.liquid.molar_mass, 4)],
        "TB": [round(constants.boiling_k, 1)],
        "TC": [round(constants.critical_k, 1)],
        "PC": [round(constants.critical_pa, -2)],
        "VC": [round(constants.critical_m3_mol * 1e3, 4)],
        "ZC": [round(fluid.compressibility, 4)],
        "OMEGA": [round(constants.acentric, 4)],
        **{name: [*fit.padded(), *limits] for name, fit in fits.items()},
        "PLXANT": [*VAPOR_PRESSURE.padded(7), 100, 1000],
        "DHVLDP": [VAPORIZATION_J_MOL * 1e3, 0, 0, 0, 0, *limits],
        "CPIG": [*fits["CPLDIP"].padded(6), *limits],
        # Which equation stands for each property.
        "THRSWT": [0, 100, 0, 106, 0, 100, 0, 0],
        "TRNSWT": [101, 0, 100, 0, 106],
    }
    partners = fluid.partners
    ids = [_SALT, *(f"C{place}" for place in range(1, len(partners.names) + 1))]
    names = (re.sub("[^A-Z0-9,]+", "-", name.upper())[:32] for name in _names(partners))
    listed = [_SALT, *(f'{key} "{name}"' for key, name in zip(ids[1:], names, strict=True))]
    gases = [ids[gas.place] for gas in partners.gases]
    lines = [
        f"; {fluid.identifier}, written by ildb. See README.md.",
        "; Aspen Plus itself has not loaded this file.",
        *(
            f"; {key} is {item.formula}, {item.component_id}"
            for key, item in zip(ids[1:], partners.components, strict=True)
        ),
        "IN-UNITS SI",
        "COMPONENTS\n    " + " /\n    ".join(listed),
        *[f"HENRY-COMPS GASES {' '.join(gases)}"] * bool(gases),
        "PROPERTIES NRTL" + " HENRY-COMPS=GASES" * bool(gases),
    ]
    for name, numbers in parameters.items():
        lines += _paragraph(name, [(f"PVAL {_SALT}", numbers)])
    nrtl = []
    for pair in partners.pairs:
        a, b, back_a, back_b, alpha = pair.constants
        first, second = ids[pair.first], ids[pair.second]
        nrtl.append((f"BPVAL {first} {second}", [a, b, alpha, 0, 0, 0, *limits]))
        nrtl.append((f"BPVAL {second} {first}", [back_a, back_b, alpha, 0, 0, 0, *limits]))
    henry = [
        (f"BPVAL {ids[gas.place]} {_SALT}", [*gas.refit.padded(4), *limits])
        for gas in partners.gases
    ]
    lines += _paragraph("NRTL", nrtl) + _paragraph("HENRY", henry)
    advice = (
        f"{NOT_LOADED.format('Aspen Plus')} The names and the order of the parameters were not "
        "checked against its manual either: compare a property analysis with `values.csv`. Open it "
        "as an input file, and match any other components to its databanks by name."
    )
    return Written({FILE: "\n".join(lines) + "\n"}, list(fits.values()), advice)


def _names(partners: Partners) -> list[str]:
    """Common names where there are any. As typed, a SMILES could name another compound."""
    common: dict[str, str] = {}
    for name, smiles in common_molecules().items():
        common.setdefault(Chem.CanonSmiles(smiles), name)
    pairs = zip(partners.components, partners.names, strict=True)
    return [common.get(Chem.CanonSmiles(item.smiles), typed) for item, typed in pairs]


def _paragraph(name: str, rows: list[tuple[str, list[float]]]) -> list[str]:
    head = [f"\nPROP-DATA {name}-1", "    IN-UNITS SI", f"    PROP-LIST {name}"]
    return [*head, *(_sentence(start, numbers) for start, numbers in rows)] if rows else []


def _sentence(start: str, numbers: Iterable[float]) -> str:
    text = " ".join([start, *(f"{number:.10G}" for number in numbers)])
    return "    " + " &\n        ".join(textwrap.wrap(text, _WIDTH, break_on_hyphens=False))
