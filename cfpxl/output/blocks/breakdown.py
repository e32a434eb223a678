"""Where the footprint comes from, and the figures that stand beside it."""

from collections.abc import Iterator, Mapping

from cfpxl.analysis.hotspots import largest_things
from cfpxl.messages import catalogue
from cfpxl.output.assessment import Assessment
from cfpxl.output.values import Block, Cell, Chart, Column, Table, Total, share_of
from cfpxl.problems import abridged
from cfpxl.rounding import percent

_MOST_SOURCES = 6
_MOST_NAMED = 6
_NEVER_NETTED = ("offsets", "removals")


def _columns(of: Assessment, first: str) -> list[Column]:
    name, share = of.columns(**{first: 7, "share": 2})
    return [name, Column(of.unit, 3), share]


def _row(of: Assessment, label: str, value: float, total: Total | None) -> list[Cell]:
    return [label, of.figure(value, total), share_of(value, of.result.total, total)]


def _sums(of: Assessment, by: str, values: Mapping[str, float]) -> list[list[Cell]]:
    return [_row(of, label, value, Total(by, label)) for label, value in values.items()]


def _hotspots(of: Assessment) -> str:
    hotspots = of.result.hotspots
    named = [f"{of.say(spot.process)} {percent(spot.share)}" for spot in hotspots.processes]
    listed = abridged(named, _MOST_NAMED)
    stages = [of.stage(stage) for stage in hotspots.stages]
    return of.text("hotspots", stages=stages, processes=listed) if stages else ""


def stages(of: Assessment) -> Iterator[Block]:
    rows = _sums(of, "stage", {of.stage(key): value for key, value in of.result.stages.items()})
    total = _row(of, of.text("total"), of.result.total, Total())
    chart = Chart((1,), len(rows), of.unit)
    yield Table(of.text("title.stages"), _columns(of, "stage"), rows, total, _hotspots(of), chart)


def sources(of: Assessment) -> Iterator[Block]:
    largest = largest_things(of.result, _MOST_SOURCES)
    rows = [_row(of, of.say(source.name), source.value, None) for source in largest]
    if rows:
        chart = Chart((1,), len(rows), of.unit)
        yield Table(of.text("title.sources"), _columns(of, "source"), rows, chart=chart)


def kinds(of: Assessment) -> Iterator[Block]:
    """Two cuts of the same total side by side: by what was used, and by where it is emitted."""
    result = of.result
    by_kind = _sums(of, "kind", {of.term("kind", k): v for k, v in result.by_kind.items()})
    by_group = _sums(of, "group", {of.term("group", g): v for g, v in result.by_group.items()})
    depth = max(len(by_kind), len(by_group))
    left, right = (rows + [[None] * 3] * (depth - len(rows)) for rows in (by_kind, by_group))
    rows = [one + other for one, other in zip(left, right, strict=True)]
    yield Table(of.text("title.kinds"), _columns(of, "kind") + _columns(of, "group"), rows)


def _beside_row(of: Assessment, key: str, value: float | None) -> list[Cell]:
    meaning = catalogue(of.language, "sheets").get(f"beside.{key}", "")
    if key in of.result.indicative:
        meaning = of.sentences(meaning, of.text("headline.indicative"))
    if value is None:
        return [of.term("beside", key), "—", of.sentences(meaning, of.text("beside_unknown"))]
    return [of.term("beside", key), of.figure(value), meaning]


def beside(of: Assessment) -> Iterator[Block]:
    told = {k: v for k, v in of.result.beside.items() if v not in (0, of.result.total)}
    name, meaning = of.columns(figure=7, meaning=14)
    for title, is_apart in (("beside", False), ("apart", True)):
        rows = [_beside_row(of, k, v) for k, v in told.items() if (k in _NEVER_NETTED) == is_apart]
        if rows:
            yield Table(of.text(f"title.{title}"), [name, Column(of.unit, 3), meaning], rows)
