"""How high the tool is when it travels, when it is changed and at the end; and how deep it goes."""

import numpy as np

from cncam.core.arrays import Floats, Ints
from cncam.core.context import Context
from cncam.core.findings import Check
from cncam.nc.trace import Trace

OVERRUN = 1.0  # mm past the job's depth that another system's program may go with only a warning
SKIM = 0.05  # mm: a rapid nearer than this to the top face scrapes it


def retracts_check(trace: Trace, top: float, safe_height: float, context: Context) -> Check:
    """`top` is the Z of the top face, and `safe_height` counts from there."""
    if "Z" not in trace.end:
        return Check("retracts", "pass", "not checked: the machine has no Z")
    first, last = trace.start["Z"] - top, trace.end["Z"] - top
    level = min(SKIM, safe_height / 2)
    faults = _low_travel(trace, first, last, level, context.tolerance)
    down = [event for event in trace.events if event.before_move and last[event.before_move - 1] < level]
    faults += [
        (event.line, "changes the tool while it is down at the part. Retract it first")
        for event in down
        if event.name == "tool"
    ]
    if faults:
        line, text = min(faults)
        return Check("retracts", "fail", f"Line {line} {text}.", line=line)
    for line in (event.line for event in down if event.name == "end"):
        message = f"Line {line} ends the program with the tool down at the part. Retract it first."
        return Check("retracts", "warn", message, line=line)
    return Check("retracts", "pass", "the tool is lifted to travel, to be changed and at the end")


def depth_check(
    lowest: Floats, lines: Ints, bottom: float, overrun: float, key: str, context: Context
) -> Check:
    """Under the part there is a vice or a table. Up to `overrun` past `bottom` is only a warning."""
    length, deepest = context.length, -float(lowest.min(initial=0))
    if deepest <= bottom + context.tolerance:
        return Check("depth", "pass", f"the tool goes down to {length(deepest)}", deepest, bottom)
    line = int(lines[np.argmin(lowest)])
    message = (
        f"Line {line} goes down to {length(deepest)}, but the job's depth is {length(bottom)}. "
        f"Correct its Z; or, if there is room under the part, raise `{key}`."
    )
    return Check(
        "depth", "warn" if deepest <= bottom + overrun else "fail", message, deepest, bottom, line=line
    )


def _low_travel(
    trace: Trace, first: Floats, last: Floats, level: float, tolerance: float
) -> list[tuple[int, str]]:
    """The first line of each kind that travels under `level`. All heights count from the top face."""
    others = [axis for axis in trace.end if axis != "Z" and not np.isnan(trace.end[axis]).all()]
    lost, moved = np.zeros(len(trace), bool), np.zeros(len(trace), bool)
    for axis in others:
        if axis in "XY":
            lost |= np.isnan(trace.end[axis])
        moved |= ~np.isnan(trace.end[axis]) & (trace.end[axis] != trace.start[axis])
    skims = trace.rapid & moved & (np.maximum(first, last) < level) & (last >= -tolerance)
    kinds = (
        (
            lost & (last < level),
            "takes the tool down to the part before the program has said where it stands. "
            "If that is the retract, give it in machine coordinates",
        ),
        (skims, "is a rapid along the top face. Lift the tool first, and check the decimal point of Z"),
    )
    return [(int(trace.line[wrong.argmax()]), text) for wrong, text in kinds if wrong.any()]
