"""What the balance and the ranges are checked on: each table, or the mill as a whole."""

from collections.abc import Iterator
from dataclasses import dataclass
from re import Pattern

from cfpxl.engine.allocation import Sized, sized
from cfpxl.engine.flows import Flow
from cfpxl.engine.inventory import Inventory
from cfpxl.model.study import Quantity
from cfpxl.problems import Phrase, Place, Text


@dataclass(frozen=True, slots=True)
class Subject:
    """Flows with their multipliers, against the product that they made."""

    name: Text
    patterns: frozenset[str]  # of the standard's ranges and balances, that fit it
    place: Place
    flows: tuple[tuple[Flow, float], ...]
    products: tuple[Sized, ...]
    by_products: tuple[Sized, ...] = ()

    def fits(self, process: Pattern[str]) -> bool:
        return process.pattern in self.patterns


def _mill(inventory: Inventory) -> Subject:
    """Per declared unit. What passes between the mill's own tables is neither in nor out."""
    study, system, scales = inventory.study, inventory.system, inventory.scales.whole
    target = system.target
    products = [
        (Quantity(p.output.amount / target.output, p.output.unit), p.cloth.over(study.cloth))
        for p in study.products
        if target.output
    ]
    cloth = next((supply.row.cloth for supply in system.makers_of(target.key)), study.cloth)
    return Subject(
        name=Phrase("method.whole_mill"),
        patterns=frozenset({""}),
        place=next(iter(system.nodes.values())).table.place,
        flows=tuple((f, float(scales[f.table])) for f in inventory.flows if not f.supplies),
        products=tuple(products) or ((Quantity(1.0, target.unit), cloth),),
    )


def subjects(inventory: Inventory) -> Iterator[Subject]:
    nodes = inventory.system.nodes.values()
    if not inventory.rules.parameters.checks_each_table:
        if nodes and inventory.system.target.scalable and not any(node.broken for node in nodes):
            yield _mill(inventory)
        return
    makers = [node for node in nodes if not node.serves]
    if nodes and not makers and inventory.system.target.scalable:
        yield _mill(inventory)
    for node in (node for node in makers if not node.broken):
        yield Subject(
            name=node.table.name,
            patterns=node.table.meaning.patterns,
            place=node.table.place,
            flows=tuple((flow, 1.0) for flow in node.flows),
            products=tuple(map(sized, node.main_outputs)),
            by_products=tuple(sized(row) for row in node.outputs if row.key in node.by_products),
        )
