"""Which row of the tables takes an item of the ledger."""

from collections.abc import Sequence
from typing import NamedTuple

from cfpxl.forms.glossary import key_of
from cfpxl.forms.vocabulary import OBTAINED
from cfpxl.model.table import Column, Obtained
from cfpxl.reading.entries import loose_text
from cfpxl.reading.records import Record


class Taker(NamedTuple):
    record: Record
    process: str
    period: range | None


def _is_deduction(taker: Taker) -> bool:
    return OBTAINED.find(loose_text(taker.record.cells.get(Column.OBTAINED))) is Obtained.DEDUCTED


def has_amount(taker: Taker) -> bool:
    spot = taker.record.cells.get(Column.AMOUNT)
    return bool(taker.record.part_cells or (spot and not spot.is_unused and spot.cell.value))


class Takers:
    def __init__(self, takers: Sequence[Taker]) -> None:
        self._by_item: dict[str, list[Taker]] = {}
        for taker in takers:
            if taker.record.section and (name := taker.record.name):
                self._by_item.setdefault(key_of(name), []).append(taker)

    def of(self, item: str, process: str) -> list[Taker]:
        """A form prints 电 several times: a row that was begun goes before one that was not."""
        named = [t for t in self._by_item.get(item, ()) if process in ("", t.process)]
        named = [taker for taker in named if not _is_deduction(taker)] or named
        typed = list(filter(has_amount, named))
        blank = [t for t in named if Column.AMOUNT not in t.record.cells and not has_amount(t)]
        return [taker for taker in blank if taker.record.is_begun] or typed or blank or named
