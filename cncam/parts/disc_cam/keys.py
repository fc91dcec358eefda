"""The keys of a `disc-cam` job."""

import math
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from cncam.core.context import Context
from cncam.core.errors import InputError
from cncam.inputs.law_keys import LawSection
from cncam.keys.section import Section
from cncam.keys.values import Allowance, Length, PositiveLength
from cncam.parts.cam.keys import FollowerKeys, Limits
from cncam.parts.cam.load_keys import LoadKeys
from cncam.parts.model.bore import BoredPart

Times = Annotated[list[Annotated[float, Field(ge=0, le=1)]], Field(min_length=2, max_length=2)]


class DiscCamPart(BoredPart):
    base_radius: PositiveLength
    rotation: Literal["ccw", "cw"] = "ccw"
    track: Literal["outer", "inner", "groove"] = "outer"
    depth: PositiveLength | None = None
    clearance: Allowance = 0
    span: Annotated[float, Field(ge=0.1, le=360), AfterValidator(math.radians)] | None = None
    unloaded: Annotated[list[Times], Field(max_length=100)] = Field(default_factory=list)
    overrun: Annotated[float, Field(ge=0, le=45), AfterValidator(math.radians)] = math.radians(3)
    hub_radius: PositiveLength | None = None

    @field_validator("unloaded")
    @classmethod
    def _stretches_rise(cls, stretches: list[list[float]]) -> list[list[float]]:
        if any(after <= before for before, after in pairwise(time for pair in stretches for time in pair)):
            raise ValueError(
                "the stretches do not rise. Write them in order and apart: [[0, 0.02], [0.98, 1]]"
            )
        if sum(end - start for start, end in stretches) > 0.999:
            raise ValueError("nothing is left to carry the load. Make the stretches shorter")
        return stretches

    @model_validator(mode="after")
    def _keys_suit_the_track(self) -> Self:
        if self.depth is not None and self.track == "outer":
            raise ValueError('an outer track is as deep as the part. Remove depth, or set track = "groove"')
        if self.wall_depth > self.thickness:
            raise ValueError("the track is deeper than the part is thick. Make depth smaller")
        if self.track == "groove" and not self.sector and self.wall_depth == self.thickness:
            raise ValueError(
                "a groove right through would part the cam in two. Make depth less than thickness"
            )
        if self.track == "inner" and self.sector:
            raise ValueError('a sector cam cannot have an inner track alone. Set track = "groove"')
        if self.track == "inner" and self.bore and self.wall_depth == self.thickness:
            raise ValueError("a ring has no metal for a bore. Remove bore, or set depth to leave a floor")
        if not self.sector and (stray := sorted(self.model_fields_set & {"unloaded", "overrun"})):
            raise ValueError(f"only a sector cam takes {stray[0]}. Remove it, or set span below 360")
        if self.hub_radius and not self.has_hub:
            raise ValueError(
                "only an outer sector, or an inner track with a floor, has a hub. Remove hub_radius"
            )
        return self

    @property
    def sector(self) -> bool:
        return self.span is not None and self.span < math.radians(360)

    @property
    def wall_depth(self) -> float:
        return self.depth or self.thickness * (0.5 if self.track == "groove" else 1)

    @property
    def has_hub(self) -> bool:
        if self.track == "inner":
            return self.wall_depth < self.thickness and bool(self.bore or self.hub_radius)
        return self.sector and self.track == "outer"

    @property
    def hub_for_bore(self) -> float:
        """A hub's radius that leaves a quarter of the bore's diameter over the keyway."""
        return 0.75 * (self.bore or 0) + (self.keyway.depth if self.keyway else 0)


class ConjugateKeys(Section):
    """The second follower, fixed to the first. What is left out is as on the first."""

    distance: PositiveLength | None = None
    angle: Annotated[float, Field(gt=0, lt=360), AfterValidator(math.radians)] | None = None
    radius: PositiveLength | None = None
    offset: Length | None = None
    arm: PositiveLength | None = None
    face_width: PositiveLength | None = None


class DiscCamKeys(Section):
    part: DiscCamPart
    follower: FollowerKeys
    law: LawSection
    drive: LawSection | None = None
    conjugate: ConjugateKeys | None = None
    load: LoadKeys | None = None
    limits: Limits = Field(default_factory=Limits)


def refuse_mismatches(keys: DiscCamKeys, context: Context) -> None:
    """Tables that are each well formed, but do not go together."""
    part, kind = keys.part, keys.follower.kind
    roller = "Use a roller"
    faults = [
        (
            part.track == "groove" and kind != "roller",
            "follower.kind",
            "only a roller runs in a groove",
            roller,
        ),
        (
            part.track == "inner" and kind == "flat",
            "follower.kind",
            "a flat face fits no inner track",
            roller,
        ),
        (
            keys.drive and not part.sector,
            "drive",
            "only a sector cam has a drive",
            "Set part.span below 360, or remove the table",
        ),
        (
            kind == "flat" and (keys.drive or part.unloaded),
            "follower.kind",
            "a flat face can have neither a drive nor unloaded stretches",
            roller,
        ),
        (
            keys.conjugate and part.track != "outer",
            "conjugate",
            "a conjugate pair has outer tracks",
            "Remove part.track, or the table",
        ),
        (
            part.clearance and part.track != "groove" and keys.conjugate is None,
            "part.clearance",
            "only a groove or a conjugate pair has a clearance",
            "Remove the key",
        ),
    ]
    for present, key, cause, cure in faults:
        if present:
            raise InputError(cause, cure, context.place(key))
