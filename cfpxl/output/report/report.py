"""The report: a cover, then the sections of its standard's outline."""

from collections.abc import Callable, Iterable

from cfpxl.model.study import Fact
from cfpxl.output.assessment import Assessment
from cfpxl.output.blocks import breakdown, headline, interpretation
from cfpxl.output.report import allocation, evidence, facts, findings, inventory, scope, summary
from cfpxl.output.report.document import Writer
from cfpxl.output.report.outline import Outline, outline_of
from cfpxl.output.report.pieces import Blank, Piece
from cfpxl.output.values import Headline, Paragraph, Tone

# What an outline may name.
PARTS: dict[str, Callable[[Assessment], Iterable[Piece]]] = {
    "abstract": findings.abstract,
    "picture": facts.picture,
    "declared_unit": scope.declared_unit,
    "boundary": scope.boundary,
    "ticked_segments": scope.ticked_segments,
    "cut_offs": scope.cut_offs,
    "period": scope.period,
    "allocation": allocation.allocation,
    "balance": inventory.balance,
    "clauses": evidence.clauses,
    "evidence": evidence.index,
    "data_sources": inventory.data_sources,
    "inventory": inventory.inventory,
    "quality": inventory.quality,
    "impact_method": findings.impact_method,
    "calculation": findings.calculation,
    "statement": findings.statement,
    "stages": findings.stages,
    "grades": findings.grades,
    "sources": breakdown.sources,
    "hotspots": interpretation.hotspots,
    "completeness": findings.completeness,
    "sensitivity": findings.sensitivity,
    "consistency": findings.consistency,
    "interval": interpretation.interval,
    "limits": findings.limits,
    "suggestions": findings.suggestions,
    "requirements": findings.requirements,
    "standing": facts.standing,
    "attachment": lambda of: [Blank(of.prose("attachment"))],
}


def _cover(writer: Writer, of: Assessment, outline: Outline) -> None:
    writer.space(110)
    writer.paragraph(of.say(outline.title), "Title")
    writer.paragraph(of.standard, "Subtitle")
    writer.space(50)
    writer.fields(facts.fields(of, outline.cover), "CoverText")
    writer.space(30)
    writer.write(facts.cautions(of))
    writer.write(block for block in headline.headline(of) if isinstance(block, Headline))
    writer.write([Paragraph(of.stamp, Tone.QUIET)])


def write_report(of: Assessment, fingerprint: str) -> bytes:
    outline, writer = outline_of(of.rules), Writer(of)
    _cover(writer, of, outline)
    writer.paragraph(of.prose("summary"), "Heading 1").paragraph_format.page_break_before = True
    writer.write(summary.summary(of))
    for section in outline.sections:
        heading = writer.paragraph(of.say(section.heading), f"Heading {section.level}")
        if section is outline.sections[0]:
            heading.paragraph_format.page_break_before = True
        if section.facts:
            writer.fields(facts.fields(of, section.facts))
        if section.text:
            writer.paragraph(of.say(section.text))
        for part in section.parts:
            writer.write(PARTS[part](of))
    title = f"{of.say(outline.title)}  |  {of.product}"
    writer.footer(title, has_cover=True)
    return writer.saved(title, of.study.says(Fact.PRODUCER), fingerprint)
