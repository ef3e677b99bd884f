"""The published Abraham equations for enthalpies of solvation in ionic liquids.

Sprunger, Achi, Acree and Abraham (2009), Ind. Eng. Chem. Res., doi:10.1021/ie900788p.
"""

from functools import cache
from typing import NamedTuple

from ildb.chemistry.liquids import Liquid, ion_from_structure
from ildb.errors import InputError
from ildb.models.abraham import Coefficients, Form, abraham
from ildb.models.descriptors import Descriptors
from ildb.models.printed_tables import printed_table

REFERENCE = "Sprunger, Achi, Acree and Abraham (2009) Ind. Eng. Chem. Res., doi:10.1021/ie900788p"
TEMPERATURE_K = 323.15
REFERENCE_ANION = "Tf2N"

# By the labels of Tables 2 and 3. Elsewhere the paper also writes MBIm for BMIm.
IONS = {
    "MEIm": "CCn1cc[n+](C)c1",
    "BMIm": "CCCCn1cc[n+](C)c1",
    "MHIm": "CCCCCCn1cc[n+](C)c1",
    "MOIm": "CCCCCCCCn1cc[n+](C)c1",
    "M3BAm": "CCCC[N+](C)(C)C",
    "M2EIm": "CCn1cc[n+](C)c1C",
    "BMPy": "CCCC[n+]1ccc(C)cc1",
    "E3S": "CC[S+](CC)CC",
    "BMPyr": "CCCC[N+]1(C)CCCC1",
    "PM2Im": "CCCn1cc[n+](C)c1C",
    "Tf2N": "O=S(=O)([N-]S(=O)(=O)C(F)(F)F)C(F)(F)F",
    "BF4": "F[B-](F)(F)F",
    "PF6": "F[P-](F)(F)(F)(F)F",
    "EtSO4": "CCOS(=O)(=O)[O-]",
    "Trif": "O=S(=O)([O-])C(F)(F)F",
    "F3Ac": "O=C([O-])C(F)(F)F",
    "NO3": "O=[N+]([O-])[O-]",
    "SCN": "N#C[S-]",
}
Pair = tuple[str, str]
FITTED_PAIRS: frozenset[Pair] = frozenset(
    (cation, anion)
    for anion, cations in {
        "Tf2N": "MEIm BMIm MHIm MOIm M3BAm M2EIm E3S",
        "BF4": "MEIm BMIm MHIm MOIm BMPy",
        "PF6": "BMIm",
        "EtSO4": "MEIm",
        "Trif": "MHIm BMPyr",
        "F3Ac": "MEIm",
        "NO3": "MEIm",
        "SCN": "MEIm BMIm",
    }.items()
    for cation in cations.split()
)
"""The 20 liquids that the paper lists as its data."""

DOMAIN = {
    "E": (0.0, 0.85),
    "S": (0.0, 0.9),
    "A": (0.0, 0.43),
    "B": (0.0, 0.65),
    "V": (0.109, 1.8),
    "L": (-1.2, 5.7),
}


class LiquidEquation(NamedTuple):
    coefficients: Coefficients
    standard_deviation: float
    """In kJ/mol, like the coefficients."""
    n_points: int


class Enthalpy(NamedTuple):
    value_j_mol: float
    outside_domain: str | None


def ion_table(form: Form) -> tuple[dict[str, str], ...]:
    """Table 2 or 3 as printed."""
    return printed_table("sprunger2009_table2" if form == "L" else "sprunger2009_table3")


@cache
def ion_coefficients(form: Form) -> dict[str, Coefficients]:
    """In kJ/mol, by the paper's label."""
    return {row["ion"]: _coefficients(row, form.lower()) for row in ion_table(form)}


@cache
def ion_pair_equations(form: Form) -> dict[Pair, Coefficients]:
    """Cation plus anion, for the 72 pairs."""
    known = ion_coefficients(form)
    cations = [row["ion"] for row in ion_table(form) if row["kind"] == "cation"]
    anions = [ion for ion in known if ion not in cations]
    return {(c, a): known[c].plus(known[a]) for c in cations for a in anions}


@cache
def liquid_equations(form: Form) -> dict[Pair, LiquidEquation]:
    """Table 1, and eqs 7 and 8 for the liquid that the ion-specific form could not describe."""
    rows = [
        ((row["cation"].replace("MBIm", "BMIm"), row["anion"]), row, form.lower())
        for row in printed_table("sprunger2009_table1")
    ] + [(("PM2Im", "BF4"), row, "l_or_v") for row in printed_table("sprunger2009_eq7_eq8")]
    return {
        pair: LiquidEquation(_coefficients(row, last), float(row["SD"]), int(row["N"]))
        for pair, row, last in rows
        if row["form"] == form
    }


@cache
def labels_by_ion_id() -> dict[str, str]:
    return {ion_from_structure(smiles).ion_id: label for label, smiles in IONS.items()}


def pair_of(liquid: Liquid) -> Pair:
    """The paper's labels for a liquid's ions, matched by structure; empty for one that it lacks."""
    if not liquid.is_simple:
        return "", ""
    labels = labels_by_ion_id()
    return labels.get(liquid.cation.ion_id, ""), labels.get(liquid.anion.ion_id, "")


def why_no_equation(liquid: Liquid) -> str:
    """Why the ion-specific form does not cover a liquid."""
    if not liquid.is_simple:
        return "the model is for salts of one singly charged cation and one such anion"
    lacking = [
        side
        for side, label in zip(("cation", "anion"), pair_of(liquid), strict=True)
        if label not in ion_coefficients("L")
    ]
    return f"the paper has no coefficients for this {' or '.join(lacking)}"


def outside_domain(solute: Descriptors, form: Form, slack: float = 0.0) -> str | None:
    """Which descriptors lie outside those of the paper's solutes, if any."""
    outside = [
        f"{name} = {getattr(solute, name):g} is outside {low:g} to {high:g}"
        for name, (low, high) in DOMAIN.items()
        if name in "ESAB" + form and not low - slack <= getattr(solute, name) <= high + slack
    ]
    return ", ".join(outside) or None


def solvation_enthalpy(
    liquid: Liquid, solute: Descriptors, form: Form = "L", *, liquid_specific: bool = False
) -> Enthalpy:
    """The gas-to-liquid enthalpy of solvation near 323 K, in J/mol.

    dHsolv / (kJ/mol) = c + e E + s S + a A + b B + l L, or with v V in place of l L. Each
    coefficient is cation plus anion (Tables 2 and 3), or the liquid's own (Table 1, eqs 7 and 8).
    The result says where the solute is outside DOMAIN. Raises InputError for a liquid that the
    paper has no coefficients for. Sprunger et al. (2009), doi:10.1021/ie900788p.
    """
    pair = pair_of(liquid)
    if liquid_specific:
        if pair not in liquid_equations(form):
            raise InputError("the paper has no equation for this liquid alone")
        coefficients = liquid_equations(form)[pair].coefficients
    elif pair in ion_pair_equations(form):
        coefficients = ion_pair_equations(form)[pair]
    else:
        raise InputError(why_no_equation(liquid))
    return Enthalpy(1e3 * abraham(coefficients, solute, form), outside_domain(solute, form))


def _coefficients(row: dict[str, str], last: str) -> Coefficients:
    return Coefficients(*(float(row[name]) for name in (*"cesab", last)))
