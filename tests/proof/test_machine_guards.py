"""Programs that ask more of a machine than its file allows."""

import pytest

from cncam.core.context import Context
from cncam.nc.machine_files import load_machine
from cncam.nc.post_lookup import find_post
from cncam.proof.axis_limits import axis_checks
from cncam.proof.capability import capability_checks


def checked(checks, folder, machine_keys, blocks, extends="linuxcnc-mill"):
    (folder / "shop.toml").write_text(f'format = 1\nextends = "{extends}"\n{machine_keys}\n')
    machine = load_machine("shop.toml", folder)
    trace = find_post(machine.post).read(f"G21 G90\n{blocks}\nM2\n", machine)
    return {check.name: check for check in checks(trace, machine, Context())}


@pytest.mark.parametrize("manner", ["sign = -1", "diameter = true", "shift = 5"])
@pytest.mark.parametrize(("word", "found"), [(20, []), (20.1, ["travel"]), (-0.1, ["travel"])])
def test_the_ends_of_travel_are_those_of_the_printed_word(tmp_path, manner, word, found):
    axis = f"axes.X = {{ min = 0, max = 20, {manner} }}"
    assert list(checked(capability_checks, tmp_path, axis, f"G0 X{word}")) == found


@pytest.mark.parametrize(("limit", "found"), [("min = -19.9", ["travel"]), ("max = 0.1", [])])
def test_a_clockwise_arc_reaches_out_on_its_own_side(tmp_path, limit, found):
    blocks = "G0 X20 Y0\nG2 X-20 I-20 F9"
    assert list(checked(capability_checks, tmp_path, f"axes.Y.{limit}", blocks)) == found


def test_the_spindles_top_speed_holds_backwards_too(tmp_path):
    assert list(checked(capability_checks, tmp_path, "top_spindle = 3000", "S3001 M4\nG0 X0")) == ["spindle"]


@pytest.mark.parametrize(
    ("machine_keys", "blocks", "name", "share"),
    [
        ("feeds.top = 1000", "G1 X53 Z4 F1500", "axis_speed", 1.5),
        ("", "G1 C-10 F16200", "axis_speed", 1.5),
        # From 150 deg/s to 50 in the 1/75 s between the blocks' middles: 7500 deg/s2.
        ("", "G1 C1 F9000\nC2 F3000", "axis_acceleration", 7500 / 3600),
        ("", "G1 C1 F3000\nC2 F9000", "axis_acceleration", 7500 / 3600),
    ],
)
def test_an_axis_is_asked_too_much(tmp_path, machine_keys, blocks, name, share):
    check = checked(axis_checks, tmp_path, machine_keys, f"G0 X50 Z0 C0\n{blocks}", "linuxcnc-polar")[name]
    assert (check.status, check.value) == ("fail", pytest.approx(share))


@pytest.mark.parametrize("halt", ["M0", "G4 P1"])
def test_the_control_ramps_down_to_a_halt_by_itself(tmp_path, halt):
    blocks = f"G0 X50 Z0 C0\nG1 C1 F9000\n{halt}\nC2 F3000"
    assert checked(axis_checks, tmp_path, "", blocks, "linuxcnc-polar")["axis_acceleration"].status == "pass"
