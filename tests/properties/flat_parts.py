"""Operations drawn at random for any flat part, and the measurement of what they cut."""

from dataclasses import dataclass

import numpy as np

from properties.draws import between, some
from support import wall_oracle
from support.milling import MILLS

OPERATIONS = ("mill", "wire", "grind", "polar")
# What may be wrong with a tool, a blank or a machine, whatever the part.
REFUSALS = frozenset(
    {"cutter_radius", "wheel_radius", "wire_radius", "polar", "step", "tabs", "compensation", "tolerance"}
)
# Mostly those that rs274 can run.
_MILLS = [*MILLS, "dxf", *MILLS[:5], *MILLS[:5], *["linuxcnc-mill"] * 4]
_GRINDERS = ["linuxcnc-grinder"] * 10 + ["fanuc-grinder", "siemens-grinder"]
_WIRES = ["linuxcnc-wire"] * 16 + ["fanuc-wire", "sodick-wire", "mitsubishi-wire", "3b-wire"]
_SKIN = 0.003  # mm from the top face and from a wall's foot, where the tool's path is taken
_COMPENSATED_HOLLOW = 0.1  # mm by which a hollow is programmed wider than a compensated cutter


@dataclass(frozen=True)
class Room:
    """What a programmer knows of the part when choosing tools."""

    diameter: float  # of the largest tool that fits
    thickness: float
    groove: bool = False
    corners: bool = False  # inside ones, where any tool leaves metal
    closed: bool = True  # an open edge frees no piece that tabs could hold
    cut: tuple = ("profile",)
    blank: dict | None = None  # to rough it from


def room_beside(walls):
    """The diameter of the largest tool that the walls' hollows take."""
    return 2 * min(wall.least_concave_radius for wall in walls)


def blank_round(walls, margin=3):
    points = np.concatenate([wall.points for wall in walls])
    low, high = (np.array([pick(points.real), pick(points.imag)]) for pick in (np.min, np.max))
    return {
        "size": (high - low + 2 * margin).round(1).tolist(),
        "centre": ((low + high) / 2).round(1).tolist(),
    }


def flat_operations(chance, operation, room):
    """The job's tables [[operations]] and, if it is roughed, [blank]."""
    draw = {"mill": _mill, "polar": _polar, "grind": _grind, "wire": _wire}[operation]
    operations = draw(chance, room)
    if room.corners:
        operations[-1]["accept_leftover"] = 20
    return {"operations": operations} | ({"blank": room.blank} if len(operations) > 1 else {})


def _cutter(chance, room, machine):
    largest = min(room.diameter, 20)
    diameter = between(chance, largest / 4, largest * 0.9)
    if room.groove and chance.random() < 0.3:
        diameter = room.diameter
    operation = {"kind": "mill", "machine": machine, "tool_diameter": diameter, "spindle": 3000, "feed": 400}
    return operation | some(
        chance,
        step_down=between(chance, 3, 8),
        direction="conventional",
        accept_leftover=1,
        leave=0.1 if diameter + 0.2 < room.diameter else 0,
        through=0.5,
        spring_passes=1,
    )


def _mill(chance, room):
    machine = chance.choice(_MILLS)
    finish = _cutter(chance, room, machine) | {"cut": list(room.cut)}
    finish |= some(chance, feed_at="edge", lead_radius=between(chance, 0.5, 8))
    if machine not in ("grbl-mill", "dxf"):
        finish["compensation"] = chance.choice(["computer", "computer", "control", "wear"])
    if room.closed and not room.groove and chance.random() < 0.2:
        width, height = between(chance, 1, 6), round(room.thickness / 3, 1)
        finish["tabs"] = {"count": chance.randint(1, 5), "width": width, "height": height}
    elif room.blank and chance.random() < 0.3:
        rough = {key: finish[key] for key in ("kind", "machine", "spindle", "feed")}
        diameter = round(min(room.diameter, 20) * chance.uniform(0.5, 0.8), 2)
        rough |= {"name": "rough", "tool": 2, "tool_diameter": diameter, "leave": 0.2}
        return [rough | {"step_over": round(diameter * chance.uniform(0.5, 1), 2)}, finish]
    return [finish]


