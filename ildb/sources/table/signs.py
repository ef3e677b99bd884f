"""The words by which a text shows a mixture, a phase, a wavelength or where its values are from.

Each function takes text in plain notation.
"""

import re

UNSURE = "unclear"
"""A phase or origin that a text speaks of without settling it."""
CALCULATED = "calculated"
DISCARDED = "discarded"
CARRIED = "carried"
"""An origin that was given for earlier rows, and may or may not hold for these."""
MOST_WATER_PPM = 5e4
TRACE_BY_MOLE, TRACE_BY_MASS = 0.05, 0.005
"""The most water, as a fraction, that is an impurity where it is written like a composition."""

OTHER_SUBSTANCE = (
    r"(?<![a-z])(?:water|wasser|eau|agua|"
    r"[hd]2o|co-?solvent|solvent|additive|diluent|dmso|dmf|dma|nmp|thf|acn|mecn|"
    r"ch3cn|meoh|etoh|ch3oh|dcm|gbl|dmc|dme|peg|co2|urea|cellulose|glucose|glycerin|chloroform|"
    r"benzene|toluene|xylene|pyridine|(?:acetic|formic) acid|(?-i:PC|EC|EG)|"
    r"(?:propylene|ethylene|dimethyl|diethyl) carbonate|(?:di)?(?:m?ethyl) ?(?:sul\w+ide|ether)|"
    r"ethyl acetate|lithium|sulfolane|graphene|nano(?:particle|tube)|"
    r"[a-z]*(?:anol|diol|glycol|glycerol|alcohol|nitrile|formamide|lactone)|"
    r"[a-z]*(?:anone|phenone|acetamide|pyrrolidone)|(?:sucr|fruct|xyl|lact|malt)ose|glycine|"
    r"[a-z]*(?:meth|eth|pent|hex|hept|oct|dec|diox)ane|acetone|"
    r"(?-i:(?:Li|Na|Mg|Zn)[ -]?[A-Z\[(][\w\])]+|KCl|HCl|AlCl3))s?(?![a-z])"
)
PER_CENT = (
    r"(?:(?:wt|weight|mass|mole?|molar|vol|volume|w|v)[. _-]*(?:%|pct|per ?cent)|"
    r"% ?\(?(?:wt|w/[wv]|v/v|m/m|mol|vol|mass|w\b|by ))"
)
PER_AMOUNT = (
    r"(?:[mμ]?mol(?:es?)?[ /·*._]*(?:per[ _])?(?:l|kg|dm\^?-?3)(?![a-z])|(?-i:\b[mμu]?M\b))"
)
FRACTION = (
    r"(?:(?:mole?|molar|mass|weight|wt|vol|volume)[. _-]*(?:fra?c|ratio)|"
    r"(?:stoffmengen|molen|massen|gewichts|volumen)(?:anteil|bruch)|konzentration|gew\.?-?%)"
)
_NUMBER = r"\d+(?:[.,]\d+)?"
_AMOUNT = re.compile(
    rf"(?<![\w.,^-]){_NUMBER} ?(?:{PER_CENT}|{PER_AMOUNT}|"
    r"(?-i:m?M)\b(?![.,-])|mola[lr]\b(?! [a-z])|"
    rf"(?:%|m|g/l|mg/ml|eq\w*\.?) (?:of )?{OTHER_SUBSTANCE})|{OTHER_SUBSTANCE}[ :=(]+{_NUMBER} ?%|"
    r"(?<![\w.,])(?:[1-8]?\d|9[0-4])(?:[.,]\d+)? ?% ?\[\w|"
    rf"(?<![a-z])(?-i:[xwXφ])[ _]?(?:[\dws]|il|\(?{OTHER_SUBSTANCE}\)?|\(\S+\))?"
    r"(?: ?/ ?%)? ?[=:] ?"
    rf"(?:[01]\b|\.\d|{_NUMBER} ?%)|(?<![\w/])(?-i:[mc])[12]? ?= ?{_NUMBER}(?![\d.,]| ?[a-zμ%])|"
    r"\b100 ?[xw]\d? ?= ?\d|"
    rf"(?:{PER_CENT}|{PER_AMOUNT}|\bil\W+ppm)[^=]{{0,30}}= ?\d",
    re.IGNORECASE,
)
_MIXED = re.compile(
    r"\b(?:mixtures?|mixed with|aqueous|blends?|dissolved|dilute[d ]|doped|eutectic|wet|hydrated|"
    r"equimolar|(?:confined|immobili[sz]ed) (?:in|on)|"
    r"(?:io)?nanofluids?|(?:iono)?gels?|suspensions?|dispersions?|"
    r"saturated with|\w+-saturated|(?:mono|di|tri|hexa)?hydrate)\b|\(aq\.?\)",
    re.IGNORECASE,
)
_TWO_PARTS = re.compile(
    rf"\b(?:solutions?|binary|ternary|molalit\w+|molarit\w+|concentrations?)\b|{FRACTION}|"
    r"(?:[a-z]{2}|[\])])\d{0,4} \+ (?:[a-z][a-z\d]{2}|[\[({\d])|"
    r"\] ?\+ ?\d|(?:\]|[a-z]{3})\+(?:[a-z]{3}|\[\w+\]\[)|"
    rf"(?:\b(?:in|with|and|containing|plus|under)|[+/:&]|\] ?-| -)[ _]?(?:[\dN,]+-)?"
    rf"{OTHER_SUBSTANCE}|"
    rf"{OTHER_SUBSTANCE}(?: in | ?[+/] ?(?![a-z]{{1,3}}\b)| ?- ?\[)|"
    rf"(?:\]|bf4|pf6|tfsi|ntf2|oac|\bil) ?·? ?{OTHER_SUBSTANCE}(?! ?(?:content|[:=<]))|\] \+ \w|"
    r"\]0\.\d+ ?\[|\]\w{0,3} in (?-i:[A-Z]{3,}\b)(?<!MPA)|\] ?/ ?\[\w+\]\[",
    re.IGNORECASE,
)
_WATER_CONTENT = re.compile(
    r"(?:(?:water|h2o|moisture)[ _-]?(?:content|level|(?:mass|mole) fraction|concentration)s?|"
    r"moisture|residual water|\bw ?\(?(?:h2o|water)\)?(?= ?[=<])|"
    r"^water(?= ?[:=<(])(?! ?\([123]\)))[^\d<≤;]{0,60}(?P<below>[<≤] ?)?"
    rf"(?P<number>{_NUMBER})(?P<power> ?(?:e|[x×·] ?10\^?)-\d)? ?"
    rf"(?:ppm|{PER_CENT}|{PER_AMOUNT}|%)?|"
    rf"(?:with |containing )?(?:(?:[<≤]|less than|below) ?{_NUMBER} ?(?:{PER_CENT}|%)|"
    rf"(?P<trace>{_NUMBER}) ?ppm) (?:of )?(?:water|h2o)",
    re.IGNORECASE,
)
_PURITY = re.compile(
    rf"(?:{FRACTION}\w* )?(?:purit|assay|impurit)[^;,]*|[>≥] ?9\d[\d.,]* ?(?:{PER_CENT}|%)|"
    rf"\b9[89][\d.,]* ?(?>{PER_CENT}|%)(?! (?:of )?{OTHER_SUBSTANCE})|"
    r"(?:halide|chloride|bromide) content[^;,]*",
    re.IGNORECASE,
)
_ASIDE = re.compile(
    r"\b(?:(?:standard|expanded|combined|estimated|relative) )*"
    r"(?:uncertaint|calibrat|dried|drying|degass|accura|precis|stored|washed|recrystalli|"
    r"purified|errors?\b|"
    r"synthesi[sz]ed|(?:im)?miscib|(?:in)?soluble|thermostat\w* with|step\b|interval|"
    r"(?:liquid|solid) at (?:room|rt\b)|melts\b|melted|decomposes|heating rate)"
    r".*?(?=;|\.\s|,? (?:and |then )*(?:measured|all)\b|$)|"
    r"\bu_?[cr]{0,2} ?\([^()]{1,20}\) ?[=≈<] ?[^,;)]*(?:,\d[^,;)]*)?",
    re.IGNORECASE,
)
# As in 'densities of dried X at 10 MPa', where what follows the word is still about the values.
_IN_PASSING = re.compile(
    r"(?P<kept>\b(?:of|for) (?:the )?)(?:(?:[a-z]+ly |[a-z]+-|vacuum )?"
    r"(?:dried|degassed|synthesi[sz]ed|purified|(?:im)?miscible|(?:in)?soluble)(?:,| and)? )+|"
    r"\b(?:precise|accurate|high[ -](?:precision|accuracy)) "
    r"(?=densit|viscosit|conductivit|heat cap|speeds? of|measurements|data)|"
    r"\b(?:and|with) (?:their |its )?(?:(?:standard|expanded|combined|relative) )*uncertaint\w+"
    r"(?=,? (?:at (?:[pT] ?= ?)?[\d.]+ ?(?:K|°C|[Mk]Pa|bar)\b|"
    r"(?:of|for) (?:the )?(?:\[|ionic liquid|ILs?\b|mixture|binary|aqueous)))|"
    r"(?:(?<=the temperature )|(?<=the pressure ))interval (?=from|between|\(?[\d.]+ ?(?:to|-))",
    re.IGNORECASE,
)
_BRACKETED = re.compile(r"(?<=\()[^()]+(?=\)(?! ?[:=]))")

