"""Sizes for a cure, rounded to the safe side so that they serve as they are printed."""

import math

from cncam.core.context import Context
from cncam.core.tolerances import NEGLIGIBLE_LENGTH
from cncam.core.units import Units

_LAST_DIGIT = {Units.MM: 0.001, Units.INCH: 0.0001 * Units.INCH.mm}  # mm


def at_most(border: float, context: Context, border_serves: bool = False) -> str:
    """The largest printed length under `border`, or on it where the check has room to spare there."""
    most = border + NEGLIGIBLE_LENGTH if border_serves else border - NEGLIGIBLE_LENGTH
    digit = _LAST_DIGIT[context.units]
    return context.length(math.floor(max(most, 0) / digit) * digit if math.isfinite(most) else most)


def at_least(border: float, context: Context) -> str:
    """The smallest printed length over `border`."""
    least, digit = border + NEGLIGIBLE_LENGTH, _LAST_DIGIT[context.units]
    return context.length(math.ceil(least / digit) * digit if math.isfinite(least) else least)
