"""A tool that points down Z at a part that turns about X, in the frames of the cam's RollerPath."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cncam.core.arrays import TURN, Bools, Floats, Ints, Points
from cncam.core.errors import CheckError
from cncam.core.input_limits import MAX_BLOCKS
from cncam.core.tolerances import LEAST_DIVISOR
from cncam.geometry.contour import subdivide
from cncam.nc.trace import Trace
from cncam.proof.sweep import HIGH, PIECE_SLACK, refuse_endless_turns

_ARC_ERROR = 2e-5  # mm, of the chords that stand for an arc
_NO_RUN = 1e-18  # mm2: the square of a run across the tool's axis that counts as none
_PAIRS = 400_000  # of a point and a move at a time, which bounds the memory


class Poses(NamedTuple):
    x: Floats
    y: Floats
    z: Floats  # of the tip
    a: Floats

    def take(self, which: np.ndarray) -> Poses:
        return Poses(self.x[which], self.y[which], self.z[which], self.a[which])

    def nearest_axis(self, radius: float) -> Floats:
        """How near a tool of this radius comes to the part's axis."""
        return np.hypot(np.maximum(np.abs(self.y) - radius, 0), np.maximum(self.z, 0))


@dataclass(frozen=True)
class Moves:
    """Moves in which all four axes go evenly."""

    start: Floats  # rows X, Y, Z, A
    end: Floats
    rapid: Bools
    line: Ints

    def __len__(self) -> int:
        return len(self.line)

    def __getitem__(self, which: np.ndarray) -> Moves:
        return Moves(self.start[:, which], self.end[:, which], self.rapid[which], self.line[which])

    def at(self, move: Ints, share: Floats) -> Poses:
        start = self.start[:, move]
        return Poses(*(start + share * (self.end[:, move] - start)))

    @property
    def middles(self) -> Poses:
        return Poses(*(self.start + self.end) / 2)

    @property
    def lowest(self) -> Floats:
        return np.asarray(np.minimum(self.start[2], self.end[2]))

    def lengths(self, radius: float) -> Floats:
        """At least the way that the tool goes over the part, within `radius` of its axis."""
        step = self.end - self.start
        return np.asarray(np.linalg.norm(step[:3], axis=0) + radius * np.abs(step[3]))

    def below(self, height: float) -> Moves:
        low = self[self.lowest < height]
        first, last = low.start[2], low.end[2]
        crossing = (first - height) / np.where(first == last, 1, first - last)
        every = np.arange(len(low))
        return low._parts(every, np.where(first > height, crossing, 0), np.where(last > height, crossing, 1))

    def cut_up(self, length: float, radius: float) -> Moves:
        return self._parts(*subdivide(counted(self.lengths(radius) / length)))

    def _parts(self, move: Ints, begin: Floats, finish: Floats) -> Moves:
        start, end = (np.array(self.at(move, share)) for share in (begin, finish))
        return Moves(start, end, self.rapid[move], self.line[move])


