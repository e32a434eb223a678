"""A ledger's lines as one frame. The pandera schema decides which of them are sound."""

import math
import re
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import islice
from typing import NamedTuple

import pandas as pd
import pandera.pandas as pa
from pandera.errors import SchemaErrors

from cfpxl.forms.glossary import key_of
from cfpxl.forms.vocabulary import SCOPES, LedgerColumn
from cfpxl.grid.cells import Cell, Kind
from cfpxl.parsing.dates import DateCell, Stretch, stretches_in
from cfpxl.parsing.names import normalise
from cfpxl.parsing.numbers import is_unused
from cfpxl.problems import Place, Problem, error, note
from cfpxl.reading import measures
from cfpxl.reading.entries import Bound, Entries
from cfpxl.reading.ledger.finding import FoundLedger
from cfpxl.reading.remarks import header_faults
from cfpxl.reading.schema import LARGEST
from cfpxl.reading.shown import PLAIN, shown_by
from cfpxl.reading.spots import Spot, text_of

_MOST_PROBLEMS = 20  # of each kind: a column of bad dates is one fault
_CARRIED = re.compile(
    r"(?:本[日月季年期页]|.*[月季年度])?(?:[合小总累]计)|[期月年]初(?:余额|结存|库存)?|[期月年]末(?:余额|结存|库存)"
    r"|上[期月年]结[转存]|结转下[期月年]|[过承][次前]页|(?:sub|grand)?total"
)
_MOVES = re.compile(
    r"(?P<received>.{0,4}入库单?|收[入料]|购入|采购|receipt|received)"
    r"|(?P<issued>.{0,4}(?:出库|领[用料])单?|发[出料]|issued?)"
    r"|(?P<returned>.{0,4}退[料库货回]单?|return(?:ed)?)"
)
_DITTO = ("同上", "〃", "ditto")
_AT_FAULT = {"when": LedgerColumn.DATE, "item": LedgerColumn.ITEM, "amount": LedgerColumn.AMOUNT}


class Line(NamedTuple):
    ledger: int
    row: int
    date: str
    when: tuple[Stretch, ...] | None  # each reading of the date
    name: str
    item: str
    process: str
    unit: str
    amount: float
    voucher: str
    move: str  # received, issued or returned, where a cell of the line says so


@cache
def _schema() -> pa.DataFrameSchema:
    """Each check is named by its problem. A return is a negative line, so signs are free."""

    def column(check: pa.Check) -> pa.Column:
        return pa.Column(checks=check, nullable=True)

    dated = pa.Check(lambda when: when.notna(), error="ledger_line.date", ignore_na=False)
    sane = pa.Check.in_range(-LARGEST, LARGEST, error="ledger_line.amount", ignore_na=False)
    named = pa.Check.ne("", error="ledger_line.item")
    return pa.DataFrameSchema(
        {"when": column(dated), "item": column(named), "amount": column(sane)}
    )


@lru_cache(maxsize=4096)
def _when(cell: Cell | None, date1904: bool) -> tuple[Stretch, ...] | None:
    if cell is None or cell.kind not in (Kind.TEXT, Kind.NUMBER, Kind.DATE):
        return None
    return stretches_in(DateCell(cell.value, cell.number_format), date1904) or None


@lru_cache(maxsize=4096)
def _words(cell: Cell | None) -> str:
    if cell is None or cell.kind in (Kind.ERROR, Kind.UNCALCULATED):
        return ""
    return "" if is_unused(text := text_of(cell)) else text


@lru_cache(maxsize=4096)
def _mark(text: str) -> str:
    """`carried` for a total or a balance brought forward; else which way the goods moved."""
    words = normalise(text)
    if _CARRIED.fullmatch(words):
        return "carried"
    found = _MOVES.fullmatch(words)
    return found.lastgroup or "" if found else ""


