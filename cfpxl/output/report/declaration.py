"""One page for customers. It names no material, process or supplier, and gives no amount."""

from collections.abc import Iterator
from dataclasses import replace

from cfpxl.model.study import Fact
from cfpxl.ooxml.writing import clean_text
from cfpxl.output.assessment import Assessment, per, places_of
from cfpxl.output.blocks import quality, verdict
from cfpxl.output.report import facts, findings, scope
from cfpxl.output.report.document import Writer
from cfpxl.output.report.outline import outline_of
from cfpxl.output.report.pieces import Blank, Fields, Piece
from cfpxl.output.values import Cell, Figure, Headline, Paragraph, Table, Tone
from cfpxl.output.variants import is_mean, with_combustion
from cfpxl.rounding import percent

_LONGEST_FIELD = 160  # characters, so that all stays on one page


def _fields(of: Assessment, weak: float) -> Fields:
    given = [fact for fact in (Fact.SPECIFICATION, Fact.REPORT_NUMBER) if of.study.says(fact)]
    stated = facts.fields(
        of, (Fact.PRODUCER, Fact.PRODUCT, *given, Fact.REPORT_DATE, Fact.STANDARD)
    )
    pairs: dict[str, str | Blank] = {
        of.text("fact.declared_unit"): of.declared_unit,
        of.text("fact.boundary"): scope.boundary_words(of),
        of.text("fact.period"): facts.or_blank(of, of.period),
        of.prose("label.quality"): of.sentences(
            quality.quality_sentence(of, of.result.quality),
            of.text("verdict.weak", share=percent(weak)) if weak else "",
        ),
        of.prose("label.conformity"): facts.conformity(of),
        of.prose("label.verification"): facts.verification(of),
        of.prose("label.validity"): facts.validity(of),
    }
    short = [
        (k, clean_text(v, _LONGEST_FIELD) if isinstance(v, str) else v) for k, v in stated.pairs
    ]
    return Fields([*short, *pairs.items()])


def segments(of: Assessment) -> Table:
    """Without grades, which may be published only once they are certified (wool 6.1.2)."""
    rows: list[list[Cell]] = []
    for segment in of.result.segments:
        value = segment.with_combustion or segment.footprint
        figure = Figure(value, places_of(value))
        rows.append([of.say(segment.name), figure, per(segment.declared_unit)])
    return Table(of.prose("declaration.segments"), of.columns(segment=8, footprint=3, unit=4), rows)


def _pieces(of: Assessment) -> Iterator[Piece]:
    burnt, note = with_combustion(of), outline_of(of.rules).declaration_note
    case = "chain" if of.result.segments else "cradle" if of.result.cradle_to_gate else "gate"
    yield from facts.cautions(of)
    yield Headline(of.prose(f"declaration.{case}"), burnt.figure(burnt.result.total), of.unit)
    yield from verdict.for_customers(of)
    if is_mean(of):
        yield Paragraph(of.text("headline.of_no_product"), Tone.CAUTION)
    yield _fields(of, burnt.result.weak_share)
    if of.result.segments:
        yield segments(of)
    else:
        yield from (replace(t, chart=None) for t in findings.stages(of) if isinstance(t, Table))
    yield Paragraph(of.sentences(of.prose("declaration.limits"), of.say(note or "")), Tone.QUIET)


def write_declaration(of: Assessment, fingerprint: str) -> bytes:
    writer, title = Writer(of, numbered=False), of.prose("declaration.title")
    writer.paragraph(title, "Heading 1")
    writer.paragraph(of.prose("declaration.nature"))
    writer.write(_pieces(of))
    writer.footer(of.stamp, has_cover=False)
    return writer.saved(title, of.study.says(Fact.PRODUCER), fingerprint)
