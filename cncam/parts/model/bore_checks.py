"""The metal that a bore or a hole leaves to the walls round it."""

import numpy as np

from cncam.core.arrays import TURN
from cncam.core.context import Context
from cncam.core.findings import Check
from cncam.parts.model.profile import Profile, Wall


def hole_checks(profile: Profile, context: Context) -> list[Check]:
    """The metal between each bore or hole and every wall before it."""
    worst: tuple[float, Wall, Wall, complex] | None = None
    for index, hole in enumerate(profile.walls):
        if hole.role == "profile":
            continue
        points = hole.curve.samples(max(hole.curve.length / 2000, 0.05)).frames.point
        working = [wall for wall in profile.walls[:index] if wall.role == "profile"]
        # Of a groove's two walls, only the nearer one says whether a point is in the metal.
        nearer = sorted(working, key=lambda wall: wall.curve.nearest(points[::16]).distance.min())[:1]
        for other in [*nearer, *(wall for wall in profile.walls[:index] if wall.role != "profile")]:
            metal = -other.curve.nearest.signed(points).distance
            if (
                other.role != "profile"
                and hole.curve.nearest.signed(other.curve.dense.start[:1]).distance[0] > 0
            ):
                metal = -np.abs(metal)  # the other hole lies within this one
            if worst is None or metal.min() < worst[0]:
                worst = (float(metal.min()), hole, other, points[np.argmin(metal)])
    if worst is None:
        return []
    metal_left, hole, other, point = worst
    at = float(np.angle(point) % TURN)
    where = f"near polar angle {context.angle(at)}"
    if metal_left > context.tolerance:
        message = (
            f"{context.length(metal_left)} of metal between the {hole.name} and the {other.name}, {where}"
        )
        return [Check("wall_thickness", "pass", message, metal_left, 0, at=at)]
    message = f"The {hole.name} breaks through the {other.name} {where}. Make it smaller, or the part larger."
    return [Check("wall_thickness", "fail", message, metal_left, 0, at=at)]
