"""The two cams of a band-saw sharpener, measured by the tooth that they grind."""

import math
from functools import partial

import numpy as np
import shapely

from properties import flat_parts
from properties.draws import between, rotation, some
from properties.flat_parts import OPERATIONS, Room, finishing_offset, flat_operations, paths
from properties.trial import Case, Form
from support import saw_oracle

_TOOTH_TOLERANCE = 0.02  # mm: the default


def _tooth(chance):
    pitch = between(chance, 12, 32)
    depth = round(pitch * chance.uniform(0.22, 0.3), 2)
    tooth = {"pitch": pitch, "depth": depth, "hook_angle": between(chance, -4, 14)}
    return tooth | {"back_angle": between(chance, 28, 40), "gullet_radius": round(depth * 0.45, 2)}


def _cam(chance, stroke):
    """For that travel of the pawl or the wheel."""
    ratio = between(chance, 0.9, 1.6) * chance.choice([1, 1, -1])
    base = round(max(stroke / abs(ratio) * chance.uniform(2.8, 4), 40), 1)
    follower = {"kind": "roller", "radius": between(chance, 5, 9)}
    if chance.random() < 0.4:
        arm = round(base * chance.uniform(1.4, 2), 1)
        follower |= {"arm": arm, "pivot": round(math.hypot(arm, base + follower["radius"]), 1)}
    else:
        follower |= some(chance, offset=between(chance, -5, 5))
    return {"base_radius": base, "follower": follower, "ratio": ratio, "angle": chance.randrange(-180, 180)}


def saw_cams(chance, _folder, operation):
    tooth = _tooth(chance)
    part = {"kind": "saw-cams", "thickness": between(chance, 6, 12), "rotation": rotation(chance)}
    part |= {"bore": 16, "keyway": {"width": 5, "depth": 2.3}}
    wheel = {"nose_radius": round(tooth["gullet_radius"] * chance.uniform(0.5, 0.95), 2)}
    wheel |= some(chance, tilt=round(tooth["hook_angle"] + chance.uniform(1, 5), 1))
    keys = {"format": 1, "tolerance": chance.choice([0.002, 0.004]), "part": part, "tooth": tooth}
    keys |= {"wheel": wheel, "timing": some(chance, return_angle=chance.randint(110, 160), overtravel=1.5)}
    keys |= {"feed_cam": _cam(chance, tooth["pitch"]), "wheel_cam": _cam(chance, 2.5 * tooth["depth"])}
    keys |= flat_operations(chance, operation, Room(10, part["thickness"]))
    last = keys["operations"][-1]
    # The cams are run as they are cut, so nothing may be left on them.
    last.pop("leave", None)
    if operation == "wire":
        last["passes"] = last["passes"][-1:]
    return Case(keys, partial(_measure, keys), _TOOTH_TOLERANCE - keys["tolerance"])


def _as_cut(moves, keys):
    """What the tool leaves standing round the axis."""
    operation = keys["operations"][-1]
    path = paths(moves, operation, keys["part"]["thickness"])[1]
    links = np.stack([path[:-1], path[1:]], axis=1)
    links = links[np.abs(links[:, 1] - links[:, 0]) > 0].round(7)
    lines = shapely.line_merge(shapely.multilinestrings(np.stack([links.real, links.imag], axis=2)))
    kerf = lines.simplify(5e-5).buffer(finishing_offset(operation), quad_segs=64)
    islands = shapely.polygons([ring for each in shapely.get_parts(kerf) for ring in each.interiors])
    (metal,) = islands[shapely.contains_xy(islands, 0, 0)]
    return metal


def _measure(keys, programs, _report):
    cams = {name: _as_cut(moves, keys) for name, moves in zip(("feed", "wheel"), programs, strict=True)}
    return {"error in the ground tooth": saw_oracle.tooth_error(cams, keys)}


_REFUSALS = flat_parts.REFUSALS | {"undercut", "pressure_angle", "gullet", "tooth"}
FORMS = [Form("saw cams", "saw-cams", saw_cams, OPERATIONS, 4, _REFUSALS)]
