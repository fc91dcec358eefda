"""The one place where numbers become text: no exponent, no minus zero, no locale."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

from cncam.core.tolerances import ROUNDING_SHARE
from cncam.core.units import Units
from cncam.nc.machine import Numbers


@lru_cache(maxsize=2**15)  # a program repeats its passes
def spell(count: int, decimals: int, bare_point: bool = True) -> str:
    """count / 10**decimals without trailing zeros. A whole number keeps its point if `bare_point`."""
    digits = str(abs(count)).zfill(decimals + 1)
    split = len(digits) - decimals
    fraction = digits[split:].rstrip("0")
    text = f"{digits[:split]}.{fraction}" if fraction or bare_point else digits[:split]
    return "-" + text if count < 0 else text


def round_down(value: float, figures: int, most_decimals: int) -> tuple[int, int]:
    """A positive value as (count, decimals). Down, so that a feed never passes a limit by its rounding."""
    decimals = min(max(figures - 1 - math.floor(math.log10(value)), 0), most_decimals)
    return math.floor(value * 10**decimals * (1 + ROUNDING_SHARE)), decimals


@dataclass(frozen=True)
class NumberFormat:
    """The numbers of one program."""

    numbers: Numbers
    units: Units
    bare_point: bool = True

    @cached_property
    def length_decimals(self) -> int:
        return self.numbers.decimals_inch if self.units is Units.INCH else self.numbers.decimals_mm

    @cached_property
    def counts_per_mm(self) -> float:
        """A count is one unit of the last decimal."""
        return 10.0**self.length_decimals / self.units.mm

    def counts(self, count: int, decimals: int) -> str:
        return spell(count, decimals, self.bare_point) if self.numbers.point else str(count)

    def length(self, mm: float) -> str:
        """A length in the program's unit."""
        return self.counts(round(mm * self.counts_per_mm), self.length_decimals)

    def decimal(self, value: float, decimals: int = 3) -> str:
        """A plain number, such as seconds."""
        return spell(round(value * 10**decimals), decimals, self.bare_point)
