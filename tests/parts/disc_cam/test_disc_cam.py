"""Disc cams that turn fully: published and independent values, and each check that can fail."""

import numpy as np
import pytest
from pytest import approx

from cncam.core.errors import InputError
from support import cam_oracle as oracle
from support.disc_jobs import FLAT, KEYWAY, ROCKER, ROLLER, checked, designed, disc, lobe, one
from support.jobs import SAMPLES, checks_named, cli

GROOVE = {"track": "groove", "depth": 6}


def contact_at(design, degrees):
    frames = design.profiles[0].walls[0].curve.samples(0.05).frames
    order = np.argsort(frames.station)
    return complex(np.interp(np.radians(degrees), frames.station[order], frames.point[order]))


def pitch_radii(keys, piece="main"):
    """Cam degrees and the pitch curve's curvature, by differences of the oracle's roller centres."""
    step = 1e-4
    time = np.arange(step, 1 - step, step)
    before, here, after = (oracle.Mechanism(keys, piece).centre(time + n * step) for n in (-1, 0, 1))
    turn = np.angle((after - here) / (here - before)) / (np.abs(after - before) / 2)
    return 360 * time, turn * np.sign(turn.sum())


@pytest.mark.parametrize(
    ("follower", "base", "pressure", "radius", "contact"),
    [
        (ROLLER, 40, 17.847, 47.774, 22.6088 - 45.2258j),
        (ROLLER | {"offset": 8}, 40, 24.900, 46.814, 28.4610 - 41.6022j),
        (ROCKER, 35, 23.344, 40.758, 44.4619 - 11.8284j),
    ],
)
def test_roller_cams_have_their_known_values(tmp_path, follower, base, pressure, radius, contact):
    keys = disc(follower, {"base_radius": base})
    figures = checked(tmp_path, keys).figures
    assert figures["max_pressure_angle"] == approx(pressure, abs=5e-4)
    assert figures["min_pitch_radius"] == approx(radius, abs=5e-4)
    assert figures["min_convex_radius"] == approx(min(radius - follower["radius"], base), abs=5e-4)
    assert (figures["advised_roller_min"], figures["advised_roller_max"]) == approx(
        (0.65 * radius, 0.8 * radius), abs=1e-3
    )
    assert contact_at(designed(tmp_path, keys), 60) == approx(contact, abs=1e-4)


def test_the_flat_cam_has_its_known_values(tmp_path):
    figures = checked(tmp_path, disc(FLAT)).figures
    assert (figures["face_width"], figures["min_convex_radius"]) == approx((38.197, 29.336), abs=5e-4)
    assert contact_at(designed(tmp_path, disc(FLAT)), 60) == approx(8.4601 - 52.8506j, abs=1e-4)


def test_the_polar_table_is_taken_on_the_exact_curve():
    rows = np.loadtxt(
        cli("polar", SAMPLES / "reference.toml", "--step", 30).out.splitlines()[1:], delimiter=","
    )
    assert rows[[3, 4, 9], 1] == approx([41.6305, 49.3940, 58.0593], abs=5e-5)


def test_lift_along_the_ray_is_the_wrong_cam_for_a_roller(tmp_path):
    ray = designed(tmp_path, disc({"kind": "knife"})).profiles[0].walls[0].curve
    centres = oracle.Mechanism(disc()).centre(np.linspace(0, 1, 1441))
    assert np.abs(ray.nearest(centres).distance - 10).max() == approx(0.570, abs=5e-4)


def test_a_steep_flank_warns_with_its_angle_and_cure(tmp_path):
    report = checked(tmp_path, disc(part={"base_radius": 30}, law=lobe(rise=60)))
    u = np.linspace(0, 1, 60_001)
    slope = 20 / (np.pi / 3) * (1 - np.cos(2 * np.pi * u)) / (40 + 20 * oracle.RISES["cycloidal"](u))
    check = one(report, "pressure_angle")
    assert report.ok and (check.status, check.limit) == ("warn", 30)
    assert (check.value, check.at) == approx(
        (np.degrees(np.arctan(slope.max())), 60 * u[slope.argmax()]), abs=0.005
    )
    assert "Raise base_radius" in check.message
    assert one(checked(tmp_path, disc(ROCKER)), "pressure_angle").limit == 45


