"""Water. What the mill pumps or reuses itself carries no factor: the pumps are on its meter."""

from cfpxl.engine.burdens import Burden, listed
from cfpxl.engine.conversions import converted
from cfpxl.engine.flows import Flow
from cfpxl.engine.sources.site import Site, row_factor
from cfpxl.model.item import Obtained, Trait
from cfpxl.results import Kind
from cfpxl.units import WATER


def water(site: Site, flow: Flow) -> list[Burden]:
    row = flow.row
    is_raw = row.item.has(Trait.UNPAID_WATER)
    is_free = flow.obtained is not Obtained.BOUGHT and (is_raw or flow.obtained)
    if row_factor(row) is None and is_free:
        site.findings.assume("own_water")
        return [listed(Kind.WATER, "own_water")]
    usual = site.library.factor("raw_water" if is_raw else row.item.entry)
    factor = site.own_factor(row, usual, WATER) or usual
    return [Burden(Kind.WATER, factor, *converted(row, factor.per, WATER))]
