"""The `wire` operation: a rough cut and skims round every wall, with a tab that holds each piece."""

import math
from dataclasses import replace

from cncam.core.errors import InputError
from cncam.core.findings import Check, Figure, Listing, failed
from cncam.core.units import Quantity
from cncam.geometry.distance import Nearest
from cncam.nc.toolpath import Tool, Toolpath
from cncam.nc.trace import Trace
from cncam.operations.interface import Plan, Setup
from cncam.operations.reach import reach_check
from cncam.operations.wire.keys import Pass, WireKeys
from cncam.operations.wire.plan.steps import WireProgram
from cncam.operations.wire.target.start_holes import Route, routes_of
from cncam.operations.wire.target.walls import Work, frees_the_part, place_text, work_of

_WORST_FIRST = ("fail", "warn", "pass")


def check(keys: WireKeys, setup: Setup) -> list[Check]:
    _refuse_what_the_machine_lacks(keys, setup)
    work = work_of(keys, setup)
    checks = [*_reach(work, keys, setup), *_blank(work, keys, setup), *_advice(work, keys, setup)]
    if not failed(checks):
        holes = "; ".join(
            f"{route.wall.name} {place_text(route.hole, setup.context)}"
            for route in routes_of(work, keys, setup)
        )
        checks.append(Check("start_hole", "pass", holes))
    return checks


def _refuse_what_the_machine_lacks(keys: WireKeys, setup: Setup) -> None:
    machine = setup.control
    if machine.kind == "wire" and "condition" not in machine.codes:
        for cut in keys.cuts:
            if cut.condition is not None:
                cure = 'Remove it, or give the block in the machine file: codes.condition = ["E{value}"]'
                place = setup.place(f"passes[{cut.number}].condition")
                raise InputError(f"{machine.name} has no code that sets a condition", cure, place)
            if cut.feed is None:
                cause = f"{machine.name} has no conditions to set the feed"
                raise InputError(cause, "Give each pass a feed", setup.place(f"passes[{cut.number}].feed"))
    registers = keys.registers(machine)
    for cut in keys.cuts if keys.compensation == "control" else ():
        if not math.isclose(registers[register := keys.register_of(cut, machine)], cut.offset):
            cause = f"register {register} would have to hold two offsets"
            raise InputError(cause, "Give each pass its own", setup.place(f"passes[{cut.number}].register"))


def _reach(work: Work, keys: WireKeys, setup: Setup) -> list[Check]:
    """The worst of each kind of wall. The wire's own radius in a keyway's corners is always accepted."""
    last = keys.cuts[-1]
    worst: dict[str, Check] = {}
    for wall in work.walls:
        accepted = keys.accept_leftover
        if wall.role == "bore":
            accepted = max(accepted, last.offset / 2)
        cut = last if wall.offset(keys.rough.offset) else keys.rough
        beyond_wire = cut.offset - keys.wire_diameter / 2
        found = reach_check(wall, keys.wire_diameter, beyond_wire, accepted, setup, "wire", "wire_diameter")
        if wall.role not in worst or _rank(found) < _rank(worst[wall.role]):
            worst[wall.role] = found
    return list(worst.values())


def _rank(found: Check) -> int:
    return _WORST_FIRST.index(found.status)


def _blank(work: Work, keys: WireKeys, setup: Setup) -> list[Check]:
    """The frame round the part must stay whole, for the tab hangs on it."""
    walls = [wall for wall in work.walls if wall.surface.closed]
    if setup.blank is None or not walls:
        return []
    edge, length = Nearest(setup.blank.outline()), setup.context.length
    rim, name = min(
        (float(-edge.signed(wall.surface.samples(0.2).frames.point).distance.max()), wall.name)
        for wall in walls
    )
    needed = keys.rough.offset + keys.rough.radius
    if rim < -setup.context.tolerance:
        message = f"The {name} stands {length(-rim)} out of the blank. Enlarge or move the blank."
        return [Check("blank", "fail", message, rim, needed)]
    if rim < needed:
        message = (
            f"The kerf beside the {name} breaks out of a blank only {length(max(rim, 0))} larger. "
            "Clamp the blank beside the tab and expect loose scrap, or make it larger."
        )
        return [Check("blank", "warn", message, rim, needed)]
    return [
        Check("blank", "pass", f"the blank is at least {length(rim)} larger than the {name}", rim, needed)
    ]


