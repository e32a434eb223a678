"""The yes/no questions of 基本信息 against the rows. No answer is no problem."""

from collections.abc import Callable, Iterator

from cfpxl.engine.flows import Flow
from cfpxl.engine.inventory import Inventory
from cfpxl.engine.natures import Nature
from cfpxl.forms.vocabulary import QUESTIONS
from cfpxl.model.item import VEHICLE_FUELS, Power
from cfpxl.model.notes import Remark
from cfpxl.model.study import Question
from cfpxl.model.table import Obtained, Section
from cfpxl.problems import Phrase, Place, Problem, warning

Sign = Callable[[Flow], bool]

_NO_REFRIGERANTS = ("co2", "ch4", "n2o", "sf6")


def _own_heat(flow: Flow) -> bool:
    burnt = flow.nature is Nature.FUEL and Remark.FOR_BOILER in flow.row.notes.remarks
    return burnt or (flow.nature is Nature.HEAT and flow.obtained is Obtained.OWN)


def _boiler_fuel(flow: Flow) -> bool:
    is_burnt = flow.nature is Nature.FUEL and flow.row.section is not Section.HAULAGE
    return is_burnt and flow.row.item.entry not in VEHICLE_FUELS


def _bought_heat(flow: Flow) -> bool:
    return flow.nature is Nature.HEAT and flow.obtained is not Obtained.OWN and not flow.supplies


def _power(flow: Flow) -> Power | None:
    return flow.row.item.power if flow.nature is Nature.ELECTRICITY else None


def _own_solar(flow: Flow) -> bool:
    return _power(flow) is Power.SOLAR and flow.obtained not in (Obtained.BOUGHT, Obtained.IN_BILL)


def _green(flow: Flow) -> bool:
    named = _power(flow) not in (None, Power.GRID, Power.COAL, Power.GAS, Power.MIXED)
    return named and flow.obtained is not Obtained.OWN and not _own_solar(flow)


def _deducted(flow: Flow) -> bool:
    return flow.turn < 0 and flow.entered.obtained is not Obtained.IN_BILL


def _own_legs(flow: Flow) -> bool:
    return any(route.own for route in flow.row.routes)


def _effluent_plant(flow: Flow) -> bool:
    return flow.nature is Nature.ANAEROBIC or flow.is_effluent_treated_on_site


def _is_methane(flow: Flow) -> bool:
    return flow.nature is Nature.GAS and flow.row.item.entry == "ch4"


def _refrigerant(flow: Flow) -> bool:
    return flow.nature is Nature.GAS and flow.row.item.entry not in _NO_REFRIGERANTS


# For each question: rows that belie a 否, and further rows that are enough for a 是.
_SIGNS: dict[Question, tuple[Sign, Sign | None]] = {
    Question.BOILER: (_own_heat, _boiler_fuel),
    Question.BOUGHT_STEAM: (_bought_heat, None),
    Question.SOLAR: (_own_solar, None),
    Question.GREEN_POWER: (_green, None),
    Question.OUTSOURCING: (
        lambda flow: flow.obtained is Obtained.OUTSOURCED,
        lambda flow: bool(flow.supplies),
    ),
    Question.DORMITORY: (
        lambda f: _deducted(f) and Remark.FOR_LIVING in f.entered.notes.remarks,
        _deducted,
    ),
    Question.OWN_LORRIES: (
        _own_legs,
        lambda f: f.row.section is Section.HAULAGE or bool(f.row.fuel_spent),
    ),
    Question.EFFLUENT_PLANT: (_effluent_plant, _is_methane),
    Question.REFRIGERANT: (_refrigerant, None),
}


def _evidence(question: Question, inventory: Inventory) -> tuple[Place | None, bool]:
    """A row that says yes for certain, and whether any row could."""
    if question is Question.SEVERAL_PRODUCTS:
        products = inventory.study.products
        several = any(len(node.main_outputs) > 1 for node in inventory.system.nodes.values())
        return products[1].place if len(products) > 1 else None, several
    certain, possible = _SIGNS[question]
    place = next((flow.entered.place for flow in inventory.flows if certain(flow)), None)
    return place, possible is not None and any(map(possible, inventory.flows))


def check_answers(inventory: Inventory) -> Iterator[Problem]:
    for question, answer in inventory.study.answers.items():
        if answer.yes is None:
            continue
        row, possible = _evidence(question, inventory)
        asked = QUESTIONS.words(question)
        if answer.yes and not (row or possible):
            yield warning(
                "answer_without_rows",
                answer.place,
                question=asked,
                rows=Phrase(f"method.rows.{question}"),
            )
        elif not answer.yes and row:
            yield warning("rows_despite_answer", answer.place, question=asked, other=row)
