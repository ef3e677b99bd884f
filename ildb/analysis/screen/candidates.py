"""The salts that a screen starts from, and the words that choose among them."""

from collections import Counter

import pandas as pd

from ildb.chemistry.abbreviations import abbreviate, ion_ids_of, name_ion
from ildb.chemistry.families import FAMILIES, family_of
from ildb.chemistry.ions import Ion
from ildb.chemistry.liquids import Liquid, liquid_from_structure
from ildb.chemistry.molecules import has_metal
from ildb.chemistry.salt_classes import LIABILITIES, SaltClass, classify
from ildb.errors import InputError
from ildb.hints import hint

LIQUIDS_PER_KNOWN_ION = 3
"""An ion joins the unmeasured combinations once it is in this many measured liquids."""
TRAITS = ("protic", "aprotic", "halogen", "metal", *LIABILITIES, *FAMILIES)

_HALOGENS = {"F", "Cl", "Br", "I"}


def candidates(recommended: pd.DataFrame, *, combinations: bool) -> pd.DataFrame:
    """Each with its label, molar mass and class. `salt` holds the Liquid itself."""
    known = recommended[["liquid_id", "liquid", "smiles"]].drop_duplicates("liquid_id")
    salts = [liquid_from_structure(smiles) for smiles in known["smiles"]]
    rows = known.assign(measured=True, salt=salts)
    if combinations:
        uses = Counter(ion for salt in salts for ion, _ in salt.ions)
        ions = [ion for ion, count in uses.items() if count >= LIQUIDS_PER_KNOWN_ION]
        pairs = (Liquid.pair(a, b) for a in ions if a.charge > 0 for b in ions if b.charge < 0)
        more = pd.DataFrame(
            [(pair.liquid_id, pair.smiles, False, pair) for pair in pairs],
            columns=["liquid_id", "smiles", "measured", "salt"],
        )
        rows = pd.concat([rows, more]).drop_duplicates("liquid_id")
    rows = rows.sort_values("liquid_id", ignore_index=True)
    classes = pd.DataFrame(map(classify, rows["salt"]), columns=SaltClass._fields)
    return rows.join(classes).assign(molar_mass=[salt.molar_mass for salt in rows["salt"]])


def named(rows: pd.DataFrame) -> pd.DataFrame:
    """With a label for each, and the names of its ions."""
    labels = zip(rows["liquid"], rows["salt"], strict=True)
    return rows.assign(
        liquid=[x if isinstance(x, str) else abbreviate(salt) or salt.smiles for x, salt in labels],
        cation=pd.Series([name_ion(salt.cation) for salt in rows["salt"]], rows.index, "str"),
        anion=pd.Series([name_ion(salt.anion) for salt in rows["salt"]], rows.index, "str"),
    )


def having(rows: pd.DataFrame, text: str) -> pd.Series:
    """Which have this trait, or any of several that are joined by ' or '."""
    found = pd.Series(False, rows.index)
    for word in text.split(" or "):
        found |= _having(rows, word.strip())
    return found


def _having(rows: pd.DataFrame, word: str) -> pd.Series:
    trait = word.lower()
    if trait in ("protic", "aprotic"):
        return rows["is_protic"] == (trait == "protic")
    if trait in LIABILITIES:
        return rows["liabilities"].fillna("").str.contains(trait)
    ions = {ion for salt in rows["salt"] for ion, _ in salt.ions}
    # A bare Cl is the element, and [Cl] or chloride is the ion.
    if trait in TRAITS or (len(word) <= 2 and word.istitle()):
        chosen = {ion for ion in ions if _is(ion, word)}
    else:
        ids = ion_ids_of(word)
        chosen = {ion for ion in ions if ion.ion_id in ids}
    if not chosen and trait not in TRAITS:
        raise InputError(
            f"no salt here has the trait, element or ion {word!r}; {hint(trait, TRAITS)}"
        )
    flags = [any(ion in chosen for ion, _ in salt.ions) for salt in rows["salt"]]
    return pd.Series(flags, rows.index, bool)


def _is(ion: Ion, word: str) -> bool:
    trait = word.lower()
    if trait == "halogen":
        return not _HALOGENS.isdisjoint(ion.atoms)
    if trait == "metal":
        return has_metal(ion.mol)
    return family_of(ion) == trait if trait in FAMILIES else word in ion.atoms
