"""The grinding wheel's section, and what it leaves of a blade that it sweeps over.

The slide's frame is the blade's, turned until the slide is upright. The wheel's side towards the tooth's face
(-x) is flat. Its other side opens at the flank angle until the wheel has its full width.
"""

from dataclasses import dataclass

import numpy as np

from cncam.core.arrays import Bools, Floats, Points
from cncam.core.tolerances import SAME_LENGTH
from cncam.geometry.contour import Contour, dot
from cncam.geometry.distance import Nearest

_POSES = 250  # at which the wheel's body is tried; its nose is swept along the whole path
_GROUND_POINTS = 1000  # of a ground outline
_BODY_DEEPER = 1e-4  # mm by which the body must cut deeper than the nose to be named as the cause


@dataclass(frozen=True)
class Wheel:
    radius: float  # of its nose
    width: float
    flank: float  # 0 if the nose is the whole width
    tilt: float  # of the slide from upright, positive as a hook angle is

    @property
    def up(self) -> complex:
        """Along the slide, away from the blade."""
        return 1j / self.to_slide

    @property
    def to_slide(self) -> complex:
        return complex(np.exp(1j * self.tilt))

    def split(self, points: Points) -> tuple[Floats, Floats]:
        """The parts along the blade and along the slide."""
        return points.real - points.imag * np.tan(self.tilt), points.imag / np.cos(self.tilt)

    @property
    def _flank_normal(self) -> complex:
        return complex(np.exp(-1j * self.flank))

    @property
    def shoulder(self) -> complex:
        """Where the flank ends, from the nose's centre in the slide's frame."""
        foot = self.radius * self._flank_normal
        if not self.flank:
            return foot
        return foot + 1j * self._flank_normal * (self.width - self.radius - foot.real) / float(
            np.sin(self.flank)
        )

    def section(self, height: float) -> Points:
        """Closed, about the nose's centre, in the slide's frame."""
        nose = self.radius * np.exp(1j * np.linspace(-np.pi, -self.flank, 91))
        top = 1j * (height + max(self.shoulder.imag, 0))
        return np.append(nose, [self.shoulder, self.shoulder.real + top, top - self.radius, nose[0]])

    def distance(self, points: Points) -> Floats:
        """From the section, negative within it. Being convex, it is the most by which a tangent is passed."""
        normal, beyond = np.asarray(self._flank_normal), points - self.shoulder
        sides = np.maximum(np.maximum(-points.real - self.radius, beyond.real), dot(beyond, normal))
        by_nose = (points.imag < 0) & ((points / normal).imag < 0)
        by_shoulder = (beyond.imag < 0) & ((beyond / normal).imag > 0)
        return np.where(by_nose, np.abs(points) - self.radius, np.where(by_shoulder, np.abs(beyond), sides))


@dataclass(frozen=True)
class Sweep:
    """The wheel with its nose's centre on a path, in the blade's frame, that repeats at every pitch."""

    wheel: Wheel
    path: Points
    pitch: float

    def errors(self, points: Points) -> tuple[Floats, Bools]:
        """The metal left over each point, negative where it is ground away, and whether the body did that."""
        path = self.path - self.pitch * np.round(self.path.real.mean() / self.pitch - 0.5)
        row = np.concatenate([path + n * self.pitch for n in (-1, 0, 1)])
        row = row[np.append(True, np.abs(np.diff(row)) > SAME_LENGTH)]
        nose = Nearest(Contour.through(row))(points).distance - self.wheel.radius
        apart = self._apart(points, _POSES)
        body = np.minimum(*(self.wheel.distance(apart - n * self._step).min(axis=1) for n in (0, 1)))
        return np.minimum(nose, body), body < nose - _BODY_DEEPER

    def ground(self) -> Points:
        """One pitch of the outline that is left, closely enough to draw it."""
        step = self.pitch / _GROUND_POINTS
        columns = np.arange(_GROUND_POINTS, dtype=np.float64) * step
        coarse = self._lowest(columns)
        at_tip = (columns[np.argmax(coarse.imag)] + np.linspace(-step, step, 81)) % self.pitch
        return np.append(coarse, self._lowest(at_tip))[np.argsort(np.append(columns, at_tip))]

    def _lowest(self, columns: Floats) -> Points:
        """The lowest that the wheel comes on each line along the slide, which crosses y = 0 at that x."""
        apart, under = self._apart(columns.astype(complex), 3 * _POSES), self.wheel.section(0)[:-3]
        heights = np.interp(apart.real, under.real, under.imag, right=np.inf) - apart.imag
        return np.asarray(columns + heights.min(axis=1) * self.wheel.up)

    @property
    def _step(self) -> complex:
        return self.pitch * self.wheel.to_slide

    def _apart(self, points: Points, poses: int) -> Points:
        """Points by poses, in the slide's frame, from the last wheel whose flat side is short of each."""
        reach = np.append(0, np.cumsum(np.abs(np.diff(self.path))))
        # Even in time as well, which is close where the wheel turns back.
        even = np.searchsorted(reach, np.linspace(0, reach[-1], poses))
        centres = self.path[np.union1d(even, np.arange(0, len(reach), len(reach) // poses))]
        apart = (points[:, None] - centres) * self.wheel.to_slide
        return np.asarray(apart - np.floor((apart.real + self.wheel.radius) / self._step.real) * self._step)