def _polar(chance, room):
    return [_cutter(chance, room, "linuxcnc-polar")]


def _grind(chance, room):
    largest = min(room.diameter, 330)
    operation = {"kind": "grind", "machine": chance.choice(_GRINDERS), "spindle": 1800}
    operation["wheel_diameter"] = between(chance, min(largest / 4, 10), largest * 0.85)
    operation |= {"feed": chance.choice([300, 1500, 6000]), "remove": chance.choice([0, 0.03, 0.2])}
    operation |= {"infeed": 0.1, "spark_out": chance.choice([0, 1, 1.5])}
    return [operation | some(chance, direction="cw", accept_leftover=1, leave=0.01)]


def _wire(chance, room):
    passes = [
        {"gap": gap, "leave": leave, "feed": 3} for gap, leave in ((0.04, 0.05), (0.02, 0.01), (0.01, 0))
    ]
    operation = {"kind": "wire", "machine": chance.choice(_WIRES), "cut": list(room.cut)}
    operation["wire_diameter"] = chance.choice([0.1, 0.25, 0.3])
    tab, passes = chance.choice([0, 1, 3.5]), passes[chance.randrange(3) :]
    operation |= {"tab": tab, "passes": passes if tab else passes[-1:]}
    if operation["machine"] != "3b-wire":
        kinds = ["computer", "computer"] + ([] if room.corners else ["control"])
        operation["compensation"] = chance.choice([*kinds, "wear"])
    return [operation | {"accept_leftover": 0.2} | some(chance, alternate=True, slug="first", leave=0.02)]


def finishing_offset(operation):
    """From the wall to the tool's axis, in the last pass."""
    if operation["kind"] == "wire":
        radius = operation["wire_diameter"] / 2 + operation["passes"][-1]["gap"]
    else:
        radius = operation.get("tool_diameter", operation.get("wheel_diameter")) / 2
    return radius + operation.get("leave", 0)


def paths(moves, operation, depth):
    """The tool's axis wherever it is under the top face, and where it cuts the walls to their foot."""
    rotary = operation["machine"].endswith(("polar", "grinder"))
    if operation["kind"] != "mill":
        return (wall_oracle.tool_path(moves, rotary),) * 2
    foot = depth - operation.get("tabs", {}).get("height", 0) - _SKIN
    return wall_oracle.tool_path(moves, rotary, _SKIN), wall_oracle.tool_path(moves, rotary, foot)


def measuring(keys, *pieces, depth=None):
    """A Case's `measure`, from the walls that are cut on each piece, the outline first."""
    operation, depth = keys["operations"][-1], depth or keys["part"]["thickness"]
    offset = finishing_offset(operation)
    compensated = operation["kind"] == "mill" and operation.get("compensation", "computer") != "computer"
    widest = offset + (_COMPENSATED_HOLLOW if compensated else 0)

    def measure(programs, _report):
        gouges, leftovers = [], []
        for moves, walls in zip(programs, pieces, strict=True):
            anywhere, at_the_foot = paths(moves, operation, depth)
            gouges.append(wall_oracle.gouge(anywhere, walls, offset))
            for wall in walls:
                left, lengths = wall_oracle.metal_left(at_the_foot, wall, walls, offset, widest)
                assert len(left) > 100, "the tool reaches too little of a wall to measure it"
                leftovers.append(_beside_the_tab(left, lengths, operation, wall is walls[0]))
        return {"gouge": max(gouges), "leftover": max(leftovers)}

    return measure


def _beside_the_tab(left, lengths, operation, outline):
    """The most metal left. A wired outline keeps the rough cut's allowance where its tab stood."""
    if not (outline and operation.get("tab")):
        return left.max()
    rough, last = operation["passes"][0], operation["passes"][-1]
    allowance = rough["gap"] + rough["leave"] - last["gap"]
    thickest_first = np.argsort(-left)
    beside = np.cumsum(lengths[thickest_first]) > operation["tab"] + 2 * lengths.max()
    return max(left[thickest_first][beside].max(), left.max() - allowance)
