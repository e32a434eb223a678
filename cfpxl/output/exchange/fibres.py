"""What a product's names say of its fibres."""

import re

from cfpxl.forms.glossary import key_of
from cfpxl.model.item import TEXTILES, ItemKind, Trait
from cfpxl.model.study import Fact
from cfpxl.model.table import Row
from cfpxl.output.assessment import Assessment
from cfpxl.results import Kind

_FOSSIL = (
    "(?<!洗)涤|聚酯|锦纶|尼龙|氨纶|棉氨|腈|丙纶|维纶|化纤|化学纤维|混纺|包芯|低熔点|弹力|醋酯"
    r"|polyester|nylon|polyamide|acrylic|elastane|spandex|synthetic|blend|(?<![a-z])(?:cvc|t/?c)(?![a-z])"
)
_OTHER = (
    "粘胶|黏胶|人棉|莫代尔|天丝|莱赛尔|竹纤维|麻|羊毛|羊绒|蚕丝"
    "|viscose|modal|lyocell|linen|hemp|wool|silk"
)
MAY_BE_FOSSIL = re.compile(_FOSSIL, re.IGNORECASE)
NOT_COTTON = re.compile(f"{_FOSSIL}|{_OTHER}", re.IGNORECASE)


def _may_be_fibre(row: Row) -> bool:
    is_unknown = row.item.kind is ItemKind.UNKNOWN and not row.item.has(Trait.NO_FIBRE)
    return is_unknown or row.item.kind in TEXTILES


def _words(row: Row) -> str:
    """The name, and the fibres that its codes stand for."""
    return " ".join((row.key, *(row.item.textile.composition if row.item.textile else ())))


def make_up(of: Assessment, product: str | None = None) -> str:
    """A product's name, its stated composition, and those of its inputs that may be fibre."""
    name = product or of.product
    rows = (x.row for x in of.result.lines if x.row and x.kind is Kind.MATERIALS and x.amount > 0)
    inputs = (
        _words(row) for row in rows if row.product in ("", key_of(name)) and _may_be_fibre(row)
    )
    stated = of.study.says(Fact.COMPOSITION) if len(of.study.products) < 2 else ""
    return " ".join(dict.fromkeys((name, stated, *inputs)))


def is_blend(of: Assessment) -> bool:
    """Whether a product that is named as cotton alone has other fibres among its inputs."""
    is_cotton = re.search("棉|cotton", of.product, re.IGNORECASE) and not NOT_COTTON.search(
        of.product
    )
    return bool(is_cotton and NOT_COTTON.search(make_up(of)))
