"""What a part gives the preview: charts and a mechanism, as plain data in inside units."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from cncam.core.arrays import Floats, Points
from cncam.core.units import Quantity
from cncam.geometry.contour import Contour


@dataclass(frozen=True)
class Chart:
    title: str  # "Pressure angle"
    stations: Floats  # rising
    values: Floats
    quantity: Quantity = Quantity.LENGTH
    suffix: str = ""  # follows the quantity's own unit: "/rad", "MPa"
    limits: Sequence[float] = ()
    rows: tuple[Floats, Floats] | None = None  # a table's own points
    band: float | None = None  # about those rows
    row_misses: Floats | None = None  # each row less the curve there


@dataclass(frozen=True)
class Body:
    """A rigid body. In frame i, a point p of its outline is at place[i] + p * exp(1j * turn[i])."""

    name: str
    outline: Sequence[
        Points
    ]  # polylines; a closed one repeats its first point, and a closed one inside it is a hole
    place: Points  # one for each frame, or a single one
    turn: Floats  # likewise
    role: Literal["part", "follower", "tool", "guide"] = "part"


@dataclass(frozen=True)
class Strand:
    """A line that changes its shape, such as a yarn."""

    name: str
    points: Points  # frames by points
    width: float  # mm


@dataclass(frozen=True)
class Mechanism:
    stations: Floats  # one for each frame, rising
    bodies: Sequence[Body]
    strands: Sequence[Strand] = ()


@dataclass(frozen=True)
class Views:
    charts: Sequence[Chart] = ()
    mechanism: Mechanism | None = None


def disc(centre: complex, radius: float) -> Points:
    return Contour.circle(centre, radius).polyline(radius / 500)


def box(low: complex, high: complex) -> Points:
    return np.array([low, complex(high.real, low.imag), high, complex(low.real, high.imag), low])
