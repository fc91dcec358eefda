"""Which of a table's level rows are true dwells, and where each really ends."""

from typing import NamedTuple

import numpy as np

from cncam.core.arrays import Floats, Ints
from cncam.laws.flank_foot import Foot, find_foot

_LEAST_KEPT = 0.25  # of a run of equal rows; where its flanks claim more, it is only a rounded peak
_SHORTEST_NOISY = 1 / 36  # of the span


class Dwell(NamedTuple):
    start: float
    end: float
    lift: float


class _Run(NamedTuple):
    first: int
    last: int
    level: float
    hidden: float  # a flank's lift may not show under this


def find_dwells(angles: Floats, lifts: Floats, band: float, span: float, periodic: bool) -> list[Dwell]:
    """In order. Every row inside one is within the band of it. The last may pass the table's last row."""
    count = len(angles)
    level = _level(lifts, band)
    if level is not None and (np.ptp(lifts) <= band or _reversals(lifts) >= 4):
        return [Dwell(angles[0], angles[0] + span if periodic else angles[-1], level)]
    if periodic:
        angles, lifts = np.concatenate([angles - span, angles, angles + span]), np.tile(lifts, 3)
    own = range(count, 2 * count) if periodic else range(count)
    dwells = (
        _dwell_at(angles, lifts, run, band)
        for run in _level_runs(angles, lifts, band, span)
        if run.first in own
    )
    return [dwell for dwell in dwells if dwell]


def _level_runs(angles: Floats, lifts: Floats, band: float, span: float) -> list[_Run]:
    steps = np.abs(np.diff(lifts))
    rounding = min(2 * band, float(steps[steps > 0].min()))
    noisy = _noisy_runs(angles, lifts, band, span)
    runs = [_Run(first, last, level, 2 * band) for first, last, level in noisy] + [
        _Run(first, last, float(lifts[first]), rounding)
        for first, last in _equal_runs(angles, lifts, band, span)
        if not any(first <= end and last >= begin for begin, end, _ in noisy)
    ]
    return sorted(runs)


def _dwell_at(angles: Floats, lifts: Floats, run: _Run, band: float) -> Dwell | None:
    """What is left of a level run once the flanks on either side have taken their feet."""
    first, last, level, hidden = run
    mirrored = len(angles) - 1 - first
    before = find_foot(-angles[::-1], lifts[::-1], mirrored, level, band, hidden)
    after = find_foot(angles, lifts, last, level, band, hidden)
    start = -_true_end(-angles[::-1], mirrored, before, band, hidden)
    end = _true_end(angles, last, after, band, hidden)
    if end - start > _LEAST_KEPT * (angles[last] - angles[first]):
        return Dwell(start, end, level)
    if before and after and before.from_rest and after.from_rest:
        # A rise that meets its return at rest: a dwell of no length.
        rest, apart = (after.start - before.start) / 2, abs(after.start + before.start)
        if apart < after.angle_to(band) and angles[first] <= rest <= angles[last]:
            return Dwell(rest, rest, level)
    return None


def _equal_runs(angles: Floats, lifts: Floats, band: float, span: float) -> list[tuple[int, int]]:
    """First and last rows of the runs that are neither a stair of a slow slope nor the sides of a peak."""
    edges = np.diff(np.concatenate([[0], np.diff(lifts) == 0, [0]]))
    first, last = np.flatnonzero(edges > 0), np.flatnonzero(edges < 0)
    length = angles[last] - angles[first]
    travel = np.concatenate([[0], np.cumsum(np.abs(np.diff(lifts)))])
    before = travel[first] - np.interp(angles[first] - length, angles, travel)
    after = np.interp(angles[last] + length, angles, travel) - travel[last]
    opens, closes = first == 0, last == len(lifts) - 1
    stands_out = (opens | (before > 5 * band)) & (closes | (after > 5 * band))
    beside = lifts[np.maximum(first - 1, 0)], lifts[np.minimum(last + 1, len(lifts) - 1)]
    extreme = (beside[0] - lifts[first]) * (beside[1] - lifts[first]) >= 0
    kept = stands_out | (extreme & (length > span / 8))
    return [
        (begin, end)
        for begin, end in zip(first[kept].tolist(), last[kept].tolist(), strict=True)
        if end > begin + 1 or not _straddles_a_peak(angles, lifts, begin, band)
    ]


