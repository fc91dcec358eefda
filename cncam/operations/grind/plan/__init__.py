"""A `grind` operation's plan: a grinder's program or a drawn path, and the chart of either."""

from dataclasses import replace

from cncam.nc.toolpath import Tool
from cncam.operations.grind.keys import GrindKeys
from cncam.operations.grind.plan.drawn import drawn_plan
from cncam.operations.grind.plan.program import program_plan
from cncam.operations.grind.target import grinding_of
from cncam.operations.interface import Plan, Setup
from cncam.operations.rotary.polar_chart import charts


def plan(keys: GrindKeys, setup: Setup) -> Plan:
    grinding = grinding_of(keys, setup)
    tool = Tool(keys.tool, keys.diameter, f"{setup.context.length(keys.diameter)} wheel")
    planner = program_plan if setup.control.runs_programs else drawn_plan
    made = planner(keys, grinding, tool, setup)
    chart = charts(grinding.walls, keys.diameter, keys.leave, keys.chart, setup, "wheel")
    return replace(chart.added_to(made), cuts=keys.cut)
