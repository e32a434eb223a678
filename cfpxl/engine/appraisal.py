"""Every row's burdens: each flow goes to the module for its kind of source."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial

from cfpxl.engine.burdens import Burden, listed, said, unpriced
from cfpxl.engine.conversions import AlreadyReported
from cfpxl.engine.findings import Findings
from cfpxl.engine.flows import Flow, Node
from cfpxl.engine.natures import Nature
from cfpxl.engine.rules import PRODUCTION
from cfpxl.engine.sources import heat, materials, process_gases, transport, wastes
from cfpxl.engine.sources.electricity import electricity
from cfpxl.engine.sources.fuels import fuel_burdens
from cfpxl.engine.sources.own_energy import check_own_energy
from cfpxl.engine.sources.site import Site
from cfpxl.engine.sources.water import water
from cfpxl.model.factor import Factor
from cfpxl.model.study import TransportMethod
from cfpxl.model.table import Column, Route, Row, Section
from cfpxl.problems import Place, Refusal, note, warning
from cfpxl.results import Kind, Standing

Source = Callable[[Site, Flow], list[Burden]]
Appraised = tuple[Flow, list[Burden]]


def _not_used(site: Site, flow: Flow) -> list[Burden]:
    row = flow.row
    site.findings.report(
        warning("not_consumed", row.at(Column.ITEM), item=row.name, word=row.item.head)
    )
    return [listed(Kind.PROCESS, "not_consumed")]


_SOURCES: dict[Nature, tuple[Kind, Source]] = {
    Nature.ELECTRICITY: (Kind.ELECTRICITY, electricity),
    Nature.FUEL: (Kind.FUEL, fuel_burdens),
    Nature.HEAT: (Kind.HEAT, heat.heat),
    Nature.AIR: (Kind.ELECTRICITY, heat.compressed_air),
    Nature.WATER: (Kind.WATER, water),
    Nature.GAS: (Kind.PROCESS, process_gases.gas),
    Nature.ANAEROBIC: (Kind.PROCESS, process_gases.anaerobic),
    Nature.OUTSOURCED: (Kind.OUTSOURCED, materials.outsourced),
    Nature.WASTE: (Kind.WASTE, wastes.waste),
    Nature.NOT_USED: (Kind.PROCESS, _not_used),
}


def _leg(site: Site, row: Row, route: Route) -> list[Burden]:
    return [transport.leg(site, row, route)]


class _Appraiser:
    def __init__(self, site: Site) -> None:
        self.site = site

    @cached_property
    def means(self) -> dict[str, Factor | None]:
        """By material, where the standard lets some suppliers' figures speak for the others."""
        groups: dict[str, list[Flow]] = {}
        for flow in self.site.flows if self.site.rules.parameters.suppliers_mean else ():
            if flow.nature is Nature.MATERIAL and not flow.supplies and flow.row.is_readable:
                groups.setdefault(flow.row.item.identity, []).append(flow)
        return {identity: materials.suppliers_mean(flows) for identity, flows in groups.items()}

    def site_for(self, flow: Flow) -> Site:
        """What is wrong with a row that is left out is of no concern."""
        return replace(self.site, findings=Findings()) if flow.omission else self.site

    def attempt(self, site: Site, kind: Kind, price: Callable[[], list[Burden]]) -> list[Burden]:
        try:
            return price()
        except Refusal as refusal:
            site.findings.report(refusal.problem)
        except AlreadyReported:
            pass
        return [unpriced(kind)]

    def _material(self, site: Site, flow: Flow) -> list[Burden]:
        return materials.material(site, flow, self.means.get(flow.row.item.identity))

    def _exempt(self, site: Site, flow: Flow) -> list[Burden]:
        if flow.nature is not Nature.MATERIAL:
            return []
        own = None if flow.row.factor else site.listed_factor(flow.row)
        reason = site.rules.exemption(flow, site.system.nodes, own, site.findings)
        reason = "" if site.choices.with_fibre else reason
        return [listed(Kind.MATERIALS, reason)] if reason else []

    def own(self, node: Node, flow: Flow) -> list[Burden]:
        site = self.site_for(flow)
        kind, source = _SOURCES.get(flow.nature, (Kind.MATERIALS, self._material))
        if not flow.row.is_readable:
            return [unpriced(kind)]
        if flow.supplies:
            names = dict.fromkeys(site.system.nodes[s.table].table.name for s in flow.supplies)
            return [listed(kind, "linked", processes=tuple(names))]
        burdens = self.attempt(site, kind, lambda: self._exempt(site, flow) or source(site, flow))
        if flow.row.section is Section.HAULAGE:
            if transport.method_of(site) is TransportMethod.TONNE_KM:
                return [listed(Kind.TRANSPORT, "by_tonne_km")]
            return [replace(burden, kind=Kind.TRANSPORT) for burden in burdens]
        if flow.nature is Nature.MATERIAL:
            burdens += self.attempt(site, Kind.PROCESS, lambda: process_gases.released(site, flow))
        return burdens

    def carriage(self, flow: Flow, row: Row, cover: transport.Cover) -> list[Burden]:
        site = self.site_for(flow)
        if not row.is_readable or Column.FUEL_SPENT in row.faulty:
            return []
        if not (row.routes or row.fuel_spent) or flow.nature is Nature.NOT_USED:
            return []
        if not site.rules.counts_transport(site.system.nodes[flow.table], flow):
            site.findings.report(note("transport_outside", row.at(Column.MODE), item=row.name))
            return []
        if row.fuel_spent:
            return self.attempt(
                site, Kind.TRANSPORT, lambda: transport.by_fuel_spent(site, flow, row)
            )
        burdens = []
        for route in row.routes:
            if cover.covers(route):
                burdens.append(listed(Kind.TRANSPORT, "by_own_fuel", mode=route.mode))
            else:
                burdens += self.attempt(site, Kind.TRANSPORT, partial(_leg, site, row, route))
        return burdens

    def carriage_by_suppliers(self, flow: Flow) -> Iterator[Burden]:
        """A linked input that gives no transport takes that on its suppliers' output rows."""
        if flow.row.routes or flow.row.fuel_spent or not flow.supplied:
            return
        for supply in flow.supplies:
            for burden in self.carriage(flow, supply.row, transport.Cover()):
                conversion = burden.conversion * supply.row.amount / flow.supplied
                yield replace(
                    burden,
                    conversion=conversion,
                    how=said("from_output", how=burden.how, place=supply.row.place),
                )

    def outputs(self, node: Node) -> Iterator[Appraised]:
        """Transport of what leaves counts only where the standard's boundary reaches that far."""
        for row in node.outputs:
            flow = Flow(node.index, row, row, Nature.OUTPUT)
            if not (row.routes or row.fuel_spent) or row.place in self.consumed:
                continue
            if burdens := self.carriage(flow, row, transport.Cover()):
                yield flow, burdens

    @cached_property
    def consumed(self) -> set[Place]:
        return {s.row.place for flow in self.site.flows if flow.supplied for s in flow.supplies}

    def _cover(self, owns: Sequence[Appraised]) -> transport.Cover:
        hauled = [
            (f, b) for f, burdens in owns if f.row.section is Section.HAULAGE for b in burdens
        ]
        known = all(burden.standing is not Standing.UNPRICED for _, burden in hauled)
        fuel = sum(flow.amount * burden.per_unit for flow, burden in hauled)
        return transport.cover_of(self.site, [flow for flow, _ in owns], fuel if known else None)

    def tables(self) -> Iterator[Appraised]:
        """Tables without outputs are on one basis, so transport fuel in one speaks for them all."""
        nodes = self.site.system.nodes.values()
        owns = {node.index: [(flow, self.own(node, flow)) for flow in node.flows] for node in nodes}
        shared = self._cover([pair for node in nodes if node.serves for pair in owns[node.index]])
        for node in nodes:
            cover = shared if node.serves else self._cover(owns[node.index])
            for flow, burdens in owns[node.index]:
                carried = [*self.carriage(flow, flow.row, cover), *self.carriage_by_suppliers(flow)]
                yield flow, burdens + carried
            yield from self.outputs(node)


def appraise(site: Site) -> list[Appraised]:
    appraised = list(_Appraiser(site).tables())
    producing = {index for index, node in site.system.nodes.items() if node.stage == PRODUCTION}
    flows = [flow for flow in site.flows if not flow.omission]
    site.findings.problems += check_own_energy(site.library, flows, producing)
    return appraised
