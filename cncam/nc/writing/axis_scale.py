"""One logical axis as a control's word."""

import math

from cncam.core.units import Quantity
from cncam.nc.machine import Axis
from cncam.nc.toolpath import ROTARY_AXES
from cncam.nc.writing.numbers import NumberFormat

_TRAVEL_SLACK = 1e-6  # counts: a position that is printed as the end of the travel passes


class Refusal(Exception):
    """Something that the machine cannot do. The writer adds the operation and the move."""

    def __init__(self, cause: str, cure: str, name: str = "machine") -> None:
        super().__init__(cause, cure, name)
        self.cause, self.cure, self.name = cause, cure, name


class AxisScale:
    """Positions as whole counts of the last printed decimal, so that differences add up exactly.

    The count of a rotary axis goes on past a turn even where its word wraps.
    """

    def __init__(self, name: str, axis: Axis, numbers: NumberFormat) -> None:
        self.name, self.axis, self.numbers = name, axis, numbers
        self.letter: str = axis.letter or name
        self.rotary = name in ROTARY_AXES
        self.wraps = axis.wrap != "none"
        self.decimals = numbers.numbers.decimals_angle if self.rotary else numbers.length_decimals
        self.turn: int = 360 * 10**self.decimals
        self.per_printed = self.turn / math.tau if self.rotary else numbers.counts_per_mm
        self.gain = self.per_printed * axis.sign * (2 if axis.diameter else 1)
        self.origin = axis.shift * self.per_printed
        self.most: int = 10**numbers.numbers.digits - 1
        self.limited = axis.min is not None or axis.max is not None
        self.low = -math.inf if axis.min is None else axis.min * self.per_printed - _TRAVEL_SLACK
        self.high = math.inf if axis.max is None else axis.max * self.per_printed + _TRAVEL_SLACK
        # The longest move whose direction a wrapped word still makes plain.
        self.stride = {"none": math.inf, "shortest": self.turn // 2 - 1, "signed": self.turn - 2}[axis.wrap]

    def show(self, count: float) -> str:
        quantity = Quantity.ANGLE if self.rotary else Quantity.LENGTH
        return self.numbers.units.show(count / self.per_printed, quantity)

    def check_travel(self, count: float) -> None:
        if not self.low <= count <= self.high:
            key, limit = ("min", self.low) if count < self.low else ("max", self.high)
            raise Refusal(
                f"it takes {self.letter} to {self.show(count)}, "
                f"past the end of its travel at {self.show(limit)}",
                f"Change the tool or the set-up, or correct axes.{self.name}.{key} in the machine file",
                "travel",
            )

    def number(self, count: int) -> str:
        if abs(count) > self.most:
            cure = "Use fewer turns, or set wrap or incremental" if self.rotary else "Write fewer decimals"
            raise Refusal(
                f"{self.letter} would be {self.show(count)}, "
                f"which needs more than the control's {self.numbers.numbers.digits} digits",
                f"{cure} in the machine file, or correct numbers.digits",
            )
        return self.numbers.counts(count, self.decimals)
