"""Forces, contact stress, torque and lift-off, against closed forms."""

import numpy as np
import pytest
from pytest import approx

from cncam.core.errors import InputError
from support import cam_oracle as oracle
from support.disc_jobs import FLAT, ROCKER, checked, designed, disc, lobe, one, sector, segments

STEEL = 210_000 / (2 * (1 - 0.3**2))
ROUND = segments(("dwell", 360))
SPRUNG = {"speed": 600, "mass": 1.5, "spring_preload": 100, "spring_rate": 8}
# The reference law's rise.
U = np.linspace(0, 1, 100_001)
S, V, A = (
    20 * oracle.RISES["cycloidal"](U),
    30 / np.pi * (1 - np.cos(2 * np.pi * U)),
    90 / np.pi * np.sin(2 * np.pi * U),
)
INERTIA = 1.5e-3 * (20 * np.pi) ** 2 * A


def hertz(force, curvature, width=10):
    return np.sqrt(force * STEEL * curvature / (np.pi * width))


def test_the_stress_has_its_known_value_and_a_cure_that_works(tmp_path):
    report = checked(tmp_path, disc(law=ROUND, load={"force": 1000, "stress_limit": 600}))
    check = one(report, "contact_stress")
    assert (check.status, check.value, check.limit) == ("warn", approx(677.6, abs=0.05), 600)
    wider = {"thickness": float(check.message.split("contact to ")[1].split()[0])}
    keys = disc(part=wider, law=ROUND, load={"force": 1000, "stress_limit": 600})
    assert one(checked(tmp_path, keys), "contact_stress").status == "pass"


def test_a_sprung_slide_agrees_with_the_textbook(tmp_path):
    figures = checked(tmp_path, disc(load=SPRUNG)).figures
    push, radius = 100 + 8 * S + INERTIA, 50 + S
    normal = push * np.hypot(radius, V) / radius
    metal = (radius**2 + V**2) ** 1.5 / (radius**2 + 2 * V**2 - radius * A) - 10
    assert figures["max_normal_force"] == approx(normal.max())
    assert figures["max_shaft_torque"] == approx((push * V).max() / 1000)
    assert figures["max_contact_stress"] == approx(hertz(normal, 0.1 + 1 / metal).max())
    assert figures["lift_off_speed"] == approx(600 / np.sqrt((-INERTIA / (100 + 8 * S)).max()))


def test_a_flat_face_and_other_materials(tmp_path):
    load = {"force": 500, "width": 8, "cam_material": {"modulus": 105_000}, "follower_material": "steel"}
    stress = checked(tmp_path, disc(FLAT, load=load)).figures["max_contact_stress"]
    assert stress == approx(hertz(500, 1 / 29.336, 8) * np.sqrt(2 / 3), rel=1e-4)


def test_a_rocker_takes_torques(tmp_path):
    load = {"speed": 300, "inertia": 0.004, "spring_preload": 3, "spring_rate": 0.2}
    figures = checked(tmp_path, disc(ROCKER, {"base_radius": 35}, load=load)).figures
    torque = 3 + 0.2 * S + 0.004 * (10 * np.pi) ** 2 * np.radians(A)
    assert figures["max_shaft_torque"] == approx((torque * np.radians(V)).max())
    still = checked(tmp_path, disc(ROCKER, {"base_radius": 92}, law=ROUND, load={"torque": 6})).figures
    assert still["max_normal_force"] == approx(6000 / 48)  # a 60, 80, 100 triangle's height


def test_an_inch_job_gives_the_same_load_in_its_own_units(tmp_path):
    lbf = 4.448222
    load = {"speed": 600, "mass": 1.5 / 0.4535924, "spring_preload": 100 / lbf, "spring_rate": 8 * 25.4 / lbf}
    part, roller = {"base_radius": 40 / 25.4, "thickness": 10 / 25.4}, {"kind": "roller", "radius": 10 / 25.4}
    inch = checked(tmp_path, disc(roller, part, units="inch", law=lobe(to=20 / 25.4), load=load)).figures
    mm = checked(tmp_path, disc(load=SPRUNG)).figures
    sizes = {
        "max_normal_force": lbf,
        "max_shaft_torque": 0.1129848,
        "max_contact_stress": 0.006894757,
        "lift_off_speed": 1,
    }
    assert [inch[name] * size for name, size in sizes.items()] == approx(
        [mm[name] for name in sizes], rel=1e-5
    )


