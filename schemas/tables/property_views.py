"""Views that read well: each property in the units that its field uses."""

from ildb.chemistry.properties import MEASURABLE, PROPERTIES, STANDARD_TEMPERATURE_K, Property
from ildb.schemas.declare import Declaration, View

_UNIT_IN_NAME = {"1": "", "1/GPa": "_per_gpa", "1/kK": "_per_kk"}


def value_column(item: Property) -> str:
    """Such as viscosity_mpa_s."""
    spelled = "_" + "_".join(
        item.customary_unit.lower().replace("(", "").replace(")", "").replace("/", " ").split()
    )
    return item.name + _UNIT_IN_NAME.get(item.customary_unit, spelled)


def _scaled(column: str, item: Property) -> str:
    """Without the stray last digits that a power of ten leaves in binary."""
    if item.customary_factor == 1:
        return column
    return f"CAST(printf('%.12g', {column} * {item.customary_factor!r}) AS DOUBLE)"


def _unit(item: Property) -> str:
    return "" if item.customary_unit == "1" else f", {item.customary_unit}"


def _property_view(item: Property) -> View:
    state = ["solute"] * item.has_solute + ["temperature_k", "pressure_mpa"] * item.has_temperature
    return View(
        item.name,
        f"Accepted measurements of {item.label}{_unit(item)}",
        f"""
        SELECT {", ".join(["liquid", *state])}, {_scaled("value", item)} AS {value_column(item)},
            {_scaled("uncertainty", item)} AS uncertainty, phase, origin, reference, doi,
            liquid_id, measurement_id
        FROM measurements WHERE property = '{item.name}' AND status = 'accepted'
        """,
        {
            value_column(item): f"The {item.label}{_unit(item)}",
            "uncertainty": f"Expanded (95 %) uncertainty{_unit(item)}, where stated",
        },
    )


_PURE = [PROPERTIES[name] for name in MEASURABLE if not PROPERTIES[name].has_solute]
_PIVOTED = ", ".join(
    f"max({_scaled('r.value', item)}) FILTER (r.property = '{item.name}') AS {value_column(item)}"
    for item in _PURE
)

LIQUIDS_AT_298 = View(
    "liquids_at_298",
    "Each liquid's recommended values at 298.15 K and ambient pressure; null outside the data",
    f"""
    SELECT coalesce(l.abbreviation, l.name) AS liquid, {_PIVOTED}, l.molar_mass, l.liquid_id,
        'for the supercooled liquid: it melts at ' || CAST(round(max(r.value) FILTER (
            r.property = 'melting_temperature' AND r.value > {STANDARD_TEMPERATURE_K}
        )) AS INTEGER) || ' K' AS note
    FROM liquids l LEFT JOIN recommended_at({STANDARD_TEMPERATURE_K}) r
        ON r.liquid_id = l.liquid_id AND r.phase IN ('liquid', 'transition')
    GROUP BY l.abbreviation, l.name, l.molar_mass, l.liquid_id
    """,
    {value_column(item): f"Recommended {item.label}{_unit(item)}" for item in _PURE}
    | {"note": "Says so if the salt is a solid at this temperature"},
)

DECLARATIONS: tuple[Declaration, ...] = (
    *(_property_view(PROPERTIES[name]) for name in MEASURABLE),
    LIQUIDS_AT_298,
)
