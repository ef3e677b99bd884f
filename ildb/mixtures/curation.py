"""A steward's decisions on mixtures: which values each entry of curation.toml is about."""

import json
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from ildb.chemistry.components import Component, of_liquid, resolve_components
from ildb.chemistry.compounds import Compound
from ildb.chemistry.mixture_properties import STORED_AS, find_any_property
from ildb.chemistry.properties import AMBIENT_PRESSURE_MPA
from ildb.chemistry.resolver import Resolver
from ildb.errors import InputError
from ildb.mixtures.blocks import (
    BLOCK_KEY,
    COMPONENT_COLUMNS,
    PRESSURES,
    STATE_CHANGES,
    TEMPERATURES,
    Remark,
    block_numbers,
    read_blocks,
)
from ildb.quality.curation import Curation, in_words, refuse_namesakes, refuse_overlap
from ildb.quality.curation_file import ANY_COMPONENT, STATE_KEYS, Entry
from ildb.quality.rules.curated import CURATION_RULES
from ildb.schemas.artifacts import MIXTURE_DECISIONS

_OF_ROWS = ("measurement_id", *STATE_KEYS)
_OF_THE_BLOCK = {"to", "set_basis", "swap_components"}


class Curated(NamedTuple):
    series: pd.DataFrame
    """With the components that the steward has re-identified."""
    decisions: pd.DataFrame
    """The rows of `mixture_decisions`, each with its `entry` and `series`."""
    new_components: list[Component]


def curate(
    curation: Curation,
    resolver: Resolver,
    series: pd.DataFrame,
    components: Mapping[str, Component],
    numbers_of: Callable[[pd.DataFrame], tuple[pd.DataFrame, np.ndarray]],
) -> Curated:
    """`numbers_of` gives the values of some series, with their final ids, and their cells."""
    entries = [entry for entry in curation.entries if entry.reaches_mixtures] if len(series) else []
    chosen = [_series_of(entry, curation, resolver, series) for entry in entries]
    touched = series.loc[sorted({index for some in chosen for index in some})]
    columns = [*MIXTURE_DECISIONS.names[:-1], "entry", "series"]
    if touched.empty:
        return Curated(series, pd.DataFrame(columns=columns), [])
    read = _rows(touched, components, *numbers_of(touched))
    places = read.groupby("series").indices
    curated, decisions, new = series.copy(), [], []
    decided: dict[str, np.ndarray] = {}
    moved: dict[tuple[str, int], Entry] = {}
    for number, (entry, some) in enumerate(zip(entries, chosen, strict=True)):
        own = read.take(np.concatenate([np.zeros(0, int), *(places[index] for index in some)]))
        rows = curation.select(own, {k: v for k, v in entry.selector.items() if k in _OF_ROWS})
        refuse_overlap(decided, entries, number, rows, read)
        own = read.loc[rows]
        _refuse_what_cannot_be(entry, own, series)
        _refuse_two_states(moved, entry, own)
        if entry.action == "reidentify" and len(own):
            new.append(of_liquid(curation.liquids[entry.change["to"]]))
            _reidentify(curated, series, own["series"], entry, curation, new[-1])
        change = json.dumps(entry.change, sort_keys=True)
        decisions.append(
            own.assign(action=entry.action, reason=entry.reason, change=change, entry=entry.number)
        )
    return Curated(curated, pd.concat(decisions, ignore_index=True)[columns], new)


def decision_remarks(decisions: pd.DataFrame) -> Iterator[Remark]:
    for (action, change, reason), places in decisions.groupby(["action", "change", "reason"])[
        "place"
    ]:
        done = {"reidentify": "re-identified"}.get(action, f"{action}ed")
        how = f" ({words})" if (words := in_words(json.loads(change))) else ""
        message = f"{done}{how} by the steward: {reason}"
        yield Remark(places.to_numpy(), CURATION_RULES[action].id, message)


