"""A wire program that has been tampered with fails its proof."""

import re

import numpy as np
import pytest

import cncam
from cncam.core.errors import InputError
from support.proving import Bench, disc, line_of
from support.wire_jobs import KEYED, NUMBERED, PASSES, WIRE, failures, wired

SMALL = {"law": {"segments": [{"motion": "harmonic", "angle": 180, "to": to} for to in (2, 0)]}}


def maker(tmp_path_factory, part, **keys):
    folder = tmp_path_factory.mktemp("wire")
    report, text = wired(folder, part, SMALL, **keys)
    assert report.ok

    def verify(change):
        changed = change(text.replace("\r\n", "\n"))
        assert changed != text.replace("\r\n", "\n")
        (folder / "edited.txt").write_text(changed)
        return cncam.verify(folder / "edited.txt", folder / "job.toml"), changed.split("\n")

    return verify


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return maker(tmp_path_factory, KEYED)


@pytest.fixture(scope="module")
def coded(tmp_path_factory):
    return maker(tmp_path_factory, {}, machine="mitsubishi-wire", compensation="control", passes=NUMBERED)


@pytest.fixture(scope="module")
def three_b(tmp_path_factory):
    return maker(tmp_path_factory, {}, machine="3b-wire", alternate=True)


def last(old, new):
    return lambda text: new.join(text.rsplit(old, 1))


def first(old, new):
    return lambda text: text.replace(old, new, 1)


def outside(text):
    """What comes before the cam's outside, then its three passes and its cut-off, each with its threading."""
    head, tail = text.split(": profile)\n")
    parts = re.split(r"(?=M0 \(Take the wire out|\(Secure)", tail)
    return [head + ": profile)\n", *parts[1:]]


def reordered(*order):
    return lambda text: "".join(outside(text)[index] for index in order)


def shifted(index, by):
    def change(text):
        parts = outside(text)
        parts[index] = re.sub(r"X(-?[\d.]+)", lambda found: f"X{float(found[1]) + by:.4f}", parts[index])
        return "".join(parts)

    return change


def short_cut_home(text):
    """The rough cut goes straight back to its hole, across the scrap that holds the tab."""
    parts = outside(text)
    parts[1] += re.search(r"G0 (X.*\n)", parts[1]).expand(r"G1 \1")
    return "".join(parts)


def cut_off_first(text):
    head, rough, skim, finish, cut_off = outside(text)
    return head + rough + cut_off.replace("M2\n", "") + skim + finish + "M2\n"


def outside_first(text):
    head, *passes = outside(text)
    opening, bore = head.split("(Start hole X0 Y0: bore)\n")
    cam = "".join(passes).replace("M2\n", "M0 (Take the wire out)\n")
    return opening + cam + bore + "M2\n"


@pytest.mark.parametrize(
    ("change", "name", "message"),
    [
        (shifted(1, 0.004), "gouge", "In pass 1, which is to leave 0.05 mm"),
        (shifted(2, 0.004), "gouge", "In pass 2"),
        (shifted(3, 0.004), "leftover", "In pass 3"),
        (reordered(0, 1, 3, 4), "leftover", "In pass 2"),
        (reordered(0, 2, 1, 3, 4), "pass_order", "where pass 1 has not been"),
        (reordered(0, 1, 3, 2, 4), "pass_order", "where pass 2 has not been"),
        (last("\nM0\n", "\n"), "tab", "with no stop before its tab"),
        (last("\nM0\n", "\nM1\n"), "tab", "an optional stop will not do"),
        (first("\nM0\n", "\n"), "tab", "scrap of the bore free with no stop"),
        (first("slug)\nM0\n", "slug)\n"), "tab", "Stop to take it out"),
        (lambda text: text[: text.index("(Secure the part")] + "M2\n", "tab", "never closes"),
        (short_cut_home, "tab", "cuts the part free with no stop"),
        (cut_off_first, "tab", "cuts the part after line"),
        (outside_first, "tab", "cuts the part after line"),
        (last("M0 (Take the wire out)\n", ""), "threading", "positions with the wire threaded"),
        (last("M0 (Thread the wire)\n", ""), "threading", "cuts with no wire threaded"),
    ],
)
def test_a_tampered_program_fails(plain, change, name, message):
    report, _ = plain(change)
    assert message in failures(report)[name].message


def test_a_tab_that_is_all_but_cut_before_the_stop_fails(plain):
    def nibbled(text):
        """In the bore, the rough cut runs on to within half a millimetre of its start, and comes back."""
        back = re.search(r"(X\S+ Y\S+) I.*\nG1 X.*\n(?=M0 \(Take)", text)
        x, y = (float(word[1:]) for word in back[1].split())
        there = f"G2 X-9.7722 Y-0.5 I{-x} J{-y}\nG3 {back[1]} I9.7722 J0.5\n"
        cut = text.index("\n", back.start()) + 1
        return text[:cut] + there + text[cut:]

    assert "of tab holds the scrap of the bore" in failures(plain(nibbled)[0])["tab"].message


def test_the_faulty_line_is_named(plain):
    report, lines = plain(first("X12.665", "X12.675"))
    assert failures(report)["gouge"].value == pytest.approx(0.01, abs=0.0002)
    assert "X12.675" in lines[failures(report)["gouge"].line - 1]


