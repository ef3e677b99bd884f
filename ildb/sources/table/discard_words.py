"""Whether a remark says that its values are not to be used, and which of them."""

import re
from functools import lru_cache

from ildb.chemistry.units import plain_notation
from ildb.sources.table.captions import quantities_in
from ildb.sources.table.vocabulary import QUANTITY_IN_WORDS, meaning_of

SURE = (
    r"discard(?:ed)?|outliers?|reject(?:ed)?|invalid(?:ated)?|excluded?|omit(?:ted)?|ignored?|"
    r"disregard(?:ed)?|(?:do not|don['’]?t) (?:use|trust)|erroneous|faulty|spurious|unusable|"
    r"not (?:considered )?(?:to be used|valid|ok|reliable|accepted|usable)|unreliable|retracted|"
    r"withdrawn|superseded|suspect|suspicious|doubtful|dubious|questionable"
)
# These are said of many things, so they count only as a whole clause.
LOOSE = (
    r"bad|fail(?:ed|ure)?|wrong|void|skip(?:ped)?|dropped|removed?|deleted?|aborted|nok|unused|"
    r"not (?:used|included)"
)
A_VALUE = r"(?:data|point|value|row|run|reading|measurement|result|sample|test|check|qc|qa)s?"
IN_A_FIT = r"(?:in|for|from) (?:the )?(?:fit\w*|analysis|regression|correlation)"
_DISCARDS = re.compile(
    rf"\b(?:{SURE})\b|(?:^|[,;:(] ?|- )(?:{A_VALUE} )?(?:{LOOSE})(?: {A_VALUE})*"
    rf"(?: {IN_A_FIT})?(?= ?(?:[,;:.!?()-]|$))|^error$"
)
_LEFT_OUT = r"(?: (?:were|was))? (?:removed|excluded|rejected|discarded|omitted|dropped|ignored)"
# Only these words pass a negation on: 'not stable so discarded' does discard.
_DENIED = re.compile(
    r"(?:\b(?:no|not|non|none|nothing|never|without|zero)|n['’]t|(?:^|(?<=[,;(] )|(?<=\())0)"
    r"(?: (?:an?|any|as|to|be|been|is|are|was|were|of|the|them|considered|regarded|treated|deemed|"
    r"judged|flagged|marked|identified|look like|significant|obvious|clear|apparent|real(?:ly)?|"
    rf"true|statistical(?:ly)?|evidence|signs?|{A_VALUE}))*[ -](?:{SURE})\b(?:{_LEFT_OUT})?|"
    r"\b(?:outliers?|rejected|excluded)(?: test| check)?(?:[:?] ?(?:no|none|0)| ?:? "
    r"(?:negative|passed))(?= ?(?:[,;()]|\.?$))|\boutlier-free|\b(?:check|test)ed for outliers"
)
_COUNT = r"(?:\d+|one|two|three|four)"
_CLAUSE_START = r"(?:^|(?<=[,;:.] )|(?<=\()|(?<=with )|(?<=after )|(?<=and ))"
_OF_SOMETHING_ELSE = re.compile(
    rf"\b(?:outliers|\w+ outlier(?= (?:was )?removed)|water|moisture|air|oxygen|light|bubbles?)"
    r"(?: (?:were|was))? (?:removed|excluded|rejected|discarded|omitted)|"
    rf"{_CLAUSE_START}(?P<some>{_COUNT}) (?:outliers?|(?:out )?of (?!(?P=some) )\w+"
    rf"(?: {A_VALUE})?){_LEFT_OUT}(?: as (?:an )?outliers?)?|"
    r"\b(?:corrections?|effects?|terms?|contributions?|buoyancy|uncertaint(?:y|ies))"
    r"(?: (?:of|for) \w+)?(?: (?:is|are|were|was))? (?:ignored|omitted|disregarded)"
)
_A_MEAN = re.compile(
    r"(?:^|[,;(] ?)(?:mean|average|avg|median)\b(?! (?:is|was))|"
    r"\b(?:mean|average|median) of|\baveraged|\b(?:\d+|three|four|five) (?:replicates|repeats)"
)
_A_REPEAT = re.compile(
    rf"{_CLAUSE_START}(?:the )?(?:(?:{_COUNT}|first|second|third|last|highest|lowest|1st|2nd|3rd)"
    rf"(?: (?:{_COUNT}|and \w+))?(?: (?:{A_VALUE}|replicates?|repeats?|outliers?))?|"
    rf"(?:run|replicate|reading) \d+){_LEFT_OUT}(?: as (?:an )?outliers?)?|"
    rf"\b(?:excluding|omitting|(?:after )?(?:removing|removal of|rejecting)) "
    rf"(?:{_COUNT} |an |the )?outliers?"
)
# 'Viscosity dropped' may only say that it fell, so few loose words count beside a name.
_BAD = re.compile(r"\b(?:(?:was|looks) )?(?:bad|wrong|failed)\b")
_PLAINLY = re.compile(r"(?:an? )?outlier|(?:do not|don['’]?t) use|not to be used")
# A conjunction stays with its clause, so that 'except density' is no bare name.
_BREAK = re.compile(
    r"[,;:()!?]|\.(?: |$)| -+ | (?=(?:but|while|whereas|(?:al)?though|however|unlike|except|"
    r"because|since|due to|given|compared|judging|based on|according to|so|hence|therefore)\b)"
)
_APPROVES = re.compile(
    r"(?<!not )\b(?:ok(?:ay)?|fine|good|valid|checked|kept|keep|correct|normal|reliable|"
    r"unaffected)\b"
)
_FOLLOWS = re.compile(rf"(?:(?:so|hence|therefore) )?(?:{SURE}|{LOOSE})(?: {IN_A_FIT})?")
_ABBREVIATED = re.compile(r"\b(visc|dens|cond|dyn|kin|refr|surf|tens|therm|elec)\.")
_WORD = re.compile(r"(?<!\d )\b[^\W\d]+\b")  # after a number, cP is a unit
_AROUND_NAMES = re.compile(
    rf"{A_VALUE}|the|and|or|both|only|also|too|likewise|same|for|in|of|as|is|are|well"
)


