"""The names and symbols by which tables call their columns and phases."""

import re
from functools import lru_cache
from typing import NamedTuple

from ildb.sources.table.quantities import QUANTITIES

# Where two columns have one role, the name listed first wins.
_ROLES = {
    "liquid": "liquid, liquids, ionic liquid, ionic liquids, ionic liquid name, liquid name, il, "
    "ils, il name, compound, compounds, compound name, substance, salt, component, components, "
    "component 1, compound 1, cmp1, comp1, name, names, "
    "chemical name, full name, abbreviation, acronym, material, "
    "sample, sample name, system, solvent",
    "smiles": "smiles, canonical smiles, il smiles, inchi",
    "cation": "cation, cations, cation name",
    "anion": "anion, anions, anion name",
    "cation_smiles": "cation smiles",
    "anion_smiles": "anion smiles",
    "formula": "formula, molecular formula, chemical formula, empirical formula, sum formula, "
    "il formula, mol formula, gross formula",
    "solute": "solute, solutes, solute name, probe",
    "property": "property, properties, quantity, property name",
    "unit": "unit, units",
    "phase": "phase, state, phases, physical state, phase state, state of matter",
    "origin": "origin",
    "method": "method, technique",
    "reference": "reference, references, ref, citation, source, paper",
    "doi": "doi",
    "temperature": "temperature, temperatures, temp, t, θ, ϑ, theta, temperatur, temperatura, "
    "cell temperature, cell temp, sample temperature, sample temp, measurement temperature, "
    "measurement temp, measuring temperature, test temperature, test temp, actual temperature, "
    "bath temperature, bath temp, set temperature, set temp",
    "pressure": "pressure, pressures, press, p, absolute pressure, p abs, druck, cell pressure, "
    "sample pressure, measurement pressure",
    "wavelength": "wavelength, wavelengths, wavelength λ, wave length",
    "water": "water, water content, h2o, moisture",
    "value": "value, values, result",
    "composition": "x, x1, x2, x il, w1, w2, w il, mole fraction, mass fraction, weight fraction, "
    "molality, molarity, concentration, composition, x water, x h2o",
}
TEXT_ROLES = tuple(_ROLES)[: tuple(_ROLES).index("temperature")]
NAMES_A_LIQUID = frozenset(("liquid", "smiles", "cation", "cation_smiles"))
MIXTURE_ROLES = ("composition", "component")
ROLES = (
    *(*TEXT_ROLES, "temperature", "pressure", "wavelength", "water", "value", "uncertainty"),
    *(*MIXTURE_ROLES, "ignore"),
)
WATER_UNITS = {
    **dict.fromkeys(("ppm", "ppmw", "mg/kg", "μg/g", "ug/g"), 1.0),
    **dict.fromkeys(("mg/g", "g/kg"), 1e3),
    **dict.fromkeys(("%", "wt%", "wt.%", "wt-%", "mass%", "%w/w", "%wt", "%(w/w)"), 1e4),
}
"""In ppm by mass."""

