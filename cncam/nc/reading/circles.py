"""An arc's centre and sweep from the numbers that a block gives, and a control's test of them."""

import cmath
import math
from dataclasses import dataclass

from cncam.core.tolerances import SAME_LENGTH


@dataclass(frozen=True)
class ArcLimits:
    """When a control refuses an arc whose radii at the start and the end differ. Lengths in mm."""

    mismatch: float = 0.01  # always accepted
    share: float = 0  # of the radius: accepted too...
    most: float = math.inf  # ...up to this
    mismatch_inch: float | None = None  # takes the place of `mismatch` in an inch program
    least_radius: float = 0.0005
    short_radius: float | None = None  # how far R may fall short of half the chord; default: `mismatch`
    least_sweep: float = 1e-11  # rad: an arc that turns less is taken for a whole circle

    def allowed(self, radius: float, inch: bool) -> float:
        fixed = self.mismatch_inch if inch and self.mismatch_inch else self.mismatch
        return max(fixed, min(self.share * radius, self.most * fixed / self.mismatch))


def sweep_about(centre: complex, start: complex, end: complex, turn: int, least: float) -> float:
    """The signed angle from start to end, turning counter-clockwise if `turn` is +1."""
    if abs(end - start) < SAME_LENGTH:
        return turn * math.tau
    angle = turn * cmath.phase((end - centre) / (start - centre))
    return turn * (angle if angle > least else angle + math.tau)


def centre_from_radius(start: complex, end: complex, radius: float, turn: int) -> complex:
    """A negative radius asks for the arc of more than half a turn."""
    half = (end - start) / 2
    rise = math.sqrt(max(radius * radius - abs(half) ** 2, 0))
    return start + half + 1j * half / abs(half) * rise * (turn if radius > 0 else -turn)
