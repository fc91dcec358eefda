import numpy as np
import pytest

from cncam.core.errors import InputError
from support.outlines import along, egg, notes, off, on_egg, points_file, read

DEGREES = np.arange(0, 360, 4.0)
RADII = egg(np.radians(DEGREES))
TRUE = on_egg(700, 0.1)


def corners_of(curve):
    return np.array([curve.pieces[n].ends.point[1] for n in np.flatnonzero(np.abs(curve.joint_turns) > 1e-4)])


def arc(centre, radius, first, last, count):
    return centre + radius * np.exp(1j * np.radians(np.linspace(first, last, count)))


TABLES = {
    "x and y": (on_egg(90).real, on_egg(90).imag, "X [mm],Y [mm]"),
    "y and x": (on_egg(90).imag, on_egg(90).real, "y,x"),
    "bare x and y, clockwise": (on_egg(90).real[::-1], on_egg(90).imag[::-1], ""),
    "inches": (on_egg(90).real / 25.4, on_egg(90).imag / 25.4, "x (in),y (in)"),
    "polar": (DEGREES, RADII, "Winkel,Radius"),
    "radius first": (RADII, DEGREES, "r,theta"),
    "radians": (np.radians(DEGREES), RADII, "angle (rad),radius"),
    "bare polar": (DEGREES, RADII, ""),
    "bare polar across 360": (np.roll(DEGREES, 30), np.roll(RADII, 30), ""),
    "closing row": (np.append(DEGREES, 360), np.append(RADII, RADII[0]), "angle,radius"),
}


@pytest.mark.parametrize("name", TABLES)
def test_tables_of_one_cam_give_one_outline(name, tmp_path):
    curve = read(points_file(tmp_path, *TABLES[name], decimals=6)).curve
    assert curve.dense.area > 0 and off(curve, TRUE) < 0.0008 and not curve.joint_turns.any()


FAULTS = {
    "bare radius first": ((RADII, DEGREES, ""), "could be x and y, or angle and radius"),
    "bare half": ((DEGREES[:40], RADII[:40], ""), "could be x and y, or angle and radius"),
    "bare radians": ((np.radians(DEGREES), RADII, "angle,radius"), 'angle_unit = "rad"'),
    "lifts": ((DEGREES, RADII - 29, "angle,lift"), "law of a disc-cam"),
    "open": ((on_egg(90)[:70],), r"line 71: the outline is open: it stops at \(3.626, -34.496\) mm"),
    "open polar": ((DEGREES[:70], RADII[:70], "angle,radius"), "the outline is open"),
    "out of order": ((on_egg(90)[[*range(20), 40, *range(21, 40), 20, *range(41, 90)]],), "crosses itself"),
    "over a turn": ((2 * DEGREES, RADII, "angle,radius"), "line 48: from here on"),
    "no radius": ((DEGREES, RADII - 31, "angle,radius"), "the radius is -"),
    "metres": ((on_egg(90) / 1000,), 'set file_unit = "m"'),
    "on a line": ((np.array([0, 10, 20, 0j]),), "crosses itself|too few"),
    "two points": ((np.array([0, 10j]),), "too few"),
}


@pytest.mark.parametrize("name", FAULTS)
def test_doubt_ends_in_a_message(name, tmp_path):
    with pytest.raises(InputError, match=FAULTS[name][1]):
        read(points_file(tmp_path, *FAULTS[name][0]))


def test_keys_settle_the_doubt(tmp_path):
    file = points_file(tmp_path, RADII, np.radians(DEGREES), "", 6)
    assert off(read(file, coordinates="polar", columns=[2, 1], angle_unit="rad").curve, TRUE) < 0.0008
    with pytest.raises(InputError, match="file of points, for which layer has no use"):
        read(file, layer="A")


def test_a_count_and_a_height_are_set_aside(tmp_path):
    rows = [
        f"{n};{p.real + 100:.4f};{p.imag + 50:.4f};-5".replace(".", ",") for n, p in enumerate(on_egg(90), 1)
    ]
    (tmp_path / "cam.txt").write_text("\r\n".join(rows), encoding="utf-16")
    assert off(read(tmp_path / "cam.txt", axis=[100, 50]).curve, TRUE) < 0.0008


