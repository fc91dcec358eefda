"""A cylindrical cam in space: what its roller sweeps out of the blank.

The axis is X. Across it a place is Y + iZ, which a turn of the cam by A multiplies by exp(iA): so
with the rotary axis at A, the machine's Y + iZ is the part's (Y + iZ) exp(iA).
A wall's `side` is -1 where its metal lies on the roller's -X side, and +1 on the other.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cncam.core.arrays import TURN, Floats, Points
from cncam.core.tolerances import SAME_ANGLE
from cncam.laws.law import Law
from cncam.parts.cam.law_samples import LawSamples
from cncam.parts.cam.unrolled import Unrolled
from cncam.parts.model.profile import Details


class Axial(NamedTuple):
    """The X of the roller's axis, and its derivatives by A."""

    x: Floats
    slope: Floats
    bend: Floats


class Place(NamedTuple):
    angle: Floats  # A
    x: Floats
    slope: Floats


@dataclass(frozen=True)
class RollerPath(Details):
    law: Law
    sense: int  # A = sense * cam angle
    position: float
    reach: float  # from the roller's axis to a wall: its radius, and half a groove's clearance
    inner_radius: float
    outer_radius: float
    groove: bool  # else a ring, with air inside it and on its +X side

    @property
    def mean_radius(self) -> float:
        return (self.inner_radius + self.outer_radius) / 2

    @property
    def sides(self) -> tuple[int, ...]:
        return (-1, 1) if self.groove else (-1,)

    def wall_name(self, side: int) -> str:
        return ("lifting wall" if side < 0 else "returning wall") if self.groove else "cam face"

    def unrolled(self, radius: float) -> Unrolled:
        """As seen from outside, with x = radius * A from A0 to a whole turn."""
        return Unrolled(
            self.law, self.sense * radius, self.position, TURN * radius if self.sense < 0 else 0.0
        )

    def at(self, angles: Floats) -> Axial:
        motion = self.law(self.sense * angles)
        return Axial(self.position + motion.lift, self.sense * motion.velocity, motion.acceleration)

    @cached_property
    def _corners(self) -> tuple[Floats, Floats, Floats, Floats]:
        """Where the velocity jumps, in order: A, the slopes before and after, and the corner's way."""
        jumps = np.array(LawSamples(self.law).velocity_jumps()).reshape(-1, 2)
        later = self.law(jumps[:, 0]).velocity
        before, after = self.sense * np.array([later - jumps[:, 1], later])[:: self.sense]
        angles = self.sense * jumps[:, 0] % TURN
        turn = np.abs(np.arctan(after / self.mean_radius) - np.arctan(before / self.mean_radius))
        way, order = turn * max(self.reach, 1.0) / self.mean_radius, np.argsort(angles)
        return angles[order], before[order], after[order], way[order]

    @property
    def once_round(self) -> float:
        """The way once round. Way is A, and more at each corner, where the contact runs round the roller."""
        return TURN + float(self._corners[3].sum())

    def along(self, way: Floats) -> Place:
        turns, within = np.divmod(way, self.once_round)
        angles, before, after, length = self._corners
        starts = angles + np.cumsum(length) - length
        gone = np.clip(within[:, None] - starts, 0, length).sum(axis=1)
        x, slope, _ = self.at(within - gone)
        for start, size, first, last in zip(starts, length, before, after, strict=True):
            share = ((within - start + SAME_ANGLE) % self.once_round - SAME_ANGLE) / size
            slope = np.where(
                share <= 1 + SAME_ANGLE / size, first + np.clip(share, 0, 1) * (last - first), slope
            )
        return Place(turns * TURN + within - gone, x, slope)

    def ways(self, step: float) -> Floats:
        """From 0 to once round, at most `step` apart, with every joint of the law."""
        angles, _, _, length = self._corners
        joints = self.sense * np.array([stretch.start for stretch in self.law.stretches]) % TURN
        joints += ((joints[:, None] > angles + SAME_ANGLE) * length).sum(axis=1)
        ends = angles + np.cumsum(length)
        fans = np.linspace(ends - length, ends, 65).ravel()
        even = np.linspace(0, self.once_round, int(self.once_round / step) + 2)
        ways = np.sort(np.concatenate([even, joints, fans]))
        return np.asarray(ways[np.diff(ways, append=np.inf) > SAME_ANGLE])

    def cam_angle(self, angles: Floats | float) -> Floats:
        return np.asarray(self.sense * angles % TURN)

    @cached_property
    def steepest(self) -> float:
        """The greatest lift per radian."""
        return LawSamples(self.law).greatest(lambda motion: np.abs(motion.velocity))[0]

    @cached_property
    def x_range(self) -> tuple[float, float]:
        """Of the roller's axis."""
        samples = LawSamples(self.law)
        low, high = (find(lambda motion: motion.lift)[0] for find in (samples.least, samples.greatest))
        return self.position + low, self.position + high

    def beside(self, x: Floats, slope: Floats, height: Floats | float, offset: Floats | float) -> Points:
        """The machine's X + iY, `offset` from the roller's axis along the walls' normal at Z = `height`."""
        return np.asarray(x + offset * (height + 1j * slope) / np.hypot(height, slope))

    def height_at(self, slope: Floats, radius: float, offset: float) -> Floats:
        """The Z at which the place `offset` beside the roller lies `radius` from the cam's axis."""
        # With h = Z^2, h + offset^2 slope^2 / (h + slope^2) = radius^2.
        half = (radius**2 - slope**2) / 2
        return np.asarray(np.sqrt(half + np.sqrt(half**2 + slope**2 * max(radius**2 - offset**2, 0))))