@pytest.mark.parametrize(("roller", "status"), [(9, "pass"), (13, "warn"), (16, "fail")])
def test_undercut_has_its_radius_angle_and_a_cure_that_works(tmp_path, roller, status):
    def job(radius):
        return disc({"kind": "roller", "radius": radius}, {"base_radius": 35 - radius}, law=lobe(rise=50))

    degrees, curvature = pitch_radii(job(roller))
    report = checked(tmp_path, job(roller))
    check = one(report, "undercut")
    assert (check.status, report.ok) == (status, status != "fail")
    assert (check.value, check.limit) == approx((1 / curvature.max(), 1.2 * roller), abs=2e-3)
    assert check.at == approx(degrees[curvature.argmax()], abs=0.05)
    if status != "pass":
        advised = float(check.message.split("roller of radius ")[1].split()[0])
        assert one(checked(tmp_path, job(advised)), "undercut").status == "pass"


def test_a_cusp_has_its_radius_angle_and_a_cure_that_works(tmp_path):
    u = np.linspace(0, 1, 90_001)
    radius = 20 + 20 * oracle.RISES["cycloidal"](u) + 20 * 8 / np.pi * np.sin(2 * np.pi * u)
    check = one(checked(tmp_path, disc(FLAT, {"base_radius": 20}, law=lobe(rise=90))), "cusp")
    assert (check.status, check.limit) == ("fail", 0)
    assert (check.value, check.at) == approx((radius.min(), 90 * u[radius.argmin()]), abs=0.005)
    needed = float(check.message.split("base_radius above ")[1].split()[0])
    for base, ok in ((needed + 0.002, True), (needed - 0.002, False)):
        assert checked(tmp_path, disc(FLAT, {"base_radius": base}, law=lobe(rise=90))).ok == ok


def test_a_narrow_face_fails_with_the_width_that_serves(tmp_path):
    def face(width):
        return one(checked(tmp_path, disc(FLAT | {"face_width": width, "offset": 3})), "face_width")

    check = face(40)
    assert (check.status, check.limit) == ("fail", 40)
    assert (check.value, check.at) == approx((2 * (60 / np.pi + 3), 60), abs=1e-3)
    assert face(float(check.message.split("at least ")[1].split()[0])).status == "pass"


def test_a_jump_in_velocity_fails_only_where_the_follower_cannot_keep_to_the_law(tmp_path):
    fast = lobe(90, 120, 20, "constant-velocity")
    report = checked(tmp_path, disc(law=fast))
    assert [check.at for check in checks_named(report, "velocity_jump")] == approx([0, 90, 165, 285])
    edge = one(report, "undercut")
    assert (edge.status, edge.value, edge.at) == ("fail", 0, approx(90)) and "polynomial" in edge.message
    assert f"{10 / np.cos(np.arctan(20 / (np.pi / 2) / 70) / 2) - 10:.4f} mm" in edge.message
    assert (
        one(checked(tmp_path, disc(law=lobe(150, 150, 3, "constant-velocity"))), "undercut").status == "warn"
    )
    assert "velocity drops" in one(checked(tmp_path, disc(FLAT, law=fast)), "cusp").message
    assert checked(tmp_path, disc({"kind": "knife"}, law=fast)).ok


def test_a_groove_is_checked_on_both_walls(tmp_path):
    keys = disc(
        {"kind": "roller", "radius": 14}, GROOVE | {"base_radius": 11, "clearance": 0.1}, law=lobe(rise=50)
    )
    degrees, curvature = pitch_radii(keys)
    checks = {check.message[:5].lower(): check for check in checks_named(checked(tmp_path, keys), "undercut")}
    for wall, bend in (("inner", curvature), ("outer", -curvature)):
        assert (checks[wall].value, checks[wall].limit) == approx((1 / bend.max(), 1.2 * 14.05), abs=2e-3)
        assert checks[wall].at == approx(degrees[bend.argmax()], abs=0.05)
        assert checks[wall].status == "fail"


