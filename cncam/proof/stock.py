"""The metal round a flat part when an operation starts, and the moves that must not meet it."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from cncam.core.arrays import TURN, Floats, Points
from cncam.core.context import Context
from cncam.core.findings import Check
from cncam.core.tolerances import SAME_LENGTH
from cncam.geometry.contour import subdivide
from cncam.geometry.distance import Nearest, feet_on
from cncam.parts.model.profile import Wall
from cncam.proof.sweep import Sweep
from cncam.proof.walls import place_text

GRAZE = 0.01  # mm: less metal than this does not count as met
STEEP = 1.02  # fall over run: past 45 degrees a ramp is a plunge
_BESIDE_WALL = 0.5  # mm: this near the part there is metal, whatever the blank is
_MAX_DISCS = 2000  # along one move
_MAX_CELLS = 200_000  # at a time, in the search for standing metal
_TIE = 1e-4  # mm: a place this much nearer to another wall is still as near to this one
_OUTLINE_ERROR = 0.01  # mm, of the chords from which an area's box is found
# Probes on a tool's end, for a radius of 1.
_DISC = np.concatenate(
    [r * np.exp(1j * TURN * np.arange(n) / n) for r, n in ((1, 48), (0.7, 16), (0.35, 8), (0, 1))]
)


@dataclass(frozen=True)
class Area:
    """Where a tool's axis may go to clear in front of a wall: the places nearer to it than to any other."""

    wall: Wall
    offset: float
    outline: Nearest  # all the part's walls
    extent: Nearest | None = None  # a counter-clockwise bound, where no blank gives one

    def depth_in(self, points: Points, slack: float = _TIE) -> Floats:
        """How far within it each point is: negative outside. `slack` favours this wall over the others."""
        surface = self.wall.surface
        segment, fraction, distance = surface.nearest.signed(points)
        own = np.ones(len(points), dtype=bool)
        if self.outline is not surface.nearest:
            own = distance <= self.outline.signed(points).distance + slack
        if not surface.closed:
            last = len(surface.dense) - 1
            own &= ~(((segment == 0) & (fraction == 0)) | ((segment == last) & (fraction == 1)))
        depth = np.where(own, distance - self.offset, -np.inf)
        return depth if self.extent is None else np.minimum(depth, -self.extent.signed(points).distance)


@dataclass(frozen=True)
class Cleared:
    """What a tool has taken away, from the top face down to `depth`."""

    path: Nearest
    radius: float
    depth: float
    area: Area | None = None  # cleared as well


@dataclass(frozen=True)
class Stock:
    """With no blank, metal may be anywhere that has not been cut."""

    outline: Nearest  # the part's walls
    thickness: float
    blank: Nearest | None = None
    cleared: tuple[Cleared, ...] = ()

    @property
    def known(self) -> bool:
        return self.blank is not None or bool(self.cleared)

    def less(self, cleared: Cleared) -> Stock:
        return replace(self, cleared=(*self.cleared, cleared))

    def metal(self, points: Points, depth: float) -> Floats:
        """How far each point is within the metal that stands above `depth`: negative in the air."""
        metal = np.full(len(points), np.inf) if self.blank is None else -self.blank.signed(points).distance
        for each in self.cleared:
            if each.depth >= min(depth, self.thickness) - SAME_LENGTH:
                metal = np.minimum(metal, each.path(points).distance - each.radius)
                if each.area is not None:
                    metal = np.minimum(metal, -each.area.depth_in(points))
        return metal

    def met(self, centres: Points, radius: float, depth: float) -> Floats:
        """How far a tool at each centre reaches into the metal."""
        met = np.full(len(centres), np.inf)
        if self.blank is not None:
            met = radius - self.blank.signed(centres).distance
        if self.cleared and (inside := met > 0).any():
            probes = centres[inside, None] + radius * _DISC
            met[inside] = self.metal(probes.ravel(), depth).reshape(probes.shape).max(axis=1)
        return met


