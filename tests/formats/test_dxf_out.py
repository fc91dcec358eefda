import cmath
import io
import math
import os
import subprocess
import sys

import ezdxf
import numpy as np
import pytest

from cncam.core.errors import CheckError
from cncam.core.units import Units
from cncam.formats.dxf_out import dxf_text
from cncam.geometry.contour import Contour
from cncam.nc.toolpath import Arc, Line, Rapid, Timed
from support.control_rules import check_rules
from support.programs import cut, cuts_along, egg, egg_steps, from_egg, write, xy


def entities(text, layer):
    drawing = ezdxf.read(io.StringIO(text))
    assert not drawing.audit().has_errors
    return list(drawing.modelspace().query(f'*[layer=="{layer}"]'))


def pieces(text, layer):
    return [piece for polyline in entities(text, layer) for piece in polyline.virtual_entities()]


def points_of(pieces):
    lines = ([p.dxf.start, p.dxf.end] if p.dxftype() == "LINE" else p.flattening(0.001) for p in pieces)
    return np.array([complex(point.x, point.y) for line in lines for point in line])


@pytest.mark.parametrize(("units", "code"), [(Units.MM, 4), (Units.INCH, 1)])
@pytest.mark.parametrize("backward", [False, True])
def test_true_arcs_in_the_true_unit(units, code, backward):
    shape = Contour.through(*egg())
    layers = {"PROFILE": [shape.reversed() if backward else shape], "BORE": [Contour.circle(1 + 2j, 12.7)]}
    text = dxf_text(layers | {"PITCH": []}, units)
    check_rules(text, "dxf")
    assert ezdxf.read(io.StringIO(text)).units == code
    (profile,), (bore,) = entities(text, "PROFILE"), entities(text, "BORE")
    assert profile.closed and len(profile) == 5
    assert np.abs(from_egg(points_of(pieces(text, "PROFILE")) * units.mm)).max() < 1e-6
    assert (bore.dxf.radius * units.mm, bore.dxf.center.y * units.mm) == pytest.approx((12.7, 2))


def test_gaps_are_not_bridged():
    apart = Contour.join([Contour.through([0, 1, 1j]), Contour.through([5, 6], [1e-7])])
    text = dxf_text({"A": [apart]}, Units.MM)
    assert [(len(each), each.closed) for each in entities(text, "A")] == [(3, False), (2, False)]
    assert "e-" not in text


def test_the_same_bytes_from_every_run():
    script = (
        "from cncam.formats.dxf_out import *\n"
        "print(dxf_text({'A': [Contour.circle(0, 3), Contour.through([0, 1])]}, Units.MM))"
    )
    texts = [
        subprocess.check_output([sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": seed})
        for seed in ("1", "4")
    ]
    assert texts[0] == texts[1]


def test_the_dxf_machine_draws_each_pass_once():
    points, sweeps = egg(4)
    halfway = points[0] * cmath.rect(1, sweeps[0] / 2)
    one_pass = cuts_along(points, sweeps)
    ramp = [Arc(xy(halfway, Z=-4), sweeps[0] / 2, 100), Arc(xy(points[1]), sweeps[0] / 2, 100), one_pass[1]]
    back = cuts_along(points[::-1], [-sweep for sweep in sweeps[::-1]])
    steps = cut(points[0], *ramp, Rapid(xy(points[0])), *one_pass, Line({"Z": -6}, 100), *one_pass, *back)
    text = write(steps, "dxf", layers=lambda: {"PROFILE": [Contour.through(*egg())]})
    assert len(pieces(text, "TOOLPATH")) == len(pieces(text, "PROFILE")) == 5
    assert np.abs(from_egg(points_of(pieces(text, "TOOLPATH"))) - 4).max() < 1e-6


def test_a_polar_path_is_drawn_in_the_parts_frame():
    text = write([Rapid({"X": 100, "C": 0}), Timed({"X": 110, "C": math.pi}, 1)], "dxf")
    points = points_of(pieces(text, "TOOLPATH"))
    assert np.abs(points) == pytest.approx(100 + 10 * np.abs(np.angle(points)) / math.pi, abs=1e-4)


def test_a_drawing_has_no_compensation():
    with pytest.raises(CheckError, match='compensation = "computer"'):
        write(egg_steps(True), "dxf")
