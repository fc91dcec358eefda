"""Linear cams, stitch cams and the depth of a stitch."""

import tomllib

import numpy as np
import pytest
import shapely

import cncam
from cncam import pipeline
from cncam.core.errors import InputError
from cncam.job.loading import read_job
from cncam.workflows.init import starter_kinds
from support.cylinder_jobs import failures, made
from support.cylinder_oracle import MOTIONS, lift
from support.jobs import cli, write_job
from support.yarn_oracle import belt

GAUGE_22 = {
    "yarn-diameter": 0.18,
    "hook-diameter": 0.4,
    "sinker-thickness": 0.25,
    "sinker-radius": 0.1,
    "needle-pitch": 1.155,
}


def template(kind, **part):
    keys = tomllib.loads(starter_kinds()[kind].read_text(encoding="utf-8"))
    keys["part"] = {key: value for key, value in (keys["part"] | part).items() if value is not None}
    keys["operations"][0].pop("step_down")
    return keys


def checked(folder, keys):
    return cncam.check(write_job(folder, keys))


def errors(rs274, text, points, tool_radius, depth):
    """The deepest gouge and the most metal left, at places on the wall."""
    moves = [move for move in rs274(text)[2:-1] if min(move.start[2], move.end[2]) < 0]
    tree = shapely.STRtree(np.concatenate([segments(move) for move in moves]))
    at_depth = [move for move in moves if max(move.start[2], move.end[2]) <= -depth and move.kind != "rapid"]
    deep = shapely.STRtree(np.concatenate([segments(move) for move in at_depth]))
    places = shapely.points(points.real, points.imag)
    near, far = (each.query_nearest(places, return_distance=True)[1] for each in (tree, deep))
    return tool_radius - near.min(), far.max() - tool_radius


def segments(move):
    rows = move.points(0.03 if move.kind == "arc" else 5)[:, :2]
    return shapely.linestrings(np.stack([rows[:-1], rows[1:]], axis=1))


def beside(x, y, distance):
    tangent = np.gradient(x + 1j * y, edge_order=2)
    return (x + 1j * y + 1j * distance * tangent / np.abs(tangent))[::20]


@pytest.mark.parametrize(
    ("part", "rest", "walls", "depth"),
    [
        ({}, 33, [-8], 10),
        ({"outline": "edge"}, 33, [-8], 10),
        ({"track": "groove", "depth": 6, "clearance": 0.04}, 25, [-8.02, 8.02], 6),
    ],
)
def test_a_linear_cam_is_cut_within_the_tolerance(rs274, tmp_path, part, rest, walls, depth):
    keys = template("linear-cam", **part)
    text, x = made(tmp_path, keys)[1], np.linspace(-10, 140, 15001)
    y = rest + lift(keys["law"]["segments"], x, "length")
    points = np.concatenate([beside(x, y, distance) for distance in walls])
    assert max(errors(rs274, text, points, 4, depth)) <= 0.002
    back = errors(rs274, text, np.linspace(-10, 140, 50) + 0j, 4, depth)
    assert (max(back) <= 0.002) == (not part)
    assert min(move.end[2] for move in rs274(text)) == -depth


def test_a_linear_cams_figures(tmp_path):
    keys = template("linear-cam") | {"load": {"force": 100}}
    keys["law"]["segments"] = [{"motion": "cycloidal", "length": 20 * np.pi, "to": to} for to in (6, 0)]
    figures = checked(tmp_path, keys).figures  # the lapping ring, unrolled at radius 40
    assert figures["max_pressure_angle"] == pytest.approx(10.812, abs=5e-4)
    assert figures["min_pitch_radius"] == pytest.approx(106.12, abs=5e-3)
    assert figures["min_concave_radius"] == pytest.approx(114.12, abs=5e-3)
    assert figures["max_drive_force"] == pytest.approx(100 * 12 / (20 * np.pi))


@pytest.mark.parametrize("track", ["outer", "groove"])
def test_a_wedge_runs_straight_on_past_its_ends(rs274, tmp_path, track):
    keys = template("linear-cam", track=track)
    keys["law"]["segments"] = [{"motion": "constant-velocity", "length": 40, "to": 10}]
    x = np.linspace(-10, 50, 2001)
    points = beside(x, x / 4 + (33 if track == "outer" else 25), -8)
    assert max(errors(rs274, made(tmp_path, keys)[1], points, 4, 10)) <= 0.002


