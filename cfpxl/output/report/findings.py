"""The result, what it rests on, and what to do about it."""

from collections.abc import Iterator
from dataclasses import replace

from cfpxl.analysis.hotspots import largest_things
from cfpxl.model.study import Fact
from cfpxl.output.assessment import Assessment
from cfpxl.output.blocks import breakdown, interpretation, method, products, quality, segments
from cfpxl.output.report import facts, scope
from cfpxl.output.report.pieces import Piece
from cfpxl.output.values import Cell, Paragraph, Table, Tone
from cfpxl.output.variants import is_mean
from cfpxl.results import Kind, Mark, Standing
from cfpxl.rounding import percent

_WORTH_A_SUGGESTION = 0.05  # of the footprint
_SAVING = 0.10


def impact_method(of: Assessment) -> Iterator[Piece]:
    gwp = of.rules.parameters.gwp
    gases = [f"{gas} = {gwp[gas]:g}" for gas in ("CO2", "CH4", "N2O")]
    others = "gwp_tabled" if of.rules.parameters.has_gwp_table else "gwp_untabled"
    yield Paragraph(of.sentences(of.prose("gwp", gases=gases), of.prose(others)))


def statement(of: Assessment) -> Iterator[Piece]:
    stages = [of.stage(stage) for stage in of.result.stages]
    case = "chain" if of.result.segments else "mean" if is_mean(of) else "single"
    sentence = of.prose(
        f"statement.{case}",
        producer=of.study.says(Fact.PRODUCER) or of.prose("the_producer"),
        product=of.product,
        count=len(of.result.products),
        unit=of.declared_unit,
        first=stages[0],
        last=stages[-1],
        value=of.figure(of.result.total).text,
    )
    yield Paragraph(sentence, Tone.STRONG)
    if not of.result.cradle_to_gate and not of.result.segments:
        yield Paragraph(of.prose("statement.gate"))


def abstract(of: Assessment) -> Iterator[Piece]:
    yield from statement(of)
    largest = [
        f"{of.say(source.name)} {percent(source.share)}" for source in largest_things(of.result, 3)
    ]
    yield Paragraph(
        of.sentences(
            scope.boundary_words(of),
            quality.quality_sentence(of, of.result.quality),
            of.prose("largest", sources=largest) if largest else "",
        )
    )


def calculation(of: Assessment) -> Iterator[Piece]:
    yield Paragraph(of.prose("formula", value=of.figure(of.result.total).text, unit=of.unit))
    yield from breakdown.kinds(of)
    yield from beside(of)
    if is_mean(of):
        yield from ranking(of)


def beside(of: Assessment) -> Iterator[Piece]:
    known = {key: value for key, value in of.result.beside.items() if value is not None}
    for table in breakdown.beside(replace(of, result=replace(of.result, beside=known))):
        if isinstance(table, Table):
            yield replace(table, columns=table.columns[:2], rows=[row[:2] for row in table.rows])


def ranking(of: Assessment) -> Iterator[Piece]:
    reconciliation, ranked = products.products(of)
    yield from (ranked, reconciliation)


def stages(of: Assessment) -> Iterator[Piece]:
    yield from (replace(t, note="") for t in breakdown.stages(of) if isinstance(t, Table))


def grades(of: Assessment) -> Iterator[Piece]:
    if not of.result.segments:
        return
    said = (segments.grade_sentence(of, segment) for segment in of.result.segments)
    yield Paragraph(of.sentences(*said), Tone.STRONG)
    table, *rest = segments.segments(of)
    assert isinstance(table, Table)
    rows = [[s.product, *row[:-1]] for s, row in zip(of.result.segments, table.rows, strict=True)]
    yield replace(table, columns=[*of.columns(product=4), *table.columns[:-1]], rows=rows)
    yield from rest


