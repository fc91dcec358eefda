"""Numbers and laws drawn at random. `chance` is always a random.Random."""

import numpy as np

from support.cam_oracle import RISES, lift

SMOOTH = sorted(RISES.keys() - {"dwell", "constant-velocity"})
BAND = 0.001  # mm, or degrees of swing: of a table


def between(chance, low, high):
    """With few decimals or with many, as people type them."""
    return round(chance.uniform(low, high), chance.choice([1, 3]) + (low < 1) + (low < 0.1))


def some(chance, **options):
    return {key: value for key, value in options.items() if chance.random() < 0.3}


def job_of(chance, part, **tables):
    tolerance = chance.choice([0.002, 0.002, 0.003, 0.005, 0.01, 0.05])
    return {"format": 1, "tolerance": tolerance, "part": part, **tables}


def rotation(chance):
    return chance.choice(["ccw", "cw"])


def closed_law(chance, stroke, motions=SMOOTH):
    """Segments of whole degrees, from a dwell at lift 0 and back to it."""
    shares = chance.choice([[1], [1], [0.4, 1], [1, 0.5], [1, 0, 0.6]])
    return law_through(chance, [*(stroke * share for share in shares), 0], 360, motions)


def law_through(chance, levels, span, motions=SMOOTH, measure="angle"):
    """Segments of whole degrees or millimetres that start with a dwell."""
    rows = []
    for level in levels:
        if chance.random() < 0.6 or not rows:
            rows.append(({"motion": "dwell"}, chance.uniform(0.15, 1)))
        rows.append(({"motion": chance.choice(motions), "to": round(level, 3)}, chance.uniform(0.7, 1.6)))
    ends = np.round(np.cumsum([0, *(share for _, share in rows)]) * span / sum(share for _, share in rows))
    return [row | {measure: int(size)} for (row, _), size in zip(rows, np.diff(ends), strict=True)]


def law_in_some_form(chance, folder, segments, unit="mm"):
    """The table [law] for a whole turn, and how far it may stray from the segments, in `unit`.

    It holds the segments, or the same with a "polynomial" for each poly-345, or the name of a table.
    """
    form = chance.choice(["segments", "segments", "polynomial", "table"])
    if form == "table":
        lifts = lift(segments, np.arange(360) / 360)
        (folder / "lift.csv").write_text("".join(f"{n},{each:.7f}\n" for n, each in enumerate(lifts)))
        # A table holds its band at its rows only.
        return {"table": "lift.csv", "angle_unit": "deg", "lift_unit": unit, "band": BAND}, 2 * BAND
    if form == "polynomial":
        rates = (f"{end}_{rate}" for end in ("start", "end") for rate in ("velocity", "acceleration"))
        polynomial = {"motion": "polynomial"} | dict.fromkeys(rates, 0)
        segments = [each | polynomial if each["motion"] == "poly-345" else each for each in segments]
    return {"segments": segments}, 0
