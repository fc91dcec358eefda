"""The keys of a `linear-cam` job."""

from typing import Literal, Self

from pydantic import Field, model_validator

from cncam.inputs.law_keys import LawSection
from cncam.keys.section import Section
from cncam.keys.values import Allowance, PositiveLength
from cncam.parts.cam.keys import FollowerKeys, Limits
from cncam.parts.cam.load_keys import LoadKeys


class PlatePart(Section):
    """The keys that the [part] tables of linear cams share."""

    kind: str
    thickness: PositiveLength
    outline: Literal["whole", "edge"] = "whole"  # what the operations cut


class LinearCamPart(PlatePart):
    height: PositiveLength  # from the back to the edge, or to a groove's middle, at lift 0
    track: Literal["outer", "groove"] = "outer"
    depth: PositiveLength | None = None  # default: right through
    clearance: Allowance = 0
    overrun: Allowance = 0

    @model_validator(mode="after")
    def _keys_suit_the_track(self) -> Self:
        if self.track == "groove":
            if self.outline == "edge":
                raise ValueError("only the groove is cut, so outline has no use. Remove it")
            if (self.depth or 0) > self.thickness:
                raise ValueError("the groove is deeper than the plate. Make depth thickness or less")
        elif stray := sorted(self.model_fields_set & {"depth", "clearance"}):
            raise ValueError(f'only a groove has {stray[0]}. Remove it, or write track = "groove"')
        return self


class LinearCamKeys(Section):
    part: LinearCamPart
    follower: FollowerKeys
    law: LawSection
    limits: Limits = Field(default_factory=Limits)
    load: LoadKeys | None = None
