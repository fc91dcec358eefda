"""A drawing's layers chosen, its lines chained, and its loops told apart as outline and holes."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cncam.core.arrays import Ints, Points
from cncam.core.errors import InputError
from cncam.core.input_limits import MAX_LENGTH
from cncam.formats.cells import quoted
from cncam.formats.dxf_in import Entity, read_drawing
from cncam.geometry.chaining import Chain, chained
from cncam.geometry.contour import Contour, subdivide
from cncam.geometry.crossing import area, encloses, first_crossing
from cncam.geometry.curve import Curve
from cncam.geometry.entities import Arc, Placing, Spline, Stroke, contour_of, curve_of
from cncam.inputs.outline.keys import StraightRunKeys
from cncam.inputs.outline.result import Outline, Reading
from cncam.inputs.outline.smooth import LEAST_BAND, Row, smoothed

_FLATNESS = 0.0005  # mm, of the polygons that crossings are sought on
_MOST_STROKES = 5000  # of an outline that is cut as it is drawn
_MOST_LOOPS = 300
_FACET = np.radians(10)  # lines that meet at less than this stand for a curve
_MOST_LISTED = 8


@dataclass
class _Loop:
    """A chain, closed or not, with the entity that each stroke came from."""

    chain: Chain
    entities: list[Entity]

    @cached_property
    def contour(self) -> tuple[Contour, Ints]:
        return contour_of(self.chain.strokes)

    @cached_property
    def polygon(self) -> tuple[Points, Ints]:
        """Its points, and each link's stroke."""
        contour, owner = self.contour
        counts = np.ceil(np.sqrt(contour.lengths * np.abs(contour.sweep) / (8 * _FLATNESS)))
        segment, begin, _ = subdivide(np.clip(counts, 1 + (contour.sweep != 0), 2000).astype(np.intp))
        points = contour.point(segment, begin)
        points = np.append(points, points[0] if self.chain.closed else contour.end[-1])
        moves = np.abs(np.diff(points)) > 1e-9
        return np.append(points[:-1][moves], points[-1]), owner[segment][moves]

    @property
    def points(self) -> Points:
        return self.polygon[0]

    def entity_at(self, link: int) -> Entity:
        return self.entities[int(self.polygon[1][link])]

    def on_layer(self, name: str) -> bool:
        return all(entity.layer.upper() == name for entity in self.entities)

    def curve(self, ccw: bool = True) -> Curve:
        strokes = self.chain.strokes
        if self.chain.closed and (area(self.points) > 0) != ccw:
            strokes = [stroke.reversed() for stroke in strokes[::-1]]
        return curve_of(strokes, self.chain.closed)


def drawn_outline(reading: Reading, inside: bool, straight_runs: StraightRunKeys | None) -> Outline:
    keys, drawing = reading.keys, read_drawing(reading.keys.file)
    entities = _chosen(reading, drawing.entities)
    loops = _loops(reading, entities, drawing.unit)
    outline, holes = (
        _outline_and_holes(reading, loops, inside) if reading.closed else (_open(reading, loops), [])
    )
    _refuse_crossings(reading, [outline, *holes])
    if "axis" not in keys.model_fields_set and (sector := _sector(outline.chain)):
        cause = (
            f"the outline is open: it covers only {reading.context.angle(sector[1])} about the axis, "
            "and two lines to the axis close it off"
        )
        cure = "Draw the whole turn. If this sector is itself the part, set axis = [0, 0]"
        raise InputError(cause, cure, outline.entities[sector[0]].record.place)
    if any(entity.by_fit_points for entity in outline.entities):
        message = "A spline has fit points alone, and between them your CAD system may draw it otherwise."
        reading.note("fit_points", f"{message} To be sure of it, save it with control points.")
    hole_curves = tuple(hole.curve(ccw=False) for hole in holes)
    if keys.band is not None or keys.corner_angle is not None or straight_runs:
        return replace(smoothed(reading, _as_points(reading, outline), straight_runs), holes=hole_curves)
    _judge_facets(reading, outline)
    return Outline(outline.curve(), hole_curves)


