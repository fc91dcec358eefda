"""Straight runs in a row of points, and the convex chains that replace them."""

from dataclasses import dataclass

import numpy as np

from cncam.core.arrays import TURN, Bools, Floats, Points
from cncam.core.tolerances import NEGLIGIBLE_ANGLE, SAME_ANGLE
from cncam.geometry.contour import cross, unit
from cncam.geometry.corners import off_chord

_PROBES = 9  # points of a run that are tried against its chord
_END_MISS = 1e-7  # mm: if the best tilt leaves a chain farther from the run's end, there is no chain


@dataclass(frozen=True)
class Bow:
    """A chain between a run's two ends, whose links each turn left of the one before by `step`."""

    points: Points
    step: float
    tilt: float  # of the whole fan of directions, which makes the chain end where the run did

    def rounded(self, parts: int) -> Points:
        """Points on the arcs that join its nodes with no kink: each turns by `step`."""
        share = np.arange(parts) / parts
        along = np.exp(0.5j * self.step * (share - 1)) * share * np.sinc(self.step * share / TURN)
        arcs = self.points[:-1, None] + np.diff(self.points)[:, None] * along / np.sinc(self.step / TURN)
        return np.append(arcs, self.points[-1])

    @property
    def bulge(self) -> float:
        return float(off_chord(self.rounded(16)).max())

    @property
    def turns_taken(self) -> tuple[float, float]:
        """What it takes from the turning angles at the run's start and end."""
        half = (len(self.points) - 2) * self.step / 2
        return half - self.tilt, half + self.tilt


def bow(start: complex, end: complex, links: int, step: float) -> Bow | None:
    """With its nodes on evenly spaced rays from the axis. None if the run points at the axis too nearly."""
    if start == 0 or end == 0:
        return None
    span, direction = float(np.angle(end / start)), float(np.angle(end - start))
    rays = np.angle(start) + np.linspace(0, span, links + 1)
    fan = direction + (np.arange(links) - (links - 1) / 2) * step
    # Each link must cross both of its rays the way that the run does.
    way = np.sign(span)
    slopes = (way * (fan - np.stack([rays[:-1], rays[1:]])) + np.pi / 2) % (2 * np.pi) - np.pi / 2
    low, high = -slopes.min() + SAME_ANGLE, np.pi - slopes.max() - SAME_ANGLE
    if abs(span) < NEGLIGIBLE_ANGLE or low >= high:
        return None

    def radii(tilt: float) -> Floats:
        sines = np.sin(slopes + tilt)
        return np.asarray(abs(start) * np.append(1, np.cumprod(sines[0] / sines[1])))

    for _ in range(60):  # the far radius falls steadily as the fan tilts away from the rays
        tilt = (low + high) / 2
        low, high = (tilt, high) if radii(tilt)[-1] > abs(end) else (low, tilt)
    points = radii(tilt) * np.exp(1j * rays)
    if abs(points[-1] - end) > _END_MISS:
        return None
    points[[0, -1]] = start, end
    return Bow(points, step, float(way * tilt))


def widest_bow(
    start: complex, end: complex, links: int, step: float, spare: tuple[float, float], max_bulge: float
) -> Bow | None:
    """The step is reduced until the chain, once rounded, keeps to the bulge and to each corner's `spare`."""
    best, low, high, trial = None, 0.0, step, step
    for _ in range(24):
        found = bow(start, end, links, trial)
        if found and found.bulge <= max_bulge and all(np.add(found.turns_taken, trial / 2) <= spare):
            best, low = found, trial
        else:
            high = trial
        if low == step:
            break
        trial = (low + high) / 2
    return best


def find_runs(points: Points, corners: Bools, tolerance: float, least: float) -> list[tuple[int, int]]:
    """The first and last point of each straight run of a closed row that is `least` long or more.

    Its points lie within the tolerance of its chord, and no corner is among them. A last index may pass the
    count, where a run crosses the row's start.
    """
    count = len(points)
    first, twice = np.arange(count), np.tile(points, 2)
    stops = np.append(np.flatnonzero(np.tile(corners, 2)), 2 * count)
    low = first + 1
    high = np.minimum(stops[np.searchsorted(stops, first, "right")], first + count - 1)
    while (low < high).any():
        middle = (low + high + 1) // 2
        probes = twice[np.rint(np.linspace(first, middle, _PROBES)).astype(np.intp)]
        straight = np.abs(cross(unit(probes[-1] - points), probes - points)).max(axis=0) <= tolerance
        low, high = np.where(straight, middle, low), np.where(straight, high, np.maximum(middle - 1, low))
    lengths = np.abs(twice[low] - points)
    runs, taken = [], np.zeros(count, bool)  # links
    for start in np.argsort(-lengths, kind="stable")[: np.count_nonzero(lengths >= least)].tolist():
        if taken[start]:
            continue
        links = np.arange(start, low[start]) % count
        end = start + int(np.argmax(np.append(taken[links], True)))
        if abs(twice[end] - points[start]) >= least:
            runs.append((start, end))
            taken[links[: end - start]] = True
    return sorted(runs)


def corner_turn(points: Points, index: int, chord: complex, way: int, clear: float) -> float:
    """The turning angle between a run and the outline beyond its end: `way` is -1 at its start, 1 at its end.

    The outline's direction is taken to the first point that is `clear` away.
    """
    for distance in range(1, len(points)):
        beyond = way * (points[(index + way * distance) % len(points)] - points[index % len(points)])
        if abs(beyond) >= clear:
            break
    return way * float(np.angle(beyond * chord.conjugate()))
