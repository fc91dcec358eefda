"""Whether the cycloid disc can turn in the wheel as the tool leaves it."""

import numpy as np

from cncam.core.arrays import TURN, Floats, Points
from cncam.core.context import Context
from cncam.core.findings import Check
from cncam.operations.shape.plan.stock import Stock, phase_span
from cncam.parts.pin_wheel.mesh import Mesh
from cncam.parts.pin_wheel.wheel import PinWheel

_SAMPLING = 0.005  # mm of metal in the disc's way that may be an error of the search


def disc_check(mesh: Mesh, stock: Stock, part: PinWheel, context: Context) -> Check:
    metal = _in_the_discs_way(mesh, stock, part)
    if metal <= max(context.tolerance, _SAMPLING):
        return Check("disc_clearance", "pass", "the disc can turn in the wheel as shaped", max(metal, 0), 0)
    message = (
        f"Beyond the arc that it forms, the tool leaves {context.length(metal)} of metal in the disc's way. "
        "Cut that away by milling or wire, or shape with more teeth."
    )
    return Check("disc_clearance", "warn", message, metal, 0)


def _in_the_discs_way(mesh: Mesh, stock: Stock, part: PinWheel) -> float:
    """The thickest metal that the tool leaves where the disc will pass, sampled to about 0.01 mm."""
    wheel, points = part.wheel, _edge_of_sweep(part.disc)
    metal = np.abs(points) - stock.radius
    if stock.on_pins is not None:
        metal = np.maximum(metal, wheel.pin_radius + stock.on_pins - np.abs(points - wheel.centres[0]))
    points, metal = points[metal > 0], metal[metal > 0]

    def distances(rolls: Floats) -> Floats:
        centre, angle = mesh.pose(rolls)
        seen = (points[:, None] - centre) * np.exp(-1j * angle)
        return mesh.outline.nearest.signed(seen.ravel()).distance.reshape(seen.shape)

    rolls, step = np.linspace(-phase_span(mesh), phase_span(mesh), 181, retstep=True)
    nearest = rolls[np.argsort(distances(rolls[None]), axis=1)[:, :4]]
    closer = nearest.repeat(25, axis=1) + np.tile(np.linspace(-step / 2, step / 2, 25), 4)
    return float(np.minimum(metal, distances(closer).min(axis=1)).max(initial=0))


def _edge_of_sweep(disc: Mesh) -> Points:
    """The furthest points that the disc covers, from the pin on +Y to the middle of the next gap."""
    pitch, bins = TURN / disc.wheel.pins, 40
    centre, angle = disc.pose(np.linspace(0, TURN, 720, endpoint=False) * disc.teeth / disc.wheel.pins)
    lobe = disc.flank(np.linspace(0, np.pi, 181)).point
    cloud = (centre[:, None] + lobe * np.exp(1j * angle)[:, None]).ravel()
    from_pin = np.abs((np.angle(cloud / 1j) + pitch / 2) % pitch - pitch / 2)
    which = np.minimum((from_pin / (pitch / 2) * bins).astype(np.intp), bins - 1)
    furthest = np.zeros(bins)
    np.maximum.at(furthest, which, np.abs(cloud))
    best = np.flatnonzero(np.abs(cloud) == furthest[which])
    best = best[np.unique(which[best], return_index=True)[1]]
    return np.asarray(1j * np.abs(cloud[best]) * np.exp(-1j * from_pin[best]))
