"""Sector cams: curvature against relative time, standstills, unloaded stretches and the closed outline."""

import numpy as np
import pytest
import shapely
from pytest import approx

from cncam.core.errors import InputError
from support import cam_oracle as oracle
from support.disc_jobs import ROLLER, checked, designed, one, sector, segments
from support.jobs import cli, write_job

END = {"unloaded": [[0.975, 1]]}


def radius_at(design, times):
    (piece, *_) = design.profiles[0].guides["PITCH"][0].pieces
    return 1 / piece.evaluate(1 - np.array(times, dtype=float)).curvature


def test_the_pitch_radius_has_its_known_values(tmp_path):
    design = designed(tmp_path, sector())
    radii = radius_at(design, [0.01, 0.25, 0.5, 0.75, 0.99])
    assert radii == approx([-3.96, 68.35, 48.87, 44.71, 6.02], abs=0.005)
    assert radius_at(design, [0, 1]) == approx(0, abs=1e-6)
    (stretch,) = next(check for check in design.checks if check.name == "undercut").stretches
    assert radius_at(design, [0.9825])[0] > 1.2 * 8 > radius_at(design, [0.9835])[0]
    assert sorted(stretch) == approx([0.983, 1], abs=0.002)


def test_an_undercut_at_a_standstill_fails_until_it_is_called_unloaded(tmp_path):
    report = checked(tmp_path, sector())
    check = one(report, "undercut")
    assert (report.ok, check.value, check.at) == (False, approx(0, abs=1e-6), approx(1))
    assert "add [0.98, 1] to part.unloaded" in check.message
    report = checked(tmp_path, sector({"unloaded": [[0.98, 1]]}))
    trimmed = one(report, "trimmed")
    assert report.ok and one(report, "undercut").status == "pass"
    assert trimmed.status == "warn" and 0.987 < trimmed.at < 1 and 0 < trimmed.value < 0.0002


def test_trimming_may_not_reach_into_a_loaded_stretch(tmp_path):
    def job(start):
        law = segments(("cycloidal", 70, 6), ("cycloidal", 14, 12), ("dwell", 6))
        return sector({"unloaded": [[start, 1]]}, law=law, drive=None, limits={"undercut": 1})

    failing = one(checked(tmp_path, job(0.87)), "trimmed")
    assert failing.status == "fail" and "Widen part.unloaded" in failing.message
    assert one(checked(tmp_path, job(0.78)), "trimmed").status == "warn"


@pytest.mark.parametrize("drive", ["harmonic", "cycloidal", "poly-4567"])
@pytest.mark.parametrize("law", ["constant-velocity", "harmonic", "cycloidal", "poly-4567"])
def test_no_standstill_lets_a_nan_out(tmp_path, drive, law):
    keys = sector(law=segments((law, 90, 15)), drive=segments((drive, 90, 1)), load={"torque": 5})
    design = designed(tmp_path, keys)
    assert design.profiles and all(np.isfinite(chart.values).all() for chart in design.views().charts)
    assert not any(np.isnan(each.value or 0) for each in (*design.figures, *design.checks))
    if law == drive:  # the swing is then in step with the cam's angle
        even = designed(tmp_path, sector(law=segments(("constant-velocity", 90, 15)), drive=None))
        assert [each.value for each in design.figures[:2]] == approx(
            [each.value for each in even.figures[:2]], rel=0.01
        )


def test_non_working_zones_are_where_the_pressure_angle_passes_its_limit(tmp_path):
    keys = sector({"span": 60}, ROLLER, law=segments(("cycloidal", 60, 25)), drive=None)
    u = np.linspace(0, 1, 100_001)
    steep = u[75 / np.pi * (1 - np.cos(2 * np.pi * u)) / (45 + 25 * oracle.RISES["cycloidal"](u)) > 3**-0.5]
    (zone,) = checked(tmp_path, keys).tables["non_working_zones"]
    assert (zone["from"], zone["to"], zone["loaded"]) == (
        approx(steep[0], abs=4e-4),
        approx(steep[-1], abs=4e-4),
        "yes",
    )
    assert zone["to_angle"] == approx(60 * zone["to"])


def test_a_law_that_moves_while_the_drive_rests_jams(tmp_path):
    report = checked(
        tmp_path, sector(drive=segments(("harmonic", 40, 0.5), ("dwell", 10), ("harmonic", 40, 1)))
    )
    assert one(report, "pressure_angle").status == "fail"
    assert any(zone["from"] < 0.45 and zone["to"] > 0.55 for zone in report.tables["non_working_zones"])


