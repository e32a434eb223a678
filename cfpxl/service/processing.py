"""`process` as a job."""

from collections.abc import Generator, Iterator

from cfpxl.batch.paths import exists
from cfpxl.batch.request import Request
from cfpxl.batch.usage import usage_error
from cfpxl.mail.intake import Intake
from cfpxl.messages import Language
from cfpxl.service.events import Cancel, Event, Finished, Processed, Started, until


def _events(request: Request, language: Language) -> Generator[Event, None, None]:
    if missing := [str(path) for path in request.paths if not exists(path)]:
        raise usage_error(language, "missing", paths=missing)
    batch = Intake(request, language)
    if not batch.files and not batch.request.expected:
        raise usage_error(language, "empty", paths=list(map(str, request.paths)))
    yield Started(len(batch.files))
    yield from map(Processed, batch)
    yield Finished(batch.overview, batch.overview_problem)


def process(request: Request, *, language: str = "en", cancel: Cancel = None) -> Iterator[Event]:
    """A `Processed` for each file. A cancelled run leaves the last overview and replies."""
    return until(cancel, _events(request, Language(language)))
