"""The lines of a DXF drawing's model space as exact entities, in the drawing's own unit."""

import cmath
import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from cncam.core.arrays import TURN, Points
from cncam.core.errors import InputError
from cncam.core.input_limits import MAX_DXF_ENTITIES, MAX_DXF_NESTING
from cncam.formats.cells import quoted
from cncam.formats.dxf_records import Record, Records, read_records
from cncam.geometry.entities import Arc, Entity, Placing, Spline

# By $INSUNITS: the unit's name, and its mm.
_UNITS = {
    1: ("inch", 25.4),
    2: ("feet", 304.8),
    4: ("mm", 1.0),
    5: ("cm", 10.0),
    6: ("m", 1000.0),
    9: ("thou", 0.0254),
    10: ("yards", 914.4),
    13: ("um", 0.001),
    14: ("dm", 100.0),
}
_SOLIDS = {"REGION", "3DSOLID", "BODY", "SURFACE", "MESH", "HELIX", "MLINE", "ACAD_PROXY_ENTITY"}
_CENTRE_LINES = re.compile(r"cent(er|re)|dashdot|phantom|mitte|acad_iso(04|08|10)", re.IGNORECASE)
_MAX_DEGREE = 15
_LEVEL_NORMAL = 1e-6  # rad: a record whose own Z leans less is in the XY plane
_LEVEL_HEIGHTS = 1e-4  # of a record's size: likewise, if its points' heights differ by less
_PRINTED_ANGLE = 1e-6  # rad: what the printing of an arc's ends may lose
_LEAST_KNOT_RANGE = 1e-12  # of a spline's parameter, from end to end
_LEAST_WEIGHT = 1e-6  # of a spline's greatest, since its points are divided by the weights
_REPEATED_FIT_POINT = 1e-9  # of a spline's length: a point this near the one before is the same
_FLATTEN = "Project the outline onto the XY plane in CAD, or move this to another layer"


@dataclass(frozen=True)
class PlacedRecord:
    """A record that can be part of an outline, with the blocks round it undone."""

    record: Record
    placing: Placing
    layer: str
    hidden: bool  # its layer is off or frozen
    centre_line: bool  # by its line type
    tilted: Record | None = None  # a block reference round it that leaves the XY plane

    def entities(self) -> list[Entity]:
        """Its lines, arcs and splines, where the drawing shows them. A polyline has many."""
        if self.tilted:
            raise self.tilted.fault("is not in the XY plane", _FLATTEN)
        if self.record.kind in _SOLIDS:
            raise self.record.fault(
                "is no line, arc or spline", "Explode it in CAD, or move it to another layer"
            )
        return [entity.placed(self.placing) for entity in _READERS[self.record.kind](self.record)]

    @property
    def by_fit_points(self) -> bool:
        """A spline that the file gives only by points on it."""
        return self.record.kind == "SPLINE" and not self.record.text(10)


@dataclass(frozen=True)
class Drawing:
    records: list[PlacedRecord]
    unit: tuple[str, float] | None  # as the header names it, with its mm


def read_drawing(path: Path) -> Drawing:
    records = read_records(path)
    model = [record for record in records.entities if not record.flags(67)]
    _count(records, model, {}, 0)
    return Drawing(list(_placed_records(records, model, None)), _UNITS.get(records.unit_code))


def _block(records: Records, insert: Record) -> Record:
    block = records.blocks.get(insert.text(2).casefold())
    if block is None:
        raise insert.fault(f"refers to the block {quoted(insert.text(2))}, which the file lacks")
    return block


def _grid(insert: Record) -> tuple[int, int]:
    return max(insert.flags(70), 1), max(insert.flags(71), 1)


def _count(records: Records, members: list[Record], known: dict[tuple[int, int], int], depth: int) -> int:
    """Refuses a drawing that its blocks would blow up, before any is undone."""
    total = 0
    for record in members:
        if record.kind == "INSERT":
            if depth >= MAX_DXF_NESTING:
                cause = f"lies more than {MAX_DXF_NESTING} blocks deep, or in a block that holds itself"
                raise record.fault(cause, "Explode the blocks in CAD")
            block = _block(records, record)
            if (id(block), depth) not in known:
                known[id(block), depth] = _count(records, block.children, known, depth + 1)
            total += (known[id(block), depth] + 1) * math.prod(_grid(record))
        elif record.kind in _READERS:
            total += max(len(record.children), sum(code in (10, 11) for code, _ in record.tags) - 1, 1)
        else:
            total += 1
        if total > MAX_DXF_ENTITIES:
            cause = f"holds more than {MAX_DXF_ENTITIES:,} entities and vertices"
            raise InputError(cause, "Save the outline alone in a new drawing", record.file)
    return total


