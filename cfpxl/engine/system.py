"""The product system: every table with its outputs' shares, its links and its adjusted amounts."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from cfpxl.engine import adjustments
from cfpxl.engine.allocation import amounts_in, shares_of, total_in
from cfpxl.engine.choices import Choices
from cfpxl.engine.findings import Findings
from cfpxl.engine.flows import Flow, Node, Supply, node_of
from cfpxl.engine.links import Links, Maker, find_links
from cfpxl.engine.natures import Nature
from cfpxl.engine.rules import PRODUCTION, Rules
from cfpxl.engine.selectors import Index
from cfpxl.engine.sources.heat_content import heat_conversion
from cfpxl.engine.target import Final, Target, find_final, find_target
from cfpxl.factors.library import Library
from cfpxl.model.notes import NO_STATE
from cfpxl.model.study import Product, Quantity, Study
from cfpxl.model.table import Allocation, Column, Header, Row
from cfpxl.problems import Refusal, error, warning
from cfpxl.units import WATER, Cloth, ratio


@dataclass(frozen=True, slots=True)
class System:
    nodes: dict[int, Node]  # by the table's index
    methods: dict[int, Allocation]
    links: Links
    target: Target
    final: int | None

    def supplies(self, makers: Sequence[Maker]) -> tuple[Supply, ...]:
        return tuple(supply for table, key in makers for supply in self.nodes[table].supplies(key))

    def makers_of(self, key: str) -> tuple[Supply, ...]:
        return self.supplies(self.links.ends.get(key, ()))


def _with_cloth(node: Node, cloths: dict[str, Cloth]) -> Node:
    """Width and weight in 基本信息 serve the final product only; those in 产品清单 their own."""

    def dressed(row: Row) -> Row:
        return replace(row, cloth=row.cloth.over(cloths[row.key])) if row.key in cloths else row

    def flow_of(flow: Flow) -> Flow:
        return replace(flow, row=dressed(flow.row)) if flow.row.key in cloths else flow

    return replace(
        node, outputs=tuple(map(dressed, node.outputs)), flows=tuple(map(flow_of, node.flows))
    )


def _method(node: Node, rules: Rules, choices: Choices, findings: Findings) -> Allocation:
    if len({row.key for row in node.outputs}) < 2 and not node.table.allocation:
        return Allocation.OUTPUT
    method = choices.allocation or node.table.allocation or rules.allocation_for(node)
    if len(node.outputs) < 2:
        return Allocation.OUTPUT
    if method is Allocation.VALUE and not (
        rules.parameters.allocation_by_value or choices.allocation
    ):
        findings.report(error("allocation_invalid.value", node.table.at(Header.ALLOCATION)))
        return Allocation.OUTPUT
    findings.assume(f"allocation_{method}", process=node.table.name)
    return method


def _unusable(flow: Flow) -> Flow:
    return replace(flow, row=replace(flow.row, faulty=flow.row.faulty | {Column.UNIT}))


def _on_basis(flow: Flow, node: Node, system: System, study: Study, findings: Findings) -> Flow:
    """A unit such as kWh/t is brought to the total of its table."""
    per, target = flow.row.per, system.target
    if per is None or node.broken:
        return flow
    products = [p for p in study.products if not flow.row.owners or p.key in flow.row.owners]
    if node.outputs:
        basis = total_in(per, node.main_outputs)
    elif products:
        amounts = amounts_in(per, [(p.output, p.cloth.over(study.cloth)) for p in products])
        basis = None if amounts is None else sum(amounts)
    else:
        size = ratio(target.unit, per, study.cloth)
        basis = size and size * (1.0 if target.per_unit else target.output or 1.0)
    if basis is None:
        findings.report(error("unit_mismatch.per", flow.row.at(Column.UNIT), per=per))
        return _unusable(flow)
    return replace(flow, basis=basis)


def _size(made: Row, flow: Flow, findings: Findings) -> float:
    """How much of the input's unit one of the output's is."""
    row = flow.row
    through = WATER if flow.nature is Nature.WATER else made.cloth.over(row.cloth)
    if (size := ratio(made.unit, row.unit, through)) is not None:
        return size
    if flow.nature is Nature.HEAT:
        stated = made if made.notes.steam != NO_STATE else replace(made, notes=row.notes)
        return heat_conversion(stated, row.unit, findings)[0]
    units = {"unit": row.unit, "other": made.unit}
    raise Refusal(error("unit_mismatch.link", row.at(Column.UNIT), item=row.name, **units))


def _linked(flow: Flow, node: Node, system: System, study: Study, findings: Findings) -> Flow:
    if not (makers := system.links.by_input.get(flow.row.place)):
        return flow
    supplies = system.supplies(makers)
    if not flow.row.is_readable or any(system.nodes[table].broken for table, _ in makers):
        return _unusable(replace(flow, supplies=supplies))
    findings.assume("links")
    if node.serves and all(key == system.target.key for _, key in makers):
        if node.stage == PRODUCTION and system.target.key != study.product_key:
            findings.report(
                warning(
                    "data_missing.output",
                    flow.row.place,
                    process=node.table.name,
                    item=flow.row.name,
                )
            )
        return replace(flow, supplies=supplies)  # the final product, passing through a warehouse
    try:
        supplied = sum(supply.row.amount * _size(supply.row, flow, findings) for supply in supplies)
    except Refusal as refusal:
        findings.report(refusal.problem)
        return _unusable(replace(flow, supplies=supplies))
    return replace(flow, supplies=supplies, supplied=supplied)


def _output_figures(node: Node, system: System, study: Study) -> list[float]:
    """The output as the user may have typed it in 分配."""
    rows = node.main_outputs or [supply.row for supply in system.makers_of(system.target.key)]
    figures = [sum(row.amount for row in rows), *(row.amount for row in rows)]
    if node.serves:
        stated = [study.output.amount] if study.output else []
        figures = [*stated, system.target.output or 0.0, *figures]
    return [figure for figure in figures if figure]


def _adjusted(
    system: System, study: Study, library: Library, choices: Choices, findings: Findings
) -> System:
    shares, omissions = Index(study.shares, study.tables), Index(study.omissions)
    nodes = {}
    for index, node in system.nodes.items():
        flows = [_on_basis(flow, node, system, study, findings) for flow in node.flows]
        flows = [_linked(flow, node, system, study, findings) for flow in flows]
        node = replace(node, flows=tuple(adjustments.with_deductions(flows, library, findings)))
        per_unit = node.serves and system.target.per_unit
        outputs = _output_figures(node, system, study)
        node = replace(
            node, flows=tuple(adjustments.with_shares(node, shares, per_unit, outputs, findings))
        )
        flows = [
            replace(flow, basis=flow.basis * choices.scaled[flow.row.place])
            if flow.row.place in choices.scaled
            else flow
            for flow in adjustments.with_omissions(node, omissions)
        ]
        nodes[index] = replace(node, flows=tuple(flows))
    findings.problems += adjustments.unmatched_shares(shares, study.tables)
    return replace(system, nodes=nodes)


def _reported_rows(
    nodes: dict[int, Node], links: Links, final: Final | None, study: Study
) -> list[Row]:
    keys = dict.fromkeys(product.key for product in study.products if product.key in links.ends)
    if final and (len(keys) < len(study.products) or not keys):
        keys[final.key] = None
    makers = (maker for key in keys for maker in links.ends.get(key, ()))
    return [supply.row for table, key in makers for supply in nodes[table].supplies(key)]


def products_made(system: System, rules: Rules, cloth: Cloth) -> tuple[Product, ...]:
    """The last table's products, if the standard reports them together and there are several."""
    node = None if system.final is None else system.nodes[system.final]
    by_key: dict[str, list[Row]] = {}
    for row in rules.products_of(node) if node and not node.broken else ():
        by_key.setdefault(row.key, []).append(replace(row, cloth=row.cloth.over(cloth)))
    products = []
    for key, rows in by_key.items():
        row = rows[0]
        if not (made := total_in(row.unit, rows)):
            return ()
        output, textile = Quantity(made, row.unit), row.item.textile
        products.append(Product(row.name, key, output, row.place, row.cloth, textile=textile))
    return tuple(products) if len(products) > 1 else ()


def build_system(
    study: Study, rules: Rules, library: Library, choices: Choices, findings: Findings
) -> System:
    found = [
        node_of(index, table, rules.table_stage(table), library, findings)
        for index, table in enumerate(study.tables)
        if any(row.amount or not row.is_readable for row in table.rows)
    ]
    links = find_links(found, rules.same_product)
    final = find_final(found, links, study, rules)
    cloths = {product.key: product.cloth.over(study.cloth) for product in study.products}
    if final:
        cloths.setdefault(final.key, study.cloth)
    nodes, methods = {}, {}
    for node in (_with_cloth(node, cloths) for node in found):
        methods[node.index] = method = _method(node, rules, choices, findings)
        shares = () if node.broken else shares_of(node.outputs, method, findings)
        nodes[node.index] = replace(node, shares=shares)
    rows = _reported_rows(nodes, links, final, study)
    target = find_target(list(nodes.values()), final, rows, study, rules, findings)
    system = System(nodes, methods, links, target, final.node.index if final else None)
    return _adjusted(system, study, library, choices, findings)
