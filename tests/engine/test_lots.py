"""Each product gets the fibre that it is made of, once; what cannot be known is queried."""

import pytest
from pytest import approx

from tests.engine.test_articles import raw_materials, spinner
from tests.support.workbooks import keys

TWO = "甲 | 100 | t | 100%棉\n乙 | 100 | t | 棉60 涤40"
COTTONS = "JC40S | 100 | t\nC32S | 100 | t"


def bought(*rows):
    return "\n".join(
        f"{name} | t | {tonnes} | 排放因子={factor}" + "".join(f" | 产品={p}" for p in owners)
        for name, tonnes, factor, *owners in rows
    )


def queries(result):
    return {key for key in keys(result) if key.startswith(("product_", "fibre_split", "blend_"))}


# fmt: off
KNOWN = {
    "a blend replaces the pure yarn": (
        TWO, [("纯棉纱", 103, 5000), ("CVC 60/40 纱", 105, 7000)], [1.03 * 5000, 1.05 * 7000]),
    "a blend is topped up": (
        "甲 | 100 | t | 100%C\n乙 | 100 | t | 棉74 涤26",
        [("纯棉纱", 176, 5000), ("T/C 65/35 纱", 44, 6000)],
        [1.1 * 5000, 0.66 * 5000 + 0.44 * 6000]),
    "each blend to its like": (
        "甲 | 100 | t | 涤65 棉35\n乙 | 100 | t | 棉60 涤40",
        [("T/C 65/35 纱", 103, 6000), ("CVC 60/40 纱", 103, 7000)], [1.03 * 6000, 1.03 * 7000]),
    "a vague blend, named": (
        TWO, [("纯棉纱", 103, 5000), ("棉混纺纱", 103, 7000, "乙")], [1.03 * 5000, 1.03 * 7000]),
    "a vague blend": (
        TWO, [("纯棉纱", 146, 5000), ("棉混纺纱", 60, 7000)],
        [1.03 * 5000, 0.43 * 5000 + 0.6 * 7000]),
    "all of a vague blend": (
        TWO, [("纯棉纱", 103, 5000), ("棉混纺纱", 103, 7000)], [1.03 * 5000, 1.03 * 7000]),
    "a core-spun yarn": (
        "甲 | 100 | t | 棉\n乙 | 100 | t | 98%棉 2%氨纶",
        [("纯棉纱", 181, 5000), ("棉氨包芯纱", 25, 7000)],
        [1.03 * 5000, 0.78 * 5000 + 0.25 * 7000]),
    "own cotton": (
        "JC60S | 50 | t\nJC80S | 50 | t\nC21S | 100 | t",
        [("长绒棉", 105, 4000, "JC60S、JC80S"), ("棉纤维", 112, 2000)],
        [1.05 * 4000, 1.05 * 4000, 1.12 * 2000]),
    "own cotton in part": (
        COTTONS, [("长绒棉", 30, 4000, "JC40S"), ("棉纤维", 100, 2000), ("皮棉", 90, 2000)],
        [0.3 * 4000 + 0.8 * 2000, 1.1 * 2000]),
    "own cotton, compositions unknown": (
        "甲 | 100 | t\n乙 | 100 | t", [("长绒棉", 110, 4000, "甲"), ("棉纤维", 110, 2000)],
        [1.1 * 4000, 1.1 * 2000]),
    "own polyester, compositions unknown": (
        "甲 | 100 | t\n乙 | 100 | t", [("涤纶短纤", 110, 4000, "甲"), ("棉纤维", 110, 2000)],
        [1.1 * 4000, 1.1 * 2000]),
    "names that overlap": (
        f"{COTTONS}\nC21S | 100 | t",
        [("长绒棉", 165, 4000, "JC40S、C32S"), ("棉纤维", 165, 2000, "C32S、C21S")],
        [1.1 * 4000, 0.55 * 4000 + 0.55 * 2000, 1.1 * 2000]),
    "named, by content": (
        "T/C 65/35 45S | 100 | t\nCVC 60/40 32S | 100 | t",
        [("棉纤维", 104.5, 2000), ("涤纶短纤", 115.5, 3000, "T/C 65/35 45S，CVC 60/40 32S")],
        [1.1 * (0.65 * 3000 + 0.35 * 2000), 1.1 * (0.4 * 3000 + 0.6 * 2000)]),
    "organic": (
        "有机棉纱 32S | 50 | t | 100%棉\n普梳棉纱 32S | 150 | t",
        [("有机棉", 56, 1000), ("棉纤维", 165, 2000)], [1.12 * 1000, 1.1 * 2000]),
    "recycled": (
        "再生涤棉 65/35 32S | 100 | t\nT/C 65/35 32S | 100 | t",
        [("棉纤维", 77, 2000), ("再生涤纶短纤", 71.5, 500), ("涤纶短纤", 71.5, 3000)],
        [0.385 * 2000 + 0.715 * 500, 0.385 * 2000 + 0.715 * 3000]),
    "recycled in part": (
        "甲 | 100 | t | 再生棉20 棉80\n乙 | 100 | t | 再生棉50 棉50",
        [("再生棉", 77, 500), ("棉纤维", 143, 2000)],
        [0.22 * 500 + 0.88 * 2000, 0.55 * 500 + 0.55 * 2000]),
    "bare shares": (
        "C32/2 | 100 | t\nTC 32S | 100 | t | 80/20", [("棉纤维", 132, 2000), ("涤纶短纤", 88, 3000)],
        [1.1 * 2000, 0.22 * 2000 + 0.88 * 3000]),
}
QUERIED = [
    ("C32S | 100 | t\n棉涤混纺纱 | 100 | t", [("皮棉", 190, 2000), ("涤纶短纤", 30, 3000, "棉涤混纺纱")], "fibre_split"),
    (COTTONS, [("棉纤维", 220, 2000, "JC40S")], "product_fibre.none"),
    ("C32S | 100 | t\nR30S | 100 | t", [("棉纤维", 220, 2000)], "product_fibre.none"),
    (COTTONS, [("棉纤维", 125, 2000, "JC40S"), ("皮棉", 95, 2000)], "product_fibre"),
    (COTTONS, [("棉纤维", 105, 2000, "JC40S"), ("皮棉", 155, 2000, "C32S")], "product_fibre.excess"),
    ("有机棉纱 | 100 | t\nC32S | 100 | t", [("有机棉", 30, 1000), ("皮棉", 190, 2000)], "fibre_split.kind"),
    ("有机棉纱 | 100 | t\nC32S | 100 | t", [("有机棉", 190, 1000), ("皮棉", 30, 2000)], "fibre_split.kind"),
    ("甲 | 100 | t | 棉80 涤20\n乙 | 100 | t | 棉60 涤40", [("纯棉纱", 86, 5000), ("棉混纺纱", 120, 7000)], "fibre_split"),
    ("C32S | 100 | t\nCVC 32S | 100 | t | 40/60", [("皮棉", 220, 2000)], "product_unclear.composition"),
]
# fmt: on


