"""A drawing of the part and of the tool centre's path, for another CAM system or a cutting table."""

from cncam.formats.dxf_out import dxf_text
from cncam.nc.machine import Machine
from cncam.nc.toolpath import Program
from cncam.nc.trace import Trace
from cncam.nc.writing.plan_view import plan_view


class Dxf:
    def write(self, program: Program, machine: Machine) -> str:
        layers = dict(program.layers())
        path = plan_view(program.toolpaths)
        if len(path):
            layers["TOOLPATH"] = [path]
        return dxf_text(layers, program.units)

    def read(self, text: str, machine: Machine) -> Trace:
        from cncam.nc.reading import read_program

        return read_program(text, machine, "dxf")


POST = Dxf()
