"""The edge between mm and radians inside and the user's units outside."""

import math
from enum import Enum
from typing import TypeVar

from cncam.core.arrays import Floats

Value = TypeVar("Value", float, Floats)

# The units that users' tables and drawings may be in.
UNIT_MM = {"mm": 1.0, "inch": 25.4, "m": 1000.0, "cm": 10.0, "um": 0.001, "thou": 0.0254}
UNIT_WORDS = {"inch": "inches", "m": "metres", "um": "micrometres", "deg": "degrees", "rad": "radians"}

_SMALL, _VERY_SMALL = 0.1, 0.001  # in inside units: a message shows one more decimal below each


class Quantity(Enum):
    """What a number measures, which decides how it is converted and labelled."""

    LENGTH = "length"  # mm inside
    ANGLE = "angle"  # radians inside, degrees outside
    FEED = "feed"  # mm/min inside
    CURVATURE = "curvature"  # 1/mm inside
    NUMBER = "number"  # never converted


class Units(Enum):
    MM = "mm"
    INCH = "inch"

    @property
    def mm(self) -> float:
        """Millimetres in one unit."""
        return UNIT_MM[self.value]

    def express(self, value: Value, quantity: Quantity = Quantity.LENGTH) -> Value:
        """An inside value in the user's units."""
        if quantity is Quantity.ANGLE:
            return value * (180 / math.pi)
        if quantity is Quantity.CURVATURE:
            return value * self.mm
        return value if quantity is Quantity.NUMBER else value / self.mm

    def symbol(self, quantity: Quantity = Quantity.LENGTH) -> str:
        length = "in" if self is Units.INCH else "mm"
        return {
            Quantity.LENGTH: length,
            Quantity.ANGLE: "deg",
            Quantity.FEED: f"{length}/min",
            Quantity.CURVATURE: f"1/{length}",
            Quantity.NUMBER: "",
        }[quantity]

    def show(self, value: float, quantity: Quantity = Quantity.LENGTH) -> str:
        """An inside value as words in a message: '37.774 mm', '0.0016 mm', '17.85 deg'."""
        shown = self.express(float(value), quantity)
        decimals = 2 if quantity is Quantity.ANGLE else self._decimals(abs(value))
        digits = f"{shown:z.{decimals}f}".rstrip("0").rstrip(".")
        return f"{digits} {self.symbol(quantity)}".rstrip()

    def _decimals(self, size: float) -> int:
        """Small values get more, so that they keep some digits."""
        usual = 4 if self is Units.INCH else 3
        if size < _VERY_SMALL:
            return usual + 2
        return usual + 1 if size < _SMALL else usual
