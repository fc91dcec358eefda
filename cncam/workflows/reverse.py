"""Internal: the lift table that a job's outline gives under a follower, as CSV."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from cncam.core.errors import InputError
from cncam.core.findings import Check
from cncam.job.file import parse_settings
from cncam.job.loading import JobData
from cncam.keys.validation import validate
from cncam.parts.cam.contact_checks import contact_findings, resting
from cncam.parts.cam.envelope import SENSE
from cncam.parts.cam.follower_contact import FollowerContact, follower_contact
from cncam.parts.cam.keys import FollowerKeys, Limits
from cncam.parts.model.profile import Design
from cncam.workflows.listings import csv_text, even_steps

_DECIMALS = 6
_SIZES = ("radius", "offset", "arm", "pivot", "face_width")


@dataclass(frozen=True)
class Reversed:
    text: str
    checks: list[Check]  # of the follower on the outline


def chosen_follower(job: JobData, words: str | None) -> FollowerKeys:
    """The job's follower, or the one of `--follower`: "flat", or "roller, radius=10, offset=2"."""
    context = job.context
    if job.part_name not in ("contour", "disc-cam") or getattr(_part(job), "sector", False):
        cause = "only a contour, or a disc-cam of a whole turn, can be reversed"
        raise InputError(cause, "Use `cncam law` for this part's law", context.place("part.kind"))
    if words is not None:
        items = " ".join(words.replace(",", " ").split()).replace(" =", "=").replace("= ", "=").split()
        if any("=" not in item for item in items[1:]):
            cure = 'Write it as "roller, radius=10.5, offset=2", with decimal points'
            raise InputError("a value has no key", cure, "--follower")
        keys = parse_settings(item if "=" in item else f"kind={item}" for item in items)
        return validate(FollowerKeys, keys, "--follower", context.units)
    follower: FollowerKeys | None = getattr(job.part_keys, "follower", None)
    if follower is None:
        cure = 'Add a [follower] table, or give one as --follower "roller, radius=10"'
        raise InputError(
            "the lift depends on the follower, and the job has none", cure, context.place("follower")
        )
    return follower


def reversed_table(job: JobData, design: Design, follower: FollowerKeys, step: float) -> Reversed:
    context, wall, sense = job.context, design.profiles[0].walls[0], SENSE[_part(job).rotation]
    degrees = even_steps(360, step)
    whole = follower_contact(wall.curve, follower, sense, context)
    limits = getattr(job.part_keys, "limits", Limits())
    checks, _ = contact_findings(
        whole, resting(whole, follower, wall.inside, context), sense, limits, context
    )
    found = follower_contact(wall.curve, follower, sense, context, np.radians(degrees))
    lift = follower.law_shape.lift
    unit = "deg" if follower.pivot else context.units.value
    rows = csv_text(
        f"angle (deg),lift ({unit})", [degrees, context.units.express(found.lifts, lift)], _DECIMALS
    )
    return Reversed(_comments(job, found, follower, wall.inside) + rows, checks)


def refuse_overwriting(job: JobData, target: Path) -> None:
    law = getattr(job.part_keys, "law", None)
    for source in (job.context.file, getattr(_part(job), "file", None), getattr(law, "table", None)):
        if source and target.exists() and source.exists() and target.samefile(source):
            raise InputError("the job reads this file", "Give -o another name", str(target))


def _part(job: JobData) -> Any:
    return getattr(job.part_keys, "part", None)


def _comments(job: JobData, found: FollowerContact, follower: FollowerKeys, inside: bool) -> str:
    """The job that makes this cam again from the table. Its lines are TOML once the marks are taken off."""
    units = job.context.units
    sizes = [(name, getattr(follower, name)) for name in _SIZES]
    lines = [
        f'units = "{units.value}"',
        "[part]",
        'kind = "disc-cam"',
        *['track = "inner"'] * inside,
        f"base_radius = {units.express(found.base_radius):.{_DECIMALS}f}",
        f'rotation = "{_part(job).rotation}"',
        f"thickness = {units.express(_part(job).thickness):.10g}",
        "[follower]",
        f'kind = "{follower.kind}"',
        *(f"{name} = {units.express(size):.10g}" for name, size in sizes if size),
    ]
    return "".join(f"# {line}\n" for line in lines)
