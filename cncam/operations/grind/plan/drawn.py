"""A `grind` operation on a machine that only draws: the wheel's centre at the finished size."""

from cncam.geometry.arc_fit import fit_arcs
from cncam.nc.toolpath import Arc, Rapid, Step, Tool, Toolpath, xy
from cncam.operations.grind.keys import GrindKeys
from cncam.operations.grind.target import Grinding
from cncam.operations.interface import Plan, Setup


def drawn_plan(keys: GrindKeys, grinding: Grinding, tool: Tool, setup: Setup) -> Plan:
    steps: list[Step] = []
    for wall in grinding.walls:
        path = fit_arcs(wall.offset(keys.radius + keys.leave)[0], setup.fit_tolerance())
        steps.append(Rapid(xy(path.start[0])))
        for end, sweep in zip(path.end.tolist(), path.sweep.tolist(), strict=True):
            steps.append(Arc(xy(end), sweep, keys.feed))
    return Plan(Toolpath(keys.called, tool, steps), sheet=[("Wheel", tool.description)])
