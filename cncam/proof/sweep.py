"""The tool's axis in the part's own plane, from a program's moves."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from cncam.core.arrays import Bools, Floats, Ints, Points
from cncam.core.errors import CheckError
from cncam.core.input_limits import MAX_BLOCKS
from cncam.core.tolerances import NEGLIGIBLE_ANGLE, SAME_LENGTH
from cncam.geometry.contour import Contour, subdivide
from cncam.nc.toolpath import ROTARY_AXES
from cncam.nc.trace import Trace

HIGH = 1e6  # mm: stands for a height that the text does not give
TOUCH = 1e-7  # mm: a tip that is no deeper under a face only touches it
PIECE_SLACK = 1e-6  # of a piece: a move that is no more over a whole number of them gets no further one
_MAX_TURN = np.pi / 4  # of a piece of an arc
_MAX_TABLE_TURN = np.radians(0.5)  # of a piece of a rotary move
_MAX_RADIAL_RUN = 1.0  # mm, likewise
_MAX_TURNS = 40  # of one cutting block


@dataclass(frozen=True)
class Sweep:
    """Lines and arcs with the height of the tool's tip. With no Z axis, the tool runs right through."""

    path: Contour
    z_start: Floats
    z_end: Floats
    rapid: Bools
    line: Ints

    def __len__(self) -> int:
        return len(self.line)

    def __getitem__(self, which: np.ndarray) -> Sweep:
        return Sweep(
            self.path[which], self.z_start[which], self.z_end[which], self.rapid[which], self.line[which]
        )

    @property
    def lowest(self) -> Floats:
        return np.minimum(self.z_start, self.z_end)

    def below(self, height: float) -> Sweep:
        """The parts of the moves under a height. A rapid counts whole, as its axes need not keep step."""
        low = self[self.lowest < height]
        fall = low.z_start - low.z_end
        crossing = (low.z_start - height) / np.where(fall == 0, 1, fall)
        begin = np.where((low.z_start > height) & ~low.rapid, crossing, 0)
        finish = np.where((low.z_end > height) & ~low.rapid, crossing, 1)
        path = low.path.parts(np.arange(len(low)), begin, finish)
        return Sweep(
            path, np.minimum(low.z_start, height), np.minimum(low.z_end, height), low.rapid, low.line
        )

    def distinct(self) -> Sweep:
        """Each shape once, at its deepest: passes at several depths repeat them."""
        path = self.path
        shapes = np.round([path.start.real, path.start.imag, path.end.real, path.end.imag, path.sweep], 8)
        order = np.lexsort([self.lowest, *shapes])
        first = np.append(True, np.diff(shapes[:, order]).any(axis=0))[: len(order)]
        return self[np.sort(order[first])]


def flat_sweep(trace: Trace) -> Sweep:
    """For X and Y. An arc whose ends have different radii is the spiral that a control makes of it."""
    trace = _placed(trace, ("X", "Y"))
    start, end = (place["X"] + 1j * place["Y"] for place in (trace.start, trace.end))
    move, begin, finish = _cut_up(np.abs(trace.sweep) / _MAX_TURN)
    arc, turn = trace.sweep[move] != 0, trace.sweep[move]
    centre = np.where(arc, trace.centre[move], 0)
    first, last = start[move] - centre, end[move] - centre

    def at(share: Floats) -> Points:
        radius = np.abs(first) + share * (np.abs(last) - np.abs(first))
        spiral = centre + radius * np.exp(1j * (np.angle(first) + share * turn))
        return np.asarray(np.where(arc & (share < 1), spiral, centre + first + share * (last - first)))

    return _with_heights(Contour(at(begin), at(finish), turn * (finish - begin)), trace, move, begin, finish)


