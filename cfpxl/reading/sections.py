"""Which lines of a section are rows of the inventory. No amount is passed over in silence."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator

from cfpxl.forms.glossary import key_of
from cfpxl.grid.cells import Kind
from cfpxl.lexicon.asides import is_confirmed
from cfpxl.model.table import Column, Row, UnusedRow
from cfpxl.parsing.names import normalise
from cfpxl.parsing.numbers import Number, Unreadable, is_included, parse_number
from cfpxl.problems import Problem, error, note, warning
from cfpxl.reading.entries import Entries
from cfpxl.reading.headings import is_footnote
from cfpxl.reading.records import BEARING, Record
from cfpxl.reading.rows import last_year, read_row
from cfpxl.reading.spots import Spot
from cfpxl.reading.totals import Judgement, Total, judge, total_in
from cfpxl.units import Dimension

LARGE_PART = 0.05  # of its item
_OF_WHICH = re.compile(r"\(?(?:其中|折合)|ofwhich|[^(]*\(其中(?!.*(?:光伏|绿电|风电))")


def _amount(record: Record) -> Spot | None:
    spot = record.cells.get(Column.AMOUNT)
    return None if spot is None or spot.is_unused else spot


def _is_elsewhere(record: Record) -> bool:
    words = (record.cells.get(column) for column in (Column.REMARK, Column.SOURCE))
    return any(spot and is_included(spot.text) for spot in words)


def _lacking(record: Record, name: str) -> Iterator[Problem]:
    """A row that was begun, and has no amount of its own. `/` says that none was used."""
    spot, place = record.cells.get(Column.AMOUNT), record.at(Column.AMOUNT)
    if (spot and spot.is_unused) or _is_elsewhere(record):
        return
    if name and spot is None and record.is_begun:
        yield error("amount_missing", place, item=name)
    elif record.has_own(BEARING):
        yield error("amount_missing.continued", place)


class _Section:
    def __init__(self, entries: Entries) -> None:
        self.entries = entries
        self.rows: list[Row] = []
        self.unused: list[UnusedRow] = []
        self.hidden: list[Row] = []
        self.claimed: set[int] = set()
        self.sum = 0.0
        self.totals: list[tuple[Record, Spot, Total, int]] = []  # with the count of rows above

    def add(self, record: Record) -> None:
        name, spot = record.name, _amount(record)
        if spot is None or (spot.place.row in self.claimed and self._is_same_item(name)):
            self._add_unused(record, name)
        elif not name or is_footnote(name):
            self._add_nameless(spot)
        elif total := total_in(name):
            self.totals.append((record, spot, total, len(self.rows)))
        else:
            self._add_row(record, spot, name)

    def _is_same_item(self, name: str) -> bool:
        return not name or (bool(self.rows) and self.rows[-1].name == name)

    def _add_unused(self, record: Record, name: str) -> None:
        if total_in(name) or is_footnote(name):
            return
        self.entries.problems += _lacking(record, name)
        if name and record.section:
            place = record.at(Column.AMOUNT)
            declared = Column.AMOUNT in record.cells or _is_elsewhere(record)
            self.unused.append(
                UnusedRow(record.section, name, key_of(name), place, last_year(record), declared)
            )

    def _add_nameless(self, spot: Spot) -> None:
        value = spot.cell.value
        is_total = isinstance(value, float) and spot.cell.formula and math.isclose(value, self.sum)
        is_figure = spot.is_figure or parse_number(spot.text) is Unreadable.AMBIGUOUS
        if (is_figure or spot.cell.kind is Kind.UNCALCULATED) and value and not is_total:
            self.entries.report(error("amount_unclaimed.no_item", spot.place, typed=spot.text))

    def settle_totals(self) -> None:
        """A total may stand above its rows, so it is judged when all are known."""
        rows = tuple(self.rows)
        for record, spot, total, count in self.totals:
            number, name = parse_number(spot.text), record.name
            value = number.value if isinstance(number, Number) else None
            judgement = judge(total, value, rows[:count][::-1], rows[count:])
            if judgement in (Judgement.ITEM, Judgement.OVERLAPS):
                self._add_row(record, spot, total.subject if total.certain else name)
            if judgement is Judgement.OVERLAPS:
                self.entries.report(warning("total_suspected", spot.place, item=name))
            elif judgement is Judgement.WRONG_SUM and value:
                self.entries.report(warning("total_differs", spot.place, value=value, sum=self.sum))
            elif judgement is Judgement.UNCLEAR and value:
                self.entries.report(error("amount_unclaimed.total", spot.place, item=name))
        self.rows.sort(key=lambda row: row.place.row)

    def _add_row(self, record: Record, spot: Spot, name: str) -> None:
        entries = self.entries
        if spot.place.row != record.row.number:
            entries.report(error("ambiguous_number.merged", spot.place, item=name))
        elif record.section is None:
            entries.report(error("amount_unclaimed.heading", spot.place, item=name))
        elif _OF_WHICH.match(normalise(name)):
            entries.report(error("amount_unclaimed.of_which", record.at(Column.ITEM), item=name))
        else:
            entries.words(record.cells.get(Column.ITEM))
            row = read_row(entries, record, record.section, name, entries.number(spot))
            self.rows.append(row)
            self.claimed.add(spot.place.row)
            self.sum += row.amount
            if record.row.number in record.row.sheet.hidden_rows:
                self.hidden.append(row)

    def hidden_rows(self) -> Iterator[Problem]:
        """An old figure that was hidden, and not deleted, counts beside the new one."""
        totals: dict[tuple[str, Dimension], float] = defaultdict(float)
        for row in self.rows if self.hidden else ():
            totals[row.key, row.unit.dimension] += row.amount * row.unit.size
        for row in self.hidden:
            is_large = row.amount * row.unit.size > LARGE_PART * totals[row.key, row.unit.dimension]
            if is_large and not is_confirmed(row.remark):
                yield warning("hidden_counted.large", row.place, item=row.name)
            else:
                yield note("hidden_counted.row", row.place, item=row.name)


def read_section(entries: Entries, records: list[Record]) -> tuple[list[Row], list[UnusedRow]]:
    section = _Section(entries)
    for record in records:
        section.add(record)
    section.settle_totals()
    entries.problems += section.hidden_rows()
    return section.rows, section.unused
