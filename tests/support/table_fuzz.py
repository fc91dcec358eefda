"""Damaged tables under random keys: each must give clean rows or an InputError."""

import random

import numpy as np

from cncam.core.context import Context
from cncam.core.errors import InputError
from cncam.core.units import Quantity, Units
from cncam.inputs.built_law import LawShape
from cncam.inputs.law_keys import LawSection
from cncam.inputs.table.law import read_lift_table

SCRAPS = [
    *"\n\r\t ,;.\"'#-+e0159°()|%\0\x1a\x0c\ufeff\u2212²٣",
    *(
        "nan",
        "1e308",
        "1e-320",
        "9" * 400,
        "360",
        "720",
        "mm",
        "lift",
        "angle",
        "\n\n",
        "0,0\n",
        "1e11",
        '\n"',
    ),
]
KEYS = {
    "angle_unit": ["deg", "crank", "rad", "mm"],
    "lift_unit": ["mm", "m", "um", "deg"],
    "band": ["auto", 0.01, 1e-9, 50.0],
    "mirror": [True],
    "close": ["blend", "blend", "join"],
    "duplicates": ["mean", "first", "last"],
    "spikes": ["drop", "keep"],
    "baseline": ["clip", "shift", "keep"],
    "decimal": ["point", "comma"],
    "skip_lines": [[1], [3, "5-9"], ["2-999"]],
    "lift_column": [1, 2, 3, "lift"],
    "angle_column": [1, 2, "angle"],
}
SHAPES = [
    *[LawShape()] * 4,
    LawShape(Quantity.ANGLE, lever=60),
    LawShape(along=Quantity.LENGTH, span=None, periodic=False),
    LawShape(along=Quantity.LENGTH, span=None),
    LawShape(span=np.pi, periodic=False),
    LawShape(Quantity.NUMBER),
]


def damaged_table(chance):
    start, reach = chance.choice([0, 0, -180, 90, 300]), chance.choice([360, 360, 359, 180, 90, 720])
    angles = start + np.linspace(0, reach, chance.choice([2, 3, 5, 13, 37, 181]))
    lifts = np.maximum(8 * np.sin(np.radians(angles + chance.choice([0, 45]))), chance.choice([0, 0, -9]))
    lifts[lifts < chance.choice([-9, 0.5, 2])] = 0
    for _ in range(chance.choice([0, 0, 1, 4])):
        lifts[chance.randrange(len(lifts)) :][: chance.choice([1, 2, 30])] += chance.choice([0.1, -3, 50])
    separator = chance.choice(",;\t ")
    lines = [f"{angle:g}{separator}{lift:.3f}" for angle, lift in zip(angles, lifts, strict=True)]
    for _ in range(chance.choice([0, 0, 1, 3])):
        at, count = chance.randrange(len(lines) + 1), chance.choice([1, 2, 40])
        run = lines[at : at + count]
        lines[at : at + count] = chance.choice([[], run * 2, run[::-1]])
    text = "\n".join([chance.choice(["", f"angle{separator}lift (mm)", "# cam 1"]), *lines])
    for _ in range(chance.choice([0, 0, 1, 2, 10])):
        at = chance.randrange(min(len(text), chance.choice([40, 10**6])) + 1)
        text = text[:at] + chance.choice(SCRAPS) + text[at + chance.randrange(3) :]
    data = text.encode(chance.choice(["utf-8"] * 5 + ["utf-16", "utf-16-be", "cp1252"]), "replace")
    return data[: chance.randrange(len(data) + 1)] if chance.random() < 0.05 else data


def try_seed(seed, path):
    """The rows and the shape they were read for, or None if the table was refused."""
    chance = random.Random(seed)
    path.write_bytes(damaged_table(chance))
    keys = {key: chance.choice(values) for key, values in KEYS.items() if chance.random() < 0.12}
    if chance.random() < 0.5:
        keys |= {
            "close": "blend",
            "angle_unit": "deg",
            "duplicates": "mean",
            "spikes": "drop",
            "baseline": "keep",
        }
    if "band" not in keys and chance.random() < 0.1:
        keys["between"] = "cycloidal"
    shape, context = chance.choice(SHAPES), Context(units=chance.choice([Units.MM] * 5 + [Units.INCH]))
    try:
        table = read_lift_table(LawSection(table=path, **keys), context, shape)
    except InputError as error:
        assert path.name in str(error) and len(str(error)) < 10_000
        return None
    assert len(table.angles) > 1 and np.isfinite(table.lifts).all() and 0 < table.band < np.inf
    assert np.diff(table.angles).min() > 1e-9 * table.span and table.angles[0] >= 0
    if shape.periodic:
        assert table.angles[-1] - table.angles[0] < table.span * (1 - 1e-9)
    else:
        assert np.allclose(table.angles[[0, -1]], [0, table.span], atol=2e-6 * table.span)
    return table, shape
