"""The charts of a linear or an unrolled cam, and its follower running along it."""

from collections.abc import Sequence

import numpy as np

from cncam.core.arrays import Floats, Points
from cncam.core.units import Quantity
from cncam.parts.cam.law_samples import LawSamples
from cncam.parts.cam.unrolled import Unrolled
from cncam.parts.model.views import Body, Chart, Mechanism, box, disc


def pressure_chart(flat: Unrolled, limit: float, title: str = "Pressure angle") -> Chart:
    stations = LawSamples(flat.law).even_stations()
    return Chart(title, stations, flat.pressure_angle(flat.law(stations)), Quantity.ANGLE, limits=[limit])


def curvature_chart(
    flat: Unrolled, sides: Sequence[int], least: float, title: str = "Pitch curvature"
) -> Chart:
    """Positive where the first wall is convex. `least` is the radius that the limits mark; 0 for none."""
    stations = LawSamples(flat.law).even_stations()
    curvature = sides[0] * flat.frames(flat.law(stations), stations).curvature
    limits = [side * sides[0] / least for side in sides] if least else []
    return Chart(title, stations, curvature, Quantity.CURVATURE, limits=limits)


def standing(name: str, outline: Sequence[Points]) -> Body:
    return Body(name, outline, np.zeros(1, complex), np.zeros(1))


def follower_running(flat: Unrolled, roller: float, outline: Sequence[Points]) -> Mechanism:
    """The cam stands still, and the follower travels."""
    stations: Floats = LawSamples(flat.law).even_stations()
    place = flat.frames(flat.law(stations), stations).point
    stem = roller / 4 or abs(flat.rate) * flat.law.span / 150
    tip = disc(0, roller) if roller else np.array([0, 1 + 4j, -1 + 4j, 0]) * stem
    shape = [tip, box(-stem + 4j * stem, stem + 12j * stem)]
    return Mechanism(
        stations, [standing("cam", outline), Body("follower", shape, place, np.zeros(1), "follower")]
    )
