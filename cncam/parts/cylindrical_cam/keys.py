"""The keys of `barrel-cam` and `end-cam` jobs."""

from typing import Literal, Self

from pydantic import Field, model_validator

from cncam.inputs.law_keys import LawSection
from cncam.keys.section import Section
from cncam.keys.values import Allowance, Length, PositiveLength
from cncam.parts.cam.keys import FollowerKeys, Limits
from cncam.parts.cam.load_keys import LoadKeys


class EndCamPart(Section):
    kind: str
    outer_radius: PositiveLength
    inner_radius: PositiveLength
    rotation: Literal["ccw", "cw"] = "ccw"
    position: Length = 0

    @model_validator(mode="after")
    def _wall_has_height(self) -> Self:
        if self.inner_radius >= self.outer_radius:
            raise ValueError(
                "the walls stand between the two radii. Make inner_radius less than outer_radius"
            )
        return self


class BarrelCamPart(EndCamPart):
    clearance: Allowance = 0  # the groove is this much wider than the roller


class EndCamKeys(Section):
    part: EndCamPart
    follower: FollowerKeys
    law: LawSection
    limits: Limits = Field(default_factory=Limits)
    load: LoadKeys | None = None


class BarrelCamKeys(EndCamKeys):
    part: BarrelCamPart
