"""Columns that no header explains, and that may still change what the values mean."""

import re

from ildb.chemistry.amounts import AMOUNT_UNIT
from ildb.chemistry.units import plain_notation
from ildb.sources.table.captions import STATE_UNITS, Caption, read_remark
from ildb.sources.table.columns import Column
from ildb.sources.table.footnotes import OF_ALL, Footnotes, Note
from ildb.sources.table.marks import footnotes_in, is_surely_a_footnote
from ildb.sources.table.numbers import is_missing
from ildb.sources.table.signs import CALCULATED, OTHER_SUBSTANCE, UNSURE, is_mixture
from ildb.sources.table.substances import is_gas, is_molecule
from ildb.sources.table.vocabulary import TEXT_ROLES, phase_of

_PRESSURE_LIKE = re.compile(r"press|(?<![a-z])(?:[MkG]Pa|bar[ag]?|psi[ag]?|atm)[)\]]?$", re.I)
_TEMPERATURE_LIKE = re.compile(
    r"(?<![a-z])temp(?:erature|\.|(?![a-z]))|^T[ _]?(?:\d|meas\w*)[ _]?[/(\[]", re.IGNORECASE
)
_OTHER_TEMPERATURE = re.compile(
    r"crit|boil|onset|peak|melt|freez|glass|cryst|decomp|degrad|trans|clear|flash|room|ambient|"
    r"dry|stor|vogel|vft|reduced|inverse|recipr|coeff|range|min|max|err|dev|diff|Δ",
    re.IGNORECASE,
)
_DERIVED = re.compile(
    r"/ ?\(?[MkG]?Pa.*/|1 ?/|0 ?/|^[Kk]?_?H\b|(?i:henry|modul|u\w?\(|uncert|compress|\bl[no]g?\b)"
)
_OTHER_CONDITIONS = {
    "frequency|[kMG]?Hz\\b": ("electrical_conductivity", "speed_of_sound", "viscosity"),
    "shear": ("viscosity",),
    "humidity|\\bRH\\b": (),
}
_PER_CENT = re.compile(r"[a-z]{3}.*%|%.*[a-z]{3}", re.IGNORECASE)
_AMOUNT_LIKE = re.compile(
    rf"{OTHER_SUBSTANCE}|{AMOUNT_UNIT}|^\[\w+\+?\]|\(m\)$|/ ?IL\b|^(?:phi|φ|a_?w|dose|z\d)$|"
    r"^(?-i:[cCm]_\w{1,4}|[cm][AB])$",
    re.IGNORECASE,
)
_A_RATE = re.compile(
    r"dev|err|unc|diff|rsd|aa[rd]|ard|mape|std|resid|repeat|precis|accura|toler|purit|assay|yield|"
    r"loss|torque|humid|change|conver|effici|ionicity|confid|var|strain|rel|halide|chloride|δ|u\w?\(",
    re.IGNORECASE,
)
_SAYS_NOTHING = re.compile(
    r"title|author|journal|abstract|keyword|url|link|file|suppl|vendor|operator|appear|colou?r|"
    r"purit|purif|dry|calibr|synth|stor|solub|miscib|applic|famil|class|smiles|inchi|cas\b|formula|"
    r"instrument|apparatus|initials|user|\bby\b|(?:at|@) ?(?:rt|room|2[05])",
    re.IGNORECASE,
)
_OF_REMARKS = re.compile(r"note|comment|remark|observation", re.IGNORECASE)
_WHOSE = re.compile(r"operator|author|user|initials|\bby\b", re.IGNORECASE)
_A_MODEL = re.compile(
    r"(?i)predict|simulat|cosmo|qspr|group contrib|molecular dyn|^(?:calc|estim)\w*\W*$"
)
_YES, _NO = {"yes", "y", "true", "1", "x"}, {"no", "n", "false", "0"}


def says_nothing(title: str) -> bool:
    """Whether a column is about something other than the values. Anyone's notes are about them."""
    subject = _WHOSE.sub(" ", title) if _OF_REMARKS.search(title) else title
    return _SAYS_NOTHING.search(subject) is not None


def question(columns: list[Column], measured: tuple[str, ...]) -> str | None:
    """What to ask before these quantities are read, if an unknown column looks like their state."""
    roles = {column.role for column in columns}
    for column in columns:
        if column.role is not None:
            continue
        if role := likely_state(column, roles):
            return (
                f"column {column.title!r} may be the {role}; say "
                f"{column.option('column', role)} or {column.option('column', 'ignore')}"
            )
        if (
            _PER_CENT.search(column.title)
            and column.is_numeric
            and not _A_RATE.search(column.title)
        ):
            return (
                f"column {column.title!r} may be the share of a mixture; if so say "
                f"{column.option('amount', 'COMPOUND')}, and if every row is of the pure liquid, "
                f"{column.option('column', 'ignore')}"
            )
        if _AMOUNT_LIKE.search(plain_notation(column.title)) and _tells_rows_apart(column, columns):
            return (
                f"column {column.title!r} may be an amount in a mixture; if so say "
                f"{column.option('amount', 'COMPOUND')}, and if every row is of the pure liquid, "
                f"{column.option('column', 'ignore')}"
            )
        for words, quantities in _OTHER_CONDITIONS.items():
            matters = not quantities or set(quantities) & set(measured)
            if matters and re.search(words, column.title, re.I) and len(set(column.sample)) > 1:
                return (
                    f"column {column.title!r} is a condition that varies, and ildb does not store "
                    f"it; if the values do not depend on it, "
                    f"say {column.option('column', 'ignore')}"
                )
    return None


