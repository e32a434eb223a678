"""A1 addresses. Importing openpyxl for these would take longer than reading a workbook."""

import re
from functools import lru_cache

from cfpxl.grid.cells import Span
from cfpxl.ooxml.limits import LAST_COLUMN, LAST_ROW
from cfpxl.problems import column_letters

_CORNER = re.compile(r"([A-Z]{0,3})([0-9]{0,7})")
_QUOTED_OR_REFERENCE = re.compile(
    r""""[^"]*"|'[^']*'|(?<![\w.$])(?:"""
    r"\$?[A-Z]{1,3}\$?\d+|\$?[A-Z]{1,3}:\$?[A-Z]{1,3}|\$?\d+:\$?\d+"
    r")(?![\w(!])"
)
_COORDINATE = re.compile(r"(\$?)([A-Z]+|\d+)")


@lru_cache(maxsize=LAST_COLUMN)
def column_number(letters: str) -> int:
    number = 0
    for letter in letters[:4].upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    if not (letters.isascii() and letters.isalpha() and number <= LAST_COLUMN):
        raise ValueError(f"no column {letters}")
    return number


def _corner(text: str) -> tuple[int | None, int | None]:
    match = _CORNER.fullmatch(text)
    if not text or not match or not 1 <= int(match[2] or 1) <= LAST_ROW:
        raise ValueError(f"no address {text}")
    return int(match[2]) if match[2] else None, column_number(match[1]) if match[1] else None


def span_of(reference: str) -> Span:
    """`B2`, `$B$2:C5`, `B:B` or `2:5`."""
    first, _, last = reference.replace("$", "").upper().partition(":")
    (row, column), (last_row, last_column) = _corner(first), _corner(last or first)
    top, bottom = sorted((row or 1, last_row or LAST_ROW))
    left, right = sorted((column or 1, last_column or LAST_COLUMN))
    return Span(top, left, bottom, right)


def shifted(formula: str, rows: int, columns: int) -> str:
    """A shared formula, as it reads in a cell this far from the one that holds it."""

    if not (rows or columns):
        return formula

    def coordinate(match: re.Match[str]) -> str:
        if match[1]:
            return match[0]
        if match[2].isdigit():
            return str(row) if (row := int(match[2]) + rows) > 0 else "#REF!"
        column = column_number(match[2]) + columns
        return column_letters(column) if column > 0 else "#REF!"

    def reference(match: re.Match[str]) -> str:
        return match[0] if match[0][0] in "\"'" else _COORDINATE.sub(coordinate, match[0])

    try:
        return _QUOTED_OR_REFERENCE.sub(reference, formula)
    except ValueError:
        return "#REF!"