def _chosen(reading: Reading, entities: list[Entity]) -> list[Entity]:
    keys, file = reading.keys, str(reading.keys.file)
    if not entities:
        cure = "Draw the outline in model space, with lines, arcs, polylines or splines"
        raise InputError("holds no lines", cure, file)
    layers = {entity.layer.casefold(): entity.layer for entity in entities}
    choices = ", ".join(map(quoted, list(layers.values())[:40]))
    if keys.layer is not None:
        names = [keys.layer] if isinstance(keys.layer, str) else keys.layer
        for name in names:
            if name.casefold() not in layers:
                raise InputError(
                    f"has no lines on layer {quoted(name)}", f"Set layer to one of: {choices}", file
                )
        wanted = {name.casefold() for name in names}
    else:
        wanted = {each.layer.casefold() for each in entities if not (each.hidden or each.centre_line)}
        if "profile" in wanted:
            wanted &= {"profile", "bore"} if keys.holes else {"profile"}
        elif len(wanted) != 1:
            cause = (
                "has lines on more than one layer" if wanted else "has only hidden layers and centre lines"
            )
            shown = (f"{quoted(name)}{_closure(entities, name)}" for name in list(layers.values())[:40])
            raise InputError(
                cause, f"Set layer to one of these, or to a list of them: {', '.join(shown)}", file
            )
        if len(wanted) < len(layers):
            reading.note(
                "layer", f"read from layer {' and '.join(layers[n] for n in sorted(wanted))}", "pass"
            )
    on_layers = [entity for entity in entities if entity.layer.casefold() in wanted]
    solid = [entity for entity in on_layers if not entity.centre_line] or on_layers
    if len(solid) < len(on_layers):
        reading.note("centre_lines", f"{len(on_layers) - len(solid)} centre lines are left out", "pass")
    return solid


def _sector(chain: Chain) -> tuple[int, float] | None:
    """One slice of a pattern: a line that ends on the axis, and the sharp angle from it to the next line."""
    strokes, reach = chain.strokes, 1e-6 * max(stroke.length for stroke in chain.strokes)
    lines = [isinstance(stroke, Arc) and not stroke.sweep for stroke in strokes]
    for index, stroke in enumerate(strokes if chain.closed and not all(lines) else ()):
        following = (index + 1) % len(strokes)
        if abs(stroke.end) < reach and lines[index] and lines[following]:
            angle = abs(float(np.angle(stroke.start * np.conj(strokes[following].end))))
            return (index, angle) if angle < np.radians(89) else None
    return None


def _closure(entities: list[Entity], layer: str) -> str:
    """A few words on a layer's lines, to help choose one."""
    try:
        strokes = [stroke for each in entities if each.layer == layer for stroke in each.strokes()]
    except InputError:
        return ""
    longest = max((stroke.length for stroke in strokes), default=0)
    chains = chained(strokes, longest / 1000).chains if longest else []
    closed = sum(chain.closed and not _sector(chain) for chain in chains)
    return f" ({closed} closed)" if closed else " (its outline is open)"


def _loops(reading: Reading, entities: list[Entity], unit: tuple[str, float] | None) -> list[_Loop]:
    drawn = [(stroke, entity) for entity in entities for stroke in entity.strokes()]
    marks = np.array([0j][: not drawn] + [point for stroke, _ in drawn for point in _marks(stroke)])
    size = max(np.ptp(marks.real), np.ptp(marks.imag))
    if not 0 < size < 1e12:
        raise InputError("its lines have no usable length", "Check the drawing", str(reading.keys.file))
    placing = Placing(reading.scale(float(size), unit), 0, -reading.axis)
    if np.abs(placing(marks)).max() > MAX_LENGTH:
        cause = f"the drawing reaches farther than {reading.context.length(MAX_LENGTH)} from the axis"
        raise InputError(cause, "Check file_unit and axis", str(reading.keys.file))
    strokes: list[Stroke] = []
    sources: list[Entity] = []
    for stroke, entity in drawn:
        placed = stroke.placed(placing)
        parts = placed.split() if isinstance(placed, Spline) else [placed]
        strokes += parts
        sources += [entity] * len(parts)
    found = chained(strokes or [Arc(0, 0)], reading.keys.gap)
    if not found.chains:
        raise InputError(
            "all its lines are shorter than gap", "Check gap and file_unit", str(reading.keys.file)
        )
    if found.duplicates:
        first = sources[found.duplicates[0]].record
        message = (
            f"{len(found.duplicates)} pieces lie on top of others and are left out, first the {first.kind}"
        )
        reading.note("duplicates", f"{message} at {first.place}", "pass")
    if found.gaps:
        width, point = max(found.gaps, key=lambda gap: gap[0])
        message = f"Closed {len(found.gaps)} gaps, the widest of {reading.context.length(width)}"
        message += f" at {reading.where(point)}."
        fine = width <= reading.context.tolerance
        cure = "" if fine else " That is more than the tolerance: if it matters, mend the drawing."
        reading.note("gaps", message + cure, "pass" if fine else "warn", width)
    return [_Loop(chain, [sources[index] for index in chain.sources]) for chain in found.chains]