# A name listed under several quantities is told apart by its unit.
_QUANTITIES = {
    "density": "densities, dens, mass density, specific density, molar density, ρ, rho, d, dichte, "
    "den, amount density",
    "molar_volume": "vm, v",
    "specific_volume": "v",
    "heat_capacity": "heat capacities, specific heat, specific heat capacity, molar heat capacity, "
    "isobaric heat capacity, heat capacity at constant pressure, cp, cpm, csat, csm, hc, "
    "heat capacity at vapor saturation pressure, heat capacity at saturation pressure, "
    "molar heat capacity at constant pressure, specific heat capacity at constant pressure, "
    "heat capacity at constant pressure per unit mass, "
    "heat capacity at constant pressure per unit volume",
    "viscosity": "viscosities, visc, dynamic viscosity, shear viscosity, η, eta, μ, mu, "
    "dyn visc, dyn viscosity, dynamic visc, absolute viscosity, abs visc, vis, dv",
    "kinematic_viscosity": "viscosity, viscosities, visc, ν, nu, v, kin visc, kin viscosity, "
    "kinematic visc, vis, kv",
    "speed_of_sound": "speeds of sound, sound speed, sound velocity, ultrasonic velocity, sos, ss, "
    "u, c, w, v, sv, sound vel, velocity of sound, ultrasonic speed",
    "surface_tension": "surface tensions, σ, sigma, γ, gamma, st, sft, surf tension, "
    "surf tens, surface tension liquid gas",
    "refractive_index": "refractive indices, index of refraction, refr index, nd, ri",
    "electrical_conductivity": "conductivity, conductivities, ionic conductivity, cond, "
    "electric conductivity, electronic conductivity, electrolytic conductivity, "
    "specific conductivity, specific conductance, κ, kappa, σ, sigma, k, ec, ic, "
    "elec cond, el cond, elec conductivity, electrical cond",
    "thermal_conductivity": "conductivity, conductivities, λ, lambda, κ, kappa, k, tc, "
    "therm cond, thermal cond, therm conductivity",
    "resistivity": "electrical resistivity, ρ, rho",
    "isothermal_compressibility": "κt, βt, kappa t, beta t",
    "thermal_expansion": "thermal expansion coefficient, coefficient of thermal expansion, "
    "expansivity, thermal expansivity, isobaric expansivity, isobaric thermal expansivity, "
    "isobaric coefficient of volume expansion, isobaric coefficient of expansion, "
    "αp, alpha p, α, alpha",
    "vapor_pressure": "vapour pressure, saturation pressure, psat, pvap",
    "melting_temperature": "melting point, melting temp, fusion temperature, tm, tfus, tmelt, mp, "
    "normal melting temperature, normal melting point, mpt",
    "glass_temperature": "glass transition, glass transition temperature, tg",
    "decomposition_temperature": "decomposition temp, td, tdec, tdecomp",
    "fusion_enthalpy": "enthalpy of fusion, heat of fusion, melting enthalpy, enthalpy of melting, "
    "δfush, δfushm, δhfus, δhm, dhfus, hfus",
    "vaporization_enthalpy": "enthalpy of vaporization, enthalpy of vaporisation, "
    "vaporisation enthalpy, heat of vaporization, δvaph, δvaphm, δhvap, dhvap, hvap",
    "activity_coefficient": "activity coefficients, activity coefficient at infinite dilution, "
    "infinite dilution activity coefficient, limiting activity coefficient, idac, γ∞, γ13∞, "
    "γ12∞, γ1∞, γi∞, gamma∞, γ inf, gamma inf, gamma infinity",
    "solvation_enthalpy": "enthalpy of solvation, δsolvh, δhsolv",
    "excess_volume": "excess volumes, excess molar volume, excess molar volumes, "
    "molar excess volume, ve, vme, vem, vex, vexc",
    "excess_enthalpy": "excess enthalpies, excess molar enthalpy, excess molar enthalpies, "
    "molar excess enthalpy, enthalpy of mixing, heat of mixing, he, hme, hem, hex, δmixh, δhmix",
}
# Letters that mean many things. They count only with a unit that fits.
_WEAK = frozenset(("d", "v", "u", "c", "w", "k", "st", "α", "alpha", "λ", "lambda")) | {
    *("den", "hc", "vis", "dv", "kv", "sv", "sft", "ec", "ic", "tc", "ve", "he", "hem", "hex")
}
_QUALIFIERS = frozenset(
    ("exp", "expt", "exptl", "experimental", "measured", "meas", "obs", "mean", "average", "avg")
)

_PHASES = {
    "liquid": "liquid, liquid phase, l, liq, melt",
    "supercooled": "supercooled, supercooled liquid, undercooled liquid, metastable liquid, scl",
    "crystal": "crystal, crystals, crystalline, crystal phase, solid, solid phase, cr, s",
    "glass": "glass, glassy, gl",
    "transition": "transition",
    "other": "other, liquid crystal, metastable crystal",
}


