"""A shop's own script. It is run in this folder, and saves what it finds as found.json."""

import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import cncam

found = {}

job = cncam.load_job("samples/reference.toml", settings={"part.base_radius": 42})
found["is a job"] = isinstance(job, cncam.Job)
found["pressure angle"] = cncam.check(job).figures["max_pressure_angle"]

report = cncam.make(job, "out")
(finish, *_) = report.operations
found["report"] = [isinstance(report, cncam.Report), report.ok, report.name, report.units, report.tolerance]
found["operation"] = [finish.name, finish.kind, finish.machine, finish.file, finish.figures["depth"]]
found["proven"] = (
    max(finish.gouge, finish.leftover) <= report.tolerance and finish.blocks > 0 < finish.minutes
)
found["files"] = {name: Path("out", name).is_file() for name in report.files}
found["as JSON"] = json.loads(report.to_json())["figures"]["min_convex_radius"]

program = Path("out", finish.file)
found["verified"] = cncam.verify(program, job, operation=finish.name).ok
wrong = cncam.verify(program, cncam.load_job("samples/reference.toml", settings={"part.base_radius": 43}))
gouge = next(check for check in wrong.checks if check.name == "gouge")
found["gouge"] = [wrong.ok, gouge.status, round(gouge.value, 1), gouge.limit, gouge.operation, gouge.line > 0]

small = cncam.check(cncam.load_job("samples/reference.toml", settings={"part.base_radius": 10}))
steep = next(check for check in small.checks if check.name == "pressure_angle")
found["warning"] = [steep.status, steep.value, steep.limit, round(steep.at), bool(steep.message)]
found["table"] = cncam.check("starters/pin-wheel.toml").tables["tooth_counts"][2]["tip_radius"]

try:
    cncam.load_job("samples/reference.toml", settings={"part.base_raduis": 42})
except cncam.InputError as error:
    found["error"] = [
        isinstance(error, cncam.CncamError),
        "base_raduis" in error.place,
        bool(error.cause + error.cure),
    ]

other = cncam.load_job(
    "small/mill.toml", table="samples/valve-lift.csv", machine="shop/oldmill.toml", posts=["posts"]
)
found["other law"] = round(cncam.check(other).figures["max_lift"], 2)

heard = []
with ThreadPoolExecutor(1) as executor:
    batch = cncam.batch(
        "samples/valve.toml",
        ["samples/valve-lift.csv", "script.py"],
        "batch",
        machine="haas-mill",
        settings={"tolerance": 0.01},
        executor=executor,
        progress=lambda result, done, total: heard.append([done, total]),
    )
found["batch"] = [batch.ok, batch.exit_status, heard]
found["results"] = {result.name: [result.status, result.exit_status] for result in batch.results}

Path("found.json").write_text(json.dumps(found), encoding="utf-8")
