"""The `mill` operation on a flat rotary table: X, C and Z."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Self

from pydantic import model_validator

from cncam.core.findings import Check, failed
from cncam.core.units import Quantity
from cncam.nc.toolpath import Comment, Coolant, Line, Rapid, Spindle, Step, Tool, Toolpath
from cncam.nc.trace import Trace
from cncam.operations.interface import Plan, Setup
from cncam.operations.mill import checks as mill_checks
from cncam.operations.mill.keys import MillKeys
from cncam.operations.mill.prove import handling_checks
from cncam.operations.mill.target.features import Feature, features, stock_before
from cncam.operations.polar_mill.plan.passes import laps, ramp_feed
from cncam.operations.rotary.feed_reduction import Visit, slowing
from cncam.operations.rotary.polar_chart import ChartStep, charts
from cncam.operations.rotary.polar_path import TableStep, centre_curve, need_axes, polar_paths
from cncam.proof.axis_limits import axis_checks
from cncam.proof.sweep import polar_sweep, with_dog_legs
from cncam.proof.verdict import Proof
from cncam.proof.walls import Target, prove_walls

_APPROACH = 1.0  # mm above the top face, where the rapid down ends
_ZERO = "X0 on the axis of the table. At C0 the plus X side of the part faces the cutter"
_ON_X_AND_Y = {
    "step_over": "one lap is cut beside each wall. For more, add operations with a greater leave",
    "tabs": "no tabs are left. Clamp the part itself to the table",
    "lead_radius": "the cutter ramps in along the wall, with no lead-in arc. Remove the key",
}


class PolarMillKeys(MillKeys):
    step: TableStep | None = None
    chart: ChartStep | None = None

    @model_validator(mode="after")
    def _suits_a_table(self) -> Self:
        if self.compensation != "computer":
            raise ValueError(
                'a control cannot offset a path on X and C. Write compensation = "computer", '
                "and give the cutter's measured tool_diameter"
            )
        for key, reason in _ON_X_AND_Y.items():
            if getattr(self, key) is not None:
                raise ValueError(f"{key} is for X and Y: on a rotary table {reason}")
        return self


def check(keys: PolarMillKeys, setup: Setup) -> list[Check]:
    need_axes("XCZ", setup)
    # What a table leaves loose differs, as it neither clears areas nor leaves tabs.
    checks = [each for each in mill_checks.check(keys, setup) if each.name != "loose_metal"]
    if failed(checks):
        return checks
    for feature in features(keys, setup):
        centre_curve(feature.wall, keys.radius + keys.leave, setup, "cutter")
        checks += _uncleared(feature, keys, setup)
    return checks


def plan(keys: PolarMillKeys, setup: Setup) -> Plan:
    found, context = features(keys, setup), setup.context
    walls = [feature.wall for feature in found]
    paths = polar_paths(walls, keys.radius, keys.leave, keys.step, setup, "cutter")
    # With the spindle turning clockwise, a climbing cutter has the metal on its right.
    paths = [path.turning((path.away.mean() < 0) == (keys.direction == "climb")) for path in paths]
    visits = [laps(path, feature, keys, setup) for path, feature in zip(paths, found, strict=True)]
    speed, figures, listings = slowing(visits, setup)

    tool = Tool(keys.tool, keys.tool_diameter, f"{context.length(keys.tool_diameter)} end mill")
    depth = context.length(max(feature.bottom for feature in found))
    feed, down = (context.units.show(each, Quantity.FEED) for each in (keys.feed, ramp_feed(keys)))
    sheet = [
        ("Table", _ZERO),
        ("Cuts", f"{', '.join(wall.name for wall in walls)}; {keys.direction}"),
        ("Spindle", f"{keys.spindle:g} rpm, coolant {keys.coolant}"),
        ("Feed", f"{feed}; {down} going down"),
        ("Depth", depth + (f", at most {context.length(keys.step_down)} a lap" if keys.step_down else "")),
        ("Leaves", context.length(keys.leave)),
        ("Step of C", f"{math.degrees(paths[0].step):g} deg"),
        ("Clamping", "hold the part itself, centred on the table"),
    ]
    notes = [_ZERO, f"Depth {depth}", *[f"Leaves {context.length(keys.leave)}"] * (keys.leave > 0)]
    toolpath = Toolpath(keys.name or keys.kind, tool, list(_steps(visits, keys, setup)), notes)
    made = Plan(toolpath, [speed], figures, listings, sheet, cuts=keys.cut)
    return charts(walls, keys.tool_diameter, keys.leave, keys.chart, setup, "cutter").added_to(made)


def prove(keys: PolarMillKeys, setup: Setup, trace: Trace) -> Proof:
    context, found, stock = setup.context, features(keys, setup), stock_before(keys, setup)
    targets = [Target(f.wall, keys.leave, f.depth, accept_unreached=True, from_above=True) for f in found]
    sweep = polar_sweep(with_dog_legs(trace, setup.control))
    proof = prove_walls(sweep, keys.radius, setup.profile, targets, context)
    checks = [
        *proof.checks,
        *handling_checks(sweep, trace, stock, found, keys, setup, overrun=0),
        *axis_checks(trace, setup.control, context),
    ]
    return replace(proof, checks=checks)


def _steps(visits: list[Visit], keys: PolarMillKeys, setup: Setup) -> Iterator[Step]:
    yield from (Spindle(keys.spindle), Coolant(keys.coolant), Rapid({"Z": keys.safe_height}))
    for visit in visits:
        x, c, z = (float(visit.paced.places[axis][0]) for axis in "XCZ")
        yield Rapid({"X": x, "C": c} | ({"Y": 0.0} if "Y" in setup.control.axes else {}))
        yield Comment(f"The {visit.path.wall.name}")
        yield Rapid({"Z": max(min(_APPROACH, keys.safe_height), z)})
        yield Line({"Z": z}, ramp_feed(keys))
        yield from visit.paced.moves()
        yield Rapid({"Z": keys.safe_height})


def _uncleared(feature: Feature, keys: PolarMillKeys, setup: Setup) -> list[Check]:
    """One lap inside a wall leaves the metal in the middle: a loose slug, or an island on a floor."""
    wall, swath = feature.wall, keys.tool_diameter + keys.leave
    if not wall.inside or not wall.surface.closed or not (cores := wall.offset(swath)):
        return []
    beyond = cores[0].samples(keys.radius).frames.point
    others = [each.wall for each in features(keys, setup) if each.wall.curve is not wall.curve]
    for other in others:  # the lap beside the facing wall of a groove may take it
        beyond = beyond[other.curve.nearest.signed(beyond).distance > swath]
    if len(beyond) == 0:
        return []
    if feature.through:
        message = f"The last lap cuts a slug loose within the {wall.name}. Clamp it, or drill it out first."
        return [Check("loose_metal", "warn", message)]
    message = f"One lap beside the {wall.name} leaves metal beyond it. Rough it out, or use a larger cutter."
    return [Check("clearing", "warn", message)]
