"""The unit in which a drawn toolpath is read."""

from pathlib import Path

import ezdxf
import pytest

from cncam.formats.dxf_in import read_drawing
from cncam.nc.machine_files import load_machine
from cncam.nc.reading import read_program


@pytest.fixture(scope="module")
def drawn(tmp_path_factory):
    """Gives the file and the trace of a line two units long, in a drawing with this $INSUNITS."""
    drawing, path = ezdxf.new("R2000"), tmp_path_factory.mktemp("drawn") / "path.dxf"
    drawing.modelspace().add_line((0, 0), (2, 0), {"layer": "TOOLPATH"})

    def read(code):
        drawing.header["$INSUNITS"] = code
        drawing.saveas(path)
        return path, read_program(path.read_text(encoding="utf-8"), load_machine("dxf", Path()), "dxf")

    return read


@pytest.mark.parametrize(("code", "mm"), [(1, 25.4), (9, 25.4 / 1000), (10, 25.4 * 36), (14, 100)])
def test_the_header_gives_the_unit(drawn, code, mm):
    _, trace = drawn(code)
    assert trace.end["X"][-1] == pytest.approx(2 * mm)
    assert trace.remarks == ()


@pytest.mark.parametrize(("code", "remark"), [(0, "names no unit"), (7, "$INSUNITS 7")])
def test_a_unit_that_is_assumed_is_remarked(drawn, code, remark):
    _, trace = drawn(code)
    assert trace.end["X"][-1] == 2
    assert remark in trace.remarks[0][1]


def test_a_path_has_the_size_of_a_part_in_the_same_drawing(drawn):
    for code in range(25):
        path, trace = drawn(code)
        _, mm = read_drawing(path).unit or ("", 1)
        assert trace.end["X"][-1] == pytest.approx(2 * mm), code