@pytest.mark.parametrize(("count", "decimals", "error"), [(24, 4, 0.004), (360, 2, 0.005), (7200, 2, 0.003)])
def test_rounded_points_give_the_true_curve_and_its_curvature(count, decimals, error, tmp_path):
    points = np.round(on_egg(count), decimals)
    found = read(points_file(tmp_path, points, decimals=decimals))
    assert off(found.curve, points) <= found.band + 1e-5 and off(found.curve, TRUE) < error
    frames = found.curve.nodes.frames
    t, h = np.angle(frames.point), 1e-3
    r, dr, ddr = egg(t), (egg(t + h) - egg(t - h)) / (2 * h), (egg(t + h) - 2 * egg(t) + egg(t - h)) / h**2
    assert frames.curvature == pytest.approx((r**2 + 2 * dr**2 - r * ddr) / (r**2 + dr**2) ** 1.5, rel=0.05)


def test_measured_points_are_averaged(tmp_path):
    noise = np.random.default_rng(3).normal(0, 0.01, (2, 1440))
    file = points_file(tmp_path, on_egg(1440) + noise[0] + 1j * noise[1])
    found = read(file, band="auto")
    assert 0.03 < found.band < 0.06 and off(found.curve, TRUE) < 0.008
    assert not found.curve.joint_turns.any() and found.curve.nodes.frames.curvature.min() > 0.015


def test_noise_beyond_the_band_is_never_passed_in_silence(tmp_path):
    noisy = RADII.mean() + np.random.default_rng(3).normal(0, 0.01, 360)
    found = read(points_file(tmp_path, np.arange(360.0), noisy, "angle,radius", 3), spikes="keep")
    assert 'band = "auto"' in notes(found)["noise"].message


def test_dust_is_named_and_dropped_only_on_request(tmp_path):
    radii = egg(np.radians(np.arange(360)))
    radii[100] += 0.05
    file = points_file(tmp_path, np.arange(360.0), radii, "angle,radius", 3)
    with pytest.raises(InputError, match=r"line 102: a spike: this point is 0\.0(49|50)"):
        read(file)
    assert off(read(file, spikes="drop").curve, TRUE) < 0.0006
    assert off(read(file, skip_lines=[102]).curve, TRUE) < 0.0006
    assert off(read(file, spikes="keep").curve, radii[100:101] * np.exp(1j * np.radians(100))) < 0.0006


SQUARE = [20 + 20j, -20 + 20j, -20 - 20j, 20 - 20j]
CHAMFERED = [20 + 19.5j, 19.5 + 20j, *SQUARE[1:]]
SPIRAL = (30 + np.linspace(0, 8, 181)) * np.exp(1j * np.linspace(0, 2 * np.pi, 181))
HEART = (30 + np.abs(np.linspace(-10, 10, 120, endpoint=False))) * np.exp(
    1j * np.radians(np.arange(0, 360, 3))
)
D_SHAPE = arc(0, 30, 25, 335, 156)
CORNERED = {
    "square by its corners": (np.array(SQUARE), SQUARE),
    "square with points between": (along(SQUARE, 1.3), SQUARE),
    "square with very close points": (along(SQUARE, 0.013), SQUARE),
    "chamfer": (along(CHAMFERED, 1.3), CHAMFERED),
    "snail": (SPIRAL, SPIRAL[[0, -1]]),
    "heart": (HEART, HEART[[0, 60]]),
    "flat by its ends": (np.append(D_SHAPE, D_SHAPE[0]), D_SHAPE[[0, -1]]),
}


@pytest.mark.parametrize("name", CORNERED)
def test_true_corners_stay_corners_from_any_start(name, tmp_path):
    points, corners = CORNERED[name]
    for row in (points, np.roll(points, 7)[::-1]):
        found = read(points_file(tmp_path, np.append(row, row[0])))
        apart = np.abs(corners_of(found.curve)[:, None] - corners)
        assert len(apart) == len(corners) and apart.min(axis=0).max() < 0.02
        assert off(found.curve, points) <= found.band + 1e-4


