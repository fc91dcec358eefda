"""Where polylines cross or touch, and what they enclose."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cncam.core.arrays import Ints, Points
from cncam.geometry.contour import cross, dot

_FOLDED = 1e-6  # rad short of a half turn: the line runs back along itself
_BATCH = 200_000  # pairs of boxes at a time, which bounds the memory


class Crossing(NamedTuple):
    point: complex
    lines: tuple[int, int]  # the two polylines; the same one twice where it crosses itself
    links: tuple[int, int]  # in each of them


def first_crossing(polylines: Sequence[Points]) -> Crossing | None:
    """A closed polyline repeats its first point. No other point may repeat the one before it."""
    start, end = (np.concatenate([line[part] for line in polylines]) for part in (np.s_[:-1], np.s_[1:]))
    counts = np.array([len(line) - 1 for line in polylines])
    owner, heads = np.repeat(np.arange(len(counts)), counts), np.cumsum(counts) - counts
    following = np.arange(len(start)) + 1
    following[heads + counts - 1] = np.where([line[0] == line[-1] for line in polylines], heads, -1)
    link = end - start

    def found(point: complex, one: int, other: int) -> Crossing:
        lines = int(owner[one]), int(owner[other])
        return Crossing(complex(point), lines, (int(one - heads[lines[0]]), int(other - heads[lines[1]])))

    folded = (following >= 0) & (np.abs(np.angle(link[following] * np.conj(link))) > np.pi - _FOLDED)
    for one in np.flatnonzero(folded)[:1]:
        return found(end[one], one, following[one])
    boxes = _box_tree(start, end)
    waiting = [(len(boxes) - 1, np.zeros(1, np.intp), np.zeros(1, np.intp))]
    while waiting:
        level, one, other = waiting.pop()
        if level:
            one, other = _overlapping_children(boxes[level - 1], one, other)
            batches = range(0, len(one), _BATCH)[::-1]
            waiting += [(level - 1, one[at : at + _BATCH], other[at : at + _BATCH]) for at in batches]
            continue
        apart = (one != other) & (following[one] != other) & (following[other] != one)
        one, other = one[apart], other[apart]
        sides = [cross(link[other], tip[one] - start[other]) for tip in (start, end)]
        beyond = [cross(link[one], tip[other] - start[one]) for tip in (start, end)]
        # Links along one line meet only if they overlap along it, whatever rounding makes of their sides.
        along = [dot(link[one], tip[other] - start[one]) / np.abs(link[one]) ** 2 for tip in (start, end)]
        meet = (sides[0] * sides[1] <= 0) & (beyond[0] * beyond[1] <= 0)
        for pair in np.flatnonzero(meet & (np.maximum(*along) >= 0) & (np.minimum(*along) <= 1))[:1]:
            share = sides[0][pair] / ((sides[0][pair] - sides[1][pair]) or 1)
            return found(start[one[pair]] + share * link[one[pair]], one[pair], other[pair])
    return None


def _box_tree(start: Points, end: Points) -> list[np.ndarray]:
    """By level: the least x, y, -x and -y of each link, then of each two, and so on."""
    tips = [np.stack([tip.real, tip.imag, -tip.real, -tip.imag]) for tip in (start, end)]
    boxes = [np.minimum(*tips)]
    while boxes[-1].shape[1] > 1:
        boxes.append(np.minimum.reduceat(boxes[-1], np.arange(0, boxes[-1].shape[1], 2), axis=1))
    return boxes


def _overlapping_children(box: np.ndarray, one: Ints, other: Ints) -> tuple[Ints, Ints]:
    one = np.concatenate([2 * one, 2 * one, 2 * one + 1, 2 * one + 1])
    other = np.concatenate([2 * other, 2 * other + 1] * 2)
    real = (one <= other) & (other < box.shape[1])
    one, other = one[real], other[real]
    overlap = (box[:, one] + box[[2, 3, 0, 1]][:, other] <= 0).all(axis=0)
    return one[overlap], other[overlap]


def encloses(polygon: Points, point: complex) -> bool:
    """The polygon repeats its first point."""
    arms = polygon - point
    return bool(abs(np.angle(arms[1:] * np.conj(arms[:-1])).sum()) > np.pi)


def area(polygon: Points) -> float:
    """Positive when it runs counter-clockwise."""
    arms = polygon - polygon[0]
    return float(cross(arms[:-1], arms[1:]).sum() / 2)
