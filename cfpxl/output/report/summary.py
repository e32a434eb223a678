"""The page that opens a report: the figure, where it comes from, and how far it can be trusted."""

from collections.abc import Iterator
from dataclasses import replace

from cfpxl.model.item import TEXTILES, ItemKind
from cfpxl.model.study import Fact
from cfpxl.output.assessment import Assessment
from cfpxl.output.blocks import headline, quality
from cfpxl.output.report import facts, scope
from cfpxl.output.report.pieces import Fields, Piece
from cfpxl.output.values import Cell, Chart, Column, Table, share_of
from cfpxl.output.variants import for_customers
from cfpxl.results import Kind, Line
from cfpxl.rounding import percent

_GROUPS = {
    "textiles": TEXTILES,
    "chemicals": {ItemKind.DYE, ItemKind.AUXILIARY, ItemKind.SIZE, ItemKind.CHEMICAL},
    "packaging": {ItemKind.PACKAGING},
    "farming": {ItemKind.FERTILISER, ItemKind.PESTICIDE, ItemKind.FARM_INPUT},
}


def _group(of: Assessment, line: Line) -> str:
    if line.kind is not Kind.MATERIALS:
        return of.term("kind", line.kind)
    kind = line.row.item.kind if line.row else None
    return of.prose(f"group.{next((k for k, kinds in _GROUPS.items() if kind in kinds), 'other')}")


def groups(of: Assessment) -> Table:
    """No single material is named, and no amount is given."""
    sums: dict[str, float] = {}
    for line in of.result.counted:
        group = _group(of, line)
        sums[group] = sums.get(group, 0.0) + line.value
    total, ranked = of.result.total, sorted(sums.items(), key=lambda pair: -pair[1])
    rows: list[list[Cell]] = [[k, of.figure(v), share_of(v, total)] for k, v in ranked if v]
    name, share = of.columns(kind=7, share=2)
    last: list[Cell] = [of.text("total"), of.figure(total), share_of(total, total)]
    chart = Chart((1,), len(rows), of.unit)
    return Table(of.prose("group.title"), [name, Column(of.unit, 3), share], rows, last, "", chart)


def summary(of: Assessment, with_chart: bool = False) -> Iterator[Piece]:
    whole = for_customers(of)
    weak = whole.result.weak_share
    yield from headline.headline(of)
    pairs = {
        of.text("fact.period"): facts.or_blank(of, of.period),
        of.text("fact.boundary"): scope.boundary_words(whole),
        of.prose("label.quality"): of.sentences(
            quality.quality_sentence(of, of.result.quality),
            of.text("verdict.weak", share=percent(weak)) if weak else "",
        ),
        of.prose("label.conformity"): facts.conformity(of),
        of.prose("label.verification"): facts.verification(of),
    }
    yield Fields([*facts.fields(of, (Fact.PRODUCER, Fact.PRODUCT)).pairs, *pairs.items()])
    yield groups(whole) if with_chart else replace(groups(whole), chart=None)
