"""The dwells of a table of a few rows. Such rows were put where the motion changes; they are no samples."""

from itertools import combinations, product

import numpy as np

from cncam.core.arrays import Floats
from cncam.laws.dwells import Dwell
from cncam.laws.motions import quintic

_MOST_KEY_POINTS = 11
_ON_A_FLANK = 0.005  # of the table's height: how far a typed row may lie off its flank, beyond the band
_LEAST_JERK = quintic(1, (0, 0), (0, 0))  # the 3-4-5

_Reading = list[tuple[int, int]]  # each dwell's first and last row


def dwells_at_key_points(
    angles: Floats, lifts: Floats, band: float, span: float, periodic: bool
) -> list[Dwell] | None:
    """Dwells from row to row, if every other row then lies on the smoothest flank between two of them.

    Rounding can make a flank's row equal to its dwell, or to the next row. So every reading is tried:
    the one that fits best is taken, and of those that fit within the band the one with the longest dwells.
    """
    if len(angles) > _MOST_KEY_POINTS or np.ptp(lifts) <= 2 * band:
        return None
    seam = int(np.argmax(lifts != np.roll(lifts, 1))) if periodic else 0  # starting here cuts no dwell
    angles, lifts = np.concatenate([angles[seam:], angles[:seam] + span]), np.roll(lifts, -seam)

    def misfit(reading: _Reading) -> float:
        return _misfit(angles, lifts, reading, span if periodic else None)

    def rank(reading: _Reading) -> tuple[float, float]:
        return max(misfit(reading), band), sum(angles[first] - angles[last] for first, last in reading)

    best = min(_readings(lifts, periodic), key=rank, default=None)
    if best is None or misfit(best) > band + _ON_A_FLANK * np.ptp(lifts):
        return None
    dwells = []
    for first, last in best:
        back = span if first >= len(angles) - seam else 0  # into the table's own turn
        dwells.append(Dwell(float(angles[first] - back), float(angles[last] - back), float(lifts[first])))
    return sorted(dwells)


def _readings(lifts: Floats, periodic: bool) -> list[_Reading]:
    """The law rests wherever it turns back or ends, if only for a moment. On a slope it may or may not."""
    runs = np.split(np.arange(len(lifts)), np.flatnonzero(np.diff(lifts)) + 1)
    levels = lifts[[run[0] for run in runs]]
    turns = (np.roll(levels, 1) - levels) * (np.roll(levels, -1) - levels) > 0
    turns[[0, -1]] |= not periodic
    choices = []
    for run, turning in zip(runs, turns, strict=True):
        rests = list(combinations(run.tolist(), 2)) or ([(int(run[0]), int(run[0]))] if turning else [])
        choices.append(rests if turning else [*rests, None])
    readings = ([rest for rest in chosen if rest] for chosen in product(*choices))
    return [reading for reading in readings if _is_shown(reading, len(lifts), periodic)]


def _is_shown(reading: _Reading, count: int, periodic: bool) -> bool:
    """One row is no sign of a rest, unless there is a real dwell too, and a flank's row to judge by."""
    if not periodic and (reading[0][0] > 0 or reading[-1][1] < count - 1):
        return False
    sizes = [last - first + 1 for first, last in reading]
    return min(sizes) > 1 or (max(sizes) > 1 and sum(sizes) < count)


def _misfit(angles: Floats, lifts: Floats, reading: _Reading, period: float | None) -> float:
    """How far the worst row lies off these dwells and the 3-4-5 flanks between them."""
    joints, levels = angles[np.ravel(reading)], lifts[np.ravel(reading)]
    if period:
        joints = np.concatenate([joints[-1:] - period, joints, joints[:1] + period])
        levels = np.concatenate([levels[-1:], levels, levels[:1]])
    part, share = np.divmod(np.interp(angles, joints, np.arange(len(joints))), 1)
    eased = part + _LEAST_JERK(share).lift
    return float(np.abs(np.interp(eased, np.arange(len(joints)), levels) - lifts).max())
