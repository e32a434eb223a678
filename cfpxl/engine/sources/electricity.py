"""Electricity: the grid, the mill's own plant, and bought green power."""

import math

from cfpxl.engine.burdens import Burden, listed, said
from cfpxl.engine.conversions import converted
from cfpxl.engine.flows import Flow
from cfpxl.engine.sources.site import Site
from cfpxl.model.factor import Factor, Origin
from cfpxl.model.item import Power, Trait
from cfpxl.model.study import Fact
from cfpxl.model.table import Column, Obtained, Row
from cfpxl.problems import Refusal, Text, error, warning
from cfpxl.results import Group, Kind, Mark
from cfpxl.units import KWH, ratio

_GRID, _GREEN = frozenset({Mark.GRID}), frozenset({Mark.GREEN})


def factor_year(site: Site, table: int) -> int:
    """As stated, else the standard's, else the year in which the period ends; then the nearest."""
    study, years = site.study, site.library.power_years
    own = study.tables[table].period
    ends = [table.period.year for table in study.tables if table.period and table.period.year]
    stated = site.choices.grid_year or study.grid_year
    wanted = stated or site.rules.parameters.grid_year or (own and own.year) or max(ends or years)
    year = min(years, key=lambda year: (abs(year - wanted), -year))
    if stated and year != stated:
        site.findings.report(warning("grid_year_unpublished", study.at(Fact.GRID_YEAR), year=year))
    return year


def _published(site: Site, entry: str, year: int) -> Factor:
    return site.library.power[entry, year].factor


def _burden(row: Row, factor: Factor, marks: frozenset[Mark], detail: Text = "") -> Burden:
    size, how = converted(row, factor.per)
    return Burden(Kind.ELECTRICITY, factor, size, how, detail, Group.BOUGHT_ENERGY, marks=marks)


def _is_national(site: Site, factor: Factor) -> bool:
    per_kwh = factor.value * (ratio(KWH, factor.per) or 0.0)
    published = (
        _published(site, Power.GRID.entry, year).value for year in site.library.power_years
    )
    return any(math.isclose(per_kwh, value, rel_tol=1e-6) for value in published)


def _grid(site: Site, row: Row, year: int, own: Factor | None, detail: Text = "") -> list[Burden]:
    national = _published(site, Power.GRID.entry, year)
    if own is None:
        site.findings.assume("grid_year", year=str(year), value=national.value)
    elif not _is_national(site, own):
        key = "grid_factor_own.sourced" if own.source else "grid_factor_own.unsourced"
        place = own.place if own.origin is not Origin.FILE else row.at(Column.ITEM)
        site.findings.report(
            warning(key, place, value=own.value, unit=own.per, national=national.value)
        )
    return [_burden(row, own or national, _GRID, detail)]


def _as_grid(site: Site, row: Row, year: int) -> list[Burden]:
    return _grid(site, row, year, site.book.instead_of(Power.GRID.entry), said("as_grid"))


def _is_bought(site: Site, flow: Flow, power: Power) -> bool:
    """Where the row does not say: only solar without a certificate is plausibly the mill's."""
    if flow.obtained:
        return flow.obtained is not Obtained.OWN
    if flow.row.item.has(Trait.GREEN) or flow.row.evidence or power is not Power.SOLAR:
        return True
    site.findings.report(
        warning("power_origin_assumed", flow.row.at(Column.ITEM), item=flow.row.name)
    )
    return False


def _named_source(site: Site, flow: Flow, power: Power, year: int) -> list[Burden]:
    row = flow.row
    published = None if power is Power.GREEN else _published(site, power.entry, year)
    if (factor := site.own_factor(row, published) or published) is None:
        raise Refusal(site.missing(row.item, row.name, row.at(Column.ITEM), "green"))
    bought = _is_bought(site, flow, power)
    if bought and not row.evidence:
        site.findings.report(
            warning("green_power_unproven", row.at(Column.EVIDENCE), item=row.name)
        )
        return _as_grid(site, row, year)
    if site.choices.all_grid:
        return _as_grid(site, row, year)
    site.findings.assume("green_bought" if bought else "green_own")
    burdens = [_burden(row, factor, frozenset() if power in (Power.COAL, Power.GAS) else _GREEN)]
    if bought:
        burdens.append(
            _burden(row, _published(site, "transmission", year), frozenset(), said("transmission"))
        )
    return burdens


def electricity(site: Site, flow: Flow) -> list[Burden]:
    row, year = flow.row, factor_year(site, flow.table)
    power = row.item.power or Power.GRID
    if power is Power.MIXED:
        raise Refusal(error("electricity_mixed", row.at(Column.ITEM), item=row.name))
    if flow.obtained is Obtained.OWN and power.burns_fuel:
        converted(row, KWH)
        return [listed(Kind.ELECTRICITY, "own_made")]
    if power is Power.GRID:
        return _grid(
            site, row, year, site.own_factor(row, _published(site, Power.GRID.entry, year))
        )
    return _named_source(site, flow, power, year)
