"""How far the origin that a title or heading gives, such as 'Literature', holds."""

from ildb.sources.table.captions import Caption, heads_parameters
from ildb.sources.table.signs import CARRIED
from ildb.sources.table.succession import opens_anew

_OPEN = Caption(origin=CARRIED, origin_of=())


class Origins:
    """Follows the titles and headings of one sheet.

    An origin above a liquid's heading opens a section, which may hold many liquids. One below it
    is of that liquid alone, provided that it sets some of the liquid's rows apart from others.
    """

    def __init__(self, base: Caption) -> None:
        self._now = self._section = self._of_next_liquid = self._of_next_table = _origin(base)
        self._before_parameters: Caption | None = None
        self._header: list[str] = []
        self._awaits_rows = False
        self._has_liquid = False
        self._has_plain_rows = False
        """Whether this liquid has rows with no origin but the section's."""
        self.heads_liquids = False
        """Whether the section's heading stands directly above a liquid's."""

    def apply(self, context: Caption) -> Caption:
        return context._replace(origin=self._now.origin, origin_of=self._now.origin_of)

    def row(self) -> None:
        self._awaits_rows = False
        self._has_plain_rows |= _is_alike(self._now, self._section)

    def restart(self, base: Caption) -> None:
        """At titles that do not go on with the section above."""
        self._now = self._section = self._of_next_liquid = _origin(base)
        self._awaits_rows = self.heads_liquids = False

    def table(
        self, titles: list[tuple[str, Caption]], header: list[str], has_temperatures: bool
    ) -> None:
        """Each title comes with what it says. A header that is only repeated changes nothing."""
        if titles:
            self._titled(titles)
        elif header != self._header:
            self._untitled(has_temperatures)
        self._header = header
        if has_temperatures:  # then they cannot tell a later table from these parameters
            self._before_parameters = None

    def _titled(self, titles: list[tuple[str, Caption]]) -> None:
        """The origin of titles holds for the untitled tables that follow too."""
        earlier, self._before_parameters = self._of_next_table, None
        self._now = earlier if self.heads_liquids else self._now
        for text, said in titles:
            is_own = text.startswith(said.liquid) if said.liquid else self._has_liquid
            self.heading(text, said)
            if said.origin and (opens_anew(text) or not is_own):
                self._section = self._of_next_liquid = self._now
            elif said.origin and said.liquid:  # the first of several liquids may speak for all
                self._of_next_liquid = self._beyond(is_sure=False)
            if said.origin and heads_parameters(text):
                self._before_parameters = earlier
        self._of_next_table = self._now

    def _untitled(self, has_temperatures: bool) -> None:
        """A series over temperature is no further list of parameters."""
        self._now = self._of_next_table
        if self._before_parameters is not None and has_temperatures:
            self._now = self._section = self._before_parameters
            self._of_next_liquid = self._of_next_table = self._now
            self._before_parameters = None
        self._awaits_rows = False

    def heading(self, text: str, said: Caption) -> None:
        if said.liquid:
            self.heads_liquids |= self._awaits_rows
            self._section = self._now if self._awaits_rows else self._of_next_liquid
            self._now = self._of_next_liquid = self._of_next_table = self._section
            self._has_liquid, self._has_plain_rows, self._awaits_rows = True, False, False
        if not said.origin:
            return
        self._before_parameters = self._of_next_table if heads_parameters(text) else None
        # A wordy heading, such as 'Predicted by COSMO-RS', may have been taken whole for a name.
        self._now, self._awaits_rows = _origin(said), said.liquid in (None, text)
        if said.liquid:
            self._of_next_liquid = self._beyond(is_sure=text.startswith(said.liquid))
            self._of_next_table = self._now
        else:
            is_sure = self._has_plain_rows and said.origin != "measured"
            self._of_next_liquid = self._of_next_table = self._beyond(is_sure)

    def _beyond(self, is_sure: bool) -> Caption:
        """What follows the present origin, which surely ends or else only may."""
        return self._section if is_sure or _is_alike(self._now, self._section) else _OPEN


def _origin(said: Caption) -> Caption:
    return Caption(origin=said.origin, origin_of=said.origin_of)


def _is_alike(one: Caption, other: Caption) -> bool:
    return (one.origin or "measured") == (other.origin or "measured")
