"""What a reader must see first: whose result it is, the figure, and what qualifies it."""

from collections.abc import Iterator

from cfpxl.messages import text
from cfpxl.model.study import Fact
from cfpxl.output.assessment import Assessment, symbol
from cfpxl.output.blocks.headline import headline
from cfpxl.output.blocks.quality import quality_sentence
from cfpxl.output.blocks.segments import grade_sentence
from cfpxl.output.causes import causes
from cfpxl.output.values import Block, Facts, Paragraph, Tone
from cfpxl.problems import Severity
from cfpxl.results import Result, Verdict
from cfpxl.rounding import percent, shown

_TOO_MUCH_UNCONFIRMED = 0.2


def boundary(of: Assessment) -> str:
    if of.result.segments:
        return of.text("boundary.segments")
    return of.text(f"boundary.{'cradle' if of.result.cradle_to_gate else 'gate'}")


def _electricity(of: Assessment) -> str:
    """So that the mill can hold it against its bills."""
    result = of.result
    if not (result.complete and result.electricity):
        return ""
    each = of.text(
        "electricity.each", kwh=shown(result.electricity), unit=symbol(result.declared_unit)
    )
    whole = shown(result.electricity * (result.output or 0), 7)
    return of.text("electricity.whole", kwh=whole, each=each) if result.output else each


def identity(of: Assessment) -> Iterator[Block]:
    result, unit = of.result, symbol(of.result.declared_unit)
    times = " × " if unit[0].isdigit() else " "  # 100m
    pairs = {
        "producer": of.study.says(Fact.PRODUCER),
        "product": result.product,
        "period": of.period,
        "output": f"{shown(result.output, 7)}{times}{unit}" if result.output else "",
        "declared_unit": of.declared_unit,
        "boundary": boundary(of),
        "electricity": _electricity(of),
    }
    yield Facts([(of.text(f"fact.{key}"), value) for key, value in pairs.items() if value])


def _conformity(of: Assessment) -> str:
    failed = sum(clause.verdict is Verdict.NOT_MET for clause in of.result.clauses)
    return of.text("verdict.fails", count=failed) if failed else of.text("verdict.conforms")


def unconfirmed_share(result: Result) -> float | None:
    """Only where it is so large that the result is an estimate."""
    doubtful = sum(x.value for x in result.counted if x.factor and x.factor.unconfirmed)
    return doubtful / result.total if doubtful > _TOO_MUCH_UNCONFIRMED * result.total > 0 else None


def unconfirmed(of: Assessment) -> Iterator[Paragraph]:
    if share := unconfirmed_share(of.result):
        yield Paragraph(of.text("verdict.unconfirmed", share=percent(share, 0)), Tone.CAUTION)


def verdict(of: Assessment) -> Iterator[Block]:
    yield from unconfirmed(of)
    yield from headline(of, on_sheet=True)
    if grades := [grade_sentence(of, segment) for segment in of.result.segments]:
        yield Paragraph(of.sentences(*grades), Tone.STRONG)


def for_customers(of: Assessment) -> Iterator[Paragraph]:
    """Which of its two figures a spinner or a wool mill is to pass on."""
    beside = of.result.beside
    if of.result.cradle_to_gate or "cradle_to_gate" not in beside:
        return
    if (cradle := beside["cradle_to_gate"]) is None:
        yield Paragraph(text(of.language, "record.not_for_customers"), Tone.CAUTION)
    else:
        value = of.figure(cradle).text
        key = "with_fibre" if of.result.segments else "for_customers"
        yield Paragraph(of.prose(f"declaration.{key}", value=value, unit=of.unit))
        if "cradle_to_gate" in of.result.indicative:
            yield Paragraph(of.text("headline.indicative"), Tone.CAUTION)


def qualifications(of: Assessment) -> Iterator[Block]:
    result = of.result
    warnings = len(causes(result.problems, Severity.WARNING))
    weak = result.weak_share
    yield Paragraph(
        of.sentences(
            _conformity(of),
            quality_sentence(of, result.quality),
            of.text("verdict.weak", share=percent(weak)) if weak else of.text("verdict.not_weak"),
            of.text("verdict.warnings", count=warnings) if warnings else "",
        )
    )
    if of.rules.profile.draft:
        yield Paragraph(of.text("verdict.draft"), Tone.CAUTION)
    if result.segments:
        yield Paragraph(of.text("segments.self_assessed"), Tone.CAUTION)


def no_result(of: Assessment) -> Iterator[Block]:
    errors = len(causes(of.result.problems, Severity.ERROR))
    yield Paragraph(of.text("verdict.incomplete", count=errors), Tone.BAD)
