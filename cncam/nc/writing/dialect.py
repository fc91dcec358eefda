"""A post that spells for the one modal writer, and is read back by one of the readers."""

from typing import ClassVar

from cncam.nc.machine import Machine
from cncam.nc.toolpath import Program
from cncam.nc.trace import Trace
from cncam.nc.writing.numbers import NumberFormat
from cncam.nc.writing.spelling import Spelling
from cncam.nc.writing.writer import ProgramWriter


class Dialect(Spelling):
    """`write` makes a new instance for each program."""

    reads_as: ClassVar[str] = "linuxcnc"  # the reader that follows this dialect's text

    def write(self, program: Program, machine: Machine) -> str:
        bound = type(self)()
        bound.program, bound.machine = program, machine
        bound.numbers = NumberFormat(machine.numbers, program.units, self.bare_point)
        return ProgramWriter(bound).text()

    def read(self, text: str, machine: Machine) -> Trace:
        from cncam.nc.reading import read_program

        return read_program(text, machine, self.reads_as)
