"""What was studied: the unit, the boundary, the period, and what was left out."""

from collections.abc import Iterator

from cfpxl.output.assessment import Assessment, symbol
from cfpxl.output.blocks import method
from cfpxl.output.report.diagram import diagram
from cfpxl.output.report.facts import or_blank
from cfpxl.output.report.outline import outline_of
from cfpxl.output.report.pieces import Fields, Piece
from cfpxl.output.values import Paragraph
from cfpxl.rounding import percent, shown


def declared_unit(of: Assessment) -> Iterator[Piece]:
    output, unit = of.result.output, symbol(of.result.declared_unit)
    amount = f"{shown(output or 0.0, 7)}{' ×' * unit[0].isdigit()} {unit}"
    yield Paragraph(
        of.sentences(
            of.prose("declared_unit", unit=of.declared_unit, product=of.product),
            of.prose("output", amount=amount) if output else "",
        )
    )


def boundary_words(of: Assessment) -> str:
    if of.result.segments and of.result.cradle_to_gate:
        return of.prose("boundary.from_the_farm", names=[s.name for s in of.result.chain])
    if of.result.segments:
        apart = [s.name for s in of.result.segments if s not in of.result.chain]
        return of.sentences(
            of.prose("boundary.segments", names=[s.name for s in of.result.chain]),
            of.prose("boundary.apart", names=apart) if apart else "",
        )
    case = "cradle" if of.result.cradle_to_gate else "gate"
    is_partial = any(problem.key == "factor_partial" for problem in of.result.problems)
    return of.sentences(
        of.prose(f"boundary.{case}", stages=[of.stage(stage) for stage in of.result.stages]),
        of.text("headline.partial") if is_partial else "",
    )


def boundary(of: Assessment) -> Iterator[Piece]:
    yield Paragraph(boundary_words(of))
    yield diagram(of)


def ticked_segments(of: Assessment) -> Iterator[Piece]:
    found = {segment.name.zh for segment in of.result.segments}
    boxes = [
        f"{'☑' if name.zh in found else '☐'}\u00a0{of.say(name)}"
        for name in outline_of(of.rules).segments
    ]
    for start in range(0, len(boxes), 4):
        yield Paragraph("\u3000\u3000".join(boxes[start : start + 4]))


def period(of: Assessment) -> Iterator[Piece]:
    yield Fields([(of.text("fact.period"), or_blank(of, of.period))])


def cut_off_effect(of: Assessment) -> str:
    cuts, total = of.result.cut_offs, of.result.total
    if not cuts:
        return of.prose("cut_offs.none")
    estimate = sum(cut.estimate or 0.0 for cut in cuts)
    unknown = sum(cut.estimate is None for cut in cuts)
    share, value = percent(estimate / total if total else 0, 2), of.figure(total + estimate).text
    return of.sentences(
        of.prose("cut_offs.count", count=len(cuts)),
        of.prose("cut_offs.effect", share=share, value=value, unit=of.unit) if estimate else "",
        of.prose("cut_offs.unknown", count=unknown) if unknown else "",
    )


def cut_offs(of: Assessment) -> Iterator[Piece]:
    yield Paragraph(cut_off_effect(of))
    yield from method.cut_offs(of)
