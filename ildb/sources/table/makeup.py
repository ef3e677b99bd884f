"""One value's components and amounts, from all that its row, header, title and notes say."""

from collections.abc import Sequence
from typing import NamedTuple

from ildb.chemistry.amounts import EXAMPLES
from ildb.chemistry.compositions import BASES
from ildb.chemistry.compounds import Compound
from ildb.sources.table.labels import ColumnError, RowError
from ildb.sources.table.shares import Share
from ildb.sources.table.substances import (
    LIQUID,
    OTHER,
    identity,
    is_gas,
    is_liquid,
    is_molecule,
    stand_in,
)
from ildb.sources.table.systems import UNSETTLED, Stated, System

_ROUNDING = 1e-9
_CLOSURE = 0.011
"""How far from 1 the fractions of all components may add up, when printed with two digits."""


class Portion(NamedTuple):
    """How an amount is counted. Components go by their place in the makeup."""

    basis: str
    unit: str
    scale: float
    component: int
    solvent: tuple[int, ...]
    """Empty for a binary, and for a share of the whole."""
    is_measured: bool
    key: str


class Makeup(NamedTuple):
    components: tuple[Compound, ...]
    portions: tuple[Portion, ...] = ()
    """One fewer than the components."""
    amounts: tuple[float, ...] = ()
    """As written."""


def settle(
    liquid: Compound | None,
    systems: Sequence[System],
    solubility: Stated | None = None,
    keeps_pure_ends: bool = False,
) -> Makeup:
    """A makeup of one component is a pure liquid. Raises RowError or ColumnError."""
    stated = [item for system in systems for item in system.amounts]
    stated[:0] = [solubility] if solubility else []  # first, so that no repeat takes its place
    if other := next((item for item in stated if item.share.is_transformed), None):
        raise RowError(f"{other.key!r} marks a mixture, and is not an amount as it was made up")
    parts = _Parts(liquid, systems, stated)
    for words, text in (doubt for system in systems for doubt in system.doubts):
        if words == UNSETTLED:
            raise RowError("of a mixture whose amounts may be those above; state them for this row")
        if parts.place(words) is None:
            beside = f" in {text[:80]!r}" if words != text else ""
            raise RowError(
                f"of a mixture, and it is unclear what {words[:60]!r}{beside} says of it; "
                "write it like 'A (1) + B (2)', with the amounts in columns"
            )
    owned = [(parts.owner(item, item is solubility), item) for item in stated]
    if not solubility and not keeps_pure_ends and (pure := parts.pure(owned)):
        return Makeup((pure,))
    for _, item in owned:
        _check_amount(item)
    kept = parts.without_absent(owned, solubility)
    chosen = _one_each([pair for pair in owned if pair[0] in kept], parts, len(kept))
    if solubility and all(item is not solubility for _, item in chosen):
        raise RowError(f"{solubility.key!r} repeats what the mixture's other amounts say")
    portions = [
        Portion(
            str(item.share.basis),
            item.share.unit,
            item.share.scale,
            kept.index(place),
            _counted_in(item, place, chosen, parts, kept, solubility),
            item is solubility,
            item.key,
        )
        for place, item in chosen
    ]
    components = tuple(parts.compound(place) for place in kept)
    return Makeup(components, tuple(portions), tuple(item.value for _, item in chosen))


