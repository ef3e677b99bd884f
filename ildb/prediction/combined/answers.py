"""The answers of `combined` for the states that have a curve. The rest fall back on `learned`."""

from typing import Any

import numpy as np
import pandas as pd

from ildb.chemistry.properties import AMBIENT_RANGE_MPA
from ildb.consensus.correlations import DISPUTED
from ildb.frames import among
from ildb.prediction.base import Evidence, answer
from ildb.prediction.caveats import pressures, temperatures
from ildb.prediction.combined import curves, table
from ildb.prediction.combined.curves import EVALUATED, STRUCTURE
from ildb.prediction.consensus import count_papers
from ildb.prediction.learned import LEARNED

_ANSWERED = ["value", "lower", "upper", "in_domain", "variant", "note"]
_DERIVATIVES = ("thermal_expansion", "isothermal_compressibility")


def calculate(states: pd.DataFrame, evidence: Evidence) -> pd.DataFrame:
    if evidence.comparing:
        return _from_other_papers(states, evidence)
    asked = states.reset_index(drop=True)
    fits = evidence.recommended
    fits = table.for_liquids(fits[among(fits["liquid_id"], asked["liquid_id"])])
    asked = asked[among(asked["liquid_id"], fits["liquid_id"])]
    if asked.empty:
        return answer(states[:0], None, np.nan, None)
    known = curves_for(evidence, fits)
    found = _on_curves(known, asked)
    found = pd.concat([found, *_derived(known, asked.drop(index=found.index), evidence)])
    # Data that have no curve must not be passed over for the structure's estimate.
    left = asked.drop(index=found.index)
    left = left[among(table.keys(left), table.keys(fits))]
    declined = {"value": np.nan, "in_domain": False, "variant": EVALUATED}
    declined = pd.DataFrame(declined | {"note": "its measurements have no curve"}, left.index)
    found = pd.concat([found, declined]) if len(left) else found
    return _as_answers(states.iloc[found.index], found, "in_sample")


def overruled(evidence: Evidence, liquid_ids: pd.Series) -> pd.DataFrame:
    """The curves of these liquids whose only laboratory is not believed."""
    fits = evidence.recommended
    fits = table.for_liquids(fits[among(fits["liquid_id"], liquid_ids)])
    known = curves_for(evidence, fits) if len(fits) else table.as_curves()
    return known[known["is_overruled"]]


def _as_answers(states: pd.DataFrame, found: pd.DataFrame, basis: str) -> pd.DataFrame:
    details = {name: found[name] for name in ("in_domain", "note", "lower", "upper")}
    return answer(states, found["variant"], found["value"], basis, **details)


def _from_other_papers(records: pd.DataFrame, evidence: Evidence) -> pd.DataFrame:
    """A record with no independent paper gets no answer, since it would repeat `learned`'s."""
    from ildb.prediction.combined.fitting import from_other_papers

    found = from_other_papers(evidence.measurements, evidence.parameters)
    if found.empty:
        return answer(records[:0], None, np.nan, None)
    found = records[["measurement_id"]].join(found, on="measurement_id", how="inner")
    found["note"] = "from structure and " + count_papers(found["n_papers"], "other ")
    return _as_answers(found, found, "other_papers")


def curves_for(evidence: Evidence, fits: pd.DataFrame) -> pd.DataFrame:
    """Those of the liquids in `fits`, by key, with whether their papers conflict."""
    found = evidence.curves
    if found is None:
        found, rows = table.as_curves(), evidence.measurements
        if len(rows := rows[among(rows["liquid_id"], fits["liquid_id"])]):
            from ildb.prediction.combined.fitting import fit_curves

            found = fit_curves(rows, evidence.parameters).curves
        found = table.with_shipped(found, fits, evidence.parameters)
    found = found[among(found["liquid_id"], fits["liquid_id"]) & (found["n_papers"] > 0)]
    own = table.keys(found)
    return found.assign(disputed=among(own, table.keys(fits[fits["disputed"]]))).set_axis(own)


