"""The `mill` operation on a cylindrical cam, with X, Z, a rotary A and, if there is one, Y."""

import math
from dataclasses import replace

import numpy as np

from cncam.core.arrays import Floats
from cncam.core.errors import InputError
from cncam.core.findings import Check, Figure, failed
from cncam.core.units import Quantity
from cncam.laws.law import Motion
from cncam.nc.toolpath import Coolant, Spindle, Tool, Toolpath
from cncam.nc.trace import Trace
from cncam.operations.cylinder_mill.keys import Cutting, CylinderMillKeys
from cncam.operations.cylinder_mill.plan.route import Route
from cncam.operations.cylinder_mill.prove.surfaces import prove_cylinder
from cncam.operations.cylinder_mill.prove.sweep import strokes_of
from cncam.operations.interface import Plan, Setup
from cncam.operations.mill.prove import duty_of
from cncam.parts.cam.law_samples import Survey
from cncam.proof.heights import retracts_check
from cncam.proof.running import Running
from cncam.proof.verdict import Proof

_BORE_SHARE = 0.9  # of a ring's inner radius, that the cutter may reach to the side


def check(keys: CylinderMillKeys, setup: Setup) -> list[Check]:
    for axis in sorted(set("XZA") - setup.control.axes.keys()):
        cause = f"{setup.control.name} has no {axis} axis"
        raise InputError(cause, f"Add [axes.{axis}] to its file", setup.place("machine"))
    cutting = Cutting(keys, setup)
    checks = [_cutter_check(cutting)]
    return checks if failed(checks) or cutting.shift == 0 else [*checks, _offset_check(cutting)]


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
        Toolpath(keys.name or keys.kind, tool, [Spindle(keys.spindle), *coolant, *route.steps()], notes),
        figures=[Figure("offset_error", error), Figure("laps", route.laps, Quantity.NUMBER)],
        sheet=sheet,
        cuts=["profile"],
    )


def prove(keys: CylinderMillKeys, setup: Setup, trace: Trace) -> Proof:
    cutting = Cutting(keys, setup)
    proof = prove_cylinder(strokes_of(trace, cutting.top, cutting.has_y), cutting.claim, setup.context)
    low = ~trace.rapid & (np.fmin(trace.start["Z"], trace.end["Z"]) < cutting.top)
    running = Running(trace, low, duty_of(keys), setup.control, setup.context).checks()
    retracts = retracts_check(trace, cutting.top, keys.safe_height, setup.context)
    return replace(proof, checks=[*proof.checks, retracts, *running])


def _offset_check(cutting: Cutting) -> Check:
    context, keys = cutting.setup.context, cutting.keys
    error, allowed = cutting.offset_error, context.tolerance + cutting.slack
    how = (
        "shifted in X and Y"
        if cutting.has_y
        else f"offset in X and A, as {cutting.setup.control.name} has no Y,"
    )
    found = f"{context.length(keys.tool_diameter)} cutter {how} misses the wall by {context.length(error)}"
    if error <= allowed:
        return Check("offset_error", "pass", f"a {found}; {context.length(allowed)} allowed", error, allowed)
    cures = ["a machine with a Y axis"] * (not cutting.has_y) + ["a smaller cutter"] * (cutting.shift < 0)
    if (exact := 2 * (cutting.path.reach - keys.leave)) > 0:
        cures.insert(0, f"tool_diameter = {exact / context.units.mm:.6g}, which follows the roller")
    message = (
        f"A {found}, and {context.length(allowed)} is allowed. Use {', or '.join(cures)}; or raise tolerance."
    )
    return Check("offset_error", "fail", message, error, allowed)


def _cutter_check(cutting: Cutting) -> Check:
    path, keys, length = cutting.path, cutting.keys, cutting.setup.context.length
    if path.groove:
        limit, at = path.reach - keys.leave, None
        place = f"the groove is {length(2 * limit)} wide" + ", less what is left on its walls" * bool(
            keys.leave
        )
    else:
        hollow, at = _least_hollow(cutting)
        limit = path.reach + hollow - keys.leave
        place = (
            f"the face's least concave radius is {length(limit)}" if limit < math.inf else "the face is flat"
        )
        if cutting.widest > _BORE_SHARE * path.inner_radius or cutting.bottom < 0:
            message = (
                f"A {length(keys.tool_diameter)} cutter does not go clear into a bore of "
                f"{length(2 * path.inner_radius)}. Make tool_diameter or through smaller."
            )
            return Check("cutter_radius", "fail", message, keys.radius)
    if keys.radius <= limit + 1e-6:
        message = f"{place}; the cutter's radius is {length(keys.radius)}"
        return Check("cutter_radius", "pass", message, keys.radius, limit, at=at)
    cure = f"Make tool_diameter {length(2 * limit)} or less" if limit > 0 else "Make leave smaller"
    message = f"A {length(keys.tool_diameter)} cutter does not fit: {place}. {cure}."
    return Check("cutter_radius", "fail", message, keys.radius, limit, at=at)


def _least_hollow(cutting: Cutting) -> tuple[float, float]:
    """The least radius of an end cam's pitch curve where the face is concave, and its cam angle."""
    path = cutting.path
    survey = Survey(path.law)
    for at, jump in survey.velocity_jumps():
        if jump > 0:
            return 0.0, at

    def curvature(motion: Motion) -> Floats:
        radius = np.clip(np.abs(motion.velocity) / math.sqrt(2), path.inner_radius, path.outer_radius)
        return np.asarray(motion.acceleration * radius / np.hypot(radius, motion.velocity) ** 3)

    sharpest, at = survey.greatest(curvature)
    return 1 / sharpest if sharpest > 1e-12 else math.inf, at
