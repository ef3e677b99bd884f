"""Which texts about a mixture still hold, as headings and stacked tables follow one another."""

import re

from ildb.sources.table.captions import Caption, quantities_in, read_caption
from ildb.sources.table.substances import is_molecule, stand_in
from ildb.sources.table.systems import UNSETTLED, System, liquid_of, read_system

Texts = tuple[str, ...]


class Succession:
    """Follows the headings of one table."""

    def __init__(self, title: Texts, has_amounts: bool) -> None:
        self._title = title
        self._held: Texts = ()
        self._is_mixed = bool(title) or has_amounts
        self._follows_amounts = False
        self._has_rows = False
        self._heads_liquids = False
        """Whether what is held stands above the liquids' headings, and so outlasts them."""

    def row(self) -> None:
        self._follows_amounts, self._has_rows = False, True

    def heading(self, text: str) -> Texts:
        """The texts that hold for the rows under it."""
        said, system = read_caption(text), read_system(text)
        is_pure = re.match(r"(?i)(?:pure|neat)\b", text) and not said.mixture
        if is_pure and not any(is_molecule(it.share.owner or "") for it in system.amounts):
            self._held = ()
            return ()
        is_telling = self._is_mixed and (system.amounts or is_molecule(text))
        if later := said.mixture or (text,) * bool(is_telling):
            self._follow(later[0])
            self._has_rows = self._heads_liquids = False
        elif said.liquid:
            self._heads_liquids |= not self._has_rows and not any(map(liquid_of, self._held))
            self._held = self._held if self._heads_liquids else ()
        elif text and said == Caption():  # perhaps the next amount, in a form that is not known
            self._held = _without_amounts(self._held)
        return (*self._title, *self._held)

    def _follow(self, text: str) -> None:
        later = read_system(text)
        if self._follows_amounts and later.is_only_amounts:  # nested, so it is open which ends when
            self._title += (UNSETTLED,)
        self._title = _still_holding(self._title, (text,))
        if later.is_only_amounts:
            kept = (it for it in self._held if not read_system(it).is_only_amounts)
            self._held = (*(it for it in kept if it != UNSETTLED), text)
        else:
            self._held = (text,)
        self._is_mixed, self._follows_amounts = True, later.is_only_amounts


def is_about_the_mixture(heading: str, context: Caption) -> bool:
    """Whether a heading such as 'ethanol' or '99 wt%' was taken for that, and not for a liquid."""
    return heading in context.mixture and not liquid_of(heading)


def carried_over(earlier: Texts, of_sheet: Texts, titles: list[str]) -> Texts:
    """What a table with these titles takes over from the one above it."""
    said = [read_caption(title) for title in titles]
    later = tuple(text for caption in said for text in caption.mixture)
    if any(caption.liquid for caption in said) or any(map(liquid_of, later)):
        return ()
    kept = _still_holding(tuple(text for text in earlier if text not in of_sheet), later)
    are_states = all(it.mixture or it.temperature or it.pressure for it in said)
    is_new = any(map(opens_anew, titles))
    return kept if are_states and not is_new else _without_amounts(kept)


def shared_titles(earlier: list[str], title: str) -> list[str]:
    """Of an earlier table's titles, those above the subheading that this lone title replaces."""
    if len(earlier) < 2 or opens_anew(title) or re.match(r"(?i)(?:pure|neat)\b", title):
        return []
    *heads, replaced = map(read_caption, earlier)
    said = read_caption(title)
    kinds = ("liquid", "temperature", "pressure", "mixture")
    is_alike = any(getattr(said, kind) and getattr(replaced, kind) for kind in kinds)
    is_of_another = said.liquid and any(head.liquid for head in heads)
    return earlier[:-1] if is_alike and not is_of_another else []


def are_subheadings(titles: list[str]) -> bool:
    """Whether they only give the next liquid, state or origin, as headings between rows do."""
    said = [read_caption(title) for title in titles]
    is_new = any(map(opens_anew, titles)) or any(it.origin == "measured" for it in said)
    return not is_new and any(it != Caption() for it in said[:1])


def opens_anew(title: str) -> bool:
    return bool(re.match(r"(?i)\W*table\b", title) or quantities_in(title))


def _still_holding(earlier: Texts, later: Texts) -> Texts:
    """Without those that a later text of the same form takes the place of."""
    systems = [read_system(text) for text in later]
    return tuple(it for it in earlier if not any(_replaces(s, read_system(it)) for s in systems))


def _without_amounts(texts: Texts) -> Texts:
    return tuple(UNSETTLED if read_system(text).amounts else text for text in texts)


def _replaces(later: System, earlier: System) -> bool:
    if later.is_only_amounts and earlier.is_only_amounts:
        return {it.share.owner for it in later.amounts} == {
            it.share.owner for it in earlier.amounts
        }
    is_named = not any(map(stand_in, earlier.names)) and not earlier.doubts
    is_as_full = len(later.amounts) >= len(earlier.amounts)
    return is_named and is_as_full and 1 < len({*earlier.names}) == len({*later.names})
