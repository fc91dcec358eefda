"""What a row of points shows of its outline: corners, straight links, stray points and noise.

A closed row does not repeat its first point. Link i runs from point i to the next.
"""

import math

import numpy as np

from cncam.core.arrays import Bools, Floats, Ints, Points
from cncam.core.tolerances import LEAST_DIVISOR, SAME_LENGTH
from cncam.geometry.contour import cross, unit

_SHARP = math.radians(59)  # a point that turns more is a corner, unless the turn builds up towards it
LEAST_CORNER = math.radians(0.5)  # no corner turns less
_STANDS_OUT = 4.0  # times the turn that the curvature beside a point would give it
_LONG = 4.0  # times the links beside it
CLEAR_BANDS = 20  # bands between points whose direction from each other can be trusted
_MEDIAN_OF_NORMAL = 0.6745


def links_of(points: Points, closed: bool) -> Points:
    return np.diff(points, append=points[:1]) if closed else np.diff(points)


def turns_of(points: Points, closed: bool) -> Floats:
    """At each point, positive to the left; 0 at an open row's ends."""
    link = links_of(points, True)
    turns = np.angle(link * np.conj(np.roll(link, 1)))
    if not closed:
        turns[[0, -1]] = 0
    return turns


def spaced(points: Points, closed: bool, band: float) -> Ints:
    """The points, less those so close to the one before that errors within the band hide their direction."""
    least = min(CLEAR_BANDS * band, float(np.abs(points - points[0]).max()) / 20)
    if np.abs(links_of(points, closed)).min() >= least:
        return np.arange(len(points))
    kept, last = [0], complex(points[0])
    for index, point in enumerate(points.tolist()):
        if abs(point - last) >= least:
            kept.append(index)
            last = point
    if len(kept) > 1 and abs(last - points[0 if closed else -1]) < least:
        kept.pop()
    return np.array(kept if closed else [*kept, len(points) - 1])


def find_corners(points: Points, closed: bool, band: float, angle: float | None = None) -> Bools:
    """The points that turn by more than `angle`; by default, those whose turn stands out from the rest."""
    kept = spaced(points, closed, band)
    turns = turns_of(points[kept], closed)
    found = np.abs(turns) > angle if angle is not None else _outstanding(points[kept], turns, closed, band)
    corners = np.zeros(len(points), bool)
    corners[kept[found]] = True
    if len(kept) < len(points):
        _move_to_tips(points, kept, found, corners, band)
    if not closed:
        corners[[0, -1]] = False
    return corners


def _outstanding(points: Points, turns: Floats, closed: bool, band: float) -> Bools:
    after = np.maximum(np.abs(links_of(points, True)), SAME_LENGTH)
    before, size = np.roll(after, 1), np.abs(turns)
    noise = 2 * band * (1 / before + 1 / after)
    # Beside a long link, a smooth outline takes its turn from the short one.
    reach = np.minimum((before + after) / 2, _LONG / 2 * np.minimum(before, after))
    bend = size / reach
    builds_up = (np.roll(turns, 1) * turns > 0) & (np.roll(turns, -1) * turns > 0)
    beside = np.minimum(np.roll(size, 1), np.roll(size, -1)), np.maximum(np.roll(size, 1), np.roll(size, -1))
    nose = builds_up & (beside[0] > size / 8) & (beside[1] < 0.9 * _SHARP) & (size < 1.6)
    found = (size > _SHARP) & ~nose
    found |= _kinks(turns, (before + after) / 2, noise)
    found |= _ends_of_tangents(after, turns, noise)
    found |= _ends_of_tangents(before[::-1], turns[::-1], noise[::-1])[::-1]
    for _ in range(2):  # a corner says nothing of the curvature beside it, so it must not hide the next
        usual = np.where(found, 0, bend)
        for width in (1, 2):  # two: a chamfer, or a corner that fell between the points
            around = np.maximum(np.roll(usual, 1), np.roll(usual, -width))
            group = np.ones(len(size), bool)
            for member in range(width):
                spare = np.roll(size - noise - LEAST_CORNER, -member)
                group &= spare > _STANDS_OUT * width * around * np.roll(reach, -member)
            for member in range(width):
                found |= np.roll(group, member)
    # A long link is straight, so it makes a corner unless the curve beside it arrives along it.
    long = long_links(points, closed, found)
    for ends, inner in ((long & ~np.roll(long, 1), 1), (np.roll(long, 1) & ~long, -1)):
        found |= ends & (size > 1.5 * np.roll(size, inner) + noise + LEAST_CORNER)
    found |= long & np.roll(long, 1)
    return np.asarray(found)


def _kinks(turns: Floats, reach: Floats, noise: Floats) -> Bools:
    """Points that break a steady curvature, even if they turn little more than the rest."""
    near = np.array([np.roll(turns / reach, shift) for shift in (2, 1, -1, -2)]) * reach
    unsteady = np.abs(np.diff(near, axis=0)).max(axis=0)
    return np.asarray(
        np.abs(turns - near[1:3].mean(axis=0)) > 2 * _STANDS_OUT * unsteady + noise + 2 * LEAST_CORNER
    )