def test_corner_angle_overrules(tmp_path):
    file = points_file(tmp_path, 30 * np.exp(1j * np.radians(np.arange(0, 360, 30))))
    assert read(file).curve.length == pytest.approx(60 * np.pi, abs=0.001)
    assert "1.02 mm off" in notes(read(file))["few_points"].message
    assert len(corners_of(read(file, corner_angle=20).curve)) == 12


def test_tangent_lines_stay_straight_and_the_outline_convex(tmp_path):
    points = np.concatenate([arc(20, 15, -90, 90, 60), arc(-20, 15, 90, 270, 60)])
    found = read(points_file(tmp_path, points, decimals=3))
    assert off(found.curve, np.linspace(-20, 20, 200) + 15j) < 0.0012
    assert found.curve.nodes.frames.curvature.min() > -1e-6 and not found.curve.joint_turns.any()


def test_a_sharp_nose_in_a_coarse_table_is_no_corner(tmp_path):
    angles = np.radians(np.arange(0, 360, 7.5))
    ellipse = 1 / np.hypot(np.cos(angles) / 30, np.sin(angles) / 12)
    assert not read(
        points_file(tmp_path, np.degrees(angles), ellipse, "angle,radius")
    ).curve.joint_turns.any()


def test_a_dwell_given_by_its_ends_is_an_arc(tmp_path):
    angles = np.arange(0, 181, 2.0)
    radii = 30 + 5 * np.sin(np.radians(angles)) ** 4
    curve = read(points_file(tmp_path, np.append(angles, 360), np.append(radii, 30), "angle,radius")).curve
    assert off(curve, arc(0, 30, 180, 360, 300)) < 0.0006


def test_an_open_tooth_keeps_its_ends_and_corners(tmp_path):
    gullet = arc(2 + 3j, 2, 180, 300, 13)
    heel = gullet[-1] + 12 * np.exp(1j * np.radians(30))
    file = points_file(tmp_path, np.concatenate([[8j], gullet, [heel, 22 + 9j]]), header="")
    with pytest.raises(InputError, match="coordinates"):
        read(file, closed=False)
    curve = read(file, closed=False, coordinates="xy").curve
    assert (curve.dense.start[0], curve.dense.end[-1]) == pytest.approx((8j, 22 + 9j))
    assert corners_of(curve) == pytest.approx([heel], abs=1e-4)
    assert off(curve, np.concatenate([np.linspace(gullet[-1], heel), arc(2 + 3j, 2, 180, 300, 99)])) < 0.002


def test_missing_points_are_remarked_on(tmp_path):
    found = read(points_file(tmp_path, np.delete(on_egg(360), range(100, 120)), decimals=3))
    assert notes(found)["long_link"].status == "warn" and len(corners_of(found.curve)) == 2


def test_points_taken_twice_make_no_straight_links(tmp_path):
    twice = np.repeat(on_egg(60), 2) + np.random.default_rng(0).normal(0, 2e-4, 120)
    assert off(read(points_file(tmp_path, twice, decimals=6)).curve, TRUE) < 0.002


def test_an_open_row_may_end_where_it_began(tmp_path):
    with pytest.raises(InputError, match="closed"):
        read(points_file(tmp_path, np.append(on_egg(24), on_egg(24)[0])), closed=False)


def test_a_curve_that_its_points_do_not_bear_out_is_refused(tmp_path):
    file = points_file(tmp_path, np.array([0, 30, 31 + 3j, 3j, 1 + 4j, 30 + 5j, 30 + 9j, -9 + 8j]))
    with pytest.raises(InputError, match=r"line \d: the smooth curve through the points"):
        read(file, corner_angle=180)


def test_a_spoilt_first_point_is_not_taken_for_a_header(tmp_path):
    (tmp_path / "cam.csv").write_text("x,y\nabout 20.5,20.25\n-20.5,21.25\n-25.5,-20.25\n20.5,-22.25\n")
    with pytest.raises(InputError, match=r"line 2: .about 20\.5"):
        read(tmp_path / "cam.csv")


def test_a_second_reading_that_disagrees_is_remarked_on(tmp_path):
    points = np.insert(on_egg(60), 10, on_egg(60)[10] * 1.0005)
    assert "line 12 is only 0.0168" in notes(read(points_file(tmp_path, points)))["repeated_point"].message
