"""Wrong programs for a rotary table, written by hand."""

import numpy as np
import pytest

from support.proving import Bench, disc, line_of
from support.table_jobs import POLAR, outline

HEAD = "G21 G90 G94 T1 M6\nS3000 M3\nF400.\nG0 G43 H1 Z5.\n"
TAIL = "\nG0 Z5.\nM2\n"


@pytest.fixture(scope="module")
def with_y(tmp_path_factory):
    """A disc of radius 40, and a cutter of radius 5."""
    return Bench(tmp_path_factory.mktemp("polar"), disc(POLAR), "axes.Y = {}")


def test_y_takes_the_cutter_off_the_wall(with_y):
    leftover = with_y.faults(HEAD + "X45. Y3. C0.\nG1 Z-10.\nC360." + TAIL)["leftover"]
    assert leftover.value == pytest.approx(np.hypot(45, 3) - 45, abs=1e-6)


def test_an_arc_is_refused(with_y):
    text = HEAD + "X45. Y0. C0.\nG1 Z-10.\nC360.\nG2 I-20." + TAIL
    assert "Line 8 is an arc" in with_y.faults(text)["program"].message


def test_the_table_leaves_no_room_to_go_deeper(with_y):
    depth = with_y.faults(HEAD + "X45. Y0. C0.\nG1 Z-10.1\nC360." + TAIL)["depth"]
    assert (depth.status, depth.value) == ("fail", pytest.approx(10.1))


def test_a_rapid_whose_x_arrives_while_a_corner_still_faces_it(tmp_path):
    keys = outline(tmp_path, [20 + 20j, -20 + 20j, -20 - 20j, 20 - 20j]) | {"operations": [POLAR]}
    bench = Bench(tmp_path, keys, "axes.X.rapid = 50000")
    text = HEAD + "X40. C45.\nG1 Z-1.\n{} X26. C0." + TAIL
    assert "gouge" not in bench.faults(text.format("G1"))
    gouge = bench.faults(text.format("G0"))["gouge"]
    assert (gouge.value, gouge.line) == (pytest.approx(1), line_of(text, "{} X26. C0."))
