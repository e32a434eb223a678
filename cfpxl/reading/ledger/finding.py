"""Which sheets are ledgers. Their thousands of lines stay cells, and never become table rows."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice

from cfpxl.forms.vocabulary import LEDGER, SHEETS, LedgerColumn, SideSheet
from cfpxl.grid.cells import Cell, Kind, Sheet
from cfpxl.problems import Place
from cfpxl.reading.labels import Label, label_of
from cfpxl.reading.spots import SheetRow, Spot, rows_of

_HEAD = 12  # rows, in which the headers must stand
_NEEDED = {LedgerColumn.DATE, LedgerColumn.ITEM, LedgerColumn.AMOUNT}
# A user's own list of bills may have the three; it is ours by its name, or by all of these.
_TELLING = {*_NEEDED, LedgerColumn.UNIT, LedgerColumn.VOUCHER}


@dataclass(frozen=True, slots=True)
class FoundLedger:
    sheet: Sheet
    header: int
    columns: Mapping[LedgerColumn, int]
    labels: dict[int, Label]

    def lines(self) -> Iterator[tuple[int, dict[int, Cell]]]:
        """Without the headers, which an export repeats on each page."""
        amount = self.columns[LedgerColumn.AMOUNT]
        header = self.sheet.rows[self.header][amount]
        rows = self.sheet.rows.items()
        return ((n, cells) for n, cells in rows if n > self.header and cells.get(amount) != header)

    def others(self) -> Iterator[Spot]:
        """The first number and the first words of each column that is not read."""
        seen = {(column, kind) for column in self.columns.values() for kind in Kind}
        for row, cells in self.lines():
            for column, cell in cells.items():
                if (column, cell.kind) not in seen and cell.value:
                    seen.add((column, cell.kind))
                    yield Spot(cell, Place(self.sheet.name, row, column))


def is_named_ledger(name: str) -> bool:
    return SHEETS.find(re.sub(r"[\d\s年_-]+", "", name)) is SideSheet.LEDGER


def _columns(row: SheetRow) -> dict[LedgerColumn, int]:
    """Of two headers for one column, our own word wins, and then the first."""
    found = [(column, spot) for spot in row.content if (column := LEDGER.find(spot.text))]
    found.sort(key=lambda pair: LEDGER.rank(pair[0], pair[1].label))
    return {column: spot.place.column for column, spot in reversed(found)}


def find_ledger(sheet: Sheet) -> FoundLedger | None:
    head = dict(islice(sheet.rows.items(), _HEAD))
    texts = (str(cell.value) for cells in head.values() for cell in cells.values())
    if LedgerColumn.DATE not in map(LEDGER.find, texts):
        return None
    named = is_named_ledger(sheet.name)
    for row in rows_of(replace(sheet, rows=head)):
        if row.names_process:
            return None
        columns = _columns(row)
        if columns.keys() >= (_NEEDED if named else _TELLING):
            labels = {spot.place.column: label_of(spot) for spot in row.content}
            return FoundLedger(sheet, row.number, columns, labels)
        named |= len(row.content) == 1 and is_named_ledger(row.content[0].text)
    return None
