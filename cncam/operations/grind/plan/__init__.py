"""A `grind` operation's toolpath, with its notes, its figures and its chart."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from cncam.core.findings import Figure
from cncam.core.units import Quantity
from cncam.geometry.arc_fit import fit_arcs
from cncam.nc.toolpath import Arc, Code, Comment, Coolant, Rapid, Spindle, Step, Stop, Tool, Toolpath
from cncam.operations.grind.keys import GrindKeys, Stage
from cncam.operations.grind.plan.spiral import Spiral, wear_borne
from cncam.operations.grind.target import WHEEL_IN, WHEEL_OUT, Grinding, grinding_of
from cncam.operations.interface import Plan, Setup
from cncam.operations.rotary.feed_reduction import RotaryCut, slowing
from cncam.operations.rotary.polar_chart import charts
from cncam.operations.rotary.polar_path import polar_paths, refuse_too_many

_FEWER_BLOCKS = "Raise infeed or step, or lower remove or spark_out"
_BY_HAND = {
    WHEEL_IN: "Bring the wheel into the part along its own axis",
    WHEEL_OUT: "Take the wheel out of the part along its own axis",
}


def plan(keys: GrindKeys, setup: Setup) -> Plan:
    grinding = grinding_of(keys, setup)
    tool = Tool(keys.tool, keys.diameter, f"{setup.context.length(keys.diameter)} wheel")
    if not setup.control.runs_programs:
        toolpath = Toolpath(keys.called, tool, list(_drawn(keys, grinding, setup)))
        made = Plan(toolpath, sheet=[("Wheel", tool.description)])
    else:
        made = _spiral_plan(keys, grinding, tool, setup)
    chart = charts(grinding.walls, keys.diameter, keys.leave, keys.chart, setup, "wheel")
    return replace(chart.added_to(made), cuts=keys.cut)


def _drawn(keys: GrindKeys, grinding: Grinding, setup: Setup) -> Iterator[Step]:
    """The wheel's centre at the finished size."""
    for wall in grinding.walls:
        lap = fit_arcs(wall.offset(keys.radius + keys.leave)[0], setup.fit_tolerance())
        yield Rapid({"X": lap.start[0].real, "Y": lap.start[0].imag})
        for end, sweep in zip(lap.end.tolist(), lap.sweep.tolist(), strict=True):
            yield Arc({"X": end.real, "Y": end.imag}, sweep, keys.feed)


def _spiral_plan(keys: GrindKeys, grinding: Grinding, tool: Tool, setup: Setup) -> Plan:
    length = setup.context.length
    runs = keys.stages(all(wall.surface.closed for wall in grinding.walls))
    turns = sum(stage.turns for run in runs for stage in run)
    refuse_too_many(turns, _FEWER_BLOCKS, "infeed", setup)
    paths = polar_paths(grinding.walls, keys.radius, keys.leave, keys.step, setup, "wheel")
    refuse_too_many((turns + len(runs) / 2) * sum(p.blocks for p in paths), _FEWER_BLOCKS, "infeed", setup)
    spirals = [Spiral.beside(path.turning(keys.direction == "ccw"), keys, setup) for path in paths]

    visits: list[list[RotaryCut]] = []
    here = None
    for run in runs:
        visits.append([])
        for spiral in spirals:
            visits[-1].append(spiral.visit(run, here, setup))
            here = float(visits[-1][-1].paced.places["C"][-1])

    speed, figures, listings = slowing([visit for run in visits for visit in run], setup)
    wear = min(wear_borne(path, keys.radius, setup) for path in paths)
    rim = math.pi * keys.diameter * keys.spindle / 60_000
    figures += [
        Figure("turns", turns, Quantity.NUMBER),
        Figure("wheel_wear", wear),
        Figure("wheel_speed", rim, Quantity.NUMBER, "m/s"),
    ]
    twice = "twice " * setup.control.axes["X"].diameter
    notes = [
        f"X is {twice}the distance between the axes. At C0 the plus X side of the part faces the wheel",
        f"For a wheel of {length(keys.diameter)} down to {length(keys.diameter - wear)}"
        " with X offset as it wears",
        f"Stock {length(keys.remove)}" + f", leaving {length(keys.leave)}" * (keys.leave > 0),
        *["Start with the wheel drawn out of the part along its own axis"] * grinding.enclosed,
    ]
    sheet = [
        (
            "Wheel",
            f"{length(keys.diameter)} at {keys.spindle:g} rpm: {rim:.1f} m/s. Check the speed marked on it",
        ),
        *zip(("X", "Wear", "Stock", "Start"), notes, strict=False),
        *((stage.name, _describe(stage, paths[0].closed, setup)) for run in runs for stage in run),
        ("Step of C", f"{math.degrees(paths[0].step):g} deg"),
        ("Last turn" if paths[0].closed else "Last stroke", f"{visits[-1][-1].turn_seconds:.1f} s"),
        *[("Dressing", keys.dress)] * (keys.dress != "never"),
    ]
    steps = list(_steps(keys, grinding, runs, visits, setup))
    return Plan(Toolpath(keys.called, tool, steps, notes), [speed], figures, listings, sheet)


