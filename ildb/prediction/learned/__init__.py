"""`learned`: smooth physical forms whose parameters are learned from the structure of the ions."""

from pathlib import Path

from ildb.prediction.base import Evidence, Family, Model, Variant
from ildb.prediction.learned.forms import DERIVED, FORMS
from ildb.prediction.learned.prediction import VARIANT, calculate


def fit(evidence: Evidence, folder: Path) -> str:
    # Training needs SciPy, which a prediction must not wait for.
    from ildb.prediction.learned.training import fit_all

    return fit_all(evidence.measurements, folder)


LEARNED = Model(
    name="learned",
    properties=(*FORMS, *DERIVED),
    calculate=calculate,
    variants=(Variant(VARIANT, "Estimated from structure by Gaussian processes fitted to data"),),
    equation="ln y = baseline + level + slope x(T) + compression f(T, P), each term from structure",
    units="SI; T in K, P in MPa",
    domain="Salts of two singly charged ions whose elements and groups are in the training data, "
    "at the temperatures and pressures that three training liquids reach",
    reference="ildb, fitted to the NIST ThermoML archive (doi:10.18434/mds2-2422) or by `ildb fit`",
)

FAMILY = Family(models=(LEARNED,), fit=fit)
