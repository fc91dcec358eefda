"""How fast to go along a path: evenly, slower round tight bends, and at rest at its ends and corners."""

from dataclasses import dataclass

import numpy as np

from cncam.core.arrays import Floats
from cncam.core.tolerances import LEAST_CORNER, ROUNDING_SHARE
from cncam.geometry.contour import Contour
from cncam.laws.law import Motion

_RAMP = 0.125  # of the path's length: what it takes to reach full speed from rest
_AT_PHASE_END = 1e-11  # mm: two sums of the same lengths differ by less


@dataclass(frozen=True)
class Pace:
    """Phases in which the speed goes from one value to the next, with no acceleration at either end."""

    times: Floats  # at the ends of the phases
    speeds: Floats
    reaches: Floats

    def __call__(self, times: Floats) -> Motion:
        """The distance along the path as a lift."""
        phase = np.clip(np.searchsorted(self.times, times) - 1, 0, len(self.times) - 2)
        span, speed = np.diff(self.times)[phase], self.speeds[phase]
        u, gain = (times - self.times[phase]) / span, self.speeds[phase + 1] - speed
        return Motion(
            self.reaches[phase] + span * u * (speed + gain * u**2 * (1 - u / 2)),
            speed + gain * u**2 * (3 - 2 * u),
            6 * gain * u * (1 - u) / span,
            6 * gain * (1 - 2 * u) / span**2,
        )

    def times_at(self, reaches: Floats) -> Floats:
        low, high = 0 * reaches, 0 * reaches + self.times[-1]
        for _ in range(50):
            middle = (low + high) / 2
            short = self(middle).lift < reaches
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        # At a stop the distance hardly tells the time, but there a phase ends.
        nearest = np.abs(reaches[:, None] - self.reaches).argmin(axis=1)
        at_end = np.abs(reaches - self.reaches[nearest]) < _AT_PHASE_END
        return np.asarray(np.where(at_end, self.times[nearest], high))


def pace_along(path: Contour, duration: float) -> Pace:
    """Worked out for a top speed of 1, with one limit on acceleration along and across, then scaled."""
    push = 1 / (2 * _RAMP * path.lengths.sum())
    allowed = np.sqrt(push / np.maximum(np.abs(path.curvature), push))
    corner = np.abs(np.angle(path.start_tangent[1:] / path.end_tangent[:-1])) > LEAST_CORNER
    # Neighbours of like speed are one run, or the many arcs of a measured tooth would each get a ramp.
    firsts = np.flatnonzero(np.append(True, corner | (np.diff(np.round(np.log2(allowed))) != 0)))
    lengths, tops = np.add.reduceat(path.lengths, firsts), np.minimum.reduceat(allowed, firsts)
    joints = np.concatenate([[0], np.minimum(tops[1:], tops[:-1]) * ~corner[firsts[1:] - 1], [0]])
    for run in range(len(lengths)):
        joints[run + 1] = min(joints[run + 1], np.sqrt(joints[run] ** 2 + 2 * push * lengths[run]))
    for run in reversed(range(len(lengths))):
        joints[run] = min(joints[run], np.sqrt(joints[run + 1] ** 2 + 2 * push * lengths[run]))

    phases = [
        phase
        for each in zip(joints, joints[1:], tops, lengths, strict=False)
        for phase in _phases(*each, push)
    ]
    steps, speeds = np.array([(0, 0), *phases]).T
    times = np.cumsum(np.append(0, 2 * steps[1:] / (speeds[1:] + speeds[:-1])))
    return Pace(times * duration / times[-1], speeds * times[-1] / duration, np.cumsum(steps))


def _phases(first: float, last: float, top: float, length: float, push: float) -> list[tuple[float, float]]:
    """Of one run: each phase's length, and the speed at its end."""
    top = min(top, np.sqrt(push * length + (first**2 + last**2) / 2))
    if top < 1.25 * max(first, last):  # too little to gain to be worth a ramp
        top = max(first, last)
    up, down = (top**2 - first**2) / (2 * push), (top**2 - last**2) / (2 * push)
    phases = [
        each
        for each in ((up, top), (length - up - down, top), (down, last))
        if each[0] > ROUNDING_SHARE * length
    ]
    return [*phases[:-1], (length - sum(step for step, _ in phases[:-1]), last)]