def _marks(stroke: Stroke) -> list[complex]:
    if isinstance(stroke, Spline):
        return list(stroke.controls.ravel().tolist())
    return [stroke.start, stroke.middle, stroke.end]


def _open(reading: Reading, loops: list[_Loop]) -> _Loop:
    loops = sorted(loops, key=lambda loop: -sum(stroke.length for stroke in loop.chain.strokes))
    if reading.keys.outline is not None:
        loops = [_numbered(reading, loops)]
    if len(loops) > 1:
        raise _loose_end(reading, loops, "the outline is in several pieces: one")
    if loops[0].chain.closed:
        raise loops[0].entities[0].record.fault("belongs to a closed outline", "Draw an open one")
    _refuse_crossings(reading, loops)
    return loops[0]


def _outline_and_holes(reading: Reading, chains: list[_Loop], inside: bool) -> tuple[_Loop, list[_Loop]]:
    keys = reading.keys
    loose = [loop for loop in chains if not loop.chain.closed]
    loops = [loop for loop in chains if loop.chain.closed]
    if loose and not (loops and keys.outline):
        raise _loose_end(reading, loose, "the outline is open: it", others_closed=bool(loops))
    if loose:
        place = reading.where(loose[0].chain.strokes[0].start)
        reading.note(
            "loose_lines", f"Left out {len(loose)} runs of lines that do not close, the first at {place}."
        )
    if len(loops) > _MOST_LOOPS:
        cause = f"has more than {_MOST_LOOPS} closed outlines"
        raise InputError(cause, "Put the part on a layer of its own, and set layer", str(keys.file))
    loops.sort(key=lambda loop: -abs(area(loop.points)))
    marked = [loop for loop in loops if loop.on_layer("BORE")]
    candidates = [loop for loop in loops if not loop.on_layer("BORE")] or loops
    outline = _numbered(reading, candidates)
    others = [loop for loop in loops if loop is not outline]
    within = [loop for loop in others if encloses(outline.points, loop.points[0])]
    # Two loops on PROFILE are a groove's walls, if the inner one goes round the axis.
    walls = [loop for loop in within if loop.on_layer("PROFILE") and encloses(loop.points, 0)]
    if keys.outline is None and len(candidates) > 1:
        _refuse_crossings(reading, loops if keys.holes else [outline])
        if (
            inside
            or (walls and keys.holes)
            or any(all(loop is not w for w in within) for loop in candidates[1:])
        ):
            cure = f"Set outline to the number of the one to cut: {_listed(reading, candidates)}"
            raise InputError(f"has {len(candidates)} closed outlines", cure, str(keys.file))
    if not keys.holes:
        return outline, []
    if inside:
        return outline, [loop for loop in marked if all(loop is not other for other in (outline, *within))]
    _refuse_islands(reading, within)
    return outline, within


def _refuse_islands(reading: Reading, holes: list[_Loop]) -> None:
    for index, hole in enumerate(holes):
        for larger in holes[:index]:
            if encloses(larger.points, hole.points[0]):
                _refuse_crossings(reading, [larger, hole])
                cause = f"at {reading.where(hole.points[0])} belongs to a loop within a hole"
                cure = (
                    "Set holes = false to cut the outline alone, or set outline, or move it to another layer"
                )
                raise hole.entities[0].record.fault(cause, cure)


def _numbered(reading: Reading, loops: list[_Loop]) -> _Loop:
    number = reading.keys.outline or 1
    if number > len(loops):
        cure = f"Set outline to one of: {_listed(reading, loops)}"
        raise InputError(f"has no outline {number}", cure, str(reading.keys.file))
    return loops[number - 1]


def _listed(reading: Reading, loops: list[_Loop]) -> str:
    def words(points: Points) -> str:
        low, high = (complex(pick(points.real), pick(points.imag)) for pick in (np.min, np.max))
        sizes = " by ".join(reading.context.length(size) for size in ((high - low).real, (high - low).imag))
        return f"{sizes}, about {reading.where((low + high) / 2)}"

    listed = "; ".join(f"{n} ({words(loop.points)})" for n, loop in enumerate(loops[:_MOST_LISTED], 1))
    return listed + "; ..." * (len(loops) > _MOST_LISTED)


