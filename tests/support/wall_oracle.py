"""Where rs274 takes any round tool, against the walls of any flat part. It shares no code with cncam."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import cKDTree

SPACING = 0.02  # mm between a wall's points: on a radius of 1 mm the chords stand off by 0.00005
PROBES = 1200  # places at which a wall is measured, besides its corners
_GAP = complex(np.nan, np.nan)  # between two stretches of a chain


@dataclass(frozen=True)
class Wall:
    points: np.ndarray
    normals: np.ndarray  # into the air
    closed: bool = True

    @classmethod
    def along(cls, *pieces, closed=True):
        """From smooth chains of points that meet end to end, with the metal on their left."""
        pieces = [piece for piece in pieces if np.abs(np.diff(piece)).sum() > 1e-9]
        return cls(np.concatenate(pieces), np.concatenate([*map(right_normals, pieces)]), closed)

    def inside_out(self):
        return Wall(self.points, -self.normals, self.closed)

    @property
    def probes(self):
        """Indices, evenly spread and on both sides of each corner."""
        corners = np.flatnonzero(np.abs(np.diff(self.normals)) > 0.05)
        even = np.linspace(0, len(self.points) - 1, PROBES).astype(int)
        return np.unique(np.concatenate([even, corners, corners + 1]))

    @property
    def area(self):
        """Within a closed wall; negative if the air is there."""
        return ((self.points * np.conj(self.normals)).real * np.abs(np.gradient(self.points))).sum() / 2

    @property
    def least_concave_radius(self):
        """Of the smooth stretches."""
        steps, turns = np.diff(self.points), np.diff(self.normals)
        smooth = (np.abs(steps) > 1e-4) & (np.abs(turns) < 0.05)
        return 1 / max(-(turns[smooth] / steps[smooth]).real.min(), 1e-9)


def right_normals(chain):
    along = np.gradient(chain, edge_order=2)
    return -1j * along / np.abs(along)


def line(start, end):
    return np.linspace(start, end, int(abs(end - start) / SPACING) + 3, dtype=complex)


def arc(centre, start, sweep):
    count = int(max(abs((start - centre) * sweep) / SPACING, abs(sweep) / 0.01)) + 3
    return centre + (start - centre) * np.exp(1j * np.linspace(0, sweep, count))


def hole(centre, diameter):
    return Wall.along(arc(centre, centre + diameter / 2, -2 * np.pi))


def tool_path(moves, rotary, depth=None):
    """The tool's axis on the part, as one chain; NaN stands where it is out of the cut.

    `depth` is for a machine with Z: a tool counts while it is that deep.
    """
    rows, seen = [], set()
    for move in moves:
        if move.kind == "rapid" if depth is None else min(move.start[2], move.end[2]) > -depth:
            continue
        radius = abs(move.in_plane(move.start))
        step = min(0.2, (4e-4 * radius) ** 0.5) if move.kind == "arc" else 0.1 if rotary else 0.2
        x, y, z, _, _, c = move.points(step).T
        points = (x + 1j * y) * np.exp(1j * np.radians(c))
        if depth is not None:
            points = points[z <= -depth + 1e-9]
        # A pass repeated at another level adds nothing, and would crowd out a point's other neighbours.
        shape = points[[0, len(points) // 2, -1]].round(6).tobytes()
        if shape not in seen:
            seen.add(shape)
            rows += [points, [_GAP]]
    return np.concatenate(rows)


def distances(points, chain):
    """From each point to the chain, and the index of the chain's nearest point."""
    sound = np.flatnonzero(~np.isnan(chain))
    tree = cKDTree(np.c_[chain.real, chain.imag][sound], leafsize=64, compact_nodes=False)
    near = sound[tree.query(np.c_[points.real, points.imag], k=16)[1]]
    found = np.abs(points[:, None] - chain[near])
    for step in (-1, 1):
        side = np.nan_to_num(chain[(near + step).clip(0, len(chain) - 1)] - chain[near]) + 1e-12
        share = ((points[:, None] - chain[near]) / side).real.clip(0, 1)
        found = np.minimum(found, np.abs(points[:, None] - chain[near] - share * side))
    return found.min(axis=1), near[:, 0]


def _one_chain(walls):
    return np.concatenate([np.append(wall.points, _GAP) for wall in walls])


def _in_metal(points, walls):
    """Each closed wall that is crossed leads from air to metal, or back."""
    rings = [wall for wall in walls if wall.closed]
    if len(rings) < len(walls):
        return np.zeros(len(points), bool)
    outermost = max(rings, key=lambda wall: wall.points.real.max())
    metal = np.full(len(points), outermost.area < 0)
    for wall in rings:
        metal ^= shapely.contains_xy(
            shapely.polygons(np.c_[wall.points.real, wall.points.imag]), points.real, points.imag
        )
    return metal


def gouge(path, walls, offset):
    """How far the tool's axis comes within `offset` of the metal."""
    places = path[~np.isnan(path)]
    places = places[:: len(places) // PROBES + 1]
    from_path = distances(places, _one_chain(walls))[0] * np.where(_in_metal(places, walls), -1, 1)
    from_walls = distances(np.concatenate([wall.points[wall.probes] for wall in walls]), path)[0]
    return float(offset - min(from_path.min(), from_walls.min()))


def metal_left(path, wall, walls, offset, widest):
    """At the places on one of the walls that the tool can touch, but for hollows tighter than `widest`.

    Also gives the length of wall that each stands for.
    """
    points, normals = wall.points[wall.probes], wall.normals[wall.probes]
    reached = distances(points + offset * normals, _one_chain(walls))[0] > offset - 1e-4
    if widest > offset:
        reached &= distances(points + widest * normals, wall.points)[0] > widest - 1e-4
    distance, near = distances(points, path)
    behind = ((path[near] - points) * np.conj(normals)).real < -offset / 2
    left = np.where(behind, np.inf, distance - offset)
    return left[reached], np.abs(np.gradient(points))[reached]
