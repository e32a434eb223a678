"""The figures that stand beside the headline, and are never netted into it."""

from dataclasses import replace

from cfpxl.engine.inventory import Inventory
from cfpxl.model.study import Offsets
from cfpxl.results import Mark, Standing
from cfpxl.units import ratio


def _offsets(offsets: Offsets, inventory: Inventory) -> float | None:
    target = inventory.system.target
    if offsets.for_period:
        return offsets.kg_co2e / target.output if target.output else None
    size = ratio(target.unit, offsets.per or target.unit, inventory.study.cloth)
    return None if size is None else offsets.kg_co2e * size


def figures_beside(inventory: Inventory) -> dict[str, float | None]:
    """A variant is None where it would need a factor that is missing."""
    counted = [line for line in inventory.lines if line.counts]
    variants = dict(inventory.variants)
    if any(Mark.GREEN in line.marks for line in counted):
        variants["all_grid"] = replace(inventory.choices, all_grid=True)
    figures: dict[str, float | None] = {}
    for name, choices in variants.items():
        other = inventory.under(choices)
        figures[name] = other.total if other.is_whole else None
    sums = {
        "air_freight": sum(line.value for line in counted if Mark.AIR in line.marks),
        "biogenic": sum(line.amount * line.biogenic for line in counted),
        "removals": sum(
            line.value for line in inventory.lines if line.standing is Standing.REMOVAL
        ),
    }
    figures |= {name: value for name, value in sums.items() if value}
    if inventory.study.offsets:
        figures["offsets"] = _offsets(inventory.study.offsets, inventory)
    return figures
