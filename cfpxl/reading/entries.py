"""Typed cells as values. Each is entered in one frame, and the schema alone judges them."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from cfpxl.forms.vocabulary import Key, Labels
from cfpxl.grid.cells import Kind
from cfpxl.parsing.numbers import Number, Unreadable, parse_number
from cfpxl.problems import Place, Problem, Text
from cfpxl.reading.spots import Spot


class Reading(StrEnum):
    """How a cell read."""

    FINE = "fine"
    WORDS = "words"
    DATE = "date"
    BOOLEAN = "boolean"
    ERROR = "error"
    OPEN = "open"
    UNCALCULATED = "uncalculated"
    NO_CHOICE = "no_choice"
    NO_SCORE = "no_score"


class Bound(StrEnum):
    """The column of the frame in which a number is judged."""

    AMOUNT = "amount"  # zero or more
    SIGNED = "signed"  # a month may hold a return
    POSITIVE = "positive"
    FRACTION = "fraction"
    SCORE = "score"


class Entry(NamedTuple):
    spot: Spot
    reading: Reading
    bound: Bound | None = None
    value: float | None = None
    choices: tuple[Text | float, ...] = ()


_NOT_NUMBERS = {
    Kind.DATE: Reading.DATE,
    Kind.BOOLEAN: Reading.BOOLEAN,
    Kind.ERROR: Reading.ERROR,
    Kind.UNCALCULATED: Reading.UNCALCULATED,
}
_UNREADABLE = {Unreadable.NOT_A_NUMBER: Reading.WORDS, Unreadable.AMBIGUOUS: Reading.OPEN}


@dataclass(slots=True)
class Entries:
    """Collects what is read. Cells in `rejected` failed the schema before, and read as blank."""

    rejected: frozenset[Place] = frozenset()
    entries: list[Entry] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    doubted: set[Place] = field(default_factory=set)

    def report(self, problem: Problem) -> None:
        self.problems.append(problem)

    def refuse(self, problem: Problem) -> None:
        """Report a cell that the schema cannot judge alone, and count it as unreadable."""
        self.problems.append(problem)
        if problem.place:
            self.doubted.add(problem.place)

    def failed(self, place: Place) -> bool:
        return place in self.rejected or place in self.doubted

    def enter(self, entry: Entry) -> bool:
        """Whether the entry may be used."""
        self.entries.append(entry)
        return entry.reading is Reading.FINE and entry.spot.place not in self.rejected

    def number(self, spot: Spot | None, bound: Bound = Bound.AMOUNT) -> Number | None:
        """None for a cell that is blank, unused or unreadable."""
        if spot is None:
            return None
        value = spot.cell.value
        if spot.cell.kind is Kind.NUMBER and isinstance(value, float):
            number = Number(value, percent="%" in spot.cell.number_format)
        elif not spot.is_text:
            self.enter(Entry(spot, _NOT_NUMBERS[spot.cell.kind]))
            return None
        elif isinstance(parsed := parse_number(spot.text), Unreadable):
            if parsed is not Unreadable.UNUSED:
                self.enter(Entry(spot, _UNREADABLE[parsed]))
            return None
        else:
            number = parsed
        return number if self.enter(Entry(spot, Reading.FINE, bound, number.value)) else None

    def words(self, spot: Spot | None) -> str:
        """Text on which a figure depends: an error value or a bare formula will not do."""
        if spot and spot.cell.kind in (Kind.ERROR, Kind.UNCALCULATED):
            self.enter(Entry(spot, _NOT_NUMBERS[spot.cell.kind]))
            return ""
        return loose_text(spot)

    def choice(self, spot: Spot | None, labels: Labels[Key]) -> Key | None:
        if spot is None:
            return None
        if found := labels.find(spot.text):
            return found
        if self.words(spot):
            self.enter(Entry(spot, Reading.NO_CHOICE, choices=labels.choices()))
        return None


def loose_text(spot: Spot | None) -> str:
    return "" if spot is None or spot.is_unused else spot.text