def _ends_of_tangents(after: Floats, turns: Floats, noise: Floats) -> Bools:
    """Where a long link that leaves a curve along its tangent, and so is straight, turns into another."""
    leaves = (after > _LONG * np.maximum(np.roll(after, 1), np.roll(after, 2))) & (np.roll(turns, 1) != 0)
    unexplained = np.abs(turns - np.roll(turns, 1) / 2) + noise + LEAST_CORNER
    stands_out = np.abs(np.roll(turns, -1)) > 2 * _STANDS_OUT * unexplained
    return np.asarray(np.roll(leaves & stands_out & (_LONG * np.roll(after, -1) > after), 1))


def _move_to_tips(points: Points, kept: Ints, found: Bools, corners: Bools, band: float) -> None:
    """A corner among thinned points belongs to the point, thinned out or not, that juts farthest."""
    count, done = len(kept), np.zeros(len(kept), bool)
    for first in np.flatnonzero(found).tolist():
        for last in (first + 1, first):
            if done[first] or not found[last % count] or count < 5:
                continue
            begin, finish = kept[first - 1], kept[(last + 1) % count]
            run = (begin + np.arange((finish - begin) % len(points) + 1)) % len(points)
            tip = int(np.argmax(off_chord(points[run])))
            if (
                last == first
                or max(off_chord(points[p]).max() for p in (run[: tip + 1], run[tip:])) < 4 * band
            ):
                done[[first, last % count]] = True
                corners[kept[[first, last % count]]] = False
                corners[run[tip]] = True


def off_chord(points: Points) -> Floats:
    """Each point's distance from the straight link between the first and the last."""
    chord = points[-1:] - points[:1]
    local = (points - points[0]) * np.conj(unit(chord))
    return np.asarray(np.abs(local - np.clip(local.real, 0, abs(chord[0]))))


def long_links(points: Points, closed: bool, corners: Bools) -> Bools:
    """Links that are meant straight: far longer than those beside them, or ending in corners."""
    length = np.abs(links_of(points, True))
    stops = corners.copy()
    if not closed:
        stops[[0, -1]] = True
    # The longer of two, since one short link may be a point taken twice.
    before = np.maximum(np.roll(length, 1), np.where(np.roll(stops, 1), 0, np.roll(length, 2)))
    after = np.maximum(np.roll(length, -1), np.where(np.roll(stops, -2), 0, np.roll(length, -2)))
    long = (stops | (length > _LONG * before)) & (np.roll(stops, -1) | (length > _LONG * after))
    # A short arc between two straight links has only one or two links of its own.
    turns = np.abs(turns_of(points, closed))
    long |= (length > 2 * _LONG * np.maximum(np.roll(length, 1), np.roll(length, -1))) & (
        np.minimum(turns, np.roll(turns, -1)) > LEAST_CORNER
    )
    long[-1] &= closed
    return np.asarray(long)


def misfits(points: Points, closed: bool, stride: int = 1) -> Floats:
    """How far each point lies to the right of the curve through three neighbours on each side.

    Scaled to scatter as one point does; 0 near an open row's ends.
    """
    index = (np.arange(len(points)) + stride * np.arange(-3, 4)[:, None]) % len(points)
    near = points[index] - points
    along = np.cumsum(np.abs(np.diff(near, axis=0, prepend=near[:1])) + LEAST_DIVISOR, axis=0)
    along /= along[-1]
    weights = np.array([1 / np.prod(np.delete(along[row] - along, row, axis=0), axis=0) for row in range(7)])
    weights *= np.sign(weights[3]) / np.linalg.norm(weights, axis=0)
    sizes = cross((weights * near).sum(axis=0), unit(near[4] - near[2]))
    if not closed:
        sizes[: 3 * stride] = sizes[len(points) - 3 * stride :] = 0
    return sizes


def scatter_of(points: Points, closed: bool, stride: int = 1) -> float:
    """The standard deviation of the points about a smooth outline; 0 if they are too few to tell."""
    if len(points) < 24 * stride:
        return 0.0
    sizes = np.abs(misfits(points, closed, stride * (1 + len(points) // 1500)))
    return float(np.median(sizes[sizes > 0])) / _MEDIAN_OF_NORMAL if sizes.any() else 0.0


def proven_noise(points: Points, closed: bool) -> float:
    """The scatter, if it is as large between every other point, where skimmed detail would grow."""
    scatter = scatter_of(points, closed)
    return scatter if len(points) >= 100 and scatter_of(points, closed, 2) < 2 * scatter else 0.0


def stray_points(points: Points, closed: bool, band: float) -> list[tuple[int, float]]:
    """Lone points that stand off an otherwise smooth run, each with its height."""
    if len(points) < 24:
        return []
    sizes, strays = np.abs(misfits(points, closed)), []
    peaks = (sizes > 2 * band) & (sizes >= np.roll(sizes, 1)) & (sizes > np.roll(sizes, -1))
    peaks &= sizes > 5 * scatter_of(points, closed)
    for index in np.flatnonzero(peaks)[:500].tolist():
        run = points[(index + np.arange(-6, 7)) % len(points)]
        lengths, turns = np.abs(np.diff(run)), turns_of(run, False)
        # A corner turns once. A stray point turns out, back and out again.
        before, at, after = turns[5:8] - (turns[4] + turns[8]) / 2
        zigzag = max(before * at, after * at) < -(at**2) / 5
        smooth = np.abs(misfits(np.delete(run, 6), False)).max() < max(sizes[index] / 6, band)
        if zigzag and smooth and lengths.max() < 3 * np.median(lengths):
            strays.append((index, float(sizes[index]) * 1.52))  # undoes the scaling, for even steps
    return strays
