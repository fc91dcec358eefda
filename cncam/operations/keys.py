"""Keys that several operations share."""

from typing import Annotated, Any

from pydantic import AfterValidator, Field

from cncam.keys.section import key
from cncam.keys.values import DEGREES, Measures

_LEAST_STEP = 5  # minutes: 4,320 settings, which is more than anyone would make by hand


def _whole_minutes(degrees: float) -> int:
    if abs(degrees * 60 - round(degrees * 60)) > 0.03 or round(degrees * 60) < _LEAST_STEP:
        raise ValueError(
            f"a chart steps by {_LEAST_STEP} whole minutes or more. Write a step such as 1, 0.5 or 0.3333"
        )
    return round(degrees * 60)


TableStep = Annotated[float, Field(gt=0, le=90), DEGREES]
# Given in degrees; whole minutes of arc inside.
ChartStep = Annotated[float, Field(gt=0, le=90), AfterValidator(_whole_minutes), Measures("angle")]


def table_step_key() -> Any:
    return key(
        "Table step",
        "The turn of C in one block. It must divide 360.",
        otherwise="the coarsest that holds the tolerance",
    )


def chart_step_key() -> Any:
    return key(
        "Chart step",
        "Also writes a chart for a table turned by hand, with rows this far apart: 5 whole minutes of "
        "arc or more.",
        default=None,
    )
