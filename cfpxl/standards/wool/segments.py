"""Which of the 13 segments a table is, and which tables make up one segment together."""

import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from cfpxl.engine.flows import Node
from cfpxl.engine.natures import Nature
from cfpxl.forms.profile import unit_of, words_of
from cfpxl.model.item import UNREAD, Item
from cfpxl.model.notes import Operation
from cfpxl.model.table import Row, Section, UnusedRow
from cfpxl.model.textile import Finish, Form
from cfpxl.problems import Words
from cfpxl.standards.wool.products import (
    WOOLLEN,
    WORSTED,
    form_of,
    has,
    is_wool,
    one_system,
    system_of,
)
from cfpxl.units import Unit


@dataclass(frozen=True, slots=True)
class Step:
    """A count up to `limit` (or, if not `inclusive`, below it) has this coefficient."""

    limit: float
    inclusive: bool
    coefficient: float


@dataclass(frozen=True, slots=True)
class Definition:
    """A row of Table 1."""

    name: Words
    unit: Unit
    first: float
    second: float
    counts: tuple[Step, ...]
    order: int
    wet: bool


@cache
def definitions() -> dict[str, Definition]:
    rows = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))["segments"]
    return {
        row["zh"]: Definition(
            words_of(row),
            unit_of(row["unit"]),
            float(row["first"]),
            float(row["second"]),
            tuple(Step(*step) for step in row.get("counts", ())),
            row["order"],
            row.get("wet", False),
        )
        for row in rows
    }


_STEPS = {
    *(Operation.SCOURING, Operation.COMBING, Operation.TREATING),
    *(Operation.DYEING, Operation.SPINNING, Operation.MAKING),
}
_DYEING = {
    "散毛染色": (Operation.OF_LOOSE_STOCK, (Form.LOOSE,)),
    "毛条染色": (Operation.OF_TOP, (Form.TOP,)),
    "纱线染色": (Operation.OF_YARN, (Form.YARN,)),
    "匹布染色": (Operation.OF_PIECES, (Form.WOVEN, Form.GREIGE, Form.KNITTED)),
}
_SIMPLE = {Operation.SCOURING: "洗毛", Operation.COMBING: "制条", Operation.TREATING: "化学处理"}
_CLOTH = (Form.GREIGE, Form.WOVEN, Form.KNITTED, Form.PANEL, Form.KNITWEAR)
_UNFINISHED = (Form.GREIGE, Form.PANEL)


@dataclass(frozen=True, slots=True)
class Reading:
    """`parts` is what the table does of a segment that has two: making, finishing or both."""

    segment: str
    parts: frozenset[Operation] = frozenset()


def _main_wool(node: Node) -> Item:
    rows = (f.row for f in node.flows if f.nature is Nature.MATERIAL and is_wool(f.row.item))
    main = max(rows, key=lambda row: row.amount * row.unit.size, default=None)
    return main.item if main else UNREAD


def _product(node: Node) -> Row | UnusedRow | None:
    blank = (row for row in node.table.unused if row.section is Section.OUTPUT)
    return next(iter(node.main_outputs), None) or next(blank, None)


def _made(node: Node) -> Item:
    return product.item if (product := _product(node)) else UNREAD


def _gains(taken: Item, made: Item, finish: Finish) -> bool:
    return has(made, finish) and not has(taken, finish)


def _operation_by_flows(taken: Item, made: Item) -> Operation | None:
    before, after = form_of(taken), form_of(made)
    if before is None or after is None:
        return None
    if before is after and _gains(taken, made, Finish.DYED):
        return Operation.DYEING
    if before is after is Form.TOP and _gains(taken, made, Finish.TREATED):
        return Operation.TREATING
    if after in _CLOTH and before in (Form.YARN, *_UNFINISHED):
        return Operation.MAKING
    if after in (Form.YARN, Form.ROVING) and before in (Form.LOOSE, Form.TOP, Form.ROVING):
        return Operation.SPINNING
    if before is after is Form.LOOSE and _gains(taken, made, Finish.SCOURED):
        return Operation.SCOURING
    steps = {
        (Form.GREASY, Form.LOOSE): Operation.SCOURING,
        (Form.LOOSE, Form.TOP): Operation.COMBING,
    }
    return steps.get((before, after))


