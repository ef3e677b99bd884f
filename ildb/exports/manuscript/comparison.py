"""Each of a file's series with its own equations, and the papers that are shown beside it."""

from collections.abc import Sequence
from dataclasses import dataclass
from string import ascii_lowercase

import pandas as pd

from ildb.analysis.check.checked import Checked
from ildb.analysis.check.own_fits import OwnFit
from ildb.analysis.check.verdicts import difference_pct
from ildb.analysis.sections import Row, Section
from ildb.chemistry.mixture_properties import ANY_PROPERTY
from ildb.chemistry.properties import Property
from ildb.errors import InputError
from ildb.hints import nearest
from ildb.schemas.dois import normal_doi
from ildb.text import has_label, short_citation

MOST_SERIES = 60
_STATE = ("temperature_k", "pressure_mpa", "x_il")


@dataclass(frozen=True)
class Comparison:
    series: Row
    """Its row of the check's `series`."""
    item: Property
    fit: OwnFit
    own: pd.DataFrame
    """With `fitted` in SI, and `deviation` from that in `deviation_unit`."""
    others: pd.DataFrame
    """Likewise, every paper's values that the equations reach; with `label` and `is_shown`."""

    @property
    def shown(self) -> pd.DataFrame:
        return self.others[self.others["is_shown"]]

    @property
    def is_mixture(self) -> bool:
        return self.series["system_id"] is not None

    @property
    def deviation_unit(self) -> str:
        return self.item.customary_unit if self.item.error_scale == "absolute" else "%"

    @property
    def quantity(self) -> str:
        solute, phase = self.series["solute"], self.series["phase"]
        odd = "" if phase in ("liquid", "transition") else f" ({phase})"
        return self.item.label + (f" of {solute}" if solute else "") + odd

    @property
    def title(self) -> str:
        joint = "in" if self.series["solute"] else "of"
        return f"{self.quantity[0].upper()}{self.quantity[1:]} {joint} {self.series['liquid']}"


def comparisons(checked: Checked, papers: Sequence[str], most: int) -> list[Comparison]:
    """`papers` are the user's choice; with none, each series shows at most `most`."""
    if len(checked.series) > MOST_SERIES:
        raise InputError(
            f"the file has {len(checked.series):,} series, and a manuscript takes {MOST_SERIES} at "
            "most; check one of its tables at a time"
        )
    material, found = checked.material, []
    for series in Section.of(checked.series).rows:
        own = material.own[material.own["series"] == series["series"]]
        if own.empty:
            continue
        item, fit = ANY_PROPERTY[own["property"].iloc[0]], material.fit(own)
        others = material.others[material.others["subject"] == own["subject"].iloc[0]]
        own, others = (_about(fit, item, rows) for rows in (own, others))
        others = others.dropna(subset="deviation")
        is_accepted = others["status"] == "accepted"
        if papers:
            has_accepted = is_accepted.groupby(others["paper_id"]).transform("any")
            is_shown = _is_named(others, papers) & (is_accepted | ~has_accepted)
        else:
            is_shown = is_accepted & others["paper_id"].isin(
                _widest(others[is_accepted], own)[:most]
            )
        others = others.assign(is_shown=is_shown)[is_shown | is_accepted]
        found.append(Comparison(series, item, fit, own, others))
    _require_each_is_met(found, papers)
    labels = _labels(found)
    for each in found:
        each.others["label"] = each.others["paper_id"].map(labels).astype("str")
    return found


def _about(fit: OwnFit, item: Property, rows: pd.DataFrame) -> pd.DataFrame:
    lacking = [name for name in ("x_il", "purity_pct", "water_ppm") if name not in rows]
    rows = rows.reindex(columns=[*rows.columns, *lacking]).assign(fitted=fit.at(rows))
    if item.error_scale == "absolute":
        factor = item.customary_factor
        return rows.assign(
            deviation=(rows["value"] - rows["fitted"]) * factor, bar=rows["uncertainty"] * factor
        )
    return rows.assign(
        deviation=difference_pct(rows["value"], rows["fitted"]).round(9),
        bar=100 * rows["uncertainty"] / rows["fitted"].abs(),
    )


def _widest(others: pd.DataFrame, own: pd.DataFrame) -> list[str]:
    """By how much of the file's range they cover, then the newest. Never by how well they agree."""
    papers = others.groupby("paper_id")
    ranks = pd.DataFrame({"mixed": 0.0, "covered": 0.0, "year": papers["year"].max()})
    for name in _STATE:
        if (span := own[name].max() - own[name].min()) > 0.2:
            share = (papers[name].max() - papers[name].min()) / span
            # A mixture's figure runs along its composition, so that counts first.
            ranks["mixed" if name == "x_il" else "covered"] += (
                share.fillna(0).clip(upper=1).round(1)
            )
    return list(ranks.sort_values(list(ranks), ascending=False, kind="stable").index)


def _is_named(rows: pd.DataFrame, names: Sequence[str]) -> pd.Series:
    labelled = [x for x in rows["reference"].unique() if any(has_label(x, name) for name in names)]
    dois = list(filter(None, map(normal_doi, names)))
    return rows["reference"].isin(labelled) | rows["doi"].isin(dois) | rows["paper_id"].isin(names)


def _require_each_is_met(found: list[Comparison], papers: Sequence[str]) -> None:
    for name in papers:
        if not any(_is_named(each.shown, [name]).any() for each in found):
            known = {short_citation(x) for each in found for x in each.others["reference"].unique()}
            near = nearest(name, sorted(known), most=3)
            raise InputError(
                f"--paper {name}: no such paper has values within the range of the file's"
                + (f"; did you mean {' or '.join(near)}?" if near else "")
            )


def _labels(found: list[Comparison]) -> dict[str, str]:
    """One for each paper that is shown, the same in every figure and table."""
    references = {
        key: text
        for x in found
        for key, text in zip(x.shown["paper_id"], x.shown["reference"], strict=True)
    }
    namesakes: dict[str, list[str]] = {}
    for key, text in sorted(references.items(), key=lambda pair: pair[::-1]):
        namesakes.setdefault(short_citation(text), []).append(key)
    return {
        key: label + (ascii_lowercase[place % 26] if len(keys) > 1 else "")
        for label, keys in namesakes.items()
        for place, key in enumerate(keys)
    }
