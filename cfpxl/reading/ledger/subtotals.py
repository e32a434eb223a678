"""Totals that no label marks: a line without a date, which repeats the sum of those above it."""

import math
from collections import defaultdict
from dataclasses import dataclass


@dataclass(slots=True)
class _Sum:
    total: float = 0.0
    count: int = 0


class Subtotals:
    """Of each item, and under "" of all lines: from the top, and from the last subtotal."""

    def __init__(self) -> None:
        self._sums: dict[str, list[_Sum]] = defaultdict(lambda: [_Sum(), _Sum()])

    def add(self, item: str, amount: float) -> None:
        for running in (*self._sums[item], *(self._sums[""] if item else ())):
            running.total += amount
            running.count += 1

    def closes(self, item: str, amount: float) -> bool:
        """One line repeated is no total: it may be a second issue of the same day."""
        sums = self._sums[item]
        if not any(s.count > 1 and math.isclose(s.total, amount, rel_tol=1e-6) for s in sums):
            return False
        sums[-1] = _Sum()
        return True
