"""One sentence and one number: the figure to give to customers."""

from collections.abc import Iterator

from cfpxl.messages import text
from cfpxl.output.assessment import Assessment, per, places_of
from cfpxl.output.values import Block, Figure, Headline, Paragraph, Tone, Total
from cfpxl.rounding import shown
from cfpxl.units import ratio

_WHOLE = "cradle_to_gate"


def _whole(of: Assessment) -> float | None:
    """From the cradle, where the standard's own figure starts later."""
    return None if of.result.cradle_to_gate else of.result.beside.get(_WHOLE)


def _in_context(of: Assessment, value: float) -> str:
    sold, usual = of.result.sold_by, of.rules.parameters.usual
    each = value * sold.amount if sold else 0.0
    size = ratio(of.result.declared_unit, usual.per) if usual else None
    is_whole = of.result.cradle_to_gate or _whole(of) is not None
    return of.sentences(
        of.text("headline.sold_by", value=shown(each), unit=per(sold.unit)) if sold else "",
        of.text(
            "headline.usual",
            what=usual.source,
            low=shown(usual.low * size, 3),
            high=shown(usual.high * size, 3),
            unit=of.unit,
        )
        if usual and size and is_whole
        else "",
    )


def _caveat(of: Assessment) -> str:
    result = of.result
    if _WHOLE in result.indicative and _whole(of) is not None:
        return of.text("headline.indicative")
    if any(problem.code == "factor_partial" for problem in result.problems):
        return of.text("headline.partial")
    lacks_it = not result.cradle_to_gate and _whole(of) is None
    return text(of.language, "record.not_for_customers") if lacks_it else ""


def leading_figure(of: Assessment) -> Figure:
    """The first number of the first sheet."""
    whole = _whole(of)
    return of.figure(of.result.total, Total()) if whole is None else Figure(whole, places_of(whole))


def headline(of: Assessment, on_sheet: bool = False) -> Iterator[Block]:
    result, whole = of.result, _whole(of)
    own, figure = of.figure(result.total), leading_figure(of)
    reach = "cradle" if result.cradle_to_gate or whole is not None else "part"
    count = len(result.products)
    what = (
        of.text("headline.mean", count=count)
        if count > 1
        else of.text("headline.one", product=of.product)
    )
    sentence = of.text(f"headline.{reach}", what=what, value=figure.text, unit=of.unit)
    yield Paragraph(sentence, Tone.STRONG)
    label = "mean" if count > 1 else "sheet" if on_sheet and reach == "cradle" else reach
    yield Headline(of.text(f"headline.label_{label}"), figure, of.unit)
    mean = of.text("headline.of_no_product") if count > 1 and not on_sheet else ""
    if caveat := of.sentences(_caveat(of), mean):
        yield Paragraph(caveat, Tone.CAUTION)
    case = "chain" if result.segments else "gate"
    inner = "" if whole is None else of.text(f"headline.{case}", value=own.text, unit=of.unit)
    below = of.text("headline.below") if inner and on_sheet else ""
    if words := of.sentences(_in_context(of, figure.value), inner, below):
        yield Paragraph(words)
