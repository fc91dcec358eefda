"""Disc cam jobs for the tests, as changes to the reference job."""

import cncam
from support.jobs import sample, write_job

ROLLER = {"kind": "roller", "radius": 10}
ROCKER = {"kind": "roller", "radius": 8, "arm": 60, "pivot": 80}
FLAT = {"kind": "flat"}
KEYWAY = {"bore": 20, "keyway": {"width": 6, "depth": 2.8, "angle": 30}}


def segments(*rows):
    """From (motion, angle) and (motion, angle, to)."""
    return {"segments": [dict(zip(("motion", "angle", "to"), row, strict=False)) for row in rows]}


def lobe(rise=120, fall=120, to=20, motion="cycloidal"):
    rest = (360 - rise - fall) / 2
    return segments((motion, rise, to), ("dwell", rest), (motion, fall, 0), ("dwell", rest))


def disc(follower=ROLLER, part=None, **tables):
    keys = sample() | {"follower": follower, "limits": {}} | tables
    keys["part"] |= part or {}
    return keys


def sector(part=None, follower=ROCKER, **tables):
    """Span 90, a harmonic drive and a cycloidal swing of 15 degrees. A table given as None is left out."""
    laws = {"law": segments(("cycloidal", 90, 15)), "drive": segments(("harmonic", 90, 1))}
    keys = disc(follower, {"base_radius": 35, "span": 90} | (part or {}), **(laws | tables))
    return {name: table for name, table in keys.items() if table is not None}


def checked(folder, keys):
    """The design's report, with no tool held against it."""
    return cncam.check(write_job(folder, keys | {"operations": []}))


def one(report, name):
    """The first check of that name."""
    return next(check for check in report.checks if check.name == name)


def designed(folder, keys):
    from cncam import pipeline
    from cncam.job.loading import read_job

    return pipeline.solve(read_job(write_job(folder, keys | {"operations": []}))).design


def programs(folder, keys):
    """The text of each program that the job makes."""
    report = cncam.make(write_job(folder, keys), folder / "out", page=False)
    assert report.ok, [check.message for check in report.checks if check.status == "fail"]
    return [(folder / "out" / operation.file).read_text() for operation in report.operations]
