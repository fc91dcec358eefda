from pathlib import Path
from typing import Annotated

import typer

from cncam.cli.options import SetOption, TableOption

_KINDS = (
    "disc-cam (milled), disc-cam-grind, disc-cam-wire, disc-cam-inch, or another part: contour, barrel-cam, "
    "pin-wheel... Any other word lists them all."
)


def init(
    kind: Annotated[str, typer.Argument(metavar="KIND", help=_KINDS)],
    table: TableOption = None,
    assignments: SetOption = None,
    file: Annotated[
        Path | None, typer.Option("-o", "--output", metavar="FILE", help="Default: KIND.toml.")
    ] = None,
) -> None:
    """Write a commented job to start from."""
    from cncam.job.file import parse_settings
    from cncam.workflows.init import write_starter

    written = write_starter(kind, file or Path(f"{kind}.toml"), table, parse_settings(assignments or ()))
    print(f"wrote {', '.join(map(str, written))}\nnext: cncam make {written[0]}")
