"""The record as a verifier reads it: versions, the result, and every factor with its origin."""

from collections.abc import Iterator

from cfpxl.messages import found, text
from cfpxl.model.factor import Factor, Origin
from cfpxl.output.assessment import Assessment, per, places_of
from cfpxl.output.blocks.quality import factor_name, flags_of
from cfpxl.output.values import Block, Cell, Column, Facts, Figure, Link, Paragraph, Table, Tone
from cfpxl.results import Line
from cfpxl.version import __version__


def _words(of: Assessment, key: str) -> str:
    return text(of.language, f"record.{key}")


def _columns(of: Assessment, **widths: float) -> list[Column]:
    return [Column(_words(of, f"column.{key}"), width) for key, width in widths.items()]


def record_columns(of: Assessment) -> list[Column]:
    return _columns(of, name=22, id=of.cell_width + 2, value=11, unit=16, origin=13, source=62)


def change(of: Assessment) -> Iterator[Block]:
    """It stays for as long as the figure does, since whoever fills the form sees no console."""
    if of.change:
        yield Paragraph(found(of.language, of.change), Tone.CAUTION)


def versions(of: Assessment) -> Iterator[Block]:
    facts = {
        "fingerprint": of.fingerprint,
        "footprint": f"{of.figure(of.result.total).text} {of.unit}",
        "version": __version__,
        "library": of.library.version,
    }
    yield Facts([(_words(of, f"fact.{key}"), value) for key, value in facts.items()])
    yield Paragraph(_words(of, "about"), Tone.QUIET)


def _origin(factor: Factor) -> str:
    if factor.origin is Origin.FILE:
        return "coordinator" if factor.generic else "supplier"
    return {Origin.LIBRARY: "library", Origin.SUPPLIERS: "mean"}.get(factor.origin, "mill")


def _row(of: Assessment, line: Line, factor: Factor) -> tuple[Cell, ...]:
    return (
        factor_name(of, line, factor),
        Link(factor.place) if factor.place else factor.id,
        *(Figure(factor.value), per(factor.per), _words(of, f"origin.{_origin(factor)}")),
        flags_of(of, factor) + (of.say(factor.source) or of.text("no_source")),
    )


def factors(of: Assessment) -> Iterator[Block]:
    rows = dict.fromkeys(_row(of, x, x.factor) for x in of.result.all_lines if x.factor)
    yield Table(_words(of, "title.factors"), record_columns(of), list(rows))


def mappings_used(of: Assessment) -> dict[str, str]:
    """The coordinator's 按什么算, by the key of each row that took one."""
    rows = (row for table in of.study.tables for row in table.rows if row.counted_as)
    return {r.key: r.counted_as for r in rows if of.study.counted_as.get(r.key) == r.counted_as}


def mappings(of: Assessment) -> Iterator[Block]:
    if used := mappings_used(of):
        names = {row.key: row.name for table in of.study.tables for row in table.rows}
        rows = [[names[key], other] for key, other in used.items()]
        yield Table(_words(of, "title.mappings"), _columns(of, name=1, counted_as=2), rows)


def figures(of: Assessment) -> Iterator[Block]:
    result = of.result
    stated = [
        *((of.stage(stage), value, of.unit) for stage, value in result.stages.items()),
        (of.text("total"), result.total, of.unit),
        *((of.say(x.name), x.footprint, per(x.declared_unit)) for x in result.segments),
        *((x.name, x.footprint, of.unit) for x in result.products),
    ]
    places = places_of(result.total) + 3
    rows: list[list[Cell]] = [[name, Figure(value, places), unit] for name, value, unit in stated]
    columns = _columns(of, name=24 + of.cell_width, value=27, unit=75)
    yield Table(_words(of, "title.figures"), columns, rows)