def test_an_inner_track_is_undercut_where_the_pitch_curve_is_concave(tmp_path):
    keys = disc({"kind": "roller", "radius": 14}, {"track": "inner", "base_radius": 39}, law=lobe(rise=50))
    check = one(checked(tmp_path, keys), "undercut")
    assert (check.status, check.value) == ("fail", approx(-1 / pitch_radii(keys)[1].min(), abs=2e-3))


def test_a_groove_has_a_floor_and_half_its_clearance_on_each_wall(tmp_path):
    inner, outer, bore = designed(tmp_path, disc(part=GROOVE | KEYWAY | {"clearance": 0.1})).profiles[0].walls
    assert (inner.depth, outer.depth, bore.depth, inner.inside, outer.inside) == (6, 6, 10, False, True)
    assert [wall.curve.nearest(np.zeros(1, complex)).distance[0] for wall in (inner, outer)] == approx(
        [39.95, 60.05]
    )


def test_an_inner_track_with_a_floor_keeps_its_hub_clear_of_the_roller(tmp_path):
    part = {"track": "inner", "depth": 6, "base_radius": 50} | KEYWAY
    assert checked(tmp_path, disc(part=part)).ok
    check = one(checked(tmp_path, disc(part=part | {"hub_radius": 31})), "hub")
    assert (check.status, check.value, check.limit) == ("fail", 31, approx(30))


def test_a_conjugate_pair_shares_a_keyway_and_is_checked_twice(tmp_path):
    keys = disc(ROCKER, KEYWAY, law=lobe(rise=80), conjugate={"angle": 80, "arm": 50})
    main, second = designed(tmp_path, keys).profiles
    assert (main.name, second.name) == ("main", "return") and main.bore == second.bore
    assert np.array_equal(main.walls[1].curve.dense.start, second.walls[1].curve.dense.start)
    report = checked(tmp_path, keys)
    degrees, curvature = pitch_radii(keys, "return")
    check = checks_named(report, "undercut")[1]
    assert check.message.startswith("return cam") and check.at == approx(
        degrees[curvature.argmax()], abs=0.05
    )
    assert report.figures["return_min_pitch_radius"] == approx(1 / curvature.max(), abs=2e-3)
    assert one(report, "phasing").status == "pass"


def test_a_yoke_that_is_too_short_names_its_own_key(tmp_path):
    report = checked(tmp_path, disc(conjugate={}))
    assert report.figures["follower_distance"] == approx(120) and one(report, "phasing").status == "warn"
    steep = checks_named(checked(tmp_path, disc(conjugate={"distance": 90})), "pressure_angle")[1]
    assert steep.status == "warn" and "Raise conjugate.distance" in steep.message
    assert "well over 80 mm" in one(checked(tmp_path, disc(conjugate={"distance": 75})), "follower").message


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (disc(FLAT, GROOVE), "only a roller"),
        (disc(FLAT, {"track": "inner"}), "no inner track"),
        (disc(part=GROOVE | {"depth": 10}), "in two"),
        (disc(part=GROOVE | {"depth": 11}), "deeper"),
        (disc(part={"depth": 4}), "Remove depth"),
        (disc(part={"clearance": 0.1}), "part.clearance"),
        (disc(part={"track": "inner", "bore": 10}), "no metal for a bore"),
        (disc(part={"unloaded": [[0, 0.1]]}), "only a sector"),
        (disc(drive=lobe()), "only a sector"),
        (disc(part=GROOVE, conjugate={}), "outer tracks"),
        (disc(conjugate={"angle": 80}), "conjugate.angle"),
    ],
)
def test_keys_that_do_not_go_together_are_refused(tmp_path, keys, words):
    with pytest.raises(InputError, match=words):
        checked(tmp_path, keys)


@pytest.mark.parametrize("follower", [ROLLER | {"offset": 4}, ROCKER])
def test_the_preview_keeps_both_rollers_on_their_cams(tmp_path, follower):
    main, second, *rollers = designed(tmp_path, disc(follower, conjugate={})).views().mechanism.bodies
    for cam, roller in zip((main, second), rollers, strict=True):
        tip = roller.outline[0][:-1].mean()
        centres = (roller.place + tip * np.exp(1j * roller.turn)) * np.exp(-1j * cam.turn)
        gaps = np.abs(centres[::20, None] - cam.outline[0]).min(axis=1)
        assert gaps == approx(follower["radius"], abs=0.2)
