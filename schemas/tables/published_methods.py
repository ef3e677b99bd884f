"""What the published methods for pure liquids add."""

from ildb.schemas.declare import Column, Declaration, Table
from ildb.schemas.tables.core import LIQUID_ID

REPRODUCTIONS = Table(
    "reproductions",
    "A calculated number that a paper prints, beside the same number from ildb",
    (
        Column("paper", "VARCHAR", "The paper that prints it", True),
        Column("place", "VARCHAR", "Where in the paper", True),
        Column("quantity", "VARCHAR", "What was calculated", True),
        Column("subject", "VARCHAR", "The liquid, solute or state", True),
        Column("unit", "VARCHAR", "Unit of the numbers in this row, as in the paper", True),
        Column("printed", "DOUBLE", "The paper's number", True),
        Column("ours", "DOUBLE", "ildb's number", True),
        Column("difference", "DOUBLE", "`ours` minus `printed`", True),
        Column("tolerance", "DOUBLE", "The difference that printed rounding can explain", True),
        Column("agrees", "BOOLEAN", "The difference is within the tolerance", True),
        Column("erratum", "VARCHAR", "Why they differ, where they do"),
        Column(
            "ours_with_slip",
            "DOUBLE",
            "ildb's number with the paper's slip repeated; null for an isolated misprint",
        ),
    ),
    key=("paper", "place", "quantity", "subject"),
)

VOLUME_ESTIMATES = Table(
    "volume_estimates",
    "Estimates at 298.15 K for a liquid with a density there. One is null where the surface "
    "tension is lacking or the method does not cover the liquid",
    (
        LIQUID_ID,
        Column("liquid", "VARCHAR", "The liquid's abbreviation, or else its name", True),
        Column("density", "DOUBLE", "Recommended density, kg/m3", True),
        Column("surface_tension", "DOUBLE", "Recommended surface tension, N/m"),
        Column("molecular_volume", "DOUBLE", "Volume of a formula unit, m3", True),
        Column("standard_entropy", "DOUBLE", "Glasser's standard entropy, J/(mol K)"),
        Column("lattice_energy", "DOUBLE", "Glasser's lattice energy, J/mol"),
        Column("parachor", "DOUBLE", "Parachor, (N/m)^0.25 m3/mol"),
        Column("kabo_vaporization_enthalpy", "DOUBLE", "Enthalpy of vaporization by Kabo, J/mol"),
        Column("verevkin_vaporization_enthalpy", "DOUBLE", "The same by Verevkin, J/mol"),
        Column("interstice_volume", "DOUBLE", "Mean volume of an interstice, m3"),
        Column("interstice_fraction", "DOUBLE", "Share of the volume that is interstices"),
        Column("thermal_expansion", "DOUBLE", "Thermal expansion by the interstice model, 1/K"),
        Column("density_extrapolated", "BOOLEAN", "298.15 K is outside the density data", True),
        Column(
            "surface_tension_extrapolated",
            "BOOLEAN",
            "298.15 K is outside the surface tension data",
            True,
        ),
    ),
    key=("liquid_id",),
)

DECLARATIONS: tuple[Declaration, ...] = (REPRODUCTIONS, VOLUME_ESTIMATES)