def _dyeing(said: frozenset[Operation], made: Item) -> Reading | None:
    named = [segment for segment, (what, _) in _DYEING.items() if what in said]
    by_form = [segment for segment, (_, forms) in _DYEING.items() if form_of(made) in forms]
    return next(map(Reading, named if len(named) == 1 else by_form), None)


def _system(said: frozenset[Operation]) -> str | None:
    return one_system(Operation.WORSTED in said, Operation.WOOLLEN in said)


def _cloth(said: frozenset[Operation], taken: Item, made: Item) -> Reading | None:
    parts = said & {Operation.MAKING, Operation.FINISHING}
    if not parts:
        parts |= {Operation.MAKING} if form_of(taken) is Form.YARN else set()
        parts |= set() if form_of(made) in _UNFINISHED else {Operation.FINISHING}
    if Operation.OF_KNITWEAR in said or form_of(made) in (Form.KNITWEAR, Form.PANEL):
        return Reading("毛针织品成衣及后整理", parts)
    if Operation.KNITTING in said or form_of(made) is Form.KNITTED:
        return Reading("针织织造及后整理", parts)
    system = _system(said) or system_of(made) or system_of(taken)
    return Reading(f"{system}织造及后整理", parts) if system else None


def _spinning(said: frozenset[Operation], taken: Item, made: Item) -> Reading | None:
    by_input = {Form.TOP: WORSTED, Form.LOOSE: WOOLLEN}.get(form_of(taken) or Form.YARN)
    system = _system(said) or system_of(made) or by_input or system_of(taken)
    return Reading(f"{system}纺纱") if system else None


def read(node: Node, by_name: bool = True) -> Reading | None:
    """By the table's name, else by what enters and leaves. None where that leaves doubt."""
    said = node.table.meaning.operations if by_name else frozenset()
    taken, made = _main_wool(node), _made(node)
    named = said & _STEPS or ({Operation.MAKING} if Operation.FINISHING in said else set())
    if len(named) > 1:
        return None  # several segments on one table cannot be graded apart
    operation = next(iter(named), None) or _operation_by_flows(taken, made)
    if operation is Operation.MAKING:
        return _cloth(said, taken, made)
    if operation is Operation.SPINNING:
        return _spinning(said, taken, made)
    if operation is Operation.DYEING:
        return _dyeing(said, made)
    return Reading(_SIMPLE[operation]) if operation else None


def continued(node: Node, readings: dict[int, Reading]) -> Reading | None:
    """A step such as packing, which hands on what it takes, belongs to its supplier's segment."""
    product = _product(node)
    taken = [f for f in node.flows if f.supplies and product and f.row.key == product.key]
    return readings.get(taken[0].supplies[0].table) if taken else None


@dataclass(frozen=True, slots=True)
class Group:
    """The tables of one segment; the last hands on its product."""

    definition: Definition
    nodes: tuple[Node, ...]
    is_whole: bool


def _upstream(node: Node, nodes: dict[int, Node]) -> set[int]:
    found: set[int] = set()
    waiting = [node]
    while waiting:
        tables = {supply.table for flow in waiting.pop().flows for supply in flow.supplies} - found
        found |= tables
        waiting += [nodes[table] for table in tables]
    return found


def _is_whole(members: Sequence[Node], readings: dict[int, Reading], last: Node) -> bool:
    parts = frozenset().union(*(readings[node.index].parts for node in members))
    if readings[last.index].parts:
        return parts == {Operation.MAKING, Operation.FINISHING}
    bought = (f.row.item for node in members for f in node.flows if f.is_fibre and not f.supplies)
    return Form.ROVING not in {form_of(_made(last)), *map(form_of, bought)}


def groups(nodes: dict[int, Node], readings: dict[int, Reading]) -> Iterator[Group]:
    """Linked tables of one segment are graded together, also with piece dyeing between them."""
    above = {
        index: {
            i
            for i in _upstream(nodes[index], nodes)
            if i in readings and readings[i].segment == reading.segment
        }
        - {index}
        for index, reading in readings.items()
    }
    inner = {
        index for last, tables in above.items() for index in tables if last not in above[index]
    }
    for last in (index for index in readings if index not in inner):
        members = [*(nodes[index] for index in sorted(above[last])), nodes[last]]
        yield Group(
            definitions()[readings[last].segment],
            tuple(members),
            _is_whole(members, readings, nodes[last]),
        )