_PHASE_WORDS = {
    "crystal": r"crystal(?:s|line)?|solids?|frozen|\(cr\)",
    "glass": r"glass(?:y|es)?|vitreous|amorphous",
    "supercooled": r"(?:super|under|sub)-?cooled(?: liquid| melt)?|metastable liquid",
    "other": r"liquid[ -]crystal\w*|mesophase|smectic|nematic|gas[ -]phase|gaseous|ideal[ -]gas|"
    r"two[ -]phases?|biphasic|phase[ -]separat\w+",
    "liquid": r"liquids?|molten",
}
_PHASE = re.compile(
    "|".join(
        rf"(?P<{phase}>(?<![a-z])(?:{words})(?![a-z]))" for phase, words in _PHASE_WORDS.items()
    ),
    re.IGNORECASE,
)
_NO_PHASE = re.compile(
    r"ionic[ _-]?liquids?|glass[ _-](?:trans|temp|capill|cell|vial|visco|pycno|form|tube|elec)\w*|"
    r"glassy carbon|(?:solid|gas|vapou?r|liquid)[ -]+(?:liquid|gas|chromat)|quartz crystal|"
    r"(?:white|yellow|colou?rless|waxy|brown)\w* (?:solid|crystal)\w*|solid lines?|"
    r"crystal structure|solid support",
    re.IGNORECASE,
)
_ORIGIN_WORDS = {
    CALCULATED: r"predict(?:ed|ions?)|pred|calculated|calculations?|calcd?|computed|computational|"
    r"estimated?|estimates|est|simulat(?:ed|ions?)|sim|extrapolated|theoretical|theory|modell?ed|"
    r"^model$|cosmo\w*|qspr|dft|molecular dynamics|(?-i:MD|ML)|group contribution|unifac|imputed",
    "smoothed": r"smoothed|interpolated|fitted(?! (?:to|with|by|using))|^fit$",
    "quoted": r"literature|lit|quoted|(?:taken|data|values?) from(?! this| our| \d)|from refs?|"
    r"^refs?\.? ?\[?\d+",
    "measured": r"experiment(?:al|s)?|exp|exptl?|measured|(?:this|present) (?:work|study)",
}
_ORIGIN = re.compile(
    "|".join(rf"(?P<{key}>(?<![a-z])(?:{words})(?![a-z]))" for key, words in _ORIGIN_WORDS.items()),
    re.IGNORECASE,
)
_COMPARISON = re.compile(
    r"\b(?:compar|agree|consistent|deviat|used (?:for|in|to)|lit\w*\.?:? ?\d).*", re.IGNORECASE
)
_ONLY_SOME = re.compile(
    r"\b(?:below|above|except|some|partly|last|first|italics?|bold|parenthes\w+|brackets|not|"
    r"may|possibly)\b|[<>?]",
    re.IGNORECASE,
)
WAVELENGTH = re.compile(
    rf"(?:\bat |@ ?)?(?:(?:λ|lambda|wavelength)(?: ?[=:]| of)? ?)?"
    rf"(?<!\d)({_NUMBER}) ?(?:nm|μm|um|Å)\b|"
    r"(?:\b(?:na|sodium)[ -])?\bD[ -]line|\b((?-i:[CF])[ -]line|he-?ne\b)",
    re.IGNORECASE,
)


