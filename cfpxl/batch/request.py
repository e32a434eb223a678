"""One run over files and folders, as both the commands and the Python API make it."""

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from pathlib import Path

from cfpxl.batch.collection import Collection, overview_path
from cfpxl.batch.discover import WORKBOOK_SUFFIXES, discover
from cfpxl.batch.jobs import Documents, Summary
from cfpxl.batch.paths import is_folder
from cfpxl.batch.run import run
from cfpxl.batch.superseded import withdrawn_in
from cfpxl.batch.suppliers import load_factor_files
from cfpxl.batch.usage import check_no_input_is_replaced, check_out, check_standard, usage_error
from cfpxl.messages import Language
from cfpxl.output.overview.mills import Expected
from cfpxl.problems import Problem, Refusal


@dataclass(frozen=True, slots=True)
class Request:
    paths: Sequence[Path]
    out: Path | None = None
    factors: Sequence[Path] = ()
    standard: str | None = None
    language: Language | None = None
    jobs: int | None = None
    executor: Executor | None = None
    expected: Sequence[Expected] = ()
    roster: Path | None = None
    write: bool = True
    inventory: bool = False
    documents: Documents = field(default_factory=Documents)
    fresh_factors: bool = False


class Batch:
    """Raises a `UsageError`, worded in `language`, before anything is written."""

    suffixes: Sequence[str] = WORKBOOK_SUFFIXES

    def __init__(self, request: Request, language: Language) -> None:
        if request.jobs is not None and request.jobs < 1:
            raise usage_error(language, "jobs")
        check_standard(request.standard, language)
        check_out(request.out, language)
        wanted = request.documents
        if wanted.products and not wanted.are_wanted:
            raise usage_error(language, "product")
        self.request = request
        self.options = replace(
            load_factor_files(request.factors, language),
            standard=request.standard,
            language=request.language,
            write=request.write,
            inventory=request.inventory,
            documents=wanted,
            fresh_factors=request.fresh_factors,
            is_collection=any(map(is_folder, request.paths)),
            withdrawn=withdrawn_in(request.out, *request.paths),
        )
        # A factors file that lies among the workbooks is not one of them, unless it is a mill's.
        mills = {supply.file for supply in self.options.supplies}
        tables = {path.resolve() for path in request.factors if path.name not in mills}
        found = discover(request.paths, self.suffixes, request.out)
        self.files = [file for file in found if not tables or file.path.resolve() not in tables]
        if request.out and request.write:
            check_no_input_is_replaced(self.files, request.out, language)
        self.overview: Path | None = None
        self.overview_problem: Problem | None = None

    def summaries(self) -> Iterator[Summary]:
        out, jobs, executor = self.request.out, self.request.jobs, self.request.executor
        return run(
            self.files, self.options, out=out, workers=jobs, executor=executor, vetted=self.vetted
        )

    def vetted(self, summary: Summary) -> Summary:
        return summary

    def __iter__(self) -> Iterator[Summary]:
        """Each file as it is finished. The overview is written after the last."""
        request = self.request
        path = overview_path(request.paths, request.out) if request.write else None
        collection = Collection(path, request.expected) if path else None
        for summary in self.summaries():
            if collection:
                collection.add(summary)
            yield summary
        if collection and (self.files or request.expected):
            try:
                collection.write(request.language)
                self.overview = collection.path
            except Refusal as refusal:
                self.overview_problem = refusal.problem
