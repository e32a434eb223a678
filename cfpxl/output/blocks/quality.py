"""Data quality: each source's scores, the totals, and the secondary factors."""

from collections.abc import Iterator, Sequence

from cfpxl.forms.profile import Indicator
from cfpxl.model.factor import Factor, Origin
from cfpxl.output.assessment import Assessment, per, places_of
from cfpxl.output.values import Block, Cell, Column, Figure, Link, Paragraph, Table, Tone, share_of
from cfpxl.problems import Words
from cfpxl.results import Group, Line, LineQuality, Quality
from cfpxl.rounding import at_least, percent, round_half_even


def flags_of(of: Assessment, factor: Factor) -> str:
    flags = {"proxy": factor.proxy, "unconfirmed": factor.unconfirmed}
    return "".join(of.text(f"flag.{flag}") for flag, holds in flags.items() if holds)


def factor_name(of: Assessment, line: Line, factor: Factor) -> str:
    """A fuel has two factors of one name."""
    name = of.say(Words(factor.name, factor.name_en or factor.name))
    is_burnt = line.group is Group.COMBUSTION and factor.origin is Origin.LIBRARY
    return of.text("burning", name=name) if is_burnt else name


def source_of(of: Assessment, factor: Factor) -> str:
    marks = flags_of(of, factor)
    source = of.say(factor.source) or of.text("no_source")
    if not factor.is_own:
        return marks + source
    kind = of.term("factor_kind", factor.grounds.kind or "unknown")
    marks += of.text("flag.partial") if factor.grounds.is_gate_to_gate else ""
    return marks + of.text("own_factor", kind=kind, source=source)


def name_of(of: Assessment, line: Line) -> str:
    detail = of.say(line.detail)
    return of.text("item_with_detail", item=line.item, detail=detail) if detail else line.item


def quality_sentence(of: Assessment, quality: Quality) -> str:
    if quality.score is not None and quality.lowest is not None:
        score, lowest = (round_half_even(value, 2) for value in (quality.score, quality.lowest))
        opening = of.text("quality.scored", score=score, lowest=lowest, grade=quality.grade)
    elif quality.grade:
        opening = of.text("quality.graded", grade=quality.grade)
    else:
        opening = of.text("quality.unscored" if quality.meets is None else "quality.ungraded")
    is_judged = quality.meets is not None and of.rules.parameters.least_score
    grades = (quality.grade, quality.factor_grade)
    return of.sentences(
        opening,
        of.text("quality.of_factors", grade=quality.factor_grade) if quality.factor_grade else "",
        of.text("quality.poor") if grades[1] and of.rules.parameters.bands[-1][1] in grades else "",
        of.text(f"quality.{'meets' if quality.meets else 'fails'}") if is_judged else "",
    )


def overall(of: Assessment) -> Iterator[Block]:
    quality, least = of.result.quality, of.rules.parameters.least_score
    sentence = quality_sentence(of, quality)
    if quality.coverage is not None and least:
        share = percent(quality.coverage)
        sentence = of.sentences(sentence, of.text("quality.coverage", share=share, least=least))
    yield Paragraph(sentence, Tone.STRONG)


def totals(of: Assessment) -> Iterator[Block]:
    quality = of.result.quality
    parts = [("stage", of.stage(stage), score) for stage, score in quality.by_stage.items()]
    parts += [("process", process, score) for process, score in quality.by_process.items()]
    parts += [
        ("segment", of.say(segment.name), segment.quality.score)
        for segment in of.result.segments
        if segment.quality.score is not None
    ]
    rows: list[list[Cell]] = [
        [of.text(f"column.{kind}"), name, Figure(score, 2), of.say(of.rules.band_of(score))]
        for kind, name, score in parts
    ]
    if rows and quality.score is not None:
        total = [of.text("total"), None, Figure(quality.score, 2), of.say(quality.grade or "")]
        columns = of.columns("band", level=16, name=49, score=12, band=12)
        yield Table(of.text("title.quality_totals"), columns, rows, total)