def test_a_linear_cam_from_a_table_under_a_knife(rs274, tmp_path):
    keys, x = template("linear-cam"), np.linspace(0, 130, 13001)
    y = lift(keys["law"]["segments"], x, "length")
    rows = "".join(f"{a:.0f},{b:.4f}\n" for a, b in zip(x[::100], y[::100], strict=True))
    (tmp_path / "lift.csv").write_text(rows)
    text = made(tmp_path, keys | {"law": {"table": "lift.csv"}, "follower": {"kind": "knife"}})[1]
    assert max(errors(rs274, text, beside(x, 25 + y, 0), 4, 10)) <= 0.002 + 0.0006  # and the table's band


@pytest.mark.parametrize(
    ("part", "segment", "name", "at"),
    [
        ({}, {"length": 12, "to": 10}, "undercut", 10.4),
        ({"track": "groove"}, {"length": 12, "to": 10}, "undercut", None),
        ({}, {"length": 120, "to": -26}, "wall_thickness", None),
    ],
)
def test_a_linear_cam_that_cannot_work(tmp_path, part, segment, name, at):
    keys = template("linear-cam", **part)
    keys["law"]["segments"] = [{"motion": "cycloidal", **segment}]
    check = failures(checked(tmp_path, keys))[name]
    assert at is None or check.at == pytest.approx(at, abs=0.5)


def stitch_depth(*arguments, **sizes):
    options = GAUGE_22 | {name.replace("_", "-"): value for name, value in sizes.items()}
    return cli("stitch-depth", *arguments, *(f"--{name}={value}" for name, value in options.items()))


def test_the_depth_for_a_22_gauge_machine():
    found = stitch_depth("--json", loop_length=5).json
    assert found["depth"] == pytest.approx(2.0195, abs=5e-5)
    assert found["wrap_angle"] == pytest.approx(87.600, abs=5e-4)
    assert found["straight_length"] == pytest.approx(1.7411, abs=5e-5)
    assert stitch_depth(loop_length=5).out.split()[:9] == (
        ["depth", "2.0195", "mm", "wrap_angle", "87.600", "deg", "straight_length", "1.7411", "mm"]
    )


def test_a_range_of_loops():
    rows = stitch_depth("--json", loop_length="3:6:1").json["rows"]
    assert [row["depth"] for row in rows] == pytest.approx([1.0174, 1.5189, 2.0195, 2.5198], abs=5e-5)
    table = stitch_depth(loop_length="3:3.3:0.1").out.splitlines()
    assert table[:2] == ["loop_length,depth,wrap_angle,straight_length", "3.0000,1.0174,84.411,0.7678"]
    assert len(table) == 5


def test_backwards_from_a_depth():
    assert stitch_depth("--json", depth=2.11).json["loop_length"] == pytest.approx(5.18, abs=5e-3)
    for row in stitch_depth("--json", depth="-0.1:3:0.62").json["rows"]:
        assert row["loop_length"] == pytest.approx(belt(row["depth"]), abs=1e-5)
        a, v = np.radians(row["wrap_angle"]), row["straight_length"]
        assert 0.025 + 0.48 * np.sin(a) + v * np.cos(a) == pytest.approx(1.155 / 2, abs=1e-6)
        again = stitch_depth("--json", loop_length=row["loop_length"]).json
        assert again["depth"] == pytest.approx(row["depth"], abs=1e-5)


def test_inches():
    sizes = {name: value / 25.4 for name, value in GAUGE_22.items()}
    found = stitch_depth("--json", "--units=inch", loop_length=5 / 25.4, **sizes).json
    assert found["depth"] == pytest.approx(2.0195 / 25.4, abs=2e-6)


@pytest.mark.parametrize(
    ("sizes", "status", "words"),
    [
        ({"loop_length": 1.1}, 1, "too short for the needle pitch"),
        ({"loop_length": 5, "yarn_diameter": 0.26}, 1, "no room for a yarn of 0.26 mm"),
        ({"loop_length": 5, "sinker_radius": 0.2}, 1, "sinker radius 0.125 mm or less"),
        ({"depth": -0.2}, 1, "does not touch the yarn"),
        ({}, 2, "Give --loop-length or --depth"),
        ({"loop_length": 5, "depth": 2}, 2, "Give --loop-length or --depth"),
        ({"loop_length": "nan"}, 2, "--loop-length: 'nan' is no length"),
        ({"loop_length": "3,5"}, 2, "decimal point"),
        ({"loop_length": "3:6:1e-9"}, 2, "cannot be tabled"),
        ({"loop_length": "6:3:1"}, 2, "cannot be tabled"),
        ({"loop_length": 5, "needle_pitch": "inf"}, 2, "--needle-pitch"),
        ({"loop_length": 5, "hook_diameter": -1}, 2, "--hook-diameter"),
    ],
)
def test_a_stitch_that_cannot_be_gets_a_message(sizes, status, words):
    done = stitch_depth(**sizes)
    assert (done.status, done.out) == (status, "") and words in done.err


