"""What a calculation of mixtures may draw on, and the pure components' values from it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from ildb.arrays import Floats, Indices, Mask
from ildb.chemistry.components import Component
from ildb.consensus.correlations import evaluate_at
from ildb.mixtures.modelling import notes, wording
from ildb.mixtures.modelling.molecules import End, molecule_at
from ildb.mixtures.modelling.notes import Texts
from ildb.prediction import runner
from ildb.prediction.base import STATE_COLUMNS, Evidence
from ildb.prediction.registry import models

_ACTIVITY = "activity_coefficient"
_STATE = ["liquid_id", "temperature_k", "pressure_mpa", "solute_id", "paper_id"]


@dataclass(frozen=True)
class Knowledge:
    components: Mapping[str, Component]
    pure: Evidence
    recommended: pd.DataFrame
    """Rows of `mixture_recommended`. With a column `without`, each serves that paper alone."""
    is_held_out: bool = False
    """Whether an estimate must come from a fit that saw no mixture of its ionic liquid."""
    pure_records: pd.DataFrame | None = None
    """When comparing: what other papers say at each pure measurement of the papers compared."""
    memory: dict[object, Any] = field(default_factory=dict)

    def each(self, ids: Texts, attribute: str) -> Any:
        """An attribute of the components, in the shape of `ids`."""
        codes, distinct = pd.factorize(ids.ravel())
        found = [getattr(self.components[key], attribute) for key in distinct]
        kind = object if attribute in ("smiles", "kind") else None
        return np.array(found, kind)[codes].reshape(ids.shape)

    def are_salts(self, ids: Texts) -> Mask:
        return np.asarray(self.each(ids, "is_ionic_liquid"), bool)

    def ends(
        self, ids: Texts, name: str, temperature: Floats, pressure: Floats, papers: Texts
    ) -> End:
        found, is_salt = End.unknown(len(ids)), self.are_salts(ids)
        for key, rows in groups(np.where(is_salt, "", ids)):
            if key:
                at = temperature[rows], pressure[rows]
                found.put(rows, molecule_at(self.components[key], name, *at))
                continue
            paper = papers[rows] if self.pure_records is not None else ""
            states = _frame(ids[rows], temperature[rows], pressure[rows], "", paper)
            found.put(rows, self._of_salts(states, name))
        return found

    def limiting_activity(self, liquids: Texts, solutes: Texts, temperature: Floats) -> End:
        """The activity coefficient at infinite dilution."""
        states = _frame(liquids, temperature, np.nan, solutes, "")
        return self._of_salts(states, _ACTIVITY)

    def _of_salts(self, asked: pd.DataFrame, name: str) -> End:
        """Each state is calculated once, however many measurements and models need it."""
        if asked.empty:
            return End.unknown(0)
        is_strict = self.is_held_out if name == _ACTIVITY else self.pure_records is not None
        seen, ends = self.memory.get((name, is_strict), (asked[:0], End.unknown(0)))
        both = pd.concat([seen, asked], ignore_index=True)
        which = both.groupby(_STATE, dropna=False, sort=False).ngroup().to_numpy()[len(seen) :]
        both = both.drop_duplicates(ignore_index=True)
        if len(both) > len(seen):
            new = self._calculated(both[len(seen) :].reset_index(drop=True), name, is_strict)
            ends = End._make(np.concatenate(pair) for pair in zip(ends, new, strict=True))
            self.memory[name, is_strict] = both, ends
        return End.take(ends, which)

    def _calculated(self, states: pd.DataFrame, name: str, is_strict: bool) -> End:
        states = states.assign(property=name, phase="liquid")
        states["smiles"] = self.each(states["liquid_id"].to_numpy(object), "smiles")
        solutes = states["solute_id"].to_numpy(object)
        states["solute_smiles"] = self.each(solutes, "smiles") if name == _ACTIVITY else None
        states["solute_id"] = solutes if name == _ACTIVITY else None
        texts = [x for x in STATE_COLUMNS if x not in ("temperature_k", "pressure_mpa")]
        states = states.reindex(columns=STATE_COLUMNS).astype(dict.fromkeys(texts, "str"))
        pure = self._about(name)
        if not is_strict:
            found = _from_model(states, "combined", pure)
            # A release from before `combined` has only the consensus.
            left = np.isnan(found.ln) & found.is_measured
            found.put(left, _from_model(states[left], "consensus", pure))
            return found
        if name == _ACTIVITY or self.pure_records is None:
            return _from_model(states, "learned", replace(pure, comparing=True))
        found, is_own = _from_other_papers(states, pure.recommended, self.pure_records)
        left = np.isnan(found.ln)
        held_out = _from_model(states[left & is_own], "learned", replace(pure, comparing=True))
        found.put(left & is_own, held_out)
        rest = states.loc[left & ~is_own, _STATE].assign(solute_id="", paper_id="")
        found.put(left & ~is_own, replace(self, pure_records=None)._of_salts(rest, name))
        return found

    def _about(self, name: str) -> Evidence:
        """The curves of one property, which are far quicker to search than all."""
        if name not in self.memory:
            recommended, curves = self.pure.recommended, self.pure.curves
            self.memory[name] = (
                recommended[recommended["property"] == name],
                None if curves is None else curves[curves["property"] == name],
            )
        recommended, curves = self.memory[name]
        return replace(self.pure, recommended=recommended, curves=curves)


def groups(keys: Texts) -> Iterator[tuple[str, Indices]]:
    codes, distinct = pd.factorize(keys, sort=True)
    order = np.argsort(codes, kind="stable")
    return zip(distinct, np.split(order, np.cumsum(np.bincount(codes))[:-1]), strict=False)


def _frame(*columns: object) -> pd.DataFrame:
    return pd.DataFrame(dict(zip(_STATE, columns, strict=True)))


def _from_model(states: pd.DataFrame, model: str, evidence: Evidence) -> End:
    if states.empty:
        return End.unknown(0)
    best = runner.calculate([models()[model]], states, evidence).reindex(states.index)
    value, upper = (np.log(best[name].to_numpy(float)) for name in ("calculated", "upper"))
    is_outside = ~best["in_domain"].to_numpy(bool) | np.isnan(value)
    is_limit = states["property"].iloc[0] == _ACTIVITY
    why = (wording.DILUTE_LIMIT if is_limit else wording.PURE_SALT) + best["note"].fillna(
        "no value"
    )
    is_measured = np.zeros(len(states), bool)
    if not evidence.comparing:
        is_measured = evaluate_at(evidence.recommended, states)["in_domain"].to_numpy(
            bool, copy=True
        )
    return End(
        value,
        np.nan_to_num(upper - value),
        notes.where(is_outside, why.to_numpy(object)),
        is_measured,
    )


def _from_other_papers(
    states: pd.DataFrame, curves: pd.DataFrame, records: pd.DataFrame
) -> tuple[End, Mask]:
    """The recommended curve, moved to where the other papers put it if the paper is part of it.

    The mask says where it is.
    """
    found = evaluate_at(curves, states)
    ln = np.log(found["value"].where(found["in_domain"]).to_numpy(float))
    half = np.log(found["laboratory_upper"].to_numpy(float)) - ln
    own = records[records["property"] == states["property"].iloc[0]].reset_index(drop=True)
    pooled = evaluate_at(curves, own.assign(phase="liquid", solute_id=None))["value"]
    own = own.assign(
        shift=np.log(own["calculated"] / pooled),
        half=np.log(own["upper"] / own["calculated"]),
        is_own=True,
    )
    keys = ["liquid_id", "paper_id"]
    nearest = pd.merge_asof(
        states[[*keys, "temperature_k"]].reset_index().sort_values("temperature_k", kind="stable"),
        own.sort_values(["temperature_k", "pressure_mpa"], ascending=[True, False])
        .drop_duplicates([*keys, "temperature_k"], keep="last")
        .astype(dict.fromkeys(keys, "str")),
        on="temperature_k",
        by=keys,
        direction="nearest",
    ).sort_values("index")
    is_own = nearest["is_own"].notna().to_numpy()
    ln = np.where(is_own, ln + nearest["shift"].to_numpy(float), ln)
    half = np.where(is_own, nearest["half"].to_numpy(float), half)
    return End(ln, np.nan_to_num(half), notes.blank(len(ln)), np.isfinite(ln)), is_own
