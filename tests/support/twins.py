"""Other people's files, and for each a twin with the same quirks that is written from a known law or outline.

The `shop_file` fixture gives a test each of the two in turn: its `path`, and what is known to be true of it.
"""

from collections.abc import Callable
from dataclasses import dataclass

import ezdxf
import numpy as np
from scipy.interpolate import make_interp_spline

from support.cam_oracle import RISES
from support.pin_oracle import Drive


@dataclass(frozen=True)
class Pair:
    real_name: str
    real_facts: dict
    write_twin: Callable  # to a path; gives the twin's facts


def twin_of(real_name, **real_facts):
    return lambda write_twin: Pair(real_name, real_facts, write_twin)


def _lobe(cam_angles, opens, closes, peak, power):
    return peak * np.sin(np.pi * np.clip((cam_angles - opens) / (closes - opens), 0, 1)) ** power


@twin_of("tcc3_exhaustLift.txt", peak=8.89, peak_at=123, opens=54, closes=196, nose_radius=5)
def exhaust_table(path):
    """Millimetres by crank degrees under two comments. The base circle has only its end rows.

    Outside `opens` and `closes` the lift is 0. `nose_radius` is under a flat face, on a base radius of 20.
    """
    opens, closes, peak = 42, 208, 5.5
    crank = np.r_[0, 2 * opens : 2 * closes + 1, 720]
    lifts = _lobe(crank / 2, opens, closes, peak, 3).round(4)
    rows = "".join(f"{angle} {lift:g}\n" for angle, lift in zip(crank, lifts, strict=True))
    path.write_text("# Lift of the outlet valve\n#CAD    mm\n" + rows)
    nose_radius = 20 + peak - 3 * peak * (180 / (closes - opens)) ** 2
    ends = {"opens": opens - 0.5, "closes": closes + 0.5}  # rounded rows place a ramp's foot to within a row
    return {"peak": peak, "peak_at": 125, "nose_radius": nose_radius} | ends


@twin_of("tcc3_intakeLift.txt", peak=8.889, first_lift=0.228, last_line=257)
def intake_table(path):
    """Metres in brackets, no header, at an odd step. The last digit scatters; the ramps are cut off."""
    peak, crank = 6.3, 341.2 + 0.913721 * np.arange(283)
    lifts = _lobe(crank / 2, 160, 310, peak, 2) + np.random.default_rng(1).normal(0, 0.0007, len(crank))
    lifts = np.r_[0, 0, lifts[1:].round(3), 0]
    rows = zip([0, *crank, 720], lifts / 1000, strict=True)
    path.write_text("".join(f"({angle:.6f}  {lift:.6f})\n" for angle, lift in rows))
    return {"peak": peak, "first_lift": lifts[2], "last_line": len(lifts) - 1}


@twin_of("pyaate_iv_lifts.txt", peak=19.266, quiet=(60, 150), lobe=(160, 250))
def noisy_trace(path):
    """Millimetres that are headed as metres, in 19 digits. The baseline rings, and drifts below zero.

    So the ends do not meet. `quiet` and `lobe` are stretches of cam angle.
    """
    peak, crank = 14.7, np.arange(1, 1441) / 2
    sag = 0.04 + 0.5 * np.exp(-crank / 30) + 0.35 * np.exp((crank - 720) / 25)
    ringing = np.exp(-crank / 16) * (
        0.45 * np.cos(crank * 0.8) + np.random.default_rng(2).normal(0, 0.02, 1440)
    )
    lifts = _lobe(crank / 2, 175, 265, peak + 0.04, 3) - sag + ringing
    np.savetxt(path, np.c_[crank, lifts.round(8)], delimiter="\t", header="crank [CAD], valve [m]")
    return {"peak": peak, "quiet": (70, 160), "lobe": (170, 270)}


@twin_of("mechanism_cam_coordinates.txt", base_radius=1.3, lift=1, rise=90, top=90, start=90)
def knife_cam_points(path):
    """X, Y and a Z of 0 in inches, with tabs and no header. They run clockwise, and stop short of closing."""
    base, lift, rise, top, start = 1.65, 0.8, 100, 50, 70
    angles = np.arange(0, 2 * np.pi, 0.0071)
    up, down = (
        RISES["cycloidal"](np.clip((np.degrees(angles) - at) / rise, 0, 1))
        for at in (start, start + rise + top)
    )
    points = (base + lift * (up - down)) * np.exp(-1j * angles)
    path.write_text("".join(f"{point.real:.8f}\t{point.imag:.8f}\t0\n" for point in points))
    return {"base_radius": base, "lift": lift, "rise": rise, "top": top, "start": start}


@twin_of(
    "cycloid_N14_R34_Rr3.5_E1.5.dxf",
    layer="Cycoidal Disk",
    wheel={"pins": 14, "pin_circle_radius": 34, "pin_radius": 3.5, "eccentricity": 1.5},
)
def half_lobe_drawing(path):
    """A spline of fit points alone and two lines to the axis, in millimetres that are headed as metres.

    A second layer holds a slice of another part.
    """
    wheel, layer = {"pins": 12, "pin_circle_radius": 41, "pin_radius": 4.2, "eccentricity": 1.9}, "Rotor lobe"
    angle, radius = (values[::-1][::53] for values in Drive(**wheel, teeth=11).half_tooth)
    flank = [(point.real, point.imag) for point in 1j * radius * np.exp(1j * angle)]
    document = ezdxf.new("R2010", units=6)
    space = document.modelspace()
    space.add_spline(flank, dxfattribs={"layer": layer})
    for end in (flank[-1], flank[0]):
        space.add_line(end, (0, 0), {"layer": layer})
    space.add_spline([(x, y + 4) for x, y in flank[::4]], dxfattribs={"layer": "Housing"})
    space.add_line((0, flank[-1][1] + 4), (0, 47), {"layer": "Housing"})
    space.add_arc((0, 2), 45, 90, 105, dxfattribs={"layer": "Housing"})
    document.saveas(path)
    return {"layer": layer, "wheel": wheel}


@twin_of("trimesh_cycloidal.dxf", extents=[-1.8802, -1.9617, 2.0194, 1.9562], within=0.05)
def bare_spline_drawing(path):
    """A disc in inches, as one spline with uneven knots, no degree and no subclass marks: ezdxf refuses it.

    The real file's extents are its header's, which are those of the control points.
    """

    def on_the_disc(turns):
        points = (1.4 + 0.07 * np.cos(18 * np.pi * turns)) * np.exp(2j * np.pi * turns) + 0.05
        return np.c_[points.real, points.imag]

    turns = np.linspace(0, 1, 160)
    turns += 0.003 * np.sin(22 * np.pi * turns)
    spline, exact = make_interp_spline(turns, on_the_disc(turns)), on_the_disc(np.linspace(0, 1, 5000))
    tags = [
        (0, "SECTION"),
        (2, "HEADER"),
        (9, "$ACADVER"),
        (1, "AC1006"),
        (9, "$INSUNITS"),
        (70, 1),
        (0, "ENDSEC"),
    ]
    tags += [(0, "SECTION"), (2, "ENTITIES"), (0, "SPLINE"), (5, 139000111222333), (8, 0), (62, 0)]
    tags += [(40, knot) for knot in spline.t]
    tags += [tag for x, y in spline.c for tag in ((10, x), (20, y), (30, 0.0))]
    path.write_text("".join(f"{code}\n{value}\n" for code, value in [*tags, (0, "ENDSEC"), (0, "EOF")]))
    return {"extents": [*exact.min(axis=0), *exact.max(axis=0)], "within": 0.0002}
