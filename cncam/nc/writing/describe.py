"""A move in the words of a message."""

import math

from cncam.core.units import Quantity, Units
from cncam.nc.toolpath import ROTARY_AXES, Arc, Move, Rapid


def describe(move: Move, units: Units) -> str:
    """As "rapid to X10 Y0", in the program's unit."""
    kind = "rapid" if isinstance(move, Rapid) else "arc" if isinstance(move, Arc) else "cut"
    ends = (
        name + units.show(value, Quantity.ANGLE if name in ROTARY_AXES else Quantity.LENGTH).split()[0]
        for name, value in move.to.items()
        if math.isfinite(value)
    )
    return " ".join([kind, "to", *ends])
