"""One line of a section: its cells by what their columns mean."""

from dataclasses import dataclass

from cfpxl.model.table import Column, Part, Section
from cfpxl.parsing.names import normalise, split_remarks
from cfpxl.parsing.units import TypedUnit
from cfpxl.problems import Place
from cfpxl.reading.columns import Columns
from cfpxl.reading.entries import loose_text
from cfpxl.reading.labels import Label
from cfpxl.reading.measures import unit_among, unit_from
from cfpxl.reading.spots import SheetRow, Spot
from cfpxl.reading.totals import is_plain_total


@dataclass(frozen=True, slots=True)
class Record:
    section: Section | None
    columns: Columns
    cells: dict[Column, Spot]
    row: SheetRow
    part_cells: tuple[tuple[Spot, Label], ...] = ()  # its months, each with its header
    parts: tuple[Part, ...] = ()  # what its amount is the sum of

    def at(self, column: Column) -> Place:
        numbers = self.columns.numbers
        number = numbers.get(column) or numbers.get(Column.ITEM) or numbers[Column.AMOUNT]
        return Place(self.row.sheet.name, self.row.number, number)

    @property
    def name(self) -> str:
        """A total's label may stand in any column left of the amount."""
        if name := loose_text(self.cells.get(Column.ITEM)):
            return name
        labels = (spot.text for spot in self.row.content if spot.is_text)
        return next((text for text in labels if is_plain_total(text)), "")

    @property
    def unit_in_header(self) -> TypedUnit | None:
        remarks = self.columns.remarks.get(Column.AMOUNT, ())
        if in_amount := unit_among(remarks):
            return in_amount
        if Column.UNIT in self.cells:
            return None
        return unit_among(remark for _, label in self.part_cells for remark in label.remarks)

    @property
    def unit_in_name(self) -> TypedUnit | None:
        return unit_among(split_remarks(normalise(self.name))[1])

    @property
    def unit(self) -> TypedUnit | None:
        """The row's 单位; else one in the header of 数量, or in the name: `电（万度）`."""
        typed = loose_text(self.cells.get(Column.UNIT))
        return unit_from(typed) if typed else self.unit_in_header or self.unit_in_name
