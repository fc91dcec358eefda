"""A table of keys in a job or machine file."""

from pydantic import BaseModel, ConfigDict


class Section(BaseModel):
    """A table of keys. Values arrive in mm and radians; so defaults are written in mm and radians.

    A validator reports a fault by raising ValueError("the cause. The cure").
    """

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True, strict=True, defer_build=True)
