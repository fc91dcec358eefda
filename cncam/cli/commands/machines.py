import sys
from pathlib import Path
from typing import Annotated

import typer


def machines(
    name: Annotated[
        str | None, typer.Argument(help="A built-in machine to print, or a machine file to check and print.")
    ] = None,
    posts: Annotated[
        list[Path] | None, typer.Option("--posts", metavar="DIR", help="A folder of plug-in posts.")
    ] = None,
) -> None:
    """List the machines and plug-ins, or print a machine."""
    from cncam.formats.text import read_text
    from cncam.nc.machine_files import builtin_machines, load_machine, machine_path
    from cncam.nc.post_lookup import find_post, plug_in_faults, plug_ins, settings_folders, settings_path

    if name is not None:
        find_post(load_machine(name, Path()).post, posts or ())
        print(read_text(machine_path(name, Path())), end="")
        return
    rows = [("machine", "kind", "axes", "file", "")]
    for each in builtin_machines():
        machine = load_machine(each, Path())
        rows.append((each, machine.kind, "".join(machine.axes), f".{machine.extension}", machine.description))
    widths = [max(len(cell) for cell in column) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())
    for folder in settings_folders():
        if not folder.is_dir():
            print(
                f"warning: {settings_path()}: the folder of posts {folder} does not exist.", file=sys.stderr
            )
    for plug_in, fault in plug_in_faults(plug_ins(posts or ())):
        if fault is None:
            print(f"plug-in post {plug_in.name}: {plug_in.source}")
        else:
            print(f"warning: {fault}", file=sys.stderr)
