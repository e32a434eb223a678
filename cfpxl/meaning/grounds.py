"""What a factor's 类型, 边界, 地区 and source say of it."""

from functools import lru_cache

from cfpxl.lexicon.words import first_matching, pattern, patterns
from cfpxl.model.grounds import Area, FactorKind, Grounds
from cfpxl.parsing.names import normalise


def _kind(text: str) -> FactorKind | None:
    return first_matching(patterns(FactorKind, "factors", "kind"), text)


def area_in(text: str) -> Area | None:
    return first_matching(patterns(Area, "factors", "area"), normalise(text))


def _is_gate_to_gate(source: str, boundary: str) -> bool:
    """A 边界 that is typed must say that it reaches the cradle; a source need only not deny it."""
    source, stated = (pattern("factors", "denied").sub("|", text) for text in (source, boundary))
    cradle, gate = pattern("factors", "cradle").search, pattern("factors", "gate_to_gate").search
    if boundary and not cradle(stated):
        return True
    says_less = gate(source) and not cradle(source)
    return bool(says_less and not (boundary and pattern("factors", "by_custom").search(source)))


@lru_cache(maxsize=1024)
def grounds_of(
    source: str, kind: str = "", boundary: str = "", region: str = "", year: int | None = None
) -> Grounds:
    """Where 类型 and the source differ, the weaker counts. A typed region or year wins."""
    source = normalise(source)
    kinds = filter(None, map(_kind, (source, normalise(kind))))
    years = pattern("factors", "year").findall(pattern("factors", "citation").sub("|", source))
    return Grounds(
        kind=min(kinds, key=list(FactorKind).index, default=None),
        area=area_in(region) or area_in(source),
        year=year or min(map(int, years), default=None),
        is_gate_to_gate=_is_gate_to_gate(source, normalise(boundary)),
    )
