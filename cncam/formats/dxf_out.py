"""Contours as a DXF drawing."""

import io
import math
import re
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from cncam.core.tolerances import SAME_ANGLE, SAME_LENGTH
from cncam.core.units import Units
from cncam.geometry.contour import SAME_POINT, Contour

_COLOURS = {"PROFILE": 7, "PITCH": 4, "BORE": 3, "TOOLPATH": 1}
_DECIMALS = 9
# ezdxf stamps a file with the time and with random identifiers.
_STAMPS = (
    (r"(\$TDU?(?:CREATE|UPDATE)\n *40\n)[^\n]*", r"\g<1>2451545.0"),
    (r"(\$(?:FINGERPRINT|VERSION)GUID\n *2\n)[^\n]*", r"\g<1>{00000000-0000-0000-0000-000000000000}"),
    (r"(?m)^\d[\w.]* @ \d{4}-\d\d-\d\dT.*$", "cncam"),
)


def dxf_text(layers: Mapping[str, Sequence[Contour]], units: Units) -> str:
    """A DXF R2000 file with a polyline of lines and true arcs for each connected run; a circle stays one."""
    from ezdxf.filemanagement import new

    drawing = new("R2000", units=1 if units is Units.INCH else 4)
    drawing.header["$MEASUREMENT"] = 1 if units is Units.MM else 0
    space = drawing.modelspace()
    for name, contours in layers.items():
        layer = re.sub(r"[^A-Za-z0-9_-]", "_", name)[:255] or "0"
        if layer not in drawing.layers:
            drawing.layers.add(layer, color=_COLOURS.get(layer, 7))
        for run in (run for contour in contours for run in _connected_runs(contour)):
            closed, circle = run.closed, _is_circle(run)
            run = run.split(math.pi).moved(1 / units.mm)
            if circle:
                centre, radius = complex(run.centre[0]), float(abs(run.start[0] - run.centre[0]))
                place = _tidy(np.array([centre.real, centre.imag, radius]))
                space.add_circle(place[:2], place[2], dxfattribs={"layer": layer})
                continue
            nodes = run.start if closed else np.append(run.start, run.end[-1])
            rows = np.zeros((len(nodes), 5))  # x, y, two widths, bulge
            rows[:, 0], rows[:, 1] = _tidy(nodes.real), _tidy(nodes.imag)
            rows[: len(run), 4] = np.round(np.tan(run.sweep / 4), 14) + 0.0
            polyline = space.add_lwpolyline([], close=closed, dxfattribs={"layer": layer})
            polyline.lwpoints.extend(rows)  # adding points one by one takes quadratic time
    # Saving adds these in the order of a set, which differs from run to run.
    for kind in sorted(drawing.entitydb.dxf_types_in_use()):
        drawing.classes.add_class(kind)
    stream = io.StringIO()
    drawing.write(stream)
    text = stream.getvalue()
    for pattern, fixed in _STAMPS:
        text = re.sub(pattern, fixed, text)
    return re.sub(
        r"(?m)^-?\d(\.\d+)?e-\d\d$", lambda found: np.format_float_positional(float(found[0])), text
    )


def _tidy(values: np.ndarray) -> list[float]:
    return [float(value) for value in np.round(values, _DECIMALS) + 0.0]


def _connected_runs(contour: Contour) -> Iterator[Contour]:
    breaks = np.flatnonzero(np.abs(contour.start[1:] - contour.end[:-1]) > SAME_POINT) + 1
    edges = [0, *breaks, len(contour)]
    return (contour[edges[i] : edges[i + 1]] for i in range(len(edges) - 1) if len(contour))


def _is_circle(run: Contour) -> bool:
    whole_turn = run.closed and abs(abs(run.sweep.sum()) - math.tau) < SAME_ANGLE
    return bool(whole_turn and np.all(np.abs(run.centre - run.centre[0]) < SAME_LENGTH))
