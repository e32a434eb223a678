"""Where the result sheets go: into the workbook, into a copy of it, or into a copy of its cells."""

from dataclasses import replace
from typing import NamedTuple

from cfpxl.grid import Format, Grid, sniff
from cfpxl.grid.copy import as_xlsx
from cfpxl.ooxml import Host, splice
from cfpxl.output.assessment import Assessment
from cfpxl.output.sheets.inputs import Inputs
from cfpxl.output.sheets.workbook import render
from cfpxl.problems import Refusal, note


class Hosted(NamedTuple):
    assessment: Assessment  # with any note on where its results went
    workbook: bytes
    beside: bool
    macros: bool = False


def with_results(data: bytes, grid: Grid, assessment: Assessment) -> Hosted:
    format_ = sniff(data)
    if not format_.takes_results:
        return _in_a_copy(grid, _noting(assessment, "results_beside.format"))
    try:
        return _in_itself(Host(data), grid, assessment)._replace(macros=format_ is Format.XLSM)
    except Refusal:
        return _in_a_copy(grid, _noting(assessment, "results_beside.damaged"))


def _noting(assessment: Assessment, key: str) -> Assessment:
    problems = (*assessment.result.problems, note(key))
    return replace(assessment, result=replace(assessment.result, problems=problems))


def _spliced(host: Host, inputs: Inputs, assessment: Assessment) -> bytes:
    rendered = render(assessment, inputs, host.names_for)
    return splice(host, *rendered, inputs=lambda: inputs.places(assessment.study))


def _in_itself(host: Host, grid: Grid, assessment: Assessment) -> Hosted:
    if host.must_write_beside:
        assessment = _noting(assessment, "results_beside.signed")
    if host.structure_locked:
        assessment = _noting(assessment, "structure_locked")
    return Hosted(assessment, _spliced(host, Inputs(grid), assessment), host.must_write_beside)


def _in_a_copy(grid: Grid, assessment: Assessment) -> Hosted:
    host = Host(as_xlsx(grid))
    names = dict(zip((sheet.name for sheet in grid.sheets), host.user_sheets, strict=True))
    return Hosted(assessment, _spliced(host, Inputs(grid, names), assessment), beside=True)