def _straddles_a_peak(angles: Floats, lifts: Floats, first: int, band: float) -> bool:
    """Whether two equal rows lie on one parabola with the two rows on either side."""
    if first < 2 or first + 4 > len(lifts):
        return False
    x, drop = angles[first - 2 : first + 4], lifts[first - 2 : first + 4] - lifts[first]
    if x[3] - x[2] > 1.5 * max(x[2] - x[1], x[4] - x[3]) or drop[1] * drop[4] <= 0:
        return False
    outer = [0, 1, 4, 5]
    parabola = ((x - x[2]) * (x - x[3]))[outer]
    bend = np.abs(drop[outer] / parabola)
    doubt = 2 * band / parabola
    return bool((bend - doubt).max() <= 1.3 * (bend + doubt).min())


def _noisy_runs(angles: Floats, lifts: Floats, band: float, span: float) -> list[tuple[int, int, float]]:
    """First row, last row and level of each long run that wanders inside one band, between two flanks."""
    if _reversals(lifts, smaller_than=2.001 * band) < 4:
        return []
    reach = _level_reach(lifts, 2 * band)
    length = angles[reach] - angles
    length[reach - np.arange(len(reach)) < 7] = 0
    runs = []
    while length.max() >= _SHORTEST_NOISY * span:
        # Lengths are rounded so that a tie falls the same way in every turn of the table.
        begin = int(np.argmax(np.round(length / span, 9)))
        end = int(reach[begin])
        length[np.searchsorted(reach, begin) : end + 1] = 0
        side = np.sign(lifts[begin : end + 1] - np.median(lifts[begin : end + 1]))
        crossings = np.flatnonzero(side[:-1] * side[1:] <= 0)
        first, last = begin + int(crossings[0]) + 1, begin + int(crossings[-1])
        core = lifts[first : last + 1]
        if _reversals(core) < 4 or (level := _level(core, band)) is None:
            continue
        width = angles[last] - angles[first]
        low, high = np.searchsorted(angles, [angles[first] - width, angles[last] + width])
        flanks = lifts[max(low - 1, 0) : begin], lifts[end + 1 : high + 1]
        drift = np.polyfit((angles[first : last + 1] - angles[first]) / width, core, 1)[0]
        if abs(drift) < band and all(np.abs(f - level).max() > 5 * band for f in flanks if len(f)):
            runs.append((first, last, level))
    return runs


def _level(lifts: Floats, band: float) -> float | None:
    """The lift of a dwell within the band of all these rows: their middle, or 0 if they cannot tell."""
    low, high = float(lifts.max()) - band, float(lifts.min()) + band
    if low > high:
        return None
    middle = float(np.median(lifts))
    if low <= 0 <= high and abs(middle) <= 4 * lifts.std() / np.sqrt(len(lifts)):
        return 0.0
    return min(max(middle, low), high)


def _reversals(lifts: Floats, smaller_than: float = np.inf) -> int:
    steps = np.diff(lifts)
    steps = steps[steps != 0]
    small = np.abs(steps) < smaller_than
    turns = np.flatnonzero((steps[:-1] * steps[1:] < 0) & small[:-1] & small[1:])
    return len(turns)


def _level_reach(lifts: Floats, height: float) -> Ints:
    """For each row, the last row up to which the lifts stay within `height` of one another."""
    count = len(lifts)
    tops, bottoms = [np.append(lifts, np.inf)], [np.append(lifts, -np.inf)]  # over 1, 2, 4... rows
    while 2 ** len(tops) <= count and (tops[-1] - bottoms[-1]).min() <= height:
        ahead = np.minimum(np.arange(count + 1) + 2 ** (len(tops) - 1), count)
        tops.append(np.maximum(tops[-1], tops[-1][ahead]))
        bottoms.append(np.minimum(bottoms[-1], bottoms[-1][ahead]))
    beyond, top, bottom = np.arange(1, count + 1), lifts, lifts
    for power in reversed(range(len(tops))):
        higher, lower = np.maximum(top, tops[power][beyond]), np.minimum(bottom, bottoms[power][beyond])
        fits = higher - lower <= height
        top, bottom = np.where(fits, higher, top), np.where(fits, lower, bottom)
        beyond = beyond + fits * 2**power
    return beyond - 1


def _true_end(angles: Floats, last: int, foot: Foot | None, band: float, hidden: float) -> float:
    """Where the motion after a run's last row began, given that a lift under `hidden` may not show."""
    end = float(angles[last])
    if foot is None or end - angles[last - 1] > 2.5 * (angles[last + 1] - end):
        return end  # a row after a gap was put there to mark the dwell's end
    early = min(end - foot.start, foot.angle_to(hidden))
    if foot.power <= 2:
        early += foot.angle_to(3 * band)  # room to round the jump without overshoot
    return end - early if early > 0.25 * (angles[last + 1] - end) else end
