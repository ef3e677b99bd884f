"""Columns that only a mixture's table has: one for each composition, and a gas's solubility."""

import re
from bisect import bisect
from collections.abc import Sequence

from ildb.chemistry.units import convert, plain_notation
from ildb.sources.table.captions import Caption
from ildb.sources.table.columns import Column
from ildb.sources.table.headers import is_derived, parse_heading, take_leading_factor
from ildb.sources.table.shares import Share, is_known, read_share
from ildb.sources.table.sides import doubt_between, own_of
from ildb.sources.table.substances import GAS, LIQUID, is_gas, is_liquid, stand_in
from ildb.sources.table.systems import read_system

SOLUBILITY = ("solubility",)
_SOLUBLE = re.compile(r"solubilit|uptake|absorption|loading", re.IGNORECASE)
_GAS_PRESSURE = re.compile(rf"(?i)(?:p[ _(]*{GAS}\)?|{GAS} (?:partial )?pressure|p_?eq)(.*)")
_SCALED = re.compile(r"10\^|[×*·] ?100+\b|\b100+ ?[xw]\b|fraction\W{0,3}%")
_UNCERTAINTY = re.compile(r"(?<![a-zA-Z])([uU])_?([cr]?) ?\(([xwmα][^()]*|[xwm]\(.*\))\) ?(.*)")
_BASES = {"x": "mole_fraction", "w": "mass_fraction", "m": "molality", "α": "mole_ratio"}
_ERROR = re.compile(r"(?i)error of (?:mole|weight) fraction of |error of molality of ")
"""As ilthermopy writes it."""


def mark_compositions(columns: list[Column]) -> None:
    """Make a header such as 'x1 = 0.2' or '20 wt% water' a text that its column is about."""
    headed = []
    amounts = [column for column in columns if column.role == "composition"]
    has_plain = any(not read_share(column.title).is_transformed for column in amounts)
    for column in columns:
        heading = column.heading
        if column.role == "value" and heading.label and read_system(heading.label).amounts:
            column.set(label="", said=heading.said.then(Caption(mixture=(heading.label,))))
        if column.role not in (None, "composition") or not column.is_numeric:
            continue
        if column.role and has_plain and read_share(column.title).is_transformed:
            column.set(role="ignore")
            continue
        if "ppm" in column.title.lower() and not read_system(column.title).amounts:
            share = read_share(column.title)
            if share.basis and (share.owner is None or is_known(share.owner)):
                column.set(role="composition")
        if column.role and heading.number:  # 'x1' over 0.1, 0.2...
            text = f"{column.title.removesuffix(heading.number).strip()} = {heading.number}"
        elif read_system(column.title).amounts and not is_derived(column.title):
            text = column.title
        else:
            continue
        said = heading.said._replace(mixture=(text,))
        column.set(role=None, label="", number="", unit="", name="", said=said)
        headed.append(column)
    if headed or any(c.role == "value" and c.heading.said.mixture for c in columns):
        for column in (c for c in columns if c.role in (None, "value") and c not in headed):
            _mark_pure(column)


def _mark_pure(column: Column) -> None:
    label = column.heading.label
    name = re.sub(r"(?i)^(?:pure|neat)\b ?", "", label) or LIQUID
    if label and not column.heading.said.mixture and is_known(name):
        said = column.heading.said._replace(mixture=(f"pure {name}",))
        column.set(label="", said=said)


def amounts_beside(
    values: list[Column], columns: list[Column]
) -> list[tuple[list[Column], str | None]]:
    """For each column of values. Of equal headers, as in tables side by side, the nearest.

    Each comes with what to tell the user if an amount may be on either side.
    """
    groups: dict[Share, list[Column]] = {}
    for column in (column for column in columns if column.role == "composition"):
        groups.setdefault(read_share(column.title), []).append(column)
    return [_amounts_of(column, values, groups) for column in values]


def _amounts_of(
    column: Column, values: list[Column], groups: dict[Share, list[Column]]
) -> tuple[list[Column], str | None]:
    places = [other.place for other in values]
    doubts = []

    def nearest(rivals: list[Column]) -> Column:
        sides = own_of(sorted(rivals, key=lambda it: it.place), values, column)
        doubts.append(doubt_between(column, sides, "amount"))
        return sides[0]

    def gap(amount: Column) -> int:
        return bisect(places, amount.place)

    owners = {
        amount: share.owner
        for share, group in groups.items()
        for amount in ([nearest(group)] if gap(group[0]) != gap(group[-1]) else group)
    }

    def is_nearest(amount: Column) -> bool:
        """Of tables side by side, one may give x1 and the next w1."""
        return gap(amount) == gap(nearest([it for it in owners if owners[it] == owners[amount]]))

    amounts = [it for it in owners if not owners[it] or is_nearest(it)]
    is_repeated = [it.heading.quantities for it in values].count(column.heading.quantities) > 1
    has_blanks = any(
        value and not cell
        for it in amounts
        for value, cell in zip(column.cells, it.cells, strict=True)
    )
    # Amounts that do not fix the composition by themselves only repeat part of an earlier one.
    if not is_repeated and (has_blanks or len({*map(gap, amounts)}) > 1):
        return list(owners), None
    return amounts, next(filter(None, doubts), None)


