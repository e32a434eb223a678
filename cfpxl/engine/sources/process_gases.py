"""Gases that a process releases itself: refrigerants, carbonates, fertiliser and effluent."""

from dataclasses import replace

from cfpxl.engine.burdens import Burden, said
from cfpxl.engine.conversions import converted
from cfpxl.engine.flows import Flow
from cfpxl.engine.natures import Nature
from cfpxl.engine.sources.site import Site
from cfpxl.model.factor import Factor
from cfpxl.model.item import ItemKind, Trait
from cfpxl.model.table import Column, Row
from cfpxl.problems import Refusal, Text, error, warning
from cfpxl.results import Group, Kind
from cfpxl.rounding import at_most
from cfpxl.units import CO2_PER_CARBON, KG, Substance, ratio

# The library's row for the CO2 from one kg used up, by the carbonate's own.
_CARBONATES = {
    entry: f"{entry}_release" for entry in ("soda_ash", "sodium_bicarbonate", "limestone")
}
_N2O_PER_NITROGEN = 44 / 28
# A world average of 2019, by the rule of docs/factors.md.
_DEFAULTS_SCORES, _DEFAULTS_SILK_SCORES = (5, 1, 7, 3, 5), (1, 4, 3, 3, 3)
METHANE = "ch4"


def _methane(site: Site) -> Substance:
    return Substance(m3_per_kg=1 / site.library.constants["fuels"]["methane_density"])


def _gas_burden(factor: Factor, size: float, how: Text, detail: Text = "") -> Burden:
    return Burden(Kind.PROCESS, factor, size, how, detail, Group.PROCESS)


def gwp(site: Site, gas: str) -> Factor:
    """From the standard's own table; a gas that it lacks takes the library's IPCC AR6 value."""
    parameters, factor = site.rules.parameters, site.library.factor(gas)
    if factor.name not in parameters.gwp:
        return factor
    return replace(factor, value=parameters.gwp[factor.name], source=parameters.gwp_source)


def gas(site: Site, flow: Flow) -> list[Burden]:
    row, item = flow.row, flow.row.item
    usual = gwp(site, item.entry) if item.entry else None
    if (factor := site.own_factor(row, usual) or usual) is None:
        raise Refusal(site.missing(item, row.name, row.at(Column.ITEM), "gas"))
    through = _methane(site) if item.entry == METHANE else row.cloth
    return [_gas_burden(factor, *converted(row, factor.per, through))]


def _is_recovered(flow: Flow) -> bool:
    return flow.row.item.has(Trait.METHANE_RECOVERED)


def _anaerobic(site: Site, flow: Flow) -> Burden:
    row = flow.row
    if _is_recovered(flow):
        size, how = converted(row, KG, _methane(site))
        return _gas_burden(gwp(site, METHANE), -size, how, said("methane_recovered"))
    usual = site.library.factor("anaerobic_cod")
    factor = site.own_factor(row, usual) or site.book.instead_of(usual.id) or usual
    return _gas_burden(factor, *converted(row, factor.per), said("anaerobic"))


def anaerobic(site: Site, flow: Flow) -> list[Burden]:
    """Methane from COD removed without air, less what was recovered (GB/T 32151.12)."""
    burden = _anaerobic(site, flow)
    if _is_recovered(flow):
        plant = [f for f in site.system.nodes[flow.table].flows if f.nature is Nature.ANAEROBIC]
        emitted = [(f.amount * _anaerobic(site, f).per_unit) for f in plant]
        made, recovered = sum(e for e in emitted if e > 0), -sum(e for e in emitted if e < 0)
        if not at_most(recovered, made) and all(f.row.is_readable for f in plant):
            raise Refusal(error("deduction_invalid.methane", flow.row.place))
    site.findings.assume("anaerobic")
    return [burden]


def _carbonate(site: Site, row: Row) -> list[Burden]:
    """Added whoever gave the material's factor."""
    if row.item.identity not in _CARBONATES:
        return []
    size, how = converted(row, KG, row.cloth)
    site.findings.assume("carbonates")
    factor = site.library.factor(_CARBONATES[row.item.identity])
    return [_gas_burden(factor, size * (row.item.strength or 1.0), how, said("carbonate"))]


def _nitrogen(site: Site, row: Row) -> float:
    """kg N per kg: from 含氮量, the name's grade, or the library."""
    item = row.item
    entry = site.library.entries.get(item.entry)
    if row.nitrogen is not None or Column.NITROGEN in row.faulty:
        return row.nitrogen or 0.0
    if item.nitrogen is not None:
        return item.nitrogen
    is_of_its_kind = item.kind is ItemKind.FERTILISER and item.entry == "organic_manure"
    if entry and entry.nitrogen is not None and (is_of_its_kind or not item.borrowed):
        return entry.nitrogen
    may_feed = item.kind in (ItemKind.FERTILISER, ItemKind.CHEMICAL, ItemKind.UNKNOWN)
    if may_feed and item.has(Trait.NITROGENOUS) and ratio(row.unit, KG, row.cloth):
        raise Refusal(error("nitrogen_missing", row.at(Column.NITROGEN), item=row.name))
    if may_feed and item.has(Trait.MAY_HOLD_NITROGEN):
        site.findings.report(warning("nitrogen_assumed", row.at(Column.NITROGEN), item=row.name))
    return 0.0


def _as_default(site: Site, gas: str) -> Factor:
    """What is uncertain of a field's gas is IPCC's default for its amount, not its GWP."""
    field, factor = site.library.constants["field"], gwp(site, gas)
    source = said("field_default", default=field["source"], gwp=factor.source)
    return replace(
        factor, source=source, year=2019, scores=_DEFAULTS_SCORES, silk_scores=_DEFAULTS_SILK_SCORES
    )


def _fertiliser(site: Site, row: Row) -> list[Burden]:
    """IPCC 2019, Tier 1: direct, volatilised and leached nitrogen, and the carbon of urea."""
    if not (nitrogen := _nitrogen(site, row)):
        return []
    field = site.library.constants["field"]
    indirect = (
        field["volatilised"] * field["of_volatilised"] + field["leached"] * field["of_leached"]
    )
    n2o = nitrogen * (field["direct"] + indirect) * _N2O_PER_NITROGEN
    size, _ = converted(row, KG, row.cloth)
    site.findings.assume("field")
    how = said("nitrous_oxide", nitrogen=nitrogen)
    burdens = [_gas_burden(_as_default(site, "n2o"), size * n2o, how, said("field_n2o"))]
    if row.item.identity in ("urea", "urea_industrial"):
        co2 = field["carbon_in_urea"] * CO2_PER_CARBON
        burdens.append(
            _gas_burden(_as_default(site, "co2"), size * co2, said("urea"), said("field_co2"))
        )
    return burdens


def released(site: Site, flow: Flow) -> list[Burden]:
    """What a material gives off in use."""
    on_field = site.rules.is_field(site.system.nodes[flow.table])
    return _carbonate(site, flow.row) + (_fertiliser(site, flow.row) if on_field else [])