def test_cam_and_follower_may_rest_together(tmp_path):
    law = segments(("harmonic", 40, 6), ("dwell", 10), ("harmonic", 40, 12))
    drive = segments(("harmonic", 40, 45), ("dwell", 10), ("harmonic", 40, 90))
    even = checked(tmp_path, sector(law=segments(("constant-velocity", 90, 12)), drive=None)).figures
    report = checked(tmp_path, sector(law=law, drive=drive))
    assert report.ok and report.figures["min_pitch_radius"] == approx(even["min_pitch_radius"], rel=1e-3)


@pytest.mark.parametrize("whole", [1, 100])
def test_a_drive_may_be_a_table(tmp_path, whole):
    time = np.linspace(0, 1, 51)
    rows = np.column_stack([whole * time, 90 * oracle.RISES["harmonic"](time)])
    np.savetxt(tmp_path / "drive.csv", rows, fmt="%.4f", delimiter=",")
    design = designed(tmp_path, sector({"unloaded": [[0, 0.05], [0.95, 1]]}, drive={"table": "drive.csv"}))
    assert not [check.message for check in design.checks if check.status == "fail"]
    centres = oracle.Mechanism(sector()).centre(np.linspace(0.05, 0.95, 181))
    assert design.profiles[0].walls[0].curve.nearest(centres).distance == approx(8, abs=0.001)


@pytest.mark.parametrize("rotation", ["ccw", "cw"])
@pytest.mark.parametrize("span", [15, 90, 200, 280, 340])
def test_the_outline_is_one_smooth_plate_round_the_bore(tmp_path, span, rotation):
    part = {"span": span, "rotation": rotation, "bore": 16}
    keys = sector(part, ROLLER, law=segments(("poly-345", span, span / 20)), drive=None)
    curve = designed(tmp_path, keys).profiles[0].walls[0].curve
    points = curve.dense.polyline(0.001)
    plate = shapely.Polygon(np.column_stack([points.real, points.imag]))
    assert plate.is_valid and plate.contains(shapely.Point(0, 0).buffer(11.9)) and curve.dense.area > 0
    assert np.abs(curve.joint_turns).max() < 1e-4
    centres = oracle.Mechanism(keys).centre(np.linspace(0, 1, 101))
    assert shapely.distance(plate, shapely.points(centres.real, centres.imag)) == approx(10, abs=0.0015)


def test_the_law_is_listed_against_relative_time(tmp_path):
    keys = sector({"base_radius": 2, "thickness": 0.5}, {"kind": "knife"}, units="inch", operations=[])
    keys["law"] = segments(("cycloidal", 90, 0.4))
    header, *rows = cli("law", write_job(tmp_path, keys), "--step", 25).out.splitlines()
    table = np.loadtxt(rows, delimiter=",")
    assert header.startswith("time,") and table[:, 0] == approx([0, 0.25, 0.5, 0.75, 1])
    assert table[2, 1:3] == approx([0.2, 0.8])


def test_ends_that_leave_no_room_fail(tmp_path):
    keys = sector({"span": 358}, ROLLER, law=segments(("poly-345", 358, 6)), drive=None)
    assert not checked(tmp_path, keys).ok
    slot = sector({"span": 335, "track": "groove"}, ROLLER, law=segments(("poly-345", 335, 2)), drive=None)
    assert "run into each other" in one(checked(tmp_path, slot), "outline").message
    assert (
        "hub_radius less than 35"
        in one(checked(tmp_path, sector(END | {"hub_radius": 36})), "outline").message
    )


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (sector(drive=segments(("harmonic", 90, 0.8))), "from 0 to 1"),
        (sector(drive=segments(("harmonic", 60, 1.2), ("harmonic", 30, 1))), "backwards"),
        (sector(law=segments(("harmonic", 80, 5)), drive=None), "add up to 80"),
        (sector({"unloaded": [[0.5, 0.2]]}), "do not rise"),
        (sector({"unloaded": [[0, 1]]}), "nothing is left"),
        (sector({"track": "inner"}), "inner track"),
        (sector(follower={"kind": "flat"}), "Use a roller"),
    ],
)
def test_a_sector_that_makes_no_sense_is_refused(tmp_path, keys, words):
    with pytest.raises(InputError, match=words):
        checked(tmp_path, keys)