def find_solubilities(columns: list[Column], texts: Sequence[str]) -> dict[Column, Share]:
    """Make values of the columns that give how much gas has dissolved, and say how they count.

    `texts` are the table's titles, headings and notes, and what options say of its components.
    """
    chosen = [column for column in columns if column.heading.quantities == SOLUBILITY]
    has_values = any(c.role == "value" and c.heading.quantities for c in columns)
    if has_values and not chosen:
        return {}
    for column in columns:
        is_listing = column.role in (None, "solute") and not column.is_numeric and column.sample
        if is_listing and (column.title.lower() == "gas" or all(map(is_gas, column.sample))):
            column.set(role="component")
    named = [cell for c in columns if c.role in ("component", "liquid") for cell in c.sample]
    words = plain_notation(" ; ".join([*texts, *(c.title for c in columns)])).replace("_", " ")
    has_gas = re.search(GAS, re.sub(r"\b[xwmp](?=[A-Z])", "", words), re.IGNORECASE)
    if not (chosen or has_gas or any(map(is_gas, named))):
        return {}
    for column in (column for column in columns if column.role is None and column.is_numeric):
        if (match := _GAS_PRESSURE.fullmatch(plain_notation(column.title))) and convert(
            (heading := parse_heading(f"p {match[1]}")).unit, "MPa"
        ):
            column.set(role="pressure", unit=heading.unit, label="")
    for column in columns:  # over a pure gas, a vapour's composition adds nothing
        if column.role == "composition" and read_share(column.title).is_elsewhere:
            column.set(role="ignore")
    shares = {column: read_share(column.title) for column in chosen}
    shares = shares or _dissolved(columns, texts) or _by_state(columns, texts)
    for column, share in shares.items():
        liquid = next(filter(is_liquid, (column.heading.label, *share.within)), "")
        column.set(role="value", quantities=SOLUBILITY, label=liquid, is_weak=False)
    _mark_uncertainties(columns, {share.basis for share in shares.values()})
    return shares


def _dissolved(columns: list[Column], texts: Sequence[str]) -> dict[Column, Share]:
    found = {
        column: read_share(column.title)
        for column in columns
        if column.role in (None, "composition", "value")
        and column.is_numeric
        and not column.heading.said.mixture
        and not (_UNCERTAINTY.search(column.title) or _ERROR.match(column.title))
    }
    found = {
        column: share
        for column, share in found.items()
        if not (share.is_elsewhere or share.is_transformed)
        and (column.role == "composition" or share.basis or _SOLUBLE.search(column.title))
    }
    labels = {label for text in texts for label, it in read_system(text).labels if is_gas(it)}
    of_gas = {c: it for c, it in found.items() if is_gas(it.owner or "") or it.owner in labels}
    unnamed = {c: it for c, it in found.items() if not is_known(it.owner) or it.owner in ("1", "2")}
    of_liquid = {c: it for c, it in found.items() if stand_in(it.owner or "") == LIQUID}
    chosen = of_gas or unnamed or of_liquid
    # The same solubility again, on another basis, is no second measurement.
    first: dict[str | None, Share] = {}
    for column, share in list(chosen.items()):
        if first.setdefault(share.owner if of_gas else None, share) != share:
            if of_gas or share.owner == first[None].owner:
                column.set(role="ignore")
            del chosen[column]
    return chosen


def _by_state(columns: list[Column], texts: Sequence[str]) -> dict[Column, Share]:
    """A column for each temperature, pressure or liquid, under a title that says what they hold."""
    title = " ".join(text for text in texts if _SOLUBLE.search(text))
    share = read_share(" ".join(re.findall(r"\(([^()]+)\)|$", title)[:1]))
    if not share.basis:
        share = read_share(" ".join(re.findall(r"(?i)(?:mole|mass) fraction", title)))
    if share.scale == 1 and _SCALED.search(plain_notation(title)):
        share = Share(unit="?")  # the factor stands outside what was read
    return {
        column: share._replace(owner=None)
        for column in columns
        if title and column.role is None and column.is_numeric
        if column.heading.temperature or column.heading.pressure or is_liquid(column.heading.label)
    }


def _mark_uncertainties(columns: list[Column], bases: set[str | None]) -> None:
    """`bases` are those of the solubilities, so that u(m) is not taken for that of x."""
    for column in (column for column in columns if column.role is None):
        if _ERROR.match(column.title):
            column.set(role="uncertainty", quantities=(), unit="")
        text, factor = take_leading_factor(plain_notation(column.title))
        match = _UNCERTAINTY.fullmatch(text)
        if not match or factor < 1 or not bases & {_BASES[match[3][0]], None}:
            continue
        coverage = 1.0 + (match[1] == "u")
        if column.unit_is_given:
            column.set(role="uncertainty", quantities=(), coverage=coverage)
        elif not re.search(r"10|m?mol|ppm", match[4]):
            unit = "%" if "%" in match[4] else "1/1" if match[2] == "r" else ""
            if unit != "%" or match[2] == "r":
                column.set(role="uncertainty", quantities=(), unit=unit, coverage=coverage)
                column.set(factor=factor)
