"""The keys of a `mill` operation on a cylindrical cam."""

from typing import Self

from pydantic import model_validator

from cncam.keys.values import Allowance
from cncam.operations.mill.keys import MillKeys

_FLAT_ONLY = ("cut", "accept_leftover", "depth", "compensation", "tabs", "lead_radius", "feed_at")


class CylinderMillKeys(MillKeys):
    rough: bool | None = None  # default: unless an earlier operation has milled the cam
    finish_remove: Allowance = 0.2  # what roughing leaves for the last lap beside each wall
    stock: Allowance = 1  # from an end cam's highest place to the blank's face
    through: Allowance = 0.5  # into an end cam's bore

    @model_validator(mode="after")
    def _none_for_flat_parts(self) -> Self:
        for key in _FLAT_ONLY:
            if getattr(self, key) != MillKeys.model_fields[key].default:
                raise ValueError(f"{key} is for flat parts, not for four-axis milling. Remove it")
        return self
