"""The one kind of circle that `lint-imports` does not see: through a folder's own `__init__.py`."""

import ast
from pathlib import Path

ROOT = Path(__file__).parents[1]


def test_no_module_imports_what_a_folder_round_it_defines():
    found = []
    for path in (ROOT / "cncam").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module:
                folder = ROOT.joinpath(*node.module.split("."))
                defined = [
                    each.name
                    for each in node.names
                    if not (folder / each.name).is_dir() and not (folder / f"{each.name}.py").is_file()
                ]
                if folder in path.parents and defined:
                    found.append((path.relative_to(ROOT).as_posix(), defined))
    assert found == []
