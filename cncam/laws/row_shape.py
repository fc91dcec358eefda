"""What the rows between two dwells prove in spite of their band: where the law rises, bends and kinks."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cncam.core.arrays import Floats, Ints
from cncam.core.tolerances import ROUNDING_SHARE


@dataclass(frozen=True)
class Rows:
    angles: Floats
    lifts: Floats
    band: float
    held: tuple[bool, bool] = (False, False)  # this end row is a dwell's end: exact, and at rest
    closed: bool = False  # the last row is the first, a span later, and is the lowest
    scatter: float = 0.0  # of measured rows: the standard deviation of their usual noise
    key_points: bool = False  # a few rows, on the smoothest flank between two dwells

    @property
    def slopes(self) -> Floats:
        return np.diff(self.lifts) / np.diff(self.angles)

    @property
    def kinks(self) -> Floats:
        """The change of chord slope at each row."""
        slopes = self.slopes
        outside = slopes[[-1, 0]] if self.closed else np.where(self.held, 0.0, slopes[[0, -1]])
        return np.diff(np.concatenate([outside[:1], slopes, outside[1:]]))

    @property
    def sags(self) -> Floats:
        """How far each row lies below the chord between its neighbours."""
        steps = np.pad(np.diff(self.angles), 1, "wrap" if self.closed else "edge")
        return np.asarray(self.kinks * steps[:-1] * steps[1:] / (steps[:-1] + steps[1:]))


class Bend(NamedTuple):
    """The acceleration has this sign somewhere before `begun`, and somewhere after `lasts`."""

    sign: int
    first: float  # the angles of the first and last rows that show it
    last: float
    begun: float
    lasts: float


def directions(rows: Rows) -> Floats:
    """Between each two rows: 1 where the law may not fall, -1 where it may not rise, 0 where it may turn."""
    lifts, height = rows.lifts, 1.999 * rows.band
    turns, sags = _turning_rows(lifts, height), rows.sags
    ways = np.zeros(len(lifts) - 1)
    for begin, end in pairwise(turns):
        ways[begin:end] = np.sign(lifts[end] - lifts[begin])
    if len(turns) < 2:
        return ways
    ways[: turns[0]], ways[turns[-1] :] = ways[turns[0]], ways[turns[-1] - 1]
    for index, turn in enumerate(turns):
        at_start, at_end = index == 0, index == len(turns) - 1
        if not rows.closed and (at_start or at_end):
            continue
        low, high = 0 if at_start else turns[index - 1], len(lifts) - 1 if at_end else turns[index + 1]
        near = low + np.flatnonzero(np.abs(lifts[low : high + 1] - lifts[turn]) < height)
        if np.count_nonzero(np.diff(np.sign(steps := np.diff(lifts[near]))[steps != 0])) <= 1:
            near = near[lifts[near] == lifts[turn]]  # clean rows show the peak's place themselves
        # A peak lies between rows only if the rows beside it curve its way. A key point is the peak itself.
        beside = np.array([turn - 1, turn + 1]) % (len(ways) if rows.closed else len(lifts))
        outward = np.sign(lifts[turn] - lifts[low if at_end else high])
        if len(near) > 1 or (outward * sags[beside] <= 2 * rows.band).all():
            ways[max(near[0] - 1, 0) : near[-1] + 1] = 0
    return ways


def _turning_rows(lifts: Floats, height: float) -> list[int]:
    """The highest and lowest rows in turn, passing over reversals smaller than `height`."""
    moves = np.flatnonzero(np.diff(lifts))
    ways = np.sign(np.diff(lifts)[moves])
    turns: list[int] = []
    top = bottom = way = 0
    for row in [*moves[1:][ways[1:] != ways[:-1]].tolist(), len(lifts) - 1]:
        top, bottom = row if lifts[row] > lifts[top] else top, row if lifts[row] < lifts[bottom] else bottom
        if way <= 0 and lifts[row] - lifts[bottom] > height:
            turns.append(bottom)
            way, top = 1, row
        elif way >= 0 and lifts[top] - lifts[row] > height:
            turns.append(top)
            way, bottom = -1, row
    return [*turns, top if way > 0 else bottom] if way else []


def bends(rows: Rows) -> list[Bend]:
    """The signs that the acceleration must take, in order. Closed rows give three turns of them.

    A row that stands more than two bands off the chord between two others proves a bend between those.
    Short chords are tried first, and a long one counts only if no bend found so far explains it.
    """
    angles, lifts = rows.angles, rows.lifts
    if rows.closed:
        span = angles[-1] - angles[0]
        angles = np.concatenate([angles[:-1] - span, angles[:-1], angles + span])
        lifts = np.concatenate([lifts[:-1], lifts[:-1], lifts])
    count = len(angles)
    signs, before, after = np.zeros(count, dtype=int), np.arange(count), np.arange(count)
    for held, end, inward in zip(rows.held, (0, count - 1), (1, -1), strict=True):
        away = np.flatnonzero(np.abs(lifts - lifts[end]) > rows.band)[::inward]
        if held and len(away):
            signs[end] = np.sign(lifts[away[0]] - lifts[end])
            before[end], after[end] = sorted((end, away[0]))
    unknown, reach = np.arange(1, count - 1), 1
    while reach < len(rows.angles) and len(unknown):
        low, high = np.maximum(unknown - reach, 0), np.minimum(unknown + reach, count - 1)
        share = (angles[unknown] - angles[low]) / (angles[high] - angles[low])
        sag = lifts[low] + share * (lifts[high] - lifts[low]) - lifts[unknown]
        for sign in (1, -1):
            found = np.concatenate([[0], np.cumsum(signs == sign)])
            new = (sign * sag > 2.001 * rows.band) & ((found[high + 1] == found[low]) | (reach == 1))
            signs[unknown[new]], before[unknown[new]], after[unknown[new]] = sign, low[new], high[new]
        unknown = unknown[np.abs(sag) <= 2.001 * rows.band]
        reach = max(reach + 1, reach * 3 // 2)
    shown = np.flatnonzero(signs)
    groups = np.split(shown, np.flatnonzero(np.diff(signs[shown])) + 1) if len(shown) else []
    return [
        Bend(int(signs[each[0]]), *angles[[each[0], each[-1], after[each].min(), before[each].max()]])
        for each in groups
    ]


def velocity_strips(rows: Rows) -> tuple[Ints, Floats, Floats]:
    """The rows where the chord slopes change steadily, with the least and greatest velocity at each."""
    slopes, kinks = rows.slopes, rows.kinks
    doubt = 2 * rows.band / np.diff(rows.angles)
    around = np.stack([kinks[:-2], kinks[1:-1], kinks[2:]])
    noise = ROUNDING_SHARE * np.abs(slopes).max()
    steady = np.flatnonzero((around.min(0) >= -noise) | (around.max(0) <= noise))
    sides = np.stack([steady, steady + 1])
    return steady + 1, (slopes - doubt)[sides].min(0), (slopes + doubt)[sides].max(0)


def corners(rows: Rows) -> tuple[Ints, Floats]:
    """The rows at which the velocity jumps, and the angle within which the law must turn at each."""
    kinks, steps = np.abs(rows.kinks), np.diff(rows.angles)
    if rows.closed:
        around, steps = np.pad(kinks[:-1], (2, 3), "wrap"), np.pad(steps, 1, "wrap")
    else:
        around, steps = np.pad(kinks, 2), np.pad(steps, 1, "edge")
    step = np.minimum(steps[:-1], steps[1:])
    beside, beyond = np.maximum(around[1:-3], around[3:-1]), np.maximum(around[:-4], around[4:])
    found = np.flatnonzero((kinks * step > 4 * rows.band) & (np.maximum(beside, 2 * beyond) < 0.6 * kinks))
    # A corner between two rows shares its kink between them, and leaves room to round it.
    shared = np.maximum(beside * step - 4 * rows.band, 0)
    return found, (rows.band / 4 + shared[found] / 4) / kinks[found]
