"""The keys of `pin-wheel`, `cycloid-disc` and `pin-wheel-tool` jobs."""

import math
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from cncam.core.context import Context
from cncam.keys.section import Section
from cncam.keys.values import Allowance, Angle, PositiveLength
from cncam.parts.model.bore import BoredPart
from cncam.parts.pin_wheel.mesh import Wheel

CuttingAngle = Annotated[float, Field(ge=0, le=30), AfterValidator(math.radians)]

MAX_PINS = 200


class WheelKeys(Section):
    pins: int = Field(ge=3, le=MAX_PINS)
    pin_circle_radius: PositiveLength
    pin_radius: PositiveLength
    eccentricity: PositiveLength
    clearance: Allowance = 0

    @property
    def wheel(self) -> Wheel:
        """As designed, with no clearance."""
        return Wheel(self.pins, self.pin_circle_radius, self.pin_radius, self.eccentricity)

    def describe(self, context: Context) -> str:
        sizes = (
            f"{self.pins} pins of radius {context.length(self.pin_radius)} on radius "
            f"{context.length(self.pin_circle_radius)}, eccentricity {context.length(self.eccentricity)}"
        )
        return sizes + (f", clearance {context.length(self.clearance)}" if self.clearance else "")


class PinLimits(Section):
    undercut: float = Field(default=1.2, ge=1, le=10)  # the pin path's least convex radius, in pin radii


class PinWheelPart(WheelKeys):
    kind: str
    thickness: PositiveLength
    root_radius: PositiveLength | None = None


class PinWheelKeys(Section):
    part: PinWheelPart
    limits: PinLimits = Field(default_factory=PinLimits)


class HoleKeys(Section):
    """The holes for the output pins, evenly spaced on a circle."""

    count: int = Field(ge=1, le=48)
    diameter: PositiveLength
    circle_radius: PositiveLength
    angle: Angle = 0  # the polar angle of the first


class DiscPart(BoredPart, WheelKeys):
    holes: HoleKeys | None = None


class DiscKeys(Section):
    part: DiscPart
    limits: PinLimits = Field(default_factory=PinLimits)


class ToolPart(BoredPart, WheelKeys):
    teeth: int = Field(ge=1)
    tip_fillet: Allowance = 0
    leave: Allowance = 0  # stock that the tool leaves on the pins
    wheel_root_radius: PositiveLength | None = None
    rake_angle: CuttingAngle = 0
    relief_angle: CuttingAngle = 0
    regrinds: Annotated[list[PositiveLength], Field(max_length=20)] | None = None  # lengths ground off

    @model_validator(mode="after")
    def _in_range(self) -> Self:
        if self.teeth > self.pins - 2:
            raise ValueError(
                f"a tool has at least two teeth fewer than the wheel has pins. Make teeth {self.pins - 2} or "
                'less; for the disc, write kind = "cycloid-disc"'
            )
        if max(self.regrinds or [0]) >= self.thickness:
            raise ValueError("one of the regrinds takes the whole tool. Keep them under thickness")
        return self


class ToolKeys(Section):
    part: ToolPart
    limits: PinLimits = Field(default_factory=PinLimits)
