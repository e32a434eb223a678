"""Segments that are graded alone: their grades, and how far the next one is."""

from collections.abc import Iterator

from cfpxl.output.assessment import Assessment, per, places_of
from cfpxl.output.values import GRADED, Block, Cell, Chart, Column, Figure, Paragraph, Table, Total
from cfpxl.results import Segment
from cfpxl.rounding import at_most, percent

_LEVELS = ("leading", "advanced")  # 6.5


def grade_sentence(of: Assessment, segment: Segment) -> str:
    grade, burnt = segment.grade or segment.indicative_grade, segment.grade_with_combustion
    case = "graded" if segment.grade else "indicative" if grade else "ungraded"
    value = Figure(segment.graded_footprint, places_of(segment.graded_footprint))
    name = segment.name if segment.coefficient == 1 else of.text("segments.at", name=segment.name)
    levels = dict(zip((grade for grade, _ in segment.thresholds), _LEVELS, strict=False))
    named = of.text(f"segments.{levels.get(grade, 'below')}", grade=grade) if grade else ""
    words = {"name": name, "grade": named, "unit": per(segment.declared_unit)}
    return of.sentences(
        of.text(f"segments.{case}", value=value.text, **words),
        of.text("segments.burnt", grade=burnt) if grade and burnt and burnt != grade else "",
    )


def _distance(of: Assessment, segment: Segment) -> str:
    value = segment.graded_footprint
    if not (segment.thresholds and (segment.grade or segment.indicative_grade)):
        return ""
    missed = [(grade, limit) for grade, limit in segment.thresholds if not at_most(value, limit)]
    grade, limit = missed[-1] if missed else segment.thresholds[0]
    gap = abs(value - limit)
    share = percent(gap / (value if missed else limit))
    return of.text(f"segments.{'short' if missed else 'best'}", grade=grade, gap=gap, share=share)


def _grade(of: Assessment, segment: Segment) -> str:
    if segment.grade or not segment.indicative_grade:
        return of.say(segment.grade or "—")
    return of.text("segments.would_be", grade=segment.indicative_grade)


def _row(of: Assessment, index: int, segment: Segment) -> list[Cell]:
    places = places_of(segment.footprint)
    limits = (f"{of.say(grade)} ≤ {limit:,g}" for grade, limit in segment.thresholds)
    return [
        of.say(segment.name),
        per(segment.declared_unit),
        Figure(segment.footprint, places, total=Total(segment=index)),
        Figure(segment.graded_footprint, places, total=Total(GRADED, segment=index)),
        "\n".join(limits),
        _grade(of, segment),
        _distance(of, segment),
    ]


def _remarks(of: Assessment) -> Iterator[Block]:
    withheld: dict[str, list[object]] = {}
    for segment in of.result.segments:
        for reason in segment.withheld:
            withheld.setdefault(of.say(reason), []).append(segment.name)
        if segment.counts:
            figures = {"counts": segment.counts, "coefficient": segment.coefficient}
            yield Paragraph(of.text("segments.coefficient", name=segment.name, **figures))
        if segment.with_combustion and not at_most(segment.with_combustion, segment.footprint):
            words = {"value": segment.with_combustion, "unit": per(segment.declared_unit)}
            yield Paragraph(of.text("segments.with_combustion", name=segment.name, **words))
    for reason, names in withheld.items():
        yield Paragraph(of.text("segments.withheld", names=names, reason=reason))


def _against_limits(of: Assessment) -> Iterator[Block]:
    """Segments differ in size and unit, so each is drawn against its own last limit."""
    graded = [s for s in of.result.segments if s.thresholds and (s.grade or s.indicative_grade)]
    if not graded:
        return
    grades = [grade for grade, _ in graded[0].thresholds]
    rows: list[list[Cell]] = []
    for segment in graded:
        values = [segment.graded_footprint, *(limit for _, limit in segment.thresholds)]
        rows.append([of.say(segment.name), *(Figure(v / values[-1], 1, True) for v in values)])
    limits = [Column(of.text("segments.limit", grade=grade), 2.4) for grade in grades]
    columns = [*of.columns(segment=4.8, this_mill=2.4), *limits]
    chart = Chart(tuple(range(1, len(columns))), len(rows))
    yield Table(of.text("title.limits", grade=grades[-1]), columns, rows, chart=chart)


def segments(of: Assessment) -> Iterator[Block]:
    found = of.result.segments
    if not found:
        return
    columns = of.columns(
        "grade", segment=4, unit=3, footprint=3, graded=3, limits=4, grade=3, distance=4
    )
    rows = [_row(of, index, segment) for index, segment in enumerate(found)]
    note = of.text("segments.count") if any(s.coefficient != 1 for s in found) else ""
    yield Table(of.text("title.segments"), columns, rows, note=note)
    yield from _remarks(of)
    yield from _against_limits(of)
