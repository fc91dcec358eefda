"""3B, read as a control steps through it: whole micrometres, until each block's count runs out."""

import math
import re
from dataclasses import replace

from cncam.core.errors import InputError
from cncam.core.units import Units
from cncam.nc.machine import Machine
from cncam.nc.reading.circles import ArcLimits
from cncam.nc.reading.control import NAN, RAPID, Control
from cncam.nc.reading.faults import cannot_follow, quoted, rejected
from cncam.nc.reading.words import capitals
from cncam.nc.trace import Trace

_BLOCK = re.compile(r"(?:N[0-9]{1,9}:?)?(?:B([0-9]*)B([0-9]*)B([0-9]+)G([XY])(L|SR|NR)([1-4])|(DD|D))")
_SIGNS = {"1": (1, 1), "2": (-1, 1), "3": (-1, -1), "4": (1, -1)}  # of x and y in each quadrant
_MOST_DIGITS = 9
_STEPS_PER_MM = 1000

Block = tuple[int, re.Match[str]]  # with its line


def read_three_b(text: str, machine: Machine, lenient: bool = False) -> Trace:
    """The text gives no position, so the trace is `floating`, from X0 Y0.

    Nor does it say when the wire is in. It is taken to be, but for a lone straight block between two pauses.
    """
    control = Control(_unshifted_plane(machine), ArcLimits(), lenient)
    control.set_units(Units.MM)
    blocks = _blocks(text, machine, control)
    kinds = ["", *(found[7] or found[5] for _, found in blocks), ""]
    slots = control.slots["X"], control.slots["Y"]
    for slot in slots:
        control.place(slot, 0.0)
    control.line = blocks[0][0]
    control.event("thread")
    x = y = 0
    for index, (control.line, found) in enumerate(blocks):
        if found[7]:
            control.event("stop" if found[7] == "D" else "end")
            if found[7] == "DD":
                break
            continue
        jump = kinds[index : index + 3] == ["D", "L", "D"]
        dx, dy, centre, sweep = _travel(
            found, control.line, _MOST_DIGITS if lenient else machine.numbers.digits
        )
        target = control.position.copy()
        target[slots[0]], target[slots[1]] = (x + dx) / _STEPS_PER_MM, (y + dy) / _STEPS_PER_MM
        if sweep:
            control.go_round(target, slots, (complex(x, y) + centre) / _STEPS_PER_MM, sweep, NAN)
        elif jump:
            control.event("cut")
            control.go(target, RAPID)
            control.event("thread")
        else:
            control.go(target, NAN)
        x, y = x + dx, y + dy
    else:
        if machine.blocks.end == "DD":
            control.protest(
                rejected(control.line, "the program has no end, so it may be cut short", "End it with DD")
            )
    if index + 1 < len(blocks):
        control.remark("the blocks after the program's end are never run, and were not read")
    return replace(control.trace(len(blocks)), floating=True)


def _unshifted_plane(machine: Machine) -> Machine:
    """The machine with X and Y alone. A text that gives no position has no use for their shifts."""
    letters = {axis.letter or name for name, axis in machine.axes.items() if name in ("X", "Y")}
    if letters != {"X", "Y"}:
        raise InputError("3B moves X and Y", "Give the machine file those two axes", machine.name)
    return machine.model_copy(
        update={"axes": {name: machine.axes[name].model_copy(update={"shift": 0}) for name in ("X", "Y")}}
    )


def _blocks(text: str, machine: Machine, control: Control) -> list[Block]:
    own = machine.blocks
    listed = [
        *own.opening,
        *own.closing,
        own.end,
        *(block for code in machine.codes.values() for block in code),
    ]
    patterns = [re.escape(block.replace(" ", "").upper()).replace(r"\{VALUE\}", "[0-9]+") for block in listed]
    blocks = []
    for control.line, line in enumerate(capitals(text).split("\n"), 1):
        code, at = re.sub(r";.*|\s", "", line), 0
        while at < len(code):
            if found := _BLOCK.match(code, at):
                blocks.append((control.line, found))
                at = found.end()
                continue
            if at or not any(re.fullmatch(pattern, code) for pattern in patterns):
                cure = "Write B x B y B J, GX or GY, and L, SR or NR with a quadrant"
                control.protest(rejected(control.line, f"{quoted(line)} is no 3B block", cure))
            break
    if not blocks:
        raise cannot_follow(1, "the program is empty", "Check that it is the right file")
    return blocks


def _travel(found: re.Match[str], line: int, digits: int) -> tuple[int, int, complex, float]:
    """Along X and Y; and for an arc, its centre from its start, and its sweep."""
    if max(len(found[group].lstrip("0")) for group in (1, 2, 3)) > digits:
        raise rejected(line, f"a number has more than the control's {digits} digits", "Split the move")
    x, y, count = (int(found[group].lstrip("0") or 0) for group in (1, 2, 3))
    if found[5] == "L":
        return *_straight(x, y, count, found[4], found[6], line), 0j, 0.0
    x, y = x * _SIGNS[found[6]][0], y * _SIGNS[found[6]][1]
    end_x, end_y, sweep = _round(x, y, count, found[4], 1 if found[5] == "NR" else -1, line)
    return end_x - x, end_y - y, complex(-x, -y), sweep


def _straight(x: int, y: int, count: int, axis: str, quadrant: str, line: int) -> tuple[int, int]:
    """x and y give only the slope, and may both be left out along an axis."""
    if x == y == 0:
        x, y = (1, 0) if quadrant in "13" else (0, 1)
    counted = x if axis == "X" else y
    if counted == 0:
        raise rejected(
            line, f"the line is counted along {axis}, on which it does not move", "Correct GX or GY"
        )
    sign_x, sign_y = _SIGNS[quadrant]
    return sign_x * round(x * count / counted), sign_y * round(y * count / counted)


def _round(x: int, y: int, count: int, axis: str, turn: int, line: int) -> tuple[int, int, float]:
    """An arc's end about its centre, and its sweep."""
    square = x * x + y * y
    radius = round(math.sqrt(square))
    if radius == 0 or not 0 < count <= 4 * radius + 2:
        raise rejected(line, "the arc's count J does not fit its radius", "Correct J, or the start point")
    # u is the counted axis, and v the other one, a quarter turn ahead of it in the arc's direction.
    u, v = (x, y * turn) if axis == "X" else (y, -x * turn)
    first = math.atan2(v, u)
    side = 1 if v > 0 or (v == 0 and u > 0) else -1  # the sign of v: while it is positive, u falls
    first, half_turns = abs(first) if side > 0 else math.pi - abs(first), 0
    while count > radius + side * u:
        count -= radius + side * u
        u, side, half_turns = -side * radius, -side, half_turns + 1
    u -= side * count
    v = side * round(math.sqrt(max(square - u * u, 0)))
    last = math.atan2(abs(v), side * u)
    sweep = turn * (half_turns * math.pi + last - first)
    return (u, v * turn, sweep) if axis == "X" else (-v * turn, u, sweep)
