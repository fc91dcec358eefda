"""The keys of a `saw-cams` job."""

import math
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from cncam.inputs.law_keys import LawSection
from cncam.inputs.outline.keys import OutlineKeys
from cncam.keys.section import Section
from cncam.keys.values import Allowance, Angle, FilePath, PositiveLength
from cncam.parts.cam.keys import FollowerKeys, Limits
from cncam.parts.model.bore import BoredPart

Lean = Annotated[float, Field(ge=-45, le=45), AfterValidator(math.radians)]
_SHAPE = ("depth", "hook_angle", "back_angle", "gullet_radius")


class SawPart(BoredPart):
    rotation: Literal["ccw", "cw"] = "ccw"


class ToothKeys(OutlineKeys):
    file: FilePath | None = None  # type: ignore[assignment]
    pitch: PositiveLength | None = None
    depth: PositiveLength | None = None
    hook_angle: Lean | None = None
    back_angle: Annotated[float, Field(ge=1, lt=90), AfterValidator(math.radians)] | None = None
    gullet_radius: Allowance | None = None
    tolerance: PositiveLength = 0.02

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        given = self.model_fields_set
        if self.file is not None:
            if stray := [key for key in ("pitch", *_SHAPE) if key in given]:
                raise ValueError(f"has a file, and also the tooth's numbers. Remove {', '.join(stray)}")
            return self
        if stray := sorted(given & OutlineKeys.model_fields.keys()):
            raise ValueError(f"has no file, for which {stray[0]} is meant. Remove {', '.join(stray)}")
        needed = ("pitch", "depth", "hook_angle", "gullet_radius") if given & set(_SHAPE) else ("pitch",)
        if missing := [key for key in needed if key not in given]:
            raise ValueError(f"does not fix the tooth. Add {', '.join(missing)}, or give file instead")
        return self

    @property
    def has_shape(self) -> bool:
        return self.file is not None or self.depth is not None


class WheelKeys(Section):
    nose_radius: PositiveLength
    width: PositiveLength | None = None
    flank_angle: Annotated[float, Field(ge=0.01, le=90), AfterValidator(math.radians)] | None = None
    tilt: Lean | None = None

    @model_validator(mode="after")
    def _a_real_section(self) -> Self:
        wider = self.width is not None and self.width > 2 * self.nose_radius + 1e-9
        if self.width is not None and self.width < 2 * self.nose_radius - 1e-9:
            raise ValueError("the wheel is thinner than its nose. Make width twice nose_radius or more")
        if wider and self.flank_angle is None:
            raise ValueError("the wheel is wider than its nose. Add flank_angle, at which it widens")
        if self.flank_angle is not None and not wider:
            raise ValueError("a flank needs a wheel wider than its nose. Add width, or remove flank_angle")
        return self


class TimingKeys(Section):
    return_angle: Annotated[float, Field(ge=20, le=270), AfterValidator(math.radians)] = math.radians(140)
    overtravel: PositiveLength | None = None


class SawCamKeys(Section):
    base_radius: PositiveLength
    follower: FollowerKeys
    ratio: float = 1.0  # of the pawl's or the wheel's travel to the follower's
    angle: Angle = 0  # the follower's place round the shaft
    law: LawSection | None = None

    @field_validator("ratio")
    @classmethod
    def _a_real_lever(cls, ratio: float) -> float:
        if not 0.01 <= abs(ratio) <= 100:
            raise ValueError("no lever has this ratio. Make its size between 0.01 and 100")
        return ratio

    @property
    def gain(self) -> float:
        """The mm of travel for a unit of lift."""
        return self.ratio * self.follower.law_shape.lever


class SawCamsKeys(Section):
    part: SawPart
    tooth: ToothKeys
    wheel: WheelKeys
    feed_cam: SawCamKeys
    wheel_cam: SawCamKeys
    timing: TimingKeys | None = None
    limits: Limits = Field(default_factory=Limits)
