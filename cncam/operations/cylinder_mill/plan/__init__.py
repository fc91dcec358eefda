"""A `mill` operation's toolpath on a cylindrical cam, with its notes and figures."""

from cncam.core.findings import Figure
from cncam.core.units import Quantity
from cncam.nc.toolpath import Coolant, Spindle, Tool, Toolpath
from cncam.operations.cylinder_mill.keys import CylinderMillKeys
from cncam.operations.cylinder_mill.plan.route import Route
from cncam.operations.cylinder_mill.target import Cutting
from cncam.operations.interface import Plan, Setup


def plan(keys: CylinderMillKeys, setup: Setup) -> Plan:
    cutting, length = Cutting(keys, setup), setup.context.length
    error = cutting.offset_error
    spare = cutting.budget + min(cutting.slack - 1.15 * error, 0)
    route = Route(cutting, max(0.9 * spare, 0.1 * cutting.budget))
    coolant = [] if keys.coolant == "off" else [Coolant(keys.coolant)]
    tool = Tool(keys.tool, keys.tool_diameter, f"{length(keys.tool_diameter)} end mill")
    blank = f"{length(2 * cutting.top)} diameter"
    if not cutting.path.groove:
        blank += f", bored to {length(2 * cutting.path.inner_radius)}"
        blank += f", its face at X {length(cutting.face)} or less"
    depth = f"to Z {length(cutting.bottom)}, {length(cutting.top - cutting.bottom)} deep"
    notes = [f"Blank {blank}", f"Cuts {depth}", *[f"Leaves {length(keys.leave)}"] * bool(keys.leave)]
    low, high = (
        x + side * (abs(cutting.shift) + keys.radius)
        for side, x in zip((-1, 1), cutting.path.x_range, strict=True)
    )
    sheet = [
        ("Blank", blank),
        ("Depth", f"{depth}: the cutter's flutes must be longer"),
        (
            "Chuck and clamps",
            f"keep them clear of X {length(low)}"
            + (f" to {length(high)}" if cutting.path.groove else " and beyond"),
        ),
        ("Levels", f"{len(cutting.levels)}, {route.laps} laps in all, {keys.direction}"),
        ("Spindle", f"{keys.spindle:g} rpm"),
        ("Feed", f"{setup.context.units.show(keys.feed, Quantity.FEED)} at the mean radius"),
        ("Left on the walls", length(keys.leave)),
    ]
    return Plan(
        Toolpath(keys.called, tool, [Spindle(keys.spindle), *coolant, *route.steps()], notes),
        figures=[Figure("offset_error", error), Figure("laps", route.laps, Quantity.NUMBER)],
        sheet=sheet,
        cuts=["profile"],
    )
