"""Bought steam, heat and hot water, and compressed air."""

from cfpxl.engine.burdens import Burden, listed
from cfpxl.engine.conversions import converted
from cfpxl.engine.flows import Flow
from cfpxl.engine.sources.heat_content import heat_conversion
from cfpxl.engine.sources.site import Site
from cfpxl.model.item import Trait
from cfpxl.model.table import Column, Obtained
from cfpxl.problems import Refusal, error
from cfpxl.results import Group, Kind
from cfpxl.units import GJ, Dimension, ratio


def heat(site: Site, flow: Flow) -> list[Burden]:
    row, usual = flow.row, site.library.factor("bought_heat")
    if flow.obtained is Obtained.OWN:
        return [listed(Kind.HEAT, "own_made")]
    if row.factor and row.factor.bare and ratio(row.factor.per, GJ) != 1:
        raise Refusal(error("factor_unit_doubtful.steam", row.at(Column.FACTOR), item=row.name))
    factor = site.own_factor(row, usual) or usual
    same_medium = factor.item.has(Trait.HOT_WATER) == row.item.has(Trait.HOT_WATER)
    if factor.per.dimension is not Dimension.ENERGY and not same_medium:
        factor = usual  # a figure per tonne of steam says nothing of a tonne of hot water
    size, how = heat_conversion(row, factor.per, site.findings)
    return [Burden(Kind.HEAT, factor, size, how, group=Group.BOUGHT_ENERGY)]


def compressed_air(site: Site, flow: Flow) -> list[Burden]:
    """The mill's own, unless the row says otherwise or brings a factor."""
    row, usual = flow.row, site.library.factor("compressed_air")
    if flow.obtained is Obtained.OWN or not (flow.obtained or row.factor):
        site.findings.assume("own_air")
        return [listed(Kind.ELECTRICITY, "own_made")]
    factor = site.own_factor(row, usual) or usual
    return [
        Burden(Kind.ELECTRICITY, factor, *converted(row, factor.per), group=Group.BOUGHT_ENERGY)
    ]
