"""The values that a table's author has marked as not to be used."""

import re
from collections.abc import Sequence
from functools import lru_cache

from ildb.chemistry.units import plain_notation
from ildb.sources.records import Outcome
from ildb.sources.table.captions import quantities_in
from ildb.sources.table.columns import Column
from ildb.sources.table.conditions import SAYS_NOTHING
from ildb.sources.table.numbers import is_missing
from ildb.sources.table.plan import Track
from ildb.sources.table.vocabulary import meaning_of

_SURE = (
    r"discard(?:ed)?|outliers?|reject(?:ed)?|invalid(?:ated)?|excluded?|omit(?:ted)?|ignored?|"
    r"disregard(?:ed)?|(?:do not|don['’]?t) (?:use|trust)|erroneous|faulty|spurious|unusable|"
    r"not (?:to be used|valid|ok|reliable|accepted|usable)|unreliable|retracted|withdrawn|"
    r"superseded|suspect|suspicious|doubtful|dubious|questionable"
)
# These are said of many things, so they count only as a whole clause.
_LOOSE = (
    r"bad|fail(?:ed|ure)?|wrong|void|skip(?:ped)?|dropped|removed?|deleted?|aborted|nok|unused|"
    r"not (?:used|included)"
)
_A_VALUE = r"(?:data|point|value|row|run|reading|measurement|result|sample|test|check|qc|qa)s?"
_IN_A_FIT = r"(?:in|for|from) (?:the )?(?:fit\w*|analysis|regression|correlation)"
_DISCARDS = re.compile(
    rf"\b(?:{_SURE})\b|(?:^|[,;:(] ?|- )(?:{_A_VALUE} )?(?:{_LOOSE})(?: {_A_VALUE})*"
    rf"(?: {_IN_A_FIT})?(?= ?(?:[,;:.!?()-]|$))|^error$"
)
_OF_SOMETHING_ELSE = re.compile(
    rf"(?:\b(?:no|not|non|never|without)[ -](?:an? )?(?:{_SURE})\b(?: (?:were|was))?|"
    r"\b(?:outliers|\w+ outlier(?= (?:was )?removed)|water|moisture|air|oxygen|light|bubbles?)"
    r"(?: (?:were|was))?(?= (?:removed|excluded|rejected|discarded|omitted)))"
    r"(?: (?:removed|excluded|rejected|discarded|omitted))?"
)
_FLAG = re.compile(
    rf"\b(?:(?P<bad>{_SURE}|{_LOOSE}|exclusion|rejection)|(?P<good>valid(?:ity)?|used?|usable|"
    r"included?|keep|accept(?:ed)?|approved|ok|good|pass(?:ed)?|reliable))\b"
)
_VAGUE_FLAG = re.compile(r"\b(?:flag(?:ged)?|qc|qa)\b")
_FILLER = re.compile(rf"\b(?:{_A_VALUE}|{_IN_A_FIT}|is|to|flag(?:ged)?|reason|y(?:es)?/no?)\b")
_YES = frozenset(("yes", "y", "true", "t", "1", "1.0", "✓", "✔", "☑", "ja", "wahr"))
_NO = frozenset(("no", "n", "false", "f", "0", "0.0", "☐", "nein", "falsch"))
_FINE = frozenset(("ok", "good", "valid", "pass", "passed", "keep", "use", "accepted", "included"))
_CROSSES = frozenset(("x", "×", "✗", "✘", "*", "!"))


def is_flag(column: Column) -> bool:
    """So that its ones and zeros are not taken for values."""
    return column.role is None and _flags(column) is not None


def mark_discards(columns: list[Column], tracks: list[Track]) -> list[Column]:
    """Fill in each track's `discards`. Returns the columns that mark any."""
    telling = []
    for column in columns:
        is_verdict = column.role == "value" and not column.heading.quantities  # 'Result'
        if column.role not in (None, "method", "liquid") and (not is_verdict or column.is_numeric):
            continue
        verdicts, subject = _flags(column) or (_remarks(column), ())
        if not verdicts:
            continue
        telling.append(column)
        beside = _beside(column, columns, tracks)
        option = (
            "remove the mark"
            if column.role == "liquid"
            else "say " + column.option("column", "ignore")
        )
        for row, cell in enumerate(column.cells):
            if cell not in verdicts:
                continue
            mark = f"{repr(cell[:60]) if cell else 'a blank'} under {column.title!r}"
            verb = "marks" if verdicts[cell] == "out_of_scope" else "may mark"
            for track in _about(subject or quantities_in(cell), beside):
                reason = f"{mark} {verb} it as not to be used; to load such rows, {option}"
                track.discards.setdefault(row, (reason, verdicts[cell]))
    for track in tracks:
        _mark_footnoted(track, [it for it in columns if it.role is None])
    return telling


