"""Sodick wire machines."""

from typing import ClassVar

from cncam.nc.writing.dialect import Dialect


class Sodick(Dialect):
    reads_as = "sodick"
    motions: ClassVar[dict[str, str]] = {"rapid": "G00", "line": "G01", "cw": "G02", "ccw": "G03"}
    upper_case = True
    comment_marks = ".,=_-"

    def setup(self) -> list[str]:
        return [self.units_word(), "G40 G90"]

    def compensation(self, side: str, register: int, tool: int) -> str:
        if side == "off":
            return self.sides[side]
        return f"{self.sides[side]} {self.machine.register_letter}{register or tool:03d}"

    def register(self, number: int, offset: float) -> list[str]:
        # An offset has no point: it counts the last decimal.
        return [
            f"{self.machine.register_letter}{number:03d}={round(offset * self.numbers.counts_per_mm):06d}"
        ]

    def code_value(self, value: int) -> str:
        return f"{value:03d}"

    def stop(self, optional: bool) -> list[str]:
        return ["M01" if optional else "M00"]


POST = Sodick()
