"""Many files: reads each, has it processed, and saves what comes back."""

import os
import sys
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor
from dataclasses import replace
from pathlib import Path

from cfpxl.batch.discover import Found
from cfpxl.batch.filing import Filing
from cfpxl.batch.jobs import Job, Options, Outcome, Summary, rejected
from cfpxl.batch.pool import run_all
from cfpxl.batch.save import read_file
from cfpxl.ooxml.refreshing import has_dependents
from cfpxl.problems import Problem, Refusal, error

_FEWEST_FOR_MANY_WORKERS = 24  # a worker takes about a second to start


def work(job: Job) -> Outcome:
    """Only the process that calculates loads the engine, so a worker's start is paid once."""
    from cfpxl.batch.pipeline import process_bytes

    outcome = process_bytes(job)
    workbook = outcome.workbook
    if workbook is None or workbook == job.data or outcome.beside or not has_dependents(job.data):
        return outcome
    # The sheets describe cells that were refreshed since. Else the next run would write again.
    again = process_bytes(job._replace(data=workbook))
    return again if again.summary.figures == outcome.summary.figures else outcome


def _crashed(job: Job) -> Outcome:
    cause = sys.exception()
    if isinstance(cause, BrokenExecutor):
        return rejected(error("crashed.worker"), job.options)
    return rejected(error("crashed", cause=f"{type(cause).__name__}: {cause}"[:200]), job.options)


def run(
    files: Sequence[Found],
    options: Options,
    *,
    out: Path | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    function: Callable[[Job], Outcome] = work,
) -> Iterator[Summary]:
    """A summary for each file, in their order; only a few files are in memory at once.

    Without `workers` or `executor`, all runs in this process. So does a single file, whose crash
    can stop no other. A small batch gets one worker: a second would still be starting at its end.
    """
    waiting: deque[tuple[Found, bytes | Problem]] = deque()

    def jobs() -> Iterator[Job]:
        for found in files:
            try:
                data = found.content() if found.content else read_file(found.path)
            except Refusal as refusal:
                waiting.append((found, refusal.problem))
            else:
                waiting.append((found, data))
                yield Job(data, options)

    def unread() -> Iterator[Summary]:
        while waiting and isinstance(problem := waiting[0][1], Problem):
            yield replace(rejected(problem, options).summary, file=waiting.popleft()[0].path)

    size = workers or os.cpu_count() or 1
    outcomes = run_all(
        function,
        jobs(),
        workers=size if executor or len(files) >= _FEWEST_FOR_MANY_WORKERS else 1,
        executor=executor,
        on_crash=_crashed,
        in_process=workers is None or len(files) < 2,
    )
    filing = Filing(options, out)
    for outcome in outcomes:
        yield from unread()
        found, data = waiting.popleft()
        assert isinstance(data, bytes)
        yield filing.saved(found, data, outcome)
    yield from unread()
