"""The same workbook under other choices: one product of its list, or the figure for customers."""

import hashlib
from dataclasses import replace

from cfpxl.analysis.calculation import calculate
from cfpxl.engine.choices import Choices
from cfpxl.engine.inventory import take_inventory
from cfpxl.forms.glossary import key_of
from cfpxl.messages import Language, found, say
from cfpxl.model.study import Fact
from cfpxl.output.assessment import Assessment
from cfpxl.problems import Refusal, abridged, errors_in, warning

_MOST_NAMED = 12
# 基本信息 gives these once, so they cannot describe one product among several.
_OF_ONE_PRODUCT = (Fact.SPECIFICATION, Fact.COMPOSITION, Fact.WEAVE, Fact.DYEING, Fact.INTRODUCTION)


def _under(of: Assessment, choices: Choices, case: str) -> Assessment:
    result = calculate(of.study, of.rules, of.library, choices, of.found)
    if errors := errors_in(result.problems):
        why = found(of.language, errors[0])
        raise Refusal(warning(f"document_not_written.{case}", errors[0].place, why=why))
    return replace(of, result=result, choices=choices)


def is_mean(of: Assessment) -> bool:
    return len(of.result.products) > 1


def for_product(of: Assessment, name: str) -> Assessment:
    """Raises a `Refusal` for a name that the workbook does not have."""
    names = [product.name for product in of.result.products] or [of.product]
    chosen = next((known for known in names if key_of(known) == key_of(name)), None)
    if chosen is None:
        listed = abridged(names, _MOST_NAMED)
        raise Refusal(warning("document_not_written.product", name=name, names=listed))
    if not of.result.products:
        return of
    one = _under(of, replace(of.choices, product=chosen), "incomplete")
    facts = {k: v for k, v in of.study.facts.items() if len(names) == 1 or k not in _OF_ONE_PRODUCT}
    return replace(one, study=replace(of.study, facts=facts))


def _variant(of: Assessment, *keys: str) -> Assessment:
    if of.result.beside.keys().isdisjoint(keys):
        return of
    variants = take_inventory(of.study, of.rules, of.library, of.choices).variants
    choices = next(variants[key] for key in keys if key in variants)
    return of if choices == of.choices else _under(of, choices, "no_cradle")


def with_combustion(of: Assessment) -> Assessment:
    """Nothing leaves for a customer without the burning of its fuels."""
    return _variant(of, "with_combustion")


def to_the_gate(of: Assessment) -> Assessment:
    """As near to cradle to gate as sound figures come. A `Refusal` if factors are missing."""
    if "cradle_to_gate" in of.result.indicative:
        return with_combustion(of)
    return _variant(of, "cradle_to_gate", "with_combustion")


def for_customers(of: Assessment) -> Assessment:
    """From the cradle, even if only indicative; else as far back as the factors reach."""
    if of.result.beside.get("cradle_to_gate") is None:
        return with_combustion(of)
    return _variant(of, "cradle_to_gate")


def document_mark(of: Assessment) -> str:
    """Of what documents state; the same in every language, and on every machine."""
    result = of.result
    figures = [
        *((line.item, line.standing.value, f"{line.value:.9g}") for line in result.lines),
        *(
            (line.row.source if line.row else "", say(Language.EN, line.factor.source))
            for line in result.lines
            if line.factor
        ),
        *((product.name, f"{product.footprint:.9g}") for product in result.products),
        *(segment.grade for segment in result.segments),
        *(clause.verdict.value for clause in result.clauses),
    ]
    facts = sorted((fact.value, entered.text) for fact, entered in of.study.facts.items())
    said = of.fingerprint, figures, facts, [str(table.period) for table in of.study.tables]
    digest = hashlib.sha256(ascii((*said, f"{result.quality.score or 0:.6g}")).encode())
    return digest.hexdigest()[:16]
