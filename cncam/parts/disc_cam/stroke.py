"""How a disc cam turns while its follower moves: evenly, or rocked by a drive with a law of its own."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

import numpy as np

from cncam.core.arrays import Floats
from cncam.core.tolerances import SAME_ANGLE
from cncam.core.units import Quantity
from cncam.geometry.curve import Curve, Frames
from cncam.inputs.built_law import BuiltLaw, LawShape
from cncam.laws.law import Law, Motion, Stretch
from cncam.parts.cam.envelope import traced
from cncam.parts.cam.law_samples import LawSamples, divided

FramesAt = Callable[[Motion, Floats], Frames]  # takes the motion and the cam's angle


@dataclass(frozen=True)
class Stroke:
    """Both laws run along the stations: the cam's angle, or under a drive the relative time from 0 to 1."""

    built: BuiltLaw  # with derivatives per unit of the stations
    shape: LawShape
    law: Law  # the same lift, with derivatives per radian of cam: what the outline follows from
    drive: Law | None = None  # its lift is the cam's angle
    unloaded: tuple[tuple[float, float], ...] = ()  # `law` has a joint at each end of these

    @property
    def along(self) -> Quantity:
        return self.shape.along

    @cached_property
    def samples(self) -> LawSamples:
        """Of the loaded stretches."""
        return LawSamples(self.law, self.unloaded)

    @property
    def timed_law(self) -> Law:
        """`built.law`, with the drive's joints and the unloaded stretches' too."""
        if self.law is self.built.law:
            return self.law
        return divided(self.built.law, np.array([stretch.start for stretch in self.law.stretches]))

    def angle(self, stations: Floats) -> Floats:
        return stations if self.drive is None else self.drive(stations).lift

    def framed(self, frames_at: FramesAt) -> FramesAt:
        """The same function, taking stations."""
        if self.drive is None:
            return frames_at
        return lambda motion, stations: frames_at(motion, self.angle(stations))._replace(station=stations)

    def traced(self, frames_at: FramesAt, sense: int) -> Curve:
        moving = tuple(filter(self._moves, self.law.stretches))
        return traced(Law(moving, self.law.periodic), self.framed(frames_at), sense)

    def loaded_runs(self, frames_at: FramesAt, sense: int) -> list[Curve]:
        """The traced curve in runs, less its unloaded stretches."""

        def loaded(stretch: Stretch) -> bool:
            return bool(self.samples.counts(np.array([(stretch.start + stretch.end) / 2]))[0])

        groups = groupby(filter(self._moves, self.law.stretches), loaded)
        return [traced(Law(tuple(run), False), self.framed(frames_at), sense) for keep, run in groups if keep]

    def opposed(self, top: float) -> "Stroke":
        """As a follower on the cam's other side sees it: at lift 0 where this one is at `top`."""

        def flipped(stretch: Stretch) -> Stretch:
            def evaluate(stations: Floats) -> Motion:
                lift, *derivatives = stretch.evaluate(stations)
                return Motion(top - lift, *(-each for each in derivatives))

            return replace(stretch, evaluate=evaluate)

        return replace(self, law=Law(tuple(map(flipped, self.law.stretches)), self.law.periodic))

    def _moves(self, stretch: Stretch) -> bool:
        """False where cam and follower both rest, so that the curve is a point."""
        if not stretch.dwell:
            return True
        return bool(np.ptp(self.angle(np.array([stretch.start, stretch.end]))) > SAME_ANGLE)
