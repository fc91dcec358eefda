"""GRBL 1.1, grblHAL and FluidNC."""

from cncam.nc.writing.dialect import Dialect


class Grbl(Dialect):
    reads_as = "grbl"

    def setup(self) -> list[str]:
        # No G49: the operator may have set the tool's length with G43.1.
        return [f"{self.units_word()} G17 G40 G90 G94"]


POST = Grbl()