def _tells_rows_apart(column: Column, columns: list[Column]) -> bool:
    """Whether its numbers differ between rows of one liquid, state and paper."""
    if not column.is_numeric or _A_RATE.search(column.title):
        return False
    keys = [other.cells for other in columns if other.role in (*TEXT_ROLES, *STATE_UNITS)]
    seen: dict[tuple[str, ...], str] = {}
    latest = [""] * len(keys)
    for row, cell in enumerate(column.cells):
        latest = [cells[row] or above for cells, above in zip(keys, latest, strict=True)]
        if not is_missing(cell) and seen.setdefault(tuple(latest), cell) != cell:
            return True
    return False


def likely_state(column: Column, roles: set[str | None]) -> str | None:
    title = column.title
    if _DERIVED.search(title):
        return None
    if column.heading.temperature or column.heading.pressure or all(map(is_missing, column.cells)):
        return None
    if "pressure" not in roles and _PRESSURE_LIKE.search(title):
        return "pressure"
    is_like = _TEMPERATURE_LIKE.search(title) and not _OTHER_TEMPERATURE.search(title)
    return "temperature" if is_like and column.is_numeric else None


def read_remarks(columns: list[Column], linked: set[Column], footnotes: Footnotes) -> list[Column]:
    """Note what cells of free text say of their rows. Returns the columns that say something."""
    has_origin = any(column.role == "origin" for column in linked)
    has_structure = any(column.role in ("smiles", "cation_smiles") for column in linked)
    telling = []
    for column in columns:
        cells = {cell for cell in set(column.cells) if not is_missing(cell)}
        if column.role in ("method", "reference") and not has_origin:
            is_method = column.role == "method"
            models = (c for c in cells if _A_MODEL.search(c) and (is_method or _is_no_citation(c)))
            said = dict.fromkeys(models, Caption(origin=CALCULATED))
        elif column.role == "liquid" and (has_structure or column not in linked):
            # A structure beside it would otherwise stand in for a name that does not resolve.
            said = {
                cell: Caption(mixture=read_remark(cell).mixture) for cell in cells if " " in cell
            }
        elif column.role == "liquid":
            # The resolver would take '(80 wt%)' for a grade.
            amounts = (
                c for c in cells if " " in c and is_mixture(plain_notation(c), " + " not in c)
            )
            said = {cell: Caption(mixture=(cell,)) for cell in amounts}
        elif column.role is None and not says_nothing(column.title):
            said = _remarks(column, cells, footnotes)
        else:
            continue
        notes = {c: Note(c, it, "column") for c, it in said.items() if it != Caption()}
        for row, cell in enumerate(column.cells if notes else ()):
            if cell in notes:
                column.cell_notes[row] = [*column.cell_notes.get(row, ()), notes[cell]]
        if notes or (column.role is None and column.cell_notes and not column.is_numeric):
            telling.append(column)
    return telling


def _is_no_citation(cell: str) -> bool:
    return len(cell.split()) < 4 and not re.search(r"\d", cell)


def _remarks(column: Column, cells: set[str], footnotes: Footnotes) -> dict[str, Caption]:
    if not cells:
        if " " in column.title and not re.search("[/(]", column.title):
            footnotes.lines.append((None, column.title))  # a note beside the header
        return {}
    if {cell.lower() for cell in cells} <= _YES | _NO:  # as under 'Predicted?'
        title = column.title.replace("_", " ").strip("?")
        yes = read_remark(title)._replace(temperature=None, pressure=None)
        no = Caption(origin=UNSURE) if yes.origin == "measured" else Caption()
        if re.search(r"(?i)\b(?:pure|neat)\b", title):
            yes, no = Caption(), Caption(mixture=(f"{column.title}: no",))
        return {cell: yes if cell.lower() in _YES else no for cell in cells}
    if cells <= footnotes.marks:  # a column of marks
        found = {cell: footnotes.notes([cell], "column") for cell in cells}
        column.cell_notes |= {at: found[c] for at, c in enumerate(column.cells) if c in found}
        return {}
    if column.is_numeric and not any("%" in cell or " " in cell for cell in column.sample):
        return {}
    said = {}
    for cell in sorted(cells):
        if OF_ALL.match(cell) or (is_surely_a_footnote(cell) and column.title == column.letter):
            footnotes.lines += footnotes_in(cell)
        elif is_molecule(name := plain_notation(cell)) and (name == "CO2" or not is_gas(name)):
            # Any other gas is more often the atmosphere.
            said[cell] = Caption(mixture=(cell,))
        elif len(cell) > 1 and (phase := phase_of(cell)) and phase not in ("other", "transition"):
            said[cell] = Caption(phase=None if phase == "liquid" else phase)
        elif column.is_numeric and not re.search("(?i)cond|note|remark|comment", column.title):
            # '350 K' under an unknown header is more often another property than the state.
            said[cell] = Caption(mixture=read_remark(cell).mixture)
        else:
            said[cell] = read_remark(cell)
    return said