def polar_sweep(trace: Trace) -> Sweep:
    """For X and C, and Y if there is one: a block in which the axes move evenly is a spiral on the part."""
    trace = _placed(trace, ("X", "C"))
    refuse_endless_turns(trace, "C")
    if trace.sweep.any():
        line = trace.line[np.flatnonzero(trace.sweep)[0]]
        raise CheckError(
            f"line {line} is an arc, which cannot be followed on a rotary table", "Use G1", name="program"
        )
    start, end = (place["X"] + 1j * np.nan_to_num(place.get("Y", 0.0)) for place in (trace.start, trace.end))
    turn = trace.end["C"] - trace.start["C"]
    radial = np.where(turn != 0, np.abs(end - start) / _MAX_RADIAL_RUN, 0)
    move, begin, finish = _cut_up(np.maximum(np.abs(turn) / _MAX_TABLE_TURN, radial))

    def at(share: Floats) -> Points:
        table = np.exp(1j * (trace.start["C"][move] + share * turn[move]))
        return np.asarray((start[move] + share * (end - start)[move]) * table)

    path = Contour.by_three_points(at(begin), at((begin + finish) / 2), at(finish))
    path = Contour(
        path.start,
        path.end,
        np.where((turn[move] != 0) & (np.abs(path.end - path.start) > SAME_LENGTH), path.sweep, 0),
    )
    return _with_heights(path, trace, move, begin, finish)


def refuse_endless_turns(trace: Trace, axis: str) -> None:
    """A lost decimal point makes thousands of turns, which would take minutes to follow."""
    turns = np.abs(trace.end[axis] - trace.start[axis]) / (2 * np.pi)
    if (endless := ~trace.rapid & (turns > _MAX_TURNS)).any():
        move = endless.argmax()
        cause = f"line {trace.line[move]} turns {axis} {turns[move]:,.0f} times in one cut"
        cure = f"Check its decimal point, or split it into blocks of at most {_MAX_TURNS} turns"
        raise CheckError(cause, cure, name="program")


def refuse_other_turns(trace: Trace, low: Bools, followed: Collection[str]) -> None:
    """A rotary axis that a proof does not follow must stand at one angle in all the `low` moves."""
    for axis in sorted((trace.end.keys() & set(ROTARY_AXES)) - set(followed)):
        start, end = trace.start[axis][low], trace.end[axis][low]
        apart = np.abs(np.angle(np.exp(1j * (start - start[:1]))))
        if (turned := np.fmax(np.abs(end - start), apart) > NEGLIGIBLE_ANGLE).any():
            cause = f"line {trace.line[low][turned.argmax()]} has {axis} turned, which cannot be followed"
            raise CheckError(cause, f"Keep {axis} at one angle while the tool cuts", name="program")


def _cut_up(needed: Floats) -> tuple[Ints, Floats, Floats]:
    counts = np.maximum(np.ceil(needed - PIECE_SLACK), 1)
    if counts.sum() > 4 * MAX_BLOCKS:
        raise CheckError(
            "the program turns too far to be followed", "Check its arcs and rotary moves", name="program"
        )
    return subdivide(counts.astype(np.intp))


def _placed(trace: Trace, axes: tuple[str, str]) -> Trace:
    """Less the moves from or to a place that the text does not give. They must stay above the part."""
    missing = [axis for axis in axes if axis not in trace.end]
    if missing:
        raise CheckError(
            f"the program never moves {missing[0]}", "Check that it is for this machine", name="program"
        )
    unknown = np.isnan([place[axis] for place in (trace.start, trace.end) for axis in axes]).any(axis=0)
    low = np.fmin(trace.start["Z"], trace.end["Z"]) < 0 if "Z" in trace.end else ~trace.rapid
    refuse_other_turns(trace, low, axes)
    if (unknown & low).any():
        line = trace.line[np.argmax(unknown & low)]
        raise CheckError(
            f"line {line} moves at cutting depth from or to a place that the program does not give",
            f"Position {' and '.join(axes)} clear of the part first",
            name="program",
        )
    return trace.select(np.asarray(~unknown))


def _with_heights(path: Contour, trace: Trace, move: Ints, begin: Floats, finish: Floats) -> Sweep:
    if "Z" in trace.end:
        start, end = trace.start["Z"][move], trace.end["Z"][move]
        # A move to or from an unknown height counts as all at its known one.
        start, end = np.where(np.isnan(start), end, start), np.where(np.isnan(end), start, end)
        start, end = np.nan_to_num(start, nan=HIGH), np.nan_to_num(end, nan=HIGH)
    else:
        start = end = np.full(len(move), -HIGH)
    heights = start + begin * (end - start), start + finish * (end - start)
    return Sweep(path, *heights, trace.rapid[move], trace.line[move])