def _score(of: Assessment, indicator: Indicator, score: float | None) -> Cell:
    if score is None:
        return "—"
    if indicator.scale == "words":
        words = (level.words for level in indicator.levels if level.score == score)
        return of.say(next(words, score))
    if indicator.scale == "years":
        return of.text("quality.years", years=score)
    return percent(score, 0) if indicator.scale == "percent" else Figure(score)


def _origins(of: Assessment, quality: LineQuality) -> str:
    labels: dict[str, list[object]] = {}
    for indicator in of.rules.profile.indicators:
        if origin := quality.origins.get(indicator.key):
            labels.setdefault(of.term("origin", origin), []).append(indicator.label)
    if len(labels) == 1:
        return next(iter(labels))
    return "\n".join(f"{origin}: {of.say(names)}" for origin, names in labels.items())


def grades_of(of: Assessment, quality: LineQuality) -> str:
    grade = of.say(quality.grade or "—")
    if quality.factor_grade is None:
        return grade
    return of.text("quality.both_grades", amount=grade, factor=quality.factor_grade)


def _source_row(of: Assessment, line: Line, quality: LineQuality, whole: float) -> list[Cell]:
    least, score = of.rules.parameters.least_score, quality.score
    is_low = bool(least and score is not None and not at_least(score, least))
    return [
        line.process,
        name_of(of, line),
        Figure(line.value, places_of(whole) + 1),
        share_of(line.value, whole),
        *(_score(of, i, quality.scores.get(i.key)) for i in of.rules.profile.indicators),
        "—" if score is None else Figure(score, 2),
        Paragraph(grades_of(of, quality), Tone.CAUTION if is_low else Tone.PLAIN),
        _origins(of, quality),
        Link(line.place),
    ]


def source_columns(of: Assessment, unit: str) -> list[Column]:
    indicators = []
    for indicator in of.rules.profile.indicators:
        heading = "\n".join(dict.fromkeys(map(of.say, (indicator.label, indicator.name))))
        indicators.append(Column(heading, 14 if indicator.scale == "words" else 12, centred=True))
    return [
        *of.columns(process=16, source=28),
        Column(unit, 13),
        *of.columns(share=8),
        *indicators,
        *of.columns("score", "band", score=8, band=11, origin=26, cell=of.cell_width),
    ]


def _sources(of: Assessment, title: str, unit: str, lines: Sequence[Line]) -> Table:
    whole = sum(line.value for line in lines if line.counts)
    rows = [_source_row(of, line, line.quality, whole) for line in lines if line.quality]
    return Table(title, source_columns(of, unit), rows)


def sources(of: Assessment) -> Iterator[Block]:
    for segment in of.result.segments:
        yield _sources(of, of.say(segment.name), per(segment.declared_unit), segment.lines)
        yield Paragraph(quality_sentence(of, segment.quality))
    if not of.result.segments:
        yield _sources(of, of.text("title.quality_sources"), of.unit, of.result.lines)
    yield Paragraph(of.text("quality.origins"), Tone.QUIET)


def secondary_factors(of: Assessment) -> Iterator[Block]:
    used: dict[tuple[str, float], tuple[Factor, float]] = {}
    for line in of.result.counted:
        if (factor := line.factor) and factor.is_secondary:
            key = factor_name(of, line, factor), factor.value
            used[key] = factor, used.get(key, (factor, 0.0))[1] + line.value
    rows: list[list[Cell]] = [
        [
            name,
            Figure(factor.value),
            per(factor.per),
            share_of(value, of.result.total),
            str(factor.year or factor.grounds.year or ""),
            source_of(of, factor),
        ]
        for (name, _), (factor, value) in used.items()
    ]
    if rows:
        columns = of.columns(
            "year", name=44, factor=13, unit=20, share=12, year=12, factor_source=73
        )
        yield Table(of.text("title.secondary"), columns, rows)