def test_harmless_edits_pass_and_a_new_start_hole_is_pointed_out(plain):
    report, _ = plain(lambda text: text.replace("F2.", "F2.4").replace("G0 X0. Y0.", "G0 X1. Y0."))
    assert report.ok
    assert ["X1 Y0" in check.message for check in report.checks if check.name == "start_hole"] == [
        False,
        True,
    ]


@pytest.mark.parametrize(
    ("change", "name", "message"),
    [
        (first("H3=0.135", "H3=0.131"), "gouge", "In pass 3"),
        (first("H1=0.215", "H1=0.135"), "gouge", "In pass 1"),
        (last("G42 H3", "G41 H3"), "gouge", "In pass 3"),
        (first("E903", "E901"), "leftover", "no cut at pass 3's offset"),
        (first("E902", "E777"), "conditions", "condition 777"),
        (first("E901\n", ""), "conditions", "no condition"),
        (last("M84\n", ""), "threading", "with the power off"),
        (lambda text: re.sub(r"G92 X\S+", "G92 X0.", text), "gouge", "into the profile"),
    ],
)
def test_registers_and_codes_are_proven(coded, change, name, message):
    report, _ = coded(change)
    assert message in failures(report)[name].message


def test_an_offset_that_the_program_does_not_store_is_pointed_out(coded):
    report, _ = coded(first("H2=0.155\n", ""))
    [warning] = [check for check in report.checks if check.status == "warn"]
    assert "H2" in warning.message and "0.155 mm" in warning.message


def test_a_code_that_the_machine_file_lacks_is_not_passed(coded):
    with pytest.raises(InputError, match="M22"):
        coded(first("M21", "M22"))


@pytest.mark.parametrize(
    ("change", "name"),
    [
        (first("\nD\n", "\n"), "tab"),
        (lambda text: "B10 B0 B10 GX L1\n" + text, "gouge"),
        (first("NR", "SR"), "gouge"),
    ],
)
def test_3b_is_proven_too(three_b, change, name):
    assert name in failures(three_b(change)[0])


def by_hand(*cuts):
    """Each cut starts at its own threading."""
    blocks = (f"G0 {start}\nM0 (Thread the wire)\n{rest}\nM0 (Take the wire out)\n" for start, rest in cuts)
    return f"G21 G90 G94 F2.\n{''.join(blocks)}M2\n"


def round_the_disc(radius, tab=3):
    """From a start hole at X8, round a disc of radius 5 as far as its tab."""
    end = radius * np.exp(-1j * tab / 5)
    return f"G1 X{radius}\nG3 X{end.real:.5f} Y{end.imag:.5f} I{-radius}"


def cut_off(tab=3):
    start = 5.215 * np.exp(-1j * tab / 5)
    return f"G3 X5.215 Y0. I{-start.real:.5f} J{-start.imag:.5f}"


def small_disc(folder, passes=1, machine_keys="", **keys):
    return Bench(folder, disc(WIRE | {"passes": PASSES[:passes]} | keys, radius=5), machine_keys)


HOLE = "X8. Y0."


@pytest.mark.parametrize(("tab", "found"), [(3, False), (4, True)])
def test_a_stop_too_long_before_the_cut_off(tmp_path, tab, found):
    text = by_hand((HOLE, f"{round_the_disc(5.215, tab)}\nM0\n{cut_off(tab)}"))
    assert ("tab" in small_disc(tmp_path).faults(text)) == found


def test_the_stop_comes_after_the_skims(tmp_path):
    bench, rough = small_disc(tmp_path, 2), round_the_disc(5.215)
    end, inner = (radius * np.exp(-0.6j) for radius in (5.215, 5.155))
    skim = (
        f"G1 X{inner.real:.5f} Y{inner.imag:.5f}\nG2 X5.155 Y0. I{-inner.real:.5f} J{-inner.imag:.5f}\n"
        f"{round_the_disc(5.155)}\nG1 X{end.real:.5f} Y{end.imag:.5f}"
    )
    assert "tab" not in bench.faults(by_hand((HOLE, f"{rough}\n{skim}\nM0\n{cut_off()}")))
    early = bench.faults(by_hand((HOLE, f"{rough}\nM0\n{skim}\n{cut_off()}")))
    assert "with no stop before its tab" in early["tab"].message


def test_every_threading_needs_one_of_the_jobs_start_holes(tmp_path):
    text = by_hand((HOLE, f"{round_the_disc(5.215)}\nM0\n{cut_off()}"), ("X0. Y8.", "G1 Y9."))
    hole = small_disc(tmp_path, start_holes=[[8, 0]]).faults(text)["start_hole"]
    assert (hole.status, hole.line) == ("fail", line_of(text, "G1 Y9."))


def test_the_stock_of_a_missing_last_pass_counts_as_left(tmp_path):
    bench = small_disc(tmp_path, 2)
    text = by_hand((HOLE, f"{round_the_disc(5.215)}\nM0\n{cut_off()}"))
    assert bench.proven(text).proof.leftover == pytest.approx(0.05 - 0.01, abs=1e-4)


def test_with_no_g0_an_arc_is_still_a_cut(tmp_path):
    text = by_hand((HOLE, f"{round_the_disc(5.215)}\nM0\n{cut_off()}")).replace("G0 ", "G1 ")
    bench = small_disc(tmp_path, machine_keys="rapids = false")
    assert "threading" not in bench.faults(text)
    assert "no wire threaded" in bench.faults(text.replace("M2", "G2 I1.\nM2"))["threading"].message
