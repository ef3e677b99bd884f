"""`decomposition`: the onset of mass loss in a fast thermogravimetric scan, from structure."""

import numpy as np
import pandas as pd

from ildb.prediction.base import Evidence, Family, Model, Variant
from ildb.prediction.caveats import Caveat, with_caveats
from ildb.prediction.decomposition.onsets import estimate_onsets

PROPERTY = "decomposition_temperature"
VARIANT = "extra_trees"
FAST_SCAN = "the onset in a fast scan; the limit for long service is 100 K or more below it"


def _calculate(states: pd.DataFrame, evidence: Evidence) -> pd.DataFrame:
    which, structures = pd.factorize(states["smiles"])
    found = estimate_onsets(structures.tolist(), evidence.parameters).take(which)
    return with_caveats(
        states,
        VARIANT,
        found["value"],
        np.where(found["is_seen"], "in_sample", "out_of_fold"),
        limits=[Caveat(found["why_outside"].notna().to_numpy(), found["why_outside"])],
        remarks=[Caveat(True, FAST_SCAN)],
        lower=found["lower"],
        upper=found["upper"],
    )


DECOMPOSITION = Model(
    name="decomposition",
    properties=(PROPERTY,),
    calculate=_calculate,
    variants=(Variant(VARIANT, "Estimated from structure by extremely randomised trees"),),
    equation="The mean of the middle half of the trees, on descriptors of the two ions",
    units="K",
    domain="Salts of two singly charged ions whose elements are in the training data",
    reference="ildb, fitted to the literature values that Chen et al. collected for ILTransR "
    "(github.com/GuzhongChen/ILTransR, Apache-2.0)",
)

FAMILY = Family(models=(DECOMPOSITION,))