@pytest.mark.parametrize(
    ("keys", "speed", "words"),
    [
        (
            disc(load=SPRUNG | {"speed": 900}),
            600 / np.sqrt((-INERTIA / (100 + 8 * S)).max()),
            "spring_preload",
        ),
        (disc(load={"force": [[0, 50], [150, -5], [170, 50]]}), 0, "pulls the follower off"),
        (disc(law=lobe(150, 150, 3, "constant-velocity"), load=SPRUNG), 0, "jump in velocity"),
        # In a ring the spring pushes outwards, and is shortest at lift 0.
        (
            disc(part={"track": "inner", "base_radius": 60}, load=SPRUNG | {"speed": 900}),
            600 / np.sqrt((INERTIA / (100 + 8 * (20 - S))).max()),
            "spring_preload",
        ),
    ],
)
def test_lift_off_warns_with_its_speed(tmp_path, keys, speed, words):
    check = one(checked(tmp_path, keys), "lift_off")
    assert (check.status, check.limit) == ("warn", approx(speed)) and words in check.message


def test_an_outside_force_may_peak_within_a_dwell(tmp_path):
    load = {"force": [[0, 0], [149, 0], [150, 900], [151, 0], [360, 0]], "stress_limit": 2000}
    check = one(checked(tmp_path, disc(load=load)), "contact_stress")
    assert (check.value, check.at) == approx((hertz(900, 0.1 + 1 / 60), 150), rel=1e-5)


@pytest.mark.parametrize("grooved", [True, False])
def test_a_closed_track_hands_the_force_to_its_other_wall(tmp_path, grooved):
    load = {"speed": 600, "mass": 1.5}
    keys = disc(part={"track": "groove"}, load=load) if grooved else disc(conjugate={}, load=load)
    report = checked(tmp_path, keys)
    radius = 50 + S if grooved else 70 - S
    assert report.figures["max_return_force"] == approx((-INERTIA * np.hypot(radius, V) / radius).max())
    assert "lift_off_speed" not in report.figures
    crossings = [(row["at"], row["onto_wall"]) for row in report.tables["crossovers"]]
    assert crossings == [(approx(60), "returning"), (approx(240), "lifting")]


def test_a_driven_sector_is_loaded_against_relative_time(tmp_path):
    keys = sector({"unloaded": [[0.975, 1]]}, load={"speed": 300, "inertia": 0.01, "spring_preload": 5})
    charts = {chart.title: chart for chart in designed(tmp_path, keys).views().charts}
    k, torque = charts["Shaft torque"].stations[1:-1], charts["Shaft torque"].values[1:-1]
    effort = 5 + 0.01 * np.radians(15) * 2 * np.pi * np.sin(2 * np.pi * k) / 0.1**2  # a stroke takes 0.1 s
    ratio = 15 * (1 - np.cos(2 * np.pi * k)) / (90 * np.pi / 2 * np.sin(np.pi * k))
    assert torque == approx(np.where(k < 0.975 - 1e-9, effort * ratio, 0))
    assert charts["Contact stress"].suffix == "MPa" and charts["Contact stress"].values[-1] == 0


def test_a_knife_has_no_stress_to_give(tmp_path):
    report = checked(tmp_path, disc({"kind": "knife"}, load={"force": 10}))
    assert one(report, "contact_stress").status == "warn" and "max_contact_stress" not in report.figures


@pytest.mark.parametrize(
    ("load", "words"),
    [
        ({"mass": 1}, "Add speed"),
        ({"speed": 10}, "nothing loads"),
        ({"speed": 10, "inertia": 1}, "Give mass, in kg"),
        ({"force": 1, "width": 11}, "wider than the wall"),
        ({"force": 1, "cam_material": {"modulus": 210}}, "steel has 210000 MPa"),
        ({"force": [[10, 1], [5, 2]]}, "do not rise"),
        ({"force": [[0, 1], [400, 2]]}, "past the law"),
        ({"force": [[0, 1], [360, 2]]}, "one place"),
    ],
)
def test_a_load_that_makes_no_sense_is_refused(tmp_path, load, words):
    with pytest.raises(InputError, match=words):
        checked(tmp_path, disc(load=load))