def without_asides(text: str) -> str:
    """Without what it says of uncertainties, calibration and preparing the sample."""
    return _without(_ASIDE, _IN_PASSING.sub(r"\g<kept>", text))


def _without(remark: re.Pattern[str], text: str) -> str:
    """One that opens a bracket ends with it."""
    text = _BRACKETED.sub(lambda it: remark.sub(" ", it[0]) if remark.match(it[0]) else it[0], text)
    return remark.sub(" ", text)


def is_mixture(text: str, has_solute: bool = False) -> bool:
    """A property with a solute is of two compounds anyway, so naming two shows nothing."""
    if any(map(_is_much_water, _WATER_CONTENT.finditer(text))):
        return True
    text = without_impurities(text)
    if _AMOUNT.search(text) or _MIXED.search(text):
        return True
    return not has_solute and _TWO_PARTS.search(text) is not None


def without_impurities(text: str) -> str:
    """Without its asides, and without what it says of purity and of traces of water."""
    text = _WATER_CONTENT.sub(lambda it: it[0] if _is_much_water(it) else " ", without_asides(text))
    return _without(_PURITY, text)


def _is_much_water(match: re.Match[str]) -> bool:
    words = match[0].lower()
    if match["below"] or match["power"] or re.search("below|less|under", words):
        return False
    number = float((match["number"] or match["trace"] or "0").replace(",", "."))
    if re.search(PER_AMOUNT, match[0], re.IGNORECASE):
        return number > 0
    if re.match(r"w ?\(?(?:h2o|water)", words) and "%" not in words and "ppm" not in words:
        return number > TRACE_BY_MASS
    if "%" in words or "fraction" in words:
        return number * (1e4 if "%" in words else 1e6) > MOST_WATER_PPM and "ppm" not in words
    return number > MOST_WATER_PPM


