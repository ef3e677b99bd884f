"""Everything in the published database. A new subject is a module and a line here."""

from ildb.schemas.declare import Declaration, Table, View
from ildb.schemas.tables import (
    calorimetry,
    combined,
    core,
    evaluation,
    mixture_models,
    mixture_views,
    mixtures,
    names,
    plugins,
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
    *combined.DECLARATIONS,
    *predictions.DECLARATIONS,
    *plugins.DECLARATIONS,
    *published_methods.DECLARATIONS,
    *solvation.DECLARATIONS,
    *calorimetry.DECLARATIONS,
    *property_views.DECLARATIONS,
    *mixtures.DECLARATIONS,
    *mixture_views.DECLARATIONS,
    *mixture_models.DECLARATIONS,
    *releases.DECLARATIONS,
)
TABLES = {item.name: item for item in DECLARATIONS if isinstance(item, Table)}


def view_comment(view: View, name: str) -> str:
    """The view's own comment on a column, else that of the first table column of its name."""
    inherited = (c.comment for table in TABLES.values() for c in table.columns if c.name == name)
    comment = view.comments.get(name) or next(inherited, None)
    if comment is None:
        raise LookupError(f"column {name} of view {view.name} has no comment")
    return comment
