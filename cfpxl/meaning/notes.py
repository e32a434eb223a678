"""What 处理方式, 备注 and 数据来源 say of a row."""

from functools import lru_cache

from cfpxl.forms.glossary import key_of
from cfpxl.forms.vocabulary import OBTAINED, PROVENANCES, Provenance
from cfpxl.lexicon.wastes import destinations_in
from cfpxl.lexicon.words import matching, patterns
from cfpxl.model.item import Item, ItemKind
from cfpxl.model.notes import NO_STATE, Notes, Remark
from cfpxl.model.table import Row
from cfpxl.parsing.names import normalise
from cfpxl.parsing.steam import parse_steam


@lru_cache(maxsize=1024)
def provenance_of(source: str) -> str:
    """A choice of the drop-down, or the name of a record: `电费单`, `领料单`."""
    named = matching(patterns(Provenance, "rows", "provenance"), normalise(source))
    return PROVENANCES.find(source) or next(iter(named), "")


def notes_on(row: Row, item: Item) -> Notes:
    treatment, remark = key_of(row.treatment), normalise(row.remark)
    words = f"{row.key}|{treatment}|{remark}"
    remarks = set(matching(patterns(Remark, "rows", "remarks"), words))
    remarks |= {Remark.PERCENTAGE} if "%" in remark else set()
    return Notes(
        destinations=destinations_in(row.key, treatment, remark) if item.waste else frozenset(),
        remarks=frozenset(remarks),
        steam=parse_steam(f"{row.name}; {row.remark}") if item.kind is ItemKind.HEAT else NO_STATE,
        provenance=provenance_of(row.source),
        obtained_in_remark=OBTAINED.find(row.remark),
    )
