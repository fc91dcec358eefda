"""Where a follower stands at a given lift, in the machine's frame."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cncam.core.arrays import Floats, Points
from cncam.core.context import Context
from cncam.core.errors import CheckError
from cncam.parts.cam.keys import FollowerKeys


class Track(NamedTuple):
    """A roller's centre or a knife's tip, with its first and second derivatives by lift."""

    point: Points
    first: Points
    second: Points


class Face(NamedTuple):
    """A flat face: the line at distance `height` from the axis, whose normal has polar angle `normal`."""

    normal: Floats
    normal_rate: float  # by lift
    height: Floats
    height_first: Floats  # by lift
    height_second: Floats


@dataclass(frozen=True)
class Follower:
    keys: FollowerKeys
    rest: float  # at lift 0: the x of a slide's tip, or a rocker's angle from the line to the axis

    @staticmethod
    def on_base_circle(keys: FollowerKeys, base_radius: float, context: Context) -> "Follower":
        prime = base_radius + (keys.radius or 0)
        if keys.pivot is None:
            if keys.kind == "flat":
                return Follower(keys, base_radius)
            if abs(keys.offset) < prime:
                return Follower(keys, float(np.sqrt(prime**2 - keys.offset**2)))
            cure = f"Make the offset's size less than {context.length(prime)}"
            raise CheckError(
                "the follower's line misses the cam", cure, context.place("follower.offset"), "follower"
            )
        if keys.arm is None or keys.kind == "flat":
            low = abs(base_radius + keys.offset)
            if keys.pivot > low:
                return Follower(keys, float(np.arcsin((base_radius + keys.offset) / keys.pivot)))
            cure = f"Make pivot more than {context.length(low)}"
        else:
            cosine = (keys.pivot**2 + keys.arm**2 - prime**2) / (2 * keys.pivot * keys.arm)
            if abs(cosine) < 1:
                return Follower(keys, float(np.arccos(cosine)))
            near, far = context.length(abs(prime - keys.arm)), context.length(prime + keys.arm)
            cure = f"With this arm, put pivot between {near} and {far}"
        raise CheckError(
            "the rocker cannot rest on the base circle", cure, context.place("follower.pivot"), "follower"
        )

    @property
    def radius(self) -> float:
        return self.keys.radius or 0.0

    def track(self, lift: Floats) -> Track:
        if self.keys.pivot is None:
            along = np.ones(lift.shape, dtype=complex)
            return Track(along * (self.rest + lift + 1j * self.keys.offset), along, 0 * along)
        arm = (self.keys.arm or 0) * np.exp(-1j * (self.rest + lift))
        return Track(self.keys.pivot - arm, 1j * arm, arm)

    def face(self, lift: Floats) -> Face:
        if self.keys.pivot is None:
            return Face(0 * lift, 0.0, self.rest + lift, np.ones(lift.shape), 0 * lift)
        swing = self.rest + lift
        reach = self.keys.pivot * np.sin(swing)
        return Face(
            np.pi / 2 - swing, -1.0, reach - self.keys.offset, self.keys.pivot * np.cos(swing), -reach
        )