def _placed_records(
    records: Records, members: list[Record], within: PlacedRecord | None
) -> Iterator[PlacedRecord]:
    """`members` are those of model space, or of the block that `within` refers to."""
    for record in filter(_is_drawn, members):
        placed = _placed(records, record, within)
        if record.kind != "INSERT":
            yield placed
            continue
        block = _block(records, record)
        tilted = placed.tilted or (None if _is_flat(record) else record)
        for copy in _copies(record, block):
            reference = replace(placed, placing=placed.placing.after(copy), tilted=tilted)
            yield from _placed_records(records, block.children, reference)


def _is_drawn(record: Record) -> bool:
    """Text, hatching and dimensions are not; nor is what is invisible, as a dynamic block's unused states."""
    has_lines = record.kind in _READERS or record.kind in _SOLIDS or record.kind == "INSERT"
    return has_lines and not record.flags(60)


def _placed(records: Records, record: Record, within: PlacedRecord | None) -> PlacedRecord:
    """With what it takes from its layer, and from the block reference round it."""
    layer = record.text(8) or "0"
    if within and layer == "0":
        layer = within.layer
    style = records.layers.get(layer.casefold(), Record("LAYER", "", 0))
    hidden = bool(style.flags() & 1) or style.number(62, 0) < 0 or layer.upper() == "DEFPOINTS"
    placing, tilted = (within.placing, within.tilted) if within else (Placing(), None)
    return PlacedRecord(record, placing, layer, hidden, _is_centre_line(record, style, within), tilted)


def _is_centre_line(record: Record, layer_style: Record, within: PlacedRecord | None) -> bool:
    line_type = record.text(6, "BYLAYER").upper()
    if line_type == "BYBLOCK":
        return within is not None and within.centre_line
    return bool(_CENTRE_LINES.search(layer_style.text(6) if line_type == "BYLAYER" else line_type))


def _copies(insert: Record, block: Record) -> Iterator[Placing]:
    turn, (columns, rows) = cmath.rect(1, math.radians(insert.number(50, 0))), _grid(insert)
    sized = Placing.onto(insert.number(41, 1) * turn, 1j * insert.number(42, 1) * turn)
    sized = sized.after(Placing(shift=-block.point(10, 0)))
    for column in range(columns):
        for row in range(rows):
            step = turn * complex(column * insert.number(44, 0), row * insert.number(45, 0))
            yield _own_frame(insert).after(Placing(shift=insert.point(10, 0) + step)).after(sized)


def _is_flat(record: Record) -> bool:
    return abs(record.point(210, 0)) <= _LEVEL_NORMAL * abs(record.number(230, 1))


def _own_frame(record: Record) -> Placing:
    """Drawn from below, an entity's own X runs the other way."""
    return Placing() if record.number(230, 1) >= 0 else Placing.onto(-1, 1j)


def _in_own_frame(record: Record, arcs: Sequence[Arc]) -> list[Entity]:
    if not _is_flat(record):
        raise record.fault("is not in the XY plane", _FLATTEN)
    frame = _own_frame(record)
    return [arc.placed(frame) for arc in arcs]


def _refuse_slope(record: Record, points: Sequence[complex] | Points, heights: Sequence[float]) -> None:
    if heights and max(heights) - min(heights) > _LEVEL_HEIGHTS * max(abs(p - points[0]) for p in points) > 0:
        raise record.fault("is not in the XY plane", _FLATTEN)


def _line(record: Record) -> list[Entity]:
    ends = [record.point(10), record.point(11)]
    _refuse_slope(record, ends, [record.number(30, 0), record.number(31, 0)])
    return [Arc(ends[0], ends[1])]


def _sweep(first: float, last: float) -> float:
    """Counter-clockwise. Ends that differ by a turn, as far as they were printed, make a whole one."""
    return TURN if abs(abs(last - first) - TURN) < _PRINTED_ANGLE else (last - first) % TURN


def _arc(record: Record) -> list[Entity]:
    first, sweep = 0.0, TURN
    if record.kind == "ARC":
        first = math.radians(record.number(50))
        sweep = _sweep(first, math.radians(record.number(51)))
    return _in_own_frame(record, Arc.around(record.point(10), abs(record.number(40)), first, sweep))


def _ellipse(record: Record) -> list[Entity]:
    if not _is_flat(record):
        raise record.fault("is not in the XY plane", _FLATTEN)
    major, first = record.point(11), record.number(41, 0)
    minor = 1j * major * record.number(40) * math.copysign(1, record.number(230, 1))
    arcs = Arc.around(0, 1, first, _sweep(first, record.number(42, TURN)) or TURN)
    return [arc.placed(Placing.onto(major, minor, record.point(10))) for arc in arcs]


