"""Both languages say the same things, and every problem that the code can raise has its words."""

import ast
from pathlib import Path
from string import Formatter

import pytest

import cfpxl
from cfpxl import standards
from cfpxl.messages import Language, catalogue

PACKAGE = Path(cfpxl.__file__).parent
AREAS = sorted(path.stem for path in (PACKAGE / "messages" / "zh").iterdir())
PROBLEMS = catalogue(Language.ZH, "problems")


def blanks(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name}


def raised():
    """Each call of `error`, `warning` or `note` with a literal key, and its argument names."""
    for file in PACKAGE.rglob("*.py"):
        for call in ast.walk(ast.parse(file.read_text("utf-8"))):
            name = getattr(getattr(call, "func", None), "id", "")
            if (
                name in ("error", "warning", "note")
                and call.args
                and isinstance(call.args[0], ast.Constant)
            ):
                yield call.args[0].value, {keyword.arg for keyword in call.keywords}


@pytest.mark.parametrize("area", AREAS)
def test_the_languages_have_the_same_messages(area):
    assert catalogue(Language.ZH, area).keys() == catalogue(Language.EN, area).keys()


def test_no_problem_is_worded_in_two_files():
    files = (PACKAGE / "messages" / "zh" / "problems").glob("*.toml")
    heads = [
        line for file in files for line in file.read_text("utf-8").splitlines() if line[:1] == "["
    ]
    assert len(heads) == len(set(heads))


def test_a_problem_has_the_same_blanks_in_both_languages():
    english = catalogue(Language.EN, "problems")
    assert {k: blanks(v) for k, v in english.items()} == {k: blanks(v) for k, v in PROBLEMS.items()}


def test_every_problem_is_worded_and_given_what_its_words_need():
    calls = list(raised())
    assert len(calls) > 100
    for key, given in calls:
        remedy = PROBLEMS.get(f"{key}.remedy") or PROBLEMS[f"{key.partition('.')[0]}.remedy"]
        needed = blanks(PROBLEMS[f"{key}.found"]) | blanks(remedy)
        assert None in given or needed <= given, key


@pytest.mark.parametrize("standard", standards.ids())
def test_the_clauses_name_only_problems_that_exist(standard):
    known = {name for key in PROBLEMS for name in (key.rpartition(".")[0], key.partition(".")[0])}
    for clause in standards.get(standard).parameters.clauses:
        assert {*clause.fails_on, *clause.open_on} <= known, clause.number