@pytest.mark.parametrize(("listed", "rows", "expected"), KNOWN.values(), ids=KNOWN)
def test_each_product_gets_its_own_fibre_once(listed, rows, expected):
    result = spinner(listed, bought(*rows)).result()
    assert raw_materials(result) == approx(expected)
    assert not queries(result)


@pytest.mark.parametrize(("listed", "rows", "key"), QUERIED)
def test_a_split_that_cannot_be_right_or_known_is_queried(listed, rows, key):
    assert key in queries(spinner(listed, bought(*rows)).result())


@pytest.mark.parametrize(
    ("name", "count"),
    [("C32/2", 32), ("紧密纺 CF60S", 60), ("纯棉 40/2", 40), ("JC60/2", 60), ("JC40", 40)],
)
def test_a_cotton_count_is_read_in_the_trades_spellings(name, count):
    result = spinner(f"{name} | 100 | t\nC21S | 100 | t", "皮棉 | t | 220").result()
    textile = result.products[0].textile
    assert (textile.tex, textile.composition) == (approx(590.5 / count), {"cotton": 1})


@pytest.mark.parametrize("name", ["C98/2", "JC/T 60/40", "C97/3 弹力", "纯棉 98/2"])
def test_shares_are_not_taken_for_a_count(name):
    result = spinner(f"{name} | 100 | t\nC21S | 100 | t", "皮棉 | t | 220").result()
    assert result.products[0].textile.tex is None
