"""3B, for fast-wire machines. It has no words and no modes, so the modal writer does not serve it."""

from cncam.nc.machine import Machine
from cncam.nc.toolpath import Program
from cncam.nc.trace import Trace
from cncam.nc.writing.three_b import write_three_b


class ThreeB:
    def write(self, program: Program, machine: Machine) -> str:
        return write_three_b(program, machine)

    def read(self, text: str, machine: Machine) -> Trace:
        from cncam.nc.reading import read_program

        return read_program(text, machine, "3b")


POST = ThreeB()
