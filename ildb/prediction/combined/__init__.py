"""`combined`: one curve per liquid and property, from its structure and its papers together."""

from pathlib import Path

import pandas as pd

from ildb.prediction.base import Evidence, Family, Model, Variant
from ildb.prediction.combined import answers, table
from ildb.prediction.combined.curves import EVALUATED, EXTRAPOLATED, STRUCTURE
from ildb.prediction.combined.shapes import SHAPES
from ildb.prediction.learned import LEARNED

AGAINST_STRUCTURE = (
    "against_structure",
    "warning",
    "One laboratory's values, which no other confirms, lie over 1.5 times the 95 % interval from "
    "what a model that never saw the liquid expects of its structure; or so far that the answer "
    "leaves their own interval. The status is not changed.",
)


def _derive(evidence: Evidence) -> dict[str, pd.DataFrame]:
    # Fitting needs SciPy, which a prediction must not wait for.
    from ildb.prediction.combined.fitting import fit_curves

    curves, doubted = fit_curves(evidence.measurements, evidence.parameters)
    findings = doubted.assign(rule=AGAINST_STRUCTURE[0], severity=AGAINST_STRUCTURE[1])
    return {"combined_curves": curves, "findings": findings}


def _fit(evidence: Evidence, folder: Path) -> str:
    from ildb.parameters import Parameters
    from ildb.prediction.combined.fitting import fit_curves

    curves, _ = fit_curves(evidence.measurements, Parameters(folder))
    table.ship(curves, folder)
    return f"{len(curves):,} combined curves for {curves['liquid_id'].nunique():,} liquids"


COMBINED = Model(
    name="combined",
    properties=tuple(SHAPES),
    calculate=answers.calculate,
    variants=(
        Variant(EVALUATED, "Within 25 K of the liquid's own data, and at their pressures"),
        Variant(EXTRAPOLATED, "Beyond the data, along the shape that structure suggests"),
        Variant(STRUCTURE, "From structure, where there are no data or none to believe"),
    ),
    equation="The form of `learned` plus smooth departures from it: see the table combined_curves",
    units="SI; T in K, P in MPa",
    domain="Within 25 K of the liquid's own data, and wherever `learned` is in its domain",
    reference="The papers that `recommended` names, and the model `learned`",
    fallback=LEARNED,
)

FAMILY = Family(
    models=(COMBINED,), derive=_derive, fit=_fit, rules=(AGAINST_STRUCTURE,), is_per_release=True
)
