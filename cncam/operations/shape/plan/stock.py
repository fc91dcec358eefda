"""The blank that a shaper starts from, and how far the tool can back away from the pins."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from cncam.core.arrays import TURN, Floats
from cncam.core.tolerances import NEGLIGIBLE_LENGTH
from cncam.operations.interface import Setup
from cncam.operations.mill.keys import MillKeys
from cncam.operations.shape.keys import ShapeKeys
from cncam.parts.model.profile import Wall
from cncam.parts.pin_wheel.mesh import Mesh
from cncam.parts.pin_wheel.wheel import PinWheel

_LEAST_RETREAT = 0.01  # mm: less is of no use as infeed or as relief


@dataclass(frozen=True)
class Stock:
    """Metal lies outside `radius`, and `on_pins` thick on the finished pins."""

    radius: float
    on_pins: float | None = None  # None for a plain bore
    source: str = ""  # the operation that left it, if the job says so
    assumed: bool = False  # the job does not say what the blank is
    cutter_radius: float = 0.0  # of the mill that roughed it, and left more in the corners

    @staticmethod
    def roughed(part: PinWheel, remove: float, source: str = "", assumed: bool = False) -> "Stock":
        return Stock(part.root_radius - remove, remove, source, assumed)


def stated_stock(keys: ShapeKeys, part: PinWheel, setup: Setup) -> Stock | None:
    """By the operation's own keys, or else as the operations before it leave the wheel."""
    stock = None
    for each in (*setup.earlier, keys):
        if not isinstance(each, ShapeKeys):
            if (leave := each.left_on("profile")) is not None:
                stock = Stock.roughed(part, leave, each.called)
                if isinstance(each, MillKeys):
                    stock = replace(stock, cutter_radius=each.radius)
            continue
        if each.bore is not None:
            stock = Stock(each.bore / 2)
        elif each.remove is not None:
            stock = Stock.roughed(part, each.remove)
        if each is not keys and each.teeth <= part.wheel.pins - 2 and (tool := each.mesh(part.wheel)).sound:
            radius = max(tool.swept_radius, stock.radius if stock else 0)
            stock = Stock(radius, each.leave, each.called)
    return stock


def pin_gaps(mesh: Mesh, retreats: Floats) -> Floats:
    """The least gap between the tool and the pins that it is made for, rolling at each retreat."""
    rows = np.arange(len(retreats))
    phases = np.tile(np.linspace(0, phase_span(mesh), 181), (len(rows), 1))
    for _ in range(3):
        path = mesh.pin_path(phases, retreats[:, None])
        gaps = mesh.outline.nearest.signed(path.ravel()).distance.reshape(path.shape) - mesh.wheel.pin_radius
        best, step = phases[rows, gaps.argmin(axis=1)], phases[:, 1] - phases[:, 0]
        phases = best[:, None] + step[:, None] * np.linspace(-1, 1, 17)
    return np.asarray(gaps.min(axis=1))


@lru_cache(maxsize=16)
def free_retreat(mesh: Mesh, trim: float, wanted: float) -> float:
    """How much of `wanted` the tool can back off, cutting no more than `trim` into the pins on the way.

    Past the turning phase a contact's normal points back towards the wheel's axis. A tool that works there
    is driven into the pins by any retreat, as the disc would be.
    """
    low, high = 0.0, min(wanted, mesh.centre_distance)
    for _ in range(3):
        retreats = np.linspace(low, high, 13)
        trims = np.flatnonzero(pin_gaps(mesh, retreats[1:]) < -trim)
        if len(trims) == 0:
            return high
        low, high = retreats[trims[0]], retreats[trims[0] + 1]
    return float(low) if low >= _LEAST_RETREAT else 0.0


def bites(mesh: Mesh, leave: float, stock: Stock, retreats: Floats) -> Floats:
    """How deep the tool stands in the blank at each retreat; negative where it is clear."""
    bite = mesh.swept_radius - retreats - stock.radius
    if stock.on_pins is None:
        return bite
    return np.maximum(bite, stock.on_pins - leave - pin_gaps(mesh, retreats))


def corner_bite(mesh: Mesh, stock: Stock, wall: Wall, retreat: float) -> float:
    """How deep the first stroke goes into what a round cutter left, its fillets in the corners included."""
    paths = wall.offset(stock.cutter_radius + (stock.on_pins or 0)) if stock.cutter_radius else ()
    if not paths:
        return 0.0
    outline = mesh.outline.samples(mesh.tip_radius / 100).frames.point + mesh.pose(np.zeros(1), retreat)[0]
    return float(-paths[0].nearest.signed(outline).distance.min()) - stock.cutter_radius


@lru_cache(maxsize=16)
def clear_retreat(mesh: Mesh, leave: float, stock: Stock) -> float:
    """The retreat at which the tool is just clear of the blank, or else comes nearest to that."""
    if stock.on_pins is None:
        return float(np.clip(mesh.swept_radius - stock.radius, 0, mesh.centre_distance))
    low, high = 0.0, mesh.centre_distance
    for _ in range(2):
        retreats = np.linspace(low, high, 17)
        depths = bites(mesh, leave, stock, retreats)
        first = int(np.argmin(np.maximum(depths, NEGLIGIBLE_LENGTH)))
        low, high = retreats[max(first - 1, 0)], retreats[first]
    return float(high)


def phase_span(mesh: Mesh) -> float:
    """The phase beyond which a pin, and the gap beside it, have left the tool."""
    return min(2 * mesh.last_phase + TURN / mesh.wheel.pins, np.pi)
