"""Which of several products a row belongs to: those that it names, or that hold its fibre."""

from collections.abc import Iterator, Sequence

from cfpxl.engine.allocation import amounts_in
from cfpxl.engine.flows import Flow
from cfpxl.model.item import Trait
from cfpxl.model.study import Product, Study
from cfpxl.model.table import Row, Section
from cfpxl.problems import Phrase, Problem, note, warning
from cfpxl.units import KG, ratio

Claims = tuple[float, ...]  # by product, for each unit of its output

_LEAST_SUPPLY = 0.9  # of the fibre in the products; moisture and size may add the rest


def _make_ups(products: Sequence[Product]) -> list[dict[str, float]] | None:
    known = [p.textile.composition for p in products if p.textile and p.textile.has_known_shares]
    return known if len(known) == len(products) else None


def _fibres(row: Row) -> dict[str, float]:
    textile = row.item.textile if row.section is Section.MATERIAL else None
    return textile.composition if textile and not row.item.has(Trait.TRIMMING) else {}


class Ownership:
    def __init__(self, products: Sequence[Product]) -> None:
        self.products = products
        self.make_ups = _make_ups(products) if len(products) > 1 else None

    def named(self, row: Row) -> Claims | None:
        claims = tuple(float(product.key in row.owners) for product in self.products)
        return claims if any(claims) else None

    def by_fibre(self, row: Row) -> Claims | None:
        """A blended yarn goes by the most of it that each product could hold."""
        if not (self.make_ups and (fibres := _fibres(row))):
            return None
        claims = tuple(
            min(make_up.get(fibre, 0.0) / share for fibre, share in fibres.items())
            for make_up in self.make_ups
        )
        return claims if any(claims) else None

    def claims(self, row: Row | None, is_linked: bool) -> Claims | None:
        """None for a row that all share."""
        if row is None:
            return None
        return self.named(row) or (None if is_linked else self.by_fibre(row))


def _shortages(study: Study, flows: Sequence[Flow], ownership: Ownership) -> Iterator[Problem]:
    things = [(product.output, product.cloth.over(study.cloth)) for product in study.products]
    made, sizes = amounts_in(KG, things), [ratio(f.row.unit, KG, f.row.cloth) for f in flows]
    if not (ownership.make_ups and made and flows and all(sizes)):
        return
    if not all(_fibres(flow.row) and flow.row.is_readable for flow in flows):
        return
    for fibre in dict.fromkeys(fibre for make_up in ownership.make_ups for fibre in make_up):
        needs = [kg * m.get(fibre, 0.0) for kg, m in zip(made, ownership.make_ups, strict=True)]
        bought = sum(
            flow.amount * (size or 0.0) * _fibres(flow.row).get(fibre, 0.0)
            for flow, size in zip(flows, sizes, strict=True)
        )
        if bought < _LEAST_SUPPLY * sum(needs):
            product = study.products[needs.index(max(needs))]
            place = product.composition.place if product.composition else product.place
            figures = {"need": sum(needs) / 1000, "bought": bought / 1000}
            yield warning(
                "blend_unsupplied", place, fibre=Phrase(f"method.fibre.{fibre}"), **figures
            )


def check_fibres(study: Study, all_flows: Sequence[Flow]) -> Iterator[Problem]:
    """A mill of one fibre needs no composition."""
    if len(study.products) < 2:
        return
    ownership = Ownership(study.products)
    flows = [flow for flow in all_flows if flow.is_fibre and not flow.supplies]
    yield from _shortages(study, flows, ownership)
    shared = [flow.row for flow in flows if not ownership.named(flow.row)]
    if ownership.make_ups:
        for row in (row for row in shared if not ownership.by_fibre(row)):
            yield note("fibre_by_output.unlisted", row.place, item=row.name)
    elif len({fibre for row in shared for fibre in _fibres(row)}) > 1:
        product = next(p for p in study.products if not (p.textile and p.textile.has_known_shares))
        yield note("fibre_by_output", product.place, item=product.name)
