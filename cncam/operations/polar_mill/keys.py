"""The keys of a `mill` operation on a rotary table."""

from typing import Self

from pydantic import model_validator

from cncam.operations.keys import ChartStep, TableStep
from cncam.operations.mill.keys import MillKeys

_ON_X_AND_Y = {
    "step_over": "one lap is cut beside each wall. For more, add operations with a greater leave",
    "tabs": "no tabs are left. Clamp the part itself to the table",
    "lead_radius": "the cutter ramps in along the wall, with no lead-in arc. Remove the key",
}


class PolarMillKeys(MillKeys):
    step: TableStep | None = None
    chart: ChartStep | None = None

    @model_validator(mode="after")
    def _suits_a_table(self) -> Self:
        if self.compensation != "computer":
            raise ValueError(
                'a control cannot offset a path on X and C. Write compensation = "computer", '
                "and give the cutter's measured tool_diameter"
            )
        for key, reason in _ON_X_AND_Y.items():
            if getattr(self, key) is not None:
                raise ValueError(f"{key} is for X and Y: on a rotary table {reason}")
        return self