def rapids_check(sweep: Sweep, radius: float, stock: Stock, context: Context) -> Check:
    doubt = None
    for move in np.flatnonzero(sweep.rapid & (sweep.lowest < -context.tolerance)):
        hits = _metal_met(sweep, int(move), radius, stock, context)
        if len(hits) == 0:
            continue
        line = int(sweep.line[move])
        if stock.blank is not None or stock.outline(hits).distance.min() < _BESIDE_WALL:
            message = (
                f"Line {line} is a rapid into uncut metal at {place_text(hits[0], context)}. "
                "Lift the tool first, or feed it as a cut."
            )
            return Check("rapids", "fail", message, line=line)
        if (later := _ramped_later(sweep, int(move), radius)) is not None:
            message = (
                f"Line {line} is a rapid below the top face, where line {later} then feeds down into metal. "
                "Correct its Z."
            )
            return Check("rapids", "fail", message, line=line)
        doubt = doubt or line
    if doubt:
        message = (
            f"Line {doubt} is a rapid below the top face, where nothing shows that there is air. "
            "Give the job a [blank] to have it proven."
        )
        return Check("rapids", "warn", message, line=doubt)
    return Check("rapids", "pass", "no rapid meets metal")


def plunges_check(sweep: Sweep, radius: float, stock: Stock, context: Context) -> Check:
    fall = sweep.z_start - sweep.z_end
    steep = ~sweep.rapid & (fall > STEEP * sweep.path.lengths + GRAZE) & (sweep.z_end < -context.tolerance)
    for move in np.flatnonzero(steep):
        if len(_metal_met(sweep, int(move), radius, stock, context)):
            line = int(sweep.line[move])
            into = "into metal" if stock.blank else "where nothing shows that there is air"
            message = (
                f"Line {line} plunges {into}, at {place_text(sweep.path.end[move], context)}. "
                "Ramp down instead, unless the cutter cuts to its centre."
            )
            return Check("plunges", "warn", message, line=line)
    return Check("plunges", "pass", "the cutter never plunges into metal")


def stray_check(sweep: Sweep, room: float, stock: Stock, context: Context) -> Check:
    """Clamps stand round the metal. The tool may go from it by its width, and `room` more."""
    outline = (stock.blank or stock.outline).contour
    points = np.append(outline.start, outline.middle)
    low, high = (complex(end(points.real), end(points.imag)) for end in (np.min, np.max))
    width, down = max((high - low).real, (high - low).imag), sweep.below(-context.tolerance)
    away = np.abs(np.array([down.path.start, down.path.middle, down.path.end]) - (low + high) / 2).max(axis=0)
    if not (far := away > abs(high - low) / 2 + width + room).any():
        return Check("stray", "pass", "at cutting depth, the tool stays near the part")
    line = int(down.line[far.argmax()])
    message = (
        f"Line {line} is at cutting depth {context.length(away[far.argmax()])} from the part's middle, "
        "where there may be clamps. Correct that move, or give the job a [blank] that reaches so far."
    )
    return Check("stray", "fail", message, line=line)


def clearing_check(
    sweep: Sweep, radius: float, stock: Stock, areas: list[tuple[Area, float]], context: Context
) -> Check:
    """That nothing stands in the areas, each down to its depth."""
    for area, depth in areas:
        cuts = sweep[~sweep.rapid].below(-depth + context.tolerance).distinct()
        if len(cuts) == 0:
            continue  # the wall's own leftover says so
        tool = Nearest(cuts.path)
        standing = _standing(tool, radius, stock, area, depth, max(GRAZE, 2 * context.tolerance))
        if standing is not None:
            line = int(cuts.line[tool(np.array([standing])).segment[0]])
            message = (
                f"Line {line} passes metal that stays standing in front of the {area.wall.name}, at "
                f"{place_text(standing, context)}. Check for missing passes, and their depth."
            )
            return Check("clearing", "fail", message, line=line)
    return Check("clearing", "pass", "no island or slug is left")


def meets_metal(sweep: Sweep, radius: float, stock: Stock, context: Context, line: int) -> bool:
    moves = np.flatnonzero((sweep.line == line) & (sweep.lowest < -context.tolerance))
    return any(len(_metal_met(sweep, int(move), radius, stock, context)) for move in moves)