def _links(vertices: list[tuple[complex, float]], closed: bool) -> list[Arc]:
    following = vertices[1:] + vertices[:1] if closed else vertices[1:]
    pairs = zip(vertices, following, strict=False)
    return [arc for (a, bulge), (b, _) in pairs for arc in Arc.between(a, b, 4 * math.atan(bulge))]


def _light_polyline(record: Record) -> list[Entity]:
    points = _points(record, 10)
    bulges, vertex = [0.0] * len(points), -1
    for code, value in record.tags:
        if code == 10:
            vertex += 1
        elif code == 42 and vertex >= 0:
            bulges[vertex] = record.parse(value)
    if record.flags(90) not in (0, len(points)):
        raise record.fault(f"has {len(points)} of its {record.flags(90)} vertices")
    vertices = list(zip(points.tolist(), bulges, strict=True))
    return _in_own_frame(record, _links(vertices, bool(record.flags() & 1)))


def _polyline(record: Record) -> list[Entity]:
    if record.flags() & (16 | 64):
        raise record.fault("is a mesh", "Draw the outline with lines and arcs, or move this to another layer")
    drawn = [vertex for vertex in record.children if not vertex.flags() & 16]  # 16: a spline's frame
    vertices = [(vertex.point(10), vertex.number(42, 0)) for vertex in drawn]
    arcs = _links(vertices, bool(record.flags() & 1))
    if not record.flags() & 8:
        return _in_own_frame(record, arcs)
    _refuse_slope(record, [point for point, _ in vertices], [vertex.number(30, 0) for vertex in drawn])
    return list(arcs)


def _points(record: Record, code: int) -> Points:
    x, y = record.numbers(code), record.numbers(code + 10)
    if len(x) != len(y):
        raise record.fault("has a point that lacks its x or y")
    return np.asarray(np.array(x) + 1j * np.array(y), complex)


def _spline(record: Record) -> list[Entity]:
    controls, knots = _points(record, 10), np.array(record.numbers(40))
    if not len(controls):
        return _through_fit_points(record)
    _refuse_slope(record, controls, record.numbers(30))
    weights = np.array(record.numbers(41) or np.ones(len(controls)))
    degree = len(knots) - len(controls) - 1
    if not 1 <= degree <= min(_MAX_DEGREE, len(controls) - 1) or record.flags(71) not in (0, degree):
        raise record.fault(f"has {len(knots)} knots, which do not suit its {len(controls)} control points")
    if np.diff(knots).min() < 0 or knots[len(controls)] - knots[degree] < _LEAST_KNOT_RANGE:
        raise record.fault("has knots that do not rise")
    if len(weights) != len(controls) or weights.min() <= _LEAST_WEIGHT * weights.max():
        raise record.fault("has weights that cannot be used")
    return [Spline.from_knots(controls, weights, knots)]


def _through_fit_points(record: Record) -> list[Entity]:
    """The cubic by chord length, with natural ends unless it is closed or its end tangents are given."""
    from scipy.interpolate import make_interp_spline

    points = _points(record, 11)
    _refuse_slope(record, points, record.numbers(31))
    closed = bool(record.flags() & 1)
    if closed:
        points = np.append(points, points[:1])
    chords = np.abs(np.diff(points, prepend=np.inf))
    points = points[chords > _REPEATED_FIT_POINT * chords[1:].sum()]
    if len(points) < (4 if closed else 2):
        raise record.fault("has too few points")
    tangents = [record.point(code, 0) for code in (12, 13)]
    ends = [[(1, [t.real / abs(t), t.imag / abs(t)])] if t else [(2, [0.0, 0.0])] for t in tangents]
    if closed:
        points[-1] = points[0]
    fitted = make_interp_spline(
        np.append(0, np.cumsum(np.abs(np.diff(points)))),
        np.column_stack([points.real, points.imag]),
        bc_type="periodic" if closed and not any(tangents) else tuple(ends),
    )
    return [Spline.from_knots(fitted.c @ np.array([1, 1j]), np.ones(len(fitted.c)), fitted.t)]


_READERS: dict[str, Callable[[Record], list[Entity]]] = {
    "LINE": _line,
    "ARC": _arc,
    "CIRCLE": _arc,
    "ELLIPSE": _ellipse,
    "LWPOLYLINE": _light_polyline,
    "POLYLINE": _polyline,
    "SPLINE": _spline,
}
