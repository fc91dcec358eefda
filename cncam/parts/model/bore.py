"""The bore and keyway that any flat part may have."""

from typing import Self

import numpy as np
from pydantic import model_validator

from cncam.core.arrays import TURN
from cncam.core.context import Context
from cncam.core.findings import Check
from cncam.geometry.curve import Curve, Piece
from cncam.keys.section import Section
from cncam.keys.values import Angle, PositiveLength
from cncam.parts.model.profile import Bore, Keyway, Profile, Wall


class KeywayKeys(Section):
    width: PositiveLength
    depth: PositiveLength
    angle: Angle = 0


class BoredPart(Section):
    """The keys that the [part] tables of parts on a shaft share."""

    kind: str
    thickness: PositiveLength
    bore: PositiveLength | None = None  # its diameter
    keyway: KeywayKeys | None = None

    @model_validator(mode="after")
    def _keyway_fits(self) -> Self:
        if self.keyway and self.bore is None:
            raise ValueError("a keyway needs a bore. Add bore, its diameter")
        if self.keyway and self.bore and self.keyway.width >= self.bore:
            raise ValueError("the keyway is as wide as the bore. Make keyway.width smaller")
        return self

    def profile(
        self, walls: tuple[Wall, ...], guides: dict[str, list[Curve]] | None = None, name: str = ""
    ) -> Profile:
        """The given walls, and the bore's."""
        if self.bore is None:
            return Profile(walls, self.thickness, None, guides or {}, name)
        bore = Bore(self.bore, Keyway(**self.keyway.model_dump()) if self.keyway else None)
        wall = Wall(bore_outline(bore), self.thickness, "bore", "bore")
        return Profile((*walls, wall), self.thickness, bore, guides or {}, name)


def bore_outline(bore: Bore) -> Curve:
    radius = bore.diameter / 2
    if bore.keyway is None:
        return Curve.circle(0, radius, hole=True)
    turn, half = np.exp(1j * bore.keyway.angle), bore.keyway.width / 2
    mouth, floor = complex(np.sqrt(radius**2 - half**2), half), complex(radius + bore.keyway.depth, half)
    corners = np.array([mouth, floor, floor.conjugate(), mouth.conjugate()]) * turn
    circle = Piece.around(0, corners[3], 2 * float(np.angle(mouth)) - TURN)
    return Curve((circle, *(Piece.line(corners[side], corners[side + 1]) for side in range(3))))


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
