"""Grinding corners, inside walls and open outlines; and what is refused, in a job or in a program's text."""

import re

import numpy as np
import pytest
import shapely

import cncam
from cncam.core.errors import InputError
from support.control_rules import check_rules
from support.jobs import write_job
from support.table_jobs import GRIND, POLAR, make, outline
from support.table_oracle import cam, last_turn, printed_cuts, run_cuts

SQUARE = 20 * np.exp(1j * (0.3 + np.pi / 2 * np.arange(4)))
COARSE = {"tolerance": 0.02}


def from_outline(cuts, points):
    centres = cuts.centres().ravel()
    outline = shapely.LinearRing(np.c_[points.real, points.imag])
    return shapely.distance(outline, shapely.points(centres.real, centres.imag))


@pytest.mark.parametrize("limits", ["", "axes.C = { top_feed = false, acceleration = false }"])
def test_outer_corners_are_rolled_round(rs274, tmp_path, limits):
    made = make(tmp_path, outline(tmp_path, SQUARE), machine_keys=limits, wheel_diameter=100, remove=0.02)
    cuts = run_cuts(rs274, made.text)
    assert np.ptp(cuts.steps[:, 1]) < 1e-9
    assert from_outline(last_turn(cuts), SQUARE) == pytest.approx(50, abs=0.002)
    assert len(made.report.tables["op.slowed"]) == 4 and "corner" in made.check("work_speed").message
    assert np.all(np.abs(cuts.accelerations()[:, 0]) <= 1000)


def test_an_inside_corner_fails_until_its_metal_is_accepted(rs274, tmp_path):
    keys, small = outline(tmp_path, SQUARE, "inside"), {"wheel_diameter": 10, "feed": 300, "remove": 0.02}
    assert "accept_leftover = 2.072" in make(tmp_path, keys, **small).check("wheel_radius").message
    made = make(tmp_path, keys, accept_leftover=2.072, **small)
    turn = last_turn(run_cuts(rs274, made.text))
    assert from_outline(turn, SQUARE) == pytest.approx(5, abs=0.002)
    assert len(turn) == 360 / made.figures["step"] + 4


def test_an_inner_track_is_ground_from_within(rs274, tmp_path):
    keys, surface = cam("roller", inside=True)
    made = make(tmp_path, keys, wheel_diameter=30)
    check_rules(made.text, "linuxcnc-grinder")
    cuts = run_cuts(rs274, made.text)
    assert np.abs(last_turn(cuts).left(surface, 15)).max() <= 0.002
    assert last_turn(cuts).contact_speeds(surface, 15) == pytest.approx(1500, rel=0.02)
    assert cuts.left(surface, 15)[[0, -1], [0, -1]] == pytest.approx(1.04, abs=0.005)
    assert re.search(r"\nC0\.\n\(Bring the wheel.*\nM0\nS1800 M3\n.*M5\n\(Take the.*\nM0\n", made.text, re.S)

    homed = made.text.replace("\nM9\n", "\nG53 G0 X0.\nM9\n")
    assert "wheel inside the part" in made.verify(homed)["rapids"].message


def test_the_machines_own_blocks_take_the_wheel_in_and_out_of_a_keyed_bore(tmp_path):
    keys = cam("flat")[0]
    keys["part"] |= {"bore": 20, "keyway": {"width": 6, "depth": 2.8}}
    codes = 'axes.Z = {}\n[codes]\nwheel_in = ["G0 Z-10."]\nwheel_out = ["G0 Z30."]\ndress = ["M64 P1"]'
    bore = {"cut": ["bore"], "dress": "finish", "finish_remove": 0.02, "finish_infeed": 0.01, "feed": 300}
    made = make(tmp_path, keys, machine_keys=codes, wheel_diameter=19, **bore)
    assert re.findall(r"Z-10|Z30|M64|M0", made.text) == ["Z-10", "Z30", "M64", "Z-10", "Z30"]
    cuts = printed_cuts(made.text)
    assert last_turn(cuts).end[:, 0] == pytest.approx(0.5) and cuts.start[:, 0].min() > 0
    assert "no room" in make(tmp_path, keys, wheel_diameter=19.95, cut=["bore"]).report.checks[-1].message


def test_both_walls_of_a_groove_are_ground_in_one_run(rs274, tmp_path):
    keys, inner = cam("roller")
    keys["part"] |= {"track": "groove", "depth": 6}
    made = make(tmp_path, keys, wheel_diameter=16, remove=0.02)
    left = run_cuts(rs274, made.text).left(inner, 8)
    assert (left.min(), left.max()) == pytest.approx((0, 4), abs=0.002)
    assert made.text.count("\nM0\n") == 2
    assert not make(tmp_path, keys, wheel_diameter=19.98, remove=0.02).report.ok


