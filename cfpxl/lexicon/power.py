"""What the name of an electricity row says of its source."""

from cfpxl.lexicon.words import matching, pattern, patterns
from cfpxl.model.item import Power


def power_in(key: str) -> Power:
    words = pattern("words", "left_out").sub("", key)
    if pattern("words", "power", "from_grid").search(words):
        return Power.GRID
    words = pattern("words", "power", "consumer").sub("|", words)
    sources = matching(patterns(Power, "words", "power", "sources"), words)
    if not sources and pattern("words", "traits", "green").search(words):
        sources = [Power.GREEN]
    if len(sources) > 1 or (sources and pattern("words", "power", "blend").search(words)):
        return Power.MIXED
    return sources[0] if sources else Power.GRID
