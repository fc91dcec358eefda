"""A disc cam's walls, by differences of the follower's place. It shares no code with cncam."""

import numpy as np

from support.cam_oracle import Mechanism
from support.wall_oracle import Wall, distances

TURN = np.arange(14_401) / 14_400  # whole degrees are among these, so a knife's corners are too
_STEP = 1e-4  # of relative time


def working_walls(keys, piece="main"):
    """Of a sector: the loaded track alone, short of the very ends, where a drive stands still."""
    job, part = Mechanism(keys, piece), keys["part"]
    closed = "span" not in part
    time = TURN if closed else np.linspace(*((0.02, 0.97) if "unloaded" in part else (0.002, 0.998)), 9001)
    before, after = (time - _STEP) % 1, (time + _STEP) % 1
    play = part.get("clearance", 0) * (0.5 if part["track"] == "groove" else piece == "return")
    if job.flat:
        (normal, height), (first, low), (last, high) = (job.face(each) for each in (time, before, after))
        return [Wall((height - play + 1j * (high - low) / np.angle(last / first)) * normal, normal, closed)]
    along = job.centre(after) - job.centre(before)
    outward = (-1j if part["rotation"] == "cw" else 1j) * along / np.abs(along)
    pitch, reach = job.centre(time), job.radius + play
    sides = {"outer": [1], "inner": [-1], "groove": [1, -1]}[part["track"]]
    if reach == 0 or all(each["motion"] != "constant-velocity" for each in keys["law"]["segments"]):
        return [Wall(pitch - side * reach * outward, side * outward, closed) for side in sides]
    return [_beside_corners(pitch, side * outward, reach) for side in sides]


def _beside_corners(pitch, normals, reach):
    """A roller rounds the wall on one side of a corner in its path, and leaves no loop on the other."""
    angles, index = np.unwrap(np.angle(normals)), np.arange(len(pitch))
    swift = np.flatnonzero(np.abs(np.diff(angles)) > 0.003)
    at = np.union1d(index, (swift[:, None] + np.linspace(0, 1, 30)).ravel())
    normals = np.exp(1j * np.interp(at, index, angles))
    points = np.interp(at, index, pitch) - reach * normals
    standing = distances(points, pitch)[0] > reach - 2e-5
    return Wall(points[standing], normals[standing])
