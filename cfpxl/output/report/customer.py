"""The report for outside readers. It names no material, dose, price, process or supplier."""

from collections.abc import Iterator
from dataclasses import replace

from cfpxl.factors.datasets import datasets_in
from cfpxl.model.factor import Origin
from cfpxl.model.study import Fact
from cfpxl.output.assessment import Assessment
from cfpxl.output.blocks import interpretation
from cfpxl.output.report import declaration, facts, findings, scope, summary
from cfpxl.output.report.document import Writer
from cfpxl.output.report.outline import outline_of
from cfpxl.output.report.pieces import Piece
from cfpxl.output.values import Cell, Paragraph, Table, Tone
from cfpxl.output.variants import for_customers
from cfpxl.results import Verdict
from cfpxl.rounding import percent

_DESCRIBING = (Fact.SPECIFICATION, Fact.COMPOSITION, Fact.REPORT_NUMBER, Fact.REPORT_DATE)


def _scope(of: Assessment) -> Iterator[Piece]:
    yield facts.fields(of, (*(fact for fact in _DESCRIBING if of.study.says(fact)), Fact.STANDARD))
    is_shared = of.result.products or any(len(p.outputs) > 1 for p in of.result.processes)
    yield Paragraph(
        of.sentences(
            of.prose("declared_unit", unit=of.declared_unit, product=of.product),
            scope.boundary_words(of),
            of.prose("customer.shared") if is_shared or of.study.shares else "",
            scope.cut_off_effect(of),
        )
    )
    yield from findings.impact_method(of)


def _results(of: Assessment, whole: Assessment) -> Iterator[Piece]:
    if of.result.segments:
        yield declaration.segments(of)
    else:
        yield from (replace(t, chart=None) for t in findings.stages(whole) if isinstance(t, Table))
        yield from interpretation.interval(whole)


def _data(of: Assessment) -> Iterator[Piece]:
    counted, total = of.result.counted, of.result.total or 1.0
    priced = [(line.value, line.factor) for line in counted if line.factor]
    measured = sum(value for value, factor in priced if not factor.is_secondary) / total
    key = "customer.data" if measured else "customer.secondary"
    yield Paragraph(of.prose(key, share=percent(measured)))
    listed = (factor for _, factor in priced if factor.origin is Origin.LIBRARY)
    # A source outside the sets is one publication, whose title may name a chemical.
    sets = dict.fromkeys(of.say(name) for f in listed for name in datasets_in(of.say(f.source)))
    if sets:
        yield Table(of.prose("customer.sets"), of.columns(name=1), [[name] for name in sets])


def _conformity(of: Assessment) -> Iterator[Piece]:
    rows: list[list[Cell]] = [
        [clause.number, of.say(clause.demand), of.term("verdict", clause.verdict)]
        for clause in of.result.clauses
        if clause.verdict is not Verdict.NOT_APPLICABLE
    ]
    columns = of.columns("verdict", clause=4, demand=12, verdict=3)
    yield Table(of.prose("evidence.clauses"), columns, rows, note=of.text("conformity.note"))
    yield from facts.standing(of)
    note = of.say(outline_of(of.rules).declaration_note or "") if of.result.segments else ""
    yield Paragraph(of.sentences(of.prose("limits"), note, of.prose("customer.more")), Tone.QUIET)


def write_customer_report(of: Assessment, fingerprint: str) -> bytes:
    writer, title = Writer(of), of.prose("customer.title")
    writer.paragraph(title, "Heading 1")
    writer.write(facts.cautions(of))
    writer.write(summary.summary(of, with_chart=True))
    whole = for_customers(of)
    chapters = {
        "scope": _scope(whole),
        "results": _results(of, whole),
        "sources": _data(whole),
        "conformity": _conformity(of),
    }
    for key, pieces in chapters.items():
        writer.paragraph(of.prose(f"customer.heading.{key}"), "Heading 2")
        writer.write(pieces)
    writer.footer(of.stamp, has_cover=False)
    return writer.saved(title, of.study.says(Fact.PRODUCER), fingerprint)
