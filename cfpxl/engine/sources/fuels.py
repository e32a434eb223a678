"""Fuels: what burning them emits (GB/T 32151.12), and what supplying them did."""

from cfpxl.engine.burdens import Burden, said
from cfpxl.engine.conversions import converted
from cfpxl.engine.flows import Flow
from cfpxl.engine.sources.site import Site
from cfpxl.factors.library import Fuel, Library
from cfpxl.model.factor import Factor, Origin
from cfpxl.model.item import Trait
from cfpxl.model.table import Column, Row
from cfpxl.problems import Refusal, Text, Words, error, warning
from cfpxl.results import Group, Kind
from cfpxl.units import GJ, KG, Dimension, Substance, Unit, ratio

_LIQUEFIED, _GASES = ("lpg", "lng"), ("natural_gas", "lng")


def substance_of(row: Row, fuel: Fuel) -> Substance:
    """Cubic metres of a liquefied gas may be liquid or gas, some 250 times apart."""
    if fuel.id in _LIQUEFIED and row.unit.dimension is Dimension.VOLUME and row.unit.size >= 1:
        return Substance()
    return fuel.substance


def _stated_heat(library: Library, row: Row, fuel: Fuel) -> float | None:
    """Net GJ in one of the row's unit, where its name says that this is not the library's."""
    item, constants = row.item, library.constants["fuels"]
    if item.has(Trait.STANDARD_COAL) and row.unit.dimension is not Dimension.ENERGY:
        if (kilograms := ratio(row.unit, KG)) is None:
            raise Refusal(error("unit_mismatch.standard_coal", row.at(Column.ITEM), item=row.name))
        return float(kilograms * constants["standard_coal"] / 1000)
    is_gross = item.has(Trait.GROSS_HEATING_VALUE)
    net = constants["net_of_gas" if fuel.id in _GASES else "net_of_others"] if is_gross else 1.0
    if gigajoules := ratio(row.unit, GJ):
        return gigajoules * net if is_gross else None
    units = ratio(row.unit, fuel.per, substance_of(row, fuel))
    return units * item.heating_value * net / 1000 if units and item.heating_value else None


def _in_units_of(library: Library, row: Row, fuel: Fuel, per: Unit) -> tuple[float, Text]:
    """A stated heating value counts as so much of the library's fuel as holds the same heat."""
    heat, size = _stated_heat(library, row, fuel), ratio(GJ, per, fuel.substance)
    if heat is None or size is None:
        return converted(row, per, substance_of(row, fuel))
    return heat * size, said(
        "by_heat", unit=row.unit, heat=heat, size=f"{heat * size:.6g}", other=per
    )


def heat_in(library: Library, flow: Flow) -> float | None:
    """GJ on the table's basis; None for a fuel whose heating value is unknown."""
    row, fuel = flow.row, library.fuels.get(flow.row.item.entry)
    try:
        size = _in_units_of(library, row, fuel, GJ)[0] if fuel else ratio(row.unit, GJ)
    except Refusal:
        return None
    return None if size is None else flow.amount * size


def _own(site: Site, row: Row, own: Factor, fuel: Fuel | None) -> Burden:
    """The user's factor is the whole factor, and for the fuel as the row or the factor names it."""
    through = substance_of(row, fuel) if fuel else None
    is_standard_coal = row.item.has(Trait.STANDARD_COAL) and not own.item.has(Trait.STANDARD_COAL)
    if fuel and is_standard_coal:
        size, how = _in_units_of(site.library, row, fuel, own.per)
    else:
        size, how = converted(row, own.per, through)
    burning = fuel.combustion.value * (ratio(own.per, fuel.per, through) or 0.0) if fuel else 0.0
    if own.value < burning * 0.995:
        place = row.at(Column.ITEM) if own.origin is Origin.FILE else own.place
        figures = {"value": own.value, "burning": burning, "unit": own.per}
        site.findings.report(warning("fuel_factor_low", place, item=row.name, **figures))
    return Burden(Kind.FUEL, own, size, how, group=Group.COMBUSTION)


def _tell_how_it_was_read(site: Site, row: Row, fuel: Fuel) -> None:
    item, place = row.item, row.at(Column.ITEM)
    if item.is_open:
        taken = Words(fuel.combustion.name, fuel.combustion.name_en)
        site.findings.report(warning("name_open", place, item=row.name, taken=taken))
    if item.has(Trait.STANDARD_COAL):
        site.findings.assume("standard_coal")
    elif heat := _stated_heat(site.library, row, fuel):
        site.findings.report(
            warning("heating_value_stated", place, item=row.name, heat=heat, unit=row.unit)
        )
    if row.unit.dimension is Dimension.VOLUME and fuel.per is KG and fuel.substance.m3_per_kg:
        site.findings.assume("density", item=row.name, density=0.001 / fuel.substance.m3_per_kg)


def fuel_burdens(site: Site, flow: Flow) -> list[Burden]:
    row, fuel = flow.row, site.library.fuels.get(flow.row.item.entry)
    through = substance_of(row, fuel) if fuel else None
    if own := site.own_factor(row, fuel.whole if fuel else None, through):
        return [_own(site, row, own, fuel)]
    if fuel is None:
        raise Refusal(site.missing(row.item, row.name, row.at(Column.ITEM), "energy"))
    size, how = _in_units_of(site.library, row, fuel, fuel.per)
    _tell_how_it_was_read(site, row, fuel)
    supply = Burden(Kind.FUEL, fuel.supply, size, how, said("supply"))
    if (
        fuel.id in site.rules.parameters.fuels_without_combustion
        and not site.choices.with_combustion
    ):
        return [supply]
    site.findings.assume("fuels")
    burning = Burden(
        Kind.FUEL,
        fuel.combustion,
        size,
        how,
        said("combustion"),
        Group.COMBUSTION,
        biogenic=fuel.biogenic,
    )
    return [burning, supply]