class _Parts:
    """The components. One that is spoken of and never named is None."""

    def __init__(
        self, liquid: Compound | None, systems: Sequence[System], stated: list[Stated]
    ) -> None:
        names = [name for system in systems for name in system.names]
        names += [
            name for item in stated for name in (item.share.owner, *item.share.within) if name
        ]
        compounds = [Compound(name) for name in names if not stand_in(name) and not name.isdigit()]
        distinct: dict[str, Compound] = {}
        for compound in [liquid, *compounds] if liquid else compounds:
            distinct.setdefault(identity(compound.name), compound)
        self._places = {key: place for place, key in enumerate(distinct)}
        self.all: list[Compound | None] = [*distinct.values()]
        self.size = max(system.size for system in systems)
        self.all += [None] * (max(self.size, 2) - len(distinct))
        self._liquids = [
            place
            for place, compound in enumerate(distinct.values())
            if is_liquid(compound.name) or (compound is liquid and not is_molecule(compound.name))
        ]
        self._labels = [label for system in systems for label in system.labels]
        solvents = (self.place(name) for system in systems for name in system.solvents)
        self._solvents = {place for place in solvents if place is not None}
        self._is_listed = any(system.solvents and len(system.names) > 1 for system in systems)

    def place(self, name: str) -> int | None:
        others = [place for place in range(len(self.all)) if place not in self._liquids]
        if name == LIQUID:
            return _only(self._liquids)
        return _only(others) if name == OTHER else self._places.get(identity(name))

    def compound(self, place: int) -> Compound:
        if (compound := self.all[place]) is None:
            option = "--component" if self._liquids else "--liquid"
            raise ColumnError(
                f"the mixture {self} lacks a component's name; supply it with {option} NAME"
            )
        return compound

    def __str__(self) -> str:
        return " + ".join(compound.name[:60] if compound else "?" for compound in self.all)

    def owner(self, item: Stated, is_solubility: bool) -> int:
        share = item.share
        if share.owner and not share.owner.isdigit():
            place = self.place(share.owner)
        else:
            place = self._labelled(share)
        if place is None and not share.owner:
            place = self._solute(share, is_solubility)
        if place is None:
            names = [c.name for c in self.all if c]
            choices = ["liquid", "other" if len(names) == 2 else "NAME"]
            if len(self._liquids) > 1 or len(names) > 2:
                choices = names
            options = " or ".join(f'--amount "{item.key}={name}"' for name in choices)
            raise ColumnError(
                f"it is unclear whose amount {item.key!r} is in a mixture; say {options}"
            )
        return place

    def _labelled(self, share: Share) -> int | None:
        """By 'water (2)', 'x1 is the mole fraction of water', or as the one that is left."""
        kind = (share.basis or "").replace("_", " ")
        labels = (share.owner, share.symbol, kind if not share.owner else None)
        places = {self.place(name) for label, name in self._labels if label in labels}
        if not places and share.owner in ("1", "2") and len(self.all) == 2:
            other = {self.place(n) for label, n in self._labels if label[-1] in "12"}
            places = {1 - place for place in other if place is not None}
        return _only(list(places))

    def _solute(self, share: Share, is_solubility: bool) -> int | None:
        """The owner of an amount with no mark, where only one thing is dissolved."""
        gases = [at for at, it in enumerate(self.all) if it and is_gas(it.name)]
        if is_solubility and gases:
            return _only(gases)
        solvents = self._solvents | {self.place(name) for name in share.within}
        # Beside a column of solvents, a bare fraction may well be the solvent's.
        if not solvents or (share.is_fraction and not self._is_listed and not share.within):
            return None
        return _only([place for place in range(len(self.all)) if place not in solvents])

    def pure(self, owned: list[tuple[int, Stated]]) -> Compound | None:
        absent = {place for place, item in owned if item.value == 0}
        present = {place for place, item in owned if item.value != 0}
        is_binary = len(self.all) == 2
        whole = [place for place, item in owned if _is_whole(item, is_binary)]
        left = _only(list(present) if whole else [*{*range(len(self.all))} - absent])
        is_sure = all(item.value == 0 or _is_whole(item, is_binary) for _, item in owned)
        if left is None or left not in self._liquids or left in absent or not is_sure:
            return None
        return self.all[left]

    def without_absent(
        self, owned: list[tuple[int, Stated]], solubility: Stated | None
    ) -> list[int]:
        """A ternary with none of one component is a binary."""
        absent = {place for place, item in owned if item.value == 0 and item is not solubility}
        kept = [place for place in range(len(self.all)) if place not in absent]
        is_reduced = len(kept) >= 2 and any(place in self._liquids for place in kept)
        is_reduced = is_reduced and not any(p in absent and it.value for p, it in owned)
        return kept if is_reduced else list(range(len(self.all)))


def _only(items: Sequence[int | None]) -> int | None:
    return items[0] if len(items) == 1 else None


