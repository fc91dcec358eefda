"""A chart of angle and setting, for cutting a wall by hand on a rotary table."""

import math
import re
import textwrap
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cncam.core.arrays import TURN, Floats, Ints
from cncam.core.findings import Check, Figure
from cncam.core.tolerances import DIGIT_SLACK
from cncam.core.units import Units
from cncam.geometry.contour import Contour
from cncam.geometry.polar import at_polar_angles
from cncam.nc.writing.plain_text import plain_text
from cncam.operations.interface import Plan, Setup
from cncam.operations.rotary.polar_path import centre_curve, facing, grid
from cncam.parts.model.profile import Wall
from cncam.proof.sweep import Sweep
from cncam.proof.walls import Target, prove_walls

_MINUTES = 360 * 60  # of arc, in a turn
_DECIMALS = {Units.MM: 3, Units.INCH: 4}
_ROWS, _COLUMNS = 40, 3  # of a page
_WIDTH = 80
_CELL = re.compile(r"(\d+) (\d\d)' +(\d+\.\d+)")


class Charts(NamedTuple):
    documents: dict[str, str]
    checks: list[Check]
    figures: list[Figure]
    sheet: list[tuple[str, str]]

    def added_to(self, plan: Plan) -> Plan:
        return replace(
            plan,
            checks=[*plan.checks, *self.checks],
            figures=[*plan.figures, *self.figures],
            sheet=[*plan.sheet, *self.sheet],
            documents={**plan.documents, **self.documents},
        )


def charts(
    walls: Sequence[Wall], diameter: float, leave: float, step: float | None, setup: Setup, tool: str
) -> Charts:
    """One file for each wall, each proven from its printed numbers."""
    made, context, scallop = Charts({}, [], [], []), setup.context, 0.0
    if step is None:
        return made
    for number, wall in enumerate(walls, 1):
        pages = _pages(*_settings(wall, diameter / 2 + leave, round(step), setup, tool), context.units)
        check = prove_chart("\n".join(pages), wall, diameter / 2, leave, setup)
        scallop = max(scallop, check.value or 0)
        heading = _heading(wall, diameter, leave, check.value or 0, setup, tool)
        made.checks.append(check)
        ending = f"-chart-{number}.txt" if number > 1 else "-chart.txt"
        made.documents[ending] = "\f".join(
            f"{heading}\nPage {n} of {len(pages)}\n\n{page}\n" for n, page in enumerate(pages, 1)
        )
    made.figures.append(Figure("chart_scallop", scallop))
    made.sheet.append(("Chart", f"every {step / 60:.4g} deg; leaves scallops of {context.length(scallop)}"))
    return made


def prove_chart(text: str, wall: Wall, radius: float, leave: float, setup: Setup) -> Check:
    """The check "chart". Its value is the scallop that a plunge at each printed setting leaves."""
    context = setup.context
    degrees, minutes, setting = np.array(_CELL.findall(text), dtype=float).T
    centre = setting * context.units.mm * np.exp(1j * np.radians(degrees + minutes / 60))
    floor, count = np.full(len(centre), -wall.depth), len(centre)
    plunges = Sweep(
        Contour(centre, centre, np.zeros(count)), floor, floor, np.zeros(count, bool), np.arange(count) + 1
    )
    proof = prove_walls(plunges, radius, setup.profile, [Target(wall, leave, accept_unreached=True)], context)
    if proof.gouge > context.tolerance:
        row = (proof.checks[0].line or 1) - 1
        message = (
            f"The chart's setting at {degrees[row]:.0f} deg {minutes[row]:02.0f} min cuts "
            f"{context.length(proof.gouge)} into the part. Use a smaller tool, or raise tolerance."
        )
        return Check("chart", "fail", message, proof.leftover)
    message = f"its printed settings do not gouge, and leave scallops of {context.length(proof.leftover)}"
    return Check("chart", "pass", message, proof.leftover)


def _settings(wall: Wall, offset: float, step: int, setup: Setup, tool: str) -> tuple[Ints, Floats]:
    """Angles in minutes, and settings in the job's unit, rounded away from the metal."""
    curve, units = centre_curve(wall, offset, setup, tool), setup.context.units
    minutes = grid(curve, step, _MINUTES)[: -1 if curve.closed else None]
    frames = at_polar_angles(curve, minutes * TURN / _MINUTES)
    side, scale = np.sign(facing(frames)), 10 ** _DECIMALS[units]
    digits = np.ceil(side * np.abs(frames.point) / units.mm * scale - DIGIT_SLACK)
    return minutes % _MINUTES, side * digits / scale


def _pages(minutes: Ints, settings: Floats, units: Units) -> list[str]:
    places = _DECIMALS[units]
    changes = ["", *(f"{change:+z.{places}f}" for change in np.diff(settings))]
    cells = [
        f"{angle // 60:3d} {angle % 60:02d}' {setting:8.{places}f} {change:>7}"
        for angle, setting, change in zip(minutes.tolist(), settings.tolist(), changes, strict=True)
    ]
    pages = []
    for first in range(0, len(cells), _ROWS * _COLUMNS):
        page = cells[first : first + _ROWS * _COLUMNS]
        lines = [" | ".join(["  Angle  Setting  Change"] * math.ceil(len(page) / _ROWS))]
        for row in range(min(_ROWS, len(page))):
            if row % 10 == 0:
                lines.append("")
            lines.append(" | ".join(page[row::_ROWS]).rstrip())
        pages.append("\n".join(lines))
    return pages


def _heading(wall: Wall, diameter: float, leave: float, scallop: float, setup: Setup, tool: str) -> str:
    context = setup.context
    piece = f", {setup.profile.name}" if setup.profile.name else ""
    left = f", leaving {context.length(leave)}" if leave > 0 else ""
    paragraphs = [
        plain_text(f"Rotary table chart: {setup.design.description}{piece}", ".,=_-+/:"),
        f"The {wall.name}, with a {context.length(diameter)} {tool}{left}. "
        f"Scallops of {context.length(scallop)} stay between the cuts.",
        "Angle: degrees and minutes, rising as the table turns clockwise seen from above. At 0 the "
        f"part's +X side faces the {tool}. Setting: from the table's axis to the {tool}'s, in "
        f"{context.units.symbol()}. Lift the {tool} clear, set both, then cut.",
    ]
    return "\n".join(textwrap.fill(each, _WIDTH) for each in paragraphs)
