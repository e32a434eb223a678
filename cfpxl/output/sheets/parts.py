"""A summed amount as a formula over the cells that it came from."""

import math
from collections.abc import Iterator, Sequence
from itertools import islice

from cfpxl.grid import Kind
from cfpxl.model.table import Part, Row
from cfpxl.output.sheets.inputs import Inputs
from cfpxl.problems import Place

_MOST_TERMS = 60  # Excel's SUM takes 255, and a formula 8,192 characters


def _between(first: Place, last: Place) -> Iterator[Place]:
    """The cells strictly between two of one row or one column."""
    if first.row == last.row:
        return (Place(first.sheet, first.row, c) for c in range(first.column + 1, last.column))
    return (Place(first.sheet, row, first.column) for row in range(first.row + 1, last.row))


def _joins(inputs: Inputs, first: Place, last: Place) -> bool:
    """A range may pass over blanks and words, as SUM does."""
    if first.sheet != last.sheet or (first.row != last.row and first.column != last.column):
        return False
    cells = map(inputs.cell, _between(first, last))
    return all(cell is None or cell.kind is Kind.TEXT for cell in cells)


def _ranges(inputs: Inputs, places: Sequence[Place]) -> Iterator[str]:
    first = last = places[0]
    for place in (*places[1:], None):
        if place is None or not _joins(inputs, last, place):
            cells = first.cell if first == last else f"{first.cell}:{last.cell}"
            yield inputs.address(first.sheet, cells)
            first = place or first
        last = place or last


def sum_of(inputs: Inputs, row: Row, amount: float) -> str | None:
    """A part that is not the plain number in its cell, as `1.2万` is not, joins as a constant."""
    linked: list[Part] = []
    typed: list[Part] = []
    for part in row.parts:
        (linked if inputs.link(part.place, part.amount) else typed).append(part)
    total = math.fsum(part.amount for part in row.parts)
    if not linked or not math.isclose(total, amount, rel_tol=1e-12):
        return None
    terms = list(islice(_ranges(inputs, [part.place for part in linked]), _MOST_TERMS + 1))
    if len(terms) > _MOST_TERMS:
        return None
    rest = math.fsum(part.amount for part in typed)
    return f"SUM({','.join(terms)})" + (f"{rest:+.15G}" if rest else "")