@pytest.mark.parametrize("operation", [GRIND | {"wheel_diameter": 40}, POLAR | {"tool_diameter": 40}])
def test_an_open_outline_is_cut_to_and_fro(rs274, tmp_path, operation):
    part = {"kind": "linear-cam", "height": 50, "thickness": 5, "outline": "edge"}
    law = {"segments": [{"motion": "cycloidal", "length": 40, "to": 4}]}
    made = make(tmp_path, {"format": 1, "part": part, "follower": {"kind": "knife"}, "law": law}, operation)
    u = np.linspace(0, 1, 2001)
    edge = 40 * u + 1j * (50 + 4 * (u - np.sin(2 * np.pi * u) / (2 * np.pi)))
    cuts = run_cuts(rs274, made.text)
    assert cuts.steps[:, 1].min() < 0 < cuts.steps[:, 1].max()
    assert made.check("axis_acceleration").value <= 1
    centres = cuts[cuts.start[:, 2] == cuts.start[:, 2].min()].centres().ravel()
    path = shapely.LineString(np.c_[centres.real, centres.imag])
    assert shapely.distance(path, shapely.points(edge.real, edge.imag)[::10]) == pytest.approx(20, abs=0.002)


@pytest.mark.parametrize(
    ("points", "side", "cause"),
    [
        (SQUARE + 60, "outside", "does not go round"),
        (
            np.array([-9 - 9j, 60 - 9j, 60 + 60j, 0 + 60j, 0 + 45j, 45 + 45j, 45 + 9j, -9 + 9j]),
            "outside",
            "turns back",
        ),
    ],
)
def test_where_no_polar_table_exists_it_says_so(tmp_path, points, side, cause):
    made = make(tmp_path, outline(tmp_path, points, side), wheel_diameter=10, accept_leftover=5)
    assert not made.report.ok
    assert re.search(f"No polar table exists.*{cause}", made.check("polar").message)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"step": 0.7}, "step.*divides 360"),
        ({"step": 0.00025}, "step.*1,000,000 blocks"),
        ({"infeed": 2e-5, "remove": 50}, "infeed.*1,000,000 blocks"),
        ({"infeed": 1e-5, "remove": 0.4}, "infeed.*1,000,000 blocks"),
        ({"dress": "start"}, r"dress.*\[codes\]"),
        ({"finish_remove": 0.01}, "Add finish_infeed"),
        ({"finish_remove": 1, "finish_infeed": 0.1}, "more than remove"),
        ({"wheel_diameter": []}, "wheel_diameter"),
        ({"wheel_diameter": [300, 300]}, "twice"),
        ({"cut": ["bore"]}, "has no bore"),
        ({"chart": 0.01}, "whole minutes"),
        ({"machine_keys": "axes.C = false"}, "no C axis"),
    ],
)
def test_bad_keys_are_named(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        make(tmp_path, cam("flat")[0] | COARSE, **changes)


@pytest.mark.parametrize(("remove", "warns"), [(0.1, True), (0.3, False)])
def test_more_stock_from_the_mill_than_the_wheel_expects_warns(tmp_path, remove, warns):
    operations = [POLAR | {"name": "rough", "leave": 0.3}, GRIND | {"remove": remove}]
    report = cncam.check(write_job(tmp_path, cam("flat")[0] | {"operations": operations}))
    assert [check.value for check in report.checks if check.name == "stock"] == ([0.3] if warns else [])


@pytest.fixture(scope="module")
def ground(tmp_path_factory):
    return make(tmp_path_factory.mktemp("ground"), cam("flat")[0] | COARSE, remove=0.6, infeed=0.2, step=2)


def nudged(text, angle, letter, change):
    """The program with one word changed in the block that ends at an angle, and that block's line."""
    lines = text.splitlines()
    (number,) = (n for n, line in enumerate(lines) if f" C{angle}. " in line)
    lines[number] = re.sub(
        rf"{letter}([\d.]+)", lambda m: f"{letter}{change(float(m[1])):.4f}", lines[number]
    )
    return "\n".join(lines) + "\n", number + 1


@pytest.mark.parametrize(
    ("angle", "letter", "change", "name", "status"),
    [
        (480, "X", lambda x: x - 0.5, "gouge", "fail"),  # in a turn that others hem in
        (480, "X", lambda x: x - 0.2, "infeed", "warn"),
        (1200, "F", lambda f: 20_000, "axis_speed", "fail"),
        (1200, "F", lambda f: 9_000, "axis_acceleration", "fail"),
    ],
)
def test_the_proof_finds_an_edited_block(ground, angle, letter, change, name, status):
    text, line = nudged(ground.text, angle, letter, change)
    found = ground.verify(text)[name]
    assert found.status == status and found.line in (line, line + 1)


def test_the_proof_holds_rapids_against_the_stock_and_finds_a_missing_spark_out(ground):
    assert ground.verify(ground.text) == {}
    into_stock = ground.verify(ground.text.replace("M8\n", "M8\nX190.3\n"))
    assert into_stock.keys() == {"rapids"} and into_stock["rapids"].value == pytest.approx(0.3, abs=0.001)
    too_near_to_turn = ground.verify(re.sub(r"G0 X[\d.]+\nC0", "G0 X195.\nC0", ground.text))
    assert "while C is not known" in too_near_to_turn["rapids"].message
    cut_short = re.sub(r"\(Spark-out.*\(Way out.*?G0", "G0", ground.text, flags=re.S)
    assert ground.verify(cut_short)["leftover"].value > 0.1
    assert "stopped" in ground.verify(ground.text.replace("S1800 M3\n", ""))["spindle"].message