def search_cells(area: Area, stock: Stock, across: int) -> tuple[Points, float]:
    """The centres and the side of square cells that cover all of an area that may hold metal."""
    bound = area.extent or stock.blank
    assert bound is not None or area.wall.inside
    outline = (area.wall.curve.dense if bound is None or area.wall.inside else bound.contour).polyline(
        _OUTLINE_ERROR
    )
    low = complex(outline.real.min(), outline.imag.min())
    size = complex(outline.real.max(), outline.imag.max()) - low
    side = max(size.real, size.imag) / across
    x, y = (np.arange(side / 2, span + side, side) for span in (size.real, size.imag))
    return low + (x[:, None] + 1j * y).ravel(), side


def _ramped_later(sweep: Sweep, move: int, radius: float) -> int | None:
    """A program that comes back to feed down from higher up shows that it expects metal there."""
    place, height = sweep.path.end[move], sweep.z_end[move]
    later = np.flatnonzero(~sweep.rapid & (sweep.z_start > height + GRAZE) & (sweep.z_end < sweep.z_start))
    later = later[(later > move) & (sweep.z_end[later] < 0) & (height < 0)]
    later = later[feet_on(sweep.path, later, np.full(len(later), place)).distance < radius]
    return int(sweep.line[later[0]]) if len(later) else None


def _metal_met(sweep: Sweep, move: int, radius: float, stock: Stock, context: Context) -> Points:
    """Places under the tool during a move that no earlier operation or move has cleared."""
    path, lowest = sweep.path, sweep.lowest
    length = float(path.lengths[move])
    withdraws = move > 0 and sweep.z_end[move - 1] <= lowest[move] and path.end[move - 1] == path.start[move]
    if length == 0 and withdraws:
        return np.empty(0, complex)
    count = min(int(np.ceil(4 * length / radius)), _MAX_DISCS) + 1
    centres = path.point(np.full(count, move), np.linspace(0, 1, count))
    depth = min(-float(lowest[move]), stock.thickness)
    slack = max(GRAZE, 2 * context.tolerance)
    probes = (centres[:, None] + radius * _DISC).ravel()
    if stock.blank is not None:  # a corner can poke in between the probes
        corners = stock.blank.contour.start
        corners = corners + 2 * slack * (stock.blank.contour.start_tangent * (1 + 1j))
        probes = np.append(
            probes, corners[feet_on(path, np.full(len(corners), move), corners).distance < radius]
        )
    probes = probes[stock.metal(probes, depth - context.tolerance) > slack]
    near = np.abs(path.middle[:move] - path.middle[move]) < (path.lengths[:move] + length) / 2 + 2 * radius
    earlier = sweep[np.flatnonzero(near)].below(-depth + context.tolerance)
    if len(probes) and len(earlier):
        probes = probes[Nearest(earlier.path)(probes).distance > radius + slack]
    return np.asarray(probes)


def _standing(
    tool: Nearest, radius: float, stock: Stock, area: Area, depth: float, slack: float
) -> complex | None:
    """A place that keeps its metal. No distance changes faster than the place, so sure cells stay whole."""
    cells, side = search_cells(area, stock, 24)
    while len(cells) and side > slack:
        doubt = side / np.sqrt(2)
        left = tool(cells).distance - radius
        cells, left = cells[left > -doubt], left[left > -doubt]
        left = np.minimum(left, stock.metal(cells, depth))
        cells, left = cells[left > -doubt], left[left > -doubt]
        found = np.minimum(left, area.depth_in(cells))
        if len(found) and found.max() > slack:
            return complex(cells[np.argmax(found)])
        within = area.depth_in(cells, 2 * doubt)
        if not area.wall.surface.closed and side > radius / 2:  # the area stops square at the ends
            within = np.maximum(within, 0)
        cells = cells[within > -doubt]
        if 4 * len(cells) > _MAX_CELLS:
            cells = cells[np.argsort(-found[within > -doubt])[: _MAX_CELLS // 4]]
        parent, share, _ = subdivide(np.full(len(cells), 4))
        cells, side = cells[parent] + side / 4 * (1 + 1j) * np.exp(1j * TURN * share), side / 2
    return None
