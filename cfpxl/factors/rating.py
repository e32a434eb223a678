"""Scores for a user's factor, by the rule that the library's follow (docs/factors.md)."""

from cfpxl.model.factor import Factor, Origin
from cfpxl.model.grounds import Area, FactorKind, Grounds

Scores = tuple[int | None, ...]  # None is unknown

# q1, q3, q5, and U2, U3, U4.
_BY_KIND = {
    FactorKind.MEASURED: (9, 9, 9, 5, 5, 5),
    FactorKind.DATABASE: (5, 7, 5, 4, 3, 3),
    FactorKind.LITERATURE: (3, 7, 5, 4, 3, 3),
    FactorKind.ESTIMATE: (1, 3, 3, 2, 2, 2),
}
# q4 and U1.
_BY_AREA = {
    Area.ZHEJIANG: (7, 4),
    Area.CHINA: (7, 2),
    Area.TAIWAN: (5, 1),
    Area.WORLD: (3, 1),
    Area.ABROAD: (1, 1),
}
_AT_ITS_SOURCE = (9, 5)
_SILK_AGES = ((3, 5), (6, 4), (10, 3), (15, 2))  # Table B.1: most years, and U5


def age_of(grounds: Grounds, year: int | None) -> int | None:
    return abs(year - grounds.year) if year and grounds.year else None


def _rated(grounds: Grounds, year: int | None) -> tuple[Scores, Scores]:
    q1, q3, q5, u2, u3, u4 = _BY_KIND[grounds.kind] if grounds.kind else (None,) * 6
    q4, u1 = _BY_AREA[grounds.area] if grounds.area else (None, None)
    if grounds.kind is FactorKind.MEASURED and grounds.area and grounds.area.is_domestic:
        q4, u1 = _AT_ITS_SOURCE
    q2 = u5 = None
    if (age := age_of(grounds, year)) is not None:
        q2 = {0: 9, 1: 3}.get(age, 1)  # the year before lies 8 to 17 months off
        u5 = next((score for most, score in _SILK_AGES if age <= most), 1)
    return (q1, q2, q3, q4, q5), (u1, u2, u3, u4, u5)


def scores_of(factor: Factor, year: int | None) -> Scores:
    """q1–q5, for a period that ends in `year`."""
    return factor.scores if factor.origin is Origin.LIBRARY else _rated(factor.grounds, year)[0]


def silk_scores_of(factor: Factor, year: int | None) -> Scores:
    """U1–U5."""
    is_listed = factor.origin is Origin.LIBRARY
    return factor.silk_scores if is_listed else _rated(factor.grounds, year)[1]
