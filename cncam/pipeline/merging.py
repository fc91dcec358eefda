"""Operations put together into programs, and a program's moves shared out among them again."""

import re
from dataclasses import replace

import numpy as np

from cncam.core.arrays import Bools
from cncam.core.errors import InputError
from cncam.geometry.contour import Contour
from cncam.job.loading import JobData
from cncam.nc.toolpath import Comment, Program
from cncam.nc.trace import Trace
from cncam.pipeline.outcome import Run

_MARK = re.compile(r"[^(;]*[(;]\s*OPERATION (\d+) OF \d+\s*\)?\s*", re.IGNORECASE)


def programs(runs: list[Run]) -> list[list[Run]]:
    """The runs of each file, in order."""
    files: dict[str, list[Run]] = {}
    for run in runs:
        files.setdefault(run.file.casefold(), []).append(run)
    for first, *others in files.values():
        for run in others:
            names = [each.keys.shared_program for each in (first, run)]
            if names[0] is None or names[0] != names[1]:
                cause = f"{first.name} and {run.name} would both be written to {run.file}"
                raise InputError(cause, "Rename one of them", run.setup.place("name"))
            if run.setup.machine != first.setup.machine:
                cause = f"{first.name} and {run.name} share a program but not a machine"
                raise InputError(
                    cause, "Give them one machine, or a program each", run.setup.place("program")
                )
    return list(files.values())


def program(job: JobData, runs: list[Run]) -> Program:
    setup, context = runs[0].setup, job.context
    toolpaths = [run.plan.toolpath for run in runs if run.plan and run.plan.toolpath]
    diameters: dict[int, float] = {}
    for run, toolpath in zip(runs, toolpaths, strict=True):
        if diameters.setdefault(toolpath.tool.number, toolpath.tool.diameter) != toolpath.tool.diameter:
            cause = f"tool {toolpath.tool.number} has two diameters in one program"
            raise InputError(cause, "Give each tool its own number", run.setup.place("tool"))
    if len(runs) > 1:
        toolpaths = [
            replace(toolpath, steps=[Comment(f"OPERATION {number} OF {len(runs)}"), *toolpath.steps])
            for number, toolpath in enumerate(toolpaths, 1)
        ]

    def part_layers() -> dict[str, list[Contour]]:
        from cncam.operations.drawing.plan import layers

        return layers(setup.profile, context.tolerance)

    piece = f", {setup.profile.name}" if setup.profile.name else ""
    notes = [
        f"Part {setup.design.description}{piece}",
        f"Zero {setup.zero}",
        f"Tolerance {context.length(context.tolerance)}",
    ]
    units = setup.control.output_units(context.units)
    name = runs[0].file.rpartition(".")[0]
    return Program(name, units, toolpaths, notes, _stock(job, runs[0]), setup.post_tolerance, part_layers)


def _stock(job: JobData, run: Run) -> tuple[tuple[float, float, float], tuple[float, float, float]]:
    profile = run.setup.profile
    outline = (
        job.blank.outline().polyline()
        if job.blank
        else np.concatenate([w.curve.dense.start for w in profile.walls])
    )
    margin = 0 if job.blank else 1
    low = (float(outline.real.min() - margin), float(outline.imag.min() - margin), -profile.thickness)
    return low, (float(outline.real.max() + margin), float(outline.imag.max() + margin), 0.0)


def split(trace: Trace, text: str, runs: list[Run]) -> list[Trace]:
    """Each run's moves: by the comments that open them, or else by tool. Every move goes to one run."""
    if len(runs) == 1:
        return [trace]
    marks = {
        int(found[1]): n for n, line in enumerate(text.splitlines(), 1) if (found := _MARK.fullmatch(line))
    }
    starts = [marks.get(number, 0) for number in range(1, len(runs) + 1)]
    tools = [run.keys.tool_number for run in runs]
    if 0 not in starts and starts == sorted(starts):
        owner = np.searchsorted(starts[1:], trace.line)
    elif len(set(tools)) == len(tools):
        owner = np.argmax(trace.tool[:, None] == tools, axis=1)
    else:
        cause = "the program's operations cannot be told apart: they share a tool"
        raise InputError(cause, f"Open each with a comment such as OPERATION 1 OF {len(runs)}", runs[0].file)
    return [_share(trace, owner == index) for index in range(len(runs))]


def _share(trace: Trace, own: Bools) -> Trace:
    """A tool change, a dwell or the end belongs with the move before it. Other events set lasting states."""
    events = [
        event
        for event in trace.events
        if event.name not in ("tool", "dwell", "end") or own[max(event.before_move - 1, 0) :][:1].all()
    ]
    return replace(trace, events=tuple(events)).select(own)