def _loose_end(reading: Reading, loose: list[_Loop], opening: str, others_closed: bool = False) -> InputError:
    for loop in loose:
        if (fork := loop.chain.fork) is not None:
            record = loop.entities[0 if abs(loop.chain.strokes[0].start - fork) < 1e-9 else -1].record
            cause = (
                f"the outline branches at {reading.where(fork)}, where this {record.kind} meets two or more"
            )
            return InputError(cause, "Delete the extra line, or move it to another layer", record.place)
    ends = np.array([(loop.chain.strokes[0].start, loop.chain.strokes[-1].end) for loop in loose]).ravel()
    longest = int(np.argmax([sum(stroke.length for stroke in loop.chain.strokes) for loop in loose]))
    apart = np.abs(ends - ends[2 * longest : 2 * longest + 2, None])
    apart[[0, 1], [2 * longest, 2 * longest + 1]] = np.inf
    side, other = np.unravel_index(np.argmin(apart), apart.shape)
    width, record = float(apart[side, other]), loose[longest].entities[-int(side)].record
    cause = (
        f"{opening} stops at {reading.where(ends[2 * longest + side])}, at an end of this {record.kind}. "
        f"The nearest loose end is {reading.context.length(width)} away, at {reading.where(ends[other])}"
    )
    cure = f"Close the gap in CAD, or set gap above {reading.context.length(width)}"
    if width > 1:
        cure = "Draw the missing part, or move lines that are not the outline's to another layer"
    if others_closed:
        cure += ". To leave out all that does not close, set outline = 1"
    return InputError(cause, cure, record.place)


def _refuse_crossings(reading: Reading, loops: list[_Loop]) -> None:
    found = first_crossing([loop.points for loop in loops])
    if found is None:
        return
    one, other = (loops[n].entity_at(link).record for n, link in zip(found.lines, found.links, strict=True))
    met = "itself" if one is other else f"the {other.kind}" + f" of line {other.line}" * bool(other.line)
    what, cure = "the outline crosses itself", "Trim the lines in CAD so that they meet at their ends"
    if found.lines[0] != found.lines[1]:
        what = "two outlines cross"
        cure = "Move one to another layer, or set holes = false to cut the largest alone"
    raise InputError(
        f"{what} at {reading.where(found.point)}, where this {one.kind} meets {met}", cure, one.place
    )


def _judge_facets(reading: Reading, loop: _Loop) -> None:
    strokes = loop.chain.strokes
    cure = f"set band = {0.005 / reading.context.units.mm:.2g}, and a smooth curve is laid through their ends"
    if len(strokes) > _MOST_STROKES:
        cause = f"the outline has more than {_MOST_STROKES:,} pieces"
        raise InputError(cause, f"Draw it with fewer, or {cure}", str(reading.keys.file))
    links = np.array([s.end - s.start if isinstance(s, Arc) and not s.sweep else 0 for s in strokes], complex)
    turns = np.abs(np.angle(links[1:] * np.conj(links[:-1])))
    if (count := np.count_nonzero((turns > 1e-6) & (turns < _FACET) & (links[1:] * links[:-1] != 0))) >= 12:
        message = f"The outline has {count} joints between short lines, and each facet will be cut as drawn."
        reading.note("facets", f"{message} If they stand for a curve, {cure}.")


def _as_points(reading: Reading, loop: _Loop) -> Row:
    """The ends of its lines, and close points along its curves."""
    contour, owner = loop.contour
    step = contour.lengths.sum() / 720
    counts = np.maximum(contour.lengths / step, np.abs(contour.sweep) / np.radians(3))
    straight = np.array([isinstance(stroke, Arc) and not stroke.sweep for stroke in loop.chain.strokes])
    segment, begin, _ = subdivide(np.where(straight[owner], 1, np.ceil(counts)).astype(np.intp))
    points = contour.point(segment, begin)
    lines = np.array([entity.record.line for entity in loop.entities])[owner[segment]]
    if not loop.chain.closed:
        points, lines = np.append(points, contour.end[-1]), np.append(lines, lines[-1])
    return Row(points, lines, str(reading.keys.file), "line", LEAST_BAND, listed=False)
