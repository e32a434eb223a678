"""Which published data sets a library factor's source cites."""

import re
import tomllib
from functools import cache
from pathlib import Path

from cfpxl.problems import Words

_ENTRY = re.compile(r"\b\d{5}[A-Z]\d{7}[A-Z]\b|(?<=entry )\d+\b")


@cache
def _datasets() -> list[tuple[re.Pattern[str], Words]]:
    text = (Path(__file__).parent / "data" / "datasets.toml").read_text("utf-8")
    return [(re.compile(sign), Words(zh, en)) for sign, zh, en in tomllib.loads(text)["datasets"]]


def datasets_in(source: str) -> list[Words]:
    return [name for sign, name in _datasets() if sign.search(source)]


def entry_in(source: str) -> str:
    """The set's own number for the row, where the source cites just one."""
    numbers = _ENTRY.findall(source)
    return numbers[0] if len(numbers) == 1 else ""
