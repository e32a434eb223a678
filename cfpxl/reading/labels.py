"""What one column header says."""

import re
from functools import lru_cache
from typing import NamedTuple

from cfpxl.forms.vocabulary import COLUMNS, split_label
from cfpxl.grid.cells import Cell, Kind
from cfpxl.model.table import Column
from cfpxl.parsing.dates import DateCell, Stretch, stretches_in
from cfpxl.reading.spots import Spot

_OF_AMOUNT = re.compile(r"(?:[数产]量|用?[电水汽气]?量|消?耗用?量?|用电|amount|quantity)$")
_TOTAL = re.compile(r"(?:全年|本年|年度?)?(?:[合总小共累]计|总量|总数)|全年|(?:year)?total|sum")
_MONEY = re.compile("元|金额|费|价|rmb|cny|¥|cost")


class Label(NamedTuple):
    spot: Spot
    column: Column | None = None
    remarks: tuple[str, ...] = ()  # `kgCO2/t` of `排放因子(kgCO2/t)`
    stretches: tuple[Stretch, ...] = ()  # the months that it may name: 2025.1 has two readings
    is_total: bool = False  # of the columns beside it


@lru_cache(maxsize=1024)
def _stretches(cell: Cell) -> tuple[Stretch, ...]:
    if cell.kind in (Kind.NUMBER, Kind.DATE):
        return stretches_in(DateCell(cell.value, cell.number_format))
    if cell.kind is not Kind.TEXT:
        return ()
    words, remarks = split_label(str(cell.value))
    if any(map(_MONEY.search, remarks)):
        return ()
    # `2025/1` has no remark; `1月/kWh` and `1月（度）` have.
    return stretches_in(DateCell(cell.value)) or stretches_in(DateCell(_OF_AMOUNT.sub("", words)))


def label_of(spot: Spot) -> Label:
    remarks = split_label(spot.text)[1] if spot.is_text else ()
    if spot.label in COLUMNS.index:
        return Label(spot, COLUMNS.index[spot.label][0], remarks)
    if _TOTAL.fullmatch(spot.label) and not any(map(_MONEY.search, remarks)):
        return Label(spot, None, remarks, is_total=True)
    return Label(spot, None, remarks, _stretches(spot.cell))