def _series_of(
    entry: Entry, curation: Curation, resolver: Resolver, series: pd.DataFrame
) -> pd.Index:
    selector = dict(entry.selector)
    wanted = []
    if name := selector.pop("liquid", None):
        wanted.append(curation.liquids[name].liquid_id if name in curation.liquids else name)
    if (name := selector.pop("with", ANY_COMPONENT)) != ANY_COMPONENT:
        (other,) = resolve_components(resolver, [Compound(name)])
        if isinstance(other, str):
            raise InputError(f"{entry.place}: with = {name!r}: {other}")
        wanted.append(other.component_id)
    for key in wanted:
        series = series[(series[COMPONENT_COLUMNS] == key).any(axis=1)]
    if name := selector.pop("property", None):
        name = find_any_property(name).name
        series = series[(series["property"] == name) | (series["property"].map(STORED_AS) == name)]
    return curation.select(series, {k: v for k, v in selector.items() if k not in _OF_ROWS})


def _rows(
    series: pd.DataFrame,
    components: Mapping[str, Component],
    values: pd.DataFrame,
    cells: np.ndarray,
) -> pd.DataFrame:
    """Each value with its state as read."""
    blocks, numbers = read_blocks(series, cells, components), block_numbers(series)
    owner = np.repeat(np.arange(len(series)), series["n_values"])
    point = np.array([block.first_point for block in blocks])[numbers[owner]] + values["row"]

    def stated(quantities: tuple[str, ...]) -> np.ndarray:
        each = [
            block.first_stated(
                [n for n, h in enumerate(block.headings) if h.quantity in quantities]
            )
            for block in blocks
        ]
        return np.asarray(np.concatenate(each)[point])

    return values[["measurement_id", "reported_value"]].assign(
        series=series.index[owner],
        block=numbers[owner],
        point=point,
        dataset_id=series["dataset_id"].take(owner).array,
        temperature_k=stated(TEMPERATURES),
        pressure_mpa=np.nan_to_num(stated(PRESSURES) / 1e6, nan=AMBIENT_PRESSURE_MPA),
    )


def _refuse_what_cannot_be(entry: Entry, rows: pd.DataFrame, series: pd.DataFrame) -> None:
    own = series.loc[rows["series"].unique()]
    refuse_namesakes(entry, own)
    if "value" in entry.change and rows["reported_value"].nunique() > 1:
        raise InputError(
            f"{entry.place}: it sets one value, but matches {len(rows)} different measurements"
        )
    if entry.change.keys() & _OF_THE_BLOCK and len(rows) < own["n_values"].sum():
        raise InputError(f"{entry.place}: it changes whole series of a mixture, but selects a part")
    if entry.change.get("swap_components") and own["component_3"].notna().any():
        raise InputError(
            f"{entry.place}: swap_components is for binaries, but it matches a ternary"
        )


def _refuse_two_states(
    moved: dict[tuple[str, int], Entry], entry: Entry, rows: pd.DataFrame
) -> None:
    """`moved` has the entry that changes each state, or each block, in each way."""
    for key in entry.change.keys() & {*STATE_CHANGES, "to"}:
        for place in rows["block" if key in _OF_THE_BLOCK else "point"].unique().tolist():
            if (other := moved.setdefault((key, place), entry)).change[key] != entry.change[key]:
                raise InputError(
                    f"{entry.place}: its values share their states with those of {other.label}, "
                    f"which has another {key}"
                )


def _reidentify(
    curated: pd.DataFrame,
    series: pd.DataFrame,
    chosen: pd.Series,
    entry: Entry,
    curation: Curation,
    new: Component,
) -> None:
    """The other series of a block share its states, and so its components."""
    blocks = series.loc[chosen.unique(), BLOCK_KEY]
    is_chosen = pd.MultiIndex.from_frame(series[BLOCK_KEY]).isin(pd.MultiIndex.from_frame(blocks))
    ids = series.loc[is_chosen, COMPONENT_COLUMNS]
    is_old = ids.apply(lambda column: column.str.startswith("il-"))
    if old := curation.liquids.get(entry.selector.get("liquid", "")):
        is_old = ids == old.liquid_id
    if (is_old.sum(axis=1) > 1).any() or ((ids == new.component_id) & ~is_old).any(axis=None):
        raise InputError(
            f"{entry.place}: it matches a mixture of two ionic liquids; "
            "name the wrong one with `liquid`, and another than either with `to`"
        )
    now = curated.loc[is_chosen, COMPONENT_COLUMNS]
    curated.loc[is_chosen, COMPONENT_COLUMNS] = now.mask(is_old, new.component_id)
