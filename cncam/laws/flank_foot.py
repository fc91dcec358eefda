"""Where a flank leaves a dwell. Rounding hides its first rows, so the start is read from the next ones."""

from typing import NamedTuple

import numpy as np

from cncam.core.arrays import Floats, Ints
from cncam.core.tolerances import LEAST_DIVISOR

_HEIGHT = 240  # in bands: the part of a flank that tells where it began
_MOST_ROWS = 60
_RULED_OUT = 1e-3  # the odds under which a shape is not the flank's
# The first two powers of the angle in a ramp, a harmonic, a 3-4-5, a cycloidal and a 4-5-6-7,
# and how common each is.
_POWERS = np.array([[1, 2], [2, 4], [3, 4], [3, 5], [4, 5]])
_ODDS = np.array([1.0, 1.0, 1.0, 3.0, 1.0])


class Foot(NamedTuple):
    """Near its start a flank's height is (steepness x the angle from the start) ** power."""

    start: float
    power: int
    steepness: float
    from_rest: bool  # the rows leave no doubt that it starts without velocity or acceleration

    def angle_to(self, height: float) -> float:
        return float(height ** (1 / self.power) / self.steepness)


def find_foot(
    angles: Floats, lifts: Floats, last: int, level: float, band: float, hidden: float
) -> Foot | None:
    """The flank after row `last`, if it has rows enough. Heights under `hidden` may be noise."""
    if last + 3 >= len(angles):
        return None
    height = lifts[last + 1 :] - level
    height = height * np.sign(height[np.argmax(np.abs(height) > 2 * band)])
    turned = np.append(height < np.maximum.accumulate(height) - 2 * band, True)
    height = height[: np.argmax(turned)]
    clear = np.flatnonzero(height > 0.99 * hidden)
    above = np.argmax(height > min(_HEIGHT * band, height.max() / 8))
    clear = clear[: max(3, int(np.searchsorted(clear, above)))]
    if len(clear) < 3:
        return None
    x = angles[last + 1 : last + 2 + clear[-1]] - angles[last]
    length = x[-1]
    x, height = x / length, height[: len(x)]
    starts = np.linspace(-1.0, x[clear[0]], 41)[:-1]
    used = np.unique(np.linspace(0, len(x) - 1, _MOST_ROWS).round().astype(int))
    powers = _POWERS if len(clear) >= 5 else _POWERS[:, :1]
    # Every start and every shape counts as much as it is likely; sharp evidence gets a finer look.
    for _ in range(3):
        misfit, factor = _misfits(x[used], height[used], starts, powers)
        if not np.isfinite(misfit.min()):
            return None
        variance = max(misfit.min() / len(used), hidden**2 / 12)
        odds = np.exp((misfit.min() - misfit) / (2 * variance)) * _ODDS[:, None]
        by_power = np.bincount(powers[:, 0], odds.sum(axis=1)) / odds.sum()
        power = int(np.argmax(by_power))
        odds[powers[:, 0] != power] = 0
        odds /= odds.sum()
        start = float(odds.sum(axis=0) @ starts)
        if odds.sum(axis=0).max() < 0.5:
            break
        starts = start + (starts[1] - starts[0]) * np.linspace(-4, 4, 41)
    steepness = float((odds * factor).sum()) ** (1 / power) / length
    from_rest = len(clear) >= 6 and by_power[:3].sum() < _RULED_OUT and misfit.min() < len(used) * band**2
    return Foot(angles[last] + start * length, power, steepness, bool(from_rest))


def _misfits(x: Floats, height: Floats, starts: Floats, powers: Ints) -> tuple[Floats, Floats]:
    """By shape and start: the least sum of squared errors, and the factor of the first power."""
    past = np.maximum(x - starts[:, None], 0)
    table = np.cumprod(np.broadcast_to(past, (powers.max(), *past.shape)), axis=0)  # by power, start and row
    by_start = table.swapaxes(0, 1)
    products, pulls = (by_start @ by_start.swapaxes(1, 2)).T, table @ height
    one, two = powers[:, 0] - 1, powers[:, -1] - 1
    a, b, c = products[one, one] + LEAST_DIVISOR, products[one, two], products[two, two] + LEAST_DIVISOR
    second = (a * pulls[two] - b * pulls[one]) / (a * c - b * b) if powers.shape[1] > 1 else np.zeros(a.shape)
    first = (pulls[one] - b * second) / a
    misfit = np.maximum(height @ height - first * pulls[one] - second * pulls[two], 0)
    # The second term may only straighten the flank, or a low power could pass for a higher one.
    return np.where((first > 0) & (second <= 0.05 * first), misfit, np.inf), first
