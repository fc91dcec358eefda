"""A program from anywhere, proven against a job."""

import re
from pathlib import Path

from cncam import pipeline
from cncam.core.errors import CheckError, InputError
from cncam.core.findings import Check
from cncam.formats.text import read_text
from cncam.job.loading import JobData
from cncam.nc.post_lookup import find_post
from cncam.nc.reading.second_reading import disagreements
from cncam.nc.trace import Trace
from cncam.pipeline import merging
from cncam.pipeline.outcome import Outcome, Run
from cncam.proof.capability import capability_checks


def verify_program(path: Path, job: JobData, operation: str | None = None) -> Outcome:
    text = read_text(path)
    outcome = pipeline.solve(job)
    if not outcome.ok:
        return outcome
    runs = outcome.runs = _runs_for(path, pipeline.list_runs(job, outcome.design), operation, job)
    machine = runs[0].setup.control
    for run in runs:
        with pipeline.failing_into(run.checks):
            run.checks += run.kind.check(run.keys, run.setup)
    with pipeline.failing_into(runs[0].checks):
        try:
            trace = find_post(machine.post, job.post_folders).read(text, machine)
        except InputError as error:
            raise InputError(error.cause, error.cure, f"{path}, {error.place}".removesuffix(", ")) from None
        if len(trace) == 0:
            raise CheckError(
                "the program moves nothing", "Check that it is the right file", str(path), "program"
            )
        pipeline.prove(runs, text, trace)
        runs[0].checks += capability_checks(trace, machine, job.context)
        runs[0].checks += [
            Check("reading", "warn", f"Line {line}: {remark}.", line=line) for line, remark in trace.remarks
        ]
        runs[0].checks.append(_second_reading(text, trace, runs[0]))
    return outcome


def _runs_for(path: Path, runs: list[Run], operation: str | None, job: JobData) -> list[Run]:
    """The operations that the program is meant for: as named, else by the file's name, else the only ones."""
    programs = [group for group in merging.programs(runs) if group[0].kind.prove]
    found = _by_file(path, programs) if operation is None else _by_name(path, programs, operation)
    if found:
        return found
    place = job.context.place("operations")
    if not programs:
        raise InputError(
            "the job has no operation that makes a program",
            "Add one, with the program's machine and tool",
            place,
        )
    names = ", ".join(run.name for group in programs for run in group)
    cause = (
        f"there is no operation {operation}"
        if operation
        else f"it is not clear which operation {path.name} is"
    )
    raise InputError(cause, f"Give --operation, one of: {names}", place)


def _by_name(path: Path, programs: list[list[Run]], name: str) -> list[Run]:
    """One operation of a shared program stands for all of it, if the file has that program's name."""
    for group in programs:
        if group[0].keys.shared_program == name:
            return group
        for run in group:
            if run.name == name:
                return group if path.name == run.file else [run]
    return []


def _by_file(path: Path, programs: list[list[Run]]) -> list[Run]:
    if len(programs) == 1:
        return programs[0]
    return next((group for group in programs if group[0].file.casefold() == path.name.casefold()), [])


def _second_reading(text: str, trace: Trace, run: Run) -> Check:
    machine = run.setup.control
    differences = disagreements(text, trace, machine, machine.post)
    if differences is None:
        return Check("second_reading", "pass", "not made: pygcode does not know this dialect")
    if not differences:
        return Check("second_reading", "pass", "pygcode reads the same moves")
    line, what = differences[0]
    more = f" ({len(differences) - 1} more lines differ)" if len(differences) > 1 else ""
    message = (
        f"pygcode reads line {line} otherwise: {re.sub(r'[.]$', '', what)}{more}. Check that line by hand."
    )
    return Check("second_reading", "fail", message, line=line)
