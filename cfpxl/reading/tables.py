"""Finding the sections and rows of one table."""

import re
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field

from cfpxl.forms.vocabulary import HEADERS
from cfpxl.grid.cells import Sheet
from cfpxl.model.table import Column, Section
from cfpxl.problems import Problem, error
from cfpxl.reading.columns import Columns, columns_in
from cfpxl.reading.headings import (
    Heading,
    heading_in,
    is_footnote,
    is_title,
)
from cfpxl.reading.records import Record
from cfpxl.reading.spots import Field, SheetRow, Spot, fields_in, pairs_in

# Remarks in a header that change every figure under it, and are no unit that we convert.
_RESCALING = {
    Column.AMOUNT: re.compile("^(?:单位:)?[万千]$"),
    Column.DISTANCE: re.compile("英里|海里|往返|双程|mile"),
}
_DITTO = ("同上", "〃", "ditto")


@dataclass(slots=True)
class FoundTable:
    sheet: Sheet
    title: str = ""
    fields: list[Field] = field(default_factory=list)
    sections: list[list[Record]] = field(default_factory=list)
    words: list[str] = field(default_factory=list)  # its headings and headers
    problems: list[Problem] = field(default_factory=list)


def is_field_row(row: SheetRow) -> bool:
    first = row.content[0]
    return first.is_text and any(HEADERS.find(label) for label, _ in pairs_in(first.text))


def _merged_down(rows: list[SheetRow]) -> dict[tuple[int, int], Spot]:
    """For each cell that a merge hides below its first row, the cell that is shown there."""
    numbers = [row.number for row in rows]
    by_number = dict(zip(numbers, rows, strict=True))
    shown = {}
    for span in rows[0].sheet.merges:
        top = by_number.get(span.top) if span.bottom > span.top else None
        if top and span.left in top.spots:
            below = numbers[bisect_left(numbers, span.top + 1) : bisect_right(numbers, span.bottom)]
            shown.update({(number, span.left): top.spots[span.left] for number in below})
    return shown


class _Walk:
    """Goes down a table's rows, remembering the heading and the columns in force."""

    def __init__(self, rows: list[SheetRow]) -> None:
        self.table = FoundTable(rows[0].sheet)
        self.merged = _merged_down(rows)
        self.heading: Heading | None = None
        self.columns: Columns | None = None
        self.section: Section | None = None
        self.header_row = 0
        self.above: dict[Column, Spot] = {}

    def enter_heading(self, heading: Heading) -> None:
        self.heading, self.section = heading, heading.section
        self.table.sections.append([])
        self.table.words.append(heading.text)

    def enter_columns(self, row: SheetRow, columns: Columns) -> None:
        columns = columns.below(self.columns) if self.columns else columns
        if self.heading is None:
            self.table.sections.append([])
            # Headers repeated at a page break stay in their section.
            repeated = self.columns and self.columns.section is columns.section
            self.section = self.section if repeated else columns.section
        if columns.doubled:
            self.table.problems.append(error("layout_unclear.column_twice", columns.doubled))
        for column, words in _RESCALING.items():
            if any(map(words.search, columns.remarks.get(column, ()))):
                place = row.spots[columns.numbers[column]].place
                self.table.problems.append(error("layout_unclear.column_scale", place))
        self.heading, self.columns, self.header_row = None, columns, row.number
        self.table.words.extend(spot.text for spot in row.content)

    def enter_data(self, row: SheetRow) -> None:
        if self.columns is None:
            if self.heading and (stray := next((s for s in row.content if s.is_figure), None)):
                self.table.problems.append(error("layout_unclear.no_columns", stray.place))
            return
        if len(row.content) == 1 and is_footnote(row.content[0].text):
            return
        cells = {}
        for column, number in self.columns.numbers.items():
            spot = row.spots.get(number) or self.merged.get((row.number, number))
            if spot and spot.text in _DITTO and column is not Column.AMOUNT:
                spot = self.above.get(column, spot)
            if spot and not spot.is_help and spot.place.row > self.header_row:
                cells[column] = spot
        labels = self.columns.parts
        parts = tuple((s, labels[n]) for s in row.content if (n := s.place.column) in labels)
        if parts or Column.AMOUNT in cells:
            self.heading = None
        self.above = cells
        self.table.sections[-1].append(Record(self.section, self.columns, cells, row, parts))


def find_table(rows: list[SheetRow]) -> FoundTable:
    walk = _Walk(rows)
    headers = [columns_in(row) for row in rows]
    for row, columns, next_columns in zip(rows, headers, [*headers[1:], None], strict=True):
        if columns and not any(spot.names_process for spot in row.content):
            walk.enter_columns(row, columns)
        elif is_field_row(row) or any(spot.names_process for spot in row.content):
            walk.table.fields.extend(fields_in(row))
        elif is_title(row):
            walk.table.title = walk.table.title or row.content[0].text
        elif heading := heading_in(row, before_columns=next_columns is not None):
            walk.enter_heading(heading)
        elif not walk.table.sections:
            walk.table.fields.extend(fields_in(row))
        else:
            walk.enter_data(row)
    return walk.table
