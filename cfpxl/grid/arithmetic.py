"""Parses the formulas that we work out ourselves: arithmetic, references and SUM."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple, TypeAlias

from cfpxl.grid.addresses import span_of
from cfpxl.grid.cells import Span


class Reference(NamedTuple):
    sheet: str | None
    span: Span


class Sum(NamedTuple):
    arguments: int


NEGATE = "negate"
Step: TypeAlias = float | Reference | Sum | str

_CELL = r"\$?[A-Z]{1,3}\$?[0-9]+"
_REFERENCE = (
    r"(?:(?:'(?P<quoted>(?:[^']|'')+)'|(?P<sheet>[\w.]+))!)?"
    rf"(?P<area>{_CELL}(?::{_CELL})?|\$?[A-Z]{{1,3}}:\$?[A-Z]{{1,3}}|\$?[0-9]+:\$?[0-9]+)"
)
_ANY_REFERENCE = re.compile(rf'"[^"]*"|(?<![\w.$!\]]){_REFERENCE}(?![\w(])', re.IGNORECASE)
_TOKEN = re.compile(
    rf"\s*(?:(?P<sum>SUM\()|{_REFERENCE}"
    r"|(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:E[-+]?[0-9]+)?)"
    r"|(?P<sign>[-+*/^%(),]))",
    re.IGNORECASE,
)
_LEVELS = (("+", "-"), ("*", "/"), ("^",))
_LONGEST = 8192  # Excel's own limit


def parse(formula: str) -> list[Step] | None:
    """The steps in postfix order; None for a formula that holds anything else."""
    try:
        return _Parser(_tokens(formula.lstrip("=").rstrip())).whole()
    except (ValueError, RecursionError):
        return None


def references_in(formula: str) -> Iterator[Reference]:
    """Of any formula, whether or not we can work it out."""
    for match in _ANY_REFERENCE.finditer(formula[:_LONGEST]):
        if match["area"]:
            with suppress(ValueError):
                yield _reference(match)


def _reference(match: re.Match[str]) -> Reference:
    sheet = match["quoted"].replace("''", "'") if match["quoted"] else match["sheet"]
    return Reference(sheet, span_of(match["area"]))


def _tokens(text: str) -> list[Step]:
    tokens: list[Step] = []
    position = 0
    while position < len(text):
        match = _TOKEN.match(text, position)
        if not match or len(text) > _LONGEST:
            raise ValueError(text)
        if match["area"]:
            tokens.append(_reference(match))
        else:
            tokens.append(float(match["number"]) if match["number"] else match["sign"] or "SUM(")
        position = match.end()
    return tokens


class _Parser:
    """As in Excel, a sign binds before a power (`-2^2` is 4), and powers go from the left."""

    def __init__(self, tokens: list[Step]) -> None:
        self.tokens = tokens[::-1]
        self.steps: list[Step] = []

    def whole(self) -> list[Step]:
        self.expression()
        if self.tokens:
            raise ValueError(self.tokens)
        return self.steps

    def take(self, *signs: str) -> Step | None:
        return self.tokens.pop() if self.tokens and self.tokens[-1] in signs else None

    def expression(self, level: int = 0) -> None:
        if level == len(_LEVELS):
            self.signed()
            return
        self.expression(level + 1)
        while sign := self.take(*_LEVELS[level]):
            self.expression(level + 1)
            self.steps.append(sign)

    def signed(self) -> None:
        if sign := self.take("+", "-"):
            self.signed()
            self.steps += [NEGATE] if sign == "-" else []
            return
        self.operand()
        while self.take("%"):
            self.steps += [100.0, "/"]

    def operand(self) -> None:
        if self.tokens and not isinstance(self.tokens[-1], str):
            self.steps.append(self.tokens.pop())
            return
        if self.take("SUM("):
            self.arguments()
        elif self.take("("):
            self.expression()
        else:
            raise ValueError("an operand is missing")
        if not self.take(")"):
            raise ValueError("a bracket is open")

    def arguments(self) -> None:
        count = 1
        self.expression()
        while self.take(","):
            self.expression()
            count += 1
        self.steps.append(Sum(count))