DEPTH = 2.019474


@pytest.mark.parametrize("dwell", [0, 0.6])
def test_a_rounded_stitch_cam(rs274, tmp_path, dwell):
    report, text = made(tmp_path, template("stitch-cam", nose_dwell=dwell))
    down, up = np.exp(-1j * np.radians(50)), np.exp(1j * np.radians(35))
    centre = (8 + DEPTH - 1.5) / np.tan(np.radians(50)) + 1.5 / np.sin(np.radians(50)) + 1j * (1.5 - DEPTH)
    first = centre - 1.5j * np.exp(1j * np.linspace(np.angle(down), 0, 50))
    second = centre + dwell - 1.5j * np.exp(1j * np.linspace(0, np.angle(up), 50))
    end = second[-1] - up * second[-1].imag / up.imag
    flanks = [np.linspace(8j, first[0]), np.linspace(first[-1], second[0]), np.linspace(second[-1], end)]
    assert max(errors(rs274, text, np.concatenate([first, second, *flanks]), 2, 4)) <= 0.002
    assert report.figures["depth"] == pytest.approx(2.0195, abs=5e-5)
    assert report.figures["length"] == pytest.approx(end.real, abs=1e-4)
    assert report.figures["max_pressure_angle"] == pytest.approx(50)
    touches = (8 - 0.18) / np.tan(np.radians(50))
    assert report.figures["needles_drawing"] == pytest.approx((centre.real - touches) / 1.155, abs=1e-3)


def test_a_smooth_stitch_cam(rs274, tmp_path):
    keys = template("stitch-cam", nose_radius=None, motion="cycloidal", outline="edge")
    report, text = made(tmp_path, keys)
    down, up = 2 * (8 + DEPTH) / np.tan(np.radians(50)), 2 * DEPTH / np.tan(np.radians(35))
    u = np.linspace(0, 1, 300)
    rise = MOTIONS["cycloidal"](u)
    edge = np.append(down * u + 1j * (8 - (8 + DEPTH) * rise), down + up * u + 1j * DEPTH * (rise - 1))
    assert max(errors(rs274, text, edge, 2, 4)) <= 0.002
    assert report.figures["max_pressure_angle"] == pytest.approx(50)


def test_the_yarn_in_the_preview_has_the_loops_length(tmp_path):
    views = pipeline.solve(read_job(write_job(tmp_path, template("stitch-cam")))).design.views()
    lengths = np.abs(np.diff(views.mechanism.strands[0].points)).sum(axis=1)
    needles = sum(body.name == "needle" for body in views.mechanism.bodies)
    assert (lengths[0], lengths[-1]) == pytest.approx((needles * 1.155, needles * 5), rel=0.002)
    assert np.diff(lengths).min() > -1e-6


@pytest.mark.parametrize(
    ("part", "stitch", "name"),
    [
        ({"nose_radius": 12}, {}, "nose"),
        ({"height": 9}, {}, "wall_thickness"),
        ({}, {"loop_length": 1}, "loop_length"),
        ({}, {"needle_pitch": 1}, "yarn_room"),
    ],
)
def test_a_stitch_cam_that_cannot_work(tmp_path, part, stitch, name):
    keys = template("stitch-cam", **part)
    assert list(failures(checked(tmp_path, keys | {"stitch": keys["stitch"] | stitch}))) == [name]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (template("stitch-cam", motion="cycloidal"), "the nose needs one shape"),
        (template("stitch-cam", nose_radius=None, motion="dwell"), "gives the nose no shape"),
        (template("stitch-cam", exit_height=-3), "Raise exit_height"),
        (template("linear-cam", depth=3), "only a groove has depth"),
        (template("linear-cam", track="groove", depth=11), "deeper than the plate"),
        (template("linear-cam", track="groove", outline="edge"), "outline has no use"),
    ],
)
def test_bad_keys_are_named(tmp_path, keys, words):
    with pytest.raises(InputError, match=words):
        checked(tmp_path, keys)