def phase_in(text: str) -> str | None:
    """None for the liquid too, which is the default."""
    text = _NO_PHASE.sub(" ", text)
    phases = {match.lastgroup for match in _PHASE.finditer(text)}
    if phases <= {"liquid"}:
        return None
    if phases == {"liquid", "supercooled"}:
        return None  # both are the liquid, and the melting point divides them
    return phases.pop() if len(phases) == 1 and not _ONLY_SOME.search(text) else UNSURE


def origin_in(text: str) -> tuple[str | None, int]:
    """The origin, and the place of the word that gives it."""
    text = _COMPARISON.sub("", text)
    found = list(_ORIGIN.finditer(text))
    others = [match for match in found if match.lastgroup != "measured"]
    if not others:
        return ("measured" if found else None), 0
    first = others[0]
    if len(found) > 1 and "measured" in (found[0].lastgroup, found[1].lastgroup):
        between = text[found[0].end() : found[1].start()]
        if re.fullmatch(r"\W*(?:and|vs|versus|or)?\W*", between):
            return None, 0  # 'experimental and calculated': the headers tell them apart
    is_clear = len({match.lastgroup for match in others}) == 1 and not _ONLY_SOME.search(text)
    return (first.lastgroup if is_clear else UNSURE), first.start()


def is_qualifier(text: str) -> bool:
    """Whether the text is an origin or a wavelength and no more, as 'This work' is."""
    rest = WAVELENGTH.sub("", _ORIGIN.sub("", text))
    return rest != text and re.fullmatch(r"(?i)(?:[\W\d]|values?|data|rs)*", rest) is not None


def wavelengths_in(text: str) -> list[str]:
    """As written; the D line by name is 589.3."""
    return [match[1] or match[2] or "589.3" for match in WAVELENGTH.finditer(text)]


def is_sodium_line(wavelength: str) -> bool:
    """By its digits, since no other line in use has them in any unit."""
    digits = re.sub(r"[.,]", "", wavelength).lstrip("0")
    return re.match(r"589|588[5-9]|590*(?!\d)|(?i:(?:na|sodium)\b|d\b)", digits) is not None
