"""The keys of a `stitch-cam` job."""

import math
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from cncam.keys.section import Section
from cncam.keys.values import Allowance, Length, PositiveLength
from cncam.laws.motions import MotionName
from cncam.parts.cam.keys import Limits
from cncam.parts.linear_cam.keys import PlatePart

Slope = Annotated[float, Field(ge=1, le=85), AfterValidator(math.radians)]
_NO_NOSE = ("dwell", "constant-velocity", "polynomial")


class StitchCamPart(PlatePart):
    height: PositiveLength  # from the nose to the back
    clearing_height: PositiveLength
    exit_height: Length = 0
    knitting_angle: Slope
    exit_angle: Slope
    nose_radius: PositiveLength | None = None
    motion: MotionName | None = None
    nose_dwell: Allowance = 0
    overrun: Allowance = 0

    @model_validator(mode="after")
    def _one_nose(self) -> Self:
        if (self.nose_radius is None) == (self.motion is None):
            raise ValueError('the nose needs one shape. Give nose_radius, or a motion such as "cycloidal"')
        if self.motion in _NO_NOSE:
            raise ValueError(
                f'motion = "{self.motion}" gives the nose no shape. Name one such as "cycloidal"'
            )
        return self


class StitchKeys(Section):
    loop_length: PositiveLength | None = None
    depth: Length | None = None
    yarn_diameter: PositiveLength
    hook_diameter: PositiveLength
    sinker_thickness: PositiveLength
    sinker_radius: Allowance
    needle_pitch: PositiveLength

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        if (self.loop_length is None) == (self.depth is None):
            raise ValueError("the stitch needs one size. Give loop_length or depth")
        return self


class StitchCamKeys(Section):
    part: StitchCamPart
    stitch: StitchKeys
    limits: Limits = Field(default_factory=Limits)
