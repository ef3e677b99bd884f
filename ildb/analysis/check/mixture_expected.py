"""What the consensus and the estimate from structure lead one to expect of a file's mixtures."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ildb.analysis.check.expected import EXPECTED
from ildb.analysis.predict_mixtures import answer, knowledge
from ildb.chemistry.components import Component
from ildb.chemistry.mixture_properties import CALCULATED
from ildb.chemistry.properties import AMBIENT_PRESSURE_MPA
from ildb.home.folder import Home
from ildb.mixtures.modelling.knowledge import Knowledge
from ildb.mixtures.modelling.stored import as_correlations
from ildb.prediction.base import Evidence
from ildb.schemas.tables.mixture_models import COMPARED_WITH

_STATE = [
    *("property", "temperature_k", "pressure_mpa"),
    *(f"{name}_{n}" for name in ("component", "x") for n in (1, 2, 3)),
]
_ANSWER_TYPES = {
    **dict.fromkeys(("model", "variant", "kind", "basis", "note"), "str"),
    **dict.fromkeys(("calculated", "lower", "upper"), "float64"),
    "in_domain": "bool",
}
_PAPERS = r"^evaluated from \d+ papers?(?: \(.*?\))?(?:; |$)"


class Expected(NamedTuple):
    consensus: pd.DataFrame
    """EXPECTED for every row."""
    answers: pd.DataFrame
    """The models' that have a value, indexed like the rows."""
    correlations: pd.DataFrame
    """The rows of `mixture_recommended` that were used."""
    n_withheld: int


def from_mixture_models(
    home: Home,
    own: pd.DataFrame,
    components: Mapping[str, Component],
    pure: Evidence,
    left_out: Collection[str],
) -> Expected:
    """No correlation is used that rests on one of the papers left out, given by id or DOI."""
    known = replace(knowledge(home, components), pure=pure)
    fits = known.recommended[known.recommended["component_1"].isin(list(components))]
    fits = fits[fits["component_2"].isin(list(components))]
    texts = fits["paper_ids"].fillna("") + " " + fits["dois"].fillna("")
    is_tainted = np.array([not set(left_out).isdisjoint(text.split()) for text in texts], bool)
    keys = own["system_id"] + own["property"].map(COMPARED_WITH).astype("str")
    is_needed = (fits["system_id"] + fits["property"]).isin(keys)
    used = fits[is_needed & ~is_tainted]
    counts = used.set_index(used["system_id"] + used["property"])["n_papers"]

    states = own[_STATE].assign(paper_id="", subject=own["component_id"].fillna(own["component_2"]))
    states = states[states["property"].isin(list(CALCULATED))]
    states["pressure_mpa"] = states["pressure_mpa"].fillna(AMBIENT_PRESSURE_MPA)
    pooled = _answers(states, replace(known, recommended=fits[~is_tainted]))
    # A fit that saw no mixture of the liquid cannot have seen the file's.
    blind = replace(known, recommended=as_correlations(), is_held_out=True, memory={})
    estimated = _answers(states, blind).assign(against="learned")

    n_papers = keys.map(counts).fillna(0).astype("int64")
    consensus = pooled[n_papers[pooled.index] > 0].reindex(own.index)
    why = pooled["note"].where(pooled["expected"].isna()).reindex(own.index)
    why = why.mask(~own.index.isin(states.index), "no model gives this property of a mixture")
    has_value = consensus["expected"].notna()
    consensus = consensus.assign(
        against="consensus",
        n_papers=n_papers.where(has_value, 0),
        in_domain=consensus["kind"] == "evaluated",
        note=consensus["note"].where(has_value, why.fillna("no other paper has this system")),
    )
    from_binaries = pooled[own["component_3"].notna()[pooled.index]]
    answers = pd.concat([from_binaries, estimated]).dropna(subset="expected")
    return Expected(consensus[EXPECTED], answers, used, int((is_needed & is_tainted).sum()))


def _answers(states: pd.DataFrame, known: Knowledge) -> pd.DataFrame:
    """A mixture has only the interval for a new laboratory's result."""
    found = pd.DataFrame(columns=list(_ANSWER_TYPES), index=states.index).astype(_ANSWER_TYPES)
    if len(states):
        found = answer(states, known)
    # The report names the papers once, and not at each point.
    note = found["note"].str.replace(_PAPERS, "", regex=True)
    return found.rename(columns={"calculated": "expected", "model": "against"}).assign(
        expected_lower=found["lower"], expected_upper=found["upper"], note=note.mask(note == "")
    )
