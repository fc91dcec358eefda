"""Wrong shaping programs, measured against a tool that is worked out apart from cncam."""

import re

import numpy as np
import pytest
from scipy.spatial import cKDTree

from cncam import pipeline
from support.pin_oracle import SEVEN, Drive, seen_by_tool
from support.proving import Bench, line_of

DRIVE = Drive(**SEVEN, teeth=3)
SHAPE = {"kind": "shape", "machine": "linuxcnc-shaper", "teeth": 3, "feed": 8000, "remove": 0.2, "finish": 0}
JOB = {"format": 1, "part": {"kind": "pin-wheel", **SEVEN, "thickness": 10}, "operations": [SHAPE]}
# At B60 a tooth points along Y. From here its tip touches the crest of a pin, at Y23.
TOUCHING = 23 - np.interp(np.pi / 3, *DRIVE.half_tooth)


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    return Bench(tmp_path_factory.mktemp("wheel"), JOB)


def program(blocks):
    return f"G21 G90 G94 T1\nF8000.\nG0 Z10.\nX0. Y0. B60. C0.\n{blocks}\nG0 Z10.\nM2\n"


@pytest.mark.parametrize(
    ("start", "block"),
    [
        pytest.param(f"X-1.1 Y{TOUCHING + 0.003:.5f}", "X1.1", id="between two poses"),
        pytest.param(f"X-5. Y{TOUCHING - 0.997:.5f}", "G2 X5. I5. J-12.", id="on an arc"),
    ],
)
def test_a_tip_that_passes_a_crest_too_near(wheel, start, block):
    text = program(f"{start}\nG1 Z-1.\n{block}")
    gouge = wheel.faults(text)["gouge"]
    assert (gouge.value, gouge.line) == (pytest.approx(0.003, abs=5e-5), line_of(text, block))


@pytest.mark.parametrize(("blocks", "block"), [("X0.15\nX0.3", "X0.3"), ("G2 I0.15", "G2 I0.15")])
def test_the_tool_goes_further_than_the_relief_by_steps_or_in_a_circle(wheel, blocks, block):
    text = program(f"G1 Z-12.\n{blocks}")
    strokes = wheel.faults(text)["strokes"]
    assert "more than the relief" in strokes.message and strokes.line == line_of(text, block)


def test_a_stroke_that_steps_aside_half_way_forms_nothing(wheel):
    leftover = wheel.faults(program("G1 Z-5.\nX0.1\nZ-12."))["leftover"]
    assert "no stroke goes through" in leftover.message and leftover.value == 10


def test_cutter_compensation_is_refused(wheel):
    text = program("G41 G1 X5.\nZ-12.\nZ2.\nG40 X-5.")
    assert "compensation" in wheel.faults(text)["program"].message


def test_an_axis_that_is_not_followed_must_stand_still(tmp_path):
    text = program("A0.\nG1 Z-12.\nA1.")
    assert "has A turned" in Bench(tmp_path, JOB, "axes.A = {}").faults(text)["program"].message


def test_the_ridge_of_a_missing_stroke_is_measured_at_its_top(wheel):
    text = pipeline.cut(wheel.job).runs[0].text
    strokes = list(re.finditer(r"(?m)^X(10\.) B(\S+) C(\S+)\n(.*\n){3}", text))
    rows = np.array([[float(each[1]), 0, 0, 0, float(each[2]), float(each[3])] for each in strokes])
    on_crest = int(np.argmin(np.abs(rows[:, 5] - 398.57)))
    centre = DRIVE.centres[np.argmax((DRIVE.centres * np.exp(-1j * np.radians(398.57))).real)]
    angle, radius = DRIVE.half_tooth
    tool = cKDTree(np.c_[radius * np.sin(angle), radius * np.cos(angle)][angle < 0.3])
    for missing in (on_crest, on_crest + 1):
        probes = centre * (1 - 7 / 30 * np.exp(1j * np.linspace(-0.1, 0.1, 4001)))
        seen = seen_by_tool(probes, rows[[missing - 1, missing + 1]]).ravel()
        folded = (np.angle(seen) - np.pi / 2 + np.pi / 3) % (2 * np.pi / 3) - np.pi / 3
        apart = tool.query(np.c_[np.abs(seen * np.sin(folded)), np.abs(seen) * np.cos(folded)])[0]
        one, other = apart.reshape(2, -1)
        ridge = np.minimum(one, other)[slice(*sorted((one.argmin(), other.argmin())))].max()
        leftover = wheel.faults(text.replace(strokes[missing][0], ""))["leftover"]
        assert leftover.value == pytest.approx(ridge, rel=0.005)