def _mark_footnoted(track: Track, unknown: list[Column]) -> None:
    states = (column for role, column in track.links.items() if role != "uncertainty")
    for column in (track.column, *states, *unknown):
        for row, notes in column.cell_notes.items():
            for note in notes:
                if _discards(note.text) and _about(quantities_in(note.text), [track], False):
                    reason = f"the note {note.text[:80]!r} marks it as not to be used"
                    track.discards.setdefault(row, (reason, "out_of_scope"))


def _about(subject: Sequence[str], tracks: list[Track], or_all: bool = True) -> list[Track]:
    """Those of the quantities named. Each is meant if none is named, or none is of them."""
    named = [
        track
        for track in tracks
        if not (own := track.column.heading.quantities) or not subject or {*own} & {*subject}
    ]
    return named or tracks * or_all


def _beside(column: Column, columns: list[Column], tracks: list[Track]) -> list[Track]:
    """Where its header is repeated, each stands for its own side of the table."""
    places = [other.place for other in columns if other.title == column.title]
    if places[0] < tracks[0].column.place:
        start, end = column.place, min((it for it in places if it > column.place), default=None)
    else:
        start, end = max((it for it in places if it < column.place), default=-1), column.place
    own = [t for t in tracks if start < t.column.place and (end is None or t.column.place < end)]
    return own if own and len(places) > 1 else tracks


def _words(text: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|_", " ", plain_notation(text[:1000]))
    return spaced.lower().strip()


@lru_cache(maxsize=4096)
def _discards(text: str) -> bool:
    return _DISCARDS.search(_OF_SOMETHING_ELSE.sub("…", _words(text))) is not None


def _remarks(column: Column) -> dict[str, Outcome]:
    if SAYS_NOTHING.search(column.title):
        return {}
    texts = (cell for cell in set(column.cells) if re.search("[A-Za-z]{3}", cell))
    return dict.fromkeys(filter(_discards, texts), "out_of_scope")


def _flags(column: Column) -> tuple[dict[str, Outcome], tuple[str, ...]] | None:
    """Under a header such as 'Valid' or 'η outlier', the cells that discard, and of what."""
    title = _words(column.title)
    flag = _FLAG.search(title) or _VAGUE_FLAG.search(title)
    if flag is None:
        return None
    rest = _FILLER.sub(" ", title.replace(flag[0], " ", 1)).strip(" ?:,()[]-")
    meaning = meaning_of(rest) if rest else None
    if rest and (meaning is None or not meaning.quantities):
        return None
    cells = {cell: "" if is_missing(cell) else cell.lower() for cell in set(column.cells)}
    kind = flag.lastgroup or ("vague" if "flag" in title else "good")
    found = _verdicts(kind, {*cells.values()})
    verdicts = _remarks(column) | {cell: found[it] for cell, it in cells.items() if it in found}
    return verdicts, meaning.quantities if meaning else ()


def _verdicts(kind: str, words: set[str]) -> dict[str, Outcome]:
    """By cell. Those that only may discard are 'unreadable'."""
    filled = words - {""}
    numbers = {word for word in filled if re.fullmatch(r"[-\d.,]+", word)}
    if kind == "vague" and len(numbers) > 1:  # codes, of which any may be the good one
        return dict.fromkeys(numbers, "unreadable")
    if kind == "vague":
        return dict.fromkeys(filled & (_YES | _CROSSES) if len(words) > 1 else (), "unreadable")
    if numbers - _YES - _NO:  # a count, as of passes
        return {}
    if kind == "bad":
        return dict.fromkeys(filled - _NO - _FINE, "out_of_scope")
    yes = filled & (_YES | _FINE) or filled & {"x"}  # a cross is a tick where there is no other
    no = filled & (_NO | _CROSSES) - yes
    unclear = (filled if no else words) - yes - no if yes or no else set()
    verdicts: dict[str, Outcome] = dict.fromkeys(no, "out_of_scope")
    verdicts.update(dict.fromkeys(unclear, "unreadable"))
    return verdicts