def _advice(work: Work, keys: WireKeys, setup: Setup) -> list[Check]:
    checks = []
    if len(keys.passes) > 1 and keys.rough.condition is None and setup.control.codes.get("condition"):
        message = (
            "No pass has a condition, so the skims run at the power of the rough cut. "
            "Give each pass its condition from the machine's own tables."
        )
        checks.append(Check("conditions", "warn", message))
    for earlier in setup.earlier:
        if (
            isinstance(earlier, WireKeys)
            and any(map(frees_the_part, work_of(earlier, setup).walls))
            and not any(map(frees_the_part, work.walls))
        ):
            message = (
                f"Operation {earlier.name or earlier.kind} has already cut the part out of its blank. "
                "Put this operation first, or clamp the part and find its zero again."
            )
            checks.append(Check("order", "warn", message))
    return checks


def plan(keys: WireKeys, setup: Setup) -> Plan:
    work, context = work_of(keys, setup), setup.context
    routes = routes_of(work, keys, setup)
    program = WireProgram(keys, setup, routes)
    wire = Tool(1, keys.wire_diameter, f"{context.length(keys.wire_diameter)} wire")
    header = [_beginning(routes[0], setup), *_register_notes(keys, setup)]
    sheet = [("Wire", context.length(keys.wire_diameter)), ("Before the start", ". ".join(header))]
    sheet += [(f"Pass {cut.number}", _pass_text(cut, setup)) for cut in keys.cuts]
    sheet += [(f"Start hole {n}", _hole_text(route, keys, setup)) for n, route in enumerate(routes, 1)]
    stops = [(place, ", then ".join(tasks)) for place, tasks in program.stops] * (
        setup.control.kind == "wire"
    )
    sheet += [
        (f"Stop {n}", f"{place_text(place, context)}: {task}") for n, (place, task) in enumerate(stops, 1)
    ]
    place_columns = [("x", Quantity.LENGTH), ("y", Quantity.LENGTH)]
    listings = [
        Listing(
            "start_holes",
            "Start holes",
            [("wall", Quantity.NUMBER), *place_columns, ("diameter", Quantity.LENGTH)],
            [
                (
                    route.wall.name,
                    route.hole.real,
                    route.hole.imag,
                    keys.start_hole_diameter if route.drilled else None,
                )
                for route in routes
            ],
        ),
        Listing(
            "stops",
            "Stops",
            [*place_columns, ("task", Quantity.NUMBER)],
            [(place.real, place.imag, task) for place, task in stops],
        ),
    ]
    return Plan(
        Toolpath(keys.name or keys.kind, wire, program.steps, header),
        figures=[Figure(f"offset_{cut.number}", cut.offset) for cut in keys.cuts],
        listings=[listing for listing in listings if listing.rows],
        sheet=sheet,
        cuts=sorted({wall.role for wall in work.walls}),
    )


def _beginning(route: Route, setup: Setup) -> str:
    if setup.control.work_offset:
        return "Start with the wire out"
    return f"Start at {place_text(route.hole, setup.context)}, in the first start hole"


def _register_notes(keys: WireKeys, setup: Setup) -> list[str]:
    machine, length = setup.control, setup.context.length
    if keys.compensation == "computer":
        return ["The offsets are in the path"]
    held = ", ".join(
        f"{machine.register_letter}{number} = {length(offset)}"
        for number, offset in keys.registers(machine).items()
    )
    return [f"{'The program sets' if machine.sets_registers else 'Enter at the control:'} {held}"]


def _pass_text(cut: Pass, setup: Setup) -> str:
    units = setup.context.units
    words = [f"offset {units.show(cut.offset)}", f"leaves {units.show(cut.leave)}"]
    words += [f"feed {units.show(cut.feed, Quantity.FEED)}"] if cut.feed else []
    return ", ".join(words + [f"condition {cut.condition}"] * (cut.condition is not None))


def _hole_text(route: Route, keys: WireKeys, setup: Setup) -> str:
    context = setup.context
    how = f"drill {context.length(keys.start_hole_diameter)}" if route.drilled else "in the open"
    tab = f"tab near {place_text(_tab_place(route, setup), context)}" if route.tab else "no tab"
    return f"{route.wall.name}: {place_text(route.hole, context)}, {how}; {tab}"


def _tab_place(route: Route, setup: Setup) -> complex:
    unit = setup.context.units.mm
    place = route.outer(route.length - route.tab / 2) / unit
    return complex(round(place.real, 1), round(place.imag, 1)) * unit


def locate(keys: WireKeys, setup: Setup, trace: Trace) -> Trace:
    """A text with no positions, as 3B is, starts at the first start hole."""
    if not trace.floating:
        return trace
    hole = routes_of(work_of(keys, setup), keys, setup)[0].hole
    digit = setup.resolution
    shift = {"X": round(hole.real / digit) * digit, "Y": round(hole.imag / digit) * digit}
    start, end = ({axis: at[axis] + shift[axis] for axis in shift} for at in (trace.start, trace.end))
    return replace(
        trace, start=start, end=end, centre=trace.centre + complex(*shift.values()), floating=False
    )
