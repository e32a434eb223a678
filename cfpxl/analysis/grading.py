"""What a standard that grades adds to its rules."""

from abc import ABC, abstractmethod

from cfpxl.engine.findings import Findings
from cfpxl.engine.inventory import Inventory
from cfpxl.results import Segment


class Grading(ABC):
    @abstractmethod
    def grade(self, inventory: Inventory, findings: Findings) -> tuple[Segment, ...]:
        """The parts of the chain that are graded alone."""
