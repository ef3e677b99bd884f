"""Readable abbreviations, such as [C4mim][NTf2], generated from structure."""

from ildb.chemistry.ions import Ion
from ildb.chemistry.liquids import Liquid


def abbreviate_ion(ion: Ion) -> str | None:
    return None


def abbreviate(liquid: Liquid) -> str | None:
    return None