class Meaning(NamedTuple):
    role: str
    quantities: tuple[str, ...] = ()
    rank: int = 0
    is_weak: bool = False


def _index() -> dict[str, Meaning]:
    meanings: dict[str, Meaning] = {}
    for role, names in _ROLES.items():
        meanings |= {name: Meaning(role, rank=rank) for rank, name in enumerate(names.split(", "))}
    # A solubility may be of anything, so only its table can show that it is a gas's.
    for quantity in (quantity for quantity in QUANTITIES if quantity != "solubility"):
        others = _QUANTITIES[quantity].split(", ") if quantity in _QUANTITIES else []
        for name in (quantity.replace("_", " "), *others):
            earlier = meanings[name].quantities if name in meanings else ()
            meanings[name] = Meaning("value", (*earlier, quantity), is_weak=name in _WEAK)
    return meanings


def _shortened(word: str) -> list[str]:
    # Never at the ends, where another letter is a symbol, as in dviscosity, and not a slip.
    return [word, *(word[:place] + word[place + 1 :] for place in range(1, len(word) - 1))]


_MEANINGS = _index()
_RUN_TOGETHER = {name.replace(" ", ""): meaning for name, meaning in _MEANINGS.items()}
_WORDS = [word for name in _MEANINGS for word in name.split() if len(word) > 5]
_LONG_WORDS = {form: word for word in _WORDS for form in _shortened(word)} | {w: w for w in _WORDS}
_PHASE_OF = {name: phase for phase, names in _PHASES.items() for name in names.split(", ")}
QUANTITY_IN_WORDS = re.compile(
    "|".join(
        rf"\b{name}\b"
        for name in sorted(_MEANINGS, key=len, reverse=True)
        if len(name) > 6 and _MEANINGS[name].quantities
    ),
    re.IGNORECASE,
)


@lru_cache(maxsize=4096)
def meaning_of(name: str, allow_slip: bool = True) -> Meaning | None:
    """What a header's name, without its unit, stands for. A long word may have one slip."""
    spaced = re.sub(r"(?<=[a-z]{3})(?=[A-Z][a-z]{2})", " ", name).lower()
    words = [word for word in re.findall(r"(?:[^\W_]|∞)+", spaced) if word not in _QUALIFIERS]
    found = _look_up(words)
    return found if found or not allow_slip else _look_up([_respelt(word) for word in words])


def _look_up(words: list[str]) -> Meaning | None:
    key = "".join(words)
    if len(words) > 1 and key in _WEAK:
        return None  # 't (°C)' is not TC
    if found := _RUN_TOGETHER.get(key) or _RUN_TOGETHER.get(key.removesuffix("exp")):
        return found
    if words[:1] == ["liquid"] and (found := _look_up(words[1:])) and found.quantities:
        return found
    if words[-1:] == ["value"]:
        return _look_up(words[:-1])
    # A name and its symbol, as in 'Density, ρ'.
    for cut in range(1, len(words)):
        name, symbol = (_RUN_TOGETHER.get("".join(part)) for part in (words[:cut], words[cut:]))
        if name and symbol and name.role == symbol.role:
            shared = tuple(item for item in name.quantities if item in symbol.quantities)
            if shared or name.role != "value":
                return name._replace(quantities=shared)
    return None


def _respelt(word: str) -> str:
    """The known word that differs by one wrong, missing, extra or swapped letter inside it."""
    if word.isalpha() and 5 <= len(word) <= 20:
        for form in _shortened(word):
            if form in _LONG_WORDS:
                return _LONG_WORDS[form]
    return word


def phase_of(text: str) -> str | None:
    words = re.sub(
        r"^(crystal|cr|solid|liquid crystal) ?(i{1,3}|iv|\d)$", r"\1", text.lower().strip("():. ")
    )
    return _PHASE_OF.get(words)
