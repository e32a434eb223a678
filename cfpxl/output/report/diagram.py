"""The figure of the system boundary: every stage, with what enters and leaves its processes."""

from collections.abc import Iterable, Iterator, Sequence

from cfpxl.model.table import Section
from cfpxl.output.assessment import Assessment
from cfpxl.output.report.pieces import Diagram, Step
from cfpxl.problems import abridged
from cfpxl.results import Kind, Process

_MOST_NAMED = 12


def _in_order(of: Assessment) -> list[Process]:
    """Each after its suppliers; a loop is cut where it is entered."""
    stages = list(of.rules.profile.stages)
    waiting = sorted(of.result.processes, key=lambda process: stages.index(process.stage))
    placed: dict[int, Process] = {}
    while waiting:
        ready = (p for p in waiting if all(s in placed or s == p.table for s in p.suppliers))
        process = next(ready, waiting[0])
        placed[process.table] = waiting.pop(waiting.index(process))
    return list(placed.values())


def _named(of: Assessment, names: Iterable[str]) -> str:
    return of.say(abridged(list(dict.fromkeys(names)), _MOST_NAMED))


def _step(of: Assessment, process: Process, following: Sequence[Process]) -> Step:
    lines = (x for x in of.result.lines if x.table == process.table and x.amount > 0)
    rows = [line.row for line in lines if line.row and line.row.section is not Section.OUTPUT]
    inputs = _named(of, (row.name for row in rows if not row.section.is_release))
    if process.suppliers:
        names = _named(of, (of.study.tables[index].name for index in process.suppliers))
        inputs += "\n" + of.prose("diagram.from", names=names)
    releases = (row.name for row in rows if row.section.is_release)
    outputs = _named(of, (*(output.name for output in process.outputs), *releases))
    if following:
        after = following[0]
        is_next_stage = after.stage != process.stage and not after.suppliers
        feeds = process.table in after.suppliers or is_next_stage
    else:
        feeds = True
    return Step(of.stage(process.stage), inputs, process.name, outputs, feeds)


def _background(of: Assessment, stage: str) -> Step:
    """A stage without a table of its own, such as the making of what is bought."""
    lines = [line for line in of.result.counted if line.stage == stage]
    names = _named(of, (line.item for line in lines))
    if not lines:
        return Step(of.stage(stage), "—", of.prose("diagram.nothing"), "—", True)
    if all(line.kind is Kind.TRANSPORT for line in lines):
        taken, process = of.prose("diagram.fuel"), of.prose("diagram.carrying")
    else:
        taken, process = of.prose("diagram.resources"), of.prose("diagram.making")
    return Step(of.stage(stage), taken, process, names, True)


def _steps(of: Assessment) -> Iterator[Step]:
    ordered, stages = _in_order(of), list(of.rules.profile.stages)
    tabled = {process.stage for process in ordered}
    waiting = [] if of.result.segments else [s for s in of.result.stages if s not in tabled]
    for index, process in enumerate(ordered):
        while waiting and stages.index(waiting[0]) < stages.index(process.stage):
            yield _background(of, waiting.pop(0))
        yield _step(of, process, ordered[index + 1 :])
    yield from (_background(of, stage) for stage in waiting)


def diagram(of: Assessment) -> Diagram:
    stage, inputs, process, outputs = (
        of.prose(f"diagram.{key}") for key in ("stage", "inputs", "process", "outputs")
    )
    return Diagram(
        title=of.prose("diagram.title"),
        headings=(stage, inputs, process, outputs),
        steps=list(_steps(of)),
        product=of.product,
        outside=of.prose(
            f"diagram.{'outside' if of.result.cradle_to_gate else 'upstream_outside'}"
        ),
    )