class Cuts:
    """Short moves sorted round the part, to find how near the tool comes to places on it."""

    def __init__(self, moves: Moves, radius: float, mean_radius: float) -> None:
        middles = moves.middles
        bearing = (middles.a - np.arctan(middles.y / mean_radius)) % TURN
        order = np.argsort(bearing)
        self.moves, self.radius = moves[order], radius
        self._bearings = np.concatenate([bearing[order] + turn * TURN for turn in (-1, 0, 1)])

    def gap(
        self, x: Floats, across: Points, bearing: Floats, window: float, before: Ints | None = None
    ) -> tuple[Floats, Ints]:
        """The distance from each place to the tool, negative within it, and the line that comes nearest.

        Only moves within `window` of the place's `bearing` are tried, and only lines `before` its own. Each
        distance is that of a true pose, so a move that is missed can only make the gap too large.
        """
        low, high = (
            np.searchsorted(self._bearings, bearing % TURN + way * min(window, np.pi)) for way in (-1, 1)
        )
        gaps, lines = np.full(len(x), np.inf), np.zeros(len(x), np.intp)
        asking = np.flatnonzero(high > low)
        counts = (high - low)[asking]
        for batch in np.array_split(asking, min(int(counts.sum()) // _PAIRS + 1, max(len(asking), 1))):
            counts = (high - low)[batch]
            firsts = np.cumsum(counts) - counts
            point = np.repeat(batch, counts)
            move = (np.arange(len(point)) + np.repeat(low[batch] - firsts, counts)) % max(len(self.moves), 1)
            distance = self._distance(x[point], across[point], move)
            if before is not None:
                distance[self.moves.line[move] >= before[point]] = np.inf
            if len(batch):
                gaps[batch] = np.minimum.reduceat(distance, firsts)
                best = distance == gaps[point]
                lines[point[best]] = self.moves.line[move[best]]
        return gaps, lines

    def _distance(self, x: Floats, across: Points, move: Ints) -> Floats:
        start = self.moves.start[:, move]
        step = self.moves.end[:, move] - start
        # The place as the tool sees it at the move's start: its radius, and its angle from the top.
        radius, lean = np.abs(across), (np.angle(across) - start[3] + np.pi / 2) % TURN - np.pi

        def seen(share: Floats | float) -> tuple[Floats, Floats]:
            turned = lean - share * step[3]
            return x - start[0] - share * step[0], -radius * np.sin(turned) - start[1] - share * step[1]

        def from_tool(share: Floats) -> Floats:
            aside = np.hypot(*seen(share)) - self.radius
            under = start[2] + share * step[2] - radius * np.cos(lean - share * step[3])
            return np.asarray(np.where(under > 0, np.hypot(np.maximum(aside, 0), under), aside))

        (first_x, first_y), (last_x, last_y) = seen(0.0), seen(1.0)
        run_x, run_y = last_x - first_x, last_y - first_y
        run = run_x**2 + run_y**2
        nearest = np.clip(-(first_x * run_x + first_y * run_y) / np.maximum(run, _NO_RUN), 0, 1)
        nearest = np.where(run > _NO_RUN, nearest, step[2] < 0)
        distance = from_tool(nearest)
        # Where the tip passes over the place there, it may dip under it a little sooner or later.
        tip = start[2] + nearest * step[2]
        leeway = np.arccos(np.clip(tip / np.maximum(radius, LEAST_DIVISOR), -1, 1))
        turn = np.clip(nearest * step[3], lean - leeway, lean + leeway)
        if (turn == nearest * step[3]).all():
            return distance
        return np.minimum(distance, from_tool(np.clip(turn / np.where(step[3] == 0, np.inf, step[3]), 0, 1)))


def moves_of(trace: Trace, top: float, has_y: bool) -> Moves:
    """The moves with the tip under Z = `top`. With no Y axis, the tool stands over the part's axis."""
    for axis in "XYZA" if has_y else "XZA":
        if axis not in trace.end:
            raise CheckError(
                f"the program never moves {axis}", "Check that it is for this machine", name="program"
            )
    for axis in sorted(trace.end.keys() - set("XYZA")):
        if (turned := np.nan_to_num(trace.end[axis]) != 0).any():
            cause = f"line {trace.line[np.argmax(turned)]} takes {axis} off zero, which cannot be followed"
            raise CheckError(cause, "Move only X, Y, Z and A", name="program")
    if trace.side.any():
        cause = f"line {trace.line[np.argmax(trace.side != 0)]} uses the control's cutter compensation"
        raise CheckError(
            cause, "Program the cutter's centre: on a cylinder it cannot be proven", name="program"
        )
    refuse_endless_turns(trace, "A")
    none = np.zeros(len(trace))
    start, end = (np.array([place.get(axis, none) for axis in "XYZA"]) for place in (trace.start, trace.end))
    # A move across the part, from or to an unknown height, counts as all at its known one.
    level = np.isnan(start[2] + end[2]) & (start != end)[[0, 1, 3]].any(axis=0)
    start[2, level] = end[2, level] = np.fmin(start[2], end[2])[level]
    start[2], end[2] = np.nan_to_num(start[2], nan=HIGH), np.nan_to_num(end[2], nan=HIGH)
    low = np.minimum(start[2], end[2]) < top
    unknown = low & np.isnan(start + end).any(axis=0)
    if unknown.any():
        raise CheckError(
            f"line {trace.line[np.argmax(unknown)]} moves at cutting depth from or to a place "
            "that the program does not give",
            f"Position {'X, Y' if has_y else 'X'} and A clear of the part first",
            name="program",
        )
    moves = Moves(start, end, trace.rapid, trace.line)[low]
    return _with_dog_legs(_with_chords(moves, trace.centre[low], trace.sweep[low])).below(top)


def counted(needed: Floats) -> Ints:
    counts = np.maximum(np.ceil(needed - PIECE_SLACK), 1)
    if counts.sum() > 8 * MAX_BLOCKS:
        raise CheckError("the program goes too far to be followed", "Check its rotary moves", name="program")
    return np.asarray(counts, dtype=np.intp)


def _with_chords(moves: Moves, centre: Points, sweep: Floats) -> Moves:
    if not sweep.any():
        return moves
    centre = np.where(sweep != 0, centre, 0)
    first, last = (place[0] + 1j * place[1] - centre for place in (moves.start, moves.end))
    move, begin, finish = subdivide(counted(np.abs(sweep) * np.sqrt(np.abs(first) / (8 * _ARC_ERROR))))
    chords, arc = moves._parts(move, begin, finish), sweep[move] != 0
    for place, share in ((chords.start, begin), (chords.end, finish)):
        radius = np.abs(first[move]) * (1 - share) + np.abs(last[move]) * share
        point = centre[move] + radius * np.exp(1j * (np.angle(first[move]) + share * sweep[move]))
        place[0, arc], place[1, arc] = point.real[arc], point.imag[arc]
    return chords


def _with_dog_legs(moves: Moves) -> Moves:
    """A rapid's axes need not keep step: so also each one first and last, all at the rapid's lowest Z."""
    loose = moves[moves.rapid & ((moves.start != moves.end).sum(axis=0) > 1)]
    start, end = loose.start.copy(), loose.end.copy()
    start[2] = end[2] = loose.lowest
    legs = [(start, end)]
    for axis in (0, 1, 3):
        mine = (np.arange(4) == axis)[:, None]
        for corner in (np.where(mine, end, start), np.where(mine, start, end)):
            legs += [(start, corner), (corner, end)]
    return Moves(
        np.hstack([moves.start, *(leg[0] for leg in legs)]),
        np.hstack([moves.end, *(leg[1] for leg in legs)]),
        np.append(moves.rapid, np.tile(loose.rapid, len(legs))),
        np.append(moves.line, np.tile(loose.line, len(legs))),
    )
