"""Everything in the published database. A new subject is a module and a line here."""

from ildb.schemas.declare import Declaration, Table
from ildb.schemas.tables import (
    calorimetry,
    core,
    evaluation,
    names,
    predictions,
    property_views,
    published_methods,
    releases,
    solvation,
)

# Views and macros are created in this order, after all the tables.
DECLARATIONS: tuple[Declaration, ...] = (
    *core.DECLARATIONS,
    *names.DECLARATIONS,
    *evaluation.DECLARATIONS,
    *predictions.DECLARATIONS,
    *published_methods.DECLARATIONS,
    *solvation.DECLARATIONS,
    *calorimetry.DECLARATIONS,
    *property_views.DECLARATIONS,
    *releases.DECLARATIONS,
)
TABLES = {item.name: item for item in DECLARATIONS if isinstance(item, Table)}