def _is_whole(item: Stated, is_binary: bool) -> bool:
    share = item.share
    is_overall = is_binary or not (share.is_open or share.within)
    return share.is_fraction and is_overall and abs(item.value * share.scale - 1) <= _ROUNDING


def _check_amount(item: Stated) -> None:
    share = item.share
    if share.is_elsewhere:
        raise RowError(
            f"{item.key!r} is a mixture's composition in another phase; of equilibria, tables "
            "may hold only gas solubilities",
            "out_of_scope",
        )
    if share.basis is None:
        raise ColumnError(
            f"{item.key!r} is an amount in a mixture, with no clear unit; supply it with "
            f'--unit "{item.key}=UNIT" (such as mole fraction, {EXAMPLES})'
        )
    if item.value < 0 or (share.is_fraction and item.value * share.scale > 1 + _ROUNDING):
        raise RowError(f"{item.key}: {item.value:g} is no possible share of a mixture")


def _one_each(
    owned: list[tuple[int, Stated]], parts: _Parts, count: int
) -> list[tuple[int, Stated]]:
    """The amounts that fix the composition. Those that repeat them must agree."""
    if not owned:
        raise RowError(
            f"of the mixture {parts}, with no amount stated; add a column such as 'wt% water'",
            "out_of_scope",
        )
    if count > 3:
        raise RowError(f"{parts} is a mixture of more than three components", "out_of_scope")
    first: dict[int, Stated] = {}
    for place, item in sorted(
        owned, key=lambda pair: BASES[str(pair[1].share.basis)].needs_density
    ):
        known = first.setdefault(place, item)
        is_alike = known.share.basis == item.share.basis
        gap = abs(known.value * known.share.scale - item.value * item.share.scale)
        if gap > _ROUNDING if is_alike else known.source != item.source:
            raise RowError(f"{known.key!r} and {item.key!r} give two amounts of one component")
    chosen = list(first.items())
    if len(chosen) < count - 1:
        raise RowError(f"the mixture {parts} needs the amounts of two components, and has one")
    if len(chosen) == count:
        bases = {item.share.basis for _, item in chosen}
        total = sum(item.value * item.share.scale for _, item in chosen)
        is_summed = len(bases) == 1 and chosen[0][1].share.is_fraction
        if abs(total - 1) > _CLOSURE if is_summed else parts.size != count:
            raise RowError(
                f"the amounts of {parts} do not show that the mixture holds nothing else; name "
                "another component with --component NAME, or drop a column with --column"
            )
        chosen.pop()
    return chosen


def _counted_in(
    item: Stated,
    place: int,
    chosen: list[tuple[int, Stated]],
    parts: _Parts,
    kept: list[int],
    solubility: Stated | None,
) -> tuple[int, ...]:
    """In a ternary, a molality may be per kg of one or two, and a fraction may leave one out."""
    share, basis = item.share, BASES[str(item.share.basis)]
    if len(kept) == 2:
        return ()
    [(other_place, other)] = [pair for pair in chosen if pair[1] is not item]
    within = {at for at in kept if at in map(parts.place, share.within)}
    if solubility and item.source and not within:  # a solvent is made up before it meets the gas
        within = {*kept} - {other_place}
    if item is solubility and basis.is_ratio and not within:
        within = {*kept}
    if not within and not share.is_open and not basis.is_ratio:
        is_alike = other.share.basis == share.basis and bool(other.source) == bool(item.source)
        if item is solubility or basis.needs_density or (is_alike and not solubility):
            return ()
    whole = within - {place} if basis.is_ratio else within | {place}
    if within and whole and (basis.is_fraction or basis.is_ratio or len(whole) == 3):
        return () if len(whole) == 3 else tuple(sorted(kept.index(at) for at in whole))
    names = [parts.compound(at).name for at in kept]
    own = names[kept.index(place)]
    [third] = [names[at] for at, it in enumerate(kept) if it not in (place, other_place)]
    everything = " + ".join(name for name in names if name != own or not basis.is_ratio)
    raise ColumnError(
        f"it is unclear what {item.key!r} is counted in, in a mixture of three; say --amount "
        f'"{item.key}={own} in {everything}", or "{item.key}={own} in {third}"'
    )
