"""The account of every filled cell in or beside a table: used, harmless, or reported here."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from cfpxl.forms.vocabulary import SideSheet
from cfpxl.grid.audit import Audit
from cfpxl.lexicon.words import pattern
from cfpxl.model.study import Study
from cfpxl.model.table import Column
from cfpxl.parsing.names import normalise
from cfpxl.parsing.units import parse_unit
from cfpxl.problems import Problem, abridged, error, note, warning
from cfpxl.reading.headings import is_footnote
from cfpxl.reading.labels import MONEY, Label, label_of
from cfpxl.reading.layout import Layout, SideTable
from cfpxl.reading.records import Record
from cfpxl.reading.spots import Spot
from cfpxl.reading.strays import meant_for_us, unknown_column, unmultiplied

# Where an amount that has slid from its column would pass for words.
_FOR_WORDS = (Column.UNIT, Column.SOURCE, Column.REMARK, Column.TREATMENT, Column.FACTOR_SOURCE)
_UNIT_LINE = re.compile(r"\(?(?:计量|数量)?(?:单位|units?):(.+?)\)?")
_TELLS_AMOUNT = re.compile(
    r"(?<![\d.产])\d[\d.,]*万?(?:kwh|度|吨|kg|公斤|千克|m3|立方|升|gj|t\b|l\b)"
)


class _Account:
    def __init__(self, study: Study, audit: Audit) -> None:
        self.audit = audit
        unused = (row for table in study.tables for row in table.unused if not row.declared)
        self.blank = {(row.place.sheet, row.place.row) for row in unused}

    def is_settled(self, spot: Spot) -> bool:
        """It says nothing, feeds a formula that is read, or only repeats other cells."""
        if spot.is_unused or spot.cell.value == 0 or self.audit.is_used(spot.place):
            return True
        return spot.cell.formula and (not spot.is_amount or self.audit.is_derived(spot.place))

    def section(self, records: Iterable[Record]) -> Iterator[Problem]:
        nameless: list[Spot] = []
        for record in records:
            is_blank = (record.row.sheet.name, record.row.number) in self.blank
            if is_blank and (slid := next(self._slid(record), None)):
                yield error("amount_unclaimed.column", slid.place, typed=slid.text)
            if (
                is_blank
                and Column.UNIT not in record.cells
                and _TELLS_AMOUNT.search(normalise(record.name))
            ):
                yield warning("cell_unread.words", record.at(Column.ITEM), typed=record.name[:80])
            for spot in self._unclaimed(record):
                label = record.columns.unknown.get(spot.place.column)
                if problem := meant_for_us(spot, label, record):
                    yield problem
                elif label and pattern("rows", "meter_ratio").search(label.spot.label):
                    yield from unmultiplied(spot, record)
                elif label is None:
                    nameless.append(spot)
                else:
                    yield from unknown_column(label, spot)
        yield from _without_header(nameless)

    def _unclaimed(self, record: Record) -> list[Spot]:
        columns, is_note = record.columns, is_footnote(record.row.content[0].text)
        return [
            spot
            for spot in record.row.content
            if spot.place.column not in columns.read
            and not (is_note and not spot.is_amount)
            and not (spot is record.cells.get(Column.IGNORED) and _is_own_help(spot, record))
            and not self.is_settled(spot)
        ]

    def _slid(self, record: Record) -> Iterator[Spot]:
        """Figures of a row without an amount. Money spent on it shows that there was one."""
        words = (record.cells.get(column) for column in _FOR_WORDS)
        for spot in (*filter(None, words), *self._unclaimed(record)):
            label = record.columns.unknown.get(spot.place.column)
            is_aside = label and label.is_harmless and not MONEY.search(label.spot.label)
            if spot.is_amount and not is_aside and spot.place.row == record.row.number:
                yield spot

    def side(self, table: SideTable) -> Iterator[Problem]:
        read = {spot.place.column for spot in table.columns.values()}
        labels = {spot.place.column: label_of(spot) for spot in table.header.content}
        spots = (spot for row in table.rows for spot in row.content)
        left = [s for s in spots if s.place.column not in read and not self.is_settled(s)]
        yield from self.columns(labels, left)

    def columns(self, labels: dict[int, Label], spots: Sequence[Spot]) -> Iterator[Problem]:
        for spot in spots:
            if label := labels.get(spot.place.column):
                yield from unknown_column(label, spot)
        yield from _without_header([spot for spot in spots if spot.place.column not in labels])

    def loose(self, spots: Iterable[Spot]) -> Iterator[Problem]:
        """Cells outside any section. Their words are titles, unless they tell of a quantity."""
        for _, of_row in groupby(spots, lambda spot: (spot.place.sheet, spot.place.row)):
            row = [spot for spot in of_row if not self.is_settled(spot)]
            is_line = any(spot.is_text and parse_unit(spot.text) for spot in row)
            figures = [
                spot for left, spot in zip([None, *row], row, strict=False) if _is_stray(left, spot)
            ]
            if figures and is_line and len(row) > 2:
                yield error("amount_unclaimed.outside", figures[0].place, typed=figures[0].text)
            else:
                yield from _without_header(figures)
            yield from filter(None, map(_telling_words, row))


def _is_own_help(spot: Spot, record: Record) -> bool:
    """A row number, or the form's live check; but not an amount typed over that."""
    is_first = spot.place.column < record.at(Column.AMOUNT).column
    return is_first or spot.is_text or record.columns.labels[Column.IGNORED].is_harmless


def _is_stray(left: Spot | None, spot: Spot) -> bool:
    return spot.is_amount and not (left and label_of(left).is_harmless)


def _telling_words(spot: Spot) -> Problem | None:
    words = normalise(spot.text) if spot.is_text and not spot.is_amount else ""
    stated = _UNIT_LINE.fullmatch(words)
    if stated and re.match("[万千百亿]", stated[1]) and "元" not in stated[1]:
        return warning("cell_unread.unit", spot.place, typed=spot.text)
    if _TELLS_AMOUNT.search(words):
        return note("cell_unread.words", spot.place, typed=spot.text[:80])
    return None


def _without_header(spots: Sequence[Spot]) -> Iterator[Problem]:
    """One problem for all the figures, and one for all the words."""
    if figures := [spot for spot in spots if spot.is_amount]:
        cells = abridged([spot.place.cell for spot in figures], 6)
        yield warning("cell_unread", figures[0].place, typed=figures[0].text, where=cells)
    if words := next((spot for spot in spots if not spot.is_amount), None):
        yield note("cell_unread.words", words.place, typed=words.text[:80])


def unread(layout: Layout, study: Study, audit: Audit, told: Sequence[Problem]) -> list[Problem]:
    """`audit` has been through the formulas that were read, and knows the cells that they use."""
    account = _Account(study, audit)
    problems = list(account.loose(layout.loose))
    for table in layout.tables:
        problems += account.loose(table.loose)
        for records in table.sections:
            problems += account.section(records)
    for side in layout.sides:
        if side.named and side.kind is not SideSheet.RATINGS:
            problems += account.side(side)
    for ledger in layout.ledgers:
        spots = [spot for spot in ledger.others() if not account.is_settled(spot)]
        problems += account.columns(ledger.labels, spots)
    queried = {problem.place for problem in told if problem.code in ("cell_unread", "ledger_line")}
    return list({(p.key, p.place): p for p in problems if p.place not in queried}.values())
