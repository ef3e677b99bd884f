"""Headers that come in too many spellings to list: compositions, components and structures."""

import re

from ildb.sources.table.signs import FRACTION, OTHER_SUBSTANCE, PER_AMOUNT, PER_CENT
from ildb.sources.table.vocabulary import QUANTITY_IN_WORDS

_STRUCTURE = re.compile(r"smiles|(?<![a-z])smi(?![a-z])|inchi(?![ _-]?key)", re.IGNORECASE)
_SECOND = re.compile(
    r"(?:(?:compound|component|cmp|comp|substance|species|chemical|name|smiles|il|liquid|salt)"
    r"[ _.#-]*(?:[23]|b|ii)(?![a-z\d])|(?:second|2nd|third|other|added)[ _-](?:comp|subst|il|salt)|"
    r"(?:(?:organic|molecular)[ _])?(?:co[ _-]?solvent|solvent[ _]?[12]|additive|diluent|dopant)|"
    r"with$|mixed[ _]with|dissolved[ _]in|medium$|hbd$|mixture$|blend$|"
    r"(?:li|lithium)[ _-]salt$)",
    re.IGNORECASE,
)
_COMPOSITION = re.compile(
    rf"{PER_CENT}|{PER_AMOUNT}|{FRACTION}|(?<![a-z])(?:conc(?:n|entr|(?![a-z]))|molalit|molarit|composition|loading|"
    rf"fraction|dilution|w/w|v/v|mix\w*[ _]ratio)|^(?-i:[xwXφχ]|phi)(?:[ _]?\d\b|_\w| ?[(\[]|"
    rf" ?(?:il\b|{OTHER_SUBSTANCE}))|^(?:100|10\^\d) ?[·*]? ?[xw]|^[cmn] ?[_(]{OTHER_SUBSTANCE}|"
    r"^(?-i:[mc])(?:[12]\b|[ _(]*IL\b)|^(?-i:[xw])\d?['′]|"
    r"^(?:10\d|1 ?[-/]|ln|log\w*|sqrt|√)[ ·*(]*(?-i:[xw])(?:\d|_?IL|_\w+)\)?$|"
    rf"(?:{OTHER_SUBSTANCE}|\bil)[ _]*(?:[(\[/,]? ?(?:%|g/|mg/|m\b)|content|amount|added|ratio)|"
    rf"^(?-i:[wc])(?:[ /(\[]+(?:%|m?g/m?l)\W*)$|^(?-i:[wcm]|wt\.?|ratio)$|"
    r"^(?-i:[xw](?:[A-Z]|H2O|[ws]$)|X[sw]$|[ωy][12]$|c_(?:salt|IL))|^content|^acid \(N\)|"
    rf"^(?:amount of|pct|percent|frac|mf)[ _](?:{OTHER_SUBSTANCE}|il\b)|"
    r"water activity|hb[ad].ratio|"
    rf"{OTHER_SUBSTANCE}[ _]?(?:wt|frac|pct|\d+ ?\(?%)|"
    rf"% ?(?:of )?(?:{OTHER_SUBSTANCE}|il\b)|^\[{OTHER_SUBSTANCE}\]|"
    rf"(?:{OTHER_SUBSTANCE}|\bil) ?[:/] ?(?:{OTHER_SUBSTANCE}|il\b)",
    re.IGNORECASE,
)
_NO_COMPOSITION = re.compile(
    r"purit|assay|halide|chloride content|ppm|ppb|yield|loss|free[ _]vol|void|interstic|csp3|"
    r"uncert|error|^u\w?\(|packing|solubil|^[xw][ _]?(?:coord|axis|pos|logp)|"
    r"^M ?[/(\[] ?k?g(?![a-z])|"
    r"^(?-i:M)$|^(?:mw|mol\w*[ ._-]*(?:mass|w\w*t))",
    re.IGNORECASE,
)
_STATES_AN_AMOUNT = re.compile(r"= ?\d|(?:^|[ (+])\d+(?:[.,]\d+)? ?(?:%|wt|mol|vol|m?M\b|mass)")


def role_by_wording(text: str) -> str | None:
    """`text` is a header in plain notation."""
    if _STRUCTURE.search(text):
        return _structure(text.lower())
    if re.fullmatch(r"(?i)(?:λ|lambda|wl)\W+(?:nm|μm|um|Å)\W*", text):
        return "wavelength"
    if re.search(r"(?i)(?<![a-z])(?:water|h2o|moisture|kf).*ppm|ppm.*(?:water|h2o)", text):
        return "water"
    if re.fullmatch(r"(?i)(?:il|ionic liquid)\W+ppm\W*", text):
        return "composition"
    if _STATES_AN_AMOUNT.search(text) or _NO_COMPOSITION.search(text):
        return None
    if _COMPOSITION.search(text) and not QUANTITY_IN_WORDS.search(text):
        return "composition"
    return "component" if _SECOND.match(text) else None


def _structure(text: str) -> str | None:
    if re.search(r"len|error|valid|count", text):
        return None
    if _SECOND.match(text):
        return "component"
    for role, words in (
        ("cation_smiles", r"cation|(?<![a-z])(?:cat|c)(?![a-z])"),
        ("anion_smiles", r"anion|(?<![a-z])(?:ani?|a)(?![a-z])"),
        ("solute", "solute"),
    ):
        if re.search(words, text):
            return role
    return "smiles"
