"""What `process` and `check` share: starting a batch, its progress and its exit status."""

import os
import sys
from collections import Counter
from collections.abc import Iterator
from typing import NoReturn

import typer

from cfpxl.batch.jobs import Status, Summary
from cfpxl.batch.paths import exists
from cfpxl.batch.request import Batch, Request
from cfpxl.cli.console import print_json, reporting_usage, tell, wrong_usage
from cfpxl.mail.intake import Intake
from cfpxl.messages import Language, text


def workers(jobs: int | None) -> int:
    if jobs is not None:
        return jobs
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def start(request: Request, language: Language) -> Batch:
    if missing := [str(path) for path in request.paths if not exists(path)]:
        wrong_usage(text(language, "cli.usage.missing", paths=missing))
    with reporting_usage():
        batch = Intake(request, language)
    if not batch.files and not batch.request.expected:
        wrong_usage(text(language, "cli.usage.empty", paths=list(map(str, request.paths))))
    return batch


def with_progress(batch: Batch, language: Language) -> Iterator[Summary]:
    from rich import progress
    from rich.console import Console

    columns = (
        progress.TextColumn(text(language, "cli.working")),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeRemainingColumn(),
    )
    with progress.Progress(
        *columns,
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=sys.stdout.isatty(),
        disable=not sys.stderr.isatty(),
    ) as bar:
        yield from bar.track(batch, total=len(batch.files))


def summaries(batch: Batch, language: Language, as_json: bool) -> Iterator[Summary]:
    """The files that count. JSON lines on the terminal are their own sign of progress."""
    shows_bar = sys.stderr.isatty() and not (as_json and sys.stdout.isatty())
    superseded = 0
    with reporting_usage():
        for summary in with_progress(batch, language) if shows_bar else batch:
            if not summary.superseded_by:
                yield summary
            elif as_json:
                print_json(summary.to_dict())
            else:
                superseded += 1
    if superseded:
        tell(text(language, "mail.superseded", count=superseded))


def language_of(summary: Summary, so_far: Language, is_first: bool) -> Language:
    """Problems come in their workbook's language, so the console follows the first one's."""
    return summary.language if is_first else so_far


def print_tally(tally: Counter[Status], language: Language) -> None:
    counts = {status.value: tally[status] for status in Status}
    tell(text(language, "cli.tally", total=tally.total(), **counts))


def finish(tally: Counter[Status]) -> NoReturn:
    raise typer.Exit(0 if tally[Status.OK] == tally.total() else 1)
