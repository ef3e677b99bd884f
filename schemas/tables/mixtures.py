"""Mixtures: their components, their states, and the values reported of them."""

from ildb.chemistry.compositions import BASES
from ildb.chemistry.mixture_properties import KINDS, MIXTURE_PROPERTIES
from ildb.schemas.declare import Column, Declaration, Table
from ildb.schemas.tables.core import MEASUREMENT_ID, MEASUREMENTS
from ildb.schemas.tables.evaluation import FINDINGS

COMPONENT_KINDS = ("ionic_liquid", "molecule", "salt", "other")
PHASES = ("liquid", "second_liquid", "gas", "solid")
ROLES = ("set", "measured", "derived", "assumed")

_AS_FOR_PURE = {column.name: column for column in MEASUREMENTS.columns}
_POINT_ID = Column("point_id", "VARCHAR", "Stable id of a state, in `mixture_points`", True)
_SYSTEM_ID = Column("system_id", "VARCHAR", "Stable id of a system, from its components", True)
_COMPONENT_ID = Column(
    "component_id", "VARCHAR", "An ionic liquid's `liquid_id`, or else a standard InChIKey", True
)
_PHASE = Column(
    "phase",
    "VARCHAR",
    "Of two liquids, `liquid` is the richer in ionic liquid, or the only one that was analysed; "
    "if neither was, see the point's note",
    True,
    PHASES,
)
_PROPERTY = Column("property", "VARCHAR", "What was measured", True, tuple(MIXTURE_PROPERTIES))
_STATE = (
    Column("temperature_k", "DOUBLE", "Temperature, K", True),
    Column("pressure_mpa", "DOUBLE", "Total pressure, MPa, where it is known"),
)


def _like(names: str) -> tuple[Column, ...]:
    return tuple(_AS_FOR_PURE[name] for name in names.split())


COMPONENTS = Table(
    "components",
    "A compound that occurs in a mixture",
    (
        _COMPONENT_ID,
        Column("kind", "VARCHAR", "What sort of compound it is", True, COMPONENT_KINDS),
        Column("name", "VARCHAR", "The name that its sources use most", True),
        Column("abbreviation", "VARCHAR", "An ionic liquid's, generated from the structure"),
        *_like("smiles"),
        Column("formula", "VARCHAR", "Formula in Hill order", True),
        *_like("molar_mass"),
        Column("n_ions", "INTEGER", "Ions in a formula unit; 0 for a molecule", True),
        Column("is_gas", "BOOLEAN", "It boils below 298.15 K at ambient pressure", True),
    ),
    key=("component_id",),
)

SYSTEMS = Table(
    "systems",
    "Two or three components that were measured together. Ionic liquids come first",
    (
        _SYSTEM_ID,
        Column("label", "VARCHAR", "Their abbreviations or names", True),
        Column("n_components", "INTEGER", "2 or 3", True),
        Column("component_1", "VARCHAR", "The ionic liquid, in `components`", True),
        Column("component_2", "VARCHAR", "The second component", True),
        Column("component_3", "VARCHAR", "The third component, if any"),
    ),
    key=("system_id",),
)

MIXTURE_DATASETS = Table(
    "mixture_datasets",
    "A series of values of a mixture: one paper, property and method",
    (
        *_like("dataset_id"),
        _SYSTEM_ID._replace(comment="Its system; rows that lack a component are in a smaller one"),
        _PROPERTY,
        *_like("unit origin method uncertainty_source paper_id reference doi year"),
        Column("reported_compounds", "VARCHAR", "The components' names in the source", True),
        *_like("reported_phase reported_unit conversion source source_kind member checksum"),
        Column("n_points", "INTEGER", "Number of measurements", True),
        Column("n_accepted", "INTEGER", "Number of accepted measurements", True),
        Column("n_duplicate", "INTEGER", "Number of duplicates", True),
        Column("digest", "VARCHAR", "Changes when its ids, states, values or verdicts do", True),
    ),
    key=("dataset_id",),
)

MIXTURE_POINTS = Table(
    "mixture_points",
    "A state of a mixture, however it was reported; a tie line is one",
    (
        _POINT_ID,
        *_like("dataset_id"),
        _SYSTEM_ID,
        Column("kind", "VARCHAR", "The phases that meet in it", True, KINDS),
        *_STATE,
        *_like("pressure_assumed"),
        Column("partial_pressure_mpa", "DOUBLE", "A partial pressure, MPa, where one was given"),
        Column("partial_pressure_of", "VARCHAR", "The component that it is of"),
        Column("fugacity_mpa", "DOUBLE", "Of a binary's gas, by the Peng-Robinson equation, MPa"),
        MEASUREMENT_ID._replace(comment="The first of the values that were reported of it"),
        _AS_FOR_PURE["status"]._replace(comment="The verdict on the values that fix the state"),
        Column("note", "VARCHAR", "What its composition rests on, or why it is not known"),
    ),
    key=("point_id",),
    is_in_order=True,
)

MIXTURE_COMPOSITIONS = Table(
    "mixture_compositions",
    "A component in a phase of a state. Mole fractions count formula units, so an ion pair is one",
    (
        _POINT_ID,
        _PHASE,
        _COMPONENT_ID,
        Column(
            "mole_fraction", "DOUBLE", "Null if it cannot be derived; the point's note says why"
        ),
        Column("mass_fraction", "DOUBLE", "Likewise"),
        Column(
            "activity", "DOUBLE", "Of a solvent, from an activity or a coefficient at the state"
        ),
        Column(
            "role",
            "VARCHAR",
            "`set` or `measured` if it was reported; `derived` from the others; or `assumed`",
            True,
            ROLES,
        ),
        Column("reported_value", "DOUBLE", "The amount in the source"),
        Column("reported_unit", "VARCHAR", "Its unit in the source"),
        Column("reported_basis", "VARCHAR", "Its basis in the source", False, tuple(BASES)),
        Column("reported_against", "VARCHAR", "What it was counted against, if not the whole"),
    ),
    key=("point_id", "phase", "component_id"),
    is_in_order=True,
)

MIXTURE_MEASUREMENTS = Table(
    "mixture_measurements",
    "A reported value of a mixture, in SI. `mixture_datasets` has more on where it came from",
    (
        MEASUREMENT_ID,
        _POINT_ID,
        *_like("dataset_id"),
        _SYSTEM_ID,
        _PROPERTY,
        _COMPONENT_ID._replace(comment="Whose amount or activity it is, if any's", required=False),
        _PHASE,
        *_STATE,
        *_like("value uncertainty unit status"),
        _AS_FOR_PURE["duplicate_of"]._replace(
            comment="For a duplicate, the copy that was kept; for a pure end, in `measurements`"
        ),
        _AS_FOR_PURE["origin"]._replace(
            comment="How the number came about; `derived` is from other values in its paper"
        ),
        *_like("reference doi paper_id reported_value source position"),
    ),
    key=("measurement_id",),
    is_in_order=True,
)

MIXTURE_FINDINGS = Table(
    "mixture_findings", "A rule's remark on a measurement of a mixture", FINDINGS.columns
)

DECLARATIONS: tuple[Declaration, ...] = (
    COMPONENTS,
    SYSTEMS,
    MIXTURE_DATASETS,
    MIXTURE_POINTS,
    MIXTURE_COMPOSITIONS,
    MIXTURE_MEASUREMENTS,
    MIXTURE_FINDINGS,
)