def _on_curves(known: pd.DataFrame, states: pd.DataFrame, derivative: str = "") -> pd.DataFrame:
    """_ANSWERED for the states that have a curve."""
    place = known.index.get_indexer(table.keys(states)) if len(known) else np.full(len(states), -1)
    states, (used, place) = states[place >= 0], np.unique(place[place >= 0], return_inverse=True)
    chosen = known.take(used)
    c = {name: column.to_numpy()[place] for name, column in chosen.items()}
    at = temperatures(states), pressures(states)
    with np.errstate(all="ignore"):
        found: dict[str, Any] = (
            curves.density_derivative(c, *at, by_pressure=derivative == _DERIVATIVES[1])
            if derivative
            else curves.evaluate(c, *at)
        )
    flags = found["in_domain"].tolist(), np.isnan(found["value"]).tolist()
    cases = list(zip(place.tolist(), found["variant"], *flags, strict=True))
    rows = chosen.to_dict("records")
    notes = {case: note_on(rows[case[0]], *case[1:]) for case in set(cases)}
    found["note"] = pd.array([notes[case] for case in cases], "str")
    return pd.DataFrame(found, states.index)[_ANSWERED]


def note_on(curve: dict[str, Any], variant: str, in_domain: bool, is_missing: bool) -> str:
    if is_missing:
        return f"needs a temperature from {curve['t_lowest_k']:.0f} to 1000 K, and at most 2000 MPa"
    papers = f"{curve['n_papers']} paper" + "s" * (curve["n_papers"] > 1)
    papers += " in ThermoML" * (curve["source"] == "shipped")
    if variant == STRUCTURE:
        parts = [f"from structure, against {papers}"]
    else:
        parts = [f"{variant} from {papers}{_measured(curve)}"]
    if isinstance(curve["conflict"], str):
        parts.append(curve["conflict"])
    if curve["disputed"]:
        parts.append(DISPUTED)
    if not in_domain:
        low, high, top = (
            curve[x] for x in ("t_domain_min_k", "t_domain_max_k", "p_domain_max_mpa")
        )
        span = "" if np.isnan(low) else f"{low:.0f} to {high:.0f} K and "
        parts.append(f"its domain is {span}up to {top:.0f} MPa")
        if isinstance(curve["structure_note"], str):
            parts.append(curve["structure_note"])
    return "; ".join(parts)


def _measured(curve: dict[str, Any]) -> str:
    low, high, top = curve["t_min_k"], curve["t_max_k"], curve["p_max_mpa"]
    if np.isnan(low):
        return ""
    span = f"{low:.0f} K" if round(low) == round(high) else f"{low:.0f} to {high:.0f} K"
    if not np.isnan(curve["t_gap_min_k"]):
        span += f" (none from {curve['t_gap_min_k']:.0f} to {curve['t_gap_max_k']:.0f} K)"
    return f" at {span}" + (f" and up to {top:.0f} MPa" if top > 1 else "")


def _derived(known: pd.DataFrame, states: pd.DataFrame, evidence: Evidence) -> list[pd.DataFrame]:
    """What follows from the curves of density and viscosity."""
    found, asked = [], set(states["property"].unique())
    for name in asked.intersection(_DERIVATIVES):
        if name == "isothermal_compressibility":
            usable = known[known["p_max_mpa"] > AMBIENT_RANGE_MPA[1]]
        else:
            usable = known[known["t_max_k"] > known["t_min_k"] + 5]
        rows = states[states["property"] == name].assign(property="density")
        slopes = _on_curves(usable, rows, name)
        found.append(slopes.assign(note="the slope of the density, " + slopes["note"]))
    if "kinematic_viscosity" in asked:
        found.append(
            _kinematic(known, states[states["property"] == "kinematic_viscosity"], evidence)
        )
    return [part for part in found if len(part)]


def _kinematic(known: pd.DataFrame, states: pd.DataFrame, evidence: Evidence) -> pd.DataFrame:
    parts = [_on_curves(known, states.assign(property=name)) for name in ("viscosity", "density")]
    index = parts[0].index.union(parts[1].index)
    for place, name in enumerate(("viscosity", "density")):
        if len(lacking := states.loc[index.difference(parts[place].index)]):
            estimated = LEARNED.calculate(lacking.assign(property=name), evidence)
            estimated = estimated.rename(columns={"calculated": "value"}).assign(variant=STRUCTURE)
            estimated["note"] = "from structure" + ("; " + estimated["note"]).fillna("")
            parts[place] = pd.concat([parts[place], estimated[_ANSWERED]]).sort_index()
    viscosity, density = parts
    found = viscosity.assign(
        value=viscosity["value"] / density["value"],
        in_domain=viscosity["in_domain"] & density["in_domain"],
        note="viscosity (" + viscosity["note"] + ") over density (" + density["note"] + ")",
    )
    for end, opposite, sign in (("lower", "upper", -1), ("upper", "lower", 1)):
        errors = (np.log(x[y] / x["value"]) for x, y in ((viscosity, end), (density, opposite)))
        found[end] = found["value"] * np.exp(sign * np.hypot(*errors))
    return found
