"""From one assessment to what the overview keeps of it."""

from collections.abc import Iterator

from cfpxl.analysis.calculation import kilowatt_hours
from cfpxl.model.factor import Origin
from cfpxl.model.study import Fact
from cfpxl.model.table import Row
from cfpxl.output.assessment import Assessment, per, symbol
from cfpxl.output.overview.mills import Measure, Mill, Peers, Unmatched
from cfpxl.problems import Problem, Severity, abridged

_MOST_OWN = 12
_NO_FACTOR = ("factor_missing", "material_factor_missing", "factor_estimated", "cut_off")


def _measures(of: Assessment) -> Iterator[Measure]:
    """A chain of graded segments has no peers as a whole: mills run different parts of it."""
    result, profile = of.result, of.rules.profile
    for segment in result.segments:
        if segment.indicative_grade or segment.grade:
            unit = per(segment.declared_unit)
            peers = Peers(profile.id, segment.name, result.cradle_to_gate, unit, graded=True)
            output = None if result.output is None else segment.output
            power = kilowatt_hours(segment.lines)
            yield Measure(peers, segment.graded_footprint, segment.grade, output, power)
    if not result.segments:
        peers = Peers(profile.id, profile.product, result.cradle_to_gate, of.unit)
        stages = tuple(
            (profile.stages.get(key, key), float(value)) for key, value in result.stages.items()
        )
        yield Measure(peers, result.total, None, result.output, result.electricity, stages)


def _own_factors(of: Assessment) -> Iterator[str]:
    for line in of.result.lines:
        if line.row and (factor := line.factor) and factor.origin in (Origin.ROW, Origin.SHEET):
            source = of.say(factor.source) or of.text("no_source")
            yield f"{factor.name[:40]}  {factor.value:g} {per(factor.per)}  ({source[:60]})"


def _effect(of: Assessment, problem: Problem, row: Row | None) -> float:
    if problem.severity is Severity.ERROR or problem.code == "material_factor_missing":
        return 1.0
    value = sum(line.value for line in of.result.lines if row and line.row == row)
    return min(abs(value / of.result.total), 1.0) if of.result.total else 0.0


def _unmatched(of: Assessment) -> Iterator[Unmatched]:
    rows = {(r.place.sheet, r.place.row): r for table in of.study.tables for r in table.rows}
    for problem in of.result.problems:
        if (
            problem.code in _NO_FACTOR
            and problem.key != "factor_missing.counted_as"
            and (name := problem.args.get("item"))
        ):
            place = problem.place
            row = rows.get((place.sheet, place.row)) if place else None
            if row and row.name == name:
                yield Unmatched(row.key, row.name, symbol(row.unit), _effect(of, problem, row))
            else:
                yield Unmatched(of.say(name), of.say(name), "", _effect(of, problem, row))


def mill_of(of: Assessment) -> Mill:
    own = list(dict.fromkeys(_own_factors(of)))
    return Mill(
        name=of.study.says(Fact.PRODUCER),
        reference=of.study.says(Fact.REFERENCE),
        product=of.result.product,
        years=frozenset(t.period.year for t in of.study.tables if t.period and t.period.year),
        standard=of.rules.profile.product,
        draft=of.rules.profile.draft,
        cradle_to_gate=of.result.cradle_to_gate,
        in_segments=bool(of.result.segments),
        quality=of.result.quality.grade,
        measures=tuple(_measures(of)) if of.result.complete else (),
        own_count=len(own),
        own_factors="\n".join(abridged(own, _MOST_OWN)),
        unmatched=tuple(dict.fromkeys(_unmatched(of))),
    )