def _describe(stage: Stage, closed: bool, setup: Setup) -> str:
    context, word = setup.context, ("turn" if closed else "stroke") + "s" * (stage.turns != 1)
    infeed = (stage.begin - stage.finish) / stage.turns
    rate = f" of {context.length(infeed)}" * (infeed > 0)
    return f"{stage.turns:g} {word}{rate} at {context.units.show(stage.feed, Quantity.FEED)}"


def _steps(
    keys: GrindKeys,
    grinding: Grinding,
    runs: Sequence[Sequence[Stage]],
    visits: Sequence[Sequence[RotaryCut]],
    setup: Setup,
) -> Iterator[Step]:
    running: list[Step] = [Spindle(keys.spindle), Coolant(keys.coolant)]
    park = {"X": grinding.reach + max(keys.safe_distance, keys.clearance)}
    for number, (stages, run) in enumerate(zip(runs, visits, strict=True)):
        start = {axis: float(values[0]) for axis, values in run[0].paced.places.items()}
        waiting = Rapid(start if grinding.enclosed else start | park)
        if number == 0:
            yield waiting
        if keys.dresses_before(number, len(runs)):
            yield from (
                *running,
                Comment("Dress the wheel"),
                Code("dress", takes_over=True),
                Rapid({"X": waiting.to["X"]}),
            )
        yield waiting
        if grinding.enclosed:
            yield from _along_the_axis(WHEEL_IN, setup)
        yield from running
        for visit in run:
            yield Rapid({axis: float(values[0]) for axis, values in visit.paced.places.items()})
            yield from _labelled(visit, stages, setup)
        yield from _along_the_axis(WHEEL_OUT, setup) if grinding.enclosed else [Rapid(park)]


def _along_the_axis(code: str, setup: Setup) -> list[Step]:
    """By the machine's own blocks; or else by hand, with the wheel stopped."""
    if code in setup.control.codes:
        return [Code(code, takes_over=True)]
    return [Coolant("off"), Spindle(0), Comment(_BY_HAND[code]), Stop()]


def _labelled(visit: RotaryCut, stages: Sequence[Stage], setup: Setup) -> Iterator[Step]:
    """The moves, with a comment where each stage begins."""
    block = int(visit.working.argmax())
    labels = {0: "Way in", block + int(visit.working.sum()): "Way out"}
    for stage in stages:
        labels[block] = f"{stage.name}: {_describe(stage, visit.path.closed, setup)}"
        block += round(stage.turns * visit.path.blocks)
    for block, move in enumerate(visit.paced.moves()):
        if block in labels:
            yield Comment(labels[block])
        yield move
