"""Several products in one workbook: their ranking, and that they add up to the mill."""

from collections.abc import Iterator

from cfpxl.output.assessment import Assessment, symbol
from cfpxl.output.values import Block, Cell, Chart, Column, Figure, Link, Table, Total, Working
from cfpxl.problems import column_letters
from cfpxl.results import ProductResult

_MOST_BARS = 20


def _has_weights(of: Assessment) -> bool:
    return any(product.by_weights is not None for product in of.result.products)


def _has_counts(of: Assessment) -> bool:
    return any(product.by_count is not None for product in of.result.products)


def product_columns(of: Assessment) -> list[Column]:
    return [
        *of.columns("rank", product=32, rank=7),
        Column(f"{of.text('column.footprint')}\n{of.unit}", 14),
        *(Column(of.stage(stage), 15) for stage in of.result.stages),
        *(of.columns(by_weights=14) if _has_weights(of) else ()),
        *(of.columns(by_count=14) if _has_counts(of) else ()),
        *(of.columns(whole=16) if any(p.whole is not None for p in of.result.products) else ()),
        Column(f"{of.text('column.output')}\n{symbol(of.result.declared_unit)}", 13),
        *of.columns(period_total=16),
    ]


def _row(of: Assessment, rank: int, product: ProductResult) -> list[Cell]:
    return [
        Link(product.place, product.name),
        Figure(rank),
        of.figure(product.footprint),
        *(of.figure(product.stages.get(stage, 0.0)) for stage in of.result.stages),
        *(of.figure(x) for x in (product.by_weights, product.by_count) if x is not None),
        *([] if product.whole is None else [of.figure(product.whole)]),
        Figure(product.output),
        Figure(product.output * product.footprint, 1),
    ]


def _reconciliation(of: Assessment) -> Table:
    result = of.result
    output = sum(product.output for product in result.products)
    of_products = sum(product.output * product.footprint for product in result.products)
    of_mill = result.total * (result.output or output)
    rows: list[list[Cell]] = [
        [of.text("products.mean", unit=of.unit), of.figure(result.total, Total())],
        [of.text("products.mill"), Figure(of_mill, 1)],
        [of.text("products.sum"), Figure(of_products, 1)],
    ]
    total: list[Cell] = [of.text("products.difference"), Figure(abs(of_products - of_mill), 1)]
    return Table(of.text("title.reconciliation"), of.columns(item=3, value=1), rows, total)


def products(of: Assessment) -> Iterator[Block]:
    ranked = sorted(of.result.products, key=lambda product: -product.footprint)
    columns = product_columns(of)
    rows = [_row(of, rank, product) for rank, product in enumerate(ranked, 1)]
    letter = column_letters(len(columns) - 1)
    output = Working(f"SUM({letter}{{first}}:{letter}{{last}})", sum(p.output for p in ranked))
    emitted = Figure(sum(product.output * product.footprint for product in ranked), 1)
    total = [of.text("total"), *[None] * (len(columns) - 3), output, emitted]
    stages = tuple(range(3, 3 + len(of.result.stages)))
    chart = Chart(stages, min(len(rows), _MOST_BARS), of.unit, stacked=True, beside=False)
    note = of.sentences(
        of.text("products.shared"),
        of.text("products.weights") if _has_weights(of) else "",
        of.text("products.counts") if _has_counts(of) else "",
        of.text("products.charted", count=_MOST_BARS) if len(rows) > _MOST_BARS else "",
    )
    yield _reconciliation(of)
    yield Table(of.text("title.ranking"), columns, rows, total, note, chart)
