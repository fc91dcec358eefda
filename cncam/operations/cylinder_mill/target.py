"""What a `mill` operation must cut on a cylindrical cam, from its keys and the part alone."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cncam.core.arrays import Floats, Points
from cncam.core.errors import InputError
from cncam.operations.cylinder_mill.keys import CylinderMillKeys
from cncam.operations.interface import Setup
from cncam.operations.mill.keys import MillKeys
from cncam.parts.cylindrical_cam.roller_path import RollerPath

_STEP_OVER = 0.5  # of the cutter's diameter
_MAX_LEVELS = 500
_MAX_BANDS = 32  # that a shifted cutter's error may add


@dataclass(frozen=True)
class CylinderTarget:
    """What a program says that it does."""

    path: RollerPath
    radius: float  # the tool's
    leave: float  # metal meant to stay on the walls
    slack: float  # by which that metal may be thicker or thinner
    clears: bool  # it starts from the whole blank, and takes away all the waste
    standing: float  # otherwise, the metal that it finds on the walls
    top: float  # the blank's radius
    face: float  # the X of an end cam's blank


class Band(NamedTuple):
    """One lap's tip, and the heights at which that lap has to fit the wall."""

    tip: float
    low: float
    high: float


@dataclass(frozen=True)
class Cutting:
    keys: CylinderMillKeys
    setup: Setup

    def __post_init__(self) -> None:
        keys, blank, context = self.keys, self.setup.blank, self.setup.context
        for key in sorted(keys.model_fields_set & {"stock", "through"}) if self.path.groove else ():
            raise InputError(f"only an end cam has {key}", "Remove it", self.setup.place(key))
        if blank and (any(blank.centre) or (blank.diameter or 0) < 2 * self.path.outer_radius - 1e-9):
            cure = f"Give only diameter, {context.length(2 * self.path.outer_radius)} or more"
            raise InputError(
                "a cylindrical cam's blank is round about its axis", cure, context.place("blank")
            )
        if keys.step_down and self.top - self.bottom > _MAX_LEVELS * keys.step_down:
            cure = f"Make it {context.length((self.top - self.bottom) / _MAX_LEVELS)} or more"
            raise InputError(f"it makes more than {_MAX_LEVELS} levels", cure, self.setup.place("step_down"))

    @property
    def path(self) -> RollerPath:
        cause = "only a barrel-cam or an end-cam can be milled on four axes"
        return self.setup.mechanism(RollerPath, cause, "Choose a machine for flat parts")

    @property
    def has_y(self) -> bool:
        return "Y" in self.setup.control.axes

    @property
    def shift(self) -> float:
        """From the roller's axis to the cutter's, towards the wall. Negative for a larger cutter."""
        shift = self.path.reach - self.keys.leave - self.keys.radius
        return shift if abs(shift) > 1e-6 else 0.0

    @property
    def roughs(self) -> bool:
        if self.keys.rough is not None:
            return self.keys.rough
        return not any(isinstance(earlier, CylinderMillKeys) for earlier in self.setup.earlier)

    @property
    def step_over(self) -> float:
        return self.keys.step_over or _STEP_OVER * self.keys.tool_diameter

    @property
    def spare(self) -> float:
        """What this operation's roughing leaves for its finishing laps."""
        return min(self.keys.finish_remove, self.step_over)

    @property
    def standing(self) -> float:
        """The most that an earlier operation may have left on the walls."""
        return max((each.leave for each in self.setup.earlier if isinstance(each, MillKeys)), default=0.0)

    @property
    def plunge_feed(self) -> float:
        return self.keys.plunge_feed or self.keys.feed / 2

    @property
    def top(self) -> float:
        """The blank's radius."""
        return (self.setup.blank.diameter or 0) / 2 if self.setup.blank else self.path.outer_radius

    @property
    def face(self) -> float:
        """The X of an end cam's blank."""
        return self.path.x_range[1] - self.path.reach + max(self.keys.stock, self.keys.leave, self.standing)

    @property
    def widest(self) -> float:
        """How far across the axis any of the cutter goes."""
        return self.keys.radius + abs(self.shift) * self._sine

    @property
    def _sine(self) -> float:
        return self.path.steepest / math.hypot(self.path.steepest, self.path.inner_radius)

    @property
    def foot(self) -> float:
        """The least Z at which the cutter touches the wall. A ring's bore falls away to both sides."""
        aside = 0 if self.path.groove else 1.1 * max(self.path.reach, self.keys.radius) * self._sine
        return math.sqrt(max(self.path.inner_radius**2 - aside**2, 0))

    @property
    def bottom(self) -> float:
        """The tip's last level."""
        return self.foot - (0 if self.path.groove else self.keys.through)

    @property
    def slack(self) -> float:
        """A cut that cannot be parallel to the roller may use half the metal that it leaves."""
        return 0.0 if self.has_y or self.shift == 0 else self.keys.leave / 2

    @property
    def claim(self) -> CylinderTarget:
        keys = self.keys
        return CylinderTarget(
            self.path, keys.radius, keys.leave, self.slack, self.roughs, self.standing, self.top, self.face
        )

    @cached_property
    def budget(self) -> float:
        """What printing leaves of the tolerance."""
        last_digit = math.radians(10.0**-self.setup.control.numbers.decimals_angle)
        lengths = math.sqrt(1 + 2 * self._sine * self.has_y) if self._sine < 0.5 else math.sqrt(2)
        rounding = self.setup.resolution * lengths + last_digit * self.path.outer_radius * self._sine
        return self.setup.fit_tolerance(rounding / 2)

    @cached_property
    def levels(self) -> list[Band]:
        """By step_down, from the top."""
        depth = self.top - self.bottom
        return self._bands(math.ceil(depth / (self.keys.step_down or depth) - 1e-9))

    @cached_property
    def finishing(self) -> list[Band]:
        """A smaller cutter lies within the roller and never gouges, so more levels fit the wall closer."""
        bands = self.levels
        if self.has_y and self.shift > 0:
            while len(bands) < _MAX_BANDS and max(map(self._band_error, bands)) > self.budget / 2:
                bands = self._bands(len(bands) + 1)
        return [band for band in bands if band.tip < self.path.outer_radius - 1e-9]

    def _bands(self, count: int) -> list[Band]:
        foot, outer = self.foot, self.path.outer_radius
        tips = np.linspace(self.top, self.bottom, count + 1).tolist()
        if self.shift < 0 or not self.has_y:  # every lap could gouge every height above its tip
            return [Band(tip, self.bottom if self.has_y else foot, outer) for tip in tips[1:]]
        return [Band(tip, *np.clip([tip, above], foot, outer).tolist()) for above, tip in pairwise(tips)]

    @property
    def offset_error(self) -> float:
        """How far a cutter that is not the roller's size misses the wall, whose normal turns with height."""
        return max(map(self._band_error, self.finishing))

    def _band_error(self, band: Band) -> float:
        slopes, heights = np.linspace(0, self.path.steepest, 33), np.linspace(band.low, band.high, 5)[:, None]
        flat, turn = self.aside(slopes, band)
        along_normal = ((flat - 1j * heights * turn) * np.exp(-1j * np.arctan2(slopes, heights))).real
        return float(np.abs(self.shift * (along_normal - 1)).max())

    def aside(self, slope: Floats, band: Band) -> tuple[Points, Floats]:
        """X + iY, and A, for each mm that the cutter is shifted towards +X along the wall's normal."""
        if not self.has_y:
            angle = np.arctan2(slope, self.path.mean_radius)
            return np.asarray(np.cos(angle), complex), -np.sin(angle) / self.path.mean_radius
        low, high = np.arctan2(slope, band.low), np.arctan2(slope, band.high)
        # A larger cutter digs in at both ends of the wall, so it stands off by half of that.
        further = 2 / (1 + np.cos((low - high) / 2)) if self.shift < 0 else 1
        return further * np.exp(0.5j * (low + high)), np.zeros(len(slope))
