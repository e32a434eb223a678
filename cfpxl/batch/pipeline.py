"""One workbook, from its bytes to its result and its new bytes. No file is touched here."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from cfpxl import standards
from cfpxl.analysis.calculation import calculate
from cfpxl.batch.documents import documents
from cfpxl.batch.hosting import with_results
from cfpxl.batch.jobs import Artefact, Job, Options, Outcome, Status, Summary, packed, rejected
from cfpxl.factors.built_in import built_in
from cfpxl.grid import Grid, read_grid
from cfpxl.meaning.study import understand
from cfpxl.messages import Language
from cfpxl.output.assessment import Assessment
from cfpxl.output.exchange.matching import factors_for, remarks_on, unused
from cfpxl.output.overview.cards import mill_of
from cfpxl.output.records import figures_of, interpretation_of, inventory_of, worded_causes
from cfpxl.output.variants import fingerprint
from cfpxl.problems import Problem, Refusal
from cfpxl.reading.study import read_study


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Nearly all that a workbook allocates lives to its end, so looking for garbage is in vain."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_collector_paused()
def process_bytes(job: Job) -> Outcome:
    data, options = job
    try:
        grid = read_grid(data)
        assessment = assess(grid, options)
    except Refusal as refusal:
        return rejected(refusal.problem, options)
    if not options.write:
        return Outcome(summarise(assessment, options))
    try:
        assessment, workbook, beside, macros = with_results(data, grid, assessment)
    except Refusal as refusal:
        return Outcome(summarise(assessment, options).failing(refusal.problem))
    mark = fingerprint(assessment) if assessment.result.complete else ""
    made = list(documents(assessment, options.documents, mark))
    artefacts = tuple(item for item in made if isinstance(item, Artefact))
    summary = summarise(assessment, options).noting(x for x in made if isinstance(x, Problem))
    return Outcome(summary, workbook, beside, macros, artefacts, mark)


def assess(grid: Grid, options: Options) -> Assessment:
    study, problems = read_study(grid, standards.profiles(), options.standard)
    supplied = factors_for(study, options.supplies)
    factors = (*study.factors, *options.factors, *supplied)
    study = replace(study, factors=factors, counted_as=options.counted_as)
    rules, library = standards.get(study.standard), built_in()
    study, unclear = understand(study, rules.parameters.words)
    problems += unclear
    result = calculate(study, rules, library, found=problems)
    result = replace(result, problems=(*result.problems, *remarks_on(options.supplies, result)))
    language = options.language or Language(study.language)
    return Assessment(study, rules, library, result, language, found=problems)


def summarise(assessment: Assessment, options: Options) -> Summary:
    result, language = assessment.result, assessment.language
    with_rows = options.inventory and result.complete
    figures = figures_of(result, language)
    if result.complete:
        figures |= interpretation_of(assessment.interpretation, language)
    return Summary(
        status=Status.OK if result.complete else Status.INCOMPLETE,
        language=language,
        figures=figures,
        problems=worded_causes(language, result.problems),
        mill=mill_of(assessment),
        packed_inventory=packed(inventory_of(result, language)) if with_rows else b"",
    ).noting(unused(options.supplies, result))