def words_of(text: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|_", " ", plain_notation(text[:1000]))
    return spaced.lower().strip()


@lru_cache(maxsize=4096)
def discards(text: str) -> bool:
    return _DISCARDS.search(_own_words(text)) is not None


def plainly_discards(text: str) -> bool:
    """In words that can only be about the value, whatever their column is about."""
    return any(_PLAINLY.fullmatch(it.strip()) for it in re.split("[,;:().!?]", _own_words(text)))


def denies(text: str) -> bool:
    """Whether it says no more than 'not an outlier' or 'none rejected'."""
    return _DENIED.fullmatch(words_of(text)) is not None


@lru_cache(maxsize=4096)
def subject_of(text: str) -> tuple[str, ...]:
    """The quantities named in the clauses that discard, or else in the first. Empty for all."""
    clauses = [it for part in _BREAK.split(_own_words(text)) for it in _parts(part) if it]
    telling = [at for at, clause in enumerate(clauses) if _DISCARDS.search(clause)]
    is_bare = [_is_only_names(clause) for clause in clauses]
    found: list[str] = []
    for at in telling or range(len(clauses))[:1]:
        if _APPROVES.search(clauses[at]):
            return ()
        if named := _named(clauses[at]):  # and the rest of a list
            others = [it for it, bare in zip(clauses, is_bare, strict=True) if bare]
        elif at - 1 in telling and _FOLLOWS.fullmatch(clauses[at]):  # 'η outlier, excluded'
            continue
        else:  # 'viscosity: outlier' or 'outlier (viscosity)'
            others = clauses[:at] * all(is_bare[:at]) + clauses[at + 1 :] * all(is_bare[at + 1 :])
        if not named and not others:
            return ()
        found += [*named, *(quantity for clause in others for quantity in _named(clause))]
    return tuple(found)


def _own_words(text: str) -> str:
    """Without what it denies, and what it says of other things than the values as given."""
    words = _OF_SOMETHING_ELSE.sub("…", _DENIED.sub("…", words_of(text)))
    words = _A_REPEAT.sub("…", words) if _A_MEAN.search(words) else words
    words = _ABBREVIATED.sub(r"\1", words)
    for clause in _BREAK.split(words):
        if _BAD.search(clause) and _is_only_names(_BAD.sub("", clause)):
            words = words.replace(clause, _BAD.sub("invalid", clause))
    return words


def _parts(clause: str) -> list[str]:
    """'And' joins two subjects, unless one is approved of or the second names nothing."""
    parts = [it.strip() for it in clause.split(" and ")]
    is_list = not _APPROVES.search(clause) and all(map(_named, parts[1:]))
    return [clause.strip()] if is_list else parts


def _named(clause: str) -> tuple[str, ...]:
    """In words or by symbols. A letter that means many things counts only beside a sure name."""
    words = _WORD.findall(QUANTITY_IN_WORDS.sub("…", clause))
    symbols = [it for word in words if (it := meaning_of(word, False)) and it.quantities]
    named = quantities_in(clause)
    if not named and all(it.is_weak for it in symbols):
        return ()
    return (*named, *(quantity for it in symbols for quantity in it.quantities))


def _is_only_names(clause: str) -> bool:
    words = re.findall(r"\w+", QUANTITY_IN_WORDS.sub("…", clause))
    return bool(_named(clause)) and all(_AROUND_NAMES.fullmatch(it) or _named(it) for it in words)
