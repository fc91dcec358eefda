"""An operation's tool, and the path of its centre, for drawing."""

from dataclasses import dataclass

from cncam.core.errors import CncamError
from cncam.geometry.contour import Contour
from cncam.nc.compensation import compensate
from cncam.nc.trace import Trace
from cncam.pipeline.outcome import Run

_ROUND_TOOLS = {"tool_diameter": "Cutter", "wheel_diameter": "Wheel", "wire_diameter": "Wire"}


@dataclass(frozen=True)
class DrawnTool:
    label: str = "Tool"
    radius: float = 0.0  # mm; 0 where it is unknown, or not round
    outline: Contour | None = None  # of a tool that is not round, about its axis


def tool_of(run: Run) -> DrawnTool:
    """From the job's keys, since a program from anywhere has no plan."""
    if run.keys.kind == "shape":
        return DrawnTool(outline=_shaping_tool(run))
    for key, label in _ROUND_TOOLS.items():
        diameter = getattr(run.keys, key, None)
        if isinstance(diameter, list | tuple):
            diameter = diameter[0]
        if isinstance(diameter, int | float):
            return DrawnTool(label, diameter / 2)
    return DrawnTool()


def tool_centre(run: Run) -> tuple[Trace | None, str]:
    """The moves with the control's own offset applied, and a note that says so."""
    if run.trace is None or not run.trace.side.any():
        return run.trace, ""
    offset = 0.0 if getattr(run.keys, "compensation", None) == "wear" else tool_of(run).radius
    # A wire has a register for each pass.
    registers: dict[int, float] = getattr(run.keys, "registers", lambda machine: {})(run.setup.control)
    try:
        moves = compensate(run.trace, lambda tool, register: registers.get(register, offset))
    except CncamError:
        return run.trace, "The control cannot offset this path, so it is drawn as programmed."
    return moves, "The control offsets this path: it is drawn where the tool's centre will run."


def _shaping_tool(run: Run) -> Contour | None:
    from cncam.operations.shape.keys import ShapeKeys
    from cncam.parts.pin_wheel.wheel import PinWheel

    part = run.setup.design.details
    if run.trace is None or not isinstance(run.keys, ShapeKeys) or not isinstance(part, PinWheel):
        return None
    mesh = run.keys.mesh(part.wheel)
    return mesh.outline.dense if mesh.sound else None