def requirements(of: Assessment) -> Iterator[Piece]:
    rows: list[list[Cell]] = []
    for clause, demand in of.rules.profile.requirements.items():
        yes = answer.yes if (answer := of.study.requirements.get(clause)) else None
        said = "unanswered" if yes is None else "yes" if yes else "no"
        rows.append([clause, of.say(demand), of.prose(f"requirements.{said}")])
    columns = of.columns("answer", clause=2, demand=14, answer=4)
    yield Table(of.prose("requirements.title"), columns, rows)


def completeness(of: Assessment) -> Iterator[Piece]:
    result = of.result
    counts = {"processes": len(result.processes), "lines": len(result.counted)}
    yield Paragraph(of.sentences(of.prose("completeness", **counts), scope.cut_off_effect(of)))
    yield from method.balances(of)


def sensitivity(of: Assessment) -> Iterator[Piece]:
    yield from interpretation.inputs(of)
    yield from interpretation.choices(of)


def consistency(of: Assessment) -> Iterator[Piece]:
    periods = {str(table.period or "") for table in of.study.tables}
    case = "unknown" if "" in periods else "same" if len(periods) == 1 else "differ"
    years = {str(x.factor.year) for x in of.result.counted if x.factor and x.factor.year}
    span = " – ".join(dict.fromkeys((min(years), max(years)))) if years else ""
    yield Paragraph(
        of.sentences(
            of.prose("consistency.method"),
            of.prose(f"consistency.{case}", period=of.period),
            of.prose("consistency.years", years=span) if span else "",
        )
    )


def limits(of: Assessment) -> Iterator[Piece]:
    weak = of.result.weak_share
    points = [
        *dict.fromkeys(map(of.say, of.result.assumptions)),
        *([of.text("verdict.weak", share=percent(weak))] if weak else []),
        *(of.prose("limits"), facts.conformity(of), of.text("rounding")),
    ]
    yield from (Paragraph(f"({number}) {point}") for number, point in enumerate(points, 1))


def _advice(of: Assessment, kind: Kind) -> str:
    lines = [line for line in of.result.counted if line.kind is kind]
    main = max(lines, key=lambda line: line.value)
    if kind is Kind.MATERIALS and main.factor and main.factor.is_secondary:
        return of.prose("advice.supplier", item=main.item)
    if kind is Kind.ELECTRICITY and not any(Mark.GRID in line.marks for line in lines):
        return of.prose("advice.saving")
    return of.prose(f"advice.{kind}")


def _chiefly(of: Assessment, kind: Kind) -> str:
    """The kind's largest items, unless they would only repeat its name."""
    sums: dict[str, float] = {}
    for line in (line for line in of.result.counted if line.kind is kind):
        sums[line.item] = sums.get(line.item, 0.0) + line.value
    ranked = sorted(sums, key=lambda item: -sums[item])[:3]
    items = [item for item in ranked if sums[item] >= sums[ranked[0]] / 10]
    is_plain = all(item in of.term("kind", kind) for item in items)
    return "" if is_plain else of.prose("advice.chiefly", items=items)


def _suggestions(of: Assessment) -> Iterator[str]:
    total = of.result.total
    for kind, value in sorted(of.result.by_kind.items(), key=lambda pair: -pair[1]):
        if value >= _WORTH_A_SUGGESTION * total > 0:
            lever = of.prose(
                "advice.lever",
                kind=of.term("kind", kind),
                share=percent(value / total),
                chiefly=_chiefly(of, kind),
                step=percent(_SAVING, 0),
                saved=_SAVING * value,
                unit=of.unit,
            )
            yield of.sentences(lever, _advice(of, kind))
    if outside := [line for line in of.result.lines if line.standing is Standing.OUTSIDE]:
        main = max(outside, key=lambda line: line.value)
        yield of.prose("advice.outside", item=main.item, value=main.value, unit=of.unit)
    if poor := dict.fromkeys(of.say(s.name) for s in of.interpretation.inputs if s.poor):
        yield of.prose("advice.quality", items=list(poor)[:5])


def suggestions(of: Assessment) -> Iterator[Piece]:
    yield from (Paragraph(f"({n}) {words}") for n, words in enumerate(_suggestions(of), 1))
    yield from interpretation.next_grades(of)
