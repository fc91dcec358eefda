"""A table of keys in a job or machine file, and how a key describes itself."""

from typing import Any, ClassVar

from pydantic import BaseModel, ConfigDict, Field


class Section(BaseModel):
    """A table of keys, each declared with `key`. Values arrive in mm and radians.

    A validator reports a fault by raising ValueError("the cause. The cure").
    """

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True, strict=True, defer_build=True)

    # Inherited keys that must keep their defaults here. The schema says so; a validator gives the reason.
    refused: ClassVar[tuple[str, ...]] = ()

    def refused_and_given(self) -> list[str]:
        values, fields = dict(self), type(self).model_fields
        return [name for name in self.refused if values[name] != fields[name].default]


def key(title: str, description: str, *, otherwise: str | None = None, **field: Any) -> Any:
    """A key with its label and its help. The schema, the manual and the starters are made from these.

    `field` is as for pydantic: a `default` in mm and radians, limits, an `alias`. Where the default depends
    on other keys, `otherwise` gives it in words, and the value is None. The kind of unit comes from the type.
    """
    if otherwise is not None:
        field |= {"default": None, "json_schema_extra": {"x-otherwise": otherwise}}
    return Field(title=title, description=description, **field)
