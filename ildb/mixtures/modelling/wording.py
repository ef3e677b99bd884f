"""What an answer for a mixture may say. The explorer fills in the same texts."""

# What it rests on.
EVALUATED, EXTRAPOLATED = "evaluated from ", "extrapolated from "
FROM_STRUCTURE, FROM_BINARIES = "estimated from structure", "from its three binaries"

# The request.
MORE_THAN_WHOLE = "{text} is more than the whole"
NAMED_TWICE = "the liquid is named twice"
BY_VOLUME = "give {name} by mole or by mass, and not by volume"
NO_MODEL = "no model gives the {label} of {what}"
ODD_COMPONENT = "only molecules and ionic liquids are modelled as components"
NOT_A_GAS = "{name} is for a gas; for a solvent, ask for solubility or activity_coefficient"
IS_A_GAS = "of a gas, only gas_solubility, henry_constant and absorption_enthalpy are given"
NEEDS_TEMPERATURE = "it needs a temperature from {low:g} to {high:g} K"
NEEDS_PRESSURE = "it needs a pressure of at most {most:g} MPa"
NO_VALUE = "the equation has no value here"

# The pure components.
PURE_SALT, DILUTE_LIMIT = "the pure ionic liquid: ", "at infinite dilution: "
PURE_EXTRAPOLATED = "the pure {formula}'s {label} is extrapolated"
PURE_UNKNOWN = "the pure {formula}'s {label} as a liquid is not known at this state"
FROZEN = "the pure {formula} melts at {kelvin:.0f} K, and is taken as a supercooled liquid"

# A pair's equation.
TOO_FEW = "too few such mixtures are measured: taken as ideal"
NEW_COMPONENT = "the fit has no mixture with this other component"
NOVEL = "unlike any mixture in the fit"
FAR_TEMPERATURE = "such mixtures are measured from {low:.0f} to {high:.0f} K"
FAR_PRESSURE = "such mixtures are measured up to {most:.3g} MPa"
OSMOTIC = "a pair's papers have the salt lowering the solvent's activity more than any can"

# One phase.
CORRECTED_END = (
    "its papers disagree with the estimate for the pure liquid, so do not take the difference "
    "from that for the effect of mixing"
)
OPEN_END = "the pure ionic liquid's density is only estimated, and an error in that shows here"
NO_CURRENT = "without a salt it conducts next to nothing"

# Gases.
NO_CRITICAL = "the gas's critical constants are not known"
HELIUM = "helium is not estimated, and is not measured in this liquid"
BOUND = "with {site}, the liquid may bind this gas chemically"
NO_HENRY, BOUND_ESTIMATE = (
    ", and then Henry's law does not hold",
    ", which structure foretells poorly",
)
BOUND_DILUTE = "below 10 kPa, a liquid that binds a gas may take up far more than this"
COMPLEX = "its anion may form a complex with this gas, and take up far more"
NEEDS_GAS = "it needs the gas's pressure, above 0"
MISCIBLE_GAS = "at this pressure the equation has the two mixing in all proportions"
CONDENSED = "the gas itself is a liquid at this pressure"

# Solvents.
NO_NRTL = "NRTL has no fit here"
NRTL_PRESSURE = "NRTL takes no account of pressure, which matters above {most:g} MPa"
CONTRADICTED = "the fitted curve contradicts the activity coefficient at infinite dilution"
NOT_VOLATILE = "it holds nothing volatile"
NO_BOILING = "it does not boil at this pressure where the solvents' vapour pressures are known"

# Two liquids.
SPLITS = "it probably splits into two liquids"
SATURATED = ", of which the ionic liquid holds a mole fraction of {x:.2g} of the solvent"
DOUBTFUL_SPLIT = "NRTL has two liquids here, but one was measured on both sides"
DOUBTFUL_GAP = "one liquid was measured on both sides, so they may mix fully"
FALSE_GAP = "the equation splits where one liquid was measured"
MISCIBLE = "as liquids, the two are expected to mix in all proportions"
MEASURED_GAP = ", though two liquids were measured at some temperature"
OTHER_SIDE = "only the other of the two liquids was measured"
MISFIT = "the equation gives {ratio:.2g} times what this pair's own papers measured"
MISSED_GAPS = ", though NRTL misses about one gap in ten"
