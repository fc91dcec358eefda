"""The keys of a `contour` job."""

from typing import Literal

from pydantic import Field

from cncam.inputs.outline.keys import OutlineKeys, StraightRunKeys
from cncam.keys.section import Section
from cncam.parts.cam.keys import FollowerKeys, Limits
from cncam.parts.model.bore import BoredPart


class ContourPart(BoredPart, OutlineKeys):
    side: Literal["outside", "inside"] = "outside"
    rotation: Literal["ccw", "cw"] = "ccw"


class ContourKeys(Section):
    part: ContourPart
    follower: FollowerKeys | None = None
    straight_runs: StraightRunKeys | None = None
    limits: Limits = Field(default_factory=Limits)