class _Reader:
    def __init__(self, number: int, ledger: FoundLedger, date1904: bool) -> None:
        self.number, self.ledger, self.date1904 = number, ledger, date1904
        self.entries = Entries()
        header = ledger.labels[ledger.columns[LedgerColumn.AMOUNT]]
        self.entries.problems += header_faults(header)
        twins = (x.spot for x in ledger.labels.values() if x.spot.label == header.spot.label)
        for twin in islice(twins, 1, 2):
            self.entries.report(error("layout_unclear.column_twice", twin.place))
        self.usual_unit = next((r for r in header.remarks if measures.unit_among([r])), "")
        self.above: dict[LedgerColumn, Cell | None] = {}
        self.merged = {(span.top, span.left): span.bottom for span in ledger.sheet.merges}
        self.ends: dict[LedgerColumn, int] = {}  # the last row of the merge in force

    def lines(self) -> Iterator[Line]:
        for row, cells in self.ledger.lines():
            line = {column: cells.get(n) for column, n in self.ledger.columns.items()}
            self._fill_down(row, line)
            texts = (str(cell.value) for cell in cells.values() if cell.kind is Kind.TEXT)
            marks = [mark for text in texts if len(text) < 12 and (mark := _mark(text))]
            if self._is_line(line) and "carried" not in marks:
                yield self._line(row, line, next(iter(marks), ""))

    def _fill_down(self, row: int, line: dict[LedgerColumn, Cell | None]) -> None:
        for column, cell in line.items():
            is_merged = cell is None and row <= self.ends.get(column, 0)
            if column is not LedgerColumn.AMOUNT and (is_merged or (cell and cell.value in _DITTO)):
                line[column] = self.above.get(column)
            elif self.merged:
                self.ends[column] = self.merged.get((row, self.ledger.columns[column]), 0)
        self.above = line

    def _is_line(self, line: dict[LedgerColumn, Cell | None]) -> bool:
        """Titles, signatures and lines that say none was used are not."""
        if (amount := line[LedgerColumn.AMOUNT]) is None:
            return bool(line[LedgerColumn.ITEM] and _when(line[LedgerColumn.DATE], self.date1904))
        return amount.kind is not Kind.TEXT or bool(line[LedgerColumn.ITEM] and _words(amount))

    def _line(self, row: int, line: dict[LedgerColumn, Cell | None], move: str) -> Line:
        name, process = _words(line[LedgerColumn.ITEM]), _words(line.get(LedgerColumn.PROCESS))
        unit = _words(line.get(LedgerColumn.UNIT)) or self.usual_unit
        amount, unit = self._amount(row, line[LedgerColumn.AMOUNT], unit)
        date, voucher = line[LedgerColumn.DATE], line.get(LedgerColumn.VOUCHER)
        return Line(
            *(self.number, row, _words(date), _when(date, self.date1904), name, key_of(name)),
            "" if not process or SCOPES.find(process) else key_of(process),
            *(unit, amount, text_of(voucher) if voucher else "", move),
        )

    def _amount(self, row: int, cell: Cell | None, unit: str) -> tuple[float, str]:
        """NaN for what is no number."""
        if cell is None:
            return math.nan, unit
        is_plain = isinstance(cell.value, float) and shown_by(cell.number_format) == PLAIN
        if is_plain and isinstance(cell.value, float):
            return cell.value, unit
        spot = Spot(cell, self.place(row, LedgerColumn.AMOUNT))
        if (number := self.entries.number(spot, Bound.SIGNED)) is None:
            return math.nan, unit
        stated = measures.unit_from(unit) if unit else None
        own = measures.amount_unit(self.entries, spot, number, stated)
        return number.value, own.unit.symbol if own and own != stated else unit

    def place(self, row: int, column: LedgerColumn) -> Place:
        return Place(self.ledger.sheet.name, row, self.ledger.columns[column])


def place_of(ledgers: Sequence[FoundLedger], number: int, row: int, column: LedgerColumn) -> Place:
    columns = ledgers[number].columns
    return Place(ledgers[number].sheet.name, row, columns.get(column, columns[LedgerColumn.ITEM]))


def _judged(frame: pd.DataFrame, ledgers: Sequence[FoundLedger]) -> tuple[set[int], list[Problem]]:
    try:
        _schema().validate(frame, lazy=True, inplace=True)
    except SchemaErrors as failed:
        cases, problems = failed.failure_cases, []
        for (name, key), found in cases.groupby(["column", "check"]):
            for line in frame.loc[sorted(found["index"])[:_MOST_PROBLEMS]].to_dict("records"):
                place = place_of(ledgers, line["ledger"], line["row"], _AT_FAULT[str(name)])
                problems.append(error(str(key), place, count=len(found)))
        return set(cases["index"]), problems
    return set(), []


def read_lines(
    ledgers: Sequence[FoundLedger], date1904: bool
) -> tuple[pd.DataFrame, list[Problem]]:
    """Every line, with a column `sound`; and what is wrong with the others."""
    readers = [_Reader(number, ledger, date1904) for number, ledger in enumerate(ledgers)]
    lines = [line for reader in readers for line in reader.lines()]
    frame = pd.DataFrame(lines, columns=list(Line._fields))
    failed, problems = _judged(frame, ledgers) if lines else (set(), [])
    for reader in readers:
        problems += islice(reader.entries.problems, _MOST_PROBLEMS)
        sheet = reader.ledger.sheet
        own = (line for line in lines if line.ledger == reader.number)
        if hidden := next((x for x in own if sheet.hidden or x.row in sheet.hidden_rows), None):
            place = reader.place(hidden.row, LedgerColumn.AMOUNT)
            problems.append(note("hidden_counted.ledger", place))
    return frame.assign(sound=~frame.index.isin(failed)), problems
