"""The nose's path, timed and split into the pawl's travel and the wheel's.

The push starts at cam angle 0. In the rest of the turn the blade stands, the pawl goes back past the next
tooth and comes up to it, and the wheel goes down the face.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from cncam.core.arrays import TURN, Floats, Points
from cncam.core.tolerances import SAME_LENGTH
from cncam.geometry.contour import Contour
from cncam.laws.law import Law, Motion, Stretch
from cncam.laws.segments import Segment, dwell, law_from_segments
from cncam.parts.cam.law_samples import LawSamples
from cncam.parts.saw_cams.pace import Pace, pace_along
from cncam.parts.saw_cams.path import NosePath
from cncam.parts.saw_cams.wheel import Wheel

_CLEAR = 0.25  # of the nose's radius: how far a wheel with no face to grind stands off while it waits


def travel_laws(
    path: NosePath, wheel: Wheel, return_angle: float, overtravel: float, pitch: float
) -> list[Law]:
    """Along the blade and along the slide, both from the tooth's tip."""
    pushed, push = path.pushed, TURN - return_angle
    (begin, end), (low, high) = wheel.split(np.array([pushed.start[0], pushed.end[-1]]))
    behind = end - pitch - overtravel
    back, forth = np.sqrt([end - behind, begin - behind])  # times in this ratio give like accelerations
    share = return_angle / (back + forth)
    pawl = [Segment("modified-sine", share * back, behind), Segment("modified-sine", share * forth, begin)]
    slide = [Segment("modified-sine", return_angle, low)]
    if not path.drop:
        slide = [Segment("modified-sine", return_angle / 2, to) for to in (high + _CLEAR * wheel.radius, low)]

    pace, laws = pace_along(pushed, push), []
    for axis, (segments, lift) in enumerate([(pawl, end), (slide, high)]):
        pushing = _pushing(pushed, pace, partial(_part, wheel, axis))
        laws.append(Law((*pushing, *law_from_segments(segments, False, push, lift).stretches)))
    return laws


def _part(wheel: Wheel, axis: int, points: Points) -> Floats:
    return wheel.split(points)[axis]


def _pushing(path: Contour, pace: Pace, part: Callable[[Points], Floats]) -> list[Stretch]:
    """A stretch for each line and arc. `part` is linear, so it takes derivatives as it takes points."""
    reaches = np.append(0, np.cumsum(path.lengths))
    times = pace.times_at(reaches)

    def evaluate(index: int, angles: Floats) -> Motion:
        reach, speed, push, jerk = pace(angles)
        segment, share = np.full(angles.shape, index), (reach - reaches[index]) / path.lengths[index]
        tangent, bend = path.tangent(segment, share), 1j * path.curvature[index]
        return Motion(
            part(path.point(segment, share)),
            part(tangent * speed),
            part(tangent * (push + bend * speed**2)),
            part(tangent * (jerk + 3 * bend * speed * push + bend**2 * speed**3)),
        )

    level = (np.abs(part(path.end - path.start)) < SAME_LENGTH) & (path.sweep == 0)
    return [
        dwell(start, end, part(path.start)[index])
        if level[index]
        else Stretch(start, end, partial(evaluate, index), detail=16 + int(32 * (end - start)))
        for index, (start, end) in enumerate(zip(times.tolist(), times[1:].tolist(), strict=False))
    ]


def as_lift(travel: Law, gain: float) -> tuple[Law, float]:
    """The follower's law, from lift 0, and the travel at lift 0. `gain` is the travel for a unit of lift."""
    zero = gain * LawSamples(travel).least(lambda motion: motion.lift / gain)[0]

    def scaled(stretch: Stretch) -> Stretch:
        def evaluate(angles: Floats) -> Motion:
            lift, *derivatives = stretch.evaluate(angles)
            return Motion((lift - zero) / gain, *(each / gain for each in derivatives))

        return replace(stretch, evaluate=evaluate)

    return Law(tuple(map(scaled, travel.stretches))), zero
