"""What cncam makes of the files in tests/public/format_1, in the form of that folder's records."""

import json
import re
import runpy
import shlex
import tomllib
from collections.abc import Mapping
from enum import Enum
from pathlib import Path

import cncam
from support.jobs import cli

FOLDER = Path(__file__).parents[1] / "public" / "format_1"
JOBS, MACHINES = (
    [
        path.relative_to(FOLDER).as_posix()
        for name in folders
        for path in sorted(FOLDER.glob(f"{name}/*.toml"))
    ]
    for folders in (("samples", "starters"), ("machines", "shop"))
)
_SMALL_JOBS = {"polar": "mill", "dxf": "mill"}  # any other kind of machine has a job of its own name


def checked(job):
    report = cncam.check(FOLDER / job)
    failing = {check.name for check in report.checks if check.status == "fail"}
    return {"name": report.name, "units": report.units, "failing": sorted(failing), "figures": report.figures}


def made_on(machine, kind, folder):
    """The report of a small job, and its program."""
    job = FOLDER / "small" / f"{_SMALL_JOBS.get(kind, kind)}.toml"
    report = cncam.make(
        cncam.load_job(job, machine=str(FOLDER / machine), posts=[FOLDER / "posts"]), folder, page=False
    )
    assert report.ok, [check.message for check in report.checks if check.status == "fail"]
    return report, (folder / report.operations[0].file).read_bytes().decode()


def setting(machine, path):
    """As a plug-in post reads it from its Machine: "axes.X.rapid"."""
    value = machine
    for step in path.split("."):
        value = value[step] if isinstance(value, Mapping) else getattr(value, step)
    if isinstance(value, Mapping):
        return sorted(value)
    return value.value if isinstance(value, Enum) else json.loads(json.dumps(value))


def script_findings():
    """In a copy of the folder, which is the working one."""
    runpy.run_path("script.py", run_name="__main__")
    return json.loads(Path("found.json").read_text(encoding="utf-8"))


def command_results():
    """Likewise. Each line's exit status, the files that it adds, and what it prints for a program to read."""
    results = {}
    for line in Path("commands.txt").read_text(encoding="utf-8").splitlines():
        before, arguments = _files(), shlex.split(line)[1:]
        done = cli(*arguments)
        results[line] = {"status": done.status, "writes": dict.fromkeys(sorted(_files() - before), True)}
        if "--json" in arguments:
            results[line]["prints"] = {key: done.json[key] for key in ("name", "ok", "figures")}
        elif arguments[0] in ("law", "polar", "reverse", "stitch-depth"):
            header, *rows = (row.split(",") for row in done.out.splitlines() if not row.startswith("#"))
            results[line]["prints"] = [header, *([*map(float, row)] for row in rows)]
        elif arguments[0] == "machines" and arguments[1].endswith(".toml"):
            results[line]["prints"] = tomllib.loads(done.out)
    return results


def _files():
    paths = (path.as_posix() for path in Path().rglob("*") if path.is_file())
    return {path for path in paths if not re.search(r"(^|/)(\.|__pycache__)", path)}
