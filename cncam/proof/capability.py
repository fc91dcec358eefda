"""A program from anywhere against the limits of the machine file. A post refuses these as it writes."""

import numpy as np

from cncam.core.arrays import TURN, Floats
from cncam.core.context import Context
from cncam.core.findings import Check
from cncam.core.units import Quantity
from cncam.nc.machine import Machine
from cncam.nc.toolpath import ROTARY_AXES
from cncam.nc.trace import Trace

_WIDE_BLEND = 0.05  # mm: rounding by more than this is no longer a matter of finish
_AT_LIMIT = 1e-6  # mm or rad: a move that ends no further past a limit ends on it


def capability_checks(trace: Trace, machine: Machine, context: Context) -> list[Check]:
    """Only those that do not pass."""
    checks = [] if trace.floating else _travel(trace, machine, context)
    if machine.top_spindle and (fast := np.abs(trace.spindle) > machine.top_spindle).any():
        line, rpm = int(trace.line[fast.argmax()]), abs(trace.spindle[fast.argmax()])
        message = (
            f"Line {line} runs at {rpm:g} rpm, past the spindle's top speed of {machine.top_spindle:g} rpm. "
            "Lower S, or correct top_spindle in the machine file."
        )
        checks.append(Check("spindle", "fail", message, line=line))
    return checks + _blending(trace, context)


def _travel(trace: Trace, machine: Machine, context: Context) -> list[Check]:
    for name, axis in machine.axes.items():
        if name not in trace.end:
            continue
        printed = axis.sign * _farthest(trace, name) * (2 if axis.diameter else 1) + axis.shift
        for key, limit, sign in (("min", axis.min, -1), ("max", axis.max, 1)):
            if limit is None or not (past := (sign * (printed - limit) > _AT_LIMIT).any(axis=0)).any():
                continue
            quantity = Quantity.ANGLE if name in ROTARY_AXES else Quantity.LENGTH
            line, end = int(trace.line[past.argmax()]), context.units.show(limit, quantity)
            message = (
                f"Line {line} takes {axis.letter or name} past the end of its travel at {end}. "
                f"Correct that move, or axes.{name}.{key} in the machine file."
            )
            return [Check("travel", "fail", message, line=line)]
    return []


def _farthest(trace: Trace, name: str) -> Floats:
    """Rows of places on an axis: each move's end, and where an arc turns back."""
    rows = [trace.end[name]]
    if name in "XY" and trace.sweep.any():
        arm = trace.start["X"] + 1j * trace.start["Y"] - trace.centre
        centre, ahead = (trace.centre.real, 0.0) if name == "X" else (trace.centre.imag, TURN / 4)
        for sign, angle in ((1, ahead), (-1, ahead + TURN / 2)):
            passed = (np.sign(trace.sweep) * (angle - np.angle(arm))) % TURN < np.abs(trace.sweep)
            rows.append(np.where(passed, centre + sign * np.abs(arm), np.nan))
    return np.array(rows)


def _blending(trace: Trace, context: Context) -> list[Check]:
    """The proof follows the text; a control that is told to blend leaves it."""
    line, allowed = max(trace.blending, key=lambda each: each[1], default=(0, 0.0))
    if allowed <= context.tolerance:
        return []
    bounded = np.isfinite(allowed)
    by = f"by {context.length(allowed)}" if bounded else "as far as it needs to keep its speed"
    message = (
        f"Line {line} lets the control round off the path {by}, and the tolerance is "
        f"{context.length(context.tolerance)}. Give it a tenth of that."
    )
    wide = bounded and allowed > max(_WIDE_BLEND, 10 * context.tolerance)
    return [Check("blending", "fail" if wide else "warn", message, line=line)]
