"""The moves of a `shape` operation, for each scheme and each kind of ram.

The axes move the tool about the wheel (ISO 841): X and Y place its axis, B turns it about that axis, and C
turns all that about the wheel's. With B and C at zero, both lie as their drawings show them.
"""

import math

import numpy as np

from cncam.core.arrays import TURN, Floats
from cncam.nc.machine import Machine
from cncam.nc.toolpath import Comment, Coolant, Line, Rapid, Spindle, Step, Timed
from cncam.operations.interface import Setup
from cncam.operations.shape.keys import Scheme, ShapeKeys
from cncam.operations.shape.plan.passes import Passes

_MAX_TURN = TURN / 4  # of a rotary axis in one block, so that no control can take it the other way
_ROUGH_CHORD = 0.01  # mm


def shaping_steps(keys: ShapeKeys, passes: Passes, setup: Setup) -> list[Step]:
    first = _places(passes, keys.scheme, np.zeros(1), np.array([passes.entry]))[0]
    machine = setup.control
    above: list[Step] = [Rapid({"Z": max(keys.safe_height, keys.overrun)})] if "Z" in machine.axes else []
    steps: list[Step] = [*above, Rapid(_idle_axes(machine) | first)]
    if above:
        steps.append(Rapid({"Z": keys.overrun}))
    steps.append(Coolant(keys.coolant))
    if keys.ram == "free":
        steps.append(Spindle(keys.strokes_per_minute or 0))

    stroke, before = 0, passes.entry
    for number, retreat in enumerate(passes.retreats):
        distance = setup.context.length(passes.mesh.centre_distance - retreat)
        steps.append(Comment(f"Pass {number + 1} of {len(passes.retreats)}, centre distance {distance}"))
        for count, begin in ((passes.ramp, before), (passes.turn(number), retreat)):
            if keys.ram == "free":
                steps += _rolled(keys, passes, stroke, count, begin, retreat)
            else:
                steps += _stroked(keys, passes, stroke, count, begin, retreat, setup.profile.thickness)
            stroke += count
        before = retreat
    if keys.ram == "free":
        # The ram stops in the cut as it pleases, so the tool leaves the wall first.
        if away := min(passes.entry, keys.infeed):
            steps += _rolled(keys, passes, stroke, passes.ramp, 0.0, away)
        steps.append(Spindle(0))
    return [*steps, *above]


def relief_at(keys: ShapeKeys, passes: Passes, retreat: float) -> float:
    """As much of the job's relief as spares the pins."""
    return max(min(keys.relief, passes.room - retreat), 0.0)


def free_relief(keys: ShapeKeys, passes: Passes) -> float:
    """A ram's own relief keeps one direction, which is away from the cut only while both turn in place."""
    return relief_at(keys, passes, passes.entry) if keys.scheme == "both-turn" else 0.0


def _places(passes: Passes, scheme: Scheme, stroke: Floats, retreat: Floats) -> list[dict[str, float]]:
    """The axes at each count of strokes from the start."""
    roll = stroke * passes.roll_per_stroke
    centre, angle = passes.mesh.pose(roll, retreat)
    if scheme == "both-turn":
        table = roll + TURN / 4
        axes = {"X": np.abs(centre), "B": angle - table, "C": table}
    elif scheme == "fixed-wheel":
        axes = {"X": centre.real, "Y": centre.imag, "B": angle}
    else:
        centre = centre * np.exp(-1j * angle)
        axes = {"X": centre.real, "Y": centre.imag, "C": angle}
    return [dict(zip(axes, row, strict=True)) for row in np.column_stack(list(axes.values())).tolist()]


def _idle_axes(machine: Machine) -> dict[str, float]:
    return {axis: 0.0 for axis in "XYBC" if axis in machine.axes}


def _stroked(
    keys: ShapeKeys, passes: Passes, done: int, count: int, begin: float, finish: float, thickness: float
) -> list[Step]:
    """Each stroke: to its place above the wheel, down, away from the cut, and up."""
    counts = np.arange(1 if done else 0, count + 1)
    retreats = begin + (finish - begin) * counts / count
    reliefs = np.array([relief_at(keys, passes, retreat) for retreat in retreats.tolist()])
    cutting = _places(passes, keys.scheme, done + counts * 1.0, retreats)
    relieved = _places(passes, keys.scheme, done + counts * 1.0, retreats + reliefs)
    down, up = Line({"Z": -thickness - keys.overrun}, keys.feed), Rapid({"Z": keys.overrun})
    steps: list[Step] = []
    for place, away, relief in zip(cutting, relieved, reliefs.tolist(), strict=True):
        steps += (Rapid(place), down)
        if relief:
            steps.append(Line({axis: away[axis] for axis in "XY" if axis in away}, keys.feed))
        steps.append(up)
    return steps


def _rolled(
    keys: ShapeKeys, passes: Passes, done: int, count: int, begin: float, finish: float
) -> list[Step]:
    """Even motion for so many strokes of a free-running ram."""
    mesh, roll = passes.mesh, count * passes.roll_per_stroke
    blocks = roll * (mesh.spin + 1) / _MAX_TURN
    if keys.scheme != "both-turn":
        circled = roll * (mesh.spin + 1 if keys.scheme == "fixed-tool" else 1)
        # An infeed bends the spiral by twice its rate, beside the circle's own bend.
        bend = mesh.centre_distance + 2 * abs(finish - begin) / circled
        # A chord only backs the tool off, which does no harm before the last pass.
        harmless = min(_ROUGH_CHORD, begin / 10, finish / 10, (passes.room - max(begin, finish)) / 2)
        blocks = max(blocks, circled * math.sqrt(bend / (8 * max(passes.chord_error, harmless))))
    share = np.linspace(0, 1, math.ceil(blocks) + 1)[1:]
    minutes = count / len(share) / (keys.strokes_per_minute or 1)
    ends = _places(passes, keys.scheme, done + count * share, begin + (finish - begin) * share)
    return [Timed(place, minutes) for place in ends]
