"""The names that liquids are bought by: CAS numbers and trade names."""

import csv
import re
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from ildb.chemistry.names.spelling import key_of

CAS = re.compile(
    r"(?:CAS[ -]?(?:RN|No\.?|Nr\.?|number|#)?:? ?)?\[?0*([1-9]\d{1,6}-\d\d-\d)\]?", re.IGNORECASE
)
_BRAND = re.compile(r"(?:cyphos|aliquat|basionic|ecoeng|ammoeng|iolilyte)", re.IGNORECASE)
# Trade marks, and what sellers put in or leave out between the brand and the number.
FILLER = re.compile(r"®|tm|(?<=cyphos)r|(?<=aliquat)r|(?<=basionic)s?r?|il(?=\d)")


class Product(NamedTuple):
    """A row of products.csv."""

    name: str
    liquid: str
    """An abbreviation."""
    formula: str
    source: str
    agrees_with: str
    """A second source that gives this name to the same liquid."""
    remark: str

    @property
    def is_usable(self) -> bool:
        """A check digit cannot show whose number it is, so a model's word for it is not enough."""
        return self.source != "model-written" or bool(self.agrees_with) or not cas_in(self.name)

    @property
    def caveat(self) -> str:
        is_unchecked = self.source == "model-written" and not self.agrees_with
        return "; ".join(filter(None, (self.remark, "from a model-written list" * is_unchecked)))


def cas_in(name: str) -> str | None:
    """The CAS number that a name consists of, whether or not its check digit is right."""
    match = CAS.fullmatch(name)
    return match[1] if match else None


def has_right_check_digit(cas: str) -> bool:
    check, *digits = map(int, reversed(cas.replace("-", "")))
    return sum(place * digit for place, digit in enumerate(digits, start=1)) % 10 == check


def is_trade_name(name: str) -> bool:
    return bool(_BRAND.match(name))


@cache
def products() -> list[Product]:
    table = files(__package__).joinpath("products.csv").read_text(encoding="utf-8")
    return [Product(**row) for row in csv.DictReader(table.splitlines())]


def find_product(name: str) -> Product | None:
    return _by_key().get(product_key(name))


@cache
def _by_key() -> dict[str, Product]:
    return {product_key(product.name): product for product in products()}


def product_key(name: str) -> str:
    return cas_in(name) or FILLER.sub("", key_of(name))
