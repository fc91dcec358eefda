"""The manual against the product."""

import re
import runpy
import tomllib
from importlib import import_module
from pathlib import Path

import pytest
import typer.main

from cncam.cli import build_app
from cncam.core import input_limits
from cncam.job import catalog
from cncam.nc.machine import Machine
from cncam.nc.machine_files import builtin_machines
from cncam.workflows.init import starter_kinds
from support.key_names import job_models, key_paths

ROOT = Path(__file__).parents[1]
PAGES = {path: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]}
QUOTED = " ".join(code for text in PAGES.values() for code in re.findall(r"`+[^`]+`+|(?m:^    .*)", text))


def keys_of(*models):
    return {step for model in models for path in key_paths(model) for step in path.split(".")}


def missing(names):
    return sorted({name for name in names if not re.search(rf"(?<![\w-]){re.escape(name)}(?![\w-])", QUOTED)})


def test_every_key_and_kind_is_described():
    assert missing(keys_of(*job_models().values(), Machine)) == []
    assert missing([*catalog.PARTS, *catalog.OPERATIONS, *builtin_machines(), *starter_kinds()]) == []


def test_the_key_reference_is_fresh():
    for name, page in runpy.run_path(str(ROOT / "docs" / "make_keys.py"))["PAGES"].items():
        assert PAGES[ROOT / "docs" / name] == page(), "run: python docs/make_keys.py"


def test_every_command_and_option_is_described():
    commands = typer.main.get_command(build_app()).commands
    options = [min(each.opts, key=len) for command in commands.values() for each in command.params]
    assert missing([*(f"cncam {name}" for name in commands), *(o for o in options if o[0] == "-")]) == []


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", PAGES[path]):
        linked = (path.parent / target).resolve() if target else path
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", linked.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]


def test_the_readme_lists_every_page():
    assert [p.name for p in PAGES if p.name != "README.md" and p.name not in PAGES[ROOT / "README.md"]] == []


def test_the_stated_limits_are_the_products():
    text = PAGES[ROOT / "docs" / "limits.md"]
    for name, value in vars(input_limits).items():
        if name.isupper():
            shown = f"{value // 2**20} MB" if "BYTES" in name else f"{value:,f}".rstrip("0").rstrip(".")
            assert shown in text, name


def test_the_tour_names_real_code():
    names = re.findall(r"`(cncam/[\w/]+)\.py(?::(\w+))?`", PAGES[ROOT / "docs" / "code.md"])
    assert len(names) > 10
    for module, function in names:
        assert hasattr(import_module(module.replace("/", ".")), function or "__name__"), module


def test_the_tree_is_the_one_that_the_import_rules_hold():
    rows = re.findall(r"(?m)^\| \d+ \|([^|]*)\|", PAGES[ROOT / "docs" / "code.md"])
    shown = [name for row in rows for name in re.findall(r"`(\w+)", row) if name != "posts"]
    contracts = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"]["contracts"]
    assert shown == [name for layer in reversed(contracts[0]["layers"]) for name in layer.split(" | ")]


def test_the_python_example_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    example = re.search(r"(?s)```python\n(.*?)```", PAGES[ROOT / "docs" / "python.md"])[1]
    exec(example.replace("samples/", f"{ROOT.as_posix()}/samples/"), {})
    assert capsys.readouterr().out.startswith("feed-cam-finish.ngc 0.00")
